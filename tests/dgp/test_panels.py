import numpy as np
import pytest
from scipy.signal import lfilter

from irfsim.core.dgp import DGPS
from irfsim.core.streams import Streams
from irfsim.dgp.micro_macro import MEAN_ROOTS, mean_response
from irfsim.kernels.lanes import LANES
from irfsim.kernels.state_space.unit_responses import fill_moving_averages
from tests.support import simulate

PANEL = {
    "kind": "panel_var",
    "units": 6,
    "variables": ["x", "y"],
    "coefficients": [[[0.5, 0.1], [-0.4, 0.2]], [[0.2, 0.0], [0.1, -0.3]]],
    "impact": [[1, 0], [-0.6, 1]],
    "intercept": [0.2, -0.1],
    "burn_in": 0,
}
X = {"impulse": "x"}


def equation_errors(data):
    first, second = np.array(PANEL["coefficients"])
    return data[..., 2:, :] - data[..., 1:-1, :] @ first.T - data[..., :-2, :] @ second.T


def test_each_unit_follows_the_var_with_its_own_shocks_and_effects():
    process = PANEL | {"effects_sd": [0, 2], "period_effects_sd": [3, 0], "units": 400}
    samples, problem, truth = simulate(process, X | {"identification": "observed"}, 3, 400)
    assert (problem.units, problem.common, samples.data.shape) == (400, (), (1, 400, 400, 3))
    shock = samples.data[0, :, 2:, :1]
    rest = equation_errors(samples.data[0, :, :, 1:]) - shock * [1, -0.6] - [0.2, -0.1]
    assert np.ptp(rest[:, :, 0], axis=0).max() < 1e-10
    assert rest[0, :, 0].std() == pytest.approx(3, rel=0.12)
    assert rest[:, :, 1].mean(axis=1).std() == pytest.approx(2, rel=0.12)
    assert rest[:, :, 1].std(axis=1).mean() == pytest.approx(1, rel=0.02)
    assert shock.mean(axis=0).std() == pytest.approx(1 / 20, rel=0.12)
    series = {key: PANEL[key] for key in ("variables", "coefficients", "impact")} | {"kind": "var"}
    np.testing.assert_allclose(truth, simulate(series, X, 3, 9)[2])


def test_random_initial_values_are_initial_values():
    quiet = PANEL | {"impact": [[1e-12, 0], [0, 1e-12]]}
    data = simulate(quiet | {"initial_sd": [1, 2]}, X, 0, 5)[0].data[0]
    draws = Streams(0, [0]).child("initial_sd").standard_normal(6, 2, 2)[0] * [1, 2]
    errors = equation_errors(np.concatenate([draws, data], axis=1))
    np.testing.assert_allclose(errors - [0.2, -0.1], 0, atol=1e-10)


@pytest.mark.parametrize(
    ("process", "target"),
    [
        (
            PANEL
            | {"effects_sd": [1, 1], "initial_sd": [1, 1], "innovations": {"arch": 0.3}}
            | {"exogenous": {"w": {"effects": [1, 0]}}, "instrument": {"censoring": 0.5}},
            X | {"identification": "instrument"},
        ),
        ({"kind": "micro_macro", "units": 11}, {}),
    ],
)
def test_a_panel_does_not_depend_on_its_batch(process, target):
    samples, problem, _ = simulate(process, target, 2, 12, replications=3)
    alone = DGPS.build(process).simulate(problem, 12, Streams(0, [2]))
    np.testing.assert_array_equal(alone.data[0], samples.data[2])
    np.testing.assert_array_equal(alone.extras[0], samples.extras[2])


def coefficients(roots, lags):
    weights = lfilter(np.poly(roots[4:]), np.poly(roots[:4]), np.eye(1, lags + 1)[0])
    return weights / np.linalg.norm(weights)


def test_the_moving_averages_equal_scipys_filter():
    rng = np.random.default_rng(0)
    roots, scales = rng.uniform(-0.9, 0.9, (2, 3, 6, LANES)), rng.normal(size=(2, 3, LANES))
    common, own = rng.normal(size=(2, 15)), rng.normal(size=(2, 15, LANES))
    found = np.empty((2, 5, LANES))
    fill_moving_averages(roots, 4, scales, common, own, found)
    for group, lane in np.ndindex(2, LANES):
        parts = [
            np.convolve(shock, coefficients(roots[group, k, :, lane], 10), "valid")
            for k, shock in enumerate((*common, own[group, :, lane]))
        ]
        np.testing.assert_allclose(found[group, :, lane], scales[group, :, lane] @ parts)


def test_the_mean_response_is_that_of_random_roots():
    np.testing.assert_allclose(mean_response(30, 4), [0.406, 0.495, 0.439, 0.350, 0.270], atol=1e-3)
    shapes = 10 * MEAN_ROOTS[0, :4]
    roots = np.random.default_rng(0).beta(shapes, 10 - shapes, (4000, 4))
    draws = np.array([coefficients([*one, 0], 6) for one in roots])
    found = mean_response(3, 8)
    assert (np.abs(found[:7] - draws.mean(axis=0)) < 4 * draws.std(axis=0) / np.sqrt(4000)).all()
    assert not found[7:].any()


def test_the_mean_and_the_exposures_slope_are_the_truth():
    process = {"kind": "micro_macro", "units": 100, "macro_share": 0.99}
    samples, problem, truth = simulate(process, {}, 3, 20, replications=1500)
    assert problem.common == ("shock",)
    x, y, s = samples.data[..., 0], samples.data[..., 1], samples.extras[..., 0]
    assert not np.ptp(x, axis=1).any()
    assert (s.mean(), s.var()) == pytest.approx((1, 1), abs=0.015)
    for weight in (np.ones_like(s), s - 1):
        found = [np.mean((weight * x)[..., :17] * y[..., h : 17 + h]) for h in range(4)]
        np.testing.assert_allclose(found, truth[0], atol=0.04)
    # The effect, and three loadings with a mean square of 2; the last is multiplied by κ.
    assert np.mean(y**2) == pytest.approx(1 + 2 * (2 + 100 / 99), rel=0.04)


def test_a_panel_too_large_for_memory_or_time_is_refused():
    with pytest.raises(ValueError, match="fewer units"):
        simulate(PANEL | {"units": 1_000_000}, X, 1, 100)
    with pytest.raises(ValueError, match="Keep the sample size"):
        simulate({"kind": "micro_macro", "units": 2}, {}, 1, 2001)
