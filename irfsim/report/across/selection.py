"""What the tables and figures across DGPs share: choosing the DGPs, and splitting them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa
from pydantic import Field

from irfsim.core.dgp import Tags
from irfsim.errors import IrfsimError, OptionError, suggest
from irfsim.report.across.population import (
    ALWAYS_KNOWN,
    OF_INTERVALS,
    Population,
    Weight,
    scaled_results,
)
from irfsim.report.kinds import TableKind
from irfsim.report.outline import Outline
from irfsim.report.selection import CellSelection, Members, require_label, unkept
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

_MOST_GROUPS = 24
_SHOWN_HORIZONS = 8
_gathered: WeakKeyDictionary[StoredRun, dict[Any, tuple[list[Population], list[str]]]]
_gathered = WeakKeyDictionary()


class AcrossDGPs(CellSelection):
    by: str | None = None
    """Split the DGPs by this tag, such as `shock` or a swept name."""
    least_coverage: Weight = 0.8
    """`share_covering` is the share of DGPs whose coverage is at least this."""

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_responses(cell for cell, _ in self.cells(study))
        groups = self.split(study)
        if len(groups) > _MOST_GROUPS and self.by:
            raise OptionError(
                "by", f"`by: {self.by}` makes {len(groups)} groups. Take a coarser tag."
            )
        for members in groups.values():
            records = {record.label: record for _, records in members for record in records}
            if all(len(own) < len(records) for _, own in members):
                raise OptionError(
                    (),
                    f"'{self.kind}' compares estimators on the DGPs that they share, and there are "
                    "none. Choose some with `estimators`.",
                )
            self.check_group(members, records)

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        """`check` for the DGPs of one population, whose estimators are `records`."""

    def split(self, run: StoredRun | Outline) -> dict[tuple[int, str], Members]:
        """By sample size and group."""
        groups: dict[tuple[int, str], Members] = defaultdict(list)
        for cell, records in self.cells(run):
            groups[cell.sample_size, group_of(cell.dgp, cell.tags, self.by)].append((cell, records))
        return groups

    def populations(self, run: StoredRun) -> tuple[list[Population], list[str]]:
        """One for each sample size and group, and notes on what they leave out."""
        known = _gathered.setdefault(run, {})
        shown = [
            r.label for r in run.manifest.estimators if r.label in (self.estimators or (r.label,))
        ]
        selection = self.dgps, tuple(shown), self.sample_sizes, self.by, self.least_coverage
        if selection not in known:
            known[selection] = self._gather(run)
        found, notes = known[selection]
        return list(found), list(notes)

    def _gather(self, run: StoredRun) -> tuple[list[Population], list[str]]:
        groups, found, notes = self.split(run), [], []
        for (periods, group), members in groups.items():
            keys: dict[str, str | int] = {"sample_size": periods}
            population, omitted = _population(
                run, keys | ({"group": group} if self.by else {}), members, self.least_coverage
            )
            where = f" at T = {periods}{f', {group}' * bool(group)}" * (len(groups) > 1)
            notes += [f"Left out{where}: {'; '.join(omitted)}."] if omitted else []
            found += [population] if population else []
        if not found:
            raise IrfsimError(
                f"'{self.kind}' finds no DGP of {run.path} with a nonzero response and results "
                "from every estimator. See `irfsim status` and the table `failures`."
            )
        return found, notes


def group_of(dgp: str, tags: Tags, by: str | None) -> str:
    """The name of a DGP's group when they are split by a tag."""
    if by is None:
        return ""
    if by not in tags:
        raise IrfsimError(f"cannot split by '{by}': '{dgp}' has no such tag. {suggest(by, tags)}")
    value = tags[by]
    return value if isinstance(value, str) else f"{by} = {value}"


def _population(
    run: StoredRun, keys: dict[str, str | int], members: Members, least_coverage: float
) -> tuple[Population | None, list[str]]:
    results = [{r.label: scaled_results(run, cell, r) for r in rs} for cell, rs in members]
    usable: dict[str, bool] = defaultdict(bool)
    for found in results:
        for label, (values, _) in found.items():
            usable[label] = usable[label] or bool(_complete(values).any())
    labels = [label for label in usable if usable[label]]
    omitted = [f"{label}, which lacks results" for label in usable if not usable[label]]
    cells, rows, blocks, failures = [], [], [], np.zeros(len(labels), int)
    for (cell, _), found in zip(members, results, strict=True):
        if labels and all(label in found for label in labels):
            block = np.stack([found[label][0] for label in labels], axis=1)
            complete = _complete(block)
            cells += [cell] * int(complete.sum())
            rows += np.flatnonzero(complete).tolist()
            blocks.append(block[..., complete])
            failures += [found[label][1] * complete.any() for label in labels]
    total = sum(len(cell.responses) for cell, _ in members)
    if len(cells) < total:
        omitted.append(
            f"{total - len(cells):,} of {total:,} responses, which are zero throughout or lack "
            "some estimator's results"
        )
    if not cells:
        return None, omitted
    horizons = [horizon for horizon in cells[0].horizons if horizon is not None]
    values = np.concatenate(blocks, axis=-1)
    nominal = {record.label: record.level for _, records in members for record in records}
    levels = np.array([nominal[label] for label in labels], float)
    return Population(
        keys, labels, horizons, cells, rows, values, failures, levels, least_coverage
    ), omitted


def _complete(values: np.ndarray) -> np.ndarray:
    """(statistics, ..., responses) -> (responses,)"""
    return np.isfinite(values[:ALWAYS_KNOWN]).reshape(-1, values.shape[-1]).all(axis=0)


def require_intervals(
    records: dict[str, EstimatorRecord], measure: str, labels: Sequence[str] = ()
) -> None:
    """For a measure of intervals: each of `labels` must have one, or else some estimator."""
    bounded = [label for label, record in records.items() if record.level]
    lacking = [label for label in labels if label not in bounded]
    if measure in OF_INTERVALS and (lacking or not bounded):
        who = f"'{lacking[0]}' has none" if lacking else "no estimator has one"
        raise OptionError(
            (), f"`{measure}` is a measure of intervals, and {who}. Add an `interval`."
        )


def require_results(population: Population, labels: Sequence[str]) -> None:
    for label in labels:
        if label not in population.estimators:
            raise IrfsimError(
                f"'{label}' has no results at T = {population.keys['sample_size']}. Finish the "
                "run, or see the table `failures`."
            )


class Pairs(AcrossDGPs):
    pairs: tuple[tuple[str, str], ...] | None = Field(None, min_length=1)
    """Each is [estimator, rival]; by default every later estimator against the first."""

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        for label in (label for pair in self.pairs or () for label in pair):
            require_label("pairs", label, list(records))
        if not self.pairs and len(records) < 2:
            raise OptionError((), f"'{self.kind}' needs two estimators. Add one to the study.")

    def contests(self, population: Population) -> Sequence[tuple[str, str]]:
        first, *rest = population.estimators
        pairs = self.pairs or [(label, first) for label in rest]
        if not pairs:
            raise IrfsimError(
                f"'{self.kind}' needs two estimators, and only '{first}' has results."
            )
        require_results(population, [label for pair in pairs for label in pair])
        return pairs


class AcrossTable(AcrossDGPs, TableKind):
    def table(
        self,
        run: StoredRun,
        populations: Sequence[Population],
        title: str,
        records: list[dict[str, Any]],
        measures: Sequence[Measure],
        notes: Sequence[str],
        **layout: tuple[str, ...],
    ) -> Table:
        sizes = " and ".join(dict.fromkeys(f"{each.size:,}" for each in populations))
        each = " in each panel" * (len(populations) > 1)
        facts = f"{sizes} DGPs{each}, {self.replications(run)} replications."
        failed: dict[str, int] = defaultdict(int)
        for population in populations:
            for label, count in zip(population.estimators, population.failures, strict=True):
                failed[label] += count
        mark = Outline.of(run).typeset.mark
        if listed := [f"{mark(label)} {count:,}" for label, count in failed.items() if count]:
            facts += f" Failed replications, over all DGPs, are left out: {', '.join(listed)}."
        return Table(
            self.title or title,
            pa.Table.from_pylist(records),
            layout["rows"],
            tuple(measures),
            layout.get("columns", ()),
            (*populations[0].keys, *layout.get("panels", ())),
            (facts, *notes),
        )


class ByHorizons(AcrossTable):
    horizons: tuple[int, ...] | None = Field(None, min_length=1)
    """The horizons to show; by default a few across the range."""

    def check(self, study: Outline) -> None:
        super().check(study)
        for error in unkept(self.horizons or (), study):
            raise error

    def populations(self, run: StoredRun) -> tuple[list[Population], list[str]]:
        found, notes = super().populations(run)
        kept = found[0].horizons
        if len(kept) > _SHOWN_HORIZONS:
            step = -(-(len(kept) - 1) // 5)
            kept = sorted({*kept[:3], *kept[::step], kept[-1]})
        return [each.at(list(dict.fromkeys(self.horizons or kept))) for each in found], notes
