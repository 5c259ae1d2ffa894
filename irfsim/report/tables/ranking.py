"""Tables that rank estimators over a spread of DGPs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa
from pydantic import Field

from irfsim.errors import OptionError, suggest
from irfsim.report.kinds import TABLES
from irfsim.report.outline import Outline
from irfsim.report.scores import CRITERIA, Scores, cell_scores
from irfsim.report.selection import ByHorizon, Members
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

OVERALL = "overall"
Criterion = Literal["rmse", "median_error", "bias", "coverage", "length"]
_MEASURES = {
    "rmse": Measure("rmse", "RMSE", 2, "lowest"),
    "median_error": Measure("median_error", "Median error", 2, "lowest"),
    "bias": Measure("bias", "Bias", 2, "lowest"),
    "coverage": Measure("coverage", "Coverage", 2),
    "length": Measure("length", "Length", 2),
}


@dataclass(frozen=True)
class _Contest:
    estimators: list[EstimatorRecord]
    groups: list[str]
    scenarios: dict[str, Scores]
    """`OVERALL` comes first."""


_CONTESTS: WeakKeyDictionary[StoredRun, dict[str, _Contest]] = WeakKeyDictionary()


class Pooled(ByHorizon):
    """DGPs whose labels agree up to a colon form a scenario, and scenarios weigh equally unless
    `weights` says otherwise."""

    weights: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """The weight of each scenario in the overall figures; 1 for any that is not named."""

    def keys(self, study: Outline) -> tuple[str, ...]:
        return self.own_keys

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_draws(study)
        members = [(cell, records) for cell, records in self.cells(study) if cell.responses]
        if members and not _in_every_cell(members):
            raise OptionError(
                (), f"'{self.kind}' needs estimators that run on every DGP. Add `dgps`."
            )

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        yield from super().idle_options(study)
        for option in (option for option in ("rows", "columns") if getattr(self, option)):
            yield OptionError(option, f"'{self.kind}' has a fixed layout. Delete the key.")
        scenarios = dict.fromkeys(cell.dgp.partition(":")[0] for cell in study.cells)
        for name in (name for name in self.weights if name not in scenarios):
            hint = suggest(name, scenarios)
            yield OptionError(("weights", name), f"no scenario is called '{name}'. {hint}")

    def contest(self, run: StoredRun) -> _Contest:
        """Computed once for all the tables of a run that select the same part of it."""
        cells = self.dgps, self.estimators, self.sample_sizes
        key = repr((*cells, self.responses, self.horizons, self.groups, self.weights))
        known = _CONTESTS.setdefault(run, {})
        if key not in known:
            known[key] = self._compute(run)
        return known[key]

    def _compute(self, run: StoredRun) -> _Contest:
        """Of the estimators that run on every DGP."""
        chosen = list(self.cells(run))
        shared = _in_every_cell(chosen)
        parts: dict[str, list[Scores]] = {}
        for cell, records in chosen:
            groups = self.horizon_groups(cell)
            estimators = [record for record in records if record.label in shared]
            scores = cell_scores(
                run, cell, estimators, list(groups.values()), self.response_rows(cell)
            )
            parts.setdefault(cell.dgp.partition(":")[0], []).append(scores)
        scenarios = {name: Scores.average(members) for name, members in parts.items()}
        weights = [self.weights.get(name, 1.0) for name in scenarios]
        overall = Scores.average(list(scenarios.values()), weights)
        names = ["" if group is None else str(group) for group in groups]
        return _Contest(estimators, names, {OVERALL: overall} | scenarios)

    def facts(self, run: StoredRun) -> str:
        cells = [cell for cell, _ in self.cells(run)]
        sizes = ", ".join(dict.fromkeys(str(cell.sample_size) for cell in cells))
        return (
            f"Pooled over the responses and {len({cell.dgp for cell in cells})} DGPs, each with "
            f"{self.replications(run)} replications of {sizes} periods."
        )


def _in_every_cell(members: Members) -> set[str]:
    return set.intersection(*({record.label for record in records} for _, records in members))


@TABLES.register
class Ranking(Pooled):
    """Estimators from best to worst on each criterion of `scores`, with ties marked."""

    kind: Literal["ranking"] = "ranking"

    def build(self, run: StoredRun) -> Table:
        contest = self.contest(run)
        typeset = Outline.of(run).typeset
        labels = [typeset.mark(record.label) for record in contest.estimators]
        overall, *others = contest.scenarios.items()
        records = []
        for group, horizons in enumerate(contest.groups):
            for criterion in CRITERIA:
                tiers = overall[1].tiers(criterion, group)
                if not tiers:
                    continue
                leaders = {name: scores.tiers(criterion, group)[0] for name, scores in others}
                exceptions = [
                    f"{name}: {labels[tier[0]]}"
                    for name, tier in leaders.items()
                    if tiers[0][0] not in tier
                ]
                ties = [" ≈ ".join(labels[i] for i in tier) for tier in tiers]
                remark = f" ({'; '.join(exceptions)})" if exceptions else ""
                records.append(
                    {
                        "horizons": horizons,
                        "criterion": _MEASURES[criterion].head,
                        "order": " < ".join(ties) + remark,
                        "in_words": " better than ".join(ties) + remark,
                    }
                )
        columns = ("horizons", "criterion", "order", "in_words")
        shown = {"in_words": [record["in_words"] for record in records]}
        records = [{key: typeset.as_plain(text) for key, text in each.items()} for each in records]
        data = pa.Table.from_pylist(records, pa.schema(dict.fromkeys(columns, pa.string())))
        notes = (
            self.facts(run),
            "≈ joins estimators that are within Monte Carlo error of the first of them (a paired "
            "test at 5%). Coverage ranks by distance from the nominal level. A short interval is "
            "a merit only where it covers. Parentheses name each scenario in which another "
            "estimator clearly beats the leader.",
        )
        measures = (Measure("in_words", "From best to worst"),)
        title = self.title or "Ranking of the estimators"
        return Table(title, data, ("horizons", "criterion"), measures, notes=notes, shown=shown)


@TABLES.register
class PooledScores(Pooled):
    """RMSE, median error, bias, coverage and length, pooled over DGPs and responses.

    RMSE, median error and median length are geometric means of ratios to the first estimator's,
    so neither a series' units nor the choice of that estimator affects the order. Bias is the root
    mean square of the bias, net of Monte Carlo error, over the first estimator's RMSE. DGPs
    whose labels agree up to a colon form a scenario, and scenarios weigh equally unless
    `weights` says otherwise.
    """

    kind: Literal["scores"] = "scores"
    by_scenario: Criterion | None = None
    """Show this criterion in each scenario, in place of the overall figures of all of them."""

    def build(self, run: StoredRun) -> Table:
        contest = self.contest(run)
        shown = list(contest.scenarios) if self.by_scenario else [OVERALL]
        data = pa.Table.from_pylist(
            [
                record
                for scenario in shown
                for group in range(len(contest.groups))
                for record in _records(contest, scenario, group)
            ]
        )
        mark = Outline.of(run).typeset.mark
        first = mark(contest.estimators[0].label)
        bounded = next((mark(record.label) for record in contest.estimators if record.level), None)
        scales = {
            "rmse": f"RMSE is a ratio to that of {first}.",
            "median_error": f"Median error is a ratio to that of {first}.",
            "bias": f"Bias is a share of the RMSE of {first}.",
            "length": f"Length is a ratio to that of {bounded}." if bounded else "",
        }
        criteria = [self.by_scenario] if self.by_scenario else CRITERIA
        notes = (" ".join(filter(None, [self.facts(run), *map(scales.get, criteria)])),)
        measures = tuple(_MEASURES[criterion] for criterion in criteria)
        if self.by_scenario:
            title = self.title or f"{measures[0].head} in each scenario"
            return Table(title, data, ("horizons", "estimator"), measures, ("scenario",), (), notes)
        title = self.title or "Overall scores"
        return Table(title, data, ("horizons", "estimator"), measures, notes=notes)


def _records(contest: _Contest, scenario: str, group: int) -> list[dict[str, Any]]:
    """An estimator's rank is that of the first in its tier."""
    scores = contest.scenarios[scenario]
    records: list[dict[str, Any]] = [
        {"scenario": scenario, "horizons": contest.groups[group], "estimator": record.label}
        for record in contest.estimators
    ]
    for criterion in CRITERIA:
        with np.errstate(all="ignore"):
            values, errors = scores.shown(criterion, group)
        if criterion == "coverage":
            values = values + [record.level or np.nan for record in contest.estimators]
        ranks: dict[int, int] = {}
        for tier in scores.tiers(criterion, group):
            ranks |= dict.fromkeys(tier, len(ranks) + 1)
        for position, record in enumerate(records):
            known = position in ranks
            record[criterion] = float(values[position]) if known else None
            record[f"{criterion}_se"] = float(errors[position]) if known else None
            record[f"{criterion}_rank"] = ranks.get(position)
    return [r | {"n_failed": int(count)} for r, count in zip(records, scores.failed, strict=True)]
