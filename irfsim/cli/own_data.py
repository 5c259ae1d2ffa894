"""`estimate`, `calibrate` and `advise`: the commands that read a user's data."""

from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import Format, FormatOption, OverwriteOption, app, emit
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


def _refuse_inputs(outputs: list[Path | None], inputs: list[str]) -> None:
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

    _refuse_inputs([out, figure], [spec, *data])
    emit(format_estimates(spec, data, format.value, figure, out), out)


@app.command()
def calibrate(
    data: DataOption,
    lags: Annotated[int, typer.Option(help="The VAR's lags.")] = 4,
    variables: Annotated[
        str | None, typer.Option(metavar="A,B", help="The columns, in order; all by default.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="The first period.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="The last period.")] = None,
    transform: Annotated[
        list[str] | None,
        typer.Option(metavar="[NAME=]WORDS", help="Such as '100 log diff' or 'gdp=log'."),
    ] = None,
    initial_values: Annotated[
        bool, typer.Option("--initial-values", help="Start simulations from the first rows.")
    ] = False,
    credit: Annotated[str | None, typer.Option(help="The data's source, for the record.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the DGP here.")] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Fit a DGP to your data, for any config to use."""
    from irfsim.workflows import calibration

    if out is not None and out.exists() and not overwrite:
        raise IrfsimError(f"{out} exists. Choose another name, or add --overwrite.")
    rules = {name or "*": text for name, _, text in (r.rpartition("=") for r in transform or ())}
    entry = calibration.calibrate(
        data,
        lags=lags,
        initial_values=initial_values,
        credit=credit,
        variables=variables and [name.strip() for name in variables.split(",")],
        start=start,
        end=end,
        transform=rules,
    )
    emit(calibration.as_yaml(entry), out)
