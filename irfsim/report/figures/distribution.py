"""The figure of the sampling distribution of estimates, or of t-ratios."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from irfsim.errors import OptionError
from irfsim.report import style
from irfsim.report.figures.panels import Legend, Panel, Panels, Point, line_name
from irfsim.report.kinds import FIGURES
from irfsim.report.outline import Outline
from irfsim.statistics.statistic import Replications
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 240
_MOST_KERNELS = 4000
"""More values than this are replaced by as many of their quantiles."""
_NORMAL_RANGE = 3.5


@FIGURES.register
class DistributionFigure(Panels):
    """The density of the estimates with the true value, or that of the t-ratios with the normal.

    It needs `keep: draws`. By default it shows the first, the middle and the last horizon.
    """

    kind: Literal["distribution"] = "distribution"
    of: Literal["estimates", "t_ratios"] = "estimates"
    """A t-ratio is the estimate less the true value, over the estimator's own standard error."""

    def along_horizon(self) -> bool:
        return False

    def heading(self, study: Outline) -> str:
        return f"Distribution of the {self.of.replace('_', '-')}"

    def y_label(self) -> str:
        return "Density"

    def draws(self, estimator: EstimatorRecord) -> bool:
        return estimator.level is not None or not self.uses_se()

    def sharing(self) -> dict[str, bool]:
        return dict.fromkeys(("sharex", "sharey"), self.of == "t_ratios")

    def uses_se(self) -> bool:
        return self.of == "t_ratios"

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_draws(study)
        self.refuse_log("x", "values that can be negative")
        if self.groups:
            raise OptionError("groups", "a distribution is that of one horizon. Use `horizons`.")
        if self.uses_se():
            self.require_se(study, "of", "a t-ratio")

    def caption(self, run: StoredRun) -> str:
        return f"Gaussian kernel estimates. {super().caption(run)}"

    def _sample(self, run: StoredRun, point: Point) -> np.ndarray:
        """Empty for an entry that is fixed by construction, or estimated exactly."""
        cell, record, place = point.cell, point.estimator, point.place
        found = Replications(run.draws(cell, record, self.uses_se()), np.array(cell.truth))
        values = found.error.values[place]
        if run.exact(cell, record)[place]:
            return values[:0]
        if self.of == "estimates":
            values = values + found.truth[place]
        else:
            with np.errstate(all="ignore"):
                values = values / found.standard_error.values[place]
        return values[np.isfinite(values)]

    def fill(self, run: StoredRun, axes: "Axes", panel: Panel, looks: list[Any]) -> Legend:
        samples = [(point, self._sample(run, point)) for point in panel]
        samples = [(point, values) for point, values in samples if len(np.unique(values)) > 1]
        truth = np.array(panel[0].cell.truth)[panel[0].place]
        ends = [truth] if self.of == "estimates" else [-_NORMAL_RANGE, _NORMAL_RANGE]
        ends += [end for _, values in samples for end in _bulk(values)]
        ends += [end for end in self.x_limits or () if end is not None]
        axes.set_xlabel("Estimate" if self.of == "estimates" else "t-ratio")
        if not samples:
            axes.text(0.5, 0.5, "No estimate varies", ha="center", transform=axes.transAxes)
            axes.set_axis_off()
            return {}
        legend: Legend = {}
        for point, values in samples:
            look = style.line_style(looks.index(point.keys["estimator"]))
            look["marker"] = ""
            curve = density(values, min(ends), max(ends))
            (legend[line_name(Outline.of(run), point)],) = axes.plot(*curve, **look)
        if self.of == "estimates":
            legend["Truth"] = axes.axvline(truth, color="black", linewidth=0.8, zorder=1)
        else:
            x = np.linspace(min(ends), max(ends), _POINTS)
            normal = np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
            legend["Standard normal"] = axes.fill_between(x, normal, color="0.87", linewidth=0)
        axes.margins(x=0.02)
        for line in axes.lines:
            line.sticky_edges.y[:] = [0]
        axes.update_datalim([(ends[0], 0)])
        axes.autoscale_view()
        return legend


def _bulk(values: np.ndarray) -> tuple[float, float]:
    """The range to draw. An estimator without moments would otherwise squeeze the others."""
    low, first, third, high = np.quantile(values, [0.002, 0.25, 0.75, 0.998])
    reach = 4 * (third - first) or np.inf
    margin = (third - first) / 4
    return max(low, first - reach) - margin, min(high, third + reach) + margin


def density(values: np.ndarray, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """A Gaussian kernel estimate between `low` and `high`, with Silverman's (1986) bandwidth.

    Values outside that range still count, so the area under the curve is the share within it.
    """
    spread = np.subtract(*np.quantile(values, [0.75, 0.25])) / 1.34
    bandwidth = 0.9 * min(values.std(ddof=1), spread or np.inf) * len(values) ** -0.2
    # The curve is zero beyond its own values, and a narrow one must keep its resolution.
    ends = np.clip([values.min() - 4 * bandwidth, values.max() + 4 * bandwidth], low, high)
    spans = ends, np.clip(_bulk(values), *ends)
    x = np.unique([np.linspace(first, last, _POINTS) for first, last in spans])
    if len(values) > _MOST_KERNELS:
        values = np.quantile(values, (np.arange(_MOST_KERNELS) + 0.5) / _MOST_KERNELS)
    kernels = np.exp(-np.square((x[:, None] - values) / bandwidth) / 2)
    return x, kernels.mean(axis=1) / (bandwidth * np.sqrt(2 * np.pi))
