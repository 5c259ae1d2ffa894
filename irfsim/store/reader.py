"""Reading a run directory, one cell at a time."""

import json
from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.core.allocator import keep_freed_memory
from irfsim.core.estimates import STATUS_NAMES, Estimates
from irfsim.errors import StoreError
from irfsim.statistics.rejection import (
    Null,
    Rejection,
    needs_draws,
    rejection_rate,
    size_adjusted_rate,
)
from irfsim.statistics.statistic import Replications
from irfsim.statistics.summary import (
    REASONS,
    Summary,
    is_collapsed,
    is_exact,
    is_of_intervals,
    needs_se,
    stored_columns,
    summarize,
    with_errors,
)
from irfsim.store import codec
from irfsim.store.chunks import Chunk, Key, Payload, by_key, gaps, list_chunks, read_chunk, usable
from irfsim.store.manifest import Cell, EstimatorRecord, read_manifest
from irfsim.store.migration import implied, predates

HISTORY = "history.jsonl"
_MEGABYTE = 2**20
_ARRAY_OVERHEAD = 200
_LAST = 3
_COUNTS = ("n_failed", "n_ok", "n_intervals")
_SIZES = ("rmse", "median_length")

Diagnostics = dict[tuple[str, int | None], tuple[np.ndarray, np.ndarray]]


class _Memory:
    """What was read first, up to a budget, and the last few things that were read.

    Each table passes over the cells in the same order, so dropping the oldest would save nothing.
    The last few let an estimator and its benchmark be compared without reading either twice.
    """

    def __init__(self, budget: int) -> None:
        self._room = budget
        self._first: dict[Hashable, Any] = {}
        self._last: dict[Hashable, Any] = {}

    def get(self, key: Hashable) -> Any:
        if key in self._last:
            self._keep_last(key, self._last[key])
        return self._first.get(key, self._last.get(key))

    def put(self, key: Hashable, value: Any, arrays: Iterable[np.ndarray]) -> None:
        if self._room > 0:
            self._room -= sum(array.nbytes + _ARRAY_OVERHEAD for array in arrays)
        if self._room > 0:
            self._first[key] = value
        else:
            self._first.pop(key, None)
            self._keep_last(key, value)

    def _keep_last(self, key: Hashable, value: Any) -> None:
        self._last.pop(key, None)
        self._last[key] = value
        if len(self._last) > _LAST:
            del self._last[next(iter(self._last))]


def _place(cell: Cell, estimator: EstimatorRecord) -> tuple[str, int, str]:
    return cell.dgp, cell.sample_size, estimator.label


class StoredRun:
    """A run as it stood when it was opened. A damaged chunk counts as missing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = manifest = read_manifest(path)
        stored = by_key(list_chunks(path / manifest.keep))
        self._chunks = {
            _place(c, e): usable(stored.get(Key.of(c, e), ()), manifest.keep, manifest.count(c))
            for c, e in self.pairs()
        }
        self._draws = _Memory(128 * _MEGABYTE)
        self._summaries = _Memory(32 * _MEGABYTE)
        self._diagnostics = _Memory(32 * _MEGABYTE)
        self._sound: set[int] = set()
        self._flawless: set[tuple[str, int, str]] = set()

    def pairs(self) -> Iterator[tuple[Cell, EstimatorRecord]]:
        return self.manifest.pairs()

    def replications(self, cell: Cell) -> int:
        """How many replications the cell has when it is complete."""
        return self.manifest.count(cell)

    def payloads(self, cell: Cell, estimator: EstimatorRecord) -> Iterator[Payload]:
        for chunk in self._chunks.get(_place(cell, estimator), ()):
            payload = read_chunk(self.path, self.manifest.keep, chunk)
            if payload is not None:
                self._sound.add(id(chunk))
                yield payload

    def chunks(self, cell: Cell, estimator: EstimatorRecord) -> list[Chunk]:
        """Those that are sound."""
        return [
            chunk
            for chunk in self._chunks.get(_place(cell, estimator), ())
            if id(chunk) in self._sound or read_chunk(self.path, self.manifest.keep, chunk)
        ]

    def missing(self, cell: Cell, estimator: EstimatorRecord) -> list[range]:
        return gaps(self.chunks(cell, estimator), range(self.replications(cell)))

    def predates(self, cell: Cell, estimator: EstimatorRecord, column: str) -> bool:
        """Whether some of these results were stored by a release that lacked the column."""
        return any(predates(payload, column) for payload in self.payloads(cell, estimator))

    @cached_property
    def share_done(self) -> float:
        """The share of all estimates that is stored and sound."""
        missing = sum(len(gap) for pair in self.pairs() for gap in self.missing(*pair))
        return 1 - missing / sum(self.replications(cell) for cell, _ in self.pairs())

    def draws(self, cell: Cell, estimator: EstimatorRecord, se: bool = False) -> Estimates:
        """Read-only arrays of shape (replications, *cell.shape), aligned across estimators.

        A replication that no estimator has yet is left out. One that only others have is NaN with
        status 0, so it is neither good nor failed. Standard errors are read if `se` asks for them.
        """
        if self.manifest.keep != "draws":
            raise StoreError(
                f"{self.path} keeps summaries, and this needs each draw. Run the study with "
                "`keep: draws`."
            )
        place = _place(cell, estimator)
        draws = self._draws.get((place, True)) or self._draws.get((place, se))
        if draws is None:
            arrays = self._read_draws(cell, estimator, se)
            for array in arrays.values():
                array.flags.writeable = False
            self._draws.put((place, se), draws := Estimates(**arrays), arrays.values())
        return draws

    def _read_draws(self, cell: Cell, estimator: EstimatorRecord, se: bool) -> dict[str, Any]:
        count, others = self.replications(cell), self.manifest.estimators_of(cell)
        chunks: list[Chunk] = [c for other in others for c in self._chunks[_place(cell, other)]]
        absent = gaps(sorted(chunks, key=lambda chunk: chunk.start), range(count))
        size = max(count - sum(map(len, absent)), 1)

        def blank(name: str) -> np.ndarray:
            # Replications lie side by side in memory, since every statistic runs over them.
            shape, is_code = (*cell.shape, size), name in ("status", "set_shape")
            return np.moveaxis(
                np.zeros(shape, np.int8) if is_code else np.full(shape, np.nan), 2, 0
            )

        keep_freed_memory()
        arrays = {name: blank(name) for name in ("estimate", "status")}
        for payload in self.payloads(cell, estimator):
            part, start = codec.decode_draws(cell, payload, se), payload.chunk.start
            first = start - sum(len(gap) for gap in absent if gap.stop <= start)
            for name in ("estimate", "lower", "upper", "status", "se", "set_shape"):
                if (values := getattr(part, name)) is not None:
                    if name not in arrays:
                        arrays[name] = blank(name)
                    kept = values[: count - start]
                    arrays[name][first : first + len(kept)] = kept
        if estimator.level is not None and cell.is_set_identified and "lower" not in arrays:
            arrays |= {name: blank(name) for name in ("lower", "upper")}  # every set is empty
        return arrays

    def summary(
        self, cell: Cell, estimator: EstimatorRecord, names: Collection[str] | None = None
    ) -> Summary:
        """Statistics of `summarize`, whether the run keeps draws or summaries.

        Intervals that are a point, by construction or to rounding, have none.
        """
        names = stored_columns() if names is None else names
        scored = [name for name in names if is_of_intervals(name)]
        known = self._known(cell, estimator, {*names, *(_SIZES if scored else ())})
        summary = {name: known[name] for name in names}
        if scored:
            blank = _unscored(cell, known)
            summary |= {name: np.where(blank, np.nan, known[name]) for name in scored}
        return summary

    def rejection(
        self, cell: Cell, estimator: EstimatorRecord, null: Null = 0.0, size_adjusted: bool = False
    ) -> Rejection:
        """How often the confidence set excludes `null`. It is blank wherever coverage is."""
        if self.manifest.keep == "summaries":
            return self._stored_rejection(cell, estimator, null, size_adjusted)
        found = Replications(self.draws(cell, estimator), np.array(cell.truth))
        value = found.truth if null == "truth" else null
        with np.errstate(all="ignore"):
            if size_adjusted:
                rate, se, terms = size_adjusted_rate(found, value, estimator.level or 1.0)
            else:
                rate, se, terms = rejection_rate(found, value)
        blank = self.unscored(cell, estimator)
        return Rejection(np.where(blank, np.nan, rate), np.where(blank, np.nan, se), terms)

    def _stored_rejection(
        self, cell: Cell, estimator: EstimatorRecord, null: Null, size_adjusted: bool
    ) -> Rejection:
        if needs_draws(null, size_adjusted):
            raise StoreError(
                f"{self.path} keeps summaries, which hold only the unadjusted rejection rates of "
                "zero and of the true value. Run the study with `keep: draws` and another --out."
            )
        stored = self.summary(cell, estimator, with_errors("coverage", "rejection"))
        if null == "truth":
            return Rejection(1 - stored["coverage"], stored["coverage_se"], None)
        if (np.isnan(stored["rejection"]) & ~np.isnan(stored["coverage"])).any():
            raise StoreError(
                f"{self.path} holds summaries of '{estimator.label}' from an earlier release, "
                'without rejection rates. Repeat the `irfsim run` command with --recompute "*".'
            )
        return Rejection(stored["rejection"], stored["rejection_se"], None)

    def exact(self, cell: Cell, estimator: EstimatorRecord) -> np.ndarray:
        """The entries that hold by construction, or are estimated without error."""
        rmse = self._known(cell, estimator, {"rmse"})["rmse"]
        return cell.fixed_mask() | is_exact(np.array(cell.truth), rmse)

    def unscored(self, cell: Cell, estimator: EstimatorRecord) -> np.ndarray:
        """The exact entries whose interval is a point."""
        return _unscored(cell, self._known(cell, estimator, set(_SIZES)))

    def _known(self, cell: Cell, estimator: EstimatorRecord, names: set[str]) -> Summary:
        needed = names.union(_COUNTS if estimator.level else _COUNTS[:1])
        place = _place(cell, estimator)
        known: Summary = self._summaries.get(place) or {}
        if lacking := needed - known.keys():
            added = self._summarize(cell, estimator, lacking)
            known = known | added
            self._summaries.put(place, known, added.values())
        lost = known["n_failed"] + (known["n_ok"] - known["n_intervals"] if estimator.level else 0)
        if not (np.count_nonzero(lost) or cell.is_set_identified):
            self._flawless.add(place)
        return known

    def _summarize(self, cell: Cell, estimator: EstimatorRecord, names: set[str]) -> Summary:
        if self.manifest.keep == "draws":
            draws = self.draws(cell, estimator, needs_se(names))
        elif payload := next(self.payloads(cell, estimator), None):
            return _completed(cell, payload, names)
        else:
            shape = (1, *cell.shape)
            draws = Estimates(np.full(shape, np.nan), status=np.zeros(shape))
        return summarize(draws, *cell.truths(), names)

    def failures(self, cell: Cell, estimator: EstimatorRecord) -> dict[str, int]:
        """Failed replications at the worst horizon, by reason, `no_interval` among them."""
        if _place(cell, estimator) in self._flawless:
            return {}
        summary = self.summary(cell, estimator, (*_COUNTS, *REASONS))
        counts = {name: summary[f"n_{name}"].max() for name in STATUS_NAMES[1:]}
        del counts["empty"]
        if estimator.level is not None:
            lacking = summary["n_ok"] + summary["n_empty"] - summary["n_intervals"]
            counts["no_interval"] = np.where(cell.fixed_mask(), 0, lacking).max()
        return {reason: int(count) for reason, count in counts.items() if count}

    def diagnostics(self, cell: Cell, estimator: EstimatorRecord) -> Diagnostics:
        """Values and their weights, by the diagnostic's name and horizon."""
        place = _place(cell, estimator)
        if (known := self._diagnostics.get(place)) is not None:
            return known
        found: dict[tuple[str, int | None], list[np.ndarray]] = {}
        for payload in self.payloads(cell, estimator):
            if payload.diagnostics:
                blocks = codec.decode_diagnostics(payload, self.replications(cell))
                for key, block in blocks.items():
                    found.setdefault(key, []).append(block)
        joined = {key: np.concatenate(parts, axis=1) for key, parts in found.items()}
        known = {key: (both[0], both[1]) for key, both in joined.items() if both.size}
        self._diagnostics.put(place, known, joined.values())
        return known

    def first_error(self, cell: Cell, estimator: EstimatorRecord) -> str | None:
        """The traceback of the first exception that the estimator or the DGP raised."""
        return next(filter(None, map(codec.decode_error, self.payloads(cell, estimator))), None)

    def history(self) -> list[dict[str, Any]]:
        """One record for each command that added to the run."""
        path = self.path / HISTORY
        records = []
        for line in path.read_bytes().splitlines() if path.exists() else ():
            try:
                records.append(json.loads(line))
            except ValueError:
                continue  # cut short by a kill
        return [record for record in records if isinstance(record, dict)]


def _unscored(cell: Cell, summary: Summary) -> np.ndarray:
    sizes = (summary[name] for name in _SIZES)
    return cell.fixed_mask() | is_collapsed(np.array(cell.truth), *sizes)


def _completed(cell: Cell, payload: Payload, names: set[str]) -> Summary:
    """Stored statistics. Those that the chunk is too old to hold are blank, unless they follow."""
    summary = codec.decode_summary(cell, payload, names)
    for name in names - summary.keys():
        summary[name] = implied(name, lambda n: codec.decode_summary(cell, payload, [n])[n])
    return summary
