"""`describe`."""

from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import ConfigArgument, FirstDGPsOption, Format, FormatOption, app, emit


@app.command()
def describe(
    config: ConfigArgument,
    first_dgps: FirstDGPsOption = None,
    by: Annotated[
        str | None, typer.Option(metavar="TAG", help="Split the DGPs by a tag, such as shock.")
    ] = None,
    each: Annotated[
        bool | None,
        typer.Option(
            "--each/--quantiles",
            help="List every DGP, or sum them up; by default up to eight are listed.",
            show_default=False,
        ),
    ] = None,
    format: FormatOption = Format.TEXT,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save in place of printing.")
    ] = None,
) -> None:
    """Print the population statistics of a config's DGPs."""
    from irfsim.report.render import render
    from irfsim.workflows.describing import description_table

    table = description_table(config, first_dgps=first_dgps, by=by, each=each)
    emit(render(table, format.value), out)
