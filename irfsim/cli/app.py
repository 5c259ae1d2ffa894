"""The entry point: gathers the commands, and turns failures into messages and exit codes."""

import atexit
import gc
import importlib
import os
import sys
from errno import EINVAL
from functools import cache
from typing import Annotated

import typer

from irfsim import __version__
from irfsim.cli.common import app, notify
from irfsim.errors import IrfsimError, RunError
from irfsim.kernels import preparing

_CLOSED_PIPE = 141
"""128 + SIGPIPE, which Windows lacks."""

# Importing a module registers its commands, and `--help` lists them in this order.
for _module in (
    "running",
    "reporting",
    "configs",
    "inspecting",
    "own_data",
    "advice",
    "describe",
    "batches",
):
    importlib.import_module(f"irfsim.cli.{_module}")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"irfsim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Exit with 2 for a user's mistake, 1 for a run that could not finish, 128 + a signal."""
    _set_up_process()
    _set_up_streams()
    _set_up_arguments()
    try:
        _run()
    except OSError as error:
        _drop_unwritable_output()
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (error.errno == EINVAL and not error.filename):
            sys.exit(_CLOSED_PIPE)
        notify(
            f"Error: {error.filename or 'output'}: {error.strerror}. Check the path and the disk."
        )
        sys.exit(2)


def _run() -> None:
    try:
        with preparing.announcing(cache(lambda: notify(preparing.COMPILING))):
            app(prog_name="irfsim")
    except IrfsimError as error:
        notify(f"Error: {error}")
        sys.exit(1 if isinstance(error, RunError) else 2)
    except MemoryError as error:
        notify(f"Error: the memory ran out{f' ({error})' if str(error) else ''}. Ask for less.")
        sys.exit(1)
    except SystemExit as ended:
        if isinstance(ended.__context__, BrokenPipeError):  # Typer exits with 1 for it
            raise ended.__context__ from None
        print(end="", flush=True)  # while a failure can still be reported
        raise


def _drop_unwritable_output() -> None:
    """Python would try again as it exits, and then replace the exit code by 120."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _set_up_arguments() -> None:
    """On Windows Typer expands wildcards, even quoted ones, and these stand for labels."""
    while "--recompute" in sys.argv[:-1]:
        at = sys.argv.index("--recompute")
        sys.argv[at : at + 2] = ["=".join(sys.argv[at : at + 2])]


def _set_up_process() -> None:
    if "numpy" in sys.modules:  # another program's process
        return
    # The work is divided among processes, and before macOS 15 its BLAS has no other limit.
    for library in ("OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
        os.environ.setdefault(f"{library}_THREADS", "1")
    # Imports and the compiler make a million objects that last. Searching them for garbage, as
    # they come and at exit, would take a fifth of a short command.
    gc.set_threshold(100_000, 10, 100)
    atexit.register(gc.freeze)


def _set_up_streams() -> None:
    """What goes to a file or a pipe is UTF-8, as --out writes it, whatever the code page."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
