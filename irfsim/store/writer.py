"""Writing to a run directory, so that a kill at any moment leaves it sound."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, get_args

from irfsim.errors import RunError, StoreError
from irfsim.store.changes import stale_chunks
from irfsim.store.chunks import DIAGNOSTICS, Chunk, Key, Payload, by_key, list_chunks, read_chunk
from irfsim.store.locks import gate, live_writers, try_lock
from irfsim.store.manifest import MANIFEST, DamagedManifest, Keep, Manifest, read_manifest
from irfsim.store.reader import HISTORY

_WORK = ".irfsim"
_SUPERSEDED = "superseded"
_FOLDERS = (*get_args(Keep), DIAGNOSTICS)


class RunWriter:
    """One process's right to add chunks. Get one from `open_writer`."""

    def __init__(self, path: Path, manifest: Manifest, name: str) -> None:
        self.path, self.manifest = path, manifest
        self.notices: list[str] = []
        self._scratch = path / _WORK / f"{name}.tmp"

    def inventory(self) -> dict[Key, list[Chunk]]:
        """The sound chunks. Damaged ones are deleted, so that they are computed again."""
        keep, sound, damaged = self.manifest.keep, [], 0
        for chunk in list_chunks(self.path / keep):
            if read_chunk(self.path, keep, chunk) is not None:
                sound.append(chunk)
            else:
                damaged += 1
                for folder in (keep, DIAGNOSTICS):
                    (self.path / folder / chunk.name).unlink(missing_ok=True)
        if damaged:
            self.notices.append(
                f"{damaged} damaged chunk(s) in {self.path} will be computed again."
            )
        return by_key(sound)

    def add(self, payload: Payload) -> None:
        name = payload.chunk.name
        # The results go last: their arrival is what marks the chunk as done.
        if payload.diagnostics:
            self.write(self.path / DIAGNOSTICS / name, payload.diagnostics)
        self.write(self.path / self.manifest.keep / name, payload.results)

    def write(self, target: Path, content: bytes) -> None:
        try:
            target.parent.mkdir(exist_ok=True)
            self._scratch.write_bytes(content)
            self._scratch.replace(target)
        except OSError as error:
            with suppress(OSError):
                self._scratch.unlink()
            raise RunError(
                f"cannot write to {self.path}: {error.strerror}. Finished work is kept. Free some "
                "space or mend the permissions, then repeat the command to resume."
            ) from None

    def record(self, entry: dict[str, Any]) -> None:
        """Add to the run's history. The results do not depend on it, so a full disk may not."""
        with suppress(OSError), (self.path / HISTORY).open("a") as history:
            history.write(json.dumps(entry) + "\n")


@contextmanager
def open_writer(
    path: Path, manifest: Manifest, overwrite: bool = False, shard: tuple[int, int] | None = None
) -> Iterator[RunWriter]:
    """Claim the directory for this design. Only shards of one job may write at the same time."""
    name = "run" if shard is None else f"shard-{shard[0]}-of-{shard[1]}"
    writer = RunWriter(path, manifest, name)
    with ExitStack() as held:
        try:
            previous_manifest(path)  # refuse a stranger's directory before leaving anything in it
            (path / _WORK).mkdir(parents=True, exist_ok=True)
            with gate(path / _WORK):
                previous, others = previous_manifest(path), live_writers(path / _WORK)
                if others:
                    _require_same_job(writer, name, others, previous, overwrite)
                if lock := try_lock(path / _WORK, name):
                    held.enter_context(lock)
                if not others:
                    _adopt(writer, previous, overwrite)
        except OSError as error:
            raise StoreError(
                f"cannot use {path} as a run directory: {error.strerror}. Name another with --out."
            ) from None
        yield writer


def previous_manifest(path: Path) -> Manifest | None:
    if not (path / MANIFEST).exists():
        return None
    try:
        return read_manifest(path)
    except DamagedManifest:
        if (path / _WORK).is_dir() or any(list_chunks(path / folder) for folder in _FOLDERS):
            return None
        raise StoreError(
            f"{path} has a {MANIFEST} that irfsim did not write. Name another folder with --out."
        ) from None


def _require_same_job(
    writer: RunWriter, name: str, others: list[str], previous: Manifest | None, overwrite: bool
) -> None:
    siblings = name != "run" and name not in others
    siblings &= all(other.endswith(name[name.find("-of-") :]) for other in others)
    if overwrite or not siblings or not previous or previous.layout() != writer.manifest.layout():
        raise StoreError(
            f"another irfsim process ({others[0].replace('-', ' ')}) is writing to {writer.path}. "
            "Wait for it, or choose another directory with --out. Only different shards of one "
            "config may share a directory."
        )


def _adopt(writer: RunWriter, previous: Manifest | None, overwrite: bool) -> None:
    path, manifest = writer.path, writer.manifest
    if overwrite:
        _delete_results(path)
    stored = [chunk for keep in get_args(Keep) for chunk in list_chunks(path / keep)]
    stale = stale_chunks(path, manifest, previous, stored)
    for chunk in stale:
        for folder in _FOLDERS:
            if (path / folder / chunk.name).exists():
                (path / _SUPERSEDED / folder).mkdir(parents=True, exist_ok=True)
                (path / folder / chunk.name).replace(path / _SUPERSEDED / folder / chunk.name)
    if stale:
        writer.notices.append(
            f"A plug-in was edited. Its old results are moved to {path / _SUPERSEDED}."
        )
    if (most := max((chunk.stop for chunk in stored), default=0)) > manifest.replications:
        writer.notices.append(
            f"{path} holds up to {most:,} replications. They are kept; tables will use the "
            f"{manifest.replications:,} now asked for."
        )
    # A kill between a chunk's two files leaves the diagnostics alone.
    for chunk in set(list_chunks(path / DIAGNOSTICS)).difference(stored):
        (path / DIAGNOSTICS / chunk.name).unlink()
    writer.write(path / MANIFEST, manifest.model_dump_json().encode())


def _delete_results(path: Path) -> None:
    """Delete what irfsim wrote, and no file of the user's."""
    for parent in (path, path / _SUPERSEDED):
        for folder in _FOLDERS:
            for chunk in list_chunks(parent / folder):
                (parent / folder / chunk.name).unlink()
            with suppress(OSError):
                (parent / folder).rmdir()
    with suppress(OSError):
        (path / _SUPERSEDED).rmdir()
    if (path / MANIFEST).exists():
        (path / HISTORY).unlink(missing_ok=True)
