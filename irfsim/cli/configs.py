"""`init`, `list`, `schema` and `simulate`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import ConfigArgument, OverwriteOption, SeedOption, app, emit, notify
from irfsim.cli.outputs import sparing_inputs
from irfsim.core import shell


@app.command()
def init(
    file: Annotated[Path, typer.Argument(help="The config to write.")] = Path("study.yaml"),
    study: Annotated[
        str | None, typer.Option("--from", metavar="STUDY", help="Start from a shipped study.")
    ] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a config to start from."""
    from irfsim.workflows.catalog import write_starter

    file = file / "study.yaml" if file.is_dir() else file
    write_starter(file, study, overwrite)
    notify(f"Wrote {file}. Next: irfsim run {shell.quote(str(file))} && irfsim tabulate")


@app.command("list")
def list_kinds(
    topic: Annotated[
        str | None,
        typer.Argument(metavar="[KIND]", help="A kind, a section such as estimators, or all."),
    ] = None,
) -> None:
    """List studies, DGPs, estimators, intervals, tables and figures."""
    from irfsim.workflows.catalog import listing

    emit(listing(topic))


@app.command()
def schema() -> None:
    """Print the JSON Schema of a config, for an editor's completion."""
    from irfsim.config.schema import study_schema

    emit(json.dumps(study_schema(), indent=2))


@app.command()
def simulate(
    config: ConfigArgument,
    dgp: Annotated[str | None, typer.Option(metavar="LABEL", help="The first by default.")] = None,
    sample_size: Annotated[int | None, typer.Option(help="The config's first by default.")] = None,
    replication: Annotated[int, typer.Option(help="Which data set, counting from 0.")] = 0,
    seed: SeedOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save in place of printing.")
    ] = None,
) -> None:
    """Print one of a study's data sets as CSV."""
    from irfsim.report.formats import csv
    from irfsim.workflows import simulating

    with sparing_inputs(out):
        data = simulating.simulate(
            config, dgp=dgp, sample_size=sample_size, replication=replication, seed=seed
        )
    emit(csv.write(data), out)
