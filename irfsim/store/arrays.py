"""Between NumPy and Arrow. Arrow's own conversions import pandas if they can, which takes longer
than most commands."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

_DTYPES = {pa.float64(): "f8", pa.int32(): "i4", pa.int64(): "i8"}


def _bits(flags: np.ndarray) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, None, "little"))


def numbers(values: np.ndarray, present: np.ndarray | None = None) -> pa.Array:
    """Flattened, with nulls where not `present`."""
    flat = np.ascontiguousarray(values).ravel()
    data = _bits(flat) if flat.dtype == bool else pa.py_buffer(flat)
    valid = None if present is None else _bits(present)
    return pa.Array.from_buffers(pa.from_numpy_dtype(flat.dtype), flat.size, [valid, data])


def floats(values: np.ndarray) -> pa.Array:
    """NaN becomes null."""
    return numbers(values.astype(float, copy=False), ~np.isnan(values))


def integers(values: Sequence[int | None], dtype: type = np.int64) -> pa.Array:
    present = np.array([value is not None for value in values], bool)
    return numbers(np.array([value or 0 for value in values], dtype), present)


def strings(texts: Sequence[str | None]) -> pa.Array:
    encoded = [(text or "").encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    valid = _bits(np.array([text is not None for text in texts])) if None in texts else None
    buffers = [valid, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def column(values: Any) -> pa.Array:
    """From an array, or a list of one type in which None and NaN stand for null."""
    if isinstance(values, pa.Array):
        return values
    if isinstance(values, np.ndarray):
        if values.dtype.kind == "U":
            return strings(values.ravel().tolist())
        return floats(values) if values.dtype.kind == "f" else numbers(values)
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):
        return strings(values)
    if first is None or any(isinstance(value, float) for value in values):
        return floats(np.array(values, float))
    return integers(values, bool if isinstance(first, bool) else np.int64)


def table(columns: Mapping[str, Any]) -> pa.Table:
    return pa.Table.from_arrays([column(values) for values in columns.values()], list(columns))


def table_of_rows(rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    return table({name: [row[name] for row in rows] for name in rows[0]})


def to_numpy(values: pa.Array | pa.ChunkedArray, null: float = np.nan) -> np.ndarray:
    """A read-only view of a column of numbers, or a copy if it has nulls."""
    if isinstance(values, pa.ChunkedArray):
        values = values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()
    valid, data = values.buffers()
    part = slice(values.offset, values.offset + len(values))
    found = np.frombuffer(data, _DTYPES[values.type], part.stop)[part]
    if not values.null_count:
        return found
    return np.where(np.unpackbits(np.frombuffer(valid, "u1"), bitorder="little")[part], found, null)
