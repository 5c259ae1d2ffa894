"""What is known of a sample's dates."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from irfsim.errors import OptionError

MOST_DUMMIES = 100_000


def first_after_break(share: float, periods: int) -> int:
    """The first row, from 0, after this share of a sample."""
    return round(share * periods)


def date_text(value: Any) -> Any:
    """A date, Timestamp or Period as a config writes it, or a list of them. The rest is kept."""
    if isinstance(value, np.datetime64):
        return str(value).replace("T", " ").partition(".")[0]
    if isinstance(value, date):
        return str(value)[:19].removesuffix(" 00:00:00")
    if hasattr(value, "end_time") and isinstance(last := value.end_time, date):
        # As in data, a fiscal period is named after the calendar period in which it ends.
        names = {"Q": f"{last.year}Q{(last.month + 2) // 3}", "Y": str(last.year)}
        return names.get(value.freqstr[0], str(value))
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1:
        return [date_text(item) for item in value]
    return value


@dataclass(frozen=True)
class Calendar:
    """Without dates, periods go by their numbers, from 1."""

    seasons: int | None = None
    """Periods in a year, if the dates tell."""
    spans: tuple[tuple[str, range], ...] = ()
    """The rows of each date, or range of dates, that the config names."""
    marked: tuple[int, ...] = ()
    """The rows in which the column of `Scheme.marker` is one."""
    break_at: float | None = None
    """The share of a simulated sample that precedes its DGP's change in volatility."""

    @cached_property
    def _rows_by_span(self) -> dict[str, range]:
        return dict(self.spans)

    def rows(self, span: str) -> range:
        """The rows, from 0, of a period or of a range written `first..last`."""
        if span in self._rows_by_span:
            return self._rows_by_span[span]
        if numbers := re.fullmatch(r"(\d+)(?:\s*\.\.\s*(\d+))?", span.strip()):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if last - first >= MOST_DUMMIES:
                raise OptionError(
                    "dummies",
                    f"'{span}' asks for a dummy variable in each of {last - first + 1:,} periods, "
                    f"which is over the limit of {MOST_DUMMIES:,}. Give a shorter range.",
                )
            if 1 <= first <= last:
                return range(first - 1, last)
        raise OptionError(
            "dummies",
            f"'{span}' is not a period of these data, which have no dates. Give a period's number, "
            "from 1, or a range such as 50..53.",
        )
