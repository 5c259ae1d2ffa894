"""Where an interval is known to miss its nominal coverage.

results/interval_validity.md has the measured coverage behind each sentence.
"""

from irfsim.core.cautions import Caution, Remedy, caution_if, weakness_if
from irfsim.core.interval import Interval, PointEstimator
from irfsim.core.problem import Problem

_LEAST_DRAWS_IN_A_TAIL = 2


def rests_on_a_variance(estimator: PointEstimator, problem: Problem) -> bool:
    """Whether the estimate depends on how large a shock usually is."""
    if problem.quantity.has_scale:
        return estimator.scale_for(problem) == "sd"
    return not problem.quantity.is_ratio


def volatility(estimator: PointEstimator, problem: Problem, heteroskedastic: bool) -> list[Caution]:
    """For an interval that ignores clustered volatility, and unless `heteroskedastic`, any."""
    remedy = "`volatility_robust` allows for that, where an estimator has it."
    if rests_on_a_variance(estimator, problem):
        text = (
            "If volatility clusters, as under GARCH, this interval is too short at the first "
            f"horizons, where the shock's estimated size matters most. {remedy}"
        )
        return weakness_if(True, "clustered_volatility", text)
    text = (
        "This interval assumes innovations of constant variance, and can be too short if "
        f"volatility changes. {remedy}"
    )
    return weakness_if(not heteroskedastic, "changing_volatility", text)


def serial_correlation(estimator: PointEstimator) -> list[Caution]:
    """For an interval that takes the scores to be uncorrelated."""
    text = (
        "This estimator's scores can be serially correlated, which this interval ignores: it is "
        "then too short after the first horizons."
    )
    return weakness_if(
        estimator.capabilities.serially_correlated_scores, "serial_correlation", text
    )


def reflection(estimator: PointEstimator) -> list[Caution]:
    """For Hall's interval, which takes an estimate's spread not to depend on its value."""
    return caution_if(
        estimator.capabilities.iterated,
        "reflection",
        "Hall's interval undercovers at the later horizons of a VAR, where a smaller estimate also "
        "has a smaller spread. Shrinkage makes that worse.",
        Remedy("interval", {"method": "percentile_t"}),
        Remedy("estimator", {"kind": "var", "bias_correction": True, "interval": "bootstrap"}),
    )


def few_blocks(estimator: PointEstimator) -> list[Caution]:
    """For the block bootstrap, which misses a VAR's later responses more often than a formula."""
    text = "If the sample holds few blocks, this interval undercovers somewhat at later horizons."
    return weakness_if("delta" in estimator.capabilities.intervals_can_use, "few_blocks", text)


def few_draws(interval: Interval, draws: int, problem: Problem) -> list[Caution]:
    """For a simultaneous band that may be no more than the envelope of its draws."""
    horizons = int((~problem.fixed()[:, list(problem.horizons)]).sum(axis=1).max())
    needed = round(2 * _LEAST_DRAWS_IN_A_TAIL * horizons / (1 - interval.level))
    return caution_if(
        interval.band != "pointwise" and draws < needed,
        "few_draws",
        f"{draws:,} draws are too few for a band over {horizons} horizons at this level, which "
        "may come out too narrow.",
        Remedy("interval", {"draws": needed}),
        Remedy("interval", {"band": "pointwise"}, "Its bounds hold for one horizon at a time."),
    )
