"""Pope's correction and the stationarity test, against eigenvalues."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irfsim.kernels.lanes import DOUBLE, DOUBLE_DOUBLE, pack
from irfsim.kernels.var.dynamics import residuals
from irfsim.kernels.var.fit import fit_lanes
from irfsim.kernels.var.lagged import standardize
from irfsim.kernels.var.pope import DRAW_LIMITS, POINT_LIMITS, fit_corrected_var, pope_correction
from irfsim.kernels.var.stationarity import stationary_share
from tests.intervals.common import series
from tests.reference.var import plain_pope, plain_share, plain_var, radius


def walks(m, periods, count):
    return np.random.default_rng(m).standard_normal((count, periods, m)).cumsum(axis=1)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize(("m", "lags"), [(1, 1), (1, 4), (2, 1), (3, 2), (4, 6)])
def test_correction_equals_the_printed_formula(m, lags, intercept):
    data = np.array([series(90, m, seed, 0.7) for seed in range(11)])
    expected = [plain_pope(each, lags, intercept) for each in data]
    assert_allclose(fit_corrected_var(data, lags, intercept).slopes, expected, 1e-7, 1e-9)


@pytest.mark.parametrize("lags", [1, 2])
def test_correcting_one_short_series_leaves_its_fit_alone(lags):
    data = series(60, 1)
    fit = fit_lanes(pack(data[None]), 1, lags)
    step = pope_correction(fit)
    assert_allclose((fit.slopes + step)[0], plain_pope(data, lags))
    assert_allclose(fit.residuals[0], plain_var(data, lags)[1])


@pytest.mark.parametrize(("m", "lags"), [(2, 2), (6, 4), (14, 2), (16, 4), (21, 1)])
def test_correction_survives_many_roots_near_one(m, lags):
    data = walks(m, 200, 9)
    corrected = fit_corrected_var(data, lags).slopes
    assert_allclose(corrected, [plain_pope(each, lags) for each in data], atol=1e-8)


def test_an_ar1_gets_the_textbook_correction_and_an_explosive_one_none():
    data = series(2000, 1)
    slope = plain_var(data, 1)[0].item()
    fit = fit_corrected_var(data[None], 1)
    assert fit.slopes.item() - slope == pytest.approx((1 + 3 * slope) / 1999, rel=0.02)
    assert abs(residuals(data[None], fit.intercept, fit.slopes).mean()) < 1e-12
    explosive = data[:100] + 1.05 ** np.arange(100)[:, None]
    assert_allclose(fit_corrected_var(explosive[None], 1).slopes[0], plain_var(explosive, 1)[0])


@pytest.mark.parametrize(("m", "lags"), [(7, 3), (9, 2)])
def test_draws_with_many_roots_near_one_need_no_eigenvalues(m, lags, monkeypatch):
    data = standardize(walks(m, 300, 11))[0]
    expected = [plain_pope(each, lags) for each in data]
    monkeypatch.delattr(np.linalg, "eigvals")
    fit = fit_lanes(pack(data), len(data), lags)
    assert_allclose(fit.slopes + pope_correction(fit, DRAW_LIMITS), expected, rtol=0, atol=1e-10)


def test_a_correction_does_not_depend_on_its_neighbours():
    data = np.concatenate([walks(7, 200, 9), [series(200, 7, seed) for seed in range(3)]])
    data = standardize(data[np.random.default_rng(0).permutation(12)])[0]
    together = pope_correction(fit_lanes(pack(data), 12, 2), DRAW_LIMITS)
    alone = [pope_correction(fit_lanes(pack(each[None]), 1, 2), DRAW_LIMITS)[0] for each in data]
    assert (together == alone).all()


def test_a_root_within_rounding_of_one_is_not_corrected():
    data = np.array([series(80, 2, seed) for seed in range(8)])
    data[:, :, 0] = (1 - 1e-12) ** np.arange(80)
    fit = fit_lanes(pack(data), 8, 1, intercept=False)
    assert not pope_correction(fit, {DOUBLE_DOUBLE: 1e36}).any()


@pytest.mark.parametrize("precisions", [[DOUBLE], [DOUBLE_DOUBLE], []])
@pytest.mark.parametrize(("m", "lags"), [(1, 1), (1, 3), (3, 2), (5, 4)])
def test_stationarity_and_shares_equal_those_from_eigenvalues(m, lags, precisions):
    slopes, step = np.random.default_rng(1).normal(0, 0.8 / np.sqrt(m * lags), (2, 30, m, m * lags))
    expected = np.array([radius(each) < 1 for each in slopes])
    assert 0 < expected.sum() < 30
    assert (stationary_share(slopes, 0 * step, precisions) == expected).all()
    slopes, step = slopes[expected], step[expected]
    shares = [plain_share(*pair) for pair in zip(slopes, step, strict=True)]
    assert min(shares) < 1
    assert stationary_share(slopes, step, precisions).tolist() == shares


@pytest.mark.parametrize("limits", [POINT_LIMITS, DRAW_LIMITS])
@pytest.mark.parametrize("m", [8, 16])
def test_crowded_roots_are_judged_correctly(m, limits):
    roots = np.linspace(0.97, 0.999, m)
    slopes = np.array([np.diag(roots), np.diag(roots + 0.002), np.full((m, m), np.nan)])
    with np.errstate(invalid="ignore"):
        assert stationary_share(slopes, np.zeros_like(slopes), limits).tolist() == [1, 0, 0]
    assert stationary_share(slopes[:1], 0.003 * np.eye(m)[None], limits).tolist() == [0.33]
