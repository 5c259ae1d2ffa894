"""A table's tidy data as CSV, at full precision."""

import csv
import io
import re
from typing import Any

import pyarrow as pa

from irfsim.report.table import Table

_NUMBER = re.compile(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?")
# Where the list separator is a semicolon, a spreadsheet splits there and disregards our quotes.
_SPLIT_FORMULA = re.compile(r'([;\t\r\n])(?=[ "]*[=+\-@])')


def _field(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        formula = value.startswith(("=", "+", "-", "@", "\t", "\r"))
        value = _SPLIT_FORMULA.sub(r"\1'", value)
        return f"'{value}" if formula and not _NUMBER.fullmatch(value) else value
    if isinstance(value, bool):
        return str(value).lower()
    return None if value != value else value


def write(data: pa.Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_field, data.column_names))
    for batch in data.to_batches(10_000):
        columns = [map(_field, column.to_pylist()) for column in batch.columns]
        writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def render(table: Table) -> str:
    return write(table.data)
