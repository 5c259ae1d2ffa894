"""Which columns of a grid tell the time: dates, a year and its parts, or a counter."""

import re
from itertools import pairwise

from irfsim.data import dates
from irfsim.data.grid import Cell, Grid, as_text, cell_at
from irfsim.errors import DataError

DATE_HEAD = re.compile(
    r"(obs(ervation)?|sas|time)?[ _.]?(date|period)s?|time(stamp)?|(year)?[ _]?(quarter|month)"
    r"|years?|yr|qtr|yyyy(mm|q)?(dd)?|[qm]date|datum|fecha|jahr|ann[ée]e|a[nñ]o"
)
_COUNTER_HEAD = re.compile(r"|t|n|#|id|no\.?|obs|row|index|unnamed: 0|_n|\.\.\.1")
_YEAR_HEAD = re.compile(r"years?|yr|yyyy|jahr|ann[ée]e|a[nñ]o")
_PART_HEADS = {
    "m": re.compile(r"month|mon|mo|mth|mm|monat|mois|mes"),
    "q": re.compile(r"quarter|qtr|qrt|quartal|trimestre"),
    "-": re.compile(r"period|m|q"),
}


def find_calendar(
    grid: Grid, rows: list[int], heads: list[str], written: list[int], has_header: bool
) -> tuple[dates.Dates | None, set[int]]:
    """The dates, and every column that only tells the time."""

    def cells(column: int) -> list[Cell]:
        return [cell_at(grid.rows[r], column) for r in rows]

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [c for c, head in enumerate(heads) if pattern.fullmatch(head.lower())]

    named, years = headed(DATE_HEAD), headed(_YEAR_HEAD)
    parts = [
        (mark, column)
        for mark, pattern in _PART_HEADS.items()
        for column in (headed(pattern) if years else ())
        if all(dates.part_number(as_text(cell)) for cell in cells(column) if cell != "")
    ]
    counters = [c for c in headed(_COUNTER_HEAD) if is_counter(cells(c)) and (c == 0 or heads[c])]
    unheaded = [0] if not heads[0] and _holds_years(cells(0), has_header) else []
    set_aside = {*written, *named, *counters, *unheaded, *(column for _, column in parts)}
    reader = dates.read_written_dates
    if written:
        shown = cells(written[0])
    elif parts:
        mark, column = parts[0]
        shown = _joined(cells(years[0]), mark, cells(column))
    elif named or unheaded or counters:
        shown, reader = cells((named or unheaded or counters)[0]), dates.read_numeric_dates
    else:
        return None, set_aside
    try:
        return reader(shown), set_aside
    except dates.UnreadableDate as error:
        cell = as_text(shown[error.row])
        problem = f"'{cell}' {error.reason}" if cell else "the date is missing. Add it."
        raise DataError(f"{grid.place(rows[error.row])}: {problem}") from None


def _joined(years: list[Cell], mark: str, parts: list[Cell]) -> list[Cell]:
    """A year is often written only beside its first month or quarter."""
    joined: list[Cell] = []
    year = ""
    for cell, part in zip(years, parts, strict=True):
        year = as_text(cell).removesuffix(".0") or year
        joined.append(f"{year}{mark}{dates.part_number(as_text(part)) or ''}")
    return joined


def is_counter(cells: list[Cell]) -> bool:
    """Whether cells are whole numbers that mostly go up, or down, by one."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in texts):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(texts)]
    return max(steps.count(1), steps.count(-1)) > 0.8 * len(steps)


def _holds_years(cells: list[Cell], has_header: bool) -> bool:
    """Whether a first column without a name is a run of numeric dates."""
    try:
        found = dates.read_numeric_dates([cell for cell in cells if cell != ""] or [""])
    except dates.UnreadableDate:
        return False
    regular = has_header or found.frequency.value > 0
    return regular and is_counter([float(period) for period in found.periods])
