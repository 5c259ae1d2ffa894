"""Applying estimators to a user's data."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

import pyarrow as pa

from irfsim.config.sources import ConfigSource
from irfsim.config.spec import Application, load_application
from irfsim.core import shell
from irfsim.core.notices import notify, show_notices
from irfsim.empirical import pages, statements, var_against_lp
from irfsim.empirical.fitted import Fitted
from irfsim.empirical.fitting import apply_entry, require_feasible
from irfsim.empirical.progress import Progress
from irfsim.empirical.results import Estimation
from irfsim.empirical.tables import full_table, spaced
from irfsim.errors import IrfsimError
from irfsim.plugins.interpreter import interpreters_stopped
from irfsim.report.formats import csv
from irfsim.report.formats.latex_text import requirement
from irfsim.report.render import render
from irfsim.runner.ahead import compiling_beside


@interpreters_stopped()
def fit(spec: ConfigSource, data: Any, *, quiet: bool = False) -> Fitted:
    """Fit a spec's estimators to data, and keep the fits for any interval, table or figure.

    `spec` is a YAML file, or a dict with its keys, in which a plug-in's `function` may be the
    function itself. `data` is a path, a data frame, an Arrow table, a dict of columns, an array
    whose columns are then y1, y2, ..., or a list of dated ones to join.
    """
    fitted = _fit(load_application(spec, data), quiet)
    if not quiet:
        fitted._print_cautions()
    return fitted


def estimate(
    spec: ConfigSource, data: Any, *, figure: str | Path | None = None, quiet: bool = False
) -> pa.Table:
    """Apply a spec's estimators to data, as `fit` does, and return one table.

    `figure` names a PNG, PDF or SVG file to draw the responses in.

    The table has the columns estimator, response, horizon, estimate, lower, upper and status, and
    `shape` if the spec has Anderson-Rubin sets. Its `schema.metadata` states the sample, the
    shock's size and any first-stage F.
    """
    fitted = fit(spec, data, quiet=quiet)
    if figure is not None:
        fitted.plot(figure)
    shaped = any(b.shape is not None for curve in fitted._estimation.curves for b in curve.bands)
    return fitted.to_arrow().drop_columns(["se"] if shaped else ["se", "shape"])


def _fit(application: Application, quiet: bool) -> Fitted:
    show_notices([*application.dataset.notices, *statements.unused_controls(application)], quiet)
    require_feasible(application)
    entries = application.spec.estimators
    estimators = [entry.estimator for entry in entries]
    results, progress = [], Progress(quiet)
    with compiling_beside(estimators, application.samples, application.problem):
        for entry in entries:
            with progress.estimating(entry):
                results.append(apply_entry(application, entry))
    return Fitted(application, results, quiet)


def apply_spec(application: Application, quiet: bool = False) -> Estimation:
    return _fit(application, quiet)._estimation


@dataclass(frozen=True)
class Output:
    """The flags of `irfsim estimate`."""

    format: str = "text"
    table: str = "estimates"
    horizons: Sequence[int] | Literal["all"] | None = None
    misspecification: float = 1.0
    figure: Path | None = None
    separate: bool = False
    out: Path | None = None


def format_estimates(spec: str, files: Sequence[str], output: Output) -> str:
    """What `irfsim estimate` prints. Markdown is a page, with the spec's notes and the figure."""
    application = load_application(spec, files)
    fitted, format = _fit(application, False), output.format
    result, bound = fitted._estimation, output.misspecification
    horizons: Any = result.horizons if output.horizons == "all" else output.horizons
    estimates = full_table(result, horizons)
    if format == "csv":
        notify(pages.readable_notes(result, tabulated=False))
    if format != "text" or output.out is not None or output.table != "estimates":
        notify(result.cautions)
    if output.table == "comparison":
        if (compared := fitted._comparison(bound, horizons)) is None:
            raise IrfsimError(var_against_lp.NO_PAIR)
        data = compared.data.drop_columns(["pair", "name"])
        text = csv.write(data) if format == "csv" else render(compared, format)
    elif format == "csv":
        data = result.data()
        if horizons is not None:
            data = data.filter([horizon in horizons for horizon in data["horizon"].to_pylist()])
        text = csv.write(data)
    elif format == "markdown":
        compared = fitted._comparison(bound, horizons or spaced(result.horizons, 5))
        tables = [replace(estimates, title="Estimates"), *filter(None, [compared])]
        command = shell_command("estimate", spec, application.dataset.files)
        notes = application.spec.settings.notes
        text = pages.markdown_page(result, notes, _link(output), tables, command)
    else:
        text = fitted.summary(format, horizons=horizons, misspecification=bound)
    if output.figure is not None:
        fitted.plot(output.figure, separate=output.separate)
        notify([f"Wrote {output.figure}"])
    notify(filter(None, [requirement(text) if format == "latex" else ""]))
    return text


def _link(output: Output) -> str | None:
    if output.figure is None:
        return None
    folder = output.out.parent if output.out else Path()
    try:
        return quote(Path(os.path.relpath(output.figure, folder)).as_posix())
    except ValueError:  # on another drive
        return output.figure.resolve().as_uri()


def shell_command(name: str, spec: ConfigSource | None, files: Iterable[str]) -> str:
    """A command for the record, free of the machine's paths."""
    words = ["irfsim", name]
    if isinstance(spec, str | Path):
        words.append(Path(spec).name if Path(spec).is_absolute() else Path(spec).as_posix())
    return shell.join([*words, *(word for file in files for word in ("--data", file))])
