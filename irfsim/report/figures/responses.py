"""The figure of true and estimated responses."""

import itertools
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from irfsim.report import style
from irfsim.report.figures.panels import PANELS_PER_FIGURE, Legend, Panel, Panels, Sheet
from irfsim.report.kinds import FIGURES
from irfsim.report.outline import Outline
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ESTIMATORS_ACROSS = 4


@FIGURES.register
class ResponsesFigure(Panels):
    """The true response, with each estimator's mean and the middle 90% of its estimates."""

    kind: Literal["responses"] = "responses"
    overlays_estimators: ClassVar[bool] = False

    center: Literal["mean", "median"] = "mean"
    """The estimates' centre to draw."""

    def heading(self, study: Outline) -> str:
        return "True and estimated responses"

    def check(self, study: Outline) -> None:
        super().check(study)
        self.refuse_log("y", "responses, which can be negative")

    def flow(self, panels: list[Panel]) -> list[Sheet]:
        """The estimators of a response go side by side, and never on two figures."""
        rows = [list(row) for _, row in itertools.groupby(panels, _response)]
        widest = max(map(len, rows), default=1)
        count = PANELS_PER_FIGURE // widest if widest <= _ESTIMATORS_ACROSS else 1
        columns = min(widest, _ESTIMATORS_ACROSS) if widest > 1 else None
        parts = (rows[start : start + count] for start in range(0, len(rows), count))
        return [Sheet([panel for row in part for panel in row], columns) for part in parts]

    def figure(self, run: StoredRun, sheet: Sheet, title: str, keys: list[str]) -> "Figure":
        figure = super().figure(run, sheet, title, keys)
        first: dict[Any, Axes] = {}
        for axes, panel in zip(figure.axes, sheet.panels, strict=True):
            if panel and first.setdefault(_response(panel), axes) is not axes:
                axes.sharey(first[_response(panel)])
                axes.autoscale(axis="y")
        return figure

    def fill(self, run: StoredRun, axes: "Axes", panel: Panel, looks: list[Any]) -> Legend:
        point, horizons = panel[0], [each.keys["horizon"] for each in panel]
        place = point.row, [each.place[1] for each in panel]
        names = "bias" if self.center == "mean" else "median_bias", "q05", "q95"
        bias, low, high = (
            v[place] for v in run.summary(point.cell, point.estimator, names).values()
        )
        truth = np.array(point.cell.truth)[place]
        axes.axhline(0, color="0.6", linewidth=0.7)
        handles = [
            axes.plot(horizons, truth, color="black")[0],
            axes.plot(horizons, truth + bias, color=style.COLORS[0], dashes=(4, 2))[0],
            axes.fill_between(horizons, low, high, color="0.87", linewidth=0),
        ]
        style.horizon_axis(axes)
        labels = ["Truth", f"{self.center.capitalize()} estimate", "5% to 95% of estimates"]
        legend = dict(zip(labels, handles, strict=True))
        for bound in np.array(point.cell.identified_set or []):
            (legend["Identified set"],) = axes.plot(horizons, bound[place], "k:", linewidth=1)
        return legend


def _response(panel: Panel) -> tuple[str, int, int]:
    return panel[0].cell.dgp, panel[0].cell.sample_size, panel[0].row
