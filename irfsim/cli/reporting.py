"""`tabulate`, `plot` and `report`."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from irfsim.cli.common import Format, FormatOption, RunArgument, app, emit
from irfsim.cli.outputs import sparing_inputs
from irfsim.errors import IrfsimError


class FigureFormat(StrEnum):
    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


class PageFormat(StrEnum):
    HTML = "html"
    MARKDOWN = "markdown"


@app.command()
def tabulate(
    run: RunArgument = None,
    table: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A kind of table (see `list`) or a label; the config's by default."
        ),
    ] = None,
    format: FormatOption = Format.TEXT,
    benchmark: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The denominator of relative tables.")
    ] = None,
    published: Annotated[
        bool, typer.Option("--published", help="Set the paper's printed figures beside ours.")
    ] = False,
    horizons: Annotated[
        str | None, typer.Option(metavar="0,4,8", help="Show only these horizons.")
    ] = None,
    groups: Annotated[
        str | None, typer.Option(metavar="short=0-2,long=3-8", help="Pool these horizons.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save in place of printing.")
    ] = None,
) -> None:
    """Print a run's tables."""
    from irfsim.workflows.reporting import format_tables

    with sparing_inputs(out):
        text = format_tables(
            run,
            table,
            format=format.value,
            benchmark=benchmark,
            published=published,
            horizons=parse_horizons(horizons),
            groups=_parse_groups(groups),
        )
    emit(text, out)


@app.command()
def plot(
    run: RunArgument = None,
    figure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A kind of figure (see `list`) or a label; the config's by default.",
        ),
    ] = None,
    format: Annotated[FigureFormat | None, typer.Option(help="png by default.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A folder or a file; RUN/figures by default."),
    ] = None,
) -> None:
    """Draw a run's figures, and print their paths."""
    from irfsim.workflows import reporting

    emit("\n".join(map(str, reporting.plot(run, figure, format=format, out=out))))


@app.command()
def report(
    run: RunArgument = None,
    format: Annotated[PageFormat | None, typer.Option(help="html by default.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="RUN/report.html by default.")
    ] = None,
) -> None:
    """Write a run's design, tables, figures and failures as one page."""
    from irfsim.workflows import reporting

    with sparing_inputs(out):
        emit(str(reporting.write_report(run, format=format and format.value, out=out)))


def parse_horizons(text: str | None) -> list[int] | None:
    if text is not None and not re.fullmatch(r"\s*\d+(\s*,\s*\d+)*\s*", text):
        raise IrfsimError(
            f"--horizons '{text}' is not a list of numbers. Write, for example, 0,4,8."
        )
    return None if text is None else [int(part) for part in text.split(",")]


def _parse_groups(text: str | None) -> dict[str, tuple[int, int]] | None:
    if text is None:
        return None
    groups = {}
    for part in text.split(","):
        match = re.fullmatch(r"\s*(?:(.+)=)?(\d+)-(\d+)\s*", part)
        if match is None:
            raise IrfsimError(f"--groups: '{part}' is not a range. Write, for example, short=0-2.")
        groups[match[1] or part.strip()] = int(match[2]), int(match[3])
    return groups
