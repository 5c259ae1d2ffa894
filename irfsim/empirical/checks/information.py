"""Evidence on how much of the sample informs an estimate."""

import numpy as np

from irfsim.empirical.checks.subject import Measurement, Subject, UncheckableError
from irfsim.empirical.first_stage import first_stage
from irfsim.intervals.bootstrap import Bootstrap
from irfsim.intervals.panel import Cluster, UnitBootstrap
from irfsim.regression.cautions import effective_events, effective_number

_FEW_EVENTS = 20
_FEW_IN_EFFECT = 10
_FEW_IN_A_REGIME = 25
"""Observations beyond the regime's own coefficients."""
_FEW_UNITS = 8
_FEW_PERIODS = 20
_FEW_SPANS = 8
"""Stretches of h + 1 periods, for standard errors that allow for serial correlation."""
_FEW_BLOCKS = 30


def weak_instrument(subject: Subject) -> Measurement:
    """It quotes the one F that is printed, and spares an estimator whose own F is high."""
    if (lowest := first_stage(subject.application, subject.results)) is None:
        raise UncheckableError("no first-stage F could be computed")
    own = first_stage(subject.application, [subject.applied]) or lowest
    return Measurement(lowest.weak and own.weak, f"the robust first-stage F is {lowest.value:.2f}")


def few_events(subject: Subject) -> Measurement:
    """A regression fits a few large values almost exactly, so their residuals hide their errors."""
    problem, name = subject.problem, subject.shock_name
    shock, parts = subject.values[..., problem.shock], {}
    if problem.state is not None and problem.state.from_history:
        for regime, weights in subject.regime_weights().items():
            parts[f" of the regime '{regime}'"] = np.where(weights > 0.5, shock, np.nan)
    by_period = problem.units is None or name in problem.common
    found = []
    for where, part in ({"": shock} | parts).items():
        values = np.fmax.reduce(part, axis=0) if by_period else part
        if (present := values[np.isfinite(values)]).size:
            noun = ("periods" if by_period else "observations") + where
            found.append(_events(present, name, noun, problem.has_external_series))
    return max(found, key=lambda evidence: evidence.found)


def _events(shock: np.ndarray, name: str, noun: str, unpredictable: bool) -> Measurement:
    values, counts = np.unique(shock, return_counts=True)
    events, usual = len(shock) - counts.max(), values[counts.argmax()]
    if events < min(_FEW_EVENTS, len(shock) / 2):
        text = f"'{name}' differs from {usual:zg} in only {events} of the {len(shock)} {noun}"
        return Measurement(True, text)
    in_effect = effective_events(shock)
    share = f"{in_effect:.0f} of the {len(shock)} {noun}"
    return Measurement(
        unpredictable and in_effect < min(_FEW_IN_EFFECT, len(shock) / 10),
        f"the variation of '{name}' comes in effect from {share}",
    )


def rare_regime(subject: Subject) -> Measurement:
    problem, (units, periods) = subject.problem, subject.pilot.rows
    reached = periods + problem.horizon <= periods.max()
    counts = {
        regime: np.nansum(weights[units[reached], periods[reached]])
        for regime, weights in subject.regime_weights().items()
    }
    regime, coefficients = min(counts, key=counts.__getitem__), 2
    assert problem.state is not None
    if problem.state.from_history and getattr(subject.estimator, "interact", None) == "all":
        lags = getattr(subject.estimator, "lags", None)
        coefficients += len(problem.names) * (lags if isinstance(lags, int) else subject.pilot.lags)
    return Measurement(
        counts[regime] < coefficients + _FEW_IN_A_REGIME,
        f"the regime '{regime}' has about {counts[regime]:.0f} observations at horizon "
        f"{problem.horizon}, for its {coefficients} coefficients",
    )


def few_clusters(subject: Subject) -> Measurement:
    """A cluster counts by its share of the shock's variation."""
    interval, problem, pilot = subject.estimator.interval, subject.problem, subject.pilot
    errors = getattr(interval, "errors", interval)
    by = "unit" if isinstance(errors, UnitBootstrap) else getattr(errors, "by", "period")
    squares = np.square(pilot.shocks[:, problem.shock])
    units = effective_number(np.bincount(pilot.rows[0], squares))
    if by == "unit" or (by == "both" and units < _FEW_UNITS):
        return Measurement(
            units < _FEW_UNITS,
            f"the standard errors are clustered by unit, and the shock's variation comes in effect "
            f"from {units:.0f} of the {problem.units} units",
        )
    periods = pilot.rows[1]
    reached = periods + problem.horizon <= periods.max()
    regimes = [weights[pilot.rows] > 0.5 for weights in subject.regime_weights().values()]
    left = min(len(np.unique(periods[reached & within])) for within in regimes or [reached])
    overlapping = not isinstance(errors, Cluster) and left < _FEW_SPANS * (problem.horizon + 1)
    return Measurement(
        left < _FEW_PERIODS or overlapping,
        f"the standard errors rest on sums by period, and {left} periods are left at horizon "
        f"{problem.horizon}{' in the rarer regime' if regimes else ''}",
    )


def few_blocks(subject: Subject) -> Measurement:
    interval = subject.estimator.interval
    assert isinstance(interval, Bootstrap)
    length = interval.block_rows(subject.periods)
    blocks = subject.periods // length
    return Measurement(
        blocks < _FEW_BLOCKS, f"the sample holds {blocks} blocks of {length} periods"
    )
