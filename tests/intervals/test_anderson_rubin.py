import csv
import json
from collections import defaultdict

import numpy as np
import pytest
import statsmodels.api as sm

from irfsim.core.estimates import SHAPE_NAMES, SetShape
from irfsim.errors import OptionError
from tests.intervals.common import BIVARIATE, series
from tests.reference.var import design
from tests.support import fit, fit_data, simulate

SET = {"kind": "anderson_rubin"}
LP = {"kind": "lp", "lags": 2}
INTERNAL = {"kind": "var", "lags": 2}
PROXY = INTERNAL | {"instrument": "proxy"}
ESTIMATORS = {"lp": LP, "internal": INTERNAL, "proxy": PROXY}
TARGET = {"identification": "instrument", "instrument": "a", "impulse": "b"}


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def sample(folder, instrument):
    table = np.genfromtxt(folder / "sample.csv", delimiter=",", names=True)
    names = [instrument, "y1", "y2", "y3"]
    return np.column_stack([table[name] for name in names]), names


def test_at_its_ends_the_textbook_test_is_on_the_edge():
    data = series(200)
    found = fit_data(LP | {"interval": SET | {"level": 0.9}}, data, "abc", TARGET, 0)
    regressors = np.column_stack([data[2:, 0], design(data, 2)])
    for end in (found.lower[0, 1, 0], found.upper[0, 1, 0]):
        test = sm.OLS(data[2:, 2] - end * data[2:, 1], regressors).fit(cov_type="HC1")
        assert test.pvalues[0] == pytest.approx(0.1, abs=1e-9)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_units_and_signs_carry_over(name):
    options, data = ESTIMATORS[name] | {"interval": SET | {"lags": "h"}}, series(200)
    plain = fit_data(options, data, "abc", TARGET | {"responses": ["c"]}, 4)
    scaled = fit_data(options, data * [-3, 1e4, -1e-3], "abc", TARGET | {"responses": ["c"]}, 4)
    np.testing.assert_allclose(scaled.lower, -1e-7 * plain.upper, rtol=1e-7)
    np.testing.assert_allclose(scaled.upper, -1e-7 * plain.lower, rtol=1e-7)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_it_covers_with_a_weak_instrument(name):
    target = {"identification": "instrument", "impulse": "x", "responses": ["y"]}
    samples, problem, truth = simulate(
        BIVARIATE | {"instrument": {"noise": 15}}, target, 3, 300, 800
    )
    found = fit(ESTIMATORS[name] | {"interval": SET}, samples, problem)
    assert set(found.set_shape.flat) == set(SetShape)
    coverage = found.covers(truth).mean(axis=0)
    assert ((coverage > 0.92) & (coverage < 0.985)).all()
    statistic = found.diagnostics["first_stage_wald" if name == "proxy" else "first_stage_robust_f"]
    bounded = found.set_shape[:, 0, 2] == SetShape.INTERVAL
    np.testing.assert_array_equal(bounded, statistic > 3.841459)


@pytest.mark.parametrize(
    ("options", "target", "message"),
    [
        (LP, {"impulse": "b"}, "identification: instrument"),
        (LP, TARGET | {"instrument": ["a", "c"]}, "one instrument"),
        (PROXY, TARGET | {"quantity": "variance_share"}, "for a multiplier"),
        (PROXY, TARGET | {"scale": "sd"}, "scale: unit"),
        (LP | {"interval": SET | {"band": "sup_t"}}, TARGET, "sidak"),
    ],
)
def test_what_is_not_one_ratio_is_refused(options, target, message):
    with pytest.raises((OptionError, ValueError), match=message):
        fit_data({"interval": SET} | options, series(), "abc", target, 2)


@pytest.mark.parametrize(("file", "options"), [("ar_lp.csv", LP), ("ar_svar.csv", PROXY)])
def test_the_reference_sets(shared, file, options):
    folder, cases = shared / "methods/inference/reference", defaultdict(list)
    for row in rows_of(folder / file):
        cases[row["instrument"], row["newey_west_lags"], row["level"], row["cumulate"]].append(row)
    assert cases
    for (instrument, lags, level, cumulate), rows in cases.items():
        target = TARGET | {"instrument": instrument, "impulse": "y1", "cumulate": cumulate == "1"}
        interval = SET | {"lags": int(lags), "level": float(level)}
        found = fit_data(options | {"interval": interval}, *sample(folder, instrument), target, 8)
        for row in rows:
            place = 0, int(row["response"][1]) - 1, int(row["horizon"])
            assert SHAPE_NAMES[found.set_shape[place]] == row["shape"]
            for end in ("lower", "upper") * (row["shape"] != "line"):
                assert getattr(found, end)[place] == pytest.approx(float(row[end]), rel=1e-7)


@pytest.mark.parametrize("instrument", ["z_strong", "z_weak"])
def test_the_reference_first_stages(shared, instrument):
    folder = shared / "methods/inference/reference"
    expected = json.loads((folder / "instruments.json").read_text())["first_stage"][instrument]
    target = TARGET | {"instrument": instrument, "impulse": "y1"}
    for options, name, key in (
        (PROXY, "first_stage_wald", "wald_0_lags"),
        (PROXY, "first_stage_robust_f", "var_robust_f"),
        (LP, "first_stage_robust_f", "lp_robust_f"),
        (INTERNAL, "first_stage_robust_f", "lp_robust_f"),
    ):
        found = fit_data(options, *sample(folder, instrument), target, 1)
        assert found.diagnostics[name][0] == pytest.approx(expected[key], rel=1e-8)


def test_the_oil_application(shared):
    folder, names = shared / "methods/inference", ["production", "activity", "price", "z"]
    data = np.loadtxt(
        folder / "data/kilian_oil.csv", delimiter=",", skiprows=1, usecols=range(1, 5)
    )
    target = TARGET | {"instrument": "z", "impulse": "production", "cumulate": ["production"]}
    sets, delta = (
        fit_data(PROXY | {"lags": 24, "interval": interval}, data, names, target, 20)
        for interval in (SET, {"kind": "delta", "form": "hc0"})
    )
    assert sets.diagnostics["first_stage_wald"][0] == pytest.approx(4.3988, abs=1e-4)
    assert sets.diagnostics["first_stage_robust_f"][0] == pytest.approx(9.4377, abs=1e-4)
    rows = rows_of(folder / "reference/ar_oil.csv")
    assert len(rows) >= 60
    for row in rows:
        place = 0, names.index(row["response"]), int(row["horizon"])
        ours = [array[place] for array in (sets.estimate, delta.se, sets.lower, sets.upper)]
        theirs = [float(row[key]) for key in ("estimate", "standard_error", "lower", "upper")]
        assert ours == pytest.approx(theirs, abs=1e-7)
