"""The points of a study's sweeps: their labels, and their values as columns.

They are worked out from the config, which the runs of every release have stored.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from irfsim.core.dgp import Tags
from irfsim.statistics.summary import STATISTICS, with_errors
from irfsim.store import arrays

KEYS = ("dgp", "sample_size", "response", "estimator", "horizon")
"""The columns that identify a statistic."""
_OTHER_COLUMNS = (
    *("replication", "estimate", "lower", "upper", "se", "status", "level", "benchmark"),
    *("null", "size_adjusted", "set_lower", "set_upper", "n_empty"),
    *("n_ok", "n_failed", "n_intervals", "n_joint", "n_common", *with_errors("truth")),
    *with_errors("relative_mse", "relative_rmse", "relative_median_error", "relative_width"),
    *with_errors("rejection_rate", "lowest_coverage"),
    *("worst_horizon", "average_coverage", "average_length"),
    *(f"{name}_dominated" for name in ("rmse", "mse", "relative_rmse", "relative_mse")),
)


def grid_points(grid: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(grid, each, strict=True)) for each in itertools.product(*grid.values()))


def placeholders(names: Collection[str]) -> re.Pattern[str]:
    """Matches `$name`."""
    return re.compile(rf"\$({'|'.join(map(re.escape, names))})(?!\w)")


def _assignment(names: Collection[str]) -> str:
    """Matches a word such as `N=$units`."""
    return rf"(?<!\S)([^\s$]*)={placeholders(names).pattern},?(?!\S)"


def value_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def fill(text: str, values: Mapping[str, Any]) -> str:
    return placeholders(values).sub(lambda match: value_text(values[match[1]]), text)


def point_label(template: str, values: Mapping[str, Any]) -> str:
    """The entry's label with its `$name`s filled in, and the other values appended."""
    if not values:
        return template
    named = placeholders(values).findall(template)
    rest = [f"{name}={value_text(value)}" for name, value in values.items() if name not in named]
    return " ".join([fill(template, values), *rest]).strip()


@dataclass(frozen=True)
class SweepPoint:
    """A DGP or an estimator. One that comes from no sweep has no values."""

    template: str
    values: Mapping[str, Any]
    suffix: str = ""
    """What follows the point's label: the member of a family, or the interval."""

    def label_without(self, names: Collection[str], tidy: bool) -> str:
        """`AR($lags)` becomes `AR(lags)`. If `tidy`, a word such as `rho=$rho` goes altogether."""
        template = self.template
        if left_out := {name: name for name in self.values if name in names}:
            if tidy:
                template = re.sub(_assignment(left_out), "", template).strip(" ,")
            template = fill(template, left_out)
        rest = {name: value for name, value in self.values.items() if name not in names}
        return " ".join((point_label(template, rest) + self.suffix).split())


class Sweeps:
    """Those of a config's `dgps`, or of its `estimators`."""

    def __init__(self, key: str, entries: Sequence[Any], taken: Collection[str] = ()) -> None:
        self._points: dict[str, list[SweepPoint]] = defaultdict(list)
        values: dict[str, list[Any]] = defaultdict(list)
        for entry in (e for e in entries if isinstance(e, Mapping) and e.get("sweep")):
            template = str(entry.get("label", ""))
            for point in grid_points(entry["sweep"]):
                self._points[point_label(template, point)].append(SweepPoint(template, point))
            for name, listed in entry["sweep"].items():
                values[name] += listed
        self._types = {name: _common_type(listed) for name, listed in values.items()}
        self.names: dict[str, str] = {}
        """The swept names by their columns. A name that is taken gets the prefix `key`."""
        reserved = {*KEYS, *_OTHER_COLUMNS, *with_errors(*STATISTICS), *taken}
        for name in values:
            column = name
            while column in reserved or (column != name and column in values):
                column = f"{key}_{column}"
            self.names[column] = name
            reserved.add(column)

    def head(self, name: str) -> str:
        """`N` for `units`, if the labels say `N=$units` and agree on that."""
        templates = {point.template for points in self._points.values() for point in points}
        word = re.compile(_assignment([name]))
        heads = {match[1] for template in templates for match in word.finditer(template)}
        return (heads.pop() or name) if len(heads) == 1 else name

    def point(self, label: str, tags: Tags) -> SweepPoint:
        start = label
        while start and self._points:
            for point in self._points.get(start, ()):
                scalars = (i for i in point.values.items() if isinstance(i[1], str | int | float))
                if all(tags.get(name) == value for name, value in scalars):
                    return replace(point, suffix=label[len(start) :])
            start = start.rpartition(" ")[0]
        return SweepPoint(label, {})

    def values(self, point: SweepPoint) -> dict[str, Any]:
        """By column; None for a name that the point's entry does not sweep."""
        return {
            column: self._typed(name, point.values[name]) if name in point.values else None
            for column, name in self.names.items()
        }

    def _typed(self, name: str, value: Any) -> Any:
        return value_text(value) if self._types[name] is str else self._types[name](value)

    def array(self, column: str, values: Sequence[Any]) -> pa.Array:
        kind = self._types[self.names[column]]
        if kind is str:
            return arrays.strings(values)
        if kind is float:
            return arrays.floats(np.array(values, float))
        return arrays.integers(values, bool if kind is bool else np.int64)

    def stems(self, points: Sequence[SweepPoint], keys: Collection[str | None]) -> list[str]:
        """The labels without the swept values that these keys show. Different entries keep
        different labels, so that their results are never taken for one another's."""
        names = [name for column, name in self.names.items() if column in keys]
        for tidy in (True, False):
            stems = [point.label_without(names, tidy) for point in points]
            templates = {(s, point.template) for s, point in zip(stems, points, strict=True)}
            if len(templates) == len(set(stems)):
                return stems
        return [point.label_without((), False) for point in points]


def _common_type(values: list[Any]) -> type:
    """Lists, mappings and mixtures become the text that labels give them."""
    if all(isinstance(value, bool) for value in values):
        return bool
    if all(type(value) in (int, float) and abs(value) < 2**53 for value in values):
        return int if all(isinstance(value, int) for value in values) else float
    return str
