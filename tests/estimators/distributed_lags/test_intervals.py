"""Robust errors against statsmodels, and every interval against its sampling distribution."""

import numpy as np
import pytest
import statsmodels.api as sm

from tests.estimators.distributed_lags.cases import EACH_KIND, TRIVARIATE, name, with_interval
from tests.reference import distributed_lags as plain
from tests.support import fit, fit_data, simulate

Z = 1.959963984540054
OBSERVED = {"identification": "observed", "impulse": "b"}
RECURSIVE = {"identification": "recursive", "impulse": "b"}
TARGETS = [
    OBSERVED | {"responses": ["c", "a"], "cumulate": ["a"]},
    RECURSIVE | {"responses": ["b", "c"], "cumulate": ["c"]},
    RECURSIVE | {"responses": ["c"], "scale": "unit", "lead": 1},
]


@pytest.mark.parametrize(
    ("kind", "shock_lags", "control_lags"),
    [
        ("parsimonious", [3], []),
        ("dl", [3, 0, 1, 2, 4], []),
        ("adl", [3, 0, 1, 2, 4], [5]),
        ("shock_lp", [3, 4], [4]),
        ("alp", [3, 0, 1, 2, 4], [4]),
    ],
)
@pytest.mark.parametrize(("errors", "window"), [("hc1", 0), ("newey_west", 3)])
def test_standard_errors_equal_statsmodels(kind, shock_lags, control_lags, errors, window):
    samples, problem, _ = simulate(TRIVARIATE, OBSERVED, 4, 90)
    data = samples.data[0]
    design = np.hstack(
        [plain.lagged(data[:, 0], shock_lags), plain.lagged(data[:, 1:], control_lags)]
    )
    model = sm.OLS(data[:, 3], sm.add_constant(design, prepend=False), missing="drop")
    expected = model.fit(cov_type="HAC", cov_kwds={"maxlags": window, "use_correction": True})
    result = fit({"kind": kind, "interval": {"kind": errors, "level": 0.9}}, samples, problem)
    ours = result.lower[0, 2, 3], result.upper[0, 2, 3]
    np.testing.assert_allclose(ours, expected.conf_int(0.1)[0], atol=1e-10)


@pytest.mark.parametrize("options", EACH_KIND, ids=name)
@pytest.mark.parametrize("target", TARGETS, ids=name)
def test_intervals_are_as_wide_as_the_sampling_distribution(options, target):
    if options["kind"] in ("ardl", "vardl"):
        options = options | {"lags": 2}  # an interval takes the model as given
    samples, problem, _ = simulate(TRIVARIATE, target, 3, 400, 600)
    spread = fit(options, samples, problem).estimate.std(axis=0)
    result = fit(with_interval(options), samples.take(slice(24)), problem)
    errors = (result.upper - result.lower).mean(axis=0) / (2 * Z)
    np.testing.assert_allclose(errors, spread, rtol=0.15)


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "dl", "interval": {"kind": "ewc", "level": 0.9}},
        {"kind": "alp", "interval": {"kind": "hc1", "level": 0.9}},
        {"kind": "jlp", "interval": {"kind": "newey_west", "level": 0.9}},
        {"kind": "varx", "interval": {"kind": "bootstrap", "draws": 120, "level": 0.9}},
    ],
    ids=lambda options: options["kind"],
)
@pytest.mark.parametrize("identified", [OBSERVED, RECURSIVE], ids=name)
def test_coverage(options, identified):
    samples, problem, truth = simulate(TRIVARIATE, identified | {"responses": ["c"]}, 3, 250, 200)
    result = fit(options, samples, problem)
    assert 0.84 < ((result.lower <= truth) & (truth <= result.upper)).mean() < 0.95


@pytest.mark.parametrize("options", EACH_KIND, ids=name)
@pytest.mark.parametrize("target", TARGETS[:2], ids=name)
def test_bounds_do_not_depend_on_the_batch_or_move_the_estimate(options, target):
    samples, problem, _ = simulate(TRIVARIATE, target, 3, 70, 9)
    together = fit(with_interval(options, 20), samples, problem)
    alone = fit(with_interval(options, 20), samples.take([0]), problem)
    assert np.array_equal(alone.lower[0], together.lower[0])
    assert np.array_equal(together.estimate, fit(options, samples, problem).estimate)


@pytest.mark.parametrize("options", EACH_KIND, ids=name)
def test_bounds_follow_the_units_of_a_file(options):
    data = simulate(TRIVARIATE, OBSERVED, 3, 90)[0].data[0]
    target = {"identification": "observed", "impulse": "e", "scale": "sd"}
    base, scaled = (
        fit_data(with_interval(options, 40), values, "eabc", target, 3)
        for values in (data, data * [0.02, 50, 50, 50] + 7)
    )
    np.testing.assert_allclose(scaled.upper, 50 * base.upper, rtol=1e-7)


def test_a_short_models_bias_is_not_counted_twice():
    samples, problem, truth = simulate(TRIVARIATE, RECURSIVE | {"responses": ["c"]}, 4, 4000)
    efron, hall = (
        fit({"kind": "ardl", "lags": 1, "shock_lags": 0, "interval": interval}, samples, problem)
        for interval in ({"draws": 100}, {"draws": 100, "method": "hall"})
    )
    estimate, truth = efron.estimate[0, 0, 2], truth[0, 2]
    assert efron.lower[0, 0, 2] < estimate < efron.upper[0, 0, 2] < truth
    assert estimate < hall.lower[0, 0, 2] < truth < hall.upper[0, 0, 2]


def test_the_recursive_bootstrap_of_varx_is_that_of_the_var():
    samples, problem, _ = simulate(TRIVARIATE, RECURSIVE | {"responses": ["c"]}, 5, 80)
    options = {"lags": 2, "interval": {"kind": "bootstrap", "draws": 4000, "level": 0.8}}
    varx, var = (fit({"kind": kind} | options, samples, problem) for kind in ("varx", "var"))
    for ours, theirs in ((varx.lower, var.lower), (varx.upper, var.upper)):
        assert (np.abs(ours - theirs) < 0.05 * (var.upper - var.lower)).all()
