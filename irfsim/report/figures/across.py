"""Figures that sum up many DGPs."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import Field

from irfsim.errors import OptionError
from irfsim.report import style
from irfsim.report.across.population import (
    HEADS,
    Measured,
    Pooling,
    Population,
    across_title,
    is_scaled,
    pooled,
    pooling_name,
    usual_pooling,
)
from irfsim.report.across.selection import AcrossDGPs, Pairs, require_intervals
from irfsim.report.kinds import FIGURES, FigureKind
from irfsim.report.outline import Outline
from irfsim.report.selection import Members
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WEIGHT_STEP = 0.001
_RELATIVE = "Relative to the true response"
# Lines only: dotted hatching triples the size of an SVG file.
_HATCHES = ("", "///", "---", "\\\\\\", "xxx", "|||", "+++", "/")


class _Across(FigureKind, AcrossDGPs):
    def panels_each(self, study: Outline) -> int:
        """The panels of one population."""
        return 1

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_room(len(self.split(study)) * self.panels_each(study))

    def heading(self, title: str, run: StoredRun, populations: Sequence[Population]) -> str:
        count = len({cell.dgp for each in populations for cell in each.cells})
        return f"{self.title or title} ({count:,} DGPs, {self.replications(run)} replications)"


def _panel_title(
    run: StoredRun, population: Population, populations: Sequence[Population], *more: str
) -> str:
    """Only the keys that tell the panels apart."""
    parts = [
        Outline.of(run).naming.label(key, value)
        for key, value in population.keys.items()
        if any(other.keys[key] != value for other in populations)
    ]
    return ", ".join([*more, *parts])


@FIGURES.register
class AcrossDGPsFigure(_Across):
    """The measures of the table of this name, against the horizon."""

    kind: Literal["across-dgps"] = "across-dgps"
    measures: tuple[Measured, ...] = Field(("bias", "sd"), min_length=1)
    """What to draw; see the table of this name."""
    quantile: Pooling = 0.5
    """The quantile across DGPs, or `mean`."""

    def panels_each(self, study: Outline) -> int:
        return len(self.measures)

    def check(self, study: Outline) -> None:
        super().check(study)
        if 0 in study.horizons:
            self.refuse_log("x", "horizon 0")

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        for measure in self.measures:
            require_intervals(records, measure)

    def draw(self, run: StoredRun) -> list["Figure"]:
        study, populations, handles = Outline.of(run), self.populations(run)[0], {}
        title = self.heading(across_title(self.measures, self.quantile), run, populations)
        panels = list(itertools.product(populations, self.measures))
        share = "col" if self.grid is None else False
        figure, grid = self.new_figure(len(panels), title, len(self.measures), sharey=share)
        for axes, (each, measure) in zip(grid, panels, strict=True):
            curves = pooled(each.measure(measure), usual_pooling(measure, self.quantile))
            for label, curve in zip(each.estimators, curves, strict=True):
                if not np.isnan(curve).all():
                    # In the study's order, so that an estimator looks the same in every figure.
                    look = style.line_style(study.labels.index(label), len(curve))
                    (handles[study.typeset.mark(label)],) = axes.plot(each.horizons, curve, **look)
            head = HEADS[measure]
            if measure == "share_covering":
                head = f"Share with coverage ≥ {self.least_coverage:g}"
            elif not is_scaled(measure):
                for level in set(each.levels[each.levels > 0]):
                    axes.axhline(level, color="0.6", linewidth=0.7, zorder=1)
            style.panel_title(axes, _panel_title(run, each, populations, head))
            style.horizon_axis(axes)
        for axes, (_, measure) in zip(grid, panels, strict=True):
            axes.set_ylim(0, None if is_scaled(measure) else 1.03)
            if is_scaled(measure) and not all(map(is_scaled, self.measures)):
                axes.set_ylabel(_RELATIVE)
        if all(map(is_scaled, self.measures)):
            figure.supylabel(_RELATIVE)
        style.add_legend(figure, list(handles.values()), list(handles))
        return [figure]


class _Map(_Across):
    lowest_bias_weight: float = Field(0.0, ge=0, le=0.99)
    """The weights of squared bias in the loss run from this to one."""

    def check(self, study: Outline) -> None:
        super().check(study)
        if option := "log" if self.log else "x_limits" if self.x_limits else "":
            raise OptionError(option, "a map has one column for each horizon. Delete the key.")

    def weights(self) -> np.ndarray:
        low = self.lowest_bias_weight
        return np.linspace(low, 1, round((1 - low) / _WEIGHT_STEP) + 1)

    def frame(self, axes: Any, horizons: Sequence[int], title: str) -> None:
        """Each horizon has a column of equal width, even if only some are kept."""
        step = -(-len(horizons) // 6)
        axes.set_xticks(range(0, len(horizons), step), map(str, horizons[::step]))
        limits = {"xlim": (-0.5, len(horizons) - 0.5), "ylim": (self.lowest_bias_weight, 1)}
        axes.set(xlabel="Horizon", title=title, **limits)


@FIGURES.register
class BestMethodFigure(_Map):
    """A map of the estimator with the lowest scaled loss, over horizons and weights on bias."""

    kind: Literal["best-method"] = "best-method"
    quantile: Pooling = "mean"
    """The quantile of the loss across DGPs, or `mean`."""

    def draw(self, run: StoredRun) -> list["Figure"]:
        from matplotlib.patches import Patch, PathPatch

        study, populations, weights = Outline.of(run), self.populations(run)[0], self.weights()
        title = self.heading(f"Lowest {pooling_name(self.quantile)} loss", run, populations)
        figure, grid = self.new_figure(len(populations), title)
        edges = np.concatenate([weights[:1], (weights[1:] + weights[:-1]) / 2, weights[-1:]])
        looks: dict[str, dict[str, Any]] = {}
        for axes, each in zip(grid, populations, strict=True):
            best = each.pooled_loss(weights, self.quantile, False)[0].argmin(axis=0)
            for number in np.unique(best):
                label = each.estimators[number]
                looks[label] = _fill_style(study.labels.index(label))
                axes.add_patch(PathPatch(_region(best == number, edges), **looks[label]))
            self.frame(axes, each.horizons, _panel_title(run, each, populations))
        figure.supylabel("Weight on squared bias")
        shown = [label for label in study.labels if label in looks]
        names = list(map(study.typeset.mark, shown))
        style.add_legend(figure, [Patch(**looks[label]) for label in shown], names)
        return [figure]


def _fill_style(position: int) -> dict[str, Any]:
    color, hatch = style.COLORS[position % len(style.COLORS)], _HATCHES[position % len(_HATCHES)]
    return {"facecolor": color, "hatch": hatch, "edgecolor": "white", "linewidth": 0}


def _region(inside: np.ndarray, edges: np.ndarray) -> Any:
    """One path of rectangles that covers a (weights, horizons) mask."""
    from matplotlib.path import Path

    changes = np.diff(inside.T.astype(int), prepend=0, append=0)
    (columns, starts), (_, stops) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    x = columns[:, None] + np.array([-0.5, 0.5, 0.5, -0.5])
    y = edges[np.column_stack([starts, starts, stops, stops])]
    return Path.make_compound_path_from_polys(np.stack([x, y], axis=2))


@FIGURES.register
class HeadToHeadFigure(_Map, Pairs):
    """Maps of the share of DGPs in which an estimator's loss is no larger than its rival's."""

    kind: Literal["head-to-head"] = "head-to-head"

    def panels_each(self, study: Outline) -> int:
        return len(self.pairs or ()) or len({r.label for _, r in self.pairings(study)}) - 1

    def draw(self, run: StoredRun) -> list["Figure"]:
        populations, weights = self.populations(run)[0], self.weights()
        panels = [(each, pair) for each in populations for pair in self.contests(each)]
        heading = self.heading("Head to head", run, populations)
        figure, grid = self.new_figure(len(panels), heading, sharey=True)
        for axes, (each, (estimator, rival)) in zip(grid, panels, strict=True):
            shares = each.winning_shares(estimator, rival, weights)
            extent = (-0.5, len(each.horizons) - 0.5, weights[0], 1)
            look: dict[str, Any] = {"cmap": "Greys", "vmin": 0, "vmax": 1, "interpolation": "none"}
            image = axes.imshow(shares, origin="lower", extent=extent, aspect="auto", **look)
            pair = " against ".join(map(Outline.of(run).typeset.mark, (estimator, rival)))
            title = _panel_title(run, each, populations, pair)
            self.frame(axes, each.horizons, title)
        figure.supylabel("Weight on squared bias")
        figure.colorbar(image, ax=grid, label="Share of DGPs won or tied by the first")
        return [figure]
