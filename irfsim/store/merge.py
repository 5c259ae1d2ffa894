"""Joining the directories of several shards."""

from collections.abc import Sequence
from pathlib import Path

from irfsim.errors import StoreError
from irfsim.store.agreement import hidden_difference
from irfsim.store.chunks import Key, gaps, usable
from irfsim.store.codec import trim
from irfsim.store.manifest import FORMAT_VERSION, Manifest
from irfsim.store.reader import StoredRun
from irfsim.store.writer import open_writer, previous_manifest


def merge_runs(sources: Sequence[Path], destination: Path) -> list[str]:
    """Copy in what the destination lacks, and return notices of what was set aside there.

    No replication is stored twice, and no source changes.
    """
    runs = sorted(map(StoredRun, sources), key=lambda run: -run.manifest.replications)
    for run in runs:
        _require_fixed_count(run.manifest, run.path)
    for run in runs[1:]:
        _require_one_design(runs[0], run)
        _require_agreement(runs[0], run.manifest, run.path)
    if (previous := previous_manifest(destination)) is not None:
        _require_fixed_count(previous, destination)
        _require_agreement(runs[0], previous, destination)
    manifest = _joint_manifest([run.manifest for run in runs], destination)
    count = manifest.replications
    with open_writer(destination, manifest) as writer:
        stored = writer.inventory()
        for cell, estimator in runs[0].pairs():
            have = stored.get(Key.of(cell, estimator), [])
            for payload in (p for run in runs for p in run.payloads(cell, estimator)):
                if not usable([payload.chunk], manifest.keep, count):
                    continue
                whole = payload.chunk.span
                wanted = range(whole.start, min(whole.stop, count))
                for span in gaps(sorted(have, key=lambda chunk: chunk.start), wanted):
                    part = payload if span == whole else trim(payload, span)
                    writer.add(part)
                    have.append(part.chunk)
        known = StoredRun(destination).history()
        for record in (record for run in runs for record in run.history() if record not in known):
            writer.record(record)
    return writer.notices


def _require_fixed_count(manifest: Manifest, path: Path) -> None:
    if manifest.precision:
        raise StoreError(
            f"{path} was run with `precision`, whose counts would not hold for merged results. "
            "Nothing was changed. Merge runs that were made without it, and then run the config "
            "with `precision` on the merged directory."
        )


def _require_one_design(first: StoredRun, other: StoredRun) -> None:
    if other.manifest.layout()[1:] == first.manifest.layout()[1:]:
        return
    if _keys(first.manifest, revision=0) == _keys(other.manifest, revision=0) and (
        _keys(first.manifest) != _keys(other.manifest)
    ):
        raise StoreError(
            f"{first.path} and {other.path} were made before and after a correction to irfsim. "
            "Repeat the `irfsim run` command of the older one, then merge them."
        )
    raise StoreError(
        f"{first.path} and {other.path} are of different designs: the seed, a DGP, an "
        "estimator or a plug-in differs. Merge only runs of one config."
    )


def _require_agreement(first: StoredRun, other: Manifest, path: Path) -> None:
    if difference := hidden_difference(first.manifest, other):
        raise StoreError(
            f"{first.path} and {path} differ in {difference}. Nothing was changed. Compute the "
            "out-of-date one again, with the same files and libraries as the other."
        )


def _keys(manifest: Manifest, revision: int | None = None) -> set[Key]:
    return {Key.of(cell, estimator, revision) for cell, estimator in manifest.pairs()}


def _joint_manifest(manifests: list[Manifest], destination: Path) -> Manifest:
    """That of the sources, or the destination's own if it asks for more of the same."""
    chosen = manifests[0]
    if (previous := previous_manifest(destination)) is not None:
        ours, theirs = _keys(chosen), _keys(previous)
        if previous.keep != chosen.keep or not (ours <= theirs or theirs <= ours):
            raise StoreError(
                f"{destination} holds a run of a different design, '{previous.name}'. Nothing was "
                "changed. Name a new directory with --out."
            )
        if ours < theirs or (ours == theirs and previous.replications >= chosen.replications):
            chosen = previous
        manifests = [*manifests, previous]
    faults_stop = all(m.faults_stop for m in manifests)
    return chosen.model_copy(update={"faults_stop": faults_stop, "format_version": FORMAT_VERSION})
