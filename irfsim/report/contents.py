"""Which tables and figures a run shows, and making them."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from irfsim.core.registry import Registry
from irfsim.errors import EmptySelection, IrfsimError, OptionError, suggest
from irfsim.report.kinds import FIGURES, TABLES, TableKind
from irfsim.report.outline import Outline
from irfsim.report.published import beside_published
from irfsim.report.remarks import precision_note, shock_notes
from irfsim.report.selection import CellSelection
from irfsim.report.style import paper_style, typeset_names
from irfsim.report.table import Table
from irfsim.store import arrays
from irfsim.store.locations import file_stem
from irfsim.store.manifest import Cell
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOOKS = TableKind.model_fields.keys() - {"kind", "title"}


def partial_label(run: StoredRun) -> str:
    """Empty for a complete run."""
    share = run.share_done
    return "" if share == 1 else f"partial run: {min(share, 0.999):.1%} done"


def led_by_tables(run: StoredRun, kind: str | None = None) -> bool:
    """Whether this kind of table, or else one of the config's, `leads`."""
    known = TABLES.kinds()
    listed = [options["kind"] for options in _chosen(run.manifest.tables, kind)] or [kind]
    return any(known[each].leads for each in listed if each in known)


def file_name(options: Mapping[str, Any]) -> str:
    """That of a figure, before it is numbered."""
    return file_stem(options.get("label", options["kind"]).replace(":", "-"))


def _chosen(listed: list[dict[str, Any]], name: str | None) -> list[dict[str, Any]]:
    """All of the config's, or those that have this label, or else this kind."""
    labelled = [options for options in listed if name and options.get("label") == name]
    return labelled or [options for options in listed if name in (None, options["kind"])]


def _require_known(registry: Registry[Any], name: str, listed: list[dict[str, Any]]) -> None:
    if name not in registry.kinds():
        known = [*(options["label"] for options in listed if "label" in options), *registry.kinds()]
        raise IrfsimError(f"unknown {registry.noun} '{name}'. {suggest(name, known)}")


def _build(registry: Registry[Any], options: dict[str, Any], run: StoredRun) -> Any:
    try:
        display = registry.build(options)
        display.check(Outline.of(run))
    except OptionError as error:
        raise IrfsimError(str(error)) from None
    except ValidationError as error:
        message = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise IrfsimError(f"{registry.noun} '{options['kind']}': {message}") from None
    return display


def _unless_cut_off(run: StoredRun, listed: list[Any]) -> AbstractContextManager[None]:
    """Pass over one of several displays if `--first-dgps` stopped short of its DGPs."""
    cut = run.manifest.config.get("first_dgps") and len(listed) > 1
    return suppress(EmptySelection) if cut else nullcontext()


def _shown(display: CellSelection, run: StoredRun) -> list[Cell]:
    return [cell for cell, _ in display.cells(run)]


def _design_note(run: StoredRun, cells: list[Cell]) -> str:
    shocks = shock_notes((cell.dgp, cell.shock) for cell in cells)
    return " ".join([precision_note(run, cells), *shocks]).strip()


def _with_design_noted(table: Table, run: StoredRun, cells: list[Cell]) -> Table:
    """CSV has no notes, so where there is a choice of truths the data say it too."""
    data = table.data
    if "dgp" in data.column_names and any(cell.truth_kind for cell in cells):
        labels = data["dgp"].to_pylist()
        for column, field in (("truth_kind", "truth_kind"), ("traced", "shock")):
            known = {cell.dgp: getattr(cell, field) for cell in cells}
            data = data.append_column(column, arrays.strings([known.get(n, "") for n in labels]))
    first = " ".join(filter(None, [*table.notes[:1], _design_note(run, cells)]))
    return replace(table, data=data, notes=(first, *table.notes[1:]) if first else ())


def _with_names_set(table: Table, study: Outline, latex: bool) -> Table:
    """The kinds mark the names that have LaTeX, which other formats show as they are."""
    if latex:
        return replace(table, naming=replace(table.naming, typeset=study.typeset))
    plain = study.typeset.as_plain
    shown = {
        key: [plain(value) if isinstance(value, str) else value for value in values]
        for key, values in table.shown.items()
    }
    return replace(
        table, title=plain(table.title), notes=tuple(map(plain, table.notes)), shown=shown
    )


def tables(
    run: StoredRun,
    kind: str | None = None,
    published: bool = False,
    latex: bool = False,
    **overrides: Any,
) -> list[Table]:
    """The config's tables, or those of one kind or label. `overrides` replace options that a kind
    has."""
    manifest, study, known = run.manifest, Outline.of(run), TABLES.kinds()
    listed = _chosen(manifest.tables, kind)
    if kind == "summary" or not listed:
        _require_known(TABLES, kind or "summary", manifest.tables)
        # Scripts rely on the summary's rows, so a config's selection does not apply to it.
        looks = {key: value for each in listed[:1] for key, value in each.items() if key in _LOOKS}
        listed = [{"kind": kind or "summary", **looks}]
    overrides = {key: value for key, value in overrides.items() if value is not None}
    usual = study.benchmark
    if published and manifest.published is None:
        raise IrfsimError(
            f"the config of {run.path} names no `published` figures. Drop --published."
        )
    result = []
    for options in listed:
        fields = known[options["kind"]].model_fields if options["kind"] in known else {}
        if usual and "benchmark" in fields:
            options = {"benchmark": usual, **options}
        changes = {key: value for key, value in overrides.items() if key in fields}
        rebased = changes.get("benchmark", options.get("benchmark")) != options.get("benchmark")
        dropped = ("horizons", "groups") if {"horizons", "groups"} & set(changes) else ()
        kept = {k: v for k, v in options.items() if k not in (*dropped, *(["title"] * rebased))}
        with _unless_cut_off(run, listed):
            display = _build(TABLES, kept | changes, run)
            table = display.build(run)
            if published and manifest.published and not rebased:
                counts = {(c.dgp, c.sample_size): run.replications(c) for c in manifest.cells}
                table = beside_published(table, manifest.published, manifest.replications, counts)
            # Failures are the same whatever the truth.
            cells = [] if options["kind"] == "failures" else _shown(display, run)
            table = display.finished(_with_design_noted(table, run, cells), study)
            result.append(_with_names_set(table, study, latex))
    if label := partial_label(run):
        result = [replace(table, title=f"{table.title} ({label})") for table in result]
    return result


def figures(run: StoredRun, kind: str | None = None) -> list[tuple[str, "Figure"]]:
    """The config's figures, or those of one kind or label, each with a name for its file."""
    manifest = run.manifest
    if not (listed := _chosen(manifest.figures, kind)):
        _require_known(FIGURES, kind or "responses", manifest.figures)
        kinds = ["responses", "bias", "sd", "rmse"]
        kinds += ["coverage", "length"] * any(record.level for record in manifest.estimators)
        listed = [{"kind": name} for name in ([kind] if kind else kinds)]
    label = partial_label(run)
    drawn: dict[str, list[Figure]] = {}
    with paper_style():
        for options in listed:
            with _unless_cut_off(run, listed):
                display = _build(FIGURES, options, run)
                figures, design = display.draw(run), _design_note(run, _shown(display, run))
                caption = f"{display.caption(run)} {design}".strip()
                for figure in figures:
                    display.finish(figure, caption)
                    if label:
                        figure.suptitle(f"{figure.get_suptitle()} ({label})".strip(), wrap=True)
                    typeset_names(figure, Outline.of(run).typeset)
                    drawn.setdefault(file_name(options), []).append(figure)
    return [
        (name if len(group) == 1 else f"{name}-{number}", figure)
        for name, group in drawn.items()
        for number, figure in enumerate(group, start=1)
    ]
