"""`estimate`, and the arguments of the commands that read a user's data."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from irfsim.cli.common import Format, FormatOption, app, emit
from irfsim.cli.outputs import sparing_inputs
from irfsim.cli.reporting import parse_horizons

DataOption = Annotated[
    list[str],
    typer.Option(
        "--data",
        metavar="FILE",
        help="A CSV, Excel (FILE#SHEET), Parquet, Stata or MATLAB file. Repeat it to join files "
        "by date.",
    ),
]

SpecArgument = Annotated[
    str, typer.Argument(metavar="SPEC", help="A YAML file with `horizon`, `target`, `estimators`.")
]


class EstimateTable(StrEnum):
    ESTIMATES = "estimates"
    COMPARISON = "comparison"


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
    separate: Annotated[
        bool, typer.Option("--separate", help="Draw each estimator in panels of its own.")
    ] = False,
    horizons: Annotated[
        str | None,
        typer.Option(
            metavar="0,4,8|all", help="Show these horizons. Only text shows a few by default."
        ),
    ] = None,
    table: Annotated[
        EstimateTable, typer.Option(help="`comparison` sets a VAR against the LP with its lags.")
    ] = EstimateTable.ESTIMATES,
    misspecification: Annotated[
        float, typer.Option(metavar="M", help="For that comparison: a bound on the VAR's error.")
    ] = 1.0,
) -> None:
    """Apply estimators to your data."""
    from irfsim.workflows.estimation import Output, format_estimates

    shown: Any = "all" if horizons == "all" else parse_horizons(horizons)
    output = Output(format.value, table.value, shown, misspecification, figure, separate, out)
    with sparing_inputs(out, figure):
        text = format_estimates(spec, data, output)
    emit(text, out)
