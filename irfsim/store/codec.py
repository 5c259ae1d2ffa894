"""Estimates to Parquet bytes and back."""

import itertools
import json
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from irfsim.core.estimates import STATUS_NAMES, Estimates, SetShape
from irfsim.core.options import digest
from irfsim.statistics.summary import Summary, stored_columns, summarize
from irfsim.store.arrays import floats, numbers, strings, to_numpy
from irfsim.store.chunks import Key, Payload
from irfsim.store.manifest import Cell, EstimatorRecord, Keep
from irfsim.store.pages import plain_column

_ERROR = "irfsim.error"
_SPECIMEN = "irfsim.specimen"
_KEYS = ("dgp", "sample_size", "estimator", "response", "replications", "horizon")
_DRAWS = ("replication", "horizon", "estimate", "lower", "upper", "status", "se")
_DIAGNOSTIC_POINTS = 100


class Specimen(NamedTuple):
    """A chunk's first replication that has estimates, or else its very first."""

    replication: int
    values: np.ndarray
    """(3, *cell.shape): the estimates and their bounds."""

    @property
    def has_estimates(self) -> bool:
        return bool(np.isfinite(self.values[0]).any())


def column_names(keep: Keep) -> tuple[str, ...]:
    own = _DRAWS if keep == "draws" else ("replications", "horizon", "truth", *stored_columns())
    return ("dgp", "sample_size", "estimator", "response", *own)


def schema_mark(keep: Keep) -> str:
    """A note in each chunk, which shows without parsing it that it has the present columns."""
    return _digest(column_names(keep))


def schema_note(keep: Keep) -> dict[str, str]:
    return {"irfsim.columns": schema_mark(keep)}


_digest = cache(digest)


def _labels(names: Sequence[str], codes: np.ndarray) -> pa.Array:
    return pa.DictionaryArray.from_arrays(numbers(codes.astype(np.int32)), strings(names))


def _optional_integers(values: np.ndarray) -> pa.Array:
    """Negative numbers stand for null."""
    return numbers(values.astype(np.int32), values >= 0)


def _write(
    cell: Cell, label: str, columns: dict[str, pa.Array], notes: dict[str, str] | None = None
) -> bytes:
    zeros = np.zeros(len(next(iter(columns.values()))), np.int32)
    table = pa.table(
        {
            "dgp": _labels([cell.dgp], zeros),
            "sample_size": numbers(zeros + cell.sample_size),
            "estimator": _labels([label], zeros),
            **columns,
        }
    )
    return pack(table, notes)


def pack(table: pa.Table, notes: dict[str, str] | None = None) -> bytes:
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
        if "replication" in table.schema.names
        else None,
        write_statistics=["dgp", "sample_size", "estimator"],
    ) as writer:
        writer.write_table(table)
        if notes:
            writer.add_key_value_metadata(notes)
    return sink.getvalue().to_pybytes()


def unpack(content: bytes) -> tuple[pa.Table, dict[str, str]]:
    """What `pack` was given."""
    file = _open(content)
    stored = (file.metadata.metadata or {}).items()
    notes = {key.decode(): note.decode() for key, note in stored if key.startswith(b"irfsim.")}
    return file.read(use_threads=False).replace_schema_metadata(), notes


def _horizons(cell: Cell) -> np.ndarray:
    return np.array([-1 if horizon is None else horizon for horizon in cell.horizons])


def encode(
    cell: Cell, estimator: EstimatorRecord, keep: Keep, span: range, draws: Estimates
) -> Payload:
    """Seal estimates of shape (len(span), *cell.shape) as one chunk."""
    notes = schema_note(keep) | ({_ERROR: draws.error} if draws.error else {})
    if keep == "draws":
        columns = _draw_columns(cell, span, draws)
    else:
        summary = summarize(draws, *cell.truths())
        columns = _summary_columns(cell, span, summary)
        if cell.code or estimator.code:
            replication, values = _specimen(span, draws)
            notes[_SPECIMEN] = json.dumps([replication, values.tolist()])
    results = _write(cell, estimator.label, columns, notes)
    extra = _diagnostic_columns(cell, keep, span, draws.diagnostics)
    diagnostics = _write(cell, estimator.label, extra) if extra else b""
    return Payload.seal(Key.of(cell, estimator), span, results, diagnostics)


def _draw_columns(cell: Cell, span: range, draws: Estimates) -> dict[str, pa.Array]:
    assert draws.status is not None
    replication, response, horizon = np.indices(draws.estimate.shape, "int32")
    missing = pa.nulls(draws.estimate.size, pa.float64())
    lower, upper = draws.lower, draws.upper
    if lower is not None and upper is not None and draws.set_shape is not None:
        lower, upper = _stored_bounds(lower, upper, draws.set_shape)
    return {
        "response": _labels(cell.responses, response),
        "replication": numbers(replication + span.start),
        "horizon": _optional_integers(_horizons(cell)[horizon]),
        "estimate": floats(draws.estimate),
        "lower": missing if lower is None else floats(lower),
        "upper": missing if upper is None else floats(upper),
        "status": _labels(STATUS_NAMES, draws.status),
        "se": missing if draws.se is None else floats(draws.se),
    }


def _stored_bounds(
    lower: np.ndarray, upper: np.ndarray, shape: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Two rays are stored as lower > upper: the numbers from `lower` up, and from `upper` down."""
    rays = (shape == SetShape.TWO_RAYS) & (lower < upper)
    line = (shape != SetShape.INTERVAL) & ~rays & (lower <= upper)
    return (
        np.where(line, -np.inf, np.where(rays, upper, lower)),
        np.where(line, np.inf, np.where(rays, lower, upper)),
    )


def _summary_columns(cell: Cell, span: range, summary: Summary) -> dict[str, pa.Array]:
    response, horizon = np.indices(cell.shape)
    columns = {
        "response": _labels(cell.responses, response),
        "replications": numbers(np.full(cell.shape, len(span), np.int32)),
        "horizon": _optional_integers(_horizons(cell)[horizon]),
        "truth": floats(np.array(cell.truth)),
    }
    for name, values in summary.items():
        flat = floats(values) if values.dtype.kind == "f" else numbers(values.astype(np.int32))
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
        "value": floats(value),
        "weight": floats(weight),
    }


def _condense(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distinct values and their counts; equally weighted percentiles if there are too many."""
    distinct, counts = np.unique(values, return_counts=True)
    if len(distinct) <= _DIAGNOSTIC_POINTS:
        return distinct, counts
    probabilities = (np.arange(_DIAGNOSTIC_POINTS) + 0.5) / _DIAGNOSTIC_POINTS
    points = np.quantile(values, probabilities, method="hazen")
    return points, np.full(_DIAGNOSTIC_POINTS, len(values) / _DIAGNOSTIC_POINTS)


def _open(content: bytes) -> pq.ParquetFile:
    return pq.ParquetFile(pa.BufferReader(content))


def _read(content: bytes, names: Collection[str], **options: Any) -> pa.Table:
    """Those of the named columns that exist. `ParquetFile` takes twice as long on a small file."""
    reader = pq.ParquetReader()
    reader.open(pa.BufferReader(content), pre_buffer=False, **options)
    positions = [i for i, path in enumerate(reader.column_paths) if path[0] in names]
    return reader.read_all(positions, use_threads=False)


def _note(payload: Payload, key: str) -> str | None:
    stored = (_open(payload.results).metadata.metadata or {}).get(key.encode())
    return stored.decode() if stored else None


def decode_error(payload: Payload) -> str | None:
    return _note(payload, _ERROR)


def _specimen(span: range, draws: Estimates) -> Specimen:
    first = int(np.isfinite(draws.estimate).any(axis=(1, 2)).argmax())
    blank = np.full(draws.estimate.shape[1:], np.nan)
    parts = [blank if p is None else p[first] for p in (draws.estimate, draws.lower, draws.upper)]
    return Specimen(span[first], np.stack(parts))


def decode_specimen(cell: Cell, keep: Keep, payload: Payload) -> Specimen | None:
    """Summaries have one only if they come from a user's code, and not from an earlier release."""
    if keep == "draws":
        return _specimen(payload.chunk.span, decode_draws(cell, payload))
    if (note := _note(payload, _SPECIMEN)) is None:
        return None
    replication, values = json.loads(note)
    return Specimen(replication, np.array(values))


def _codes(column: pa.ChunkedArray) -> tuple[list[str], np.ndarray]:
    labels = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    return labels.dictionary.to_pylist(), to_numpy(labels.indices)


def decode_draws(cell: Cell, payload: Payload, se: bool = False) -> Estimates:
    """The standard errors are read only if `se` asks for them."""
    wanted = ("estimate", "lower", "upper", *(["se"] if se else []))
    table, shape = _read(payload.results, wanted), (-1, *cell.shape)
    estimate = to_numpy(table["estimate"]).reshape(shape)
    status = np.zeros(estimate.shape, np.int8)
    if table["estimate"].null_count:
        names, codes = _codes(_read(payload.results, ["status"], read_dictionary=["status"])[0])
        status = np.array(list(map(STATUS_NAMES.index, names)), np.int8)[codes].reshape(shape)
    if table["lower"].null_count == len(table):
        return Estimates(estimate, status=status)
    lower, upper = (to_numpy(table[name]).reshape(shape) for name in ("lower", "upper"))
    has_se = "se" in table.column_names and table["se"].null_count < len(table)
    errors = to_numpy(table["se"]).reshape(shape) if has_se else None
    rays, line = lower > upper, np.isneginf(lower) & np.isposinf(upper)
    if not (rays.any() or line.any()):
        return Estimates(estimate, lower, upper, status, se=errors)
    shapes = (SetShape.TWO_RAYS * rays + SetShape.LINE * line).astype(np.int8)
    lower, upper = np.minimum(lower, upper), np.maximum(lower, upper)
    return Estimates(estimate, lower, upper, status, se=errors, set_shape=shapes)


def decode_summary(cell: Cell, payload: Payload, names: Collection[str]) -> Summary:
    """Those of `names` that the chunk has: an older one lacks some."""
    summary: Summary = {}
    responses, horizons = cell.shape
    for name in names:
        dtype = "i4" if name.startswith("n_") else "f8"
        values = plain_column(payload.results, name, dtype, responses * horizons)
        if values is not None:
            summary[name] = values.reshape(responses, horizons)
    if len(summary) < len(names):
        table = _read(payload.results, set(names) - summary.keys())
        for name, column in zip(table.column_names, table.columns, strict=True):
            if name.startswith("batch_"):
                summary[name] = to_numpy(column.combine_chunks().flatten()).reshape(*cell.shape, -1)
            else:
                summary[name] = to_numpy(column).reshape(responses, horizons)
    # A count that an upgraded summary lacks stays NaN.
    return {n: v.astype(int) if v.dtype.kind == "i" else v for n, v in summary.items()}


def decode_diagnostics(
    payload: Payload, replications: int
) -> dict[tuple[str, int | None], np.ndarray]:
    """(2, rows) arrays of the first replications' values and weights, by name and horizon."""
    columns = ["name", "replication", "horizon", "value", "weight"]
    table = _read(payload.diagnostics, columns, read_dictionary=["name"])
    names, codes = _codes(table["name"])
    horizons = to_numpy(table["horizon"], -1)
    wanted = to_numpy(table["replication"], 0) < replications
    values = np.stack([to_numpy(table["value"]), to_numpy(table["weight"])])
    # `encode` writes each name and horizon as one block of rows.
    changes = np.flatnonzero((codes[1:] != codes[:-1]) | (horizons[1:] != horizons[:-1])) + 1
    starts = [0, *changes.tolist()] if len(table) else []
    found = {}
    for start, stop in itertools.pairwise([*starts, len(table)]):
        key = names[codes[start]], None if horizons[start] < 0 else int(horizons[start])
        found[key] = values[:, start:stop][:, wanted[start:stop]]
    return found


def trim(payload: Payload, span: range) -> Payload:
    """The part of a chunk of draws that lies in `span`."""

    def cut(content: bytes) -> bytes:
        table, notes = unpack(content)
        replication = to_numpy(table["replication"])
        inside = (replication >= span.start) & (replication < span.stop)
        return pack(table.filter(numbers(inside)), notes)

    diagnostics = cut(payload.diagnostics) if payload.diagnostics else b""
    return Payload.seal(payload.chunk.key, span, cut(payload.results), diagnostics)
