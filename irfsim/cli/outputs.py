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
    existing = {output: output.stat() for output in outputs if output and output.is_file()}
    read: list[Path] = []

    def watch(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and existing and not details[2] & (os.O_WRONLY | os.O_RDWR):
            with suppress(OSError, ValueError):
                opened = os.stat(details[0])  # noqa: PTH116  (it may be a descriptor)
                for output, state in existing.items():
                    if os.path.samestat(opened, state):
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
