"""`calibrate` and `advise`: the commands that fit processes to a user's data."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import JobsOption, OverwriteOption, app, emit, notify, stoppable
from irfsim.cli.outputs import input_error, sparing_inputs
from irfsim.cli.own_data import DataOption, SpecArgument
from irfsim.errors import IrfsimError


class AdviceFormat(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    JSON = "json"


@app.command()
def calibrate(
    data: DataOption,
    spec: Annotated[
        str | None, typer.Argument(metavar="[SPEC]", help="A spec whose `data` block to use.")
    ] = None,
    kind: Annotated[
        str,
        typer.Option(
            metavar="var|factor_model|stock_watson",
            help="The model. stock_watson is the factor model of their 2016 workbook.",
        ),
    ] = "var",
    variables: Annotated[
        str | None, typer.Option(metavar="A,B", help="The columns, in order; all by default.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="The first period.")] = None,
    end: Annotated[str | None, typer.Option(metavar="DATE", help="The last period.")] = None,
    transform: Annotated[
        list[str] | None,
        typer.Option(metavar="[NAME=]WORDS", help="Such as '100 log diff', fred or gdp=log."),
    ] = None,
    lags: Annotated[
        int | None, typer.Option(help="4 for a VAR and 2 for a factor model by default.")
    ] = None,
    initial_values: Annotated[
        bool, typer.Option("--initial-values", help="Start a VAR from the data's first rows.")
    ] = False,
    residuals: Annotated[
        str | None,
        typer.Option(
            metavar="normal|resampled", help="A VAR's errors; resampled keeps tails and volatility."
        ),
    ] = None,
    factors: Annotated[int | None, typer.Option(help="How many factors; 6 by default.")] = None,
    variant: Annotated[
        str | None,
        typer.Option(metavar="stationary|persistent|levels", help="The form of a factor model."),
    ] = None,
    rank: Annotated[
        int | None, typer.Option(help="Cointegrating relations among factors in levels.")
    ] = None,
    credit: Annotated[str | None, typer.Option(help="The data's source, for the record.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the DGP here.")] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Fit a DGP to your data, for any config to use."""
    from irfsim.workflows import calibration

    rules = {name or "*": text for name, _, text in (r.rpartition("=") for r in transform or ())}
    with sparing_inputs(out):
        entry = calibration.calibrate(
            data,
            spec,
            kind=kind,
            variables=[name.strip() for name in variables.split(",")] if variables else None,
            start=start,
            end=end,
            transform=rules or None,
            lags=lags,
            initial_values=initial_values,
            residuals=residuals,
            factors=factors,
            variant=variant,
            rank=rank,
            credit=credit,
        )
    # Only now, since --overwrite is no remedy if it is an input.
    if out is not None and out.exists() and not overwrite:
        raise IrfsimError(f"{out} exists. Choose another name, or add --overwrite.")
    emit(calibration.as_yaml(entry), out)


@app.command()
def advise(
    spec: SpecArgument,
    data: DataOption,
    reps: Annotated[int, typer.Option(help="Replications of each DGP.")] = 100,
    jobs: JobsOption = None,
    format: Annotated[
        AdviceFormat, typer.Option("--format", help="The format of the output.")
    ] = AdviceFormat.TEXT,
    level: Annotated[
        float | None,
        typer.Option(help="The interval's nominal coverage; the spec's highest, or else 0.95."),
    ] = None,
    bias_weight: Annotated[
        float, typer.Option(help="The loss's weight on squared bias, from 0 to 1; 0.5 is the MSE.")
    ] = 0.5,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the study here; NAME_advice.yaml by default."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The run directory; results/runs/NAME_advice by default."),
    ] = None,
    overwrite: OverwriteOption = False,
    details: Annotated[
        bool,
        typer.Option("--details", help="Add every candidate's scores, and text for an appendix."),
    ] = False,
) -> None:
    """Check your confidence intervals by simulation, and recommend an estimator."""
    from irfsim.workflows.advice import run_advice

    # It reads its own earlier study, and replaces no file that it did not write.
    if config is not None and config.resolve() == Path(spec).resolve():
        raise input_error(config)
    with stoppable(overwrite):
        advice = run_advice(
            spec,
            data,
            reps=reps,
            jobs=jobs,
            config=config,
            out=out,
            overwrite=overwrite,
            level=level,
            bias_weight=bias_weight,
        )
    emit(advice.format(format.value, details))
    # On a terminal the tables have scrolled the answer away.
    if format is AdviceFormat.CSV or (details and sys.stdout.isatty()):
        notify(f"\n{advice.format('text')}")
