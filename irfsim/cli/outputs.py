"""Keeping a command from writing over a file that it reads."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from irfsim.errors import IrfsimError


def input_error(output: Path) -> IrfsimError:
    return IrfsimError(f"{output} is an input of this command. Choose another name.")


@contextmanager
def sparing_inputs(*outputs: Path | None) -> Iterator[None]:
    """Refuse to go on if one of `outputs` is opened for reading, under any name.

    Watching Python's `open` finds every input, however a config or a plug-in leads to it.
    """
    existing = {_identity(output): output for output in outputs if output and output.is_file()}
    read: list[Path] = []

    def watch(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and existing and not details[2] & (os.O_WRONLY | os.O_RDWR):
            with suppress(OSError, ValueError):
                if output := existing.get(_identity(details[0])):
                    read.append(output)
                    raise input_error(output)

    if existing:
        sys.addaudithook(watch)
    try:
        yield
    finally:
        existing.clear()  # a hook cannot be removed
        if read:  # the reader may have caught the error, or put another in its place
            raise input_error(read[0]) from None


def _identity(file: Path | str | int) -> tuple[int, ...]:
    """Some network drives give every file the same number."""
    state = os.stat(file)  # noqa: PTH116  (it may be a descriptor)
    return state.st_dev, state.st_ino, state.st_size, state.st_mtime_ns
