"""Estimates to Parquet bytes and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from irfsim.core.estimates import STATUS_NAMES, Estimates
from irfsim.store.chunks import Key, Payload
from irfsim.store.manifest import Cell, EstimatorRecord, Keep
from irfsim.store.statistics import Summary, summarize

_ERROR = "irfsim.error"
_KEYS = ("dgp", "sample_size", "estimator", "response", "replications", "horizon")
_DIAGNOSTIC_POINTS = 100


def _numbers(values: np.ndarray, present: np.ndarray | None = None) -> pa.Array:
    """Like `pa.array`, which would import pandas if it could."""
    flat = np.ascontiguousarray(values).ravel()
    valid = None if present is None else pa.py_buffer(np.packbits(present, None, "little"))
    return pa.Array.from_buffers(
        pa.from_numpy_dtype(flat.dtype), flat.size, [valid, pa.py_buffer(flat)]
    )


def _floats(values: np.ndarray) -> pa.Array:
    return _numbers(values.astype(float, copy=False), ~np.isnan(values))


def _labels(names: Sequence[str], codes: np.ndarray) -> pa.Array:
    encoded = [name.encode() for name in names]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    dictionary = pa.Array.from_buffers(pa.string(), len(names), buffers)
    return pa.DictionaryArray.from_arrays(_numbers(codes.astype(np.int32)), dictionary)


def _optional_integers(values: np.ndarray) -> pa.Array:
    """Negative numbers stand for null."""
    return _numbers(values.astype(np.int32), values >= 0)


def _write(cell: Cell, label: str, columns: dict[str, pa.Array], error: str | None = None) -> bytes:
    zeros = np.zeros(len(next(iter(columns.values()))), np.int32)
    table = pa.table(
        {
            "dgp": _labels([cell.dgp], zeros),
            "sample_size": _numbers(zeros + cell.sample_size),
            "estimator": _labels([label], zeros),
            **columns,
        }
    )
    repetitive = [
        name for name in (*_KEYS, "status", "name", "weight") if name in table.schema.names
    ]
    sink = pa.BufferOutputStream()
    # Without the Arrow schema, labels read back as plain strings in every tool.
    with pq.ParquetWriter(
        sink,
        table.schema,
        store_schema=False,
        use_dictionary=repetitive,
        column_encoding={"replication": "DELTA_BINARY_PACKED"}
        if "replication" in columns
        else None,
        write_statistics=["dgp", "sample_size", "estimator"],
    ) as writer:
        writer.write_table(table)
        if error:
            writer.add_key_value_metadata({_ERROR: error})
    return sink.getvalue().to_pybytes()


def _horizons(cell: Cell) -> np.ndarray:
    return np.array([-1 if horizon is None else horizon for horizon in cell.horizons])


def encode(
    cell: Cell, estimator: EstimatorRecord, keep: Keep, span: range, draws: Estimates
) -> Payload:
    """Seal estimates of shape (len(span), *cell.shape) as one chunk."""
    if keep == "draws":
        columns = _draw_columns(cell, span, draws)
    else:
        columns = _summary_columns(cell, span, summarize(draws, np.array(cell.truth)))
    results = _write(cell, estimator.label, columns, draws.error)
    extra = _diagnostic_columns(cell, keep, span, draws.diagnostics)
    diagnostics = _write(cell, estimator.label, extra) if extra else b""
    return Payload.seal(Key.of(cell, estimator), span, results, diagnostics)


def _draw_columns(cell: Cell, span: range, draws: Estimates) -> dict[str, pa.Array]:
    assert draws.status is not None
    replication, response, horizon = np.indices(draws.estimate.shape, "int32")
    missing = pa.nulls(draws.estimate.size, pa.float64())
    return {
        "response": _labels(cell.responses, response),
        "replication": _numbers(replication + span.start),
        "horizon": _optional_integers(_horizons(cell)[horizon]),
        "estimate": _floats(draws.estimate),
        "lower": missing if draws.lower is None else _floats(draws.lower),
        "upper": missing if draws.upper is None else _floats(draws.upper),
        "status": _labels(STATUS_NAMES, draws.status),
    }


def _summary_columns(cell: Cell, span: range, summary: Summary) -> dict[str, pa.Array]:
    response, horizon = np.indices(cell.shape)
    columns = {
        "response": _labels(cell.responses, response),
        "replications": _numbers(np.full(cell.shape, len(span), np.int32)),
        "horizon": _optional_integers(_horizons(cell)[horizon]),
        "truth": _floats(np.array(cell.truth)),
    }
    for name, values in summary.items():
        flat = _floats(values) if values.dtype.kind == "f" else _numbers(values.astype(np.int32))
        listed = values.ndim == 3
        columns[name] = pa.FixedSizeListArray.from_arrays(flat, values.shape[2]) if listed else flat
    return columns


def _diagnostic_columns(
    cell: Cell, keep: Keep, span: range, diagnostics: dict[str, np.ndarray]
) -> dict[str, pa.Array]:
    blocks = []
    for code, values in enumerate(diagnostics.values()):
        horizons = _horizons(cell) if values.ndim == 2 else [-1]
        for horizon, column in zip(horizons, values.reshape(len(span), -1).T, strict=True):
            present = np.flatnonzero(~np.isnan(column))
            rows: tuple[Any, ...] = (present + span.start, column[present], 1.0)
            if keep == "summaries":
                rows = (-1, *_condense(column[present]))
            blocks.append(np.stack(np.broadcast_arrays(code, horizon, *rows)))
    if not any(block.size for block in blocks):
        return {}
    name, horizon, replication, value, weight = np.concatenate(blocks, axis=1)
    return {
        "name": _labels(list(diagnostics), name),
        "replication": _optional_integers(replication),
        "horizon": _optional_integers(horizon),
        "value": _floats(value),
        "weight": _floats(weight),
    }


def _condense(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distinct values and their counts; equally weighted percentiles if there are too many."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= _DIAGNOSTIC_POINTS:
        return distinct, counts
    probabilities = (np.arange(_DIAGNOSTIC_POINTS) + 0.5) / _DIAGNOSTIC_POINTS
    points = np.quantile(values, probabilities, method="hazen")
    return points, np.full(_DIAGNOSTIC_POINTS, len(values) / _DIAGNOSTIC_POINTS)


def _open(content: bytes, **options: Any) -> pq.ParquetFile:
    return pq.ParquetFile(pa.BufferReader(content), **options)


def decode_error(payload: Payload) -> str | None:
    stored = (_open(payload.results).metadata.metadata or {}).get(_ERROR.encode())
    return stored.decode() if stored else None


def decode_draws(cell: Cell, payload: Payload) -> Estimates:
    names = ["estimate", "lower", "upper", "status"]
    table = _open(payload.results, read_dictionary=["status"]).read(names, use_threads=False)
    shape = (-1, *cell.shape)
    labels = table["status"].combine_chunks()
    codes = np.array([STATUS_NAMES.index(name) for name in labels.dictionary.to_pylist()], np.int8)
    estimate, lower, upper = (table[name].to_numpy().reshape(shape) for name in names[:3])
    status = codes[labels.indices.to_numpy()].reshape(shape)
    if table["lower"].null_count == len(table):
        return Estimates(estimate, status=status)
    return Estimates(estimate, lower, upper, status)


def decode_summary(cell: Cell, payload: Payload) -> Summary:
    table = _open(payload.results).read(use_threads=False)
    summary = {}
    for name in table.schema.names:
        if name.startswith("batch_"):
            flat = table[name].combine_chunks().flatten().to_numpy(zero_copy_only=False)
            summary[name] = flat.reshape(*cell.shape, -1)
        elif name not in (*_KEYS, "truth"):
            values = table[name].to_numpy().reshape(cell.shape)
            summary[name] = values.astype(int) if values.dtype.kind == "i" else values
    return summary


def decode_diagnostics(payload: Payload) -> pa.Table:
    return _open(payload.diagnostics).read(use_threads=False)


def trim(payload: Payload, span: range) -> Payload:
    """The part of a chunk of draws that lies in `span`."""

    def cut(content: bytes) -> bytes:
        table = _open(content).read(use_threads=False)
        replication = table["replication"].to_numpy()
        sink = pa.BufferOutputStream()
        pq.write_table(table.filter((replication >= span.start) & (replication < span.stop)), sink)
        return sink.getvalue().to_pybytes()

    diagnostics = cut(payload.diagnostics) if payload.diagnostics else b""
    return Payload.seal(payload.chunk.key, span, cut(payload.results), diagnostics)
