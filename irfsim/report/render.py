"""A table as text in one of the output formats."""

from irfsim.errors import IrfsimError, suggest
from irfsim.report.formats import csv, html, latex, markdown, text
from irfsim.report.table import Table

FORMATS = {"text": text, "markdown": markdown, "latex": latex, "csv": csv, "html": html}


def render(table: Table, format: str = "text") -> str:
    if format not in FORMATS:
        raise IrfsimError(f"unknown format '{format}'. {suggest(format, FORMATS)}")
    return FORMATS[format].render(table)
