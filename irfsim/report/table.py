"""A table: tidy data, and how to lay it out for reading."""

from dataclasses import dataclass
from typing import Literal

import pyarrow as pa


@dataclass(frozen=True)
class Measure:
    """A column of the data to display. Where they exist, the columns `<column>_se` (its Monte
    Carlo standard error) and `<column>_printed` (a paper's figure) are shown with it."""

    column: str
    head: str
    digits: int = 3
    best: Literal["lowest", "highest", "nearest_zero"] | None = None
    """Mark the best entry among the rows of a panel."""


@dataclass(frozen=True)
class Table:
    """CSV and the Python API give `data` as it is; the other formats pivot it.

    `panels`, `rows` and `columns` name key columns of the data. Their values keep the order in
    which they first appear.
    """

    title: str
    data: pa.Table
    rows: tuple[str, ...]
    measures: tuple[Measure, ...]
    columns: tuple[str, ...] = ()
    panels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
