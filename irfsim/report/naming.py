"""What tables and figures call their keys, and the values of those."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from irfsim.report.sweeps import value_text
from irfsim.report.typeset import Typeset

_HEADS = {"dgp": "DGP", "sample_size": "T", "horizon": "h", "part": "", "name": "Response"}


@dataclass(frozen=True)
class Naming:
    swept: Mapping[str, str] = field(default_factory=dict)
    """The swept names, by their columns."""
    typeset: Typeset | None = None
    """Given for LaTeX and for figures, whose names are then marked."""

    def head(self, key: str, otherwise: str | None = None) -> str:
        text = self.swept.get(key) or otherwise or _HEADS.get(key, key.replace("_", " "))
        return self.typeset.name(self.swept.get(key, key), text) if self.typeset else text

    def stub_head(self, key: str) -> str:
        return self.head(key, None if key in _HEADS else key.replace("_", " ").capitalize())

    def value(self, key: str, value: Any) -> str:
        if key in self.swept and isinstance(value, int | float):
            return value_text(value).replace("-", "−" if self.typeset else "-")
        return self.typeset.mark(plain(value)) if self.typeset else plain(value)

    def label(self, key: str, value: Any) -> str:
        """A key's value where no head says what it is."""
        if isinstance(value, int | float) or (key in self.swept and value is not None):
            return f"{self.head(key)} = {self.value(key, value)}"
        return self.value(key, value)


def plain(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:g}" if isinstance(value, float) else " ".join(str(value).split())
