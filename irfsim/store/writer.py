"""Writing to a run directory, so that a kill at any moment leaves it sound."""

import errno
import json
import os
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from irfsim.errors import RunError, StoreError
from irfsim.store import codec
from irfsim.store.agreement import hidden_difference
from irfsim.store.changes import CellDesign, require_continuation
from irfsim.store.chunks import DIAGNOSTICS, Chunk, Key, Payload, list_chunks, read_chunk
from irfsim.store.corrections import corrected_since
from irfsim.store.files import anchored, move_into, rename
from irfsim.store.locks import gate, live_writers, locks_hold, try_lock
from irfsim.store.manifest import (
    FORMAT_VERSION,
    MANIFEST,
    DamagedManifest,
    Keep,
    Manifest,
    read_manifest,
)
from irfsim.store.migration import is_current, upgraded
from irfsim.store.reader import HISTORY
from irfsim.store.survey import SET_ASIDE, SUPERSEDED, Reappraisal, Removal, Retry, Survey, survey

_WORK = ".irfsim"
_ABANDONED_SECONDS = 3600
_FOLDERS = (*get_args(Keep), DIAGNOSTICS)
_MOVED = {
    Removal.UNWANTED: "{count} of entries or replications that the config no longer asks for: "
    "moved to {to}. They come back when it does.",
    Removal.REPEATED: "{count} with replications that were stored twice: moved to {to}.",
    Removal.DAMAGED: "{count} found damaged: moved to {to}, to be computed again.",
    Removal.EDITED: "The results of {labels} are out of date: a plug-in was edited, or a file that "
    "it uses, or the `horizon` that an estimator smooths up to. They are moved to {to}.",
    Removal.CORRECTED: "The results from before a correction are moved to {to}, to be computed "
    "again.",
    Removal.RETRIED: "{count} with replications that failed with an exception: moved to {to}, to "
    "be computed again.",
    Removal.OLD_COLUMNS: "{count} of an earlier release: rewritten with the present columns. "
    "Statistics that need what was not stored then, such as `average_se`, stay blank for those "
    'results. --recompute "*" computes them again.',
}


class RunWriter:
    """One process's right to add chunks. Get one from `open_writer`."""

    def __init__(self, path: Path, manifest: Manifest, shard: tuple[int, int] | None) -> None:
        self.path, self.manifest = path, manifest
        self.name = "run" if shard is None else f"shard-{shard[0]}-of-{shard[1]}"
        self.notices: list[str] = []
        self.with_errors: dict[str, None] = {}
        """The labels of the estimators that were found with replications of status `error`."""
        self.root = anchored(path)
        self._scratch = self.root / _WORK / f"{self.name}-{uuid.uuid4().hex[:8]}.tmp"
        self._sound: set[Chunk] = set()

    def inventory(self) -> dict[Key, list[Chunk]]:
        """What needs no computing."""
        return self._survey().done

    def add(self, payload: Payload) -> None:
        payload = upgraded(self.manifest.keep, payload)
        name = payload.chunk.name
        # The results go last: their arrival is what marks the chunk as done.
        if payload.diagnostics:
            self.write(Path(DIAGNOSTICS, name), payload.diagnostics)
        self.write(Path(self.manifest.keep, name), payload.results)
        self._sound.add(payload.chunk)

    def write(self, name: Path, content: bytes) -> None:
        target = self.root / name
        try:
            target.parent.mkdir(exist_ok=True)
            self._scratch.write_bytes(content)
            rename(self._scratch, target)
        except OSError as error:
            with suppress(OSError):
                self._scratch.unlink()
            raise RunError(
                f"cannot write to {self.path}: {error.strerror}. Finished work is kept. "
                f"{_remedy(error)}, then repeat the command to resume."
            ) from None

    def save_manifest(self) -> None:
        self.write(Path(MANIFEST), self.manifest.model_dump_json().encode())

    def record(self, entry: dict[str, Any]) -> None:
        """Add to the run's history. The results do not depend on it, so a full disk may not."""
        with suppress(OSError), (self.root / HISTORY).open("a+b") as history:
            history.seek(max(history.seek(0, os.SEEK_END) - 1, 0))
            cut_short = history.read(1) not in (b"", b"\n")
            history.seek(0, os.SEEK_END)
            history.write(b"\n" * cut_short + json.dumps(entry).encode() + b"\n")

    def tidy(self, retry: Retry = lambda cell, estimator: False) -> None:
        """Leave among the results each replication of the design once, and nothing else."""
        found, root = self._survey(retry), self.root
        # Whatever leaves is moved first, so that a kill here repeats no replication, and leaves
        # no two schemas side by side.
        for chunk, reason in found.leaving.items():
            self._move(chunk, root, root / reason.folder)
        for reason, count in Counter(found.leaving.values()).items():
            files = f"{count:,} file{'s' * (count > 1)}"
            labels = ", ".join(f"'{label}'" for label in found.edited)
            to = self.path / reason.folder
            self.notices.append(_MOVED[reason].format(count=files, to=to, labels=labels))
        if self.name == "run":  # where locks do not hold, a shard cannot know that it is alone
            self._clear_remains(found.orphans)
        for chunk, part in found.returning:
            self._bring_back(chunk, part)
        for stray in found.strays:
            self._set_aside(stray)

    def _clear_remains(self, orphans: list[Chunk]) -> None:
        """What a kill left half written looks like what another process is writing just now."""
        root, alone = self.root, locks_hold(self.root / _WORK)
        for file in (root / DIAGNOSTICS / chunk.name for chunk in orphans):
            if alone or _abandoned(file):
                move_into(file, root / SET_ASIDE / DIAGNOSTICS)
        # Some file systems have locks that hold only within each node.
        for scratch in filter(_abandoned, (root / _WORK).glob("*.tmp")):
            scratch.unlink(missing_ok=True)

    def _bring_back(self, chunk: Chunk, part: range) -> None:
        aside, keep = self.root / SET_ASIDE, self.manifest.keep
        if (payload := read_chunk(aside, keep, chunk)) is None:
            return
        if part != chunk.span:
            self.add(codec.trim(payload, part))
        elif is_current(keep, payload):
            self._move(chunk, aside, self.root)
        else:
            self.add(payload)
            for folder in (keep, DIAGNOSTICS):
                (aside / folder / chunk.name).unlink(missing_ok=True)

    def carry_out(self, found: Reappraisal) -> None:
        """What is set aside is included, or it would come back."""
        root, keep, count = self.root, self.manifest.keep, 0
        for source in (root / SET_ASIDE, root) if found.stale or found.renamed else ():
            for chunk in list_chunks(source / keep):
                if chunk.key in found.stale:
                    self._move(chunk, source, root / SUPERSEDED)
                    count += 1
                elif chunk.key in found.renamed:
                    name = replace(chunk, key=found.renamed[chunk.key]).name
                    rename(source / keep / chunk.name, source / keep / name)
                    with suppress(FileNotFoundError):
                        rename(source / DIAGNOSTICS / chunk.name, source / DIAGNOSTICS / name)
        if count:
            self.notices.append(
                f"The old results are moved to {self.path / SUPERSEDED}, to be computed again."
            )

    def _survey(self, retry: Retry = lambda cell, estimator: False) -> Survey:
        found = survey(self.root, self.manifest, retry, self._sound)
        self._sound.update(chunk for chunks in found.done.values() for chunk in chunks)
        self._sound.difference_update(found.leaving)
        self.with_errors |= found.with_errors
        return found

    def _move(self, chunk: Chunk, source: Path, target: Path) -> None:
        folders = (DIAGNOSTICS,) * bool(chunk.diagnostics_checksum) + (self.manifest.keep,)
        for folder in folders:
            move_into(source / folder / chunk.name, target / folder)

    def _set_aside(self, stray: Path) -> None:
        shown, folder = self.path / stray.parent.name / stray.name, Path(SET_ASIDE, "other")
        try:
            move_into(stray, self.root / folder)
            notice = f"{shown} is no part of the results: moved to {self.path / folder}."
        except OSError as error:
            notice = (
                f"{shown} is no part of the results, and cannot be moved: {error.strerror}. Move "
                "it before other programs read that folder."
            )
        self.notices.append(notice)


def _abandoned(file: Path) -> bool:
    try:
        return time.time() - file.stat().st_mtime > _ABANDONED_SECONDS
    except FileNotFoundError:
        return False


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space"
    if isinstance(error, PermissionError):
        return "Mend the permissions, or close the program that holds the file"
    return "Check the disk"


@contextmanager
def open_writer(
    path: Path,
    manifest: Manifest,
    overwrite: bool = False,
    shard: tuple[int, int] | None = None,
    retry_errors: bool = False,
    cell_design: CellDesign | None = None,
    review: Callable[[Manifest | None], Reappraisal] | None = None,
) -> Iterator[RunWriter]:
    """Claim the directory for this design. Only shards of one job may write at the same time.

    `review` gets the stored manifest before that is replaced.
    """
    writer, root = RunWriter(path, manifest, shard), anchored(path)
    work = root / _WORK
    with ExitStack() as held:
        with _usable(path):
            previous_manifest(path)  # refuse a stranger's directory before leaving anything in it
            work.mkdir(parents=True, exist_ok=True)
            with gate(work):
                previous, others = previous_manifest(path), live_writers(work)
                if others:
                    _require_same_job(writer, others, previous, overwrite)
                if lock := try_lock(work, writer.name):
                    held.enter_context(lock)
                if overwrite:
                    _delete_results(root)
                if not others:
                    previous = None if overwrite else previous
                    require_continuation(path, manifest, previous, cell_design)
                    if review is not None:
                        writer.carry_out(review(previous))
                    _adopt(writer, previous, retry_errors)
        yield writer
        with _usable(path), gate(work):
            held.close()
            if not live_writers(work):
                writer.tidy()


@contextmanager
def _usable(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"cannot use {path} as a run directory: {error.strerror}. Name another with --out."
        ) from None


def previous_manifest(path: Path) -> Manifest | None:
    if not (anchored(path) / MANIFEST).exists():
        return None
    try:
        return read_manifest(path)
    except DamagedManifest:
        if (path / _WORK).is_dir() or any(list_chunks(path / folder) for folder in _FOLDERS):
            return None
        raise StoreError(
            f"{path} has a {MANIFEST} that irfsim did not write. Name another folder with --out."
        ) from None


def retry_rule(manifest: Manifest, previous: Manifest | None, retry_errors: bool) -> Retry:
    """Unasked, only the errors of built-in kinds that the first release stored: the machine's."""
    suspect = manifest.faults_stop and previous is not None and not previous.faults_stop
    return lambda cell, estimator: retry_errors or (suspect and not cell.code + estimator.code)


def _require_same_job(
    writer: RunWriter, others: list[str], previous: Manifest | None, overwrite: bool
) -> None:
    name = writer.name
    siblings = name != "run" and name not in others
    siblings &= all(other.endswith(name[name.find("-of-") :]) for other in others)
    if overwrite or not siblings or not previous or previous.layout() != writer.manifest.layout():
        raise StoreError(
            f"another irfsim process ({others[0].replace('-', ' ')}) is writing to {writer.path}. "
            "Wait for it, or choose another directory with --out. Only different shards of one "
            "config may share a directory."
        )
    release = "the release of irfsim" if previous.format_version != FORMAT_VERSION else None
    if difference := release or hidden_difference(previous, writer.manifest):
        raise StoreError(
            f"this shard and those that are writing to {writer.path} differ in {difference}. Give "
            "every shard the same files and libraries."
        )


def _adopt(writer: RunWriter, previous: Manifest | None, retry_errors: bool) -> None:
    manifest = writer.manifest
    if previous is not None and previous.layout() != manifest.layout():
        writer.notices += corrected_since(previous)
    writer.tidy(retry_rule(manifest, previous, retry_errors))
    writer.save_manifest()


def _delete_results(path: Path) -> None:
    """Delete what irfsim wrote, and no file of the user's."""
    for parent in (path / SUPERSEDED, path / SET_ASIDE, path):
        for folder in _FOLDERS:
            for chunk in list_chunks(parent / folder):
                (parent / folder / chunk.name).unlink()
            with suppress(OSError):
                (parent / folder).rmdir()
        with suppress(OSError):
            parent.rmdir()
    if (path / MANIFEST).exists():
        (path / HISTORY).unlink(missing_ok=True)
