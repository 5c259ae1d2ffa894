"""Finding the header, the dates and the rows of data in a grid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from irfsim.data import dates
from irfsim.data.grid import Cell, Grid, as_text, cell_at
from irfsim.data.numbers import is_missing, is_number
from irfsim.data.time_columns import DATE_HEAD, find_calendar, is_counter
from irfsim.errors import DataError

_CODE_ROW = re.compile(r"(transform(ation)?|t-?code)s?:?")
_LABELLED_ROW = re.compile(rf"{_CODE_ROW.pattern}|factors|.*\b(total|sum|mean|average|median)\b.*")
_COMMENT = re.compile(r"#+( |$)|%|//")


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


def _is_data(row: Sequence[Cell]) -> bool:
    """Whether dates and numbers are not outnumbered by words, among a row's first cells."""
    present = [cell for cell in row if not is_missing(cell)][:12]
    values = [cell for cell in present if is_number(cell) or dates.is_written_date(cell)]
    if present and dates.is_written_date(present[0]):
        return True
    return bool(values) and 2 * len(values) >= len(present)


def find_layout(grid: Grid) -> Layout:
    filled = [r for r, row in enumerate(grid.rows) if any(cell != "" for cell in row)]
    filled = [r for r in filled if not _COMMENT.match(str(grid.rows[r][0]))]
    rows = [r for r in filled if _is_data(grid.rows[r]) and (r or not grid.has_header)]
    if rows and not grid.has_header and _numbers_its_columns(grid.rows[rows[0]]):
        rows = rows[1:]
    if not rows or sum(map(dates.is_written_date, grid.rows[rows[0]][:8])) > 4:
        raise DataError(
            f"{grid.name}: found no periods down the rows. Give each series a column and each "
            "period a row, under one row of names."
        )
    width = max(sorted(len(grid.rows[r]) for r in rows)[len(rows) // 2], 1)
    sample = [grid.rows[r] for r in rows[:: max(len(rows) // 40, 1)]]
    written = [
        column
        for column in range(width)
        if sum(dates.is_written_date(cell_at(row, column)) for row in sample) > len(sample) / 2
    ]
    if written:
        rows = _between_dates(grid, filled, written[0])
    else:
        rows = _between_numbers(grid, rows, width)
    header_row = _header_row(grid, rows[0], width)
    heads = _heads(grid, header_row, width)
    if header_row is None and _starts_with_year_and_part(sample):
        heads[:2] = "year", "period"
    present = sorted(set(rows).intersection(filled))
    calendar, set_aside = find_calendar(grid, present, heads, written, header_row is not None)
    rows = present if calendar else rows
    _check_widths(grid, rows, len(heads))
    above = [grid.rows[r] for r in filled if r < rows[0]]
    codes = next((row for row in above if _CODE_ROW.fullmatch(as_text(row[0]).lower())), [])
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
    heads = [as_text(cell) for cell in row if cell != ""]
    return len(heads) > 1 and heads == [str(number) for number in range(len(heads))]


def _starts_with_year_and_part(rows: list[list[Cell]]) -> bool:
    starts = (f"{as_text(row[0])} {as_text(cell_at(row, 1))}" for row in rows)
    return all(re.fullmatch(r"(1[6-9]|20)\d\d (0?[1-9]|1[0-2])", start) for start in starts)


def _between_dates(grid: Grid, filled: list[int], column: int) -> list[int]:
    """The rows from the first date to the last. A mistyped date at either end stays in."""

    def is_period(row: Sequence[Cell]) -> bool:
        cell = cell_at(row, column)
        mistyped = as_text(cell)[:1].isdigit() and sum(map(is_number, row)) > len(row) / 3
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
    numeric = [
        r for r in numeric if not _LABELLED_ROW.fullmatch(as_text(grid.rows[r][0]).lower())
    ] or numeric
    full = [r for r in numeric if 2 * len(grid.rows[r]) > width] or numeric
    # A note at either end may hold a number, but it starts with words and stands apart.
    for end, inner in ((0, 1), (-1, -2)):
        while len(full) > 2 and abs(full[end] - full[inner]) > 1:
            if is_number(first := grid.rows[full[end]][0]) or is_missing(first):
                break
            full.pop(end)
    span = range(full[0], full[-1] + 1)
    if width == 1:
        return list(span)
    return [r for r in span if len(grid.rows[r]) > 1 or cell_at(grid.rows[r], 0) != ""]


def _header_row(grid: Grid, first: int, width: int) -> int | None:
    """The row above the data with the most names. Of equals, the top one of the nearest block."""
    if grid.has_header:
        return 0
    best, most, adjacent = None, 0, False
    for r in reversed(range(first)):
        row = grid.rows[r]
        words = {cell for cell in row[: width + 1] if cell != "" and not is_number(cell)}
        count = width if _numbers_its_columns(row) else min(len(words), width)
        named_date = any(DATE_HEAD.fullmatch(as_text(cell).lower()) for cell in row[:2])
        if named_date and len(row) > 1 and 2 * sum(cell != "" for cell in row) > width:
            return r
        fits = not any(cell != "" for cell in row[width + 1 :])
        fits &= best is None or not _COMMENT.match(str(cell_at(row, 0)))
        if fits and (count > most or (count == most > 1 and adjacent)):
            best, most = r, count
        adjacent = bool(words) and (best == r or adjacent)
    return best if 2 * most >= width else None


def _heads(grid: Grid, header_row: int | None, width: int) -> list[str]:
    if header_row is None:
        return [""] * width
    heads = [as_text(cell) for cell in grid.rows[header_row]]
    if grid.delimiter and len(heads) > 1:
        heads = heads[1:] if heads[0] in ("#", "%") and len(heads) > width else heads
        heads[0] = re.sub(r"^[#%] +", "", heads[0])
    following = grid.rows[header_row + 1 :]
    if len(heads) == width - 1 and any(cell_at(row, width - 1) != "" for row in following):
        labels = [row[0] for row in following if row]
        # R writes no head over its row names.
        if is_counter(labels) or not any(map(is_number, labels)):
            return ["", *heads]
    if len(heads) < width and all(cell_at(row, len(heads)) == "" for row in following):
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


def _names(grid: Grid, rows: list[int], heads: list[str], set_aside: set[int]) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, head in enumerate(heads):
        if column not in set_aside and (
            head or any(cell_at(grid.rows[r], column) != "" for r in rows)
        ):
            names[column] = head or f"y{len(names) + 1}"
    return names
