"""Setting a paper's printed figures beside ours."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

from irfsim.report.table import Measure, Table
from irfsim.store import arrays
from irfsim.store.manifest import Published

CellCounts = dict[tuple[Any, Any], int]
"""Replications, by DGP and sample size."""

_STANDARD_ERRORS = 3
_NOT_KEYS = ("measure", "printed", "tolerance", "note")
_PRINTED = re.compile(r"([<>]?)\s*([-+]?\d*\.?(\d*))")


@dataclass(frozen=True)
class _Verdict:
    agrees: bool | None = None
    within_tolerance: bool | None = None
    log_ratio: float | None = None


def beside_published(
    table: Table, published: Published, replications: int, by_cell: CellCounts | None = None
) -> Table:
    """Add `<measure>_printed` and `<measure>_agrees` where the paper has figures, and a tally."""

    def inflation(record: dict[str, Any]) -> float:
        """The paper's own Monte Carlo error is taken to be ours, at its replication count."""
        ours = (by_cell or {}).get((record.get("dgp"), record.get("sample_size")), replications)
        return math.sqrt(1 + ours / (published.replications or math.inf))

    data, notes, records = table.data, list(table.notes), None
    for measure in table.measures:
        figures = [figure for figure in published.figures if figure["measure"] == measure.column]
        if not figures:
            continue
        records = records or table.data.to_pylist()
        matched = _match(records, figures)
        if not any(matched):
            continue
        verdicts = [
            _judge(record, measure, figure, inflation(record)) if figure else _Verdict()
            for record, figure in zip(records, matched, strict=True)
        ]
        columns = {
            "printed": arrays.strings([f["printed"] if f else None for f in matched]),
            "agrees": arrays.integers([verdict.agrees for verdict in verdicts], bool),
        }
        if any(verdict.within_tolerance is not None for verdict in verdicts):
            tolerated = [verdict.within_tolerance for verdict in verdicts]
            columns["within_tolerance"] = arrays.integers(tolerated, bool)
        for suffix, column in columns.items():
            data = data.append_column(f"{measure.column}_{suffix}", column)
        notes.append(_tally(published, measure, verdicts))
        notes += [f["note"] for f in matched if f and "note" in f]
    return replace(table, data=data, notes=tuple(dict.fromkeys(notes)))


def printed_figures(records: list[dict[str, Any]], published: Published, measure: str) -> list[str]:
    """What the paper prints for each record, or an empty string."""
    figures = [figure for figure in published.figures if figure["measure"] == measure]
    return [figure["printed"] if figure else "" for figure in _match(records, figures)]


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _match(
    records: list[dict[str, Any]], figures: list[dict[str, str]]
) -> list[dict[str, str] | None]:
    """For each record, the figure that names most of its keys and contradicts none."""
    index: dict[tuple[str, ...], dict[tuple[str, ...], dict[str, str]]] = defaultdict(dict)
    for figure in figures:
        keys = tuple(key for key in figure if key not in _NOT_KEYS)
        index[keys][tuple(figure[key] for key in keys)] = figure
    shapes = sorted(index, key=len, reverse=True)
    return [
        next(
            filter(None, (index[k].get(tuple(_text(record.get(n)) for n in k)) for k in shapes)),
            None,
        )
        for record in records
    ]


def _judge(
    record: dict[str, Any], measure: Measure, figure: dict[str, str], inflation: float
) -> _Verdict:
    ours, se = record[measure.column], record.get(f"{measure.column}_se")
    parsed = _PRINTED.fullmatch(figure["printed"].replace("−", "-"))
    if not isinstance(ours, int | float) or math.isnan(ours) or not parsed:
        return _Verdict()
    bound, number = parsed[1], parsed[2]
    relative = measure.column.startswith("relative")
    is_one = relative and record.get("benchmark", 0) == record.get("estimator")
    if is_one or not any(map(str.isdigit, number)):
        return _Verdict()
    printed = float(number)
    rounding = 0.5 * 10.0 ** -len(number.partition(".")[2])
    gap = {">": printed - ours, "<": ours - printed, "": abs(ours - printed)}[bound]
    allowed = rounding + _STANDARD_ERRORS * inflation * (se if se and math.isfinite(se) else 0)
    is_ratio = relative and not bound and min(ours, printed) > 0
    return _Verdict(
        gap <= allowed * (1 + 1e-9),
        gap <= float(figure["tolerance"]) if "tolerance" in figure else None,
        abs(math.log(ours / printed)) if is_ratio else None,
    )


def _tally(published: Published, measure: Measure, verdicts: list[_Verdict]) -> str:
    compared = [verdict.agrees for verdict in verdicts if verdict.agrees is not None]
    tolerated = [v.within_tolerance for v in verdicts if v.within_tolerance is not None]
    ratios = [verdict.log_ratio for verdict in verdicts if verdict.log_ratio is not None]
    tally = (
        f"{measure.head} against {published.source}: {sum(compared)} of {len(compared)} entries "
        f"agree within {_STANDARD_ERRORS} standard errors of the difference, plus rounding."
    )
    if tolerated:
        tally += f" {sum(tolerated)} of the {len(tolerated)} with a stated tolerance are within it."
    if ratios:
        tally += f" The median of |ln(ours / printed)| is {median(ratios):.3f}."
    return tally
