"""Applying estimators to a user's data, as a batch of one."""

import os
import shlex
import sys
import traceback
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pyarrow as pa

from irfsim.config.entries import EstimatorEntry
from irfsim.config.rivals import usual_lags
from irfsim.config.sources import ConfigSource
from irfsim.config.spec import Application, load_application
from irfsim.core.estimates import STATUS_NAMES, Estimates, Status
from irfsim.core.options import digest
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.data.var_calibration import collinearity
from irfsim.errors import DataError
from irfsim.estimators.lp.estimator import LP
from irfsim.report import page_formats, style
from irfsim.report.empirical import Curve, Estimation
from irfsim.report.formats import csv, markdown
from irfsim.report.render import render
from irfsim.runner.task import one_thread

_WEAK_F = 10
_F_HEAD = "First-stage F"


def estimate(
    spec: ConfigSource, data: Any, *, figure: str | Path | None = None, quiet: bool = False
) -> pa.Table:
    """Apply a spec's estimators to data.

    `spec` is a YAML file, or a dict with its keys. `data` is a path, a data frame, an Arrow table,
    a dict of columns, an array whose columns are then y1, y2, ..., or a list of dated ones to join.
    `figure` names a PNG, PDF or SVG file to draw the responses in.

    The table has the columns estimator, response, horizon, estimate, lower, upper and status. Its
    `schema.metadata` states the sample, the shock's size and any first-stage F.
    """
    result = apply_spec(load_application(spec, data), quiet)
    if figure is not None:
        style.save_figure(result.figure(), Path(figure))
    return result.data()


def format_estimates(
    spec: str, files: Sequence[str], format: str, figure: Path | None, out: Path | None
) -> str:
    """What `irfsim estimate` prints. Markdown is a page, with the spec's notes and the figure."""
    application = load_application(spec, files)
    result = apply_spec(application)
    if figure is not None:
        style.save_figure(result.figure(), figure)
        print(f"Wrote {figure}", file=sys.stderr)
    if format == "csv":
        print(*result.notes(), sep="\n", file=sys.stderr)
        return csv.write(result.data())
    table = result.table()
    if format != "markdown":
        return render(table, format)
    command = shell_command("estimate", spec, application.dataset.files)
    parts = [f"# {markdown.escape(result.title)}"]
    parts += page_formats.markdown_prose(application.spec.settings.notes)
    parts.append(page_formats.markdown_facts(list(result.facts.items())))
    if figure is not None:
        link = Path(os.path.relpath(figure, out.parent if out else Path())).as_posix()
        parts.append(f"![{markdown.escape(result.title)}]({quote(link)})")
    parts.append(render(replace(table, title="Estimates", notes=()), format).strip())
    return "\n\n".join([*parts, f"```sh\n{command}\n```"])


def shell_command(name: str, spec: ConfigSource | None, files: Iterable[str]) -> str:
    """A command for the record, free of the machine's paths."""
    words = ["irfsim", name]
    if isinstance(spec, str | Path):
        words.append(Path(spec).name if Path(spec).is_absolute() else Path(spec).as_posix())
    return shlex.join([*words, *(word for file in files for word in ("--data", file))])


def show_notices(notices: Iterable[str], quiet: bool) -> None:
    for notice in () if quiet else notices:
        print(f"Notice: {notice}", file=sys.stderr)


def as_samples(application: Application) -> Samples:
    dataset = application.dataset
    controls = dataset.controls[None] if dataset.control_names else None
    return Samples(dataset.columns(application.problem.names)[None], controls)


def require_feasible(application: Application) -> None:
    spec, dataset, problem = application.spec, application.dataset, application.problem
    external = as_samples(application).external_span()
    if not spec.estimators:
        raise spec.document.place.error(
            f"no standard estimator suits this target and {dataset.span(external)}. Add "
            "`estimators`; `irfsim list` shows the kinds."
        )
    for entry in spec.estimators:
        span = slice(None) if entry.estimator.accepts_short_instrument() else external
        if reason := entry.estimator.infeasibility(problem, len(dataset.periods[span])):
            raise DataError(
                f"{entry.block.place}: the sample, {dataset.span(span)}, is too short for "
                f"'{entry.label}': {reason}. Use fewer lags, variables or horizons, or more "
                "periods."
            )


def apply_spec(application: Application, quiet: bool = False) -> Estimation:
    spec, problem = application.spec, application.problem
    show_notices(application.dataset.notices, quiet)
    require_feasible(application)
    samples = as_samples(application)
    results = {entry.label: _apply(application, entry, samples) for entry in spec.estimators}
    size = spec.settings.shock_size
    curves = [_curve(entry, results[entry.label], problem, size) for entry in spec.estimators]
    failures = [_failure(curve, results[curve.label].error) for curve in curves]
    if any((curve.status == Status.SINGULAR).any() for curve in curves):
        failures.append(collinearity(samples.data[0, samples.external_span()], problem.names))
    failures = list(filter(None, failures))
    if all(curve.status.all() for curve in curves):
        raise DataError("\n".join(["no estimator gave a result.", *failures]))
    show_notices(failures, quiet)
    facts = _sample_facts(application, samples) | _estimator_facts(curves, results)
    if problem.identification == "instrument" and _F_HEAD not in facts and not problem.parameters:
        facts[_F_HEAD] = _own_first_stage(application, samples)
    return Estimation(
        spec.settings.title or _title(problem),
        problem.outputs,
        (None,) if problem.parameters else problem.horizons,
        tuple(name for name, flag in zip(problem.outputs, problem.cumulate, strict=False) if flag),
        curves,
        facts,
    )


def _apply(application: Application, entry: EstimatorEntry, samples: Samples) -> Estimates:
    name = f"estimator/{digest(entry.estimator.definition())}"
    streams = Streams(application.spec.settings.seed, range(1), name)
    try:
        with one_thread():
            return entry.estimator.apply(samples, application.problem, streams)
    except Exception:
        shape = (1, *application.problem.shape)
        return Estimates.failed(shape, Status.ERROR, traceback.format_exc())


def _curve(entry: EstimatorEntry, result: Estimates, problem: Problem, size: float) -> Curve:
    blank = np.full_like(result.estimate, np.nan)
    estimate, lower, upper, status = (
        (blank if values is None else values)[0][:, list(problem.horizons)]
        for values in (result.estimate, result.lower, result.upper, result.status)
    )
    lower, upper = (lower, upper) if size > 0 else (upper, lower)
    level = entry.estimator.interval_level()
    return Curve(entry.label, size * estimate, size * lower, size * upper, status, level)


def _failure(curve: Curve, error: str | None) -> str:
    reasons = Counter(STATUS_NAMES[code] for code in curve.status.ravel() if code)
    unbounded = np.count_nonzero(np.isnan(curve.lower) & (curve.status == Status.OK))
    if curve.level and unbounded:
        reasons["no interval"] = int(unbounded)
    if not reasons:
        return ""
    listed = ", ".join(f"{why.replace('_', ' ')} ({count})" for why, count in reasons.items())
    text = f"'{curve.label}' failed in some of its {curve.status.size} entries: {listed}."
    return f"{text}\n{error.rstrip()}" if error else text


def _title(problem: Problem) -> str:
    if problem.parameters:
        return "Estimated parameters"
    kind = problem.identification.replace("_", "-")
    return f"Responses to a shock to {problem.target.impulse} ({kind} identification)"


def _sample_facts(application: Application, samples: Samples) -> dict[str, str]:
    dataset, problem, spec = application.dataset, application.problem, application.spec
    facts = {
        "Sample": f"{dataset.span()}, lags included",
        "Variables": ", ".join(problem.names[column] for column in problem.variables),
    }
    if problem.controls:
        groups = f" in {len(set(problem.categories))} categories" if problem.categories else ""
        facts["Controls"] = f"{len(problem.controls)} series{groups}"
    if problem.identification == "instrument":
        span = samples.external_span()
        facts["Instrument"] = f"{problem.names[0]}, {dataset.span(span)}"
        cut = [e.label for e in spec.estimators if not e.estimator.accepts_short_instrument()]
        if cut and span.stop - span.start < samples.periods:
            facts["On the instrument's span only"] = ", ".join(cut)
    if not problem.parameters:
        size = spec.settings.shock_size
        facts["Shock"] = (f"{size:g} times " if size != 1 else "") + problem.shock_size()
        own = [
            f"{entry.label} ({scale})"
            for entry in spec.estimators
            if (scale := getattr(entry.estimator, "scale", None))
            in {"sd", "unit"} - {problem.scale}
        ]
        facts["On a scale of their own"] = ", ".join(own)
        summed = zip(problem.outputs, problem.cumulate, strict=True)
        facts["Cumulated"] = ", ".join(name for name, flag in summed if flag)
    return {name: text for name, text in facts.items() if text}


def _estimator_facts(curves: list[Curve], results: dict[str, Estimates]) -> dict[str, str]:
    """The intervals' levels and every by-product that is one number, with who gave each value."""
    found: dict[str, dict[str, list[str]]] = {}
    for curve in curves:
        facts = {"Intervals": f"{100 * curve.level:g}%"} if curve.level else {}
        for name, values in results[curve.label].diagnostics.items():
            if values.ndim > 1 or np.isnan(values[0]):
                continue
            if name == "first_stage_f":
                facts[_F_HEAD] = _strength(values[0])
            else:
                facts[name[0].upper() + name[1:].replace("_", " ")] = f"{values[0]:.4g}"
        for head, text in facts.items():
            found.setdefault(head, {}).setdefault(text, []).append(curve.label)
    return {
        head: "; ".join(f"{text} ({', '.join(labels)})" for text, labels in values.items())
        for head, values in found.items()
    }


def _strength(f: float) -> str:
    return f"{f:.4g}, weak" if f < _WEAK_F else f"{f:.4g}"


def _own_first_stage(application: Application, samples: Samples) -> str:
    """For estimators that report none: that of a local projection with the usual lags."""
    lags, problem = usual_lags(application.dataset), application.problem
    impact = replace(problem, scale="unit", horizons=tuple(range(problem.lead + 1)))
    result = LP(lags=lags).apply(samples, impact, Streams(0, range(1)))
    f = result.diagnostics.get("first_stage_f", [np.nan])[0]
    return f"{_strength(f)} (with {lags} lags of every series)"
