"""Each key of `lp` gives the regression that it describes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.lp import fit as lp_fit
from tests.estimators.lp.cases import (
    HAC,
    INSTRUMENT,
    OBSERVED,
    RECURSIVE,
    THRESHOLD,
    economy,
    lp,
    posed,
)
from tests.reference.projections import ahead, lagged, least_squares, two_stage, wald_f
from tests.support import fit

D = economy()
TIME = pd.Series(np.arange(1.0, len(D) + 1))
LAGS = [D.one, *lagged(D, "zgy", 2)]
TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": ["1", "30", "138"], "exogenous": "oil"}
TERM_SERIES = [TIME / 100, (TIME / 100) ** 2, D.oil]
TERM_SERIES += [(s == TIME % 4) * 1.0 for s in range(3)] + [(t == TIME) * 1.0 for t in (1, 30, 138)]
MULTIPLIER = INSTRUMENT | {"quantity": "multiplier"}


@pytest.mark.parametrize(
    ("options", "controls"),
    [
        (TERMS, LAGS + TERM_SERIES),
        ({"shock_lags": 0}, [D.one, *lagged(D, "gy", 2)]),
        ({"shock_lags": 3, "lags": 0}, [D.one, *lagged(D, "z", 3)]),
        ({"contemporaneous": ["g"], "intercept": False}, [*LAGS[1:], D.g]),
        ({"form": "long"}, [D.one, *lagged(D, "z", 2), *lagged(D, "gy", 2, True)]),
        ({"form": "long", "lags": 0, "contemporaneous": ["g"]}, [D.one, D.g.diff()]),
    ],
)
def test_estimates_and_errors_are_those_of_the_regression(options, controls):
    result = lp(D, OBSERVED, (0, 1, 4), interval=HAC, **options)
    for h in (0, 1, 4):
        outcome = ahead(D.y, h, differenced="form" in options)
        slope, variance, _ = least_squares(outcome, [D.z], controls, h + 1)
        found = result.estimate[0, 1, h], result.se[0, 1, h] ** 2
        assert_allclose(found, [slope[0], variance[0, 0]], rtol=1e-8)


def test_a_contemporaneous_control_does_not_move_on_impact():
    result = lp(D, OBSERVED, contemporaneous=["g"], interval=HAC)
    assert result.estimate[0, 0, 0] == result.lower[0, 0, 0] == result.upper[0, 0, 0] == 0


@pytest.mark.parametrize("shock_lags", [0, 2, 3])
def test_outcomes_and_lags_lie_outside_the_shocks_sample(shock_lags):
    frame = D.assign(z=D.z.where((TIME > 20) & (TIME <= 137)))
    result = lp(D, OBSERVED, shock_sample=range(20, 137), shock_lags=shock_lags, interval=HAC)
    controls = [D.one, *lagged(frame, "z", shock_lags), *lagged(D, "gy", 2)]
    for h in range(5):
        slope, variance, rows = least_squares(ahead(D.y, h), [frame.z], controls, h + 1)
        assert rows == min(137, 140 - h) - 20 - shock_lags
        found = result.estimate[0, 1, h], result.se[0, 1, h] ** 2
        assert_allclose(found, [slope[0], variance[0, 0]], rtol=1e-8)


@pytest.mark.parametrize("form", ["levels", "long"])
@pytest.mark.parametrize("instruments", [["z"], ["z", "w"], ["z", "g"]])
def test_a_multiplier_is_one_step_two_stage_least_squares(instruments, form):
    long = form == "long"
    result = lp(D, MULTIPLIER | {"instrument": instruments}, (1, 4), interval=HAC, form=form)
    outside = [name for name in instruments if name != "g"]
    controls = [D.one, *lagged(D, outside, 2), *lagged(D, "gy", 2, long)]
    excluded = [D.g.diff() if long and name == "g" else D[name] for name in instruments]
    for h in (1, 4):
        output, spending = (ahead(D[name], h, True, long) for name in "yg")
        slope, variance, _ = two_stage(output, [spending], excluded, controls, h + 1)
        found = result.estimate[0, 0, h], result.se[0, 0, h] ** 2
        assert_allclose(found, [slope[0], variance[0, 0]], rtol=1e-8)
        for name, bandwidth in (("first_stage_robust_f", 0), ("first_stage_hac_f", h + 1)):
            expected = wald_f(spending, excluded, controls, bandwidth)
            assert_allclose(result.diagnostics[name][0, h], expected, rtol=1e-8)


def test_several_instruments_for_a_response():
    target = INSTRUMENT | {"instrument": ["z", "w"], "lead": 1}
    result = lp(D, target, interval={"kind": "hc1"})
    controls = [D.one, *lagged(D, "zwgy", 2)]
    for h in (0, 3):
        slope, variance, _ = two_stage(ahead(D.y, h), [ahead(D.g, 1)], [D.z, D.w], controls)
        found = result.estimate[0, 1, h], result.se[0, 1, h] ** 2
        assert_allclose(found, [slope[0], variance[0, 0]], rtol=1e-8)
    assert result.estimate[0, 0, 1] == 1


def test_a_recursive_multiplier_is_instrumented_by_the_impulse():
    result = lp(D, {"impulse": "g", "quantity": "multiplier"})
    output, spending = (ahead(D[name], 3, summed=True) for name in "yg")
    slope = two_stage(output, [spending], [D.g], [D.one, *lagged(D, "gy", 2)])[0]
    assert_allclose(result.estimate[0, 0, 3], slope[0])


def test_on_impact_it_equals_the_var_with_the_same_terms():
    samples, problem = posed([D], {"impulse": "g"})
    projection, var = (fit({"kind": k, "lags": 2} | TERMS, samples, problem) for k in ("lp", "var"))
    assert_allclose(projection.estimate[..., 0], var.estimate[..., 0])


@pytest.mark.parametrize("target", [OBSERVED | {"scale": "sd"}, INSTRUMENT | {"lead": 1}])
def test_the_general_route_agrees_with_the_plain_one(target):
    options = {"bias_correction": True, "interval": HAC}
    plain, general = lp(D, target, **options), lp(D, target, shock_lags=2, **options)
    assert_allclose([general.estimate, general.se], [plain.estimate, plain.se], atol=1e-9)


def test_bias_correction_allows_for_a_trend():
    shocks = np.random.default_rng(1).standard_normal((3, 1500, 100))
    z, y = shocks[0], shocks[0] + 0.5 * shocks[1]
    for t in range(1, 100):
        y[:, t] += 0.8 * y[:, t - 1]
    samples, problem = posed([D], OBSERVED | {"responses": ["y"]}, range(9))
    samples = type(samples)(np.stack([z, shocks[2], y], axis=2))
    options = {"kind": "lp", "lags": 1, "trend": "quadratic"}
    raw, corrected = (
        fit(options | {"bias_correction": each}, samples, problem).estimate[:, 0, 8].mean() - 0.8**8
        for each in (False, True)
    )
    assert raw < -0.15
    assert abs(corrected) < abs(raw) / 3


def test_scores_in_blocks_of_horizons_are_the_same(monkeypatch):
    whole = lp(D, RECURSIVE, interval=HAC)
    monkeypatch.setattr(lp_fit, "MOST_SCORES", 600)
    assert_allclose(lp(D, RECURSIVE, interval=HAC).se, whole.se, rtol=1e-12)


@pytest.mark.parametrize(
    ("target", "options", "changes"),
    [
        (MULTIPLIER | {"instrument": ["z", "w"]}, TERMS | {"lags": "aic", "max_lags": 3}, {}),
        (INSTRUMENT, {"form": "long"}, {"shock_sample": range(10, 120)}),
        (RECURSIVE | {"state": THRESHOLD, "cumulate": True}, {"trend": "linear"}, {}),
        ({"impulse": "all", "state": {"kind": "sign"}}, {}, {}),
    ],
)
def test_a_result_does_not_depend_on_its_batch_or_on_units(target, options, changes):
    frames = [economy(seed=seed) for seed in range(11)]
    frames[2].loc[50, "y"] = np.nan
    options = {"kind": "lp", "lags": 2, "interval": HAC} | options
    samples, problem = posed(frames, target, **changes)
    whole, alone = fit(options, samples, problem), fit(options, samples.take([9]), problem)
    assert_array_equal([alone.estimate[0], alone.se[0]], [whole.estimate[9], whole.se[9]])
    assert whole.status[2].all()
    assert not np.delete(whole.status, 2, axis=0).any()
    moved = frames[9].assign(y=1e6 * (frames[9].y + 900), oil=1e-5 * frames[9].oil + 3)
    scaled = fit(options, posed([moved], target)[0], problem)
    factors = [[1e6 if row.response == "y" else 1] for row in problem.rows]
    assert_allclose(scaled.se[0] / factors, alone.se[0], rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("options", [TERMS | {"dummies": []}, {"form": "long", "shock_lags": 4}])
@pytest.mark.parametrize("window", [None, range(3, 30)])
def test_every_sample_size_gives_an_estimate_or_is_infeasible(options, window):
    found = [
        lp(D[:n], OBSERVED, shock_sample=window, interval=HAC, **options) for n in range(2, 34)
    ]
    statuses = [result.status.max() for result in found]
    assert statuses == sorted(statuses, reverse=True)
    assert set(statuses) == {Status.OK, Status.INFEASIBLE}


def test_it_says_what_it_used():
    samples, problem = posed([D], OBSERVED, shock_sample=range(10, 138))
    options = {"lags": 2, "shock_lags": 0, "contemporaneous": ["g"], "trend": "linear"}
    estimator = ESTIMATORS.build({"kind": "lp", "interval": HAC} | options)
    words = estimator.fitted(samples, problem, Streams(0, [0])).description()
    assert words["Controls"] == "2 lags of g, y; the current g"
    assert words["Rows"] == "128, falling to 126 at horizon 4"
    assert "linear trend" in words["Deterministic terms"]
    assert estimator.interval.description() == "Newey-West errors with h+1 lags"


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        (RECURSIVE, {"form": "long"}, "needs the lagged level"),
        (RECURSIVE, {"shock_lags": 1}, "Use `lags`"),
        (INSTRUMENT, {"contemporaneous": ["g"]}, "identifies the shock"),
        (INSTRUMENT, {"contemporaneous": ["x"]}, "no variable 'x'"),
        (MULTIPLIER, {"bias_correction": True}, "does not hold for two-stage"),
        (OBSERVED | {"state": THRESHOLD}, {"interval": "bootstrap"}, "Use `hc1`"),
        (OBSERVED, {"interval": "bootstrap", "contemporaneous": ["g"], "shock_lags": 0}, "levels"),
    ],
)
def test_what_cannot_be_served_is_refused(target, options, message):
    with pytest.raises(OptionError, match=message):
        lp(D, target, **options)


@pytest.mark.parametrize(
    ("target", "options"),
    [
        (MULTIPLIER | {"instrument": ["z", "w"]}, {"trend": "linear"}),
        (INSTRUMENT | {"instrument": ["z", "w"], "lead": 1}, {}),
        (OBSERVED, {"contemporaneous": ["g"]}),
        (OBSERVED | {"scale": "sd"}, {"shock_lags": 0, "form": "long"}),
    ],
)
def test_the_bootstraps_draws_centre_on_its_truth(target, options):
    samples, problem = posed([economy(600)], target)
    estimator = ESTIMATORS.build({"kind": "lp", "lags": 2, "interval": "bootstrap"} | options)
    fitted = estimator.fitted(samples, problem, Streams(0, [0])).build(np.zeros(1, int))
    model = fitted.model(0, estimator.interval)
    draws = fitted.refit(0, model.draw(estimator.interval, np.random.default_rng(0), 800)).value
    assert (np.abs(np.median(draws, axis=0) - model.truth) <= 0.25 * draws.std(axis=0) + 1e-9).all()
