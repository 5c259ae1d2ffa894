"""Which columns of a grid tell the time: dates, a year and its parts, or an index."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from irfsim.data import dates
from irfsim.data.grid import Cell, Grid, as_text, cell_at
from irfsim.data.numbers import to_number
from irfsim.data.options import DataOptions

DATE_HEAD = re.compile(
    r"(obs(ervation)?|sas|time|ref)?[ _.]?(date|period)s?|time_period:.*|time(stamp)?"
    r"|(year)?[ _]?(quarter|month)"
    r"|years?|yr|qtr|yyyy(mm|q)?(dd)?|[qm]date|datum|fecha|jahr|ann[ée]e|a[nñ]o"
)
_COUNTER_HEAD = re.compile(r"|t|n|#|id|no\.?|obs|row|index|unnamed: 0|_n|\.\.\.1")
_YEAR_HEAD = re.compile(r"years?|yr|yyyy|jahr|ann[ée]e|a[nñ]o")
_PART_HEADS = {
    "m": re.compile(r"month|mon|mo|mth|mm|monat|mois|mes"),
    "q": re.compile(r"quarter|qtr|qrt|quartal|trimestre"),
    "-": re.compile(r"period|m|q"),
}
_YEAR_AND_PART = re.compile(r"(?:(\d{4})\W*)?([^\W\d]+\d{0,2})\.?")


@dataclass(frozen=True)
class TimeColumns:
    form: Literal["dates", "parts", "index", "none"]
    """`parts`: a year and a month or quarter, in two columns or one. `index`: rows' numbers."""
    columns: tuple[int, ...]
    set_aside: set[int]
    """Every column that only tells the time."""
    mark: str = "-"
    """What the parts are: `m` for months, `q` for quarters, or `-` for either."""


def find_time_columns(
    grid: Grid,
    rows: list[int],
    heads: list[str],
    written: list[int],
    has_header: bool,
    options: DataOptions,
) -> TimeColumns:
    free = [c for c, head in enumerate(heads) if head not in options.label_heads()]

    def cells(column: int) -> list[Cell]:
        return [cell_at(grid.rows[r], column) for r in rows]

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [c for c in free if pattern.fullmatch(heads[c].lower())]

    written = [column for column in written if column in free]
    named, years = headed(DATE_HEAD), headed(_YEAR_HEAD)
    parts = [
        (mark, (years[0], column))
        for mark, pattern in _PART_HEADS.items()
        for column in (headed(pattern) if years else ())
        if all(dates.part_number(as_text(cell)) for cell in cells(column) if cell != "")
    ] or [
        ("-", columns)
        for columns in ((0, 1), (1, 2), (0,))
        if set(columns) <= set(free) - set(written)
        and _are_year_and_part([cells(c) for c in columns], not any(heads[c] for c in columns))
    ][:1]
    counters = [
        c
        for c in headed(_COUNTER_HEAD)
        if heads[c] and (is_counter(cells(c)) or (options.unit and heads[c].lower() == "t"))
    ]
    by_value = [c for c in free if runs_through_years(cells(c), c == 0 and not heads[0])]
    index = [c for c in grid.index if c in free]
    if has_header and heads[0].lower() in ("", "unnamed: 0") and _is_index(cells(0)):
        index = sorted({0, *index})
    set_aside = {*written, *named, *counters, *by_value, *index}
    set_aside.update(column for _, columns in parts for column in columns)
    if options.period in heads:
        column = heads.index(options.period)
        if not (parts and column in parts[0][1]):
            return TimeColumns("dates", (column,), {column, *set_aside})
    elif written:
        return TimeColumns("dates", (written[0],), set_aside)
    if parts:
        return TimeColumns("parts", parts[0][1], set_aside, parts[0][0])
    if found := named or by_value or counters:
        return TimeColumns("dates", (found[0],), set_aside)
    if len(index) == 1 and _whole_numbers(cells(index[0])):
        return TimeColumns("index", (index[0],), set_aside)
    return TimeColumns("none", (), set_aside)


def joined(columns: Sequence[Sequence[Cell]], mark: str) -> list[Cell]:
    """Dates from years and their parts. A year is often written only beside its first part."""
    if len(columns) == 1:
        found = [_YEAR_AND_PART.fullmatch(as_text(cell)) for cell in columns[0]]
        columns = [[(match and match[group]) or "" for match in found] for group in (1, 2)]
    texts = {cell: as_text(cell) for cell in {*columns[0], *columns[1]}}
    numbers = {cell: dates.part_number(text) or "" for cell, text in texts.items()}
    dated: list[Cell] = []
    year = ""
    for cell, part in zip(*columns, strict=True):
        if texts[cell] not in ("", "nan"):
            year = texts[cell].removesuffix(".0")
        dated.append(f"{year}{mark}{numbers[part]}")
    return dated


def _are_year_and_part(columns: list[list[Cell]], unheaded: bool) -> bool:
    """Whether columns hold a year and its months or quarters, whatever their heads."""
    if not re.match(r"(1[6-9]|20)\d\d(\D|$)", as_text(columns[0][0])):
        return False
    cells = joined(columns, "-")
    try:
        found = dates.read_written_dates(
            [cell for cell in cells if dates.is_written_date(cell)] or [""]
        )
    except dates.UnreadableDate:
        return False
    if unheaded and len(found.periods) == len(cells):
        return True
    regular = is_counter([float(period) for period in found.periods])
    return regular and len(found.periods) > 0.9 * len(cells)


def is_counter(cells: list[Cell]) -> bool:
    """Whether cells are whole numbers that mostly go up, or down, by one."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in texts):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(texts)]
    return max(steps.count(1), steps.count(-1)) > 0.8 * len(steps)


def _whole_numbers(cells: list[Cell]) -> bool:
    return all(re.fullmatch(r"-?\d+", as_text(cell)) for cell in cells)


def _is_index(cells: list[Cell]) -> bool:
    """Whether a first column without a name only numbers or orders the rows."""
    numbers = [to_number(cell) for cell in cells if cell != ""]
    if None in numbers or len(numbers) < 3:
        return False
    steps = np.diff(np.array(numbers))
    shuffled = _whole_numbers(cells) and len(set(numbers)) == len(numbers)
    return bool((steps > 0).all() or (steps < 0).all()) or shuffled or is_counter(cells)


def runs_through_years(cells: list[Cell], leading: bool = False) -> bool:
    """Whether numbers such as 2001.25 or 200104 step through the calendar, whatever their head.

    A `leading` column without a name may also hold days, or a spreadsheet's day numbers.
    """
    if not leading and not re.fullmatch(r"(1[6-9]|20)\d\d([.,]\d+|\d{0,4})", as_text(cells[0])):
        return False
    try:
        found = dates.read_numeric_dates([cell for cell in cells if cell != ""] or [""])
    except dates.UnreadableDate:
        return False
    if found.frequency.by_row:
        return len(as_text(cells[0])) == len("19900131") and leading
    return found.frequency.value > 0 and is_counter([float(period) for period in found.periods])
