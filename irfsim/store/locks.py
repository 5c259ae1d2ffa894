"""Who may write to a run directory. The system frees a lock when its process dies."""

import errno
import os
import sys
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_HELD_ELSEWHERE = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
_SUFFIX = ".lock"
_handles: weakref.WeakSet[BinaryIO] = weakref.WeakSet()


def _disown() -> None:
    """A forked worker must not keep its parent's locks alive."""
    for handle in _handles:
        handle.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)


def try_lock(folder: Path, name: str) -> BinaryIO | None:
    """An open file that holds the lock until it is closed, or None if another process has it."""
    handle = (folder / f"{name}{_SUFFIX}").open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some cluster file systems have no locks. Atomic, checksummed chunks still hold there.
        if error.errno in _HELD_ELSEWHERE:
            handle.close()
            return None
    _handles.add(handle)
    return handle


@contextmanager
def gate(folder: Path) -> Iterator[None]:
    """Wait for the turn to inspect and change the directory's design."""
    while (handle := try_lock(folder, "gate")) is None:
        time.sleep(0.05)
    with handle:
        yield


def live_writers(folder: Path) -> list[str]:
    """The names of the locks now held, the gate aside. Call this inside the gate."""
    names = []
    for path in sorted(folder.glob(f"*{_SUFFIX}")):
        if path.stem != "gate":
            handle = try_lock(folder, path.stem)
            if handle is None:
                names.append(path.stem)
            else:
                handle.close()
    return names


def locks_hold(folder: Path) -> bool:
    """Whether the file system refuses a second lock. Call this inside the gate."""
    handles = [try_lock(folder, "probe") for _ in range(2)]
    for handle in filter(None, handles):
        handle.close()
    return None in handles
