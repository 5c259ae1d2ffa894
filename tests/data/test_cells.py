"""Codes and marks for a missing value, and truth values."""

import numpy as np
import pytest

from irfsim.data.choosing import Roles
from irfsim.data.dataset import load_dataset
from irfsim.errors import DataError

X, Z = np.round(np.random.default_rng(4).normal(size=(2, 40)), 3)


def rows(z):
    return ["x,z", *(f"{a},{b}" for a, b in zip(X, z, strict=True))]


@pytest.mark.parametrize("code", [123456789, -888, 7777.7, 1e30, -999])
def test_a_repeated_far_value_is_missing(load, code):
    dataset = load(rows([code] * 5 + [*Z[5:]]))
    np.testing.assert_array_equal(dataset.values[:, 1], Z[5:])
    assert f"'z' repeats {code:.12g}" in dataset.notices[0]
    with pytest.raises(DataError, match=r"line 12, column 'z': a gap.*`genuine`"):
        load(rows([*Z[:10], code, code, *Z[12:]]))
    assert load(rows([code] * 5 + [*Z[5:]]), genuine=code).values[0, 1] == code


def test_two_codes(load):
    np.testing.assert_array_equal(
        load(rows([-888, -888, *Z[2:38], 555, 555])).values[:, 1], Z[2:38]
    )


@pytest.mark.parametrize(
    "z",
    [
        [0] * 34 + [5.01, 5.02, 5.05, 5.07, 5.1, 5.11],
        [1] * 10 + [*(100 + Z[10:])],
        [0] * 36 + [25, 25, 0.25, 0.5],
        [*Z[:39], 400],
    ],
    ids=["sparse", "before a devaluation", "few values", "one outlier"],
)
def test_data_that_are_no_codes(load, z):
    np.testing.assert_array_equal(load(rows(z)).values[:, 1], z)


@pytest.mark.parametrize(
    "mark", ["…", "−", "‒", "―", "·", "n.a", "[x]", "(NA)", ".b", "x", "/", "NC"]
)
def test_marks_for_a_missing_value(load, mark):
    np.testing.assert_array_equal(load(rows([mark, *Z[1:]])).values[:, 1], Z[1:])


def test_truth_values(load):
    flags = Z > 0
    for words in (("FALSE", "TRUE"), ("False", "True"), ("FALSCH", "WAHR")):
        np.testing.assert_array_equal(
            load(rows([words[int(f)] for f in flags])).values[:, 1], flags
        )
    np.testing.assert_array_equal(load_dataset({"x": X, "z": flags}).values[:, 1], flags)
    assert load(rows(["TRUE"] * 40)).names == ("x",)
    assert load(["true,x", *rows(Z)[1:]]).names == ("true", "x")


def test_a_gap_in_an_instrument_is_zero_on_request(load):
    content, roles = rows(["", *Z[1:20], "NaN", *Z[21:]]), Roles(instruments=("z",))
    with pytest.raises(DataError, match=r"line 22.*`zero_gaps: \[z\]`"):
        load(content, roles)
    dataset = load(content, roles, zero_gaps="z")
    np.testing.assert_array_equal(dataset.values[:, 1], [np.nan, *Z[1:20], 0, *Z[21:]])
    assert dataset.notices == ("'z' is set to zero in 1 gap.",)
    with pytest.raises(DataError, match="'oops' is not a number"):
        load(rows([*Z[:20], "oops", *Z[21:]]), roles, zero_gaps="z")
