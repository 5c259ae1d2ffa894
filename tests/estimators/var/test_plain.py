"""The VAR's point estimates, lag orders and delta-method errors."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.api import VAR

from irfsim.core.estimates import Status
from tests.intervals.common import apply, errors, series
from tests.reference.var import (
    design,
    least_squares,
    plain_paths,
    plain_pope,
    plain_var,
    weight_derivatives,
)

DELTA = {"kind": "var", "lags": 2, "interval": {"kind": "delta"}}


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("impulse", [0, 1, 2])
def test_responses_and_delta_errors_equal_statsmodels(intercept, impulse):
    data = series()
    theirs = VAR(data).fit(2, trend="c" if intercept else "n").irf(8)
    ours = apply(DELTA | {"intercept": intercept}, data, 8, impulse="abc"[impulse])
    assert_allclose(ours.estimate[0], theirs.orth_irfs[:, :, impulse].T, rtol=1e-9)
    assert_allclose(errors(ours), theirs.stderr(orth=True)[:, :, impulse].T, rtol=1e-9, atol=1e-12)


def test_cumulated_errors_equal_statsmodels():
    data = series()
    theirs = VAR(data).fit(2).irf(5).cum_effect_stderr(orth=True)[:, :, 1].T
    assert_allclose(errors(apply(DELTA, data, cumulate=True)), theirs, rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("criterion", ["aic", "bic", "hq"])
def test_lag_orders_equal_statsmodels_and_are_refitted(criterion):
    chosen = set()
    for seed in range(8):
        data = series(300, 2, seed)
        values = VAR(data).select_order(6).ics[{"hq": "hqic"}.get(criterion, criterion)]
        order = 1 + int(np.argmin(values[1:]))
        result = apply({"kind": "var", "lags": criterion, "max_lags": 6}, data)
        assert result.diagnostics["lags"][0] == order
        assert_allclose(result.estimate, apply({"kind": "var", "lags": order}, data).estimate)
        chosen.add(order)
    assert len(chosen) > 1


def test_lag_augmentation_drops_the_last_lag():
    data = series()
    slopes, covariance = plain_pope(data, 3), plain_var(data, 3)[2]
    result = apply(
        {"kind": "var", "lags": 2, "lag_augmentation": True, "bias_correction": True}, data
    )
    expected = plain_paths(slopes[:, :6], np.linalg.cholesky(covariance)[:, 1], 5)
    assert_allclose(result.estimate[0], expected, rtol=1e-8)


def reported(slopes, covariance, target, comovement=None):
    """The responses to shock b, from the reduced form."""
    if comovement is not None:
        impact = comovement / np.sqrt(comovement @ np.linalg.solve(covariance, comovement))
    elif target.get("identification") == "long_run":
        m = len(covariance)
        row = np.linalg.inv(np.eye(m) - slopes.reshape(m, -1, m).sum(axis=1))[-2]
        impact = covariance @ row / np.sqrt(row @ covariance @ row)
    else:
        impact = np.linalg.cholesky(covariance)[:, -2]
    paths = plain_paths(slopes, impact, 5)
    if target.get("scale") == "unit":
        paths = paths / paths[-2, target.get("lead", 0)]
    return paths.cumsum(axis=1) if target.get("cumulate") else paths


TARGETS = [
    {"scale": "sd"},
    {"scale": "unit", "lead": 2, "cumulate": True},
    {"identification": "long_run", "cumulate": True},
    {"identification": "long_run", "scale": "unit"},
]


@pytest.mark.parametrize("target", TARGETS)
def test_normal_errors_equal_a_numerical_delta_method(target):
    data = series()
    slopes, residuals, covariance = plain_var(data, 2)
    x = design(data, 2)
    root, inverse = np.linalg.cholesky(covariance), np.linalg.inv(x.T @ x)[1:, 1:]
    # Independent directions of unit variance in the slopes and in the covariance.
    moves = [(np.outer(a, b), 0) for a in root.T for b in np.linalg.cholesky(inverse).T]
    moves += [
        (0, (np.outer(a, b) + np.outer(b, a)) / np.sqrt(2 * len(residuals)))
        for a in root.T
        for b in root.T
    ]
    changes = [
        reported(slopes + 1e-5 * a, covariance + 1e-5 * s, target)
        - reported(slopes - 1e-5 * a, covariance - 1e-5 * s, target)
        for a, s in moves
    ]
    expected = np.linalg.norm(changes, axis=0) / 2e-5
    assert_allclose(errors(apply(DELTA, data, **target)), expected, rtol=1e-6, atol=1e-9)


def weighted_var(data, weights):
    x = design(data, 2)
    coefficients = least_squares(x, data[2:], weights)
    residuals = data[2:] - x @ coefficients
    covariance = (residuals.T * weights) @ residuals / weights.mean() / (len(x) - x.shape[1])
    return coefficients[1:].T, residuals, covariance


@pytest.mark.parametrize("target", TARGETS)
def test_robust_errors_equal_the_infinitesimal_jackknife(target):
    data = series(80)

    def statistic(weights):
        slopes, _, covariance = weighted_var(data, weights)
        return reported(slopes, covariance, target)

    expected = np.linalg.norm(weight_derivatives(statistic, 78), axis=0) * np.sqrt(78 / 71)
    result = apply(DELTA | {"interval": {"kind": "delta", "form": "robust"}}, data, **target)
    assert_allclose(errors(result), expected, rtol=1e-6, atol=1e-9)


def with_short_proxy():
    data = series(150)
    proxy = np.r_[0, 0, plain_var(data[:, 1:], 2)[1][:, 0]] + 3 * data[:, 0] + 1
    proxy[:30] = proxy[-5:] = np.nan
    return np.column_stack([proxy, data[:, 1:]])


@pytest.mark.parametrize("scale", ["unit", "sd"])
def test_proxy_errors_equal_the_infinitesimal_jackknife(scale):
    data = with_short_proxy()
    proxy = np.nan_to_num(data[2:, 0] - np.nanmean(data[:, 0]))
    target = {"identification": "instrument", "instrument": "a", "scale": scale}

    def statistic(weights):
        slopes, residuals, covariance = weighted_var(data[:, 1:], weights)
        return reported(slopes, covariance, target, (proxy * weights) @ residuals)

    result = apply(DELTA | {"instrument": "proxy"}, data, **target)
    assert_allclose(result.estimate[0], statistic(np.ones(148)), rtol=1e-9)
    expected = np.linalg.norm(weight_derivatives(statistic, 148), axis=0) * np.sqrt(148 / 143)
    assert_allclose(errors(result), expected, rtol=1e-6, atol=1e-9)


def test_a_proxy_has_a_first_stage_and_a_sign():
    data = with_short_proxy() * [-1, 1, 1]
    target = {"identification": "instrument", "instrument": "a", "scale": "sd"}
    lowers = apply(DELTA | {"instrument": "proxy"}, data, **target)
    raises = apply(DELTA | {"instrument": "proxy", "sign": "impulse"}, data, **target)
    assert raises.estimate[0, 0, 0] > 0
    assert_allclose(raises.lower, -lowers.upper)
    stage = OLS(plain_var(data[:, 1:], 2)[1][28:-5, 0], add_constant(data[30:-5, 0])).fit()
    assert_allclose(lowers.diagnostics["first_stage_f"], stage.fvalue)


def test_the_infinite_order_form_is_the_limit_of_the_finite_one():
    """For h <= lags the two have the same limit; for an AR, the variance has a closed form."""
    data = series(4000, 2)
    sieve = {"kind": "delta", "form": "lutkepohl_poskitt"}
    finite, infinite = (
        errors(
            apply(DELTA | {"lags": 8, "interval": interval}, data, 4, impulse="a", cumulate=True)
        )
        for interval in ({"kind": "delta"}, sieve)
    )
    assert_allclose(infinite, finite, rtol=0.02)
    result = apply(DELTA | {"interval": sieve}, data[:200, :1], impulse="a")
    squares = result.estimate[0, 0] ** 2
    assert_allclose(errors(result)[0] ** 2, (squares.cumsum() - squares / 2) / 198)


@pytest.mark.parametrize("value", [0.0, 0.1, np.nan])
def test_a_proxy_that_never_varies_identifies_nothing(value):
    data = series()
    data[:, 0] = value
    options = {"kind": "var", "instrument": "proxy", "interval": {"kind": "bootstrap"}}
    result = apply(options, data, identification="instrument", instrument="a")
    assert (result.status == Status.UNIDENTIFIED).all()


def test_the_error_of_a_tiny_response_does_not_underflow():
    data = np.random.default_rng(0).standard_normal((240, 1))
    result = apply(DELTA | {"lags": 1}, data, 150, impulse="a", scale="unit")
    slope, error = result.estimate[0, 0, 1], errors(result)[0]
    assert 0 < error[150] < 1e-162
    assert_allclose(error[150], 150 * abs(slope) ** 149 * error[1])


@pytest.mark.parametrize("lags", [2, 7])
def test_robust_errors_at_many_horizons_equal_the_infinitesimal_jackknife(lags):
    """With 2 lags the path is longer than the list of regressors, and with 7 it is shorter."""
    data = series(60)
    x, y = design(data, lags), data[lags:]

    def statistic(weights):
        coefficients = least_squares(x, y, weights)
        residuals = y - x @ coefficients
        root = np.linalg.cholesky((residuals.T * weights) @ residuals)
        return plain_paths(coefficients[1:].T, root[:, 1] / root[1, 1], 18)

    expected = np.linalg.norm(weight_derivatives(statistic, len(x)), axis=0)
    options = {"kind": "var", "lags": lags, "interval": {"kind": "delta", "form": "hc0"}}
    assert_allclose(errors(apply(options, data, 18, scale="unit")), expected, rtol=1e-6, atol=1e-9)


def test_the_robust_error_of_a_tiny_response_does_not_underflow():
    data = np.random.default_rng(0).standard_normal((240, 1))
    options = {"kind": "var", "lags": 1, "interval": {"kind": "delta", "form": "robust"}}
    result = apply(options, data, 150, impulse="a", scale="unit")
    slope, error = result.estimate[0, 0, 1], errors(result)[0]
    assert_allclose(error[150], 150 * abs(slope) ** 149 * error[1])
