import itertools
import json

import numpy as np
import pytest
import statsmodels.api as sm

from irfsim.core.dgp import DGPS
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from tests.support import fit, simulate

REGIMES = {
    "low": {"coefficients": [[[-0.1]]], "shock_impact": [3.5]},
    "high": {"coefficients": [[[0.9]]], "shock_impact": [2.5]},
}
BY_Y = {"kind": "threshold", "variable": "y"}
BY_CHAIN = {"kind": "threshold", "variable": "state"}
THRESHOLD = {"kind": "switching_var", "variables": ["y"], "regimes": REGIMES, "state": BY_Y}
THRESHOLD |= {"truth_draws": 200_000}
MARKOV = THRESHOLD | {"state": {"kind": "markov", "stay": [0.75, 0.9]}}
KINKED = {"kind": "kinked_var", "variables": ["y"], "coefficients": [[[0.5]]]}
KINKED |= {"shock_impact": [1], "positive_impact": [1], "truth_draws": 200_000}
BIVARIATE = MARKOV | {
    "variables": ["g", "y"],
    "regimes": {
        "low": {
            "coefficients": [[[0.5, 0.1], [0.2, 0.3]], [[0.1, 0.0], [-0.2, 0.2]]],
            "covariance": [[1, 0.5], [0.5, 2]],
            "intercept": [0.3, -0.2],
        },
        "high": {"coefficients": [[[0.7, -0.2], [0.4, 0.1]]], "impact": [[2, 0], [-0.4, 1]]},
    },
}


def truth(process, horizon=4, **target):
    built = DGPS.build(process)
    problem = built.pose(Target(**built.default_target() | target), range(horizon + 1))
    built.check(problem)
    return built.truth(problem, 100), built.truth_se(problem, 100)


def assert_within_error(simulated, expected, rounding=1e-7):
    values, errors = simulated
    assert (
        np.abs(values[: len(expected)] - expected) <= 4 * errors[: len(expected)] + rounding
    ).all()


@pytest.mark.parametrize(
    "state",
    [
        {"kind": "markov", "stay": [0.6, 0.8]},
        {"kind": "threshold", "variable": "y", "threshold": 0.2, "delay": 2, "window": 3},
        {"kind": "logistic", "variable": "g", "slope": 2.0},
    ],
)
def test_the_data_follow_the_equations(state):
    regimes = {
        name: regime | {"shock_impact": [1.0, sign], "positive_impact": [0.5, 2 * sign]}
        for sign, (name, regime) in zip((-1, 1), BIVARIATE["regimes"].items(), strict=True)
    }
    process = BIVARIATE | {"state": state, "regimes": regimes, "burn_in": 0, "truth_draws": 10_000}
    samples = simulate(process, {}, 0, 40, replications=2)[0]
    shocks, data = Streams(0, range(2)).standard_normal(40, 3)[1], samples.data[1, :, 1:]
    np.testing.assert_array_equal(samples.data[1, :, 0], shocks[:, 0])
    for t in range(5, 40):
        high = {
            "markov": lambda t: samples.extras[1, t - 1, 0],
            "threshold": lambda t: data[t - 4 : t - 1, 1].mean() > 0.2,
            "logistic": lambda t: 1 / (1 + np.exp(-2 * data[t - 1, 0])),
        }[state["kind"]](t)
        expected = np.zeros(2)
        for weight, regime in zip((1 - high, high), regimes.values(), strict=True):
            root = regime.get("impact") or np.linalg.cholesky(regime["covariance"])
            value = root @ shocks[t, 1:] + regime.get("intercept", 0)
            value += np.multiply(regime["shock_impact"], shocks[t, 0])
            value += np.multiply(regime["positive_impact"], max(shocks[t, 0], 0))
            value += sum(a @ data[t - 1 - lag] for lag, a in enumerate(regime["coefficients"]))
            expected += weight * value
        np.testing.assert_allclose(data[t], expected)


def test_the_chain_has_its_chances():
    chain = simulate(MARKOV | {"burn_in": 0}, {}, 0, 50, replications=2000)[0].extras[:, :, 0]
    assert chain[:, 0].mean() == pytest.approx(5 / 7, abs=0.035)
    stays = [(chain[:, 1:][chain[:, :-1] == regime] == regime).mean() for regime in (0, 1)]
    np.testing.assert_allclose(stays, [0.75, 0.9], atol=0.008)


def test_the_markov_truth_is_a_sum_over_the_paths_of_the_regimes():
    found, error = truth(BIVARIATE, impulse="g", state=BY_CHAIN)
    chances, system = np.array([[0.75, 0.25], [0.1, 0.9]]), DGPS.build(BIVARIATE).system
    expected = np.zeros((2, 2))
    for path in itertools.product((0, 1), repeat=5):
        stacked = np.append(system.impacts[path[0], :, 0], [0, 0])
        for regime in path[1:]:
            stacked = np.append(system.slopes[regime] @ stacked, stacked[:2])
        expected[:, path[0]] += chances[path[:-1], path[1:]].prod() * stacked[:2]
    assert error is None
    np.testing.assert_allclose(found[:, 4].reshape(2, 3), np.c_[expected, np.diff(expected)])


@pytest.mark.parametrize(
    "target",
    [
        {"impulse": "all", "scale": "unit", "cumulate": ["y"], "size": -2},
        {"impulse": "g", "identification": "instrument", "quantity": "multiplier", "size": 0},
    ],
)
def test_simulation_finds_the_closed_form(target):
    exact = truth(BIVARIATE, state=BY_CHAIN | {"delay": 2}, **target)[0]
    steep = {"kind": "logistic", "variable": "state", "threshold": 0.5, "slope": 99, "delay": 2}
    assert_within_error(truth(BIVARIATE, state=steep, **target), exact)


def test_reference_truths(shared):
    folder = shared / "methods/nonlinear/reference"
    responses = json.loads((folder / "markov_truth.json").read_text())["responses"]
    expected = np.array([responses["low"], responses["high"]])[:, :, 0]
    np.testing.assert_allclose(truth(MARKOV, 10, state=BY_CHAIN)[0][:2], expected, rtol=1e-10)
    for case in json.loads((folder / "threshold_truth.json").read_text())["responses"]:
        simulated = truth(THRESHOLD, 10, state=BY_Y, size=case["size"])
        assert_within_error(simulated, [case["low"], case["high"]])


@pytest.mark.parametrize(
    ("size", "expected"), [(0, [0.9172, 1.5148]), (1, [1.4473, 1.6872]), (-1, [0.4785, 1.2914])]
)
def test_the_threshold_truth_equals_quadrature(size, expected):
    values, errors = truth(THRESHOLD, 2, state=BY_Y, size=size)
    assert_within_error((values[:, 2], errors[:, 2]), expected, 5e-5)
    assert errors.max() < 0.02


def test_the_stated_error_is_the_spread_of_independent_truths():
    runs = [truth(THRESHOLD | {"truth_draws": 20_000 + i}, 2, state=BY_Y) for i in range(40)]
    values, errors = np.array(runs).swapaxes(0, 1)[..., 1:]
    assert np.mean(values.std(axis=0, ddof=1) / errors.mean(axis=0)) == pytest.approx(1, abs=0.25)


def test_a_logistic_state_is_scored_by_the_projection_that_a_regression_finds():
    state = {"kind": "logistic", "variable": "y"}
    process, raw = THRESHOLD | {"state": state}, state | {"standardize": False}
    for target, expected in ((raw, [0.67, 1.60]), (BY_Y, [0.87, 1.54])):
        values, errors = truth(process, 2, state=target, size=0)
        assert_within_error((values[:, 2], errors[:, 2]), expected, 0.01)
    samples, _, projection = simulate(process, {"state": state, "size": 0}, 2, 400_000)
    x, y = samples.data[0].T
    high = 1 / (1 + np.exp(-1.5 * y[:-3] / y.std()))
    columns = [w * c for c in (x[1:-2], 1, y[:-3]) for w in (1 - high, high)]
    slopes = sm.OLS(y[3:], np.transpose(columns)).fit().params[:2]
    np.testing.assert_allclose(projection[:2, 2], slopes, atol=0.06)


def test_the_marginal_response_to_a_student_shock_is_a_derivative():
    process = THRESHOLD | {"innovations": {"degrees_of_freedom": 4}}
    (below, _), (above, _) = (truth(process, 1, state=BY_Y, size=size) for size in (-0.2, 0.2))
    marginal = truth(process, 1, state=BY_Y, size=0)[0]
    np.testing.assert_allclose(marginal, (below + above) / 2, atol=0.06)


@pytest.mark.parametrize(
    ("target", "impacts"),
    [
        ({"size": 0}, [1.5]),
        ({"size": -1}, [1.316]),
        ({"state": {"kind": "sign"}}, [1.316, 1.684]),
        ({"state": {"kind": "sign"}, "intervention": "set", "size": 3}, [1, 2]),
        ({"state": {"kind": "size", "threshold": 1}}, [1.5, 1.5]),
        ({"state": BY_Y}, [1.684, 1.684]),
    ],
)
def test_the_kinked_truth_in_closed_form_and_simulated(target, impacts):
    expected = np.outer(impacts, 0.5 ** np.arange(5))
    exact, error = truth(KINKED, **target)
    assert error is None
    np.testing.assert_allclose(exact[: len(impacts)], expected, atol=5e-4)
    regime = {key: KINKED[key] for key in ("coefficients", "shock_impact", "positive_impact")}
    twin = THRESHOLD | {"regimes": {"low": regime, "high": regime}}
    assert_within_error(truth(twin, **target), exact)


def test_every_size_shares_the_samples():
    one, other = (simulate(THRESHOLD, {"size": size}, 1, 30)[0].data for size in (1, 5))
    np.testing.assert_array_equal(one, other)


def test_an_infinite_variance_is_announced():
    def notices(root):
        regimes = REGIMES | {"high": REGIMES["high"] | {"coefficients": [[[root]]]}}
        return DGPS.build(MARKOV | {"regimes": regimes}).notices()

    assert not notices(1.05)
    assert "no finite variance" in notices(1.06)[0]


EXPLOSIVE = {name: regime | {"coefficients": [[[1.5]]]} for name, regime in REGIMES.items()}


@pytest.mark.parametrize(
    ("change", "target", "words"),
    [
        ({}, {"state": BY_Y | {"threshold": 1000}}, "almost never"),
        ({}, {"scale": "unit"}, "differs by regime"),
        ({}, {"identification": "recursive"}, "no ordering"),
        ({}, {"quantity": "variance_share"}, "does not support"),
        ({}, {"size": 0, "intervention": "set"}, "set to 0"),
        ({}, {"size": -1, "state": {"kind": "sign"}}, "above 0"),
        ({"regimes": EXPLOSIVE}, {}, "explodes"),
        ({"regimes": REGIMES | {"low": {"coefficients": []}}}, {}, "both regimes"),
        ({"variables": ["y", "w"]}, {}, "wrong shape"),
        ({"innovations": {"arch": 0.2}}, {}, "independent shocks"),
        ({"state": {"kind": "markov"}}, {}, "'stay' is missing"),
    ],
)
def test_what_has_no_truth_is_refused(change, target, words):
    with pytest.raises(ValueError, match=words), np.errstate(all="ignore"):
        truth(THRESHOLD | change, **target)


SAME_SD = BIVARIATE["regimes"] | {
    "high": BIVARIATE["regimes"]["high"] | {"impact": [[1, 0], [-0.4, 1]]}
}
LOGISTIC = {"kind": "logistic", "variable": "y"}


@pytest.mark.parametrize(
    ("process", "target"),
    [
        (BIVARIATE, {"impulse": "all", "state": BY_CHAIN}),
        (
            BIVARIATE | {"state": BY_Y},
            {"identification": "instrument", "impulse": "g", "quantity": "multiplier"}
            | {"state": BY_Y, "size": 0},
        ),
        (
            BIVARIATE | {"state": LOGISTIC, "regimes": SAME_SD},
            {"impulse": "g", "state": LOGISTIC, "size": 0},
        ),
        (KINKED, {"state": {"kind": "sign"}, "intervention": "set"}),
        (THRESHOLD, {"state": {"kind": "size", "threshold": 1}}),
    ],
)
def test_a_projection_on_long_samples_finds_the_truth_that_it_should(process, target):
    samples, problem, true = simulate(process, target, 2, 10_000, replications=16)
    estimates = fit({"kind": "lp", "lags": 2}, samples, problem).estimate
    assert (np.abs(estimates.mean(axis=0) - true) <= estimates.std(axis=0) + 0.01).all()
