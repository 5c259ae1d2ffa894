"""Figures of one statistic: against the horizon, the sample size or a swept parameter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

import numpy as np

from irfsim.core.options import Choices
from irfsim.errors import OptionError
from irfsim.report import style
from irfsim.report.figures.panels import Legend, Panel, Panels, grouped, line_name
from irfsim.report.hypothesis import Hypothesis
from irfsim.report.kinds import FIGURES
from irfsim.report.metrics import cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.selection import require_key
from irfsim.statistics.summary import STATISTICS
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADS = {"sd": "Standard deviation", "mean_length": "Mean length"}
_SIGNED = ("bias", "median_bias", "mean", "lower_bias", "upper_bias", "excess_length")
_SHARES = tuple(name for name, each in STATISTICS.items() if each.trials)
_COVERAGES = ("coverage", "joint_coverage", "set_coverage")
_MOST_TICKS = 7


def _of_intervals(statistic: str) -> bool:
    return STATISTICS[statistic].of_intervals or statistic == "joint_coverage"


class _Curves(Panels):
    """A line for each estimator."""

    plotted: ClassVar[str]

    def name(self) -> str:
        """The statistic's."""
        return self.plotted

    def y_label(self) -> str:
        return _HEADS.get(self.name(), STATISTICS[self.name()].heading)

    def heading(self, study: Outline) -> str:
        return self.y_label()

    def sharing(self) -> dict[str, bool]:
        return {"sharey": self.name() in _SHARES}

    def uses_se(self) -> bool:
        return STATISTICS[self.name()].needs_se

    def draws(self, estimator: EstimatorRecord) -> bool:
        return estimator.level is not None or not _of_intervals(self.name())

    def check(self, study: Outline) -> None:
        super().check(study)
        if _of_intervals(self.name()):
            self.require_interval(study)
        if STATISTICS[self.name()].of_sets:
            self.require_sets(study, "statistic", self.name())
        if self.uses_se():
            self.require_se(study, "statistic", f"`{self.name()}`")
        if self.name() in _SIGNED:
            self.refuse_log("y", f"`{self.name()}`, which can be negative")

    def values(self, run: StoredRun, cell: Cell, record: EstimatorRecord) -> tuple[np.ndarray, str]:
        """The statistic as (responses, groups), and any words for after the line's name."""
        groups, name = self.horizon_groups(cell), self.name()
        return cell_statistics(run, cell, record, groups, [name])[name], ""

    def fill(self, run: StoredRun, axes: "Axes", panel: Panel, looks: list[Any]) -> Legend:
        study, legend = Outline.of(run), {}
        for reference in self._references({p.estimator.level for p in panel if p.estimator.level}):
            axes.axhline(reference, color="0.6", linewidth=0.7)
        axis, drawn = self.axis(study), list[float]()
        positions = self._x_axis(axes, study, [point.keys[axis] for point in panel])
        for (estimator,), points in grouped(panel, ["estimator"]).items():
            known = {(id(p.cell), p.estimator.label): (p.cell, p.estimator) for p in points}
            found = {key: self.values(run, *pairing) for key, pairing in known.items()}
            name = line_name(study, points[0]) + max(words for _, words in found.values())
            line = {
                positions.get(p.keys[axis]): found[id(p.cell), p.estimator.label][0][p.row, p.group]
                for p in points
            }
            if self.uses_se() and np.isnan(list(line.values())).all():
                continue
            drawn += line.values()
            look = style.line_style(looks.index(estimator), len(line))
            if None in line:  # an estimator that does not sweep the axis's name
                flat = axes.axhline(line.pop(None), **look)
                flat.set_marker("")
                legend[f"{name} (not swept)" if line else name] = flat
            if line:
                (legend[name],) = axes.plot(*zip(*sorted(line.items()), strict=True), **look)
        if self.along_horizon():
            style.horizon_axis(axes)
        if self.name() not in (*_SIGNED, *_SHARES, "se_ratio") and not self.is_log("y"):
            _scale_positive(axes, np.array(drawn), may_be_log=not self.y_limits)
        return legend

    def axis(self, study: Outline) -> str:
        return "horizon"

    def _x_axis(self, axes: "Axes", study: Outline, values: list[Any]) -> dict[Any, float]:
        """Label a swept axis, and give each value's position. Text is spaced evenly."""
        axis, naming = self.axis(study), study.naming
        distinct = [value for value in dict.fromkeys(values) if value is not None]
        numeric = not any(isinstance(value, str | bool) for value in distinct)
        positions = {value: value if numeric else place for place, value in enumerate(distinct)}
        if not self.along_horizon():
            if self.is_log("x"):
                style.log_axis(axes, "x")
            if not numeric or (
                len(distinct) <= _MOST_TICKS and (self.is_log("x") or _apart(distinct))
            ):
                labels = [study.typeset.as_mathtext(naming.value(axis, v)) for v in distinct]
                axes.set_xticks(list(positions.values()), labels, parse_math=True)
                axes.set_xticks([], minor=True)
            axes.set_xlabel(naming.head(axis, "Sample size"))
        return positions

    def _references(self, levels: set[float]) -> Sequence[float]:
        if self.name() in _COVERAGES:
            return sorted(levels)
        if self.name() == "rejection":
            return sorted(1 - level for level in levels)
        return {"bias": [0.0], "median_bias": [0.0], "se_ratio": [1.0]}.get(self.name(), [])


def _apart(values: list[float]) -> bool:
    """Whether a tick at each value leaves room for its label."""
    return len(values) < 2 or np.diff(sorted(values)).min() > np.ptp(values) / 8


def _scale_positive(axes: "Axes", values: np.ndarray, may_be_log: bool) -> None:
    """From zero, unless one curve would flatten the others."""
    positive = values[np.isfinite(values) & (values > 1e-12)]
    if may_be_log and len(positive) and positive.max() > 25 * np.median(positive):
        style.log_axis(axes)
        axes.set_ylim(max(positive.min(), np.median(positive) / 100) / 1.5, positive.max() * 1.5)
    else:
        axes.set_ylim(0, 1.05 * positive.max() if len(positive) else None)


@FIGURES.register
class CoverageFigure(_Curves):
    """Coverage against the horizon, with the nominal level."""

    kind: Literal["coverage"] = "coverage"
    plotted = "coverage"


@FIGURES.register
class LengthFigure(_Curves):
    """Mean interval length against the horizon; the median where some sets are unbounded."""

    kind: Literal["length"] = "length"
    plotted = "mean_length"

    def values(self, run: StoredRun, cell: Cell, record: EstimatorRecord) -> tuple[np.ndarray, str]:
        names, groups = ("mean_length", "median_length"), self.horizon_groups(cell)
        mean, median = cell_statistics(run, cell, record, groups, names).values()
        if np.isinf(median).any():
            return median, " (median, where finite; most sets unbounded)"
        return (median, " (median; some sets unbounded)") if np.isinf(mean).any() else (mean, "")


@FIGURES.register
class BiasFigure(_Curves):
    """Bias against the horizon."""

    kind: Literal["bias"] = "bias"
    plotted = "bias"


@FIGURES.register
class StandardDeviationFigure(_Curves):
    """Standard deviation against the horizon."""

    kind: Literal["sd"] = "sd"
    plotted = "sd"


@FIGURES.register
class RMSEFigure(_Curves):
    """Root mean squared error against the horizon."""

    kind: Literal["rmse"] = "rmse"
    plotted = "rmse"


@FIGURES.register
class StatisticSweepFigure(_Curves, Hypothesis):
    """Any statistic against a swept parameter or the sample size, such as a power curve.

    By default it shows the first, the middle and the last horizon.
    """

    kind: Literal["sweep"] = "sweep"
    statistic: Annotated[str, Choices(STATISTICS.keys)] = "rmse"
    """What to draw. `null` and `size_adjusted` go with `rejection`."""
    x: str | None = None
    """The horizontal axis: a swept name, `sample_size` or `horizon`. By default it is the study's
    only swept name, or the sample size if it has none."""

    def name(self) -> str:
        return self.statistic

    def along_horizon(self) -> bool:
        return self.x == "horizon"

    def axis(self, study: Outline) -> str:
        return self.x or next(iter(study.swept), "sample_size")

    def y_label(self) -> str:
        return self.rate_name() if self.statistic == "rejection" else super().y_label()

    def heading(self, study: Outline) -> str:
        axis = self.axis(study)
        return (
            f"{self.y_label()} against {study.naming.head(axis, 'the ' + axis.replace('_', ' '))}"
        )

    def caption(self, run: StoredRun) -> str:
        test = self.test_in_words(run) if self.statistic == "rejection" else ""
        return f"{super().caption(run)} {test}".strip()

    def check(self, study: Outline) -> None:
        if self.x is None and len(study.swept) > 1:
            raise OptionError((), f"the key 'x' is missing. Choose from: {', '.join(study.swept)}.")
        axis = self.axis(study)
        require_key("x", axis, ("sample_size", "horizon", *study.swept), study)
        if axis in (*(self.rows or ()), *(self.columns or ())):
            raise OptionError("x", f"'{axis}' is used twice. Put it in one place.")
        super().check(study)
        if self.statistic == "rejection":
            self.check_test(study)
        elif option := "null" * (self.null != 0) or "size_adjusted" * self.size_adjusted:
            raise OptionError(option, "this key needs `statistic: rejection`.")
        if axis in study.swept:
            self._check_values(study, axis)

    def _check_values(self, study: Outline, axis: str) -> None:
        pairings = [pair for pair in self.pairings(study) if self.draws(pair[1])]
        values = [keys[axis] for keys in study.keys(pairings, ())]
        if None in values and axis in study.dgp_sweeps.names:
            dgp = pairings[values.index(None)][0].dgp
            raise OptionError(
                "x", f"the DGP '{dgp}' does not sweep '{axis}'. Leave it out with `dgps`."
            )
        if all(value is None for value in values):
            raise OptionError(
                "x", f"no estimator that is shown sweeps '{axis}'. Show one that does."
            )
        for value in (value for value in values if value is not None):
            if isinstance(value, str | bool) and self.x_limits:
                raise OptionError("x_limits", f"'{axis}' is not a number. Delete the key.")
            if isinstance(value, str | bool) or value <= 0:
                self.refuse_log("x", f"{axis} = {value}")

    def values(self, run: StoredRun, cell: Cell, record: EstimatorRecord) -> tuple[np.ndarray, str]:
        if self.statistic == "rejection":
            rates, _, blank = self.rates(run, cell, record, self.horizon_groups(cell))
            return rates, " (not drawn without a critical value)" if blank else ""
        values = super().values(run, cell, record)[0]
        return values, " (not drawn where infinite)" if np.isinf(values).any() else ""
