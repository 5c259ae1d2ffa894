"""Renaming and naming files in ways that hold on Windows too."""

import itertools
import ntpath
import sys
import time
from pathlib import Path

_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6, 1.0, 2.0)


def extended_form(absolute: str) -> str:
    """A Windows path in the form that may pass 260 characters."""
    if absolute.startswith(("\\\\?\\", "\\\\.\\")):
        return absolute
    plain = ntpath.normpath(absolute)
    return f"\\\\?\\UNC{plain[1:]}" if plain.startswith("\\\\") else f"\\\\?\\{plain}"


def anchored(path: Path) -> Path:
    """The path, proof against a change of working directory and against limits on its length."""
    if sys.platform == "win32":
        return Path(extended_form(str(path.resolve())))
    return path.absolute()


def rename(source: Path, target: Path) -> None:
    """Replace `target` at a stroke. Virus scanners and sync clients hold new files for a moment."""
    for pause in _PAUSES:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def move_into(source: Path, folder: Path) -> None:
    """Move a file or folder, if it is still there, and overwrite nothing that differs from it."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / source.name
    try:
        if source.exists() and target.exists() and not _same(source, target):
            names = (folder / f"{source.name}.{number}" for number in itertools.count(1))
            rename(target, next(name for name in names if not name.exists()))
        rename(source, target)
    except FileNotFoundError:
        if source.exists():
            raise


def _same(one: Path, other: Path) -> bool:
    return one.is_file() and other.is_file() and one.read_bytes() == other.read_bytes()
