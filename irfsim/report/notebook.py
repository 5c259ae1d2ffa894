"""A figure that shows itself in a notebook, without pyplot's global state."""

from matplotlib.figure import Figure

from irfsim.report.style import figure_bytes


class NotebookFigure(Figure):
    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return figure_bytes(self, "png"), {"width": round(100 * self.get_figwidth())}
