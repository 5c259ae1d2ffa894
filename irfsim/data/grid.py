"""Files, data frames and arrays as rows of cells, before any cell has a meaning."""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from irfsim.core.text import decode
from irfsim.errors import DataError, suggest

Cell = str | float
"""Text without surrounding space, or a number that its source had already typed."""

MAX_BYTES = 200_000_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,:/QqMmEeDd+-]*")


@dataclass(frozen=True)
class Grid:
    name: str
    """The source, as messages call it."""
    rows: list[list[Cell]]
    lines: Sequence[int]
    """Each row's number in its source."""
    delimiter: str = ""
    """What separates the cells of a text file; a space stands for any run of white space."""
    has_header: bool = False
    """Whether the source's format says that the first row holds the names."""
    sha256: str = ""

    def place(self, row: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"


def as_text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else " ".join(cell.split())


def cell_at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def read_grid(source: Any) -> Grid:
    """A path (`book.xlsx#Sheet` names a sheet), a data frame, a dict of columns or an array."""
    if not isinstance(source, str | Path):
        return _from_object(source)
    path, sheet = split_sheet(source)
    raw = _read_bytes(path)
    if raw.startswith(_WORKBOOKS):
        grid = _from_workbook(raw, path, sheet)
    elif sheet is not None:
        raise DataError(f"{path}: only a workbook has sheets. Delete '#{sheet}'.")
    elif raw.startswith(b"PAR1"):
        grid = _from_parquet(raw, path)
    else:
        grid = _from_text(raw, path)
    return replace(grid, sha256=hashlib.sha256(raw).hexdigest())


def split_sheet(source: str | Path) -> tuple[Path, str | None]:
    file, mark, sheet = str(source).rpartition("#")
    if mark and not Path(source).exists():
        return Path(file), sheet
    return Path(source), None


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DataError(
            f"{path}: cannot read the file: {error.strerror}. Check the path."
        ) from None
    if len(raw) > MAX_BYTES:
        raise DataError(
            f"{path}: the file is over the limit of {MAX_BYTES // 10**6} MB. Save only the series "
            "that you need."
        )
    return raw


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float | np.integer | np.floating):
        return float(value)
    text = str(value)
    return (text if text.isascii() else normalize("NFC", text.translate(_INVISIBLE))).strip()


def _from_text(raw: bytes, path: Path) -> Grid:
    try:
        text = decode(raw)
    except UnicodeDecodeError:
        text = "\0"
    text = text.rstrip("\0")
    if "\0" in text or (not text and raw):
        raise DataError(
            f"{path}: this is not a text, Excel or Parquet file. Export the data as CSV in UTF-8."
        )
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    lines = text.split("\n")
    lines[0] = "" if declared else lines[0]
    try:
        rows, numbers = _split(lines, delimiter)
    except csv.Error as error:
        raise DataError(f"{path}: {error}. Look for a quote that is not closed.") from None
    return Grid(str(path), [list(map(_cell, row)) for row in rows], numbers, delimiter)


def _split(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, numbers = [], [1]
    for row in reader:
        rows.append(row)
        numbers.append(reader.line_num + 1)
    return rows, numbers[:-1]


def _delimiter(text: str) -> str:
    """The first candidate that splits most lines with numbers into equally many cells.

    The comma comes late because it may be a decimal mark.
    """
    lines = [line for line in text.split("\n", 400)[:400] if line.strip()]
    numeric = [line for line in lines if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))]
    sample = [re.sub(r'"[^"]*"', "0", line) for line in numeric or lines]
    for delimiter in "\t;|":
        if sum(delimiter in line for line in sample) > len(sample) / 2:
            return delimiter
    words = [line.split() for line in sample]
    spaced = [row for row in words if len(row) > 1 and not any(w.endswith(",") for w in row)]
    numbers = [row for row in spaced if sum(bool(_NUMERIC.fullmatch(w)) for w in row) > 1]
    commas = Counter(line.count(",") for line in sample).most_common(1)
    header_has_commas = any("," in line for line in lines[:1] if line not in numeric)
    if commas and commas[0][0] and (header_has_commas or len(numbers) <= len(sample) / 2):
        return ","
    return " " if len(spaced) > len(sample) / 2 else ","


def read_sheets(raw: bytes, path: Path, only: str | None = None) -> dict[str, list[list[Cell]]]:
    """A workbook's cells by sheet. Dates become ISO text."""
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise DataError(
            f"{path}: reading workbooks needs an extra. Run `pip install python-calamine`, or save "
            "the sheet as CSV."
        ) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        if only is not None and only not in book.sheet_names:
            raise DataError(f"{path}: no sheet '{only}'. {suggest(only, book.sheet_names)}")
        return {
            name: [
                list(map(_cell, row))
                for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            ]
            for name in (book.sheet_names if only is None else [only])
        }
    except CalamineError as error:
        raise DataError(
            f"{path}: cannot read this as a workbook ({error}). Unpack it if it is an archive, or "
            "save the sheet as CSV."
        ) from None


def _from_workbook(raw: bytes, path: Path, sheet: str | None) -> Grid:
    sheets = read_sheets(raw, path, sheet)
    with_data = [
        name
        for name, rows in sheets.items()
        if sum(any(isinstance(cell, float) for cell in row) for row in rows) > len(rows) / 4
    ]
    names = with_data or [name for name, rows in sheets.items() if rows] or list(sheets)
    if len(names) != 1:
        raise DataError(
            f"{path}: several sheets could hold the data. Name one, as in '{path}#{names[0]}'. "
            f"{suggest('', names)}"
        )
    rows = sheets[names[0]]
    return Grid(f"{path}#{names[0]}", rows, range(1, len(rows) + 1))


def _from_parquet(raw: bytes, path: Path) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        return _from_arrow(pq.ParquetFile(pa.BufferReader(raw)).read(), str(path))
    except (pa.ArrowException, OSError) as error:
        raise DataError(f"{path}: cannot read the Parquet file ({error}). Save it again.") from None


def _from_arrow(table: Any, name: str) -> Grid:
    columns = []
    for field, column in zip(table.schema, table.columns, strict=True):
        values = column.to_pylist()
        frequency = _period_frequency(field)
        if frequency in ("M", "Q", "Y", "A"):
            months = {"M": 1, "Q": 3}.get(frequency, 12)
            values = [None if v is None else np.datetime64(v * months, "M") for v in values]
        columns.append(("" if field.name.startswith("__index_level_") else field.name, values))
    return _from_columns(columns, name)


def _period_frequency(field: Any) -> str:
    """pandas stores a period as its distance from 1970, and the frequency beside it."""
    described = (field.metadata or {}).get(b"ARROW:extension:metadata", b"").decode()
    found = re.search(r'"freq": "(\w)', described)
    return found[1] if found else str(getattr(field.type, "freq", ""))[:1]


def _from_columns(columns: Sequence[tuple[Any, Any]], name: str) -> Grid:
    if len({len(values) for _, values in columns}) > 1:
        raise DataError(f"{name}: the columns differ in length. Pad the short ones with NaN.")
    rows = zip(*([str(head), *values] for head, values in columns), strict=True)
    cells = [list(map(_cell, row)) for row in rows]
    return Grid(name, cells, range(len(cells)), has_header=True)


def _from_object(source: Any) -> Grid:
    if hasattr(source, "iloc"):
        frame = source.to_frame() if source.ndim == 1 else source
        columns = [(head, values.tolist()) for head, values in frame.items()]
        index = frame.index
        # A plain integer index is only the rows' positions, unless it holds years.
        if index.name or index.dtype.kind not in "iu" or (len(index) and index.min() > 1500):
            levels = range(index.nlevels)
            columns[:0] = [(index.names[i] or "", index.get_level_values(i)) for i in levels]
        return _from_columns(columns, "the data frame")
    if hasattr(source, "__arrow_c_stream__"):
        import pyarrow as pa

        return _from_arrow(pa.RecordBatchReader.from_stream(source).read_all(), "the table")
    try:
        if isinstance(source, Mapping):
            return _from_columns(list(source.items()), "the data")
        if getattr(getattr(source, "dtype", None), "names", None):
            return _from_columns([(head, source[head]) for head in source.dtype.names], "the array")
        array: np.ndarray = np.ma.filled(np.ma.asarray(source, dtype=float), np.nan)
    except (TypeError, ValueError):
        array = np.empty(())
    if array.ndim not in (1, 2) or not array.size:
        raise DataError(
            "the data must be a path, a data frame, a dict of columns, or an array of numbers with "
            "a row for each period."
        )
    series = enumerate(array.reshape(len(array), -1).T, start=1)
    return _from_columns([(f"y{number}", values) for number, values in series], "the array")
