"""`status` and `merge`."""

from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import RunArgument, app, emit


@app.command()
def status(run: RunArgument = None) -> None:
    """Show what a run has done and what is missing."""
    from irfsim.workflows.batches import format_status

    emit(format_status(run))


@app.command()
def merge(
    runs: Annotated[list[str], typer.Argument(metavar="RUN...", help="The runs to join.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The directory to join them in.")],
) -> None:
    """Join the directories of a study's shards."""
    from irfsim.workflows import batches

    emit(batches.format_status(batches.merge(runs, out)))
