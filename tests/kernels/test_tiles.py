"""Tiled products and triangular systems, at sizes that leave every kind of remainder."""

import numpy as np
import pytest

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE, cholesky
from irfsim.kernels.algebra.tiles import _add_in_fours, _add_in_pairs, factor_tiled, solve_rows
from irfsim.kernels.lanes import pack, unpack


@pytest.mark.parametrize("size", range(1, 10))
def test_products_touch_only_their_spans(size):
    a, b, out = np.random.default_rng(size).standard_normal((3, 8, 11, 11))
    rows, columns = slice(1, 1 + size), slice(size, 10)
    products = a[:, rows, 2:7] @ b[:, columns, 5:10].mT
    for sign in (-1.0, 0.0):
        expected, found = out.copy(), (pack(out), pack(out))
        expected[:, rows, columns] = out[:, rows, columns] - products if sign else products
        for add, own in zip((_add_in_fours, _add_in_pairs), found, strict=True):
            add(own[0], pack(a)[0], pack(b)[0], (1, 1 + size), (size, 10), (2, 7), 3, sign)
        np.testing.assert_allclose(unpack(found[0], 8), expected, atol=1e-13)
        np.testing.assert_array_equal(*found, "the processor's tile changes no bit")


@pytest.mark.parametrize("size", [3, 4, 6, 9, 13])
def test_the_factor_and_its_solutions_drop_a_collinear_column(size):
    x = np.random.default_rng(size).standard_normal((8, 30, size))
    x[5, :, 2] = x[5, :, 0] - x[5, :, 1]
    lower, white = pack(x.mT @ x), pack(x)
    factor_tiled(lower[0], size, size, RANK_TOLERANCE)
    np.testing.assert_allclose(np.tril(unpack(lower, 8)), cholesky(x.mT @ x), atol=1e-11)
    solve_rows(lower[0], (0, size), white[0], (0, 30))
    expected = np.tile(np.eye(size), (8, 1, 1))
    expected[5, 2, 2] = 0
    np.testing.assert_allclose(unpack(white, 8).mT @ unpack(white, 8), expected, atol=1e-11)
