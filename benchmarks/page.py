"""The page's numbers, tables and sections."""

import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Row = tuple[str, ...]


def duration(seconds: float) -> str:
    unit, scale = next(u for u in (("s", 1), ("ms", 1e-3), ("µs", 0)) if seconds >= u[1])
    return f"{float(f'{seconds / (scale or 1e-6):.3g}'):g} {unit}"


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:,.0f}"


def megabytes(value: float) -> str:
    return f"{value:,.0f} MB"


@dataclass(frozen=True)
class Cost:
    """Some work's seconds as a multiple of another's."""

    work: str
    seconds: float
    reference: float

    def row(self) -> Row:
        times = duration(self.seconds), duration(self.reference)
        return self.work, *times, ratio(self.seconds / self.reference)


def table(heads: Sequence[str], rows: Iterable[Row]) -> str:
    """Rows are shown as they are measured."""
    lines = [f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
    for row in rows:
        lines.append(f"| {' | '.join(row)} |")
        print(lines[-1], file=sys.stderr, flush=True)
    return "\n".join(lines)


def sections_of(page: str) -> dict[str, str]:
    """The text under each heading of the second level."""
    _, *parts = re.split(r"^## (.*)\n", page, flags=re.MULTILINE)
    return {title: text.strip() for title, text in zip(parts[::2], parts[1::2], strict=True)}
