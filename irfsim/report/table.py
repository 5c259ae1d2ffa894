"""A table: tidy data, and how to lay it out for reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pyarrow as pa

from irfsim.report.naming import Naming


@dataclass(frozen=True)
class Measure:
    """A column of the data to display.

    Shown with it, where they exist, are `<column>_se` (its Monte Carlo standard error),
    `<column>_printed` (a paper's figure) and `<column>_dominated` (a few replications decide it).
    """

    column: str
    head: str
    digits: int = 3
    best: Literal["lowest", "highest", "nearest_zero"] | None = None
    """Mark the best of the estimators, or else of the values of the last row key."""
    preformatted: bool = False
    """Its values are numbers, or intervals, that are already text."""


@dataclass(frozen=True)
class Table:
    """CSV and the Python API give `data` as it is; the other formats pivot it.

    `panels`, `rows` and `columns` name key columns of the data. Their values keep the order in
    which they first appear. Entries whose row has an `n_failed` above zero are marked.
    """

    title: str
    data: pa.Table
    rows: tuple[str, ...]
    measures: tuple[Measure, ...]
    columns: tuple[str, ...] = ()
    panels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    shown: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """Columns as they are laid out, where that is not as they are in the data."""
    rivals: tuple[str, ...] = ()
    """The keys that tell estimators apart, beside `estimator`."""
    naming: Naming = field(default_factory=Naming)
    label: str | None = None
    digits: int | None = None
    """Exactly so many decimals, in place of those of the measures."""
    shows_errors: bool = True
    shows_notes: bool = True

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.panels, *self.rows, *self.columns)
