"""The processes on which intervals are judged: VARMA, unit roots, fat tails and GARCH."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.arima_process import ArmaProcess

from tests.support import fit, simulate

NOISE = {"kind": "var", "variables": ["y"], "coefficients": [[[0.0]]]}


def simulated(dgp, periods=500, replications=200):
    return simulate(NOISE | dgp, {"impulse": "y"}, 6, periods, replications)


def test_arma_has_statsmodels_responses_and_autocovariances():
    samples, _, truth = simulated(
        {"kind": "varma", "coefficients": [[[0.6]]], "moving_average": [[[0.5]], [[-0.2]]]}
    )
    theirs, y = ArmaProcess([1, -0.6], [1, 0.5, -0.2]), samples.data[:, :, 0]
    assert_allclose(truth[0], theirs.impulse_response(7))
    assert_allclose(
        [np.mean(y[:, k:] * y[:, : 500 - k]) for k in range(4)], theirs.acovf(4), atol=0.06
    )


def test_a_long_projection_recovers_a_varmas_truth():
    dgp = {
        "kind": "varma",
        "variables": ["x", "y"],
        "coefficients": [[[0.5, -0.2], [0.1, 0.7]]],
        "moving_average": [[[-0.1, -0.6], [0.3, 0.2]]],
        "impact": [[1.0, 0.0], [-0.4, 0.8]],
    }
    samples, problem, truth = simulate(dgp, {"impulse": "x"}, 6, 5000, 16)
    assert_allclose(
        fit({"kind": "lp", "lags": 10}, samples, problem).estimate.mean(0), truth, atol=0.02
    )


def test_a_random_walk_starts_from_zero():
    samples, _, truth = simulated({"coefficients": [[[1.0]]], "burn_in": 0}, 10, 4000)
    assert (truth == 1).all()
    assert_allclose(np.mean(samples.data[:, :, 0] ** 2, axis=0), np.arange(1, 11), rtol=0.08)


def test_student_t_shocks_have_unit_variance():
    y = simulated({"innovations": {"degrees_of_freedom": 5}})[0].data.ravel()
    assert stats.kstest(y, stats.t(5, scale=np.sqrt(3 / 5)).cdf).pvalue > 0.001


@pytest.mark.parametrize(("arch", "garch"), [(0.7, 0.0), (0.2, 0.7)])
def test_garch_shocks_are_normal_given_their_variance(arch, garch):
    y = simulated({"innovations": {"arch": arch, "garch": garch}, "burn_in": 0})[0].data[:, :, 0]
    variance = np.ones_like(y)
    for t in range(1, 500):
        variance[:, t] = 1 - arch - garch + arch * y[:, t - 1] ** 2 + garch * variance[:, t - 1]
    assert stats.kstest((y / np.sqrt(variance)).ravel(), "norm").pvalue > 0.001
