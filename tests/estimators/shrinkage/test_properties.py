"""What must hold for all of these estimators, and what they do with bad input."""

import numpy as np
import pytest
from pydantic import ValidationError

from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.errors import OptionError
from tests.estimators.shrinkage.cases import run, sample
from tests.estimators.shrinkage.published import gap
from tests.support import fit, simulate

KINDS = {
    "minnesota_bvar": {"draws": 20},
    "glp_bvar": {"draws": 20},
    "bayesian_lp": {},
    "penalized_lp": {},
    "var_average": {"max_lags": 4},
    "svar_iv": {},
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def options(kind, **more):
    return {"kind": kind, "lags": 2, **KINDS[kind], **more}


@every_kind
def test_a_result_does_not_depend_on_its_batch(kind):
    data = sample(count=11)
    together = run(options(kind), data, "instrument")
    alone = run(options(kind), data[:1], "instrument")
    assert not together.status.any()
    np.testing.assert_array_equal(together.estimate[:1], alone.estimate)


@every_kind
def test_a_result_does_not_depend_on_the_pieces(kind, monkeypatch):
    data = sample(count=11)
    whole = run(options(kind), data, "instrument")
    monkeypatch.setattr("irfsim.estimators.shrinkage.base._PIECE_NUMBERS", 1)
    np.testing.assert_array_equal(run(options(kind), data, "instrument").estimate, whole.estimate)


@every_kind
@pytest.mark.parametrize("fault", [np.nan, np.inf, "constant", "overflow"])
def test_a_bad_data_set_gets_a_status_and_spares_the_others(kind, fault):
    data = sample(count=3)
    clean = run(options(kind), data, "instrument")
    if fault == "constant":
        data[1, :, 2] = 4.0
    elif fault == "overflow":
        data[1, :, 2] = 1e3 ** np.arange(90)
    else:
        data[1, 40, 2] = fault
    result = run(options(kind), data, "instrument")
    assert result.status[1].all()
    np.testing.assert_array_equal(result.estimate[::2], clean.estimate[::2])


@pytest.mark.parametrize("kind", ["minnesota_bvar", "penalized_lp", "var_average", "svar_iv"])
def test_a_redundant_series_is_singular(kind):
    data = sample()
    data[:, :, 3] = data[:, :, 1] - 2 * data[:, :, 2]
    assert (run(options(kind), data, "instrument").status == Status.SINGULAR).all()


@every_kind
def test_every_sample_size_gives_estimates_or_is_infeasible(kind):
    data = sample(45)
    found = [run(options(kind), data[:, :n], "instrument").status.max() for n in range(1, 46)]
    first = found.index(Status.OK)
    assert set(found[:first]) == {Status.INFEASIBLE}
    assert Status.INFEASIBLE not in found[first:]
    assert found[-1] == Status.OK


@every_kind
def test_horizon_zero(kind):
    assert not run(options(kind), sample(), "instrument", 0).status.any()


@every_kind
def test_dropping_horizons_changes_no_estimate(kind):
    whole, part = (run(options(kind), sample(), "instrument", h) for h in (6, [0, 3, 6]))
    np.testing.assert_array_equal(part.estimate[..., ::3], whole.estimate[..., ::3])


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"minnesota_bvar"}))
def test_responses_follow_the_units_of_the_data(kind):
    # The Minnesota prior's bounded variance ratios depend on units, and so does the penalty grid
    # on the instrument's.
    data, units = sample(), np.array([1.0, 1e3, 1e-4, 7.0])
    original, rescaled = (run(options(kind), d, "instrument") for d in (data, data * units))
    assert gap(rescaled.estimate * units[1] / units[1:, None], original.estimate) < 1e-6


@every_kind
def test_controls_are_further_series_in_any_order(kind):
    data, panel = sample(120), np.random.default_rng(3).standard_normal((1, 120, 3))
    chosen = options(kind, **({"draws": 0} if "draws" in KINDS[kind] else {}))
    none, one, other = (
        run(chosen | {"controls": names}, data, "instrument", controls=panel).estimate
        for names in ([], ["control 0", "control 2"], ["control 2", "control 0"])
    )
    assert gap(one, other) < 1e-6 < gap(one, none)


@every_kind
def test_large_samples_find_the_truth_although_the_lags_are_collinear(kind):
    # An observed shock to the first variable of a VAR is an exact function of the data.
    process = {
        "kind": "var",
        "variables": ["x", "y"],
        "coefficients": [[[0.8, 0.0], [0.4, 0.5]]],
        "covariance": [[1.0, 0.3], [0.3, 1.0]],
    }
    identification = "instrument" if kind == "svar_iv" else "observed"
    target = {"identification": identification, "impulse": "x"}
    samples, problem, truth = simulate(process, target, 5, 20_000)
    assert gap(fit(options(kind), samples, problem).estimate[0], truth) < 0.06


def test_glp_is_precise_for_series_far_from_zero():
    data = sample().cumsum(axis=1) / 10 + 1e5
    chosen = options("glp_bvar", draws=0)
    first, second = (run(chosen, d, "recursive") for d in (data, data * (1 + 1e-13)))
    assert gap(first.estimate, second.estimate) < 1e-5


def test_glp_tightness_may_rest_on_its_upper_bound():
    chosen = options("glp_bvar", tightness_mode=4, tightness_sd=100, prior_mean="white_noise")
    series = sample(300) - [0.5, 20, -3, 7]
    series[:, 1:, 3] = 50 * (series[:, :-1, 1] - 1.2 * series[:, :-1, 2]) + series[:, 1:, 3]
    series[:, 1:, 2] = series[:, 1:, 1] + 1e-2 * series[:, 1:, 2]
    series[:, 1:, 0] = 1e2 * (series[:, :-1, 2] - series[:, :-1, 1]) + 1e-2 * series[:, 1:, 0]
    result = run(chosen, series, "recursive")
    assert not result.status.any()
    assert result.diagnostics["tightness"] == pytest.approx(5, abs=1e-6)


def test_each_response_has_its_own_penalty():
    together = run(options("penalized_lp"), sample(), "observed")
    alone = run(options("penalized_lp"), sample(), "observed", responses=["b"])
    assert together.diagnostics["penalty b"] == alone.diagnostics["penalty"]
    np.testing.assert_array_equal(together.estimate[:, 1:2], alone.estimate)


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        ({"kind": "glp_bvar", "covariance": "residuals"}, "draws: 0"),
        ({"kind": "glp_bvar", "draws": 10**9}, "less than or equal"),
        ({"kind": "glp_bvar", "interval": {"kind": "credible", "level": 95}}, "less than 1"),
        ({"kind": "var_average", "lags": 8, "max_lags": 4}, "above `max_lags`"),
        ({"kind": "penalized_lp", "folds": 1}, "greater than or equal"),
    ],
)
def test_bad_options_are_refused(estimator, message):
    with pytest.raises(ValidationError, match=message):
        ESTIMATORS.build(estimator)


@pytest.mark.parametrize(
    ("estimator", "identification", "message"),
    [
        ({"kind": "penalized_lp"}, "long_run", "does not support"),
        ({"kind": "svar_iv"}, "recursive", "does not support"),
        (
            {"kind": "glp_bvar", "instrument": "proxy", "interval": {"kind": "credible"}},
            "instrument",
            "sampling error of a proxy",
        ),
        ({"kind": "minnesota_bvar", "lags": 70, "controls": 4}, "recursive", "limit is 4000"),
        ({"kind": "glp_bvar", "lags": 100, "controls": 4}, "recursive", "limit of 600"),
        ({"kind": "glp_bvar", "draws": 50_000}, "recursive", "Take 24752 or fewer"),
    ],
)
def test_unsuitable_problems_are_refused(estimator, identification, message):
    with pytest.raises(OptionError, match=message):
        run(estimator, sample(), identification, 100, controls=np.ones((1, 90, 4)))
