"""Chunk files: their names, and the inventory of those in a run directory.

A name says whose replications a file holds, under which design, and what its bytes should sum
to. A directory listing is thus the whole record of what is done, and no index can go stale.
"""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from irfsim.core.options import digest
from irfsim.store.files import anchored
from irfsim.store.manifest import Cell, EstimatorRecord, Keep

DIAGNOSTICS = "diagnostics"
_NAME = re.compile(
    r"([0-9a-f]{16})-([0-9a-f]{12})([0-9a-f]{8})-(\d+)-(\d+)-([0-9a-f]{8})([0-9a-f]{8})?\.parquet"
)


@dataclass(frozen=True, slots=True)
class Key:
    """One estimator's results in one cell."""

    slot: str
    """A hash of the labels and the sample size."""
    design: str
    code: str
    """A hash of any plug-in's source and of the revision."""

    @classmethod
    def of(cls, cell: Cell, estimator: EstimatorRecord, revision: int | None = None) -> "Key":
        if revision is None:
            revision = cell.revisions.get(estimator.label)
        return cls(
            digest([cell.dgp, cell.sample_size, estimator.label])[:16],
            digest([cell.design, estimator.design])[:12],
            digest([cell.code, estimator.code, *([revision] if revision else [])])[:8],
        )


@dataclass(frozen=True, slots=True)
class Chunk:
    """Replications start <= r < stop."""

    key: Key
    start: int
    stop: int
    checksum: str
    diagnostics_checksum: str
    """Empty if there is no file of the same name under `diagnostics/`."""

    @property
    def span(self) -> range:
        return range(self.start, self.stop)

    @property
    def name(self) -> str:
        key, sums = self.key, self.checksum + self.diagnostics_checksum
        return f"{key.slot}-{key.design}{key.code}-{self.start:09d}-{self.stop:09d}-{sums}.parquet"

    @classmethod
    def parse(cls, name: str) -> "Chunk | None":
        match = _NAME.fullmatch(name)
        if match is None:
            return None
        slot, design, code, start, stop, first, second = match.groups("")
        chunk = cls(Key(slot, design, code), int(start), int(stop), first, second)
        return chunk if chunk.name == name else None


@dataclass(frozen=True)
class Payload:
    """A chunk with its bytes, as a worker returns it."""

    chunk: Chunk
    results: bytes
    diagnostics: bytes

    @classmethod
    def seal(cls, key: Key, span: range, results: bytes, diagnostics: bytes) -> "Payload":
        sums = _checksum(results), _checksum(diagnostics)
        return cls(Chunk(key, span.start, span.stop, *sums), results, diagnostics)


def _checksum(content: bytes) -> str:
    return f"{zlib.crc32(content):08x}" if content else ""


def list_chunks(folder: Path) -> list[Chunk]:
    """The chunks in one folder, in order of replication. Other files are passed over."""
    folder = anchored(folder)
    names = (path.name for path in folder.iterdir()) if folder.is_dir() else ()
    chunks = (chunk for chunk in map(Chunk.parse, names) if chunk is not None)
    return sorted(chunks, key=lambda chunk: (chunk.start, -chunk.stop, chunk.checksum))


def by_key(chunks: Iterable[Chunk]) -> dict[Key, list[Chunk]]:
    grouped = defaultdict(list)
    for chunk in chunks:
        grouped[chunk.key].append(chunk)
    return dict(grouped)


def read_chunk(directory: Path, keep: Keep, chunk: Chunk) -> Payload | None:
    """The chunk's bytes, or None if a file is gone or is not what was written."""
    directory = anchored(directory)
    try:
        results = (directory / keep / chunk.name).read_bytes()
        diagnostics = b""
        if chunk.diagnostics_checksum:
            diagnostics = (directory / DIAGNOSTICS / chunk.name).read_bytes()
    except FileNotFoundError:
        return None
    payload = Payload.seal(chunk.key, chunk.span, results, diagnostics)
    return payload if payload.chunk == chunk else None


def gaps(chunks: Iterable[Chunk], span: range) -> list[range]:
    """The parts of `span` that no chunk covers. The chunks are in order of replication."""
    missing, position = [], span.start
    for chunk in chunks:
        if position < min(chunk.start, span.stop):
            missing.append(range(position, min(chunk.start, span.stop)))
        position = max(position, chunk.stop)
    if position < span.stop:
        missing.append(range(position, span.stop))
    return missing


def usable(chunks: Iterable[Chunk], keep: Keep, replications: int) -> list[Chunk]:
    """The chunks that count towards `replications`. A summary is of one count alone."""
    if keep == "summaries":
        return [chunk for chunk in chunks if chunk.stop == replications]
    return [chunk for chunk in chunks if chunk.start < replications]
