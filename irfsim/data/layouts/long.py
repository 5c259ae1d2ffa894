"""The series of a table with periods down it: one to a column, or stacked and told by labels."""

import re
from collections.abc import Sequence

import numpy as np

from irfsim.data.grid import Cell, Grid
from irfsim.data.layouts import labels
from irfsim.data.layouts.down import Layout
from irfsim.data.layouts.listing import Contents, Listing, Parser, Wanted
from irfsim.data.layouts.records import Records
from irfsim.data.layouts.timing import date_records
from irfsim.data.numbers import is_missing, is_word, to_number
from irfsim.data.options import DataOptions, as_tuple
from irfsim.data.periods import Dates

_VALUE_HEAD = re.compile(r"(obs[ _])?value(:.*)?", re.I)


def read_down(grid: Grid, layout: Layout, options: DataOptions, wanted: Wanted) -> Contents:
    records = Records(grid, layout.rows, layout.heads, layout.rules)
    keyed = labels.keyed_columns(records, options)
    names = {column: name for column, name in layout.names.items() if column not in keyed}
    columns = [column for column, name in names.items() if name in wanted]
    records.fetch([*layout.time.columns, *keyed, *next(records.batches(columns), ())])
    labels.keep_where(records, options)
    dates = date_records(records, layout.time, options.frequency)
    units = labels.units_of(records, options)
    parser = Parser(grid, map(records.sample, names), options)
    notices = [*filter(None, [dates.notice]), *layout.notices]
    keys, values = _stacking(records, layout, names, dates, units, options)
    if keys:
        stacked = _unstacked(records, keys, values, dates, units, parser, wanted)
        heads = " and ".join(f"'{records.heads[column]}'" for column in keys)
        naming = f"the series are stacked, and named by {heads}."
        return Contents(grid, *stacked, records.heads, layout.skipped, notices, naming)
    series = []
    for batch in records.batches(columns):
        records.fetch(batch)
        for column in batch:
            code = _fred_code(layout.codes, column)
            series.append(
                (names[column], parser.series(records.cells(column), records.lines, code))
            )
            records.forget(column)
    listing = Listing(dates, records.lines, units, series)
    found = (list(names.values()), records.heads, layout.skipped, notices)
    return Contents(
        grid,
        [listing],
        *found,
        undated=layout.time.form == "none" or (layout.time.form == "index" and bool(units)),
    )


def _fred_code(codes: Sequence[Cell], column: int) -> int | None:
    code = to_number(codes[column]) if column < len(codes) else None
    return int(code) if code and code in range(1, 8) else None


def _holds_text(cells: Sequence[Cell]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_word, present)) > len(present)


def _stacking(
    records: Records,
    layout: Layout,
    names: dict[int, str],
    dates: Dates,
    units: tuple[np.ndarray, list[str]] | None,
    options: DataOptions,
) -> tuple[list[int], dict[int, str]]:
    """The columns that name the series, if dates repeat throughout; and those of the values."""
    count = len(records.lines)
    groups = units[0] if units else np.zeros(count, dtype=int)

    def repeats(within: np.ndarray) -> int:
        return count - 1 - int(labels.refined(within, dates.periods).max())

    keys = [records.heads.index(h) for h in as_tuple(options.series) if h in records.heads]
    if not keys and 4 * repeats(groups) < count:
        return [], {}
    heads = records.heads
    others = {*names, *records.grid.index, *labels.keyed_columns(records, options)}
    others -= set(layout.time.columns)
    usable = [c for c in sorted(others) if not labels.REMARK_HEAD.fullmatch(heads[c])]
    texts = [c for c in usable if c not in names or _holds_text(records.sample(c))]
    numbers = {c: names[c] for c in usable if c not in texts}
    values = _value_columns(records, numbers)
    if keys:
        return keys, values
    candidates = [*texts, *(column for column in numbers if column not in values)]
    records.fetch(texts)
    for column in candidates:
        if column not in texts and not repeats(groups):
            break
        finer = labels.refined(groups, labels.labels_of(records, column)[0])
        if groups.max() < finer.max() < count / 2:
            groups = finer
            keys.append(column)
    return keys, values


def _value_columns(records: Records, numbers: dict[int, str]) -> dict[int, str]:
    """Beside a column `value`, numbers that mostly repeat are codes, such as a unit's."""
    if not any(map(_VALUE_HEAD.fullmatch, numbers.values())):
        return numbers

    def varies(cells: list[Cell]) -> bool:
        return 2 * len({cell for cell in cells if not is_missing(cell)}) > len(cells)

    return {
        column: name
        for column, name in numbers.items()
        if _VALUE_HEAD.fullmatch(name) or varies(records.sample(column))
    }


def _unstacked(
    records: Records,
    keys: list[int],
    values: dict[int, str],
    dates: Dates,
    units: tuple[np.ndarray, list[str]] | None,
    parser: Parser,
    wanted: Wanted,
) -> tuple[list[Listing], list[str]]:
    records.fetch([*keys, *values])
    listings, names = [], []
    for label, rows in labels.rows_by_name(records, keys).items():
        lines, series = records.lines[rows], []
        for column, head in values.items():
            names.append(f"{label}.{head}" if len(values) > 1 else label or head)
            if names[-1] in wanted:
                cells = records.cells(column)
                series.append((names[-1], parser.series([cells[r] for r in rows.tolist()], lines)))
        if series:
            listings.append(
                Listing(dates.take(rows), lines, units and (units[0][rows], units[1]), series)
            )
    return listings, names
