"""Finding the header, the dates and the rows of data in a grid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from irfsim.data import dates
from irfsim.data.grid import Cell, Grid
from irfsim.data.numbers import is_missing, is_number
from irfsim.errors import DataError

_DATE_HEAD = re.compile(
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
_CODE_ROW = re.compile(r"(transform(ation)?|t-?code)s?:?")


@dataclass(frozen=True)
class Layout:
    rows: list[int]
    """The positions of the grid's rows of data."""
    names: dict[int, str]
    """The series' names by column; dates and counters are left out."""
    dates: dates.Dates | None
    codes: Sequence[Cell]
    """FRED's row of transformation codes, if there is one."""
    notices: list[str]


def _text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(cell.split())


def _at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _is_data(row: Sequence[Cell]) -> bool:
    """Whether dates and numbers are not outnumbered by words, among a row's first cells."""
    present = [cell for cell in row if not is_missing(cell)][:12]
    values = [cell for cell in present if is_number(cell) or dates.is_written_date(cell)]
    if present and dates.is_written_date(present[0]):
        return True
    return bool(values) and 2 * len(values) >= len(present)


def find_layout(grid: Grid) -> Layout:
    filled = [r for r, row in enumerate(grid.rows) if any(cell != "" for cell in row)]
    if grid.delimiter:
        filled = [r for r in filled if not re.match(r"#(?!N/?A)|%|//", str(grid.rows[r][0]))] + [
            r for r in filled[:1] if grid.rows[r][0] == "#"
        ]
    rows = [r for r in filled if _is_data(grid.rows[r]) and (r or not grid.has_header)]
    if rows and not grid.has_header and _numbers_its_columns(grid.rows[rows[0]]):
        rows = rows[1:]
    if not rows:
        raise DataError(
            f"{grid.name}: found no rows of numbers. Give each series a column and each period a "
            "row, under one row of names."
        )
    width = max(sorted(len(grid.rows[r]) for r in rows)[len(rows) // 2], 1)
    sample = [grid.rows[r] for r in rows[:: max(len(rows) // 40, 1)]]
    written = [
        column
        for column in range(width)
        if sum(dates.is_written_date(_at(row, column)) for row in sample) > len(sample) / 2
    ]
    if written:
        rows = _between_dates(grid, filled, written[0])
    else:
        rows = _between_numbers(grid, rows, width)
    header_row = _header_row(grid, rows[0], width)
    heads = _heads(grid, header_row, width)
    calendar, set_aside = _calendar(grid, rows, heads, written, header_row is not None)
    _check_widths(grid, rows, len(heads))
    above = [grid.rows[r] for r in filled if r < rows[0]]
    codes = next((row for row in above if _CODE_ROW.fullmatch(_text(row[0]).lower())), [])
    names = _names(grid, rows, heads, set_aside)
    notices = [calendar.notice] if calendar and calendar.notice else []
    if header_row is None:
        notices.append(f"found no header, so the series are {', '.join(names.values())}.")
    skipped = [
        str(grid.lines[r])
        for r in filled
        if not rows[0] <= r <= rows[-1]
        and r != header_row
        and sum(map(is_number, grid.rows[r])) > width / 3
        and not (codes and r < rows[0])
    ]
    if skipped:
        notices.append(f"left out rows that are not periods: {', '.join(skipped)}.")
    return Layout(rows, names, calendar, codes, [f"{grid.name}: {text}" for text in notices])


def _numbers_its_columns(row: Sequence[Cell]) -> bool:
    """The header that pandas writes for unnamed columns."""
    heads = [_text(cell) for cell in row if cell != ""]
    return len(heads) > 1 and heads == [str(number) for number in range(len(heads))]


def _between_dates(grid: Grid, filled: list[int], column: int) -> list[int]:
    """The rows from the first date to the last. A mistyped date at either end stays in."""

    def is_period(row: Sequence[Cell]) -> bool:
        cell = _at(row, column)
        mistyped = _text(cell)[:1].isdigit() and sum(map(is_number, row)) > len(row) / 3
        return mistyped or dates.is_written_date(cell)

    periods = [r for r in filled if is_period(grid.rows[r])]
    # A title may hold a date, but it has no numbers beside it and lies above the header.
    while len(periods) > 2 and not any(map(is_number, grid.rows[periods[0]])):
        if not any(periods[0] < r < periods[1] for r in filled):
            break
        periods.pop(0)
    return [r for r in filled if periods[0] <= r <= periods[-1]]


def _between_numbers(grid: Grid, numeric: list[int], width: int) -> list[int]:
    """The rows from the first to the last of numbers, without labelled ones such as `Total`.

    With no dates to tell, a row of empty cells is a missing period; only a blank line is not.
    """
    plain = [r for r in numeric if is_number(grid.rows[r][0]) or is_missing(grid.rows[r][0])]
    if len(plain) > len(numeric) / 2:
        labelled = re.compile(r"[^\W\d]{2}")
        numeric = [r for r in numeric if r in plain or not labelled.match(str(grid.rows[r][0]))]
    full = [r for r in numeric if 2 * len(grid.rows[r]) > width] or numeric
    span = range(full[0], full[-1] + 1)
    if width == 1:
        return list(span)
    return [r for r in span if len(grid.rows[r]) > 1 or _at(grid.rows[r], 0) != ""]


def _header_row(grid: Grid, first: int, width: int) -> int | None:
    """The row above the data with the most names. Of equals, the top one of the nearest block."""
    if grid.has_header:
        return 0
    best, most, adjacent = None, 0, False
    for r in reversed(range(first)):
        row = grid.rows[r]
        words = {cell for cell in row[: width + 1] if cell != "" and not is_number(cell)}
        count = width if _numbers_its_columns(row) else min(len(words), width)
        named_date = any(_DATE_HEAD.fullmatch(_text(cell).lower()) for cell in row[:2])
        if named_date and len(row) > 1 and 2 * sum(cell != "" for cell in row) > width:
            return r
        fits = not any(cell != "" for cell in row[width + 1 :])
        if fits and (count > most or (count == most > 1 and adjacent)):
            best, most = r, count
        adjacent = bool(words) and (best == r or adjacent)
    return best if 2 * most >= width else None


def _heads(grid: Grid, header_row: int | None, width: int) -> list[str]:
    if header_row is None:
        return [""] * width
    heads = [_text(cell) for cell in grid.rows[header_row]]
    if grid.delimiter and len(heads) > 1:
        heads = heads[1:] if heads[0] in ("#", "%") and len(heads) > width else heads
        heads[0] = re.sub(r"^[#%] +", "", heads[0])
    following = grid.rows[header_row + 1 :]
    if len(heads) == width - 1 and any(_at(row, width - 1) != "" for row in following):
        labels = [_text(_at(row, 0)) for row in following if row]
        # R writes no head over its row names.
        if all(label.isdigit() or not is_number(label) for label in labels):
            return ["", *heads]
    if len(heads) < width and all(_at(row, len(heads)) == "" for row in following):
        return heads + [""] * (width - len(heads))
    return heads


def _check_widths(grid: Grid, rows: list[int], width: int) -> None:
    for r in rows if grid.delimiter else ():
        row = grid.rows[r]
        too_many = any(cell != "" for cell in row[width:])
        if too_many or (grid.delimiter == " " and len(row) < width):
            remedy = (
                "Look for a stray separator, or decimal commas without quotes."
                if too_many
                else "Write NA for a missing value, and use no spaces in names."
            )
            raise DataError(f"{grid.place(r)}: found {len(row)} cells, not {width}. {remedy}")


def _calendar(
    grid: Grid, rows: list[int], heads: list[str], written: list[int], has_header: bool
) -> tuple[dates.Dates | None, set[int]]:
    """The dates, and every column that only tells the time."""

    def cells(column: int) -> list[Cell]:
        return [_at(grid.rows[r], column) for r in rows]

    def headed(pattern: re.Pattern[str]) -> list[int]:
        return [c for c, head in enumerate(heads) if pattern.fullmatch(head.lower())]

    named, years = headed(_DATE_HEAD), headed(_YEAR_HEAD)
    parts = [
        (mark, column)
        for mark, pattern in _PART_HEADS.items()
        for column in (headed(pattern) if years else ())
        if all(dates.part_number(_text(cell)) for cell in cells(column) if cell != "")
    ]
    counters = [c for c in headed(_COUNTER_HEAD) if _counts(cells(c)) and (c == 0 or heads[c])]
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
    blank = {r for r in rows if all(cell == "" for cell in grid.rows[r])}
    shown = [cell for r, cell in zip(rows, shown, strict=True) if r not in blank]
    rows[:] = [r for r in rows if r not in blank]
    try:
        return reader(shown), set_aside
    except dates.UnreadableDate as error:
        cell = _text(shown[error.row])
        problem = f"'{cell}' {error.reason}" if cell else "the date is missing. Add it."
        raise DataError(f"{grid.place(rows[error.row])}: {problem}") from None


def _joined(years: list[Cell], mark: str, parts: list[Cell]) -> list[Cell]:
    """A year is often written only beside its first month or quarter."""
    joined: list[Cell] = []
    year = ""
    for cell, part in zip(years, parts, strict=True):
        year = _text(cell).removesuffix(".0") or year
        joined.append(f"{year}{mark}{dates.part_number(_text(part)) or ''}")
    return joined


def _counts(cells: list[Cell]) -> bool:
    """Whether cells are whole numbers that mostly go up, or down, by one."""
    texts = [_text(cell) for cell in cells if cell != ""]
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
    return regular and _counts([float(period) for period in found.periods])


def _names(grid: Grid, rows: list[int], heads: list[str], set_aside: set[int]) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, head in enumerate(heads):
        if column not in set_aside and (head or any(_at(grid.rows[r], column) != "" for r in rows)):
            names[column] = head or f"y{len(names) + 1}"
    return names
