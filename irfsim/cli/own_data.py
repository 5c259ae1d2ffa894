"""`estimate`, and the arguments of the commands that read a user's data."""

from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import Format, FormatOption, app, emit
from irfsim.errors import IrfsimError

DataOption = Annotated[
    list[str],
    typer.Option(
        "--data",
        metavar="FILE",
        help="A CSV, TSV, Excel (FILE#SHEET) or Parquet file. Repeat it to join files by date.",
    ),
]

SpecArgument = Annotated[
    str, typer.Argument(metavar="SPEC", help="A YAML file with `horizon`, `target`, `estimators`.")
]


def refuse_inputs(outputs: list[Path | None], inputs: list[str]) -> None:
    for output in filter(None, outputs):
        for name in inputs:
            if output.resolve() in (Path(name).resolve(), Path(name.split("#")[0]).resolve()):
                raise IrfsimError(f"{output} is an input of this command. Choose another name.")


@app.command()
def estimate(
    spec: SpecArgument,
    data: DataOption,
    format: FormatOption = Format.TEXT,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the table in place of printing it.")
    ] = None,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the responses: PNG, PDF or SVG.")
    ] = None,
) -> None:
    """Apply estimators to your data."""
    from irfsim.workflows.estimation import format_estimates

    refuse_inputs([out, figure], [spec, *data])
    emit(format_estimates(spec, data, format.value, figure, out), out)
