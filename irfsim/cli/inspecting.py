"""`inspect`."""

from typing import Annotated

import typer

from irfsim.cli.common import app, emit
from irfsim.cli.own_data import DataOption


@app.command()
def inspect(
    data: DataOption,
    spec: Annotated[
        str | None, typer.Argument(metavar="[SPEC]", help="A spec, or only its `data` block.")
    ] = None,
) -> None:
    """Show what is read from your data, and what is skipped."""
    from irfsim.workflows.inspecting import inspection

    for part in inspection(data, spec):
        emit(part)
