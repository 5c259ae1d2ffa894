"""What is known of a sample's dates."""

import re
from dataclasses import dataclass

from irfsim.errors import OptionError


@dataclass(frozen=True)
class Calendar:
    """Without dates, periods go by their numbers, from 1."""

    seasons: int | None = None
    """Periods in a year, if the dates tell."""
    spans: tuple[tuple[str, range], ...] = ()
    """The rows of each date, or range of dates, that the config names under `dummies`."""

    def rows(self, span: str) -> range:
        """The rows, from 0, of a period or of a range written `first..last`."""
        for name, rows in self.spans:
            if name == span:
                return rows
        if numbers := re.fullmatch(r"(\d+)(?:\s*\.\.\s*(\d+))?", span.strip()):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if 1 <= first <= last:
                return range(first - 1, last)
        raise OptionError(
            "dummies",
            f"'{span}' is not a period of these data, which have no dates. Give a period's number, "
            "from 1, or a range such as 50..53.",
        )
