"""Giving the chunks of earlier releases the present columns.

Other programs fail on a folder of Parquet files with two schemas, or drop a column. So a writer
upgrades every chunk that it finds or is given. A reader changes nothing.
"""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from irfsim.statistics.summary import REASONS
from irfsim.store import codec
from irfsim.store.arrays import floats, to_numpy
from irfsim.store.chunks import Payload
from irfsim.store.manifest import Keep

_ADDED = "irfsim.added."


def is_current(keep: Keep, payload: Payload) -> bool:
    return payload.results.rfind(codec.schema_mark(keep).encode()) >= 0


def predates(payload: Payload, column: str) -> bool:
    """Whether the chunk was computed before there was this column."""
    table, notes = codec.unpack(payload.results)
    return column not in table.column_names or _ADDED + column in notes


def upgraded(keep: Keep, payload: Payload) -> Payload:
    """The same results under the present columns. Those that they lack are empty or implied."""
    if is_current(keep, payload):
        return payload
    table, notes = codec.unpack(payload.results)

    def column(name: str) -> pa.Array | pa.ChunkedArray:
        if name in table.column_names:
            return table[name]
        notes[_ADDED + name] = ""
        if keep == "draws":
            return pa.nulls(len(table), pa.float64())
        values = floats(implied(name, lambda other: to_numpy(table[other])))
        return values.cast(pa.int32()) if name.startswith("n_") else values

    present = pa.table({name: column(name) for name in codec.column_names(keep)})
    results = codec.pack(present, notes | codec.schema_note(keep))
    return Payload.seal(payload.chunk.key, payload.chunk.span, results, payload.diagnostics)


def implied(name: str, stored: Callable[[str], np.ndarray]) -> np.ndarray:
    """A column that a summary is too old to hold: blank, unless it follows from `stored` ones."""
    if name == "mean":
        return stored("truth") + stored("bias")
    if name == "mean_se":
        return stored("bias_se")
    if name.startswith("share_unbounded"):
        return np.where(np.isfinite(stored("mean_length")), 0.0, np.nan)
    return np.full(stored("truth").shape, 0 if name in REASONS else np.nan)
