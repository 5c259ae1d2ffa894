"""The two contracts, held against every registered kind."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from irfsim.config.reference import block_name, field_models
from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import SCHEMES
from irfsim.core.terms import Terms
from irfsim.errors import ConfigError, OptionError
from tests.support import fit, simulate

PLUGINS = Path(__file__).parent / "fixtures" / "plugins.py"
DYNARE = Path(__file__).parent.parent / "examples" / "dsge" / "nk_results.mat"
VAR = {
    "kind": "var",
    "variables": ["x", "y", "w"],
    "coefficients": [[[0.6, 0.1, 0.0], [0.4, 0.3, 0.1], [0.0, -0.3, 0.4]]],
    "covariance": [[4.0, 0.8, 0.2], [0.8, 1.0, 0.1], [0.2, 0.1, 1.0]],
}
# Its impact matrix is not triangular and y feeds back into x, so each scheme finds another shock.
DISTINCT = {
    "kind": "var",
    "variables": ["x", "y", "w"],
    "coefficients": [[[0.4, -0.6, 0.0], [0.1, 0.3, 0.1], [0.0, -0.3, 0.4]]],
    "impact": [[2.0, -1.0, 0.0], [1.0, 1.0, 0.0], [0.5, 1.0, 1.0]],
}
TOLERANCE = 0.06
"""Of a mean estimate in long samples, as a share of the largest true response."""
X = {"target": {"impulse": "x"}}
PROCESSES = {
    "var": VAR | X,
    "varma": VAR | X | {"kind": "varma", "moving_average": [(0.3 * np.eye(3)).tolist()]},
    "augmented_var": {"kind": "augmented_var", "process": VAR},
    "random_var": {"kind": "random_var", "size": 3} | X,
    "least_favourable": VAR | {"kind": "least_favourable", "worst_horizon": 3},
    "resampled_var": {key: VAR[key] for key in ("variables", "coefficients")}
    | {"kind": "resampled_var", "arch": [0.1, 0, 0], "garch": [0.5, 0, 0]}
    | {"residuals": np.random.default_rng(0).normal(size=(40, 3)).tolist()}
    | X,
    "local_arma": {"kind": "local_arma"},
    "factor_model": {
        "from": "stock_watson",
        "variables": ["GDPC96", "PCECTPI", "FEDFUNDS"],
        "controls": ["PAYEMS", "INDPRO", "GS10", "HOUST"],
        "target": {"impulse": "FEDFUNDS"},
    },
    "factor_family": {"from": "stock_watson_levels", "kind": "factor_family", "count": 1},
    "fiscal_foresight": {"kind": "fiscal_foresight", "controls": 12},
    "model": {"kind": "model", "model": "svar2", "target": {"impulse": "hours_growth"}},
    "state_space": {"from": "smets_wouters_pmw", "variables": ["y", "pinf", "r"], "shock": "em"}
    | {"target": {"impulse": "r"}},
    "dynare": {"kind": "dynare", "file": str(DYNARE), "variables": ["x", "r"], "shock": "e_r"}
    | {"target": {"impulse": "r"}},
    "switching_var": {
        "kind": "switching_var",
        "variables": VAR["variables"],
        "state": {"kind": "markov", "stay": [0.8, 0.9]},
        "regimes": {
            "low": {"coefficients": VAR["coefficients"]},
            "high": {"coefficients": [], "covariance": VAR["covariance"]},
        },
    }
    | X,
    "kinked_var": VAR
    | {"kind": "kinked_var", "shock_impact": [1, 0.5, 0], "positive_impact": [0.5, 0, 1]},
    "plugin": {"kind": "plugin", "variables": ["x", "y"], "function": f"{PLUGINS}:simulate"}
    | {"true_responses": f"{PLUGINS}:responses"}
    | X,
}
PARAMETER_KINDS = [
    kind for kind, model in ESTIMATORS.kinds().items() if not model.capabilities.quantities
]
# Panels have tests of their own, in tests/estimators/panel.
RESPONSE_KINDS = [kind for kind in ESTIMATORS.kinds() if kind not in (*PARAMETER_KINDS, "panel_lp")]
OPTIONS = {
    "plugin": {"function": f"{PLUGINS}:first_rows"},
    "subspace_lp": {"draws": 16},
    "factor_lp": {"factors": 1},
}
BUILT_IN = [kind for kind in RESPONSE_KINDS if kind != "plugin"]


SCHEME_KEYS = {
    "max_share": {"share": {"objective": "band", "periods": [10, 20]}},
    "short_run": {"a": [[1, -3, 0], ["free", 1, 0], ["free", "free", 1]]},
}
# These need a DGP that suits them, and have tests of their own in tests/identification.
SCHEME_NAMES = [name for name in SCHEMES.names() if name not in ("signs", "volatility")]


def scheme(identification):
    return {"identification": identification} | SCHEME_KEYS.get(identification, {})


def entry(kind, **options):
    return {"kind": kind} | OPTIONS.get(kind, {}) | options


def with_intervals():
    for kind in BUILT_IN:
        yield pytest.param(entry(kind), id=kind)
        for model in field_models(ESTIMATORS.kinds()[kind], "interval"):
            if model.needs == "set":
                continue
            interval = {"kind": block_name(model)}
            interval |= {key: 40 for key in ("draws", "bias_draws") if key in model.model_fields}
            yield pytest.param(entry(kind, interval=interval), id=f"{kind}-{interval['kind']}")


def cases(process):
    """The DGP under each identification that it supports."""
    for identification in SCHEME_NAMES:
        target = process.get("target", {}) | scheme(identification)
        if process.get("kind") == "augmented_var" and identification != "observed":
            target["impulse"] = "y"
        config = {"sample_sizes": [240], "horizon": 4, "estimators": [entry("plugin")]}
        try:
            yield load_study(config | {"dgps": [process | {"target": target}]}).cases[0]
        except ConfigError as error:
            if not any(
                why in str(error)
                for why in ("does not support", "stationary", "no ordering", "entries, for")
            ):
                raise


def supported(options, problem):
    estimator = ESTIMATORS.build(options)
    try:
        estimator.check(problem)
    except OptionError:
        return None
    return estimator


def usual_problem(options, periods, replications=1, **target):
    """Samples of `VAR` under the first identification that the estimator takes."""
    identification = ESTIMATORS.kinds()[options["kind"]].capabilities.identifications()[0]
    if options.get("interval", {}).get("kind") == "anderson_rubin":
        identification = "instrument"
    target = {"identification": identification, "impulse": "x", "scale": "unit"} | target
    return simulate(VAR, target, 4, periods, replications)


def test_every_dgp_kind_has_an_example():
    assert {*PROCESSES, "panel_var", "micro_macro", "resampled_panel"} == set(DGPS.kinds())


def test_the_capability_for_terms_is_that_of_the_class():
    for kind, model in ESTIMATORS.kinds().items():
        assert model.capabilities.terms == issubclass(model, Terms), kind


@pytest.mark.parametrize("kind", PROCESSES)
def test_every_estimator_runs_on_every_dgp_that_it_supports(kind):
    ran = set()
    for case in cases(PROCESSES[kind]):
        dgp, problem, streams = case.entry.dgp, case.problem, Streams(1, range(9))
        samples = dgp.simulate(problem, case.periods, streams)
        alone = dgp.simulate(problem, case.periods, streams.take([8]))
        np.testing.assert_array_equal(alone.data[0], samples.data[8])
        for options in map(entry, RESPONSE_KINDS):
            where = f"{options['kind']} under {problem.identification}"
            if estimator := supported(options, problem):
                ran.add(options["kind"])
                batch = estimator.apply(samples, problem, streams)
                assert (batch.status == Status.OK).all(), where
                single = estimator.apply(samples.take([8]), problem, streams.take([8]))
                np.testing.assert_array_equal(single.estimate[0], batch.estimate[8], where)
    assert len(ran) > 0.7 * len(RESPONSE_KINDS)


@pytest.mark.parametrize("kind", PARAMETER_KINDS)
@pytest.mark.parametrize(
    ("model", "parameter", "identification"),
    [
        ("ar1", "rho", "recursive"),
        ("svar2", "delta", "recursive"),
        ("christiano_eichenbaum", "rho", "long_run"),
        ("burnside_eichenbaum_rebelo", "rho_g", "recursive"),
    ],
)
def test_every_estimator_of_parameters_runs_on_the_models(kind, model, parameter, identification):
    target = {"parameters": [parameter], "identification": identification}
    samples, problem, truth = simulate({"kind": "model", "model": model}, target, 0, 3000, 3)
    result = fit({"kind": kind, "model": model, "horizon": 4}, samples, problem)
    assert (result.status == Status.OK).all()
    assert np.abs(result.estimate - truth).max() < 0.1


def long_samples(identification, scale):
    target = scheme(identification) | {"impulse": "x", "scale": scale}
    target |= {"responses": ["w", "y"], "cumulate": ["y"]}
    return simulate(DISTINCT, target, 4, 6000, replications=8)


@pytest.mark.parametrize("scale", ["sd", "unit"])
def test_no_schemes_responses_pass_for_those_of_another(scale):
    truths = {name: long_samples(name, scale)[2] for name in SCHEME_NAMES}
    # An instrument is a noisy measure of the observed shock.
    np.testing.assert_allclose(truths.pop("instrument"), truths["observed"])
    for (name, truth), (other, wrong) in permutations(truths.items(), 2):
        assert np.abs(wrong - truth).max() > 5 * TOLERANCE * np.abs(truth).max(), (name, other)


@pytest.mark.parametrize("kind", BUILT_IN)
@pytest.mark.parametrize("scale", ["sd", "unit"])
def test_every_estimator_finds_the_truth_in_a_long_sample(kind, scale):
    """This catches a wrong scheme, a shifted horizon, a wrong scale and a forgotten cumulation."""
    tried = 0
    for identification in SCHEME_NAMES:
        samples, problem, truth = long_samples(identification, scale)
        options = entry(kind) | (
            {"long_run_horizon": 30} if has(kind, "long_run_horizon", identification) else {}
        )
        if supported(options, problem):
            tried += 1
            error = fit(options, samples, problem).estimate.mean(axis=0) - truth
            assert np.abs(error).max() < TOLERANCE * np.abs(truth).max(), identification
    assert tried or (kind, scale) == ("svar_iv", "sd")


def has(kind, option, identification):
    return identification == "long_run" and option in ESTIMATORS.kinds()[kind].model_fields


@pytest.mark.parametrize("options", list(with_intervals()))
def test_bounds_are_the_same_alone_and_beside_broken_data(options):
    samples, problem, _ = usual_problem(options, 150, 5, responses=["y"], cumulate=True)
    if not supported(options, problem):
        samples, problem, _ = usual_problem(options, 150, 5, responses=["y"])
    data = samples.data.copy()
    data[0, 70, 2], data[1, :, 2], data[2, :, 2] = np.nan, 3.0, 1.9 ** np.arange(150) * 1e250
    estimator, streams = supported(options, problem), Streams(2, range(5))
    batch = estimator.apply(Samples(data), problem, streams)
    single = estimator.apply(samples.take([4]), problem, streams.take([4]))
    assert (batch.status[0] != Status.OK).any()
    assert (single.status == Status.OK).all()
    np.testing.assert_array_equal(single.estimate[0], batch.estimate[4])
    if "interval" in options:
        assert (single.lower[..., 1:] < single.upper[..., 1:]).all()
        np.testing.assert_array_equal(
            [single.lower[0], single.upper[0]], [batch.lower[4], batch.upper[4]]
        )


@pytest.mark.parametrize("options", list(with_intervals()))
def test_a_short_sample_is_a_status_and_never_an_exception(options):
    samples, problem, _ = usual_problem(options, 130, responses=["y"])
    estimator, outcomes = supported(options, problem), set()
    for periods in (*range(2, 40), *range(40, 131, 6)):
        short = samples.take(slice(None), slice(periods))
        outcomes.add(Status(estimator.apply(short, problem, Streams(3, [0])).status.max()))
    assert {Status.INFEASIBLE, Status.OK} <= outcomes
