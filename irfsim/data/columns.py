"""Transformed series that can explain their missing values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from irfsim.core.transforms import Transform
from irfsim.data.layouts.listing import Series
from irfsim.data.options import matches, rule_for
from irfsim.data.reading import Frame
from irfsim.errors import OptionError, suggest


class Column:
    def __init__(self, frame: Frame, name: str, transform: Transform) -> None:
        self.frame, self.name, self.transform = frame, name, transform
        self.series: Series = frame.series[name]
        self.values = transform.apply(self.series.values)
        if transform.cumsum and frame.units:
            # A unit's running sum is unknown after a gap, which a panel does not refuse.
            absent = np.isnan(self.values)
            begun = np.logical_or.accumulate(~absent, axis=-1)
            self.values[np.logical_or.accumulate(begun & absent, axis=-1)] = np.nan
        # A faulty cell counts as present, so that it is reported and not trimmed away.
        present = ~np.isnan(self.series.values)
        present.flat[list(self.series.faults)] = True
        self.present = ~np.isnan(transform.apply(np.where(present, 1.0, np.nan)))
        self.omitted = np.zeros(len(frame.periods), bool)
        """Where the transformed value would use a period of `data.omit`."""

    def omit(self, periods: np.ndarray) -> None:
        """Blank every value that uses one of these periods, which may then have gaps or typos."""
        if self.transform.cumsum:
            raise OptionError(
                "omit",
                f"'{self.name}' is a `cumsum`, so all its later values use the omitted periods. "
                "Give the series in levels, or drop `cumsum` and use `target.cumulate`.",
            )
        self.omitted = np.isnan(self.transform.apply(np.where(periods, np.nan, 1.0)))
        self.omitted[: self.transform.reach] = periods[: self.transform.reach]
        self.values = np.where(self.omitted, np.nan, self.values)
        self.present &= ~self.omitted
        faults = {
            at: why for at, why in self.series.faults.items() if not periods[at % len(periods)]
        }
        self.series = replace(self.series, faults=faults)

    def fault(self, span: slice, shock: bool = False) -> str | None:
        values = self.values[span]
        holes = np.flatnonzero(~np.isfinite(values) & ~self.omitted[span])
        if len(holes):
            return self._explain(span.start + int(holes[0]), shock)
        return self.constant(span)

    def constant(self, span: slice) -> str | None:
        values = self.values[..., span]
        values = values[~np.isnan(values)]
        if not len(values) or np.ptp(values) <= 1e-12 * np.abs(values).max():
            return (
                f"{self.series.grid.name}: the column '{self.name}' is constant from "
                f"{self.frame.label(span.start)} to {self.frame.label(span.stop - 1)}. Leave it "
                "out of `variables`, or of the key that names it."
            )
        return None

    def typo(self, span: slice) -> str | None:
        """What is wrong with the first cell that is neither a number nor missing."""
        first = span.start - self.transform.reach
        for position, fault in self.series.faults.items():
            if first <= position % len(self.frame.periods) < span.stop:
                return f"{self.series.place(position)}, column '{self.name}': {fault}"
        return None

    def _explain(self, hole: int, shock: bool) -> str:
        series, raw = self.series, self.series.values
        spoiled = np.isnan(raw) | self.transform.undefined(raw)
        earlier = range(hole, max(hole - self.transform.reach, 0) - 1, -1)
        position = next((p for p in earlier if spoiled[p]), hole)
        place, when = series.place(position), self.frame.label(position)
        remedy = "or choose a sample without it with `start` and `end`."
        gap_remedy = f"count it as zero with `zero_gaps: [{self.name}]`, " * shock + remedy
        if series.lines[position] < 0:
            return f"{place}: a gap: there is no row for {when}. {series.remedy}, {gap_remedy}"
        where = f"{place}, column '{self.name}'"
        if position in series.faults:
            return f"{where}: {series.faults[position]}"
        if np.isnan(raw[position]):
            done = "".join(f" The series {notice}" for notice in series.notices)
            return (
                f"{where}: a gap: the value for {when} is missing. Fill it in, {gap_remedy}{done}"
            )
        return f"{where}: the transform is undefined for {raw[position]:g}. Change it, {remedy}"


def transformed(
    frame: Frame,
    names: Sequence[str],
    rules: str | Mapping[str, str],
    path: tuple[str, ...],
    exempt: Collection[str] = (),
) -> list[Column]:
    """The `exempt`, such as a shock, are transformed only by a rule with their exact name."""
    rules = {"*": rules} if isinstance(rules, str) else rules
    for pattern in rules:
        if pattern != "*" and not any(matches(name, pattern) for name in frame.names):
            hint = suggest(pattern, frame.names)
            raise OptionError((*path, "transform", pattern), f"no column '{pattern}'. {hint}")
    columns = []
    for name in names:
        key = "" if name in exempt and name not in rules else rule_for(name, rules)
        try:
            transform = Transform.parse(rules.get(key, "level"), frame.series[name].code)
        except ValueError as error:
            raise OptionError((*path, "transform", key), f"'{name}': {error}") from None
        columns.append(Column(frame, name, transform))
    return columns
