"""Named series from one source or several, on one calendar."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.data.dates import Dates, Frequency
from irfsim.data.grid import Cell, Grid, as_text, read_grid, split_sheet
from irfsim.data.layout import Layout, find_layout
from irfsim.data.numbers import DecimalMark, evident_mark, is_number, read_numbers, to_number
from irfsim.data.options import DataOptions
from irfsim.errors import DataError

MAX_PERIODS = 1_000_000


@dataclass(frozen=True)
class Series:
    values: np.ndarray
    """One for each period; NaN where missing or faulty."""
    grid: Grid
    rows: np.ndarray
    """Each period's row in the grid, or -1."""
    code: int | None = None
    """FRED's transformation code."""
    faults: dict[int, str] = field(default_factory=dict)
    """By position. A fault is an error only if its period is used."""
    unusable: str = ""
    """Why no period can be used."""

    def place(self, position: int) -> str:
        row = self.rows.flat[position]
        return self.grid.name if row < 0 else self.grid.place(row)


@dataclass(frozen=True)
class Frame:
    """Series over the same periods, oldest first."""

    series: dict[str, Series]
    frequency: Frequency
    periods: np.ndarray
    grids: list[Grid]
    notices: list[str]
    units: tuple[str, ...] = ()

    def label(self, position: int) -> str:
        return self.frequency.label(int(self.periods[position]))


def _read_panel(data: Any, options: DataOptions) -> Frame:
    grid = read_grid(data[0] if isinstance(data, list | tuple) else data)
    layout = find_layout(grid)
    columns = {name: column for column, name in layout.names.items()}
    if options.unit not in columns or layout.dates is None:
        raise DataError(f"{grid.name}: a panel needs a column '{options.unit}', and dates.")
    labels = [as_text(grid.rows[row][columns[options.unit]]) for row in layout.rows]
    units, codes = np.unique(labels, return_inverse=True)
    periods = np.arange(layout.dates.periods.min(), layout.dates.periods.max() + 1)
    rows = np.full((len(units), len(periods)), -1)
    rows[codes, layout.dates.periods - periods[0]] = layout.rows
    if np.count_nonzero(rows >= 0) < len(labels):
        raise DataError(f"{grid.name}: a unit has two rows for one period. Keep one.")
    series = {
        name: replace(one, values=one.values.reshape(rows.shape), rows=rows)
        for name, one in _series(grid, layout, rows.ravel(), options.decimal, options.missing)
        if name != options.unit
    }
    return Frame(series, layout.dates.frequency, periods, [grid], [], tuple(units.tolist()))


def read_frame(data: Any, options: DataOptions) -> Frame:
    """Read a source, or a list of sources joined by date."""
    if options.unit is not None:
        return _read_panel(data, options)
    decimal, missing = options.decimal, options.missing
    several = isinstance(data, list | tuple) and all(map(_is_table, data))
    grids = [read_grid(source) for source in (data if several and data else [data])]
    layouts = [find_layout(grid) for grid in grids]
    calendars = [_calendar(g, one, len(grids) > 1) for g, one in zip(grids, layouts, strict=True)]
    frequency = calendars[0].frequency
    for grid, calendar in zip(grids, calendars, strict=True):
        if calendar.frequency is not frequency:
            raise DataError(
                f"{grids[0].name} is {frequency} and {grid.name} is {calendar.frequency}. "
                "Convert them to one frequency."
            )
    periods = np.unique(np.concatenate([calendar.periods for calendar in calendars]))
    notices = [notice for layout in layouts for notice in layout.notices]
    if frequency is Frequency.DAILY:
        notices.append("the dates are not monthly, quarterly or annual: each row is one period.")
    elif periods[-1] - periods[0] >= MAX_PERIODS:
        raise DataError(
            f"{grids[0].name}: the dates span over {MAX_PERIODS:,} periods. Check them."
        )
    else:
        periods = np.arange(periods[0], periods[-1] + 1)
    found = []
    for grid, layout, calendar in zip(grids, layouts, calendars, strict=True):
        rows = np.full(len(periods), -1)
        rows[np.searchsorted(periods, calendar.periods)] = layout.rows
        found += _series(grid, layout, rows, decimal, missing)
    return Frame(_by_name(found), frequency, periods, grids, notices)


def _is_table(source: Any) -> bool:
    return isinstance(source, str | Path | dict) or hasattr(source, "columns")


def _calendar(grid: Grid, layout: Layout, joined: bool) -> Dates:
    if layout.dates is None:
        if joined:
            raise DataError(f"{grid.name}: joining files needs dates. Add a column `date`.")
        return Dates(Frequency.NUMBERED, np.arange(1, len(layout.rows) + 1))
    seen: dict[int, int] = {}
    for row, period in zip(layout.rows, layout.dates.periods.tolist(), strict=True):
        if period in seen:
            raise DataError(
                f"{grid.place(row)}: duplicate date {layout.dates.frequency.label(period)}, first "
                f"given at {grid.place(seen[period]).rpartition(', ')[2]}. Keep one row for each "
                "period, with each series in its own column."
            )
        seen[period] = row
    return layout.dates


def _series(
    grid: Grid,
    layout: Layout,
    rows: np.ndarray,
    decimal: DecimalMark | None,
    missing: Sequence[Cell],
) -> list[tuple[str, Series]]:
    table = [grid.rows[row] if row >= 0 else [] for row in rows]
    columns = {c: [row[c] if c < len(row) else "" for row in table] for c in layout.names}
    marks = {column: decimal or evident_mark(cells) for column, cells in columns.items()}
    usual = Counter(filter(None, marks.values())).most_common(1)
    found = []
    for column, cells in columns.items():
        mark = marks[column] or (usual[0][0] if usual else None)
        if mark is None and grid.delimiter != ";" and not any("," in str(cell) for cell in cells):
            mark = "."
        values, faults = read_numbers(cells, mark, missing)
        words = [cells[position] for position in faults if not is_number(cells[position])]
        numbers = np.count_nonzero(~np.isnan(values)) + len(faults) - len(words)
        unusable = ""
        if 4 * numbers <= len(words):
            unusable = f"holds text, such as '{words[0]}'" if words else "is empty"
        code = to_number(layout.codes[column]) if column < len(layout.codes) else None
        known = int(code) if code in range(1, 8) and code else None
        found.append((layout.names[column], Series(values, grid, rows, known, faults, unusable)))
    return found


def _by_name(found: list[tuple[str, Series]]) -> dict[str, Series]:
    """A name that two files use for different series becomes `FILE.name`."""
    named: dict[str, list[Series]] = {}
    for name, series in found:
        others = named.setdefault(name, [])
        if any(other.grid is series.grid for other in others):
            others[:] = [replace(series, unusable="is there twice")]
        elif not any(np.array_equal(o.values, series.values, equal_nan=True) for o in others):
            others.append(series)
    return {
        name if len(group) == 1 else f"{_short_name(series.grid, number)}.{name}": series
        for name, group in named.items()
        for number, series in enumerate(group, start=1)
    }


def _short_name(grid: Grid, number: int) -> str:
    path, sheet = split_sheet(grid.name)
    return sheet or path.stem if grid.sha256 else str(number)
