"""What `estimate` says about the data, the shock and each estimator, so that nothing is implied."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from irfsim.config.entries import EstimatorEntry
from irfsim.config.spec import Application
from irfsim.core.problem import Problem
from irfsim.core.text import percent
from irfsim.empirical.checks.findings import Finding, printed
from irfsim.empirical.first_stage import first_stage_facts
from irfsim.empirical.fitting import Applied

_RENAMED = {"Shock": "Identification"}


def title(application: Application) -> str:
    problem, labels = application.problem, application.spec.settings.labels
    if problem.parameters:
        return "Estimated parameters"
    impulse = str(problem.target.impulse)
    heading = problem.quantity.title(None if problem.impulses else labels.get(impulse, impulse))
    kind = problem.identification.replace("_", "-")
    return f"{heading} ({kind} identification)"


def facts(application: Application, results: Sequence[Applied]) -> dict[str, str]:
    found, problem = _sample_facts(application) | _shock_facts(application), application.problem
    for head, text in _by_estimator(results, partial(_description, problem, results), True).items():
        found[_RENAMED.get(head, f"{head} used") if head in found else head] = text
    if "Identification" in found:
        for head in problem.scheme.notes(problem):
            found.pop(head, None)
    found |= _by_estimator(results, _counts)
    found["Interval"] = found.pop("Interval", "")
    found |= first_stage_facts(application, results)
    return {head: text for head, text in found.items() if text}


def by_products(results: Sequence[Applied]) -> dict[str, str]:
    """Every other diagnostic that is one number."""

    def numbers(applied: Applied) -> dict[str, str]:
        return {
            name[0].upper() + name[1:].replace("_", " "): format(
                values[0], ",.0f" if 1e3 <= values[0] < 1e9 else ".4g"
            )
            for name, values in applied.estimates.diagnostics.items()
            if values.ndim == 1
            and not np.isnan(values[0])
            and not name.startswith(("first_stage", "rows_"))
        }

    return _by_estimator(results, numbers)


def cautions(found: Sequence[Finding], results: Sequence[Applied]) -> list[str]:
    return [f"Caution for {_labels(each.entries, results)}: {each.text}" for each in printed(found)]


def unused_controls(application: Application) -> list[str]:
    idle = [e.point_label for e in application.spec.estimators if not e.estimator.uses_controls()]
    if not application.problem.controls or not idle:
        return []
    return [
        f"`data.controls` is not used by {', '.join(dict.fromkeys(idle))}. For lags of a series in "
        "every regression, list it in `data.variables`; for its current value, in `exogenous`. A "
        "VAR or `lp` takes controls only through its own `controls` or `factors`."
    ]


def _sample_facts(application: Application) -> dict[str, str]:
    dataset, problem = application.dataset, application.problem
    found = {
        "Sample": f"{dataset.span()}, lags included",
        "Variables": ", ".join(problem.names[column] for column in problem.variables),
    }
    if dates := ", ".join(application.spec.settings.data.omit):
        found["Omitted"] = f"every observation that uses a value from {dates}"
    if problem.controls:
        groups = f" in {len(set(problem.categories))} categories" if problem.categories else ""
        found["Controls"] = f"{len(problem.controls)} series{groups}"
    instrumented = problem.instrumented
    if instrumented or problem.shock_sample is not None:
        span = application.samples.external_span()
        what = "instrument" if instrumented else "shock"
        names = ", ".join(problem.names[column] for column in problem.instruments or (0,))
        found["Instrument" if instrumented else "Shock's sample"] = f"{names}, {dataset.span(span)}"
        if not problem.units and span.stop - span.start < len(dataset.periods):
            entries = application.spec.estimators
            cut = [e.point_label for e in entries if not e.estimator.takes_short_shock(problem)]
            found[f"On the {what}'s span only"] = ", ".join(dict.fromkeys(cut))
    return found


def _shock_facts(application: Application) -> dict[str, str]:
    problem, spec = application.problem, application.spec
    if problem.parameters:
        return {}
    size = spec.settings.shock_size
    quantity = problem.quantity
    head = "Shock" if quantity.has_scale or quantity.is_ratio else "Quantity"
    found = {head: (f"{size:g} times " if size != 1 else "") + quantity.describe(problem)}
    found |= problem.scheme.notes(problem)
    own = [
        f"{entry.point_label} ({scale})"
        for entry in spec.estimators
        if (scale := entry.estimator.scale_for(problem)) != problem.scale
    ]
    found["On a scale of their own"] = ", ".join(dict.fromkeys(own))
    found["Cumulated"] = ", ".join(dict.fromkeys(r.response for r in problem.rows if r.cumulated))
    if state := problem.state:
        first, second, _ = state.rows
        found["State"] = f"{state.describe()}; the difference is {second} less {first}"
        linear = [e.point_label for e in spec.estimators if not e.estimator.models_state()]
        found["One response for both regimes"] = ", ".join(dict.fromkeys(linear))
    if problem.observed:
        weight = positive_weight(application.samples.data[..., 0])
        if not np.isnan(weight):
            found["Weight of a linear estimate on positive shocks"] = f"{weight:z.3f}"
    return found


def positive_weight(shock: np.ndarray) -> float:
    """If the response is nonlinear, a linear estimate averages its slopes over the shock's values.

    The share of the weights above zero is the slope of max(x, 0) on x (Kolesár and
    Plagborg-Møller, 2025).
    """
    values = shock[~np.isnan(shock)]
    if not np.ptp(values):
        return np.nan
    centered = values - values.mean()
    return float(centered @ np.maximum(values, 0) / (centered @ centered))


def _description(problem: Problem, results: Sequence[Applied], applied: Applied) -> dict[str, str]:
    """With its interval, at all the levels of that method: '68% and 90% pointwise, ...'."""
    estimator = applied.entry.estimator
    if applied.failed or (interval := estimator.interval) is None:
        return applied.description
    alike = [r for r in results if r.entry.method_label == applied.entry.method_label]
    intervals = [each.entry.estimator.interval for each in alike if not each.failed]
    levels = " and ".join(percent(each.level) for each in intervals if each is not None)
    method = interval.as_applied(estimator, problem).description()
    band = interval.band.replace("_", "-")
    text = f"{levels} {band}, {method}" if interval.level else method
    return applied.description | {"Interval": text}


def _counts(applied: Applied) -> dict[str, str]:
    """The interval's level, and each regime's rows."""
    level = applied.entry.estimator.interval_level()
    found = {"Intervals": percent(level)} if level else {}
    for name, values in applied.estimates.diagnostics.items():
        present = np.flatnonzero(~np.isnan(values.ravel())).tolist()
        if present and name.startswith("rows_") and not _repeats(name, applied):
            counts = [
                (f"{values.flat[h]:,.7g}", h) for h in dict.fromkeys([present[0], present[-1]])
            ]
            text = " and ".join(n + f" at h = {h}" * (values.ndim > 1) for n, h in counts)
            found[f"Rows in the regime {name.removeprefix('rows_')}"] = text
    return found


def _repeats(name: str, applied: Applied) -> bool:
    """Whether a later shock's diagnostic is the first shock's again."""
    diagnostics, first = applied.estimates.diagnostics, name.partition(" <- ")[0]
    return first != name and np.array_equal(diagnostics[name], diagnostics[first], equal_nan=True)


def _by_estimator(
    results: Sequence[Applied],
    statements: Callable[[Applied], dict[str, str]],
    omit_all: bool = False,
) -> dict[str, str]:
    """By heading, each text with the estimators that it holds for, unless that is all of them."""
    found: dict[str, dict[str, list[EstimatorEntry]]] = {}
    for applied in results:
        for head, text in statements(applied).items():
            found.setdefault(head, {}).setdefault(text, []).append(applied.entry)
    return {
        head: "; ".join(
            text
            if omit_all and len(entries) == len(results)
            else f"{text} ({_labels(entries, results, head == 'Interval')})"
            for text, entries in texts.items()
        )
        for head, texts in found.items()
    }


def _labels(
    entries: Iterable[EstimatorEntry], results: Sequence[Applied], brief: bool = False
) -> str:
    """The shortest labels that cover these entries and no others."""
    chosen = {entry.label for entry in entries}
    others = [applied.entry for applied in results if applied.entry.label not in chosen]
    taken = {label for entry in others for label in (entry.point_label, entry.method_label)}
    names = (
        entry.point_label
        if brief
        else next(
            (n for n in (entry.point_label, entry.method_label) if n not in taken), entry.label
        )
        for entry in entries
    )
    return ", ".join(dict.fromkeys(names))
