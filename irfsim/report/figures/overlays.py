"""Figures that overlay estimators: their mean responses, and their RMSE along a sweep."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from irfsim.errors import IrfsimError
from irfsim.report import style
from irfsim.report.kinds import FIGURES, FigureKind
from irfsim.report.outline import Outline
from irfsim.report.pairing import paired_mse
from irfsim.report.selection import ResponseSelection, require_benchmark
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 12

Lines = dict[str, tuple[Sequence[Any], np.ndarray]]


class _Overlay(FigureKind, ResponseSelection):
    """One panel for each response, with a line for each DGP, sample size and estimator."""

    @abstractmethod
    def line_names(self, study: Outline) -> set[str]: ...

    def check(self, study: Outline) -> None:
        super().check(study)
        lines = len(self.line_names(study))
        panels = len({c.responses[i] for c, _ in self.cells(study) for i in self.response_rows(c)})
        if max(lines, panels) > _MOST_LINES:
            raise IrfsimError(
                f"'{self.kind}' would draw {lines} lines in {panels} panels, and has room for "
                f"{_MOST_LINES} of each. Choose some with `dgps`, `estimators` or `responses`."
            )
        self.require_room(panels)

    def named_cells(self, study: Outline) -> list[tuple[str, Cell, list[EstimatorRecord]]]:
        """Each cell with the words that tell it from the others shown."""
        chosen = [(cell, records) for cell, records in self.cells(study) if cell.responses]
        keys = [k for k in ("dgp", "sample_size") if len({getattr(c, k) for c, _ in chosen}) > 1]
        return [
            (_join(*(study.naming.label(key, getattr(cell, key)) for key in keys)), cell, records)
            for cell, records in chosen
        ]

    def overlay(
        self, study: Outline, panels: dict[str, Lines], title: str
    ) -> tuple["Figure", list[Any]]:
        labels = list(dict.fromkeys(label for lines in panels.values() for label in lines))
        figure, grid = self.new_figure(len(panels), self.title or title)
        handles = {}
        for axes, (response, lines) in zip(grid, panels.items(), strict=True):
            for label, (x, y) in lines.items():
                look = style.line_style(labels.index(label), len(x))
                if label.startswith("Truth"):
                    look |= {"color": "black", "marker": "", "zorder": 1}
                (handles[label],) = axes.plot(x, y, **look)
            style.panel_title(axes, study.typeset.mark(response))
        style.add_legend(figure, list(handles.values()), list(handles))
        return figure, grid


def _join(*words: str) -> str:
    return ", ".join(filter(None, words))


@FIGURES.register
class MeanResponsesFigure(_Overlay):
    """The true response and each estimator's mean, in one panel for each response."""

    kind: Literal["mean-responses"] = "mean-responses"

    def check(self, study: Outline) -> None:
        self.require_responses(cell for cell, _ in self.cells(study))
        super().check(study)
        self.refuse_log("y", "responses, which can be negative")
        if 0 in study.horizons:
            self.refuse_log("x", "horizon 0")

    def _lines(self, study: Outline) -> list[tuple[str, Cell, EstimatorRecord | None]]:
        """A line without an estimator is the truth."""
        cells, mark = self.named_cells(study), study.typeset.mark
        one_truth = all(cell.truth == cells[0][1].truth for _, cell, _ in cells)
        lines: list[tuple[str, Cell, EstimatorRecord | None]] = []
        for name, cell, records in cells:
            lines.append(("Truth" if one_truth else _join("Truth", name), cell, None))
            lines += [(_join(mark(record.label), name), cell, record) for record in records]
        return lines

    def line_names(self, study: Outline) -> set[str]:
        return {label for label, _, _ in self._lines(study)}

    def draw(self, run: StoredRun) -> list["Figure"]:
        study, panels = Outline.of(run), dict[str, Lines]()
        for label, cell, record in self._lines(study):
            means = np.array(cell.truth)
            if record is not None:
                means += run.summary(cell, record, ["bias"])["bias"]
            for row in self.response_rows(cell):
                panels.setdefault(cell.responses[row], {})[label] = cell.horizons, means[row]
        figure, grid = self.overlay(study, panels, "True and mean estimated responses")
        for axes in grid:
            style.horizon_axis(axes)
        return [figure]


@FIGURES.register
class SweepFigure(_Overlay):
    """RMSE, pooled over horizons, against a swept option of the estimators."""

    kind: Literal["rmse-sweep"] = "rmse-sweep"
    option: str
    """The name in the estimators' `sweep`. Its numerical values make the horizontal axis."""
    benchmark: str | None = None
    """Divide by the RMSE of the estimator with this label."""

    def check(self, study: Outline) -> None:
        super().check(study)
        lines = self._lines(study)
        if self.benchmark is not None:
            require_benchmark(self.benchmark, [cell for _, cell, _ in lines], study)
        if any(min(points) <= 0 for _, _, points in lines):
            self.refuse_log("x", f"values of '{self.option}' that are not above zero")

    def _lines(self, study: Outline) -> list[tuple[str, Cell, dict[float, EstimatorRecord]]]:
        if not any(self._curves(records) for _, records in self.cells(study)):
            raise IrfsimError(
                f"no estimator that is shown sweeps '{self.option}' over numbers. Give `option` a "
                "name from an estimator's `sweep`."
            )
        lines = []
        for name, cell, records in self.named_cells(study):
            curves = {study.typeset.mark(k): each for k, each in self._curves(records).items()}
            for curve, points in curves.items():
                lines.append((_join(curve if len(curves) > 1 else "", name) or curve, cell, points))
        return lines

    def line_names(self, study: Outline) -> set[str]:
        return {label for label, _, _ in self._lines(study)}

    def draw(self, run: StoredRun) -> list["Figure"]:
        study, panels = Outline.of(run), dict[str, Lines]()
        for label, cell, points in self._lines(study):
            rivals = run.manifest.estimators_of(cell)
            below = next((record for record in rivals if record.label == self.benchmark), None)
            values = sorted(points)
            ratios = np.array([_pooled_rmse(run, cell, points[value], below) for value in values])
            for row in self.response_rows(cell):
                panels.setdefault(cell.responses[row], {})[label] = values, ratios[:, row]
        option, measure = study.typeset.name(self.option, self.option), "RMSE"
        if self.benchmark is not None:
            measure += f" relative to {study.typeset.mark(self.benchmark)}"
        figure, grid = self.overlay(study, panels, f"{measure} against {option}")
        for axes in grid:
            axes.set_xlabel(option)
        grid[0].set_ylabel(measure)
        return [figure]

    def _curves(self, records: list[EstimatorRecord]) -> dict[str, dict[float, EstimatorRecord]]:
        """The swept estimators by value, under their label without that value."""
        curves: dict[str, dict[float, EstimatorRecord]] = {}
        for record in records:
            value = record.tags.get(self.option)
            if isinstance(value, int | float):
                named, text = f"{self.option}={value:.12g}", f"{value:.12g}"
                before, _, after = record.label.rpartition(named if named in record.label else text)
                name = " ".join(f"{before}{after}".split()) or record.options["kind"]
                curves.setdefault(name, {})[value] = record
        return curves


def _pooled_rmse(
    run: StoredRun, cell: Cell, record: EstimatorRecord, benchmark: EstimatorRecord | None
) -> np.ndarray:
    if benchmark is None:
        return np.sqrt(run.summary(cell, record, ["mse"])["mse"].mean(axis=1))
    with np.errstate(all="ignore"):
        mse = paired_mse(run, cell, record, benchmark)
        ratio = np.sqrt(mse.ours.value.mean(axis=1) / mse.theirs.value.mean(axis=1))
    return np.where(run.exact(cell, benchmark).all(axis=1), np.nan, ratio)
