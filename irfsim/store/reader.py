"""Reading a run directory, one cell at a time."""

import json
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.core.estimates import Estimates
from irfsim.errors import StoreError
from irfsim.store import codec
from irfsim.store.chunks import Key, Payload, by_key, gaps, list_chunks, read_chunk, usable
from irfsim.store.manifest import Cell, EstimatorRecord, read_manifest
from irfsim.store.statistics import Summary, summarize

HISTORY = "history.jsonl"
_REMEMBERED = 2000
"""Summaries kept for the next table or figure; each takes some kilobytes."""


class StoredRun:
    """A run as it stood when it was opened. A damaged chunk counts as missing."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = manifest = read_manifest(path)
        stored = list_chunks(path / manifest.keep)
        self._chunks = by_key(usable(stored, manifest.keep, manifest.replications))
        self._summaries: dict[Key, Summary] = {}

    def pairs(self) -> Iterator[tuple[Cell, EstimatorRecord]]:
        for cell in self.manifest.cells:
            for estimator in self.manifest.estimators_of(cell):
                yield cell, estimator

    def payloads(self, cell: Cell, estimator: EstimatorRecord) -> Iterator[Payload]:
        for chunk in self._chunks.get(Key.of(cell, estimator), ()):
            payload = read_chunk(self.path, self.manifest.keep, chunk)
            if payload is not None:
                yield payload

    def missing(self, cell: Cell, estimator: EstimatorRecord) -> list[range]:
        sound = (payload.chunk for payload in self.payloads(cell, estimator))
        return gaps(sound, range(self.manifest.replications))

    @cached_property
    def share_done(self) -> float:
        """The share of all estimates that is stored and sound."""
        missing = [sum(map(len, self.missing(*pair))) for pair in self.pairs()]
        return 1 - sum(missing) / (len(missing) * self.manifest.replications)

    def draws(self, cell: Cell, estimator: EstimatorRecord) -> Estimates:
        """Arrays of shape (replications, *cell.shape), aligned across estimators.

        A replication that is not there yet is NaN with status 0, so it is neither good nor failed.
        """
        if self.manifest.keep != "draws":
            raise StoreError(
                f"{self.path} keeps summaries, and this needs each draw. Run the study with "
                "`keep: draws`."
            )
        count = self.manifest.replications
        shape = (count, *cell.shape)
        arrays = {"estimate": np.full(shape, np.nan), "status": np.zeros(shape, np.int8)}
        for payload in self.payloads(cell, estimator):
            part, start = codec.decode_draws(cell, payload), payload.chunk.start
            for name in ("estimate", "lower", "upper", "status"):
                values = getattr(part, name)
                if values is not None:
                    if name not in arrays:
                        arrays[name] = np.full(shape, np.nan)
                    arrays[name][start : payload.chunk.stop] = values[: count - start]
        return Estimates(
            arrays["estimate"], arrays.get("lower"), arrays.get("upper"), arrays["status"]
        )

    def summary(self, cell: Cell, estimator: EstimatorRecord) -> Summary:
        """The statistics of `summarize`, whether the run keeps draws or summaries."""
        key = Key.of(cell, estimator)
        summary = self._summaries.get(key) or self._summarize(cell, estimator)
        if len(self._summaries) < _REMEMBERED:
            self._summaries[key] = summary
        return dict(summary)

    def _summarize(self, cell: Cell, estimator: EstimatorRecord) -> Summary:
        truth = np.array(cell.truth)
        if self.manifest.keep == "draws":
            summary = summarize(self.draws(cell, estimator), truth)
        elif payload := next(self.payloads(cell, estimator), None):
            summary = codec.decode_summary(cell, payload)
        else:
            shape = (1, *cell.shape)
            summary = summarize(Estimates(np.full(shape, np.nan), status=np.zeros(shape)), truth)
        fixed = cell.fixed_mask()
        for name, values in summary.items():
            if name.startswith(("coverage", "mean_length", "median_length")):
                summary[name] = np.where(fixed, np.nan, values)
        return summary

    def squared_errors(
        self, cell: Cell, estimator: EstimatorRecord
    ) -> tuple[np.ndarray, np.ndarray]:
        """Sums of squared errors and their counts, (units, *cell.shape).

        The units are independent and are paired across estimators: replications if the run keeps
        draws, else batches of them.
        """
        if self.manifest.keep == "summaries":
            summary = self.summary(cell, estimator)
            squares, counts = summary["batch_squares"], summary["batch_counts"]
            return np.moveaxis(squares, -1, 0), np.moveaxis(counts, -1, 0)
        with np.errstate(over="ignore"):
            squares = np.square(self.draws(cell, estimator).estimate - np.array(cell.truth))
        missing = np.isnan(squares)
        return np.where(missing, 0.0, squares), (~missing).astype(int)

    def diagnostics(
        self, cell: Cell, estimator: EstimatorRecord
    ) -> dict[tuple[str, int | None], tuple[np.ndarray, np.ndarray]]:
        """Values and their weights, by the diagnostic's name and horizon."""
        found: dict[tuple[str, int | None], list[np.ndarray]] = {}
        for payload in self.payloads(cell, estimator):
            if not payload.diagnostics:
                continue
            table = codec.decode_diagnostics(payload)
            names, horizons = table["name"].to_numpy(), table["horizon"].fill_null(-1).to_numpy()
            wanted = table["replication"].fill_null(0).to_numpy() < self.manifest.replications
            values = np.stack([table["value"].to_numpy(), table["weight"].to_numpy()])
            for name, horizon in dict.fromkeys(zip(names, horizons.tolist(), strict=True)):
                rows = wanted & (names == name) & (horizons == horizon)
                found.setdefault((name, None if horizon < 0 else horizon), []).append(
                    values[:, rows]
                )
        joined = {key: np.concatenate(parts, axis=1) for key, parts in found.items()}
        return {key: (both[0], both[1]) for key, both in joined.items() if both.size}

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
        return records
