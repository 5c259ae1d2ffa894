"""Tables, figures and reports of a stored run."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

import pyarrow as pa

from irfsim.core import shell
from irfsim.core.notices import notify
from irfsim.errors import IrfsimError
from irfsim.report import contents, page_formats, remarks
from irfsim.report.formats.latex_text import requirement
from irfsim.report.page import build_page
from irfsim.report.render import render
from irfsim.report.style import save_figure
from irfsim.report.table import Table
from irfsim.store.locations import file_stem, find_run
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RunSource = str | Path | None
_LABELS = ("estimator", "benchmark")


@contextmanager
def opened(run: RunSource) -> Iterator[StoredRun]:
    # A large run is millions of objects without cycles, which the collector would keep scanning.
    collecting = gc.isenabled()
    gc.disable()
    try:
        stored = StoredRun(find_run(run))
        notify(remarks.corrections(stored))
        try:
            yield stored
        except IrfsimError:
            _notify_if_partial(stored)
            raise
        _notify_if_partial(stored)  # last, when the chunks have been checked in passing
    finally:
        if collecting:
            gc.enable()


def _notify_if_partial(run: StoredRun) -> None:
    if label := contents.partial_label(run):
        remedy = (
            "`irfsim status` shows what is missing; repeat the `irfsim run` command to finish it."
        )
        notify([f"{run.path} is a {label}. {remedy}"])


def _notify_if_none_printed(run: StoredRun, tables: Sequence[Table]) -> None:
    compared = any(name.endswith("_printed") for t in tables for name in t.data.column_names)
    if run.manifest.published and not compared:
        measures = sorted({figure["measure"] for figure in run.manifest.published.figures})
        sentence = (
            f"No printed figure belongs in this table. The paper's are of {', '.join(measures)}; "
            "`irfsim tabulate --published` shows them."
        )
        notify([sentence])


def _estimators(run: StoredRun, tables: Sequence[Table], kind: str | None) -> set[str] | None:
    """Those whose cautions go with the tables: none if the tables give them, and None for all."""
    if contents.led_by_tables(run, kind):
        return set()
    if not all("estimator" in table.data.column_names for table in tables):
        return None
    named = [
        table.data[key] for table in tables for key in _LABELS if key in table.data.column_names
    ]
    return {label for column in named for label in column.to_pylist()}


def tabulate(
    run: RunSource = None,
    table: str = "summary",
    *,
    benchmark: str | None = None,
    published: bool = False,
    horizons: Sequence[int] | None = None,
    groups: Mapping[str, tuple[int, int]] | None = None,
) -> pa.Table:
    """One table of a run, by default the latest, as tidy data at full precision.

    `table` is a kind of table, or the `label` of one in the config. If the config lists several
    tables of this kind, the first is returned.
    """
    options = {"benchmark": benchmark, "horizons": horizons, "groups": groups}
    with opened(run) as stored:
        first = contents.tables(stored, table, published, False, **options)[0]
        notify(remarks.cautions(stored, _estimators(stored, [first], table)))
        return first.data


def format_tables(
    run: RunSource = None,
    table: str | None = None,
    *,
    format: str = "text",
    benchmark: str | None = None,
    published: bool = False,
    horizons: Sequence[int] | None = None,
    groups: Mapping[str, tuple[int, int]] | None = None,
) -> str:
    """What `irfsim tabulate` prints: the config's tables, or those of one kind or label."""
    with opened(run) as stored:
        options = {"benchmark": benchmark, "horizons": horizons, "groups": groups}
        tables = contents.tables(stored, table, published, format == "latex", **options)
        if published:
            _notify_if_none_printed(stored, tables)
        if format == "csv" and len(tables) > 1:
            first = f"A CSV file holds one table: this is the first of {len(tables)}."
            notify([f"{first} Choose with --table."])
            tables = tables[:1]
        cautions = remarks.cautions(stored, _estimators(stored, tables, table))
        if format in ("csv", "latex") or not tables[-1].shows_notes:
            notify(cautions)
        if format == "latex":
            # LaTeX tables go their own ways in a paper, so each needs its own notes.
            for position, each in enumerate(tables):
                facts = remarks.facts(stored, _estimators(stored, [each], table))
                tables[position] = replace(each, notes=(*each.notes, *facts))
        else:
            cautions += remarks.corrections(stored) if format != "text" else []
            tables[-1] = replace(tables[-1], notes=(*tables[-1].notes, *cautions))
        return announced("\n".join(render(each, format) for each in tables), format)


def announced(text: str, format: str) -> str:
    """The text as it is, after saying what any LaTeX in it needs."""
    if format == "latex" and (needed := requirement(text)):
        notify([needed])
    return text


@overload
def plot(
    run: RunSource = None,
    figure: str | None = None,
    *,
    format: str | None = None,
    out: str | Path | None = None,
    save: Literal[True] = True,
) -> list[Path]: ...


@overload
def plot(
    run: RunSource = None, figure: str | None = None, *, save: Literal[False]
) -> list["Figure"]: ...


def plot(
    run: RunSource = None,
    figure: str | None = None,
    *,
    format: str | None = None,
    out: str | Path | None = None,
    save: bool = True,
) -> list[Path] | list["Figure"]:
    """Draw the config's figures, or those of one kind or label, and return their files.

    `out` is a folder, by default `figures/` in the run, or a file name whose suffix gives the
    format. Several figures get that name with their own appended. With `save=False` nothing is
    written, and the Matplotlib figures are returned for editing.
    """
    if not save and (format or out):
        raise IrfsimError("`save=False` writes no file. Leave out `format` and `out`.")
    with opened(run) as stored:
        if not save:
            return [each for _, each in contents.figures(stored, figure)]
        target = stored.path / "figures" if out is None else Path(out)
        is_file = target.suffix != "" and not target.is_dir()
        drawn, paths = contents.figures(stored, figure), []
        for name, each in drawn:
            if not is_file:
                path = target / f"{name}.{format or 'png'}"
            else:
                path = target if len(drawn) == 1 else target.with_stem(f"{target.stem}-{name}")
            save_figure(each, path)
            paths.append(path)
        return paths


def write_report(
    run: RunSource = None, *, format: str | None = None, out: str | Path | None = None
) -> Path:
    """Write a run's report, by default `report.html` in its directory, and return the file.

    `format` is `html` or `markdown`; by default it follows the suffix of `out`.
    """
    from irfsim.advice.page import advice_opening  # slow to import, and tables need none of it

    with opened(run) as stored:
        format = format or ("markdown" if str(out).endswith(".md") else "html")
        if format not in ("html", "markdown"):
            raise IrfsimError(f"cannot write a report as '{format}'. Use html or markdown.")
        name = "report.html" if format == "html" else "report.md"
        path = stored.path if out is None else Path(out)
        path = path / name if path.is_dir() else path
        command = ["irfsim", "report", stored.manifest.name]
        page = build_page(stored, shell.join(command + ["--format", format] * (format != "html")))
        page = replace(page, opening=advice_opening(stored))
        if format == "html":
            files = {path.name: page_formats.as_html(page).encode()}
        else:
            text, figures = page_formats.as_markdown(page, file_stem(path.stem))
            files = {path.name: text.encode(), **figures}
        for relative, content in files.items():
            (path.parent / relative).parent.mkdir(parents=True, exist_ok=True)
            (path.parent / relative).write_bytes(content)
        return path
