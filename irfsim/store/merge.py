"""Joining the directories of several shards."""

from collections.abc import Sequence
from pathlib import Path

from irfsim.errors import StoreError
from irfsim.store.chunks import Key, gaps, usable
from irfsim.store.codec import trim
from irfsim.store.reader import StoredRun
from irfsim.store.writer import open_writer


def merge_runs(sources: Sequence[Path], destination: Path) -> None:
    """Copy in what the destination lacks. No replication is stored twice, and no source changes."""
    runs = sorted(map(StoredRun, sources), key=lambda run: -run.manifest.replications)
    manifest = runs[0].manifest
    for run in runs[1:]:
        if run.manifest.layout()[1:] != manifest.layout()[1:]:
            raise StoreError(
                f"{runs[0].path} and {run.path} are of different designs: the seed, a DGP, an "
                "estimator or a plug-in differs. Merge only runs of one config."
            )
    with open_writer(destination, manifest) as writer:
        stored = writer.inventory()
        for cell, estimator in runs[0].pairs():
            have = usable(
                stored.get(Key.of(cell, estimator), ()), manifest.keep, manifest.replications
            )
            for payload in (p for run in runs for p in run.payloads(cell, estimator)):
                if not usable([payload.chunk], manifest.keep, manifest.replications):
                    continue
                whole = range(payload.chunk.start, payload.chunk.stop)
                for span in gaps(sorted(have, key=lambda chunk: chunk.start), whole):
                    part = payload if span == whole else trim(payload, span)
                    writer.add(part)
                    have.append(part.chunk)
        known = StoredRun(destination).history()
        for record in (record for run in runs for record in run.history() if record not in known):
            writer.record(record)
