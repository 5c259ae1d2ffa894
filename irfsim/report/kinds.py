"""The contracts of the tables and figures that a config can name."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from irfsim.core.options import Component
from irfsim.core.registry import Registry
from irfsim.report.table import Table
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Display(Component):
    """A table or a figure."""

    title: str | None = None
    """A title in place of the default one."""

    def check(self, estimators: Sequence[str], horizons: Sequence[int]) -> None:
        """Raise `OptionError` if the options name a label or horizon that the study lacks."""


class TableKind(Display):
    """An entry of a config's `tables`."""

    leads: ClassVar[bool] = False
    """Whether it sums up the estimators and their cautions, so that a report opens with the tables,
    lists neither, and draws no figure unasked."""

    @abstractmethod
    def build(self, run: StoredRun) -> Table:
        """Read the run one cell at a time."""


class FigureKind(Display):
    """An entry of a config's `figures`."""

    @abstractmethod
    def draw(self, run: StoredRun) -> list["Figure"]:
        """One or more figures. Import Matplotlib here, not at the top of the module."""


TABLES: Registry[TableKind] = Registry("table", "irfsim.report.tables")
FIGURES: Registry[FigureKind] = Registry("figure", "irfsim.report.figures")
