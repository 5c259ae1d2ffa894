"""Pivoting a table into blocks of formatted entries, which every readable format shares."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

from irfsim.report.naming import Naming, plain
from irfsim.report.table import Measure, Table

Record = dict[str, Any]

BLANK = "–"
FAILED, DOMINATED, DIFFERS = "‡", "†", "≠"
_NESTED_COLUMNS = 7
_NOISE = 1e-12
_SCORES: dict[str, Callable[[float], float]] = {
    "lowest": lambda value: value,
    "highest": lambda value: -value,
    "nearest_zero": abs,
}


@dataclass(frozen=True)
class Entry:
    value: str = BLANK
    se: str = ""
    printed: str = ""
    marks: str = ""
    best: bool = False
    is_text: bool = False


@dataclass(frozen=True)
class TableBlock:
    """A grid. `heads` has one tuple for each column, with an item for each header line."""

    title: str
    stub_heads: tuple[str, ...]
    heads: tuple[tuple[str, ...], ...]
    stubs: tuple[tuple[str, ...], ...]
    entries: tuple[tuple[Entry, ...], ...]

    def take(self, columns: Sequence[int]) -> "TableBlock":
        rows = tuple(tuple(row[i] for i in columns) for row in self.entries)
        return replace(self, heads=tuple(self.heads[i] for i in columns), entries=rows)

    def text_columns(self) -> list[bool]:
        return [any(e.is_text for e in column) for column in zip(*self.entries, strict=True)]

    def header_spans(self, line: int) -> list[tuple[str, int]]:
        """The heads of one header line, each with the number of columns that it spans."""
        spans: list[tuple[str, int]] = []
        for column, head in enumerate(self.heads):
            upper = line < len(head) - 1
            if upper and column and head[: line + 1] == self.heads[column - 1][: line + 1]:
                spans[-1] = (head[line], spans[-1][1] + 1)
            else:
                spans.append((head[line], 1))
        return spans


def wrap(block: TableBlock, fits: Callable[[TableBlock], bool]) -> Iterator[TableBlock]:
    """Split a block's columns until each part fits, keeping spanned heads whole if possible."""
    start, count = 0, len(block.heads)
    while start < count:
        stop = start + 1
        while stop < count and fits(block.take(range(start, stop + 1))):
            stop += 1
        if stop < count and len(block.heads[0]) > 1:
            breaks = range(stop, start, -1)
            stop = next((i for i in breaks if block.heads[i][0] != block.heads[i - 1][0]), stop)
        yield block.take(range(start, stop))
        start = stop


def blocks(table: Table) -> list[TableBlock]:
    records = table.data.to_pylist()
    for name, values in table.shown.items():
        records = [record | {name: value} for record, value in zip(records, values, strict=True)]
    measures = [m for m in table.measures if any(_present(r, m) for r in records)]
    measures = measures or list(table.measures[:1])
    result = []
    for key, panel in _group(records, table.panels).items():
        title = ", ".join(filter(None, map(table.naming.label, table.panels, key)))
        columns = len(_group(panel, table.columns))
        if table.columns and len(measures) > 1 and columns * len(measures) > _NESTED_COLUMNS:
            titles = [": ".join(filter(None, [title, measure.head])) for measure in measures]
            result += [_block(table, t, panel, [m]) for t, m in zip(titles, measures, strict=True)]
        else:
            result.append(_block(table, title, panel, measures))
    return result


def notes(table: Table, shown: Sequence[TableBlock], best: str) -> list[str]:
    """All that is printed under a table. `best` says how this format marks the best entry."""
    return [*table.notes, *legend(shown, best)] if table.shows_notes else []


def legend(shown: Sequence[TableBlock], best: str) -> list[str]:
    """What the marks that appear mean."""
    entries = [entry for block in shown for row in block.entries for entry in row]
    marks = "".join(entry.marks + entry.printed for entry in entries)
    meanings = {
        "Monte Carlo standard errors in parentheses.": any(e.se for e in entries),
        f"{best} marks the best entry.": any(e.best for e in entries),
        "Printed figures in brackets.": any(e.printed for e in entries),
        f"{DIFFERS} differs from the printed figure by more than Monte Carlo error.": DIFFERS
        in marks,
        f"{DOMINATED} the worst 1% of replications give most of the squared error.": DOMINATED
        in marks,
        f"{FAILED} failed replications are left out.": FAILED in marks,
    }
    sentences = [sentence for sentence, used in meanings.items() if used]
    return [" ".join(sentences)] if sentences else []


def _present(record: Record, measure: Measure) -> bool:
    value = record[measure.column]
    return (value is not None and value == value) or bool(record.get(f"{measure.column}_printed"))


def _group(records: Sequence[Record], keys: Sequence[str]) -> dict[tuple[Any, ...], list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record[key] for key in keys)].append(record)
    return groups


def _nested(records: Sequence[Record], keys: Sequence[str]) -> dict[tuple[Any, ...], list[Record]]:
    """Groups in order of first appearance, with those that share their outer keys together."""
    groups = _group(records, keys)
    rank: dict[tuple[Any, ...], int] = {}
    order = {g: [rank.setdefault(g[: n + 1], len(rank)) for n in range(len(g))] for g in groups}
    return {key: groups[key] for key in sorted(groups, key=order.__getitem__)}


def _block(table: Table, title: str, records: list[Record], measures: list[Measure]) -> TableBlock:
    row_keys = [key for key in table.rows if any(record[key] is not None for record in records)]
    rows, columns = _nested(records, row_keys), list(_nested(records, table.columns))
    keys = [key for key in table.keys if key not in table.panels]
    rivals = [key for key in keys if key in ("estimator", *table.rivals)]
    rivals = rivals or [key for key in table.rows[-1:] if key not in table.naming.swept]
    contests = _group(records, [key for key in keys if key not in rivals]).values()
    winners = {m: {id(r) for contest in contests for r in _best(contest, m)} for m in measures}
    digits = {measure: _digits(table, records, measure) for measure in measures}
    marks_failures = all(measure.column != "n_failed" for measure in measures)
    entries = []
    for row in rows.values():
        by_column = _group(row, table.columns)
        entries.append(
            tuple(
                _entry(found[0], m, digits[m], id(found[0]) in winners[m], marks_failures)
                if (found := by_column.get(column))
                else Entry(value="")
                for column in columns
                for m in measures
            )
        )
    naming = table.naming
    named = len(measures) > 1 or not any(value is not None for value in columns[0])
    lines = [i for i in range(len(table.columns)) if any(c[i] is not None for c in columns)]
    heads = tuple(
        (*(naming.label(table.columns[i], column[i]) for i in lines), *([m.head] if named else []))
        for column in columns
        for m in measures
    )
    stub_heads, stubs = tuple(map(naming.stub_head, row_keys)), _stubs(naming, row_keys, list(rows))
    return TableBlock(title, stub_heads, heads, stubs, tuple(entries))


def _stubs(
    naming: Naming, names: list[str], keys: list[tuple[Any, ...]]
) -> tuple[tuple[str, ...], ...]:
    """Row labels, with outer ones shown only where they change."""
    return tuple(
        tuple(
            "" if i and key[: n + 1] == keys[i - 1][: n + 1] else naming.value(names[n], value)
            for n, value in enumerate(key)
        )
        for i, key in enumerate(keys)
    )


def _finite(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _best(contest: list[Record], measure: Measure) -> list[Record]:
    rivals = [record for record in contest if _finite(record[measure.column])]
    if measure.best is None or len(rivals) < 2:
        return []
    scores = [_SCORES[measure.best](record[measure.column]) for record in rivals]
    lowest = min(scores)
    winners = [
        r for r, s in zip(rivals, scores, strict=True) if math.isclose(s, lowest, abs_tol=1e-14)
    ]
    return winners if len(winners) < len(rivals) else []


def _digits(table: Table, records: list[Record], measure: Measure) -> tuple[int, int | None]:
    """Decimals for the values, and for any errors: one more if any would show as zero."""
    digits = _value_digits(records, measure) if table.digits is None else table.digits
    if not table.shows_errors:
        return digits, None
    errors = [record.get(f"{measure.column}_se") or 0.0 for record in records]
    return digits, digits + any(_NOISE < se < 0.5 * 10**-digits for se in errors)


def _value_digits(records: list[Record], measure: Measure) -> int:
    """More decimals where the series' units would otherwise leave only zeros."""
    sizes = [
        abs(v) for record in records if _finite(v := record[measure.column]) and abs(v) > _NOISE
    ]
    if not sizes or measure.digits == 0 or max(sizes) >= 0.1:
        return measure.digits
    return min(max(measure.digits, 1 - math.floor(math.log10(median(sizes)))), measure.digits + 4)


def number(value: Any, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return BLANK if value is None else f"{value:,}" if isinstance(value, int) else plain(value)
    if math.isnan(value):
        return BLANK
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) >= 1e6:
        return f"{value:.1e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:z.{0 if abs(value) >= 1000 else digits}f}"


def _entry(
    record: Record,
    measure: Measure,
    digits: tuple[int, int | None],
    best: bool,
    marks_failures: bool,
) -> Entry:
    column = measure.column
    value, se = record[column], record.get(f"{column}_se") or 0.0
    has_se = _finite(value) and _NOISE < se < math.inf
    shown_se = number(se, digits[1]) if has_se and digits[1] is not None else ""
    printed = plain(record.get(f"{column}_printed"))
    return Entry(
        number(value, digits[0]),
        shown_se[1:] if shown_se.startswith("0.") else shown_se,
        printed + DIFFERS * (record.get(f"{column}_agrees") is False),
        DOMINATED * bool(record.get(f"{column}_dominated"))
        + FAILED * bool(marks_failures and record.get("n_failed")),
        best,
        isinstance(value, str) and not measure.preformatted,
    )
