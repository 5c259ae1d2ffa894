"""The shared kernels against plain NumPy and statsmodels."""

import numpy as np
import pytest
from statsmodels.tsa.api import VAR

from irfsim.kernels.algebra.cholesky import cholesky, lost_columns, regress
from irfsim.kernels.algebra.components import principal_components
from irfsim.kernels.var.dynamics import filter_var, moving_average, residuals
from irfsim.kernels.var.fit import fit_var
from irfsim.kernels.var.identification import long_run_impact, proxy_impact
from irfsim.kernels.var.lagged import lag_matrix, lagged_gram


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_regressions_equal_least_squares(rng):
    columns = rng.normal(size=(11, 40, 13))
    gram = columns.swapaxes(1, 2) @ columns
    coefficients, lower = regress(gram, 10)
    np.testing.assert_allclose(lower, np.linalg.cholesky(gram), atol=1e-12)
    for x, found in zip(columns, coefficients, strict=True):
        np.testing.assert_allclose(found.T, np.linalg.lstsq(x[:, :10], x[:, 10:])[0], atol=1e-12)


def test_rank_loss_is_found_in_its_own_lane_only(rng):
    columns = rng.normal(size=(9, 30, 5))
    columns[4, :, 2] = 1e6 * (columns[4, :, 0] - 0.3 * columns[4, :, 1])
    columns[6, 3, 4] = np.nan
    lost = lost_columns(cholesky(columns.swapaxes(1, 2) @ columns))
    assert np.argwhere(lost).tolist() == [[4, 2], [6, 4]]


@pytest.mark.parametrize(("lags", "first"), [(0, 0), (1, 1), (3, 3), (3, 8)])
def test_lagged_cross_products(rng, lags, first):
    data = rng.normal(size=(3, 31, 2))
    stacked = np.concatenate([lag_matrix(data, lags, first), data[:, first:]], axis=2)
    expected = stacked.swapaxes(1, 2) @ stacked
    np.testing.assert_allclose(lagged_gram(data, lags, first), expected, atol=1e-12)


@pytest.mark.parametrize("intercept", [True, False])
def test_a_var_equals_statsmodels(rng, intercept):
    data = rng.normal(size=(9, 120, 3)).cumsum(axis=1) * [1e-3, 1, 1e3] + 1e3 * intercept
    fit, expected = (
        fit_var(data, 3, intercept=intercept),
        VAR(data[8]).fit(3, trend="c" if intercept else "n"),
    )
    np.testing.assert_allclose(fit.covariance[8], expected.sigma_u, rtol=1e-8)
    np.testing.assert_allclose(moving_average(fit.slopes, 6)[8], expected.ma_rep(6), rtol=1e-5)
    errors = residuals(data, fit.intercept, fit.slopes)[8]
    np.testing.assert_allclose(
        errors / errors.std(axis=0), expected.resid / errors.std(axis=0), atol=1e-6
    )
    assert (fit_var(data[8:], 3, intercept=intercept).slopes == fit.slopes[8:]).all()


def test_filtering_equals_a_loop(rng):
    slopes, innovations = 0.3 * rng.normal(size=(2, 4)), rng.normal(size=(1, 20, 2))
    expected = innovations[0].copy()
    for t in range(2, 20):
        expected[t] += slopes[:, :2] @ expected[t - 1] + slopes[:, 2:] @ expected[t - 2]
    np.testing.assert_allclose(filter_var(slopes, innovations, 2)[0], expected, atol=1e-13)


def test_long_run_and_proxy_impacts(rng):
    slopes, impact = 0.2 * rng.normal(size=(3, 6)), rng.normal(size=(3, 3))
    covariance, total = impact @ impact.T, np.eye(3) - slopes[:, :3] - slopes[:, 3:]
    long_run = np.linalg.inv(total)
    blanchard_quah = total @ np.linalg.cholesky(long_run @ covariance @ long_run.T)
    np.testing.assert_allclose(
        long_run_impact(slopes[None], covariance[None], 0)[0], blanchard_quah[:, 0]
    )
    np.testing.assert_allclose(
        proxy_impact(covariance[None], 0.4 * impact[None, :, 1])[0], impact[:, 1]
    )


def test_principal_components_are_those_of_the_standardised_series(rng):
    panel = rng.normal(size=(1, 50, 8)) * np.arange(1, 9) + 5
    left, values, _ = np.linalg.svd((panel[0] - panel[0].mean(axis=0)) / panel[0].std(axis=0))
    np.testing.assert_allclose(
        abs(principal_components(panel, 2)[0]), abs(left[:, :2] * values[:2])
    )
