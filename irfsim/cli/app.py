"""The entry point: gathers the commands, and turns failures into messages and exit codes."""

import importlib
import os
import signal
import sys
from typing import Annotated

import typer

from irfsim import __version__
from irfsim.cli.common import app, notify
from irfsim.errors import IrfsimError, RunError

# Importing a module registers its commands, and `--help` lists them in this order.
for _module in ("running", "reporting", "configs", "own_data", "advice", "describe", "batches"):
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
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="irfsim")
    except IrfsimError as error:
        notify(f"Error: {error}")
        sys.exit(1 if isinstance(error, RunError) else 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
    except OSError as error:
        notify(
            f"Error: {error.filename or 'output'}: {error.strerror}. Check the path and the disk."
        )
        sys.exit(2)
