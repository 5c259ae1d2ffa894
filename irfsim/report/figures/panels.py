"""Figures with a panel for each DGP, sample size and response, in rows and columns by any keys."""

import itertools
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field

from irfsim.core.notices import notify
from irfsim.errors import OptionError
from irfsim.report import style
from irfsim.report.kinds import FigureKind
from irfsim.report.outline import Outline
from irfsim.report.selection import Groups, HorizonSelection
from irfsim.report.sweeps import KEYS
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PANELS_PER_FIGURE = 12
_MOST_CELLS = 12
_MOST_FIGURES = 100
_LONGEST_SIDE = 12
_MOST_UNASKED_ROWS, _MOST_UNASKED_COLUMNS = 8, 4

Legend = dict[str, Any]
"""Handles by their labels."""


@dataclass(frozen=True)
class Point:
    """One response of one estimator in one cell, at one horizon or group of horizons."""

    keys: dict[str, Any]
    cell: Cell
    estimator: EstimatorRecord
    row: int
    group: int
    """The place among the horizons or groups that are shown."""

    @property
    def place(self) -> tuple[int, int]:
        """In the cell's arrays, unless horizons are pooled."""
        return self.row, self.cell.horizons.index(self.keys["horizon"])


Panel = list[Point]


@dataclass(frozen=True)
class Sheet:
    """One figure's panels, row by row. A combination that the study lacks is empty."""

    panels: list[Panel]
    columns: int | None = None


def grouped(points: Iterable[Point], keys: Sequence[str]) -> dict[tuple[Any, ...], Panel]:
    groups = defaultdict(list)
    for point in points:
        groups[tuple(point.keys[key] for key in keys)].append(point)
    return groups


class Panels(FigureKind, HorizonSelection):
    overlays_estimators: ClassVar[bool] = True
    """Whether estimators share a panel, unless `rows` or `columns` parts them."""

    most_cells: int | None = Field(None, ge=1, le=1000)
    """Draw only the first so many combinations of DGP and sample size. By default it is 12, unless
    they make the rows and columns of a grid, or an axis."""

    @abstractmethod
    def heading(self, study: Outline) -> str:
        """The default title."""

    @abstractmethod
    def fill(self, run: StoredRun, axes: "Axes", panel: Panel, looks: list[Any]) -> Legend:
        """Draw one panel. The place of a point's estimator in `looks` gives its style."""

    def along_horizon(self) -> bool:
        return True

    def axis(self, study: Outline) -> str | None:
        """The key along the horizontal axis."""
        return "horizon" if self.along_horizon() else None

    def y_label(self) -> str:
        return ""

    def sharing(self) -> dict[str, bool]:
        """Whether the panels have one scale, as `sharex` and `sharey`."""
        return {}

    def draws(self, estimator: EstimatorRecord) -> bool:
        return True

    def uses_se(self) -> bool:
        return False

    def keys(self, study: Outline) -> tuple[str, ...]:
        return tuple(key for key in super().keys(study) if key != self.axis(study))

    def check(self, study: Outline) -> None:
        super().check(study)
        if self.grid and (self.rows or self.columns):
            raise OptionError("grid", "`rows` and `columns` set the grid already. Delete the key.")
        if self.along_horizon():
            self.require_responses(cell for cell, _ in self._drawn(study))
            if self.groups:
                raise OptionError("groups", "the horizon is this figure's axis. Delete the key.")
            if 0 in (self.horizons or study.horizons):
                self.refuse_log("x", "horizon 0")
        count, is_cut = (
            len(self.sheets(study)),
            self.along_horizon() and not (self.rows or self.columns),
        )
        if count > _MOST_FIGURES and not is_cut:
            raise OptionError(
                (), f"this makes {count:,} figures. Choose fewer with `dgps` or `responses`."
            )

    def horizon_groups(self, cell: Cell) -> Groups:
        """By default all the horizons along an axis, and otherwise the first, middle and last."""
        if self.horizons or self.groups or self.along_horizon():
            return super().horizon_groups(cell)
        count = len(cell.horizons)
        return {cell.horizons[i]: [i] for i in (0, count // 2, count - 1) if count}

    def caption(self, run: StoredRun) -> str:
        """Those along the horizon have none but that of the shock."""
        if self.along_horizon():
            return ""
        study = Outline.of(run)
        pairings = (pair for pair in self.pairings(run) if self.draws(pair[1]))
        failed = max(run.summary(*pair, ["n_failed"])["n_failed"].max() for pair in pairings)
        left_out = f"Up to {failed:,} that failed are left out." if failed else ""
        horizon = f"Horizon {self.horizons[0]}." if self.horizons and not self.horizons[1:] else ""
        sentences = (
            f"{self.replications(run)} replications.",
            left_out,
            horizon or self.groups_note(study),
        )
        return " ".join(filter(None, sentences))

    def _layout(self, study: Outline) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """`rows` and `columns`. By default, a design in two dimensions is drawn as their grid."""
        if self.rows or self.columns is not None or self.grid or self.most_cells:
            return self.rows or (), self.columns or ()
        pairings = [(cell, records[0]) for cell, records in self.cells(study)]
        found = study.keys(pairings, study.dgp_sweeps.names)
        values = {name: [keys[name] for keys in found] for name in study.dgp_sweeps.names}
        values["sample_size"] = [cell.sample_size for cell, _ in pairings]
        varying = [n for n in values if len(set(values[n])) > 1 and n != self.axis(study)]
        if not self.overlays_estimators or len(varying) != 2 or len({k["dgp"] for k in found}) > 1:
            return (), ()
        down, across = (values[name] for name in varying)
        rows, columns = len(set(down)), len(set(across))
        is_full = len(set(zip(down, across, strict=True))) == rows * columns
        if not is_full or rows > _MOST_UNASKED_ROWS or columns > _MOST_UNASKED_COLUMNS:
            return (), ()
        return ("dgp" if varying[1] == "sample_size" else varying[0],), (varying[1],)

    def _drawn(self, study: Outline) -> list[tuple[Cell, list[EstimatorRecord]]]:
        spread = any(self._layout(study)) or self.axis(study) not in ("horizon", None)
        most = self.most_cells or (None if spread else _MOST_CELLS)
        return list(itertools.islice(self.cells(study), most))

    def points(self, study: Outline) -> tuple[list[Point], list[str]]:
        """With the keys that tell one panel from another."""
        rows, columns = self._layout(study)
        axis, placed = self.axis(study), (*rows, *columns)
        pairings = [(c, r) for c, records in self._drawn(study) for r in records if self.draws(r)]
        points = []
        found = study.keys(pairings, [*placed, axis])
        for keys, (cell, record) in zip(found, pairings, strict=True):
            horizons = enumerate(self.horizon_groups(cell))
            for row, (group, horizon) in itertools.product(self.response_rows(cell), horizons):
                own = {"sample_size": cell.sample_size, "response": cell.responses[row]}
                points.append(Point(keys | own | {"horizon": horizon}, cell, record, row, group))
        cells = {id(cell): place for place, (cell, _) in enumerate(pairings)}
        points.sort(key=lambda point: (cells[id(point.cell)], point.row))
        within = axis, "estimator" if self.overlays_estimators else None
        ordered = "dgp", *(key for key in placed if key not in KEYS), *KEYS[1:]
        return points, [key for key in ordered if key in placed or key not in within]

    def sheets(self, study: Outline) -> list[Sheet]:
        (rows, columns), (points, keys) = self._layout(study), self.points(study)
        if not (rows or columns):
            panels = list(grouped(points, keys).values())
            if self.grid is None:
                return self.flow(panels)
            count = self.grid[0] * self.grid[1]
            return [Sheet(panels[i : i + count]) for i in range(0, len(panels), count)]
        rest = tuple(key for key in keys if key not in (*rows, *columns))
        if not (self.rows or self.columns) and len(grouped(points, keys)) <= PANELS_PER_FIGURE:
            rows, rest = (*rest, *rows), ()
        sheets = []
        for part in grouped(points, rest).values():
            down, across = grouped(part, rows), grouped(part, columns)
            for option, found in (("rows", down), ("columns", across)):
                if len(found) > _LONGEST_SIDE:
                    raise OptionError(
                        option,
                        f"these make {len(found):,} {option} of panels, and a figure has room for "
                        f"{_LONGEST_SIDE}. Choose fewer with `dgps`, `responses` or `horizons`.",
                    )
            each = grouped(part, (*rows, *columns))
            sheets.append(
                Sheet([each.get((*r, *c), []) for r in down for c in across], len(across))
            )
        return sheets

    def flow(self, panels: list[Panel]) -> list[Sheet]:
        """The figures of panels that no keys arrange."""
        starts = range(0, len(panels), PANELS_PER_FIGURE)
        return [Sheet(panels[start : start + PANELS_PER_FIGURE]) for start in starts]

    def draw(self, run: StoredRun) -> list["Figure"]:
        if self.uses_se():
            self.require_stored_se(run)
        study = Outline.of(run)
        title, keys = self.title or self.heading(study), self._telling(study)
        drawn, total = len(self._drawn(study)), sum(1 for _ in self.cells(study))
        if drawn < total:
            title += f" (first {drawn} of {total:,} cells)"
            if self.title is False:
                notify([f"'{self.kind}' shows {drawn} of {total:,} cells. Raise `most_cells`."])
        return [self.figure(run, sheet, title, keys) for sheet in self.sheets(study)]

    def _telling(self, study: Outline) -> list[str]:
        """The keys that a panel's title names: those that are not the same throughout the run."""
        points, keys = self.points(study)
        constant = {
            "dgp": len({cell.dgp for cell in study.cells}) == 1,
            "sample_size": len({cell.sample_size for cell in study.cells}) == 1,
            "horizon": len(self.horizons or ()) == 1,  # the caption gives it
            "response": all(len(point.cell.responses) == 1 for point in points),
        }
        return [key for key in keys if not constant.get(key)]

    def figure(self, run: StoredRun, sheet: Sheet, title: str, keys: list[str]) -> "Figure":
        naming, count = Outline.of(run).naming, len(sheet.panels)
        figure, grid = self.new_figure(count, title, sheet.columns, **self.sharing())
        looks = list(dict.fromkeys(p.keys["estimator"] for panel in sheet.panels for p in panel))
        legend: Legend = {}
        for axes, panel in zip(grid, sheet.panels, strict=True):
            if not panel:
                axes.set_visible(False)
                continue
            legend |= self.fill(run, axes, panel, looks)
            words = {key: naming.label(key, panel[0].keys[key]) for key in keys}
            first = words.pop("estimator", "")
            rest = ", ".join(filter(None, words.values()))
            rest = rest or naming.label("response", panel[0].keys["response"])
            style.panel_title(axes, f"{first}\n{rest}".strip())
        style.label_outer_x(grid)
        if self.y_label():
            figure.supylabel(self.y_label())
        if legend:
            style.add_legend(figure, list(legend.values()), list(legend))
        return figure


def line_name(study: Outline, point: Point) -> str:
    """The estimator's label, without any swept value that an axis or a panel gives."""
    name = point.keys["estimator"] or point.estimator.options["kind"]
    return study.naming.value("estimator", name)
