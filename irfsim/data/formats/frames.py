"""Sources that come as named columns: data frames, arrays, Parquet and Stata's files."""

import io
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.data.grid import EDGE, Cell, Grid, RowRules, as_cell
from irfsim.errors import DataError

Reader = Callable[[slice], list[Cell]]
"""Gives part of a column."""

_FIRST_YEAR = 1500


@dataclass
class _Columns:
    position: int
    size: int
    readers: Sequence[Reader]

    def take(
        self, columns: Sequence[int], rules: RowRules, only: set[int] | None
    ) -> tuple[list[int], list[list[Cell]]]:
        lines = range(self.position, self.position + self.size)
        taken = (self.readers[c](slice(lines.start - 1, lines.stop - 1)) for c in columns)
        if only is None:
            return list(lines), list(taken)
        kept = sorted(line for line in only if line in lines)
        return kept, [[cells[line - lines.start] for line in kept] for cells in taken]


def _from_readers(
    columns: Sequence[tuple[Any, Reader]], count: int, name: str, abridge: bool
) -> Grid:
    parts, middle = [slice(0, count)], None
    if abridge and count > 4 * EDGE:
        parts = [slice(0, EDGE), slice(count - EDGE, count)]
        middle = _Columns(EDGE + 1, count - 2 * EDGE, [read for _, read in columns])
    cells = (
        [as_cell(str(head)), *(cell for part in parts for cell in read(part))]
        for head, read in columns
    )
    rows = [list(row) for row in zip(*cells, strict=True)]
    lines = [0, *(row + 1 for part in parts for row in range(count)[part])]
    return Grid(name, rows, lines[: len(rows)], has_header=True, middle=middle)


def from_columns(columns: Sequence[tuple[Any, Any]], name: str, abridge: bool) -> Grid:
    lengths = {len(values) for _, values in columns}
    if len(lengths) > 1:
        raise DataError(f"{name}: the columns differ in length. Pad the short ones with NaN.")
    readers = [(head, partial(_plain_cells, values)) for head, values in columns]
    return _from_readers(readers, max(lengths, default=0), name, abridge)


def _plain_cells(values: Any, part: slice) -> list[Cell]:
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiub":
        return values[part].astype(float).tolist()
    return list(map(as_cell, list(values)[part]))


def _pandas_cells(values: Any, part: slice) -> list[Cell]:
    values = getattr(values, "iloc", values)[part]
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "fiub":
        return values.to_numpy(float).tolist()
    try:
        codes, distinct = values.factorize()
    except TypeError:  # lists and the like
        return list(map(as_cell, values.tolist()))
    cells = [*map(as_cell, distinct.tolist()), ""]
    return [cells[code] for code in codes.tolist()]


def _from_pandas(frame: Any, name: str, abridge: bool) -> Grid:
    index = frame.index
    # A plain integer index only numbers the rows, unless it holds years.
    numbering = not index.name and index.dtype.kind in "iu"
    numbering = numbering and not (len(index) and index.min() > _FIRST_YEAR)
    levels = () if numbering else tuple(range(index.nlevels))
    columns = [*((index.names[i] or "", index.get_level_values(i)) for i in levels), *frame.items()]
    readers = [(head, partial(_pandas_cells, values)) for head, values in columns]
    grid = _from_readers(readers, len(frame), name, abridge)
    return replace(grid, index=levels, positions=index.to_numpy(int) if numbering else None)


def from_stata(raw: bytes, path: Path, abridge: bool) -> Grid:
    try:
        import pandas as pd
    except ImportError:
        raise DataError(
            f"{path}: reading Stata's files needs an extra. Run `pip install pandas`, or use "
            "Stata's `export delimited`."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(raw), convert_categoricals=False)
    except Exception as error:  # a damaged file fails in any number of ways
        raise DataError(f"{path}: cannot read the Stata file ({error}). Save it again.") from None
    return _from_pandas(frame, str(path), abridge)


def from_parquet(raw: bytes, path: Path, abridge: bool) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def checked(read: Callable[[], Any]) -> Any:
        try:
            return read()
        except (pa.ArrowException, OSError) as error:
            raise DataError(
                f"{path}: cannot read the Parquet file ({error}). Save it again."
            ) from None

    file = checked(lambda: pq.ParquetFile(pa.BufferReader(raw)))
    names = file.schema_arrow.names

    @lru_cache(1)
    def column(number: int) -> Any:
        return checked(lambda: file.read([names[number]]).column(0))

    return _from_arrow(file.schema_arrow, column, file.metadata.num_rows, str(path), abridge)


def _from_arrow(
    schema: Any, column: Callable[[int], Any], count: int, name: str, abridge: bool
) -> Grid:
    def cells(number: int, part: slice) -> list[Cell]:
        values = column(number)[part].to_pylist()
        frequency = _period_frequency(schema.field(number))
        if frequency in ("M", "Q", "Y", "A"):
            months = {"M": 1, "Q": 3}.get(frequency, 12)
            values = [None if v is None else np.datetime64(v * months, "M") for v in values]
        return list(map(as_cell, values))

    heads = ["" if head.startswith("__index_level_") else head for head in schema.names]
    stored = (schema.pandas_metadata or {}).get("index_columns", ())
    index = [number for number, head in enumerate(schema.names) if head in stored]
    order = [*index, *(number for number in range(len(heads)) if number not in index)]
    grid = _from_readers([(heads[n], partial(cells, n)) for n in order], count, name, abridge)
    return replace(grid, index=tuple(range(len(index))))


def _period_frequency(field: Any) -> str:
    """pandas stores a period as its distance from 1970, and the frequency beside it."""
    described = (field.metadata or {}).get(b"ARROW:extension:metadata", b"").decode()
    found = re.search(r'"freq": "(\w)', described)
    return found[1] if found else str(getattr(field.type, "freq", ""))[:1]


def from_object(source: Any, abridge: bool) -> Grid:
    if hasattr(source, "iloc"):
        frame = source.to_frame() if source.ndim == 1 else source
        return _from_pandas(frame, "the data frame", abridge)
    if hasattr(source, "__arrow_c_stream__"):
        import pyarrow as pa

        table = pa.RecordBatchReader.from_stream(source).read_all()
        return _from_arrow(table.schema, table.column, len(table), "the table", abridge)
    try:
        if isinstance(source, Mapping):
            return from_columns(list(source.items()), "the data", abridge)
        if getattr(getattr(source, "dtype", None), "names", None):
            return from_columns(
                [(head, source[head]) for head in source.dtype.names], "the array", abridge
            )
        array: np.ndarray = np.ma.filled(np.ma.asarray(source, dtype=float), np.nan)
    except (TypeError, ValueError):
        array = np.empty(())
    if array.ndim not in (1, 2) or not array.size:
        raise DataError(
            "the data must be a path, a data frame, a dict of columns, or an array of numbers with "
            "a row for each period."
        )
    series = enumerate(array.reshape(len(array), -1).T, start=1)
    return from_columns([(f"y{number}", values) for number, values in series], "the array", abridge)
