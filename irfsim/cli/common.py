"""The Typer application, and the arguments that several commands share.

Nothing under `cli/` imports a numerical library at module level, so `--help` is instant.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from irfsim.kernels.preparing import STOP_SIGNALS

app = typer.Typer(
    help="Monte Carlo studies of impulse response estimators. Start with `irfsim init`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"


ConfigArgument = Annotated[
    str, typer.Argument(metavar="CONFIG", help="A YAML file, or the name of a shipped study.")
]
RunArgument = Annotated[
    str | None,
    typer.Argument(metavar="[RUN]", help="A run's directory or name; the latest run by default."),
]
FormatOption = Annotated[Format, typer.Option("--format", help="The format of the output.")]
RepsOption = Annotated[int | None, typer.Option(help="Replications, in place of the config's.")]
SeedOption = Annotated[int | None, typer.Option(help="A seed, in place of the config's.")]
JobsOption = Annotated[
    int | None, typer.Option(help="Workers; by default one for each usable core.")
]
FirstDGPsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Take only the first N DGPs; extend later.")
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace what is there.")]


def notify(message: str) -> None:
    """Progress and notices go to standard error, which keeps standard output for results."""
    print(message, file=sys.stderr)


def emit(text: str, out: Path | None = None) -> None:
    """Print a result, or save it."""
    text = text.rstrip("\n")
    if out is None:
        print(text)  # an unbuffered write can fall short in silence, but the newline's then fails
    else:
        text += "\n"
        out.parent.mkdir(parents=True, exist_ok=True)
        # Without a byte-order mark, Excel reads a CSV file in the system's code page.
        marked = out.suffix.lower() == ".csv" and not text.isascii()
        out.write_bytes(text.encode("utf-8-sig" if marked else "utf-8", "backslashreplace"))
        notify(f"Wrote {out}")


@contextmanager
def stoppable(overwrite: bool, recompute: bool = False) -> Iterator[None]:
    """Turn Ctrl-C and SIGTERM into a clean stop that says how to resume."""
    received = signal.SIGINT.value

    def stop(number: int, frame: object) -> None:
        nonlocal received
        received = number
        for later in STOP_SIGNALS:
            signal.signal(later, signal.SIG_IGN)  # let the workers be stopped in peace
        raise KeyboardInterrupt

    handlers = {number: signal.signal(number, stop) for number in STOP_SIGNALS}
    try:
        yield
    except KeyboardInterrupt:
        flags = [
            f for f, given in (("--overwrite", overwrite), ("--recompute", recompute)) if given
        ]
        without = f", without {' and '.join(flags)}," if flags else ""
        notify(f"Stopped. Finished work is kept: repeat the same command{without} to resume.")
        raise typer.Exit(128 + received) from None
    finally:
        for number, handler in handlers.items():
            if signal.getsignal(number) is stop:
                signal.signal(number, handler)
