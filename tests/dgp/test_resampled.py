"""The DGPs that resample residuals, and the augmented VAR whose truth they share."""

import numpy as np
import pytest

from irfsim.core.dgp import DGPS
from irfsim.errors import OptionError
from tests.advice.cases import PROCESS, TARGETS
from tests.support import fit, simulate

RNG = np.random.default_rng(0)
EVENTS = RNG.exponential(size=60) * (np.arange(60) % 4 == 0)
RESIDUALS = np.column_stack([EVENTS, RNG.standard_t(5, (60, 2)) + np.outer(EVENTS, [1, -0.5])])
RESAMPLED = {
    "kind": "resampled_var",
    "variables": PROCESS["variables"],
    "coefficients": PROCESS["coefficients"],
    "residuals": RESIDUALS.tolist(),
}
GARCH = {"arch": [0, 0.15, 0], "garch": [0, 0.6, 0]}


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (TARGETS["observed"], [1, 1.3]),
        (TARGETS["observed"] | {"scale": "unit"}, [0.5, 0.65]),
        (TARGETS["instrument"], [1, 1.3]),
    ],
)
def test_the_augmented_var_s_truth_is_what_a_long_sample_shows(target, expected):
    dgp = {"kind": "augmented_var", "process": PROCESS}
    if target["identification"] == "instrument":
        dgp["unobserved"] = [5, 2]
    samples, problem, truth = simulate(dgp, target, 1, 40_000)
    np.testing.assert_allclose(truth[0], expected)
    assert np.isnan(samples.data).sum() == sum(dgp.get("unobserved", ()))
    np.testing.assert_allclose(fit({"kind": "lp"}, samples, problem).estimate[0], truth, atol=0.03)


@pytest.mark.parametrize("name", ["recursive", "observed", "instrument"])
def test_the_truth_is_what_a_long_sample_shows(name):
    average = [[[0, 0, 0], [0.4, 0.2, 0], [0, 0.3, 0]]]
    dgp = RESAMPLED | GARCH | {"external": name != "recursive", "moving_average": average}
    samples, problem, truth = simulate(dgp, TARGETS[name], 3, 30_000)
    np.testing.assert_allclose(fit({"kind": "lp"}, samples, problem).estimate[0], truth, atol=0.07)


def test_draws_are_whole_rows():
    dgp = RESAMPLED | {"coefficients": [np.zeros((3, 3)).tolist()]}
    drawn = simulate(dgp, {"impulse": "x"}, 0, 2000)[0].data[0]
    assert set(map(tuple, drawn)) == set(map(tuple, RESIDUALS))


def test_volatility_clusters_and_leaves_the_events_and_the_covariance():
    dgp = RESAMPLED | GARCH | {"coefficients": [np.zeros((3, 3)).tolist()]}
    drawn = simulate(dgp, {"impulse": "x"}, 0, 500, replications=100)[0].data
    assert set(drawn[:, :, 0].ravel()) == set(EVENTS)
    flat = drawn.reshape(-1, 3)
    np.testing.assert_allclose(np.cov(flat.T), np.cov(RESIDUALS.T, ddof=0), atol=0.06)
    squares = (flat[:, 1] - np.polyval(np.polyfit(flat[:, 0], flat[:, 1], 1), flat[:, 0])) ** 2
    assert np.corrcoef(squares[1:], squares[:-1])[0, 1] > 0.12


def test_a_panel_draws_whole_periods_and_keeps_its_gaps():
    shock, exposure = RNG.normal(size=30), np.array([0.0, 1.0, 2.0])
    errors = RNG.normal(size=(3, 30)) + 0.7 * np.outer(exposure, shock)
    dgp = {
        "kind": "resampled_panel",
        "variables": ["z", "y"],
        "external": True,
        "common": ["z"],
        "coefficients": [[[0, 0], [0.2, 0.5]]],
        "absent": [[], [2], []],
        "extras": {"s": np.outer(exposure, np.ones(5000)).tolist()},
        "exposure": "s",
        "residuals": np.stack([np.tile(shock, (3, 1)), errors], axis=2).tolist(),
    }
    samples, problem, truth = simulate(dgp, {"scale": "unit"}, 1, 5000)
    data = samples.data[0]
    assert problem.common == ("shock",)
    assert np.argwhere(np.isnan(data[:, :, 0])).tolist() == [[1, 1]]
    np.testing.assert_array_equal(data[0, :, 0], data[2, :, 0])
    exposed = exposure[:, None] * (data[0, 2:-1, 0] - data[0, :, 0].mean())
    slopes = [np.sum(exposed * data[:, 2 + h : 4999 + h, 1]) / np.sum(exposed**2) for h in (0, 1)]
    np.testing.assert_allclose(slopes, truth[0], atol=0.04)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"residuals": [[0, 1, 2], [0, 2, 1], [0, 3, 5]]}, "a column is constant"),
        ({"arch": [0.5, 0, 0], "garch": [0.5, 0, 0]}, "sum below 1"),
        ({"drift": [[0, 0]]}, "wrong shape"),
    ],
)
def test_bad_options(change, message):
    with pytest.raises(ValueError, match=message):
        DGPS.build(RESAMPLED | change)


def test_a_sample_cannot_outrun_its_drift_or_lack_its_shock():
    problem = simulate(RESAMPLED, {"impulse": "x"}, 0, 5)[1]
    with pytest.raises(OptionError, match="it has 2 periods"):
        DGPS.build(RESAMPLED | {"drift": [[0, 0, 0]] * 2}).truth(problem, 5)
    with pytest.raises(OptionError, match="external: true"):
        simulate(RESAMPLED, TARGETS["observed"], 0, 5)
