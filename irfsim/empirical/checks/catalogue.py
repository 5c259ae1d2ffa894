"""Every check: whom it concerns, its evidence, its consequence and its remedies.

results/cautions.md measures how often each finds its risk, and how often it raises a false alarm.
"""

from collections.abc import Callable
from dataclasses import dataclass

from irfsim.core.cautions import Remedy
from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem
from irfsim.empirical.checks import dynamics, information, variances
from irfsim.empirical.checks.subject import Measurement, Subject
from irfsim.intervals.cautions import rests_on_a_variance


@dataclass(frozen=True)
class DataCheck:
    topic: str
    risk: str
    """What is looked for, as a noun phrase."""
    evidence: Callable[[Subject], Measurement]
    consequence: str
    remedies: tuple[Remedy, ...]
    """The best first."""
    otherwise: str = ""
    """What a user can still do if the spec accepts none of them."""
    concerns: Callable[[Estimator, Problem], bool] = lambda estimator, problem: False
    """Whom it is for, besides the estimators that list a weakness of this topic."""
    covers: tuple[str, ...] = ()
    """The topics of later checks that would only repeat it."""
    partial: bool = False
    """Whether its remedies only reduce the risk, and so need not pass the check themselves."""


def _has_robust_errors(estimator: Estimator, problem: Problem) -> bool:
    interval = estimator.interval
    if interval is None or problem.parameters:
        return False
    return problem.units is not None or interval.as_applied(estimator, problem).sandwich


def _is_volatility_robust(estimator: Estimator, problem: Problem) -> bool:
    interval = estimator.interval
    kinds = getattr(interval, "kind", None), getattr(interval, "errors", None)
    return "volatility_robust" in kinds and rests_on_a_variance(estimator, problem)


def _needs_strength(estimator: Estimator, problem: Problem) -> bool:
    valid = estimator.interval is not None and estimator.interval.kind == "anderson_rubin"
    return problem.instrumented and not problem.parameters and not valid


def _estimates_shock_size(estimator: Estimator, problem: Problem) -> bool:
    interval = estimator.interval
    if interval is None or not interval.level or problem.parameters:
        return False
    return rests_on_a_variance(estimator, problem)


_UNIT = "The shock then moves the impulse variable by one unit."
_UNIT_SCALE = (
    Remedy("target", {"scale": "unit"}, _UNIT),
    Remedy("estimator", {"scale": "unit"}, _UNIT),
)
_ROBUST_ERRORS = (
    Remedy("interval", {"kind": "volatility_robust"}),
    Remedy("estimator", {"kind": "var", "interval": "volatility_robust"}),
)
_BLOCKS = Remedy(
    "interval",
    {"kind": "bootstrap", "resampling": "block"},
    "It allows only for swings in volatility that are shorter than a block.",
)
_CORRECTED = {"bias_correction": True, "interval": "bootstrap"}

CHECKS = (
    DataCheck(
        "weak_instrument",
        "a weak instrument",
        information.weak_instrument,
        "With an F below 10 the instrument is weak: estimates can be biased, and confidence "
        "intervals that assume a strong instrument can undercover.",
        (
            Remedy("interval", {"kind": "anderson_rubin"}),
            Remedy(
                "interval",
                {"kind": "anderson_rubin", "errors": {"kind": "cluster", "by": "period"}},
            ),
            Remedy("estimator", {"kind": "lp", "interval": "anderson_rubin"}),
        ),
        "Anderson-Rubin sets remain valid, but they need one instrument and `scale: unit`, and "
        "in a panel no state and no jackknife.",
        _needs_strength,
    ),
    DataCheck(
        "persistence",
        "persistence",
        dynamics.persistence,
        "In data this persistent, estimates at the longer horizons are biased, and confidence "
        "intervals can cover far less than their level.",
        (
            Remedy("estimator", {"kind": "lp"} | _CORRECTED),
            Remedy("estimator", {"kind": "lp", "bias_correction": True}),
            Remedy("estimator", {"kind": "var"} | _CORRECTED),
        ),
        "Rely on the shorter horizons.",
        lambda estimator, problem: problem.units is None and not problem.parameters,
        partial=True,
    ),
    DataCheck(
        "nickell_bias",
        "Nickell bias",
        dynamics.nickell_bias,
        "Fixed effects cause this bias, and more units do not reduce it, so confidence intervals "
        "can cover far less than their level.",
        (
            Remedy("estimator", {"bias_correction": "jackknife"}),
            Remedy(
                "estimator",
                {"bias_correction": "jackknife", "interval": {"kind": "cluster", "by": "period"}},
            ),
        ),
        "Rely on the shorter horizons.",
        lambda estimator, problem: problem.units is not None,
        partial=True,
    ),
    DataCheck(
        "rare_regime",
        "a rare regime",
        information.rare_regime,
        "With so few, that regime's confidence intervals are too short, and the regimes can seem "
        "to differ when they do not.",
        (
            Remedy(
                "estimator",
                {"interact": "shock"},
                "The regimes then share the coefficients of the controls.",
            ),
        ),
        "Only a state that splits the sample more evenly would.",
        lambda estimator, problem: problem.state is not None and estimator.models_state(),
        partial=True,
    ),
    DataCheck(
        "few_events",
        "few events",
        information.few_events,
        "With so few events, robust standard errors can be far too small.",
        (
            Remedy(
                "estimator",
                {"kind": "var", "instrument": None, "interval": "delta"},
                "It takes the innovations' variance from all periods, and assumes it constant.",
            ),
        ),
        "Read the estimates as a description of these few events.",
        _has_robust_errors,
        covers=("few_clusters", "persistent_volatility"),
    ),
    DataCheck(
        "few_clusters",
        "few clusters",
        information.few_clusters,
        "With so few clusters, confidence intervals can be too short.",
        (
            Remedy("interval", {"kind": "cluster", "by": "period", "small_sample": "hc2"}),
            Remedy("interval", {"errors": {"kind": "cluster", "by": "period"}}),
            Remedy("interval", {"kind": "cluster", "by": "period"}),
            Remedy("interval", {"kind": "cluster"}, "It takes the units to be independent."),
        ),
        "Only more units or periods would.",
        lambda estimator, problem: problem.units is not None and estimator.interval is not None,
    ),
    DataCheck(
        "persistent_volatility",
        "persistent volatility",
        variances.persistent_volatility,
        "If volatility is that persistent, the sample says little about a shock's usual size, and "
        "even confidence intervals that allow for GARCH are too short at the first horizons.",
        _UNIT_SCALE,
        "Treat the intervals at the first horizons as too short.",
        _estimates_shock_size,
        covers=("clustered_volatility", "asymmetric_volatility"),
    ),
    DataCheck(
        "asymmetric_volatility",
        "volatility that depends on past signs or levels",
        variances.asymmetric_volatility,
        "`volatility_robust` assumes that it does not, and can then be too short after impact.",
        _UNIT_SCALE,
        "Treat the intervals after impact as too short.",
        _is_volatility_robust,
    ),
    DataCheck(
        "clustered_volatility",
        "clustered volatility",
        variances.changing_volatility,
        "When volatility clusters, these confidence intervals are too short at the first horizons, "
        "where the shock's estimated size matters most.",
        (*_ROBUST_ERRORS, *_UNIT_SCALE, _BLOCKS),
        "Treat the intervals at the first horizons as too short.",
    ),
    DataCheck(
        "changing_volatility",
        "changing volatility",
        variances.changing_volatility,
        "These confidence intervals assume a constant variance, and can be too short.",
        (*_ROBUST_ERRORS, _BLOCKS),
    ),
    DataCheck(
        "serial_correlation",
        "serially correlated scores",
        dynamics.predictable_regressors,
        "The scores can then be serially correlated, which makes these confidence intervals too "
        "short after the first horizons.",
        (Remedy("interval", {"kind": "ewc"}),),
    ),
    DataCheck(
        "few_blocks",
        "few blocks",
        information.few_blocks,
        "With so few, the block bootstrap undercovers somewhat at later horizons.",
        (
            Remedy(
                "interval",
                {"resampling": None, "block_length": None}
                | {"method": "percentile_t", "errors": "volatility_robust"},
            ),
        ),
    ),
    DataCheck(
        "current_state",
        "a state that the shock moves",
        dynamics.current_state,
        "If the shock moves the state on impact, the responses in both regimes are biased.",
        (Remedy("target", {"state": {"delay": 1}}),),
    ),
    DataCheck(
        "smooth_transition",
        "shocks of unequal size in the two regimes",
        variances.unequal_regimes,
        "Under a smooth transition, a recursive projection is biased unless that innovation is "
        "equally large in both regimes.",
        (),
        "A `threshold` state, an observed shock and an instrument do not need that.",
    ),
    DataCheck(
        "omitted_controls",
        "controls that predict the shock",
        dynamics.omitted_controls,
        "The subsets that leave out such a control are biased, and these standard errors do not "
        "allow for that.",
        (Remedy("interval", {"kind": "buckland"}, "It widens where the subsets disagree."),),
    ),
    DataCheck(
        "units",
        "unsuitable units",
        variances.units,
        "This estimator depends on the data's units, and in these it can shrink by the wrong "
        "amount.",
        (Remedy("estimator", {"scale_free": True}),),
    ),
)
