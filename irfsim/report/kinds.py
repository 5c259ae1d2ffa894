"""The contracts of the tables and figures that a config can name, and the options of them all."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from irfsim.core.options import Component
from irfsim.core.registry import Registry
from irfsim.errors import OptionError
from irfsim.report import style
from irfsim.report.outline import Outline, Pairing
from irfsim.report.table import Table
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Inches = Annotated[float, Field(ge=1.5, le=40)]
PanelCount = Annotated[int, Field(ge=1, le=12)]
Limits = tuple[float | None, float | None]


class NamedDiagnostic(NamedTuple):
    """A diagnostic that at least one of some estimators must record."""

    path: tuple[str | int, ...]
    """The key that names it."""
    name: str | None
    """None if any diagnostic will do."""
    pairings: list[Pairing]


class Display(Component):
    """A table or a figure."""

    title: str | None = None
    """A title in place of the default one."""
    label: str | None = Field(None, min_length=1, max_length=60)
    r"""A name by which `--table` or `--figure` chooses it. It is a LaTeX table's `\label`, and the
    name of a figure's file."""
    notes: bool = True
    """Whether to print the notes under it."""

    @field_validator("label")
    @classmethod
    def _check_label(cls, label: str | None) -> str | None:
        if label and not all(c.isascii() and (c.isalnum() or c in ":._-") for c in label):
            raise OptionError((), "use only letters, digits and `:._-`, as in tab:bias.")
        return label

    def check(self, study: Outline) -> None:
        """Raise `OptionError` or `IrfsimError` if it could not be made once the study has run."""

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        """Mistakes that earlier releases passed over. They get a notice, and stop no config."""
        yield from ()

    def named_diagnostics(self, study: Outline) -> Iterator[NamedDiagnostic]:
        """Those that it shows, which `check` cannot know of without an estimate."""
        yield from ()


class TableKind(Display):
    """An entry of a config's `tables`."""

    leads: ClassVar[bool] = False
    """Whether it sums up the estimators and their cautions, so that a report opens with the tables,
    lists neither, and draws no figure unasked."""
    pools_dgps: ClassVar[bool] = False
    """Whether its column `dgp` names sets of DGPs, which have no swept values."""

    digits: int | None = Field(None, ge=0, le=8)
    """Decimals to show. By default they suit each statistic and its size."""
    monte_carlo_errors: bool = True
    """Whether to print the Monte Carlo standard errors, in parentheses."""
    bold: bool = True
    """Whether to mark the best entry."""

    @abstractmethod
    def build(self, run: StoredRun) -> Table:
        """Read the run one cell at a time."""

    def finished(self, table: Table, study: Outline) -> Table:
        """What `build` gave, with the swept values and the options that all tables have."""
        return replace(
            table if self.pools_dgps else study.with_swept(table),
            measures=tuple(m if self.bold else replace(m, best=None) for m in table.measures),
            label=self.label,
            digits=self.digits,
            shows_errors=self.monte_carlo_errors,
            shows_notes=self.notes,
        )


class FigureKind(Display):
    """An entry of a config's `figures`. List it first among the bases, for its `title`."""

    title: str | Literal[False] | None = None  # type: ignore[assignment]
    """A title in place of the default one, or `false` for none."""
    size: tuple[Inches, Inches] | None = None
    """The width and the height, in inches."""
    grid: tuple[PanelCount, PanelCount] | None = None
    """The numbers of rows and of columns of panels."""
    gridlines: bool = False
    """Whether to draw light lines at the ticks."""
    x_limits: Limits | None = None
    """The ends of the horizontal axis. An end that is `null` follows the data."""
    y_limits: Limits | None = None
    """The ends of the vertical axis. An end that is `null` follows the data."""
    log: Literal["x", "y", "both"] | None = None
    """The axis with a logarithmic scale."""

    @field_validator("title", mode="before")
    @classmethod
    def _no_title(cls, given: Any) -> Any:
        """A YAML file's titles are always read as text."""
        return False if isinstance(given, str) and given.lower() in ("", "false") else given

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for axis, limits in (("x", self.x_limits), ("y", self.y_limits)):
            ends = [end for end in limits or () if end is not None]
            if len(ends) == 2 and ends[0] >= ends[1]:
                raise OptionError(f"{axis}_limits", "the range is empty. Put the lower end first.")
            if self.is_log(axis) and ends and ends[0] <= 0:
                raise OptionError(f"{axis}_limits", "a logarithmic axis needs ends above zero.")
        return self

    @abstractmethod
    def draw(self, run: StoredRun) -> list["Figure"]:
        """One or more figures. Import Matplotlib here, not at the top of the module."""

    def caption(self, run: StoredRun) -> str:
        """The notes under each of its figures."""
        return ""

    def is_log(self, axis: str) -> bool:
        return self.log in (axis, "both")

    def refuse_log(self, axis: str, what: str) -> None:
        if self.is_log(axis):
            raise OptionError(
                "log", f"a logarithmic {axis} axis cannot show {what}. Keep that axis linear."
            )

    def require_room(self, panels: int) -> None:
        """For a kind that is always one figure."""
        if self.grid and self.grid[0] * self.grid[1] < panels:
            raise OptionError("grid", f"the figure has {panels} panels. Give a larger grid.")

    def new_figure(
        self, panels: int, title: str, columns: int | None = None, **sharing: Any
    ) -> tuple["Figure", list["Axes"]]:
        columns = self.grid[1] if self.grid else columns
        title = "" if self.title is False else title
        return style.new_figure(panels, title, columns, self.size, **sharing)

    def finish(self, figure: "Figure", caption: str) -> None:
        """Apply the options that all figures have to what `draw` gave."""
        for axes in (each for each in figure.axes if each.get_label() != "<colorbar>"):
            if self.gridlines:
                axes.grid(color="0.9", linewidth=0.5)
                axes.set_axisbelow(True)
            style.scale_axis(axes, "x", self.x_limits, self.is_log("x"))
            style.scale_axis(axes, "y", self.y_limits, self.is_log("y"))
        style.add_caption(figure, caption if self.notes else "", self.size)


TABLES: Registry[TableKind] = Registry("table", "irfsim.report.tables")
FIGURES: Registry[FigureKind] = Registry("figure", "irfsim.report.figures")
