"""Estimates from one data set, with all that is said about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pyarrow as pa

from irfsim.core.estimates import SHAPE_NAMES, STATUS_NAMES
from irfsim.core.problem import Row
from irfsim.core.text import with_level
from irfsim.errors import IrfsimError, suggest
from irfsim.store import arrays

DIFFERENCE = "difference"
ROBUST_F = "Robust first-stage F"


@dataclass(frozen=True)
class ConfidenceBand:
    """One method's confidence sets at one level, as arrays of shape (rows, horizons)."""

    label: str
    """Its estimator's label in tidy data."""
    method: str
    """Tells it from the estimate's other bands, apart from the level. It may be empty."""
    level: float
    lower: np.ndarray
    upper: np.ndarray
    se: np.ndarray | None = None
    shape: np.ndarray | None = None
    """`SetShape` codes, if a set can be unbounded."""

    @property
    def caption(self) -> str:
        return with_level(self.method, self.level) or "identified set"


@dataclass(frozen=True)
class Curve:
    """One fit's estimates, as arrays of shape (rows, horizons), with every band around them."""

    label: str
    estimate: np.ndarray
    status: np.ndarray
    bands: tuple[ConfidenceBand, ...] = ()
    linear: bool = False
    """Under a state: it has one response for both regimes, and so no difference."""

    def has(self, row: Row) -> bool:
        return not (self.linear and row.regime == DIFFERENCE)

    def methods(self) -> list[list[ConfidenceBand]]:
        """The bands of each method, the widest first."""
        grouped: dict[str, list[ConfidenceBand]] = {}
        for band in self.bands:
            grouped.setdefault(band.method, []).append(band)
        return [sorted(bands, key=lambda band: -band.level) for bands in grouped.values()]


@dataclass(frozen=True)
class Estimation:
    title: str
    rows: tuple[Row, ...]
    horizons: tuple[int | None, ...]
    """(None,) where the target is a model's parameters."""
    curves: list[Curve]
    facts: dict[str, str]
    """The sample, the shock, what each estimator used and the first stages, in words."""
    by_products: dict[str, str]
    cautions: tuple[str, ...] = ()
    axis: str = ""
    """What the values are, if they are not in the responses' `units`."""
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    periods: str = ""
    """What a horizon counts, such as `months`."""
    first_stages: dict[str, list[str]] = field(default_factory=dict)
    """By estimator, if the robust F differs by horizon: its text at each."""
    decomposition: bool = False
    """Whether the values are several shocks' shares of each response's variance."""
    first_stage: str = ""
    """The one first-stage F that is printed."""

    def name(self, series: str) -> str:
        return self.labels.get(series, series)

    def heading(self, row: Row) -> str:
        """A row's label, with the spec's names for the series."""
        named = replace(row, response=self.name(row.response), shock=self.name(row.shock))
        return named.label

    def statements(self) -> dict[str, str]:
        """The facts, and the by-products that they do not already give."""
        return self.facts | {k: v for k, v in self.by_products.items() if k not in self.facts}

    def only(self, estimators: Sequence[str] | None) -> "Estimation":
        """With the estimators of these labels, in this order; all if none is named."""
        known = {curve.label: curve for curve in self.curves}
        for label in estimators or ():
            if label not in known:
                raise IrfsimError(f"no estimator is called '{label}'. {suggest(label, known)}")
        return replace(self, curves=[known[label] for label in estimators or known])

    def of_responses(self, responses: Sequence[str] | None) -> "Estimation":
        """With these responses, in this order; all if none is named."""
        if responses is None:
            return self
        known, shocks = (
            dict.fromkeys(getattr(row, key) for row in self.rows) for key in ("response", "shock")
        )
        for name in responses or [""]:
            if name not in known:
                raise IrfsimError(f"no response is called '{name}'. {suggest(str(name), known)}")
        places = [
            place
            for wanted in product(shocks, dict.fromkeys(responses))
            for place, row in enumerate(self.rows)
            if (row.shock, row.response) == wanted
        ]

        def cut(part: Any) -> Any:
            held = {k: v[places] for k, v in vars(part).items() if isinstance(v, np.ndarray)}
            return replace(part, **held)

        curves = [replace(cut(c), bands=tuple(map(cut, c.bands))) for c in self.curves]
        return replace(self, rows=tuple(self.rows[place] for place in places), curves=curves)

    def data(self) -> pa.Table:
        """A row for each estimator, interval, response and horizon."""
        parts = [self._data(curve, band) for curve in self.curves for band in curve.bands or [None]]
        return pa.concat_tables(parts).combine_chunks().replace_schema_metadata(self.statements())

    def _data(self, curve: Curve, band: ConfidenceBand | None) -> pa.Table:
        kept = [place for place, row in enumerate(self.rows) if curve.has(row)]
        blank = np.full(curve.estimate.shape, np.nan)
        band = band or ConfidenceBand(curve.label, "", np.nan, blank, blank)
        lower = band.lower[kept].ravel()
        shapes = np.zeros(len(lower), int) if band.shape is None else band.shape[kept].ravel()
        columns = {
            "estimator": [band.label] * len(lower),
            "response": [self.rows[place].label for place in kept for _ in self.horizons],
            "horizon": arrays.integers(self.horizons * len(kept), np.int32),
            "estimate": curve.estimate[kept],
            "lower": lower,
            "upper": band.upper[kept],
            "status": [STATUS_NAMES[code] for code in curve.status[kept].ravel()],
            "se": (blank if band.se is None else band.se)[kept],
            "shape": arrays.strings(
                [
                    None if np.isnan(b) else SHAPE_NAMES[s]
                    for b, s in zip(lower, shapes, strict=True)
                ]
            ),
        }
        return arrays.table(columns)
