"""What is known of a study before any of it has run. Tables and figures are checked against it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import pyarrow as pa

from irfsim.report.naming import Naming
from irfsim.report.sweeps import KEYS, SweepPoint, Sweeps
from irfsim.report.table import Table
from irfsim.report.typeset import Typeset
from irfsim.store.manifest import Cell, EstimatorRecord, Keep
from irfsim.store.reader import StoredRun

Pairing = tuple[Cell, EstimatorRecord]
_outlines: WeakKeyDictionary[StoredRun, "Outline"] = WeakKeyDictionary()


@dataclass(frozen=True)
class Outline:
    cells: list[Cell]
    """Those that `first_dgps` leaves for later may be here, but without their responses."""
    estimators: list[EstimatorRecord]
    keep: Keep
    config: Mapping[str, Any]
    with_se: Collection[str] | None = None
    """The labels of the estimators that give standard errors. A stored run does not record it."""

    @classmethod
    def of(cls, run: StoredRun) -> "Outline":
        if run not in _outlines:
            stored = run.manifest
            _outlines[run] = cls(stored.cells, stored.estimators, stored.keep, stored.config)
        return _outlines[run]

    @cached_property
    def labels(self) -> list[str]:
        """The estimators', in the study's order."""
        return list(dict.fromkeys(record.label for record in self.estimators))

    @cached_property
    def horizons(self) -> list[int]:
        return sorted({h for cell in self.cells for h in cell.horizons if h is not None})

    @cached_property
    def benchmark(self) -> str | None:
        """The first that a table names, which also serves the tables that name none."""
        named = (table.get("benchmark") for table in self._entries("tables"))
        return next((str(label) for label in named if label is not None), None)

    def _entries(self, key: str) -> list[Mapping[str, Any]]:
        return [entry for entry in self.config.get(key, ()) if isinstance(entry, Mapping)]

    @cached_property
    def dgp_sweeps(self) -> Sweeps:
        return Sweeps("dgp", self._entries("dgps"))

    @cached_property
    def estimator_sweeps(self) -> Sweeps:
        return Sweeps("estimator", self._entries("estimators"), self.dgp_sweeps.names)

    @cached_property
    def swept(self) -> dict[str, str]:
        """The swept names, by their columns."""
        return self.dgp_sweeps.names | self.estimator_sweeps.names

    @cached_property
    def typeset(self) -> Typeset:
        if not self.config.get("typeset"):
            return Typeset({})
        labels = [*self.labels, *(n for cell in self.cells for n in (cell.dgp, *cell.responses))]
        displays = [*self._entries("tables"), *self._entries("figures")]
        others = [
            *KEYS,
            *self.swept.values(),
            *(n for d in displays for n in d.get("groups") or ()),
        ]
        for _, sweeps, points in self._sides(self._pairings):
            values = (value for point in points for value in sweeps.values(point).values())
            others += [value for value in values if isinstance(value, str)]
            others += sweeps.stems(points, self.swept)
        latex = {name: str(source) for name, source in self.config["typeset"].items()}
        return Typeset(latex, labels, others)

    @cached_property
    def naming(self) -> Naming:
        sides = self.dgp_sweeps, self.estimator_sweeps
        swept = {key: (name, side.head(name)) for side in sides for key, name in side.names.items()}
        return Naming(swept, self.typeset)

    @cached_property
    def _pairings(self) -> list[Pairing]:
        """One for each DGP and estimator."""
        cells = {cell.dgp: cell for cell in self.cells}.values()
        return [(cell, self.estimators[i]) for cell in cells for i in cell.estimators]

    def _sides(self, pairings: Sequence[Pairing]) -> list[tuple[str, Sweeps, list[SweepPoint]]]:
        dgps = [self.dgp_sweeps.point(cell.dgp, cell.tags) for cell, _ in pairings]
        estimators = [self.estimator_sweeps.point(r.label, r.tags) for _, r in pairings]
        return [("dgp", self.dgp_sweeps, dgps), ("estimator", self.estimator_sweeps, estimators)]

    def keys(
        self, pairings: Sequence[Pairing], shown: Collection[str | None]
    ) -> list[dict[str, Any]]:
        """For each: its swept values, and its labels without the values that are `shown` apart."""
        found: list[dict[str, Any]] = [{} for _ in pairings]
        for key, sweeps, points in self._sides(pairings):
            for keys, point, stem in zip(found, points, sweeps.stems(points, shown), strict=True):
                keys |= {key: stem or None} | sweeps.values(point)
        return found

    def swept_columns(self, keys: Sequence[Mapping[str, Any]]) -> dict[str, pa.Array]:
        return {
            column: sweeps.array(column, [each[column] for each in keys])
            for sweeps in (self.dgp_sweeps, self.estimator_sweeps)
            for column in sweeps.names
        }

    def with_swept(self, table: Table) -> Table:
        """With a last column for each swept name, if the rows are those of single DGPs."""
        data = table.data
        if not self.swept or "dgp" not in data.column_names:
            return table
        by_estimator = "estimator" in data.column_names
        known = {(c.dgp, r.label if by_estimator else None): (c, r) for c, r in self._pairings}
        labels = data["estimator"].to_pylist() if by_estimator else [None] * len(data)
        places = list(zip(data["dgp"].to_pylist(), labels, strict=True))
        distinct = list(dict.fromkeys(places))
        laid_out = {k: self.naming.swept[k] for k in table.keys if k not in data.column_names}
        found = dict(zip(distinct, self.keys([known[p] for p in distinct], laid_out), strict=True))
        rows = [found[place] for place in places]
        for column, values in self.swept_columns(rows).items():
            key = "dgp" if column in self.dgp_sweeps.names else "estimator"
            if key in data.column_names:
                while column in data.column_names:
                    column = f"{key}_{column}"
                data = data.append_column(column, values)
        changed = ("dgp", "estimator", *laid_out) if laid_out else ()
        shown = {key: [row[key] for row in rows] for key in changed}
        rivals = tuple(key for key in laid_out if key in self.estimator_sweeps.names)
        return replace(table, data=data, shown=shown, rivals=rivals, naming=Naming(laid_out))
