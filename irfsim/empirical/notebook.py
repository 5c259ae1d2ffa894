"""How results show themselves in a notebook. Outside IPython nothing here has any effect."""

import sys
import weakref
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import pyarrow as pa

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HTML_OF_TABLES: dict[int, Callable[[], str]] = {}


class DisplayedText(str):
    """A string that a notebook shows as it would be printed, and not in quotes."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.rstrip())


class DisplayedHtml(DisplayedText):
    def _repr_html_(self) -> str:
        return str(self)


class DisplayedMarkdown(DisplayedText):
    def _repr_markdown_(self) -> str:
        return str(self)


def displayed_text(text: str, format: str = "text") -> str:
    return {"html": DisplayedHtml, "markdown": DisplayedMarkdown}.get(format, DisplayedText)(text)


def displayed_table(table: pa.Table, html: Callable[[], str]) -> pa.Table:
    """The same table, which a notebook now shows as `html`.

    An Arrow table cannot be subclassed, so IPython is told to look each one up by its identity.
    A table that is derived from it shows as usual.
    """
    if (shell := _shell()) is not None:
        _register(shell)
        _HTML_OF_TABLES[id(table)] = html
        weakref.finalize(table, _HTML_OF_TABLES.pop, id(table))
    return table


@cache
def _register(shell: Any) -> None:
    def html(table: pa.Table) -> str | None:
        own = _HTML_OF_TABLES.get(id(table))
        return own() if own else earlier and earlier(table)

    earlier = shell.display_formatter.formatters["text/html"].for_type(pa.Table, html)


def hand_to_pyplot(figure: "Figure") -> None:
    """So that `plt.show()` shows the figure, and a notebook does at the end of the cell."""
    from matplotlib import pyplot

    pyplot.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    if (shell := _shell()) is not None and "inline" in pyplot.get_backend():
        # Once it is shown as a cell's value, the end of the cell must not show it again.
        shell.display_formatter.mimebundle_formatter.for_type(type(figure), pyplot.close)


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
