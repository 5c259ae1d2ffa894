"""The look of every figure: fit for a paper, and readable without colour."""

import io
import itertools
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from irfsim.errors import IrfsimError
from irfsim.report.typeset import Typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Size = tuple[float, float]
"""The width and the height, in inches."""

FIGURE_FORMATS = ("png", "pdf", "svg")
# The first six are Okabe and Ito's colours, which stay distinct under colour blindness.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#7B3294")
_DASHES = ("-", (0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.3)))
_MARKERS = "os^Dv*XP<>h"
_CHARACTER_INCHES, _TICKS_INCHES = 0.075, 0.45
_CAPTION_INCHES = 0.056, 0.12
"""The width of a character and the height of a line."""
_SETTINGS: Any = {
    "font.family": "serif",
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10.5,
    "figure.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "text.parse_math": False,  # a dollar sign in a label is text
    "mathtext.fontset": "dejavuserif",
    "svg.fonttype": "none",
    "svg.hashsalt": "irfsim",
    "pdf.fonttype": 42,
}


@contextmanager
def paper_style() -> Iterator[None]:
    """Draw and save inside this. `FigureKind.draw` is always called inside it."""
    import matplotlib

    with matplotlib.rc_context(_SETTINGS):
        yield


@cache
def _notebook_figure() -> type["Figure"]:
    """A figure that shows itself in a notebook, without pyplot's global state."""
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        def savefig(self, *arguments: Any, **options: Any) -> None:
            """In the style that it was drawn in, also when a user saves it."""
            with paper_style():
                super().savefig(*arguments, **options)

        def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
            return figure_bytes(self, "png"), {"width": round(100 * self.get_figwidth())}

    return NotebookFigure


def new_figure(
    panels: int,
    title: str = "",
    columns: int | None = None,
    size: Size | None = None,
    **sharing: Any,
) -> tuple["Figure", list["Axes"]]:
    """A figure with a grid of `panels` axes, at most three wide unless `columns` says so."""
    columns = columns or (2 if panels == 4 else min(panels, 3))
    rows = -(-panels // columns)
    height = 2.9 if panels == 1 else 2.2 if rows < 5 else 1.55  # five rows must fit on a page
    size = size or (max(2.6 * columns + 0.4, 5.2), height * rows + 0.9)
    figure = _notebook_figure()(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for unused in axes[panels:]:
        unused.remove()
    if title:
        figure.suptitle(title, wrap=True)
    return figure, axes[:panels]


def panel_title(axes: "Axes", title: str) -> None:
    """In lines no wider than the panel, broken between phrases where possible."""
    grid, figure = axes.get_gridspec(), axes.figure
    assert grid is not None
    width = int((figure.bbox.width / figure.dpi / grid.ncols - _TICKS_INCHES) / _CHARACTER_INCHES)
    lines: list[str] = []
    for line in title.split("\n"):
        first, *phrases = re.split(r"(?<=[,:]) | (?=← |<- )", line)
        lines += textwrap.wrap(first, width) or [""]
        for phrase in phrases:
            if len(lines[-1]) + len(phrase) < width:
                lines[-1] += f" {phrase}"
            else:
                lines += textwrap.wrap(phrase, width)
    axes.set_title("\n".join(lines))


def line_style(position: int, points: int = 20) -> dict[str, Any]:
    """Keywords for `plot`. Lines differ in dash and marker as well as in colour."""
    every = max(points // 8, 1)
    return {
        "color": COLORS[position % len(COLORS)],
        "linestyle": _DASHES[position % len(_DASHES)],
        "marker": _MARKERS[position % len(_MARKERS)],
        "markersize": 3.5,
        "markerfacecolor": "white",
        "markevery": (position % every, every),
    }


def horizon_axis(axes: "Axes", periods: str = "") -> None:
    from matplotlib.ticker import MaxNLocator, MultipleLocator

    year, last = {"months": 12, "quarters": 4}.get(periods, 0), axes.dataLim.x1
    if year and last >= 3 * year:
        axes.xaxis.set_major_locator(MultipleLocator(year * math.ceil(last / year / 6)))
    else:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 4, 5, 10]))
    axes.set_xlabel(periods.capitalize() or "Horizon")
    axes.margins(x=0.02)


def log_axis(axes: "Axes", which: str = "y") -> None:
    """A logarithmic axis whose labels are plain text."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    getattr(axes, f"set_{which}scale")("log", nonpositive="mask")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def scale_axis(
    axes: "Axes", which: Literal["x", "y"], limits: Sequence[float | None] | None, log: bool
) -> None:
    """Give the axis `x` or `y` the limits and the scale that a user asks for."""
    from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

    axis = getattr(axes, f"{which}axis")
    if log and axis.get_scale() != "log":
        log_axis(axes, which)
        axes.autoscale(axis=which)
    if limits:
        getattr(axes, f"set_{which}lim")(*limits)
    low, high = axis.get_view_interval()
    if log and high < 100 * low and not isinstance(axis.get_major_locator(), FixedLocator):
        # Powers of ten alone would leave one tick, or none.
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if high > 5 * low else MaxNLocator(4))
        axis.set_minor_locator(NullLocator())


def label_outer_x(grid: Sequence["Axes"]) -> None:
    """Name the horizontal axis only under the lowest panel of each column."""
    lowest = {spec.colspan: a for a in grid if a.get_visible() and (spec := a.get_subplotspec())}
    for axes in grid:
        if axes in lowest.values():
            axes.tick_params(labelbottom=True)
        else:
            axes.set_xlabel("")


def add_legend(figure: "Figure", handles: Sequence[Any], labels: Sequence[str]) -> None:
    """One legend under all the panels."""
    room = figure.get_figwidth() / (0.75 + _CHARACTER_INCHES * max(map(len, labels)))
    rows = -(-len(labels) // max(int(room), 1))
    figure.set_figheight(figure.get_figheight() + 0.2 * (rows - 1))
    columns = -(-len(labels) // rows)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3)


def add_caption(figure: "Figure", text: str, size: Size | None = None) -> None:
    """Small print under the panels and the legend. The figure grows, unless it has a `size`."""
    lines = textwrap.wrap(text, int(figure.get_figwidth() / _CAPTION_INCHES[0]))
    room = _CAPTION_INCHES[1] * (len(lines) + 0.5) if lines else 0
    figure.set_figheight(size[1] if size else figure.get_figheight() + room)
    if not lines:
        return
    share = room / figure.get_figheight()
    engine: Any = figure.get_layout_engine()
    engine.set(rect=(0, share, 1, 1 - share))
    for legend in figure.legends:
        legend.borderaxespad += 72 * room / legend.prop.get_size_in_points()
    figure.text(0.01, share, "\n".join(lines), fontsize=7, color="0.25", va="top")


def typeset_names(figure: "Figure", typeset: Typeset) -> None:
    """Draw the marked names as formulas. A dollar sign anywhere else stays a dollar sign."""
    own = [figure.texts, *(legend.get_texts() for legend in figure.legends)]
    own += [[axes.title, axes.xaxis.label, axes.yaxis.label] for axes in figure.axes]
    for text in itertools.chain(*own):
        if typeset.as_plain(words := text.get_text()) != words:
            # Wrapping could break a line within a formula.
            text.set(text=typeset.as_mathtext(words), parse_math=True, wrap=False)
        elif "$" not in words:
            text.set_parse_math(True)  # for whoever edits the figure


def figure_bytes(figure: "Figure", format: str) -> bytes:
    if format not in FIGURE_FORMATS:
        raise IrfsimError(f"cannot draw a '{format}' file. Use {', '.join(FIGURE_FORMATS)}.")
    # Without dates, the same figure gives the same bytes.
    metadata: Any = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
    buffer = io.BytesIO()
    with paper_style():
        figure.savefig(buffer, format=format, dpi=200, metadata=metadata.get(format))
    return buffer.getvalue()


def save_figure(figure: "Figure", path: Path) -> None:
    """The path's suffix gives the format."""
    content = figure_bytes(figure, path.suffix.lstrip(".").lower())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
