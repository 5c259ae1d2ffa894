"""Compiled kernels on disk, in files named by their content.

Numba's own cache watches only a kernel's own file, so it goes stale when a kernel that it calls
changes, and its index is shared, without a lock, by processes on different processors. Here a
file's name is a hash of all that went into it, and a file is written once, by renaming. It is read
whole, and compiled again if it is missing or damaged, so any process may delete it at any time.
"""

import hashlib
import os
import re
import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

from irfsim.kernels.preparing import not_kept

_CHECKSUM_BYTES = 32
_OWN_FILE = re.compile(r"\w+-[0-9a-f]{24}\.kernel(?P<scratch>\.[0-9a-f]{12}\.tmp)?")
_DAY = 86_400
_UNUSED_DAYS = 90
_PACKAGE = Path(__file__).parent.parent


def folders() -> list[Path]:
    """Where kernels are looked for. They are saved in the first of these that can be written."""
    if chosen := os.environ.get("IRFSIM_CACHE_DIR"):
        return [Path(chosen)]
    found = [_PACKAGE / "kernels" / "__pycache__"]
    with suppress(RuntimeError):  # there may be no home
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        found.append(Path(base or Path.home() / ".cache", "irfsim"))
    if not (_PACKAGE.parent / "pyproject.toml").exists():
        found.reverse()  # pip cannot remove an installed package's folder that has other files
    if numba_folder := os.environ.get("NUMBA_CACHE_DIR"):
        found.insert(0, Path(numba_folder, "irfsim"))
    return found


def writable_folder() -> Path | None:
    for folder in folders():
        # On Windows, `tempfile` tries two billion names in a folder that it may not write to.
        probe = folder / file_name("probe", uuid.uuid4().hex)
        with suppress(OSError):
            _write(probe, b"")
            probe.unlink()
            return folder
    return None


def file_name(kernel: str, made_from: str) -> str:
    return f"{kernel}-{hashlib.sha256(made_from.encode()).hexdigest()[:24]}.kernel"


def load(name: str) -> bytes | None:
    for file in (folder / name for folder in folders()):
        if payload := _read(file):
            with suppress(OSError):
                if time.time() - file.stat().st_mtime > _DAY:
                    os.utime(file)  # many file systems do not record a reading
            return payload
    return None


def save(name: str, payload: bytes) -> None:
    failures = []
    for folder in folders():
        _prune(folder)
        try:
            return _write(folder / name, payload)
        except OSError as error:
            failures.append(f"{folder} ({error.strerror})")
    not_kept(
        f"the compiled kernels cannot be saved in {' or '.join(failures)}, so every process "
        "compiles them again. Make room there, or name another folder in IRFSIM_CACHE_DIR."
    )


def _read(file: Path) -> bytes | None:
    try:
        content = file.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def _write(file: Path, payload: bytes) -> None:
    scratch = file.with_name(f"{file.name}.{uuid.uuid4().hex[:12]}.tmp")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
        scratch.replace(file)
    except OSError:
        with suppress(OSError):
            scratch.unlink()
        if _read(file) is None:  # Windows does not replace a file that another process is reading
            raise


@cache
def _prune(folder: Path) -> None:
    """Delete the kernels that no version has used for months, and what kills left half written."""
    with suppress(OSError):
        for file in list(folder.iterdir()):
            if own := _OWN_FILE.fullmatch(file.name):
                with suppress(OSError):
                    state = file.lstat()
                    idle = time.time() - max(state.st_atime, state.st_mtime)
                    if idle > _UNUSED_DAYS * _DAY and (own["scratch"] or _read(file) is not None):
                        file.unlink()
