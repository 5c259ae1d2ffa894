"""Applying a spec's estimators to its data, as a batch of one, and keeping the fits."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irfsim.calibration.var_calibration import collinearity
from irfsim.config.entries import EstimatorEntry
from irfsim.config.spec import Application
from irfsim.core.cautions import Caution
from irfsim.core.estimates import STATUS_NAMES, Estimates, Status
from irfsim.core.fit import Fit
from irfsim.core.options import digest
from irfsim.core.streams import Streams
from irfsim.data.cautions import idle_series
from irfsim.errors import DataError
from irfsim.runner.faults import describe, raise_if_machine_fault
from irfsim.runner.task import one_thread


@dataclass(frozen=True)
class Applied:
    """One entry of `estimators`, or of an entry's `intervals`, on the data."""

    entry: EstimatorEntry
    streams: Streams
    fit: Fit | None
    """None if the estimator raised an exception."""
    estimates: Estimates
    """At every horizon, and before `shock_size`."""
    description: dict[str, str]
    """What the fit used, by heading. It is empty if every estimate failed."""
    doubts: list[Caution]
    """The cautions that the fit itself found on these data."""

    @property
    def failed(self) -> bool:
        return _all_failed(self.estimates)


def _all_failed(found: Estimates) -> bool:
    """An empty identified set is a result."""
    return not np.isin(np.asarray(found.status), (Status.OK, Status.EMPTY)).any()


def require_feasible(application: Application) -> None:
    spec, dataset, problem = application.spec, application.dataset, application.problem
    external = slice(None) if problem.units else application.samples.external_span()
    if not spec.estimators and problem.units and problem.scale == "sd":
        raise spec.block("target").place.error(
            "a panel's units have shocks of different sizes. Give the target `scale: unit`."
        )
    if not spec.estimators:
        raise spec.document.place.error(
            f"no standard estimator suits this target and {dataset.span(external)}. Add "
            "`estimators`; `irfsim list` shows the kinds."
        )
    for entry in spec.estimators:
        span = slice(None) if entry.estimator.takes_short_shock(problem) else external
        if reason := entry.estimator.infeasibility(problem, len(dataset.periods[span])):
            sample = dataset.span(span)
            if sample != (known := dataset.span(external)):
                sample += f", with '{problem.names[0]}' only in {known}"
            raise DataError(
                f"{entry.block.place}: the sample, {sample}, is too short for "
                f"'{entry.point_label}': {reason}. Use fewer lags, variables or horizons, or more "
                "periods."
            )


def apply_entry(
    application: Application,
    entry: EstimatorEntry,
    fit: Fit | None = None,
    streams: Streams | None = None,
) -> Applied:
    """`fit` is an earlier one of the same estimator, under any interval."""
    estimator, problem = entry.estimator, application.problem
    name = f"estimator/{digest(estimator.definition())}"
    streams = streams or Streams(application.spec.settings.seed, range(1), name)
    try:
        with one_thread(), np.errstate(all="ignore"):
            fit = fit or estimator.fitted(application.samples, problem, streams)
            estimates = estimator.apply(application.samples, problem, streams, fit)
            if _all_failed(estimates):
                return Applied(entry, streams, fit, estimates, {}, [])
            return Applied(entry, streams, fit, estimates, fit.description(), fit.cautions())
    except Exception as error:
        raise_if_machine_fault(error)
        failed = Estimates.failed((1, *problem.shape), Status.ERROR, describe(error))
        return Applied(entry, streams, None, failed, {}, [])


def kept(application: Application, applied: Applied) -> Estimates:
    """As (rows, kept horizons) arrays, for a shock of the spec's size."""
    size, horizons = application.spec.settings.shock_size, list(application.problem.horizons)
    found = applied.estimates.map(lambda values: values[0][:, horizons])
    scaled: dict[str, Any] = {"estimate": size * found.estimate}
    if found.lower is not None and found.upper is not None:
        lower, upper = (found.lower, found.upper) if size > 0 else (found.upper, found.lower)
        scaled |= {"lower": size * lower, "upper": size * upper}
    return replace(found, **scaled, se=None if found.se is None else abs(size) * found.se)


def failures(application: Application, results: Sequence[Applied]) -> list[str]:
    """What failed, and why if the data tell. It is an error if everything did."""
    found = [kept(application, applied) for applied in results]
    sentences = [_failure(each.entry, one) for each, one in zip(results, found, strict=True)]
    if any(np.any(one.status == Status.SINGULAR) for one in found):
        sentences += _singularities(application, results)
    for applied, one in zip(results, found, strict=True):
        if np.any(one.status == Status.INFEASIBLE):
            sentences.append(_short_regime(application, applied) or _short_sample(application))
    sentences = list(dict.fromkeys(filter(None, sentences)))
    if all(map(_all_failed, found)):
        raise DataError("\n".join(["no estimator gave a result.", *sentences]))
    return sentences


def _failure(entry: EstimatorEntry, found: Estimates) -> str:
    assert found.status is not None
    failed = found.status[(found.status != Status.OK) & (found.status != Status.EMPTY)]
    reasons = Counter(STATUS_NAMES[code] for code in failed)
    lacking = (found.status == Status.OK) & (found.lower is None or np.isnan(found.lower))
    if entry.estimator.interval_level() and lacking.any():
        reasons["no interval"] = int(lacking.sum())
    if not reasons:
        return ""
    label = entry.label if "no interval" in reasons else entry.point_label
    listed = ", ".join(f"{why.replace('_', ' ')} ({count})" for why, count in reasons.items())
    share = "all" if reasons.total() == found.status.size else "some"
    text = f"'{label}' failed in {share} of its {found.status.size} entries: {listed}."
    if "no interval" in reasons and "accepted_rotations" in found.diagnostics:
        accepted = found.diagnostics["accepted_rotations"][0]
        text += f" Only {accepted:.0f} rotations were accepted. Raise the estimator's `rotations`."
    return f"{text}\n{found.error.rstrip()}" if found.error else text


def _short_regime(application: Application, applied: Applied) -> str:
    problem, diagnostics = application.problem, applied.estimates.diagnostics
    state = problem.state
    if state is None or f"rows_{state.rows[0]}" not in diagnostics:
        return ""
    rows, regime = min((np.nanmin(diagnostics[f"rows_{name}"]), name) for name in state.rows[:2])
    text = f"the regime '{regime}' has too few rows for its coefficients: as few as {rows:.0f}."
    if state.variable is None and not problem.has_external_series:
        return text
    name = state.variable or problem.names[0]
    least, median, most = np.nanpercentile(application.samples.series(problem, name), [0, 50, 100])
    text += f" '{name}' runs from {least:.4g} to {most:.4g}, with a median of {median:.4g}"
    if state.kind in ("sign", "weight"):
        return f"{text}."
    return (
        f"{text}, and the state's `threshold` is {state.threshold:g}. Move that, or use fewer lags."
    )


def _short_sample(application: Application) -> str:
    if not application.problem.omitted:
        return ""
    return (
        "`data.omit` leaves too few observations. Omit fewer periods, or use fewer lags, variables "
        "or horizons."
    )


def _singularities(application: Application, results: Sequence[Applied]) -> list[str]:
    samples, problem = application.samples, application.problem
    orders = [getattr(applied.entry.estimator, "lags", 0) for applied in results]
    reach = max((lags for lags in orders if isinstance(lags, int)), default=0) + problem.horizon
    if (idle := idle_series(application.dataset, reach)) or problem.units:
        return idle
    values = samples.data[0]
    return [collinearity(values[~np.isnan(values).any(axis=1)], problem.names)]
