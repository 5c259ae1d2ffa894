"""Estimates from one data set, as a table and as a figure with bands."""

from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from irfsim.core.estimates import STATUS_NAMES
from irfsim.report import style
from irfsim.report.table import Measure, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BANDS, _MOST_COLUMNS = 3, 6


@dataclass(frozen=True)
class Curve:
    """One estimator's results, as arrays of shape (responses, horizons)."""

    label: str
    estimate: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    status: np.ndarray
    level: float | None

    @property
    def caption(self) -> str:
        return f"{self.label} ({100 * self.level:g}%)" if self.level else self.label


@dataclass(frozen=True)
class Estimation:
    title: str
    responses: tuple[str, ...]
    horizons: tuple[int | None, ...]
    """(None,) where the target is a model's parameters."""
    cumulated: tuple[str, ...]
    curves: list[Curve]
    facts: dict[str, str]
    """The sample, the shock's size and the estimators' by-products, in words."""

    def data(self) -> pa.Table:
        count = len(self.responses) * len(self.horizons)

        def joined(name: str) -> np.ndarray:
            return np.concatenate([getattr(curve, name).ravel() for curve in self.curves])

        columns = {
            "estimator": [curve.label for curve in self.curves for _ in range(count)],
            "response": [name for name in self.responses for _ in self.horizons] * len(self.curves),
            "horizon": pa.array(self.horizons * len(self.responses) * len(self.curves), pa.int32()),
            **{n: pa.array(joined(n), from_pandas=True) for n in ("estimate", "lower", "upper")},
            "status": [STATUS_NAMES[code] for code in joined("status")],
        }
        return pa.table(columns, metadata=self.facts)

    def notes(self) -> tuple[str, ...]:
        return tuple(f"{name}: {text}." for name, text in self.facts.items())

    def table(self) -> Table:
        """For reading: only an estimator with an interval gets columns for bounds."""
        bounded = {curve.label for curve in self.curves if not np.isnan(curve.lower).all()}
        parts = ("estimate", "lower", "upper")
        data = pa.Table.from_pylist(
            [
                record | {"part": part if bounded else None, "value": record[part]}
                for record in self.data().to_pylist()
                for part in (parts if record["estimator"] in bounded else parts[:1])
            ]
        )
        measures = (Measure("value", "estimate"),)
        if self.horizons == (None,):
            rows = ("response", "estimator")
            return Table(self.title, data, rows, measures, ("part",), notes=self.notes())
        columns = ("estimator", "part")
        return Table(self.title, data, ("horizon",), measures, columns, ("response",), self.notes())

    def figure(self) -> "Figure":
        """A panel for each response, with every estimator's line and band. Where the bands would
        hide one another, each estimator gets its own row of panels."""
        count, parameters = len(self.responses), self.horizons == (None,)
        bands = sum(bool(np.isfinite(curve.lower).any()) for curve in self.curves)
        apart = bands > _MOST_BANDS and count <= _MOST_COLUMNS and not parameters
        rows = [[curve] for curve in self.curves] if apart else [self.curves]
        grid: dict[str, Any] = {}
        if apart:
            grid = {"columns": count, "sharey": "col"} if count > 1 else {"sharey": True}
        draw = self._draw_parameter if parameters else self._draw_response
        with style.paper_style():
            figure, panels = style.new_figure(len(rows) * count, self.title, **grid)
            for axes, (curves, row) in zip(panels, product(rows, range(count)), strict=True):
                name = self.responses[row] + ", cumulated" * (self.responses[row] in self.cumulated)
                axes.set_title(f"{curves[0].caption}: {name}" if apart else name)
                handles = draw(axes, row, curves)
            if not apart:
                style.add_legend(figure, handles, [curve.caption for curve in self.curves])
        return figure

    def _draw_response(self, axes: "Axes", row: int, curves: list[Curve]) -> list[Any]:
        horizons = np.array(self.horizons)
        handles: list[Any] = []
        axes.axhline(0, color="black", linewidth=0.5)
        for position, curve in enumerate(curves):
            look = style.line_style(position, len(horizons))
            (line,) = axes.plot(horizons, curve.estimate[row], **look)
            bounds = curve.lower[row], curve.upper[row]
            if np.isfinite(bounds).any():
                band = axes.fill_between(horizons, *bounds, color=look["color"], alpha=0.14, lw=0)
                handles.append((band, line))
            else:
                handles.append(line)
        style.horizon_axis(axes)
        return handles

    def _draw_parameter(self, axes: "Axes", row: int, curves: list[Curve]) -> list[Any]:
        handles = []
        for position, curve in enumerate(curves):
            look = style.line_style(position, 1)
            look.update(linestyle="none", markevery=1)
            axes.vlines(position, curve.lower[row], curve.upper[row], color=look["color"])
            handles += axes.plot([position], curve.estimate[row], **look)
        axes.set(xticks=[], xlim=(-1, len(curves)))
        return handles
