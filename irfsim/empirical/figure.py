"""Estimates as a figure: a panel for each response and shock, with nested bands."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from irfsim.core.problem import Row
from irfsim.empirical.bands import draw_intervals, draw_unbounded, hatched, is_unbounded
from irfsim.empirical.results import DIFFERENCE, ConfidenceBand, Curve, Estimation
from irfsim.errors import IrfsimError
from irfsim.report import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SHADED, _MOST_BANDED, _MOST_COLUMNS = 2, 3, 6
_OUTLINES = ((0, (4, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))

Legend = dict[str, Any]


@dataclass(frozen=True)
class _Line:
    label: str
    curve: Curve
    row: int
    look: int
    """The position of its style."""
    banded: bool = True


class _OneError(ConfidenceBand):
    @property
    def caption(self) -> str:
        return "±1 s.e."


@dataclass(frozen=True)
class _Panel:
    title: str
    row: Row
    lines: list[_Line]


def draw(result: Estimation, separate: bool = False, ax: Any = None) -> "Figure":
    """The estimators are overlaid, unless each is to have `separate` panels. `ax` holds a user's
    own axes for the panels, whose figure keeps its style."""
    from matplotlib import rc_context
    from matplotlib.patches import Patch

    has_state = any(row.regime for row in result.rows)
    panels, columns = (_regime_panels if has_state else _response_panels)(result, separate)
    legend: Legend = {}
    with style.paper_style() if ax is None else rc_context({"text.parse_math": False}):
        if ax is None:
            figure, grid = style.new_figure(len(panels), result.title, columns)
        else:
            (figure, grid), columns = _given_axes(ax, len(panels)), None
        first: dict[Row, Axes] = {}
        for axes, panel in zip(grid, panels, strict=True):
            if first.setdefault(panel.row, axes) is not axes and ax is None:
                axes.sharey(first[panel.row])
            if ax is None:
                style.panel_title(axes, panel.title)
            else:
                axes.set_title(panel.title)
            axes.set_ylabel(result.axis or result.units.get(panel.row.response, ""))
        if result.horizons == (None,):
            for axes, panel in zip(grid, panels, strict=True):
                legend |= _draw_parameter(axes, panel.lines)
        else:
            for axes, panel in zip(grid, panels, strict=True):
                legend |= _draw_lines(axes, result, panel.lines)
            hatches: dict[str, dict[str, Any]] = {}
            # Last, since these reach to the limits, which panels may share.
            for axes, panel in zip(grid, panels, strict=True):
                _draw_unbounded(axes, result, panel.lines, hatches)
            legend |= {label: Patch(**look) for label, look in hatches.items()}
            for axes in grid[:-columns] if columns else ():
                axes.set_xlabel("")
        if has_state:
            legend = dict(sorted(legend.items(), key=lambda item: isinstance(item[1], Patch)))
        if ax is None:
            style.add_legend(figure, list(legend.values()), list(legend))
        else:
            grid[0].legend(list(legend.values()), list(legend), fontsize="small")
    return figure


def _given_axes(ax: Any, panels: int) -> tuple["Figure", list["Axes"]]:
    from matplotlib.axes import Axes

    grid = np.array(ax, dtype=object).ravel().tolist()
    if not all(isinstance(axes, Axes) for axes in grid):
        raise IrfsimError("`ax` takes Matplotlib axes, such as those from `plt.subplots()`.")
    if len(grid) != panels:
        raise IrfsimError(
            f"this figure has {panels} panel{'s' * (panels > 1)}, but `ax` has {len(grid)}. Give "
            "one for each panel, or choose the panels with `responses`."
        )
    return grid[0].figure.figure, grid


def _title(result: Estimation, row: Row, *before: str) -> str:
    name = result.name(row.response) + ", cumulated" * row.cumulated
    return ": ".join([*before, name + f" ← {result.name(row.shock)}" * bool(row.shock)])


def _response_panels(result: Estimation, separate: bool) -> tuple[list[_Panel], int | None]:
    """With several shocks, they go across and the responses down."""
    shocks = len({row.shock for row in result.rows})
    responses = len(result.rows) // shocks
    order = [shock * responses + place for place in range(responses) for shock in range(shocks)]
    groups = [list(enumerate(result.curves))]
    if separate and len(result.curves) > 1:
        groups = [[each] for each in groups[0]]
    panels = []
    for group in groups:
        banded = [curve for _, curve in group if curve.bands]
        if len(banded) > _MOST_BANDED and result.horizons != (None,):
            banded = banded[:1]
        named = [group[0][1].label] * (len(groups) > 1)
        for place in order:
            lines = [_Line(c.label, c, place, n, any(c is b for b in banded)) for n, c in group]
            panels.append(
                _Panel(_title(result, result.rows[place], *named), result.rows[place], lines)
            )
    if shocks > 1:
        return panels, shocks
    return panels, responses if len(groups) > 1 and 1 < responses <= _MOST_COLUMNS else None


def _regime_panels(result: Estimation, separate: bool) -> tuple[list[_Panel], int | None]:
    """For each response and estimator, the regimes and beside them their difference. A linear
    estimator is a line among the regimes."""
    linear = [curve for curve in result.curves if curve.linear]
    modelled = [curve for curve in result.curves if not curve.linear]
    panels = []
    for place in range(0, len(result.rows), 3):
        first, second, difference = result.rows[place : place + 3]
        assert difference.regime == DIFFERENCE
        others = [_Line(c.label, c, place, 3 + n, not modelled) for n, c in enumerate(linear)]
        if not modelled:
            panels.append(_Panel(_title(result, first), first, others))
        for curve in modelled:
            title = _title(result, first, *[curve.label] * (len(result.curves) > 1))
            lines = [
                _Line(first.regime, curve, place, 0),
                _Line(second.regime, curve, place + 1, 1),
            ]
            panels.append(_Panel(title, first, lines + others))
            gap = _Line(f"{second.regime} − {first.regime}", curve, place + 2, 2)
            panels.append(_Panel("Difference", difference, [gap]))
    return panels, 2 if modelled else None


def _caption(result: Estimation, line: _Line, band: ConfidenceBand) -> str:
    """The regimes of one estimator share their entries in the legend."""
    modelled = [curve for curve in result.curves if not curve.linear] or result.curves
    return band.caption if len(modelled) == 1 else f"{line.curve.label}, {band.caption}"


def _bounded(band: ConfidenceBand, row: int) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = band.lower[row], band.upper[row]
    unbounded = is_unbounded(lower, upper, None if band.shape is None else band.shape[row])
    return np.where(unbounded, np.nan, lower), np.where(unbounded, np.nan, upper)


def _one_standard_error(curve: Curve, bands: list[ConfidenceBand]) -> list[ConfidenceBand]:
    """A second level for a lone interval, if that is so many standard errors either way."""
    band = bands[0]
    if len(bands) > 1 or band.se is None or band.shape is not None:
        return []
    above, below = band.upper - curve.estimate, curve.estimate - band.lower
    if (np.abs(above - below) > 1e-6 * above).any() or (above < 1.25 * band.se).any():
        return []
    return [_OneError(band.label, "", 0, curve.estimate - band.se, curve.estimate + band.se)]


def _draw_lines(axes: "Axes", result: Estimation, lines: list[_Line]) -> Legend:
    """A line's first method is shaded, level within level, and the others are outlined."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    horizons: Any = result.horizons
    legend: Legend = {}
    banded = [line for line in lines if line.banded and line.curve.bands]
    axes.axhline(0, color="black", linewidth=0.5)
    for line in lines:
        look = style.line_style(line.look, len(horizons))
        if len(lines) <= _MOST_SHADED and len(horizons) > 1:
            look |= {"marker": "", "linewidth": 1.5}
        (legend[line.label],) = axes.plot(horizons, line.curve.estimate[line.row], **look, zorder=3)
        shaded = len(banded) <= _MOST_SHADED or line is banded[0]
        for number, bands in enumerate(line.curve.methods() if line.banded else ()):
            if shaded and number == 0:
                bands = [*bands, *_one_standard_error(line.curve, bands)]
            for depth, band in enumerate(bands):
                bounds, label = _bounded(band, line.row), _caption(result, line, band)
                if not (bounds[0] < bounds[1]).any():
                    continue
                if shaded and number == 0:
                    alpha = 0.2 if len(banded) == 1 else 0.14
                    draw_intervals(axes, horizons, *bounds, color=look["color"], alpha=alpha)
                    total = 1 - (1 - alpha) ** (depth + 1)
                    color = look["color"] if line.label == line.curve.label else "0.3"
                    legend[label] = Patch(color=color, alpha=total, linewidth=0)
                else:
                    dashes = _OUTLINES[(number - shaded) % len(_OUTLINES)]
                    thin = {"color": look["color"], "linestyle": dashes}
                    thin["linewidth"] = 0.9 / (1 + depth)
                    draw_intervals(axes, horizons, *bounds, **thin)
                    legend[label] = Line2D([], [], **thin)
    if not any(np.isfinite(line.curve.estimate[line.row]).any() for line in lines):
        axes.update_datalim([(horizons[0], 0), (horizons[-1], 0)])
        axes.text(0.5, 0.75, "No estimate", ha="center", transform=axes.transAxes)
    style.horizon_axis(axes, result.periods)
    return legend


def _draw_unbounded(
    axes: "Axes", result: Estimation, lines: list[_Line], hatches: dict[str, dict[str, Any]]
) -> None:
    """`hatches` holds the look of each band that is unbounded in some panel."""
    for line in lines:
        for band in line.curve.bands if line.banded else ():
            shape = None if band.shape is None else band.shape[line.row]
            sets = band.lower[line.row], band.upper[line.row], shape
            if is_unbounded(*sets).any():
                look = hatched(style.line_style(line.look)["color"], len(hatches))
                look = hatches.setdefault(f"{_caption(result, line, band)}, unbounded", look)
                draw_unbounded(axes, result.horizons, *sets, **look)


def _draw_parameter(axes: "Axes", lines: list[_Line]) -> Legend:
    legend: Legend = {}
    for position, line in enumerate(lines):
        look = style.line_style(line.look, 1)
        look.update(linestyle="none", markevery=1)
        for number, bands in enumerate(line.curve.methods()):
            for depth, band in enumerate(bands):
                bounds = band.lower[line.row], band.upper[line.row]
                axes.vlines(
                    position + 0.15 * number, *bounds, color=look["color"], lw=1.2 + 1.5 * depth
                )
        levels = ", ".join(band.caption for band in line.curve.bands)
        label = line.label + f" ({levels})" * bool(levels)
        (legend[label],) = axes.plot([position], line.curve.estimate[line.row], **look)
    axes.set(xticks=[], xlim=(-1, len(lines)))
    return legend
