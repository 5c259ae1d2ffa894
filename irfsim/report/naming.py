"""What tables and figures call their keys, and the values of those."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from irfsim.report.sweeps import value_text
from irfsim.report.typeset import Typeset

_HEADS = {"dgp": "DGP", "sample_size": "T", "horizon": "h", "part": "", "name": "Response"}


@dataclass(frozen=True)
class Naming:
    swept: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By column: each swept name, and what the labels call it."""
    typeset: Typeset | None = None
    """Given for LaTeX and for figures, whose names are then marked."""

    def head(self, key: str, otherwise: str | None = None) -> str:
        usual = otherwise or _HEADS.get(key, key.replace("_", " "))
        name, text = self.swept.get(key, (key, usual))
        if self.typeset is None:
            return text
        return self.typeset.name(name, self.typeset.name(text, text) if key in self.swept else text)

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
