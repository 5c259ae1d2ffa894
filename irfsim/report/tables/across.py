"""Tables that sum up many DGPs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from irfsim.report.across.population import (
    HEADS,
    OF_INTERVALS,
    Measured,
    Pooling,
    Population,
    Weight,
    across_title,
    is_scaled,
    pooling_name,
    standard_error,
    usual_pooling,
)
from irfsim.report.across.selection import ByHorizons, Pairs, require_intervals
from irfsim.report.kinds import TABLES
from irfsim.report.outline import Outline
from irfsim.report.selection import Members
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

_SCALE = "Each response's statistics are divided by the root mean square of its true path."
_LOSS = f"Loss is weight × squared bias + (1 − weight) × variance. {_SCALE}"
_ERRORS = "Standard errors come from resampling the DGPs."
_WEIGHTS = (1.0, 0.95, 0.9, 0.8, 0.7, 0.5, 0.25, 0.0)


def _records(
    population: Population, key: str, labels: Any, columns: dict[str, np.ndarray]
) -> Iterator[dict[str, Any]]:
    """Tidy rows from arrays of shape (labels, horizons)."""
    for row, label in enumerate(labels):
        for place, horizon in enumerate(population.horizons):
            values = {name: array[row, place].item() for name, array in columns.items()}
            yield {**population.keys, key: label, "horizon": horizon, **values}


@TABLES.register
class AcrossDGPsTable(ByHorizons):
    """Scaled bias and dispersion, or coverage and length, at a quantile across DGPs.

    All but coverage are divided by the root mean square of the true response over the horizons.
    """

    kind: Literal["across-dgps"] = "across-dgps"
    measures: tuple[Measured | Literal["loss"], ...] = Field(("bias", "sd"), min_length=1)
    """What to show. `bias_error` is the Monte Carlo error of one DGP's bias, a floor under `bias`;
    `tails` is the standard deviation over that of a normal with the same interquartile range.
    `capped_coverage` counts coverage above the nominal level as that level."""
    quantile: Pooling = 0.5
    """The quantile across DGPs, or `mean`."""
    bias_weight: Weight = 0.5
    """The weight of squared bias in `loss`; the variance has the rest."""

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        for name in self.measures:
            require_intervals(records, name)

    def build(self, run: StoredRun) -> Table:
        populations, notes = self.populations(run)
        heads = HEADS | {"loss": f"Loss at bias weight {self.bias_weight:g}"}
        heads["share_covering"] = f"Share with coverage ≥ {self.least_coverage:g}"
        measures = {
            name: Measure(name, heads[name], 3, None if name in OF_INTERVALS else "lowest")
            for name in self.measures
        }
        records: list[dict[str, Any]] = []
        for each in populations:
            columns: dict[str, np.ndarray] = {}
            for name in measures:
                values = each.loss(self.bias_weight) if name == "loss" else each.measure(name)
                resampled = each.resampled(values, usual_pooling(name, self.quantile))
                columns |= {name: resampled[0], f"{name}_se": standard_error(resampled)}
            records += _records(each, "estimator", each.estimators, columns)
        if set(measures) <= set(OF_INTERVALS):
            bounded = {record.label for record in run.manifest.estimators if record.level}
            records = [record for record in records if record["estimator"] in bounded]
        title = across_title(self.measures, self.quantile)
        return self.table(
            run,
            populations,
            title,
            records,
            list(measures.values()),
            [f"{_SCALE} " * any(map(is_scaled, measures)) + _ERRORS, *notes],
            rows=("estimator",),
            columns=("horizon",),
        )


@TABLES.register
class BestMethodTable(ByHorizons):
    """The estimator with the lowest scaled loss across DGPs, by horizon and weight on bias.

    Ties go to the first estimator.
    """

    kind: Literal["best-method"] = "best-method"
    quantile: Pooling = "mean"
    """The quantile of the loss across DGPs, or `mean`."""
    bias_weights: tuple[Weight, ...] = Field(_WEIGHTS, min_length=1, max_length=101)
    """The weights of squared bias in the loss."""

    def build(self, run: StoredRun) -> Table:
        populations, notes = self.populations(run)
        weights, records = list(dict.fromkeys(self.bias_weights)), []
        for each in populations:
            best = each.pooled_loss(np.array(weights), self.quantile, True).argmin(axis=1)
            same = best[1:] == best[0] if len(best) > 1 else np.full(best.shape, np.nan)
            columns = {"best": np.array(each.estimators)[best[0]], "stability": same.mean(axis=0)}
            records += list(_records(each, "bias_weight", weights, columns))
        stability = "Stability is the share of resamples of the DGPs that give the same answer."
        table = self.table(
            run,
            populations,
            f"Estimator with the lowest {pooling_name(self.quantile)} loss across DGPs",
            records,
            [Measure("best", "Best"), Measure("stability", "Stability", 2)],
            [f"{_LOSS} {stability}", *notes],
            rows=("bias_weight",),
            columns=("horizon",),
        )
        mark = Outline.of(run).typeset.mark
        return replace(table, shown={"best": [mark(record["best"]) for record in records]})


@TABLES.register
class HeadToHeadTable(Pairs, ByHorizons):
    """The share of DGPs in which an estimator's loss is no larger than its rival's."""

    kind: Literal["head-to-head"] = "head-to-head"
    bias_weights: tuple[Weight, ...] = Field(_WEIGHTS, min_length=1, max_length=101)
    """The weights of squared bias in the loss."""

    def build(self, run: StoredRun) -> Table:
        populations, notes = self.populations(run)
        weights, records = list(dict.fromkeys(self.bias_weights)), []
        mark, pairs = Outline.of(run).typeset.mark, {}
        for each in populations:
            for estimator, rival in dict.fromkeys(self.contests(each)):
                wins = np.array([each.wins(estimator, rival, weight) for weight in weights], float)
                shares = each.resampled(wins, "mean")
                columns = {"share": shares[0], "share_se": standard_error(shares)}
                pair = {"pair": f"{estimator} against {rival}"}
                pairs[pair["pair"]] = f"{mark(estimator)} against {mark(rival)}"
                records += [pair | r for r in _records(each, "bias_weight", weights, columns)]
        table = self.table(
            run,
            populations,
            "Share of DGPs in which the loss is no larger than the rival's",
            records,
            [Measure("share", "Share", 2)],
            [f"{_LOSS} {_ERRORS}", *notes],
            panels=("pair",),
            rows=("bias_weight",),
            columns=("horizon",),
        )
        return replace(table, shown={"pair": [pairs[record["pair"]] for record in records]})
