"""The date of each record, in a file that may hold several frequencies."""

from collections.abc import Callable, Sequence

import numpy as np

from irfsim.data import dates
from irfsim.data.grid import Cell, as_text
from irfsim.data.layouts.labels import numbered
from irfsim.data.layouts.records import Records
from irfsim.data.layouts.time_columns import TimeColumns, joined
from irfsim.data.numbers import is_missing
from irfsim.data.periods import Dates, Frequency
from irfsim.errors import DataError


def date_records(records: Records, time: TimeColumns, wanted: str | None) -> Dates:
    """Records of a frequency other than the `wanted` one are dropped."""
    grid, columns = records.grid, [records.cells(column) for column in time.columns]
    if time.form == "none":
        if grid.positions is None:
            return Dates(Frequency.NUMBERED, np.arange(1, len(records.lines) + 1))
        return _from_index(grid.positions[records.lines - 1], 1)
    cells = joined(columns, time.mark) if time.form == "parts" else columns[0]
    if time.form == "index":
        bad = next(
            (r for r, cell in enumerate(cells) if not as_text(cell).lstrip("-").isdecimal()), None
        )
        if bad is not None:
            raise DataError(f"{grid.place(records.lines[bad])}: the row has no number. Add it.")
        numbers = np.array(cells, dtype=float).astype(int)
        return _from_index(numbers, int(numbers.min()))
    kept, found = read_dates(cells, wanted, grid.name, lambda row: grid.place(records.lines[row]))
    records.keep(kept)
    return found


def _from_index(numbers: np.ndarray, first: int) -> Dates:
    """An index never reorders the rows. One that skips numbers shows that rows were dropped."""
    steps = np.diff(numbers)
    ordered = (steps > 0).all() or (steps < 0).all()
    notice = ""
    if not (steps > 0).all():
        notice = "the index is not in order, and there are no dates: the top row counts as oldest."
    if not ordered or len(set(steps.tolist())) == 1:
        steps = np.ones_like(steps)
    return Dates(Frequency.NUMBERED, np.cumsum(np.r_[first, np.abs(steps)]), notice)


def read_dates(
    cells: Sequence[Cell], wanted: str | None, source: str, place: Callable[[int], str]
) -> tuple[np.ndarray, Dates]:
    """Which cells are kept, and their dates. A date that repeats, as in a panel, is read once."""
    codes, distinct = numbered(cells)
    if 2 * len(distinct) > len(cells):  # with two digits, the same text may be a century later
        codes, distinct = np.arange(len(cells)), list(cells)
    try:
        members, found = _one_frequency(distinct, wanted, source)
    except dates.UnreadableDate as error:
        cell = distinct[error.row]
        problem = f"'{as_text(cell)}' {error.reason}"
        if is_missing(cell):
            problem = "the date is missing. Add it."
        raise DataError(f"{place(int(np.argmax(codes == error.row)))}: {problem}") from None
    position = np.full(len(distinct), -1)
    position[members] = np.arange(len(members))
    kept = position[codes] >= 0
    return kept, found.take(position[codes][kept])


def _one_frequency(cells: list[Cell], wanted: str | None, source: str) -> tuple[list[int], Dates]:
    everything = list(range(len(cells)))
    if quick := dates.read_iso_dates(cells):
        return everything, quick
    if not any(map(dates.is_written_date, cells)):
        return everything, dates.read_numeric_dates(cells)
    found = _by_frequency(cells)
    if len(found) < 2:
        return everything, dates.read_written_dates(cells)
    if wanted is None:
        kinds = " and ".join(map(str, found))
        regular = min((f for f in found if f.value > 0), key=lambda frequency: frequency.value)
        raise DataError(
            f"{source}: the file has {kinds} dates. Choose with a key of `data`, such as "
            f"`frequency: {regular}`."
        )
    finest = min(found, key=lambda frequency: frequency.value)
    return found.get(Frequency[wanted.upper()], found[finest])


def _by_frequency(cells: list[Cell]) -> dict[Frequency, tuple[list[int], Dates]]:
    """The cells of each frequency, as told by the forms of the dates. A lone form is a slip."""
    forms: dict[str, list[int]] = {}
    for row, cell in enumerate(cells):
        forms.setdefault(dates.form_of(cell), []).append(row)
    if len(forms) < 2 or min((len(rows) for form, rows in forms.items() if form), default=0) < 2:
        return {}
    if "" in forms:
        raise dates.UnreadableDate(forms[""][0])
    found: dict[Frequency, tuple[list[int], Dates]] = {}
    for form, rows in forms.items():
        read = dates.read_numeric_dates if form == "year" else dates.read_written_dates
        try:
            one = read([cells[row] for row in rows])
        except dates.UnreadableDate as error:
            if form == "unknown":  # such as dates that a spreadsheet rewrote, among others
                return {}
            raise dates.UnreadableDate(rows[error.row], error.reason) from None
        if one.frequency in found:
            return {}
        found[one.frequency] = rows, one
    return found
