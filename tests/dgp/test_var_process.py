import numpy as np
import pytest
from statsmodels.tsa.arima_process import arma2ma

from irfsim.errors import OptionError
from tests.support import fit, simulate

PROCESS = {
    "kind": "varma",
    "variables": ["x", "y"],
    "coefficients": [[[0.5, 0.2], [0.3, 0.3]], [[0.1, 0.0], [-0.2, 0.1]]],
    "moving_average": [[[0.3, 0.0], [0.1, -0.2]]],
    "impact": [[2.0, 0.5], [-0.7, 1.0]],
    "intercept": [1.0, -2.0],
    "instrument": {"noise": 0.5, "persistence": 0.3},
}


@pytest.mark.parametrize("scale", ["sd", "unit"])
@pytest.mark.parametrize("identification", ["observed", "recursive", "instrument", "long_run"])
def test_a_long_var_on_a_long_sample_finds_the_truth(identification, scale):
    target = {"identification": identification, "impulse": "y", "scale": scale, "cumulate": ["x"]}
    samples, problem, truth = simulate(PROCESS, target, 5, 20_000, replications=8)
    estimates = fit({"kind": "var", "lags": 8, "instrument": "proxy"}, samples, problem).estimate
    error = estimates.mean(axis=0) - truth
    assert (np.abs(error) <= 5 * estimates.std(axis=0, ddof=1) / np.sqrt(8) + 2e-3).all()
    assert np.abs(error).max() < 0.05 * np.abs(truth).max()


def test_arma_responses_equal_statsmodels():
    process = {"kind": "varma", "variables": ["y"], "coefficients": [[[0.9]]]}
    truth = simulate(process | {"moving_average": [[[0.5]]]}, {"impulse": "y"}, 9, 10)[2]
    np.testing.assert_allclose(truth[0], arma2ma([1, -0.9], [1, 0.5], 10))


def test_initial_values_start_the_sample_but_are_not_in_it():
    process = {"kind": "var", "variables": ["y"], "coefficients": [[[1.0]], [[0.5]]]}
    process |= {"covariance": [[1e-20]], "intercept": [1], "initial_values": [[2], [10]]}
    data = simulate(process, {"impulse": "y"}, 1, 3)[0].data
    np.testing.assert_allclose(data[0, :, 0], [12, 18, 25])


def test_first_means_give_the_process_that_their_initial_values_do():
    process = {
        "kind": "var",
        "variables": ["y"],
        "coefficients": [[[1.0]], [[0.5]]],
        "intercept": [1],
    }
    starts = {"initial_values": [[2], [10]]}, {"first_means": [[12], [18]]}
    one, other = (simulate(process | start, {"impulse": "y"}, 1, 9)[0].data for start in starts)
    np.testing.assert_allclose(one, other, rtol=1e-13)


@pytest.mark.parametrize(
    ("innovations", "kurtosis", "clustering"),
    [
        ({}, 3, 0),
        ({"degrees_of_freedom": 12}, 3.75, 0),
        ({"arch": 0.2}, 3.273, 0.2),
        ({"arch": 0.1, "garch": 0.8}, 3.353, 0.14),
    ],
)
def test_innovations_have_their_closed_form_moments(innovations, kurtosis, clustering):
    process = {"kind": "var", "variables": ["y"], "coefficients": [], "innovations": innovations}
    squares = simulate(process, {"impulse": "y"}, 0, 1000, replications=500)[0].data[:, :, 0] ** 2
    assert squares.mean() == pytest.approx(1, abs=0.015)
    assert (squares**2).mean() == pytest.approx(kurtosis, rel=0.04)
    correlation = np.corrcoef(squares[:, 1:].ravel(), squares[:, :-1].ravel())[0, 1]
    assert correlation == pytest.approx(clustering, abs=0.015)


@pytest.mark.parametrize(
    ("change", "target", "words"),
    [
        ({"coefficients": [[[1, 0], [0, 0]]]}, {"identification": "long_run"}, "stationary"),
        ({"moving_average": [[[2, 0], [0, 0]]]}, {}, "not invertible"),
        ({"impact": [[0, 1], [1, 0]]}, {"identification": "instrument"}, "does not move 'x'"),
    ],
)
def test_a_target_that_does_not_exist_is_refused(change, target, words):
    with pytest.raises(OptionError, match=words):
        simulate(PROCESS | change, {"impulse": "x"} | target, 2, 10)


def test_a_shock_direction_is_scaled_to_unit_variance():
    target = {"identification": "observed", "impulse": "x"}
    samples, _, truth = simulate(PROCESS | {"shock_direction": [1, -1]}, target, 0, 40_000)
    impact, direction = np.array(PROCESS["impact"]), np.array([1.0, -1.0])
    size = np.sqrt(direction @ np.linalg.solve(impact @ impact.T, direction))
    np.testing.assert_allclose(truth[:, 0], direction / size)
    np.testing.assert_allclose(np.cov(samples.data[0].T)[0], [1, *truth[:, 0]], atol=0.05)


def test_censoring_only_sets_some_of_the_instrument_to_zero():
    target = {"identification": "instrument", "impulse": "x"}
    whole, censored = (
        simulate(PROCESS | {"instrument": {"censoring": share}}, target, 0, 5000)[0].data[0]
        for share in (0, 0.8)
    )
    events = censored[:, 0] != 0
    assert events.mean() == pytest.approx(0.2, abs=0.02)
    np.testing.assert_array_equal(censored[events], whole[events])
    np.testing.assert_array_equal(censored[:, 1:], whole[:, 1:])
