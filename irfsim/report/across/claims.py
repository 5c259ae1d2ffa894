"""Statements about a run across its DGPs, each with the rule that decides it."""

import itertools
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from irfsim.core.options import Options
from irfsim.errors import IrfsimError, OptionError
from irfsim.report.across.population import (
    HEADS,
    Measured,
    Pooling,
    Population,
    Weight,
    pooling_name,
    usual_pooling,
)
from irfsim.report.across.selection import require_intervals, require_results
from irfsim.report.selection import require_label
from irfsim.store.manifest import EstimatorRecord
from irfsim.store.reader import StoredRun

_WEIGHT_STEP = 0.05
_EQUAL = 1e-9


class Judgment(NamedTuple):
    """Each array holds the result for the DGPs as they are, and then for each resample of them."""

    measured: np.ndarray
    """The median over the points of the quantity, against the hardest rival."""
    share: np.ndarray
    seen: np.ndarray
    exceptions: list[int]
    """The horizons with a point that goes against the claim."""


class _Bounds(Options):
    above: float | None = None
    """The lower bound."""
    below: float | None = None
    """The upper bound."""

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.above is None and self.below is None:
            raise OptionError((), "there is no bound. Add `above` or `below`.")
        if self.above is not None and self.below is not None and self.above >= self.below:
            raise OptionError("above", "the range is empty. Keep `above` under `below`.")
        return self

    def contains(self, values: np.ndarray) -> np.ndarray:
        above = -np.inf if self.above is None else self.above
        return (values > above) & (self.below is None or values < self.below)

    def in_words(self) -> str:
        if self.above is not None and self.below is not None:
            return f"between {self.above:g} and {self.below:g}"
        return f"below {self.below:g}" if self.above is None else f"above {self.above:g}"


class Event(_Bounds):
    """A diagnostic within bounds in more than a given share of a DGP's replications."""

    name: str
    """The diagnostic, such as `aic_lags`."""
    rate: Weight
    """The share of replications to exceed."""

    def happens(self, values: np.ndarray, weights: np.ndarray) -> bool:
        counted = weights[self.contains(values)].sum()
        return bool(counted > self.rate * weights.sum() * (1 + _EQUAL))


class Claim(_Bounds):
    """A quantity lies between two bounds at enough points: horizons, and weights on bias."""

    claim: str = Field(min_length=1)
    """The statement, in words."""
    estimator: tuple[str, ...] = Field(min_length=1)
    """A label. With several, the quantity is the lowest of theirs."""
    measure: Measured | Literal["loss", "wins", "inside"] | None = None
    """A measure of `across-dgps`; `wins`, the share of DGPs in which the loss is no larger than
    the rival's; or `inside`, the share of replications in which the estimate is in the rival's
    interval, which needs `keep: draws`."""
    diagnostic: Event | None = None
    """In place of `measure`: the quantity is the share of DGPs with this event."""
    against: tuple[str, ...] = ()
    """Rivals, or `others`. The quantity is the ratio to each, and must be in bounds for all."""
    quantile: Pooling | None = None
    """The quantile across DGPs, or `mean`; by default the mean of `loss` and `inside`, else the
    median."""
    horizons: tuple[Annotated[int, Field(ge=0)], int] | None = None
    """The first and the last horizon; all of them by default."""
    bias_weights: tuple[Weight, Weight] = (0.0, 1.0)
    """For `loss` and `wins`: the lowest and the highest weight on bias, in steps of about 0.05."""
    points: tuple[Weight, Weight] = (0.9, 1.0)
    """The claim is seen if the share of points in bounds lies in this range: `[1, 1]` says always,
    `[0, 0]` never."""

    @field_validator("estimator", "against", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else [given]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.measure is None) == (self.diagnostic is None):
            raise OptionError("measure", "give one of `measure` and `diagnostic`.")
        for key in ("horizons", "bias_weights", "points"):
            if (pair := getattr(self, key)) and pair[0] > pair[1]:
                raise OptionError(key, "the range is empty. Put the lower end first.")
        single = len(self.estimator) == 1
        if self.measure in ("wins", "inside") and not (single and self.against):
            raise OptionError("against", f"`{self.measure}` needs one estimator, and a rival here.")
        if self.diagnostic and (self.against or not single):
            raise OptionError("diagnostic", "this needs one estimator, and no `against`.")
        return self

    def check(self, records: dict[str, EstimatorRecord]) -> None:
        """`records` are the estimators of a population."""
        labels = list(records)
        rivals = self._rivals(labels)
        for label in self.estimator:
            require_label("estimator", label, labels)
        if self.against and not rivals:
            raise OptionError("against", "there is no other estimator. Add one to the study.")
        for label in rivals:
            require_label("against", label, labels)
        if self.measure == "inside":
            require_intervals(records, "coverage", rivals)
        require_intervals(records, str(self.measure), [*self.estimator, *rivals])

    def judge(self, run: StoredRun, population: Population) -> Judgment:
        first, last = self.horizons or (0, population.horizons[-1])
        population = population.at([h for h in population.horizons if first <= h <= last])
        quantity = self._quantity(run, population)
        quantity = quantity.reshape(*quantity.shape[:2], -1)
        # A response that is fixed by construction has no coverage, and is no point of a claim.
        known = ~np.isnan(quantity[0]).any(axis=0)
        if not known.any():
            raise IrfsimError(f"the claim '{self.claim}' has nothing to measure at its horizons.")
        inside = np.asarray(self.contains(quantity).all(axis=1))
        share = inside[:, known].mean(axis=1)
        hardest = (np.min if self.below is None else np.max)(quantity[..., known], axis=1)
        low, high = self.points
        exceptions = []
        if self.measure:
            contrary = known & (inside[0] != (low + high >= 1))
            contrary = contrary.reshape(-1, len(population.horizons))
            exceptions = list(itertools.compress(population.horizons, contrary.any(axis=0)))
        seen = (low - _EQUAL <= share) & (share <= high + _EQUAL)
        return Judgment(np.median(hardest, axis=1), share, seen, exceptions)

    def rule(self, least_coverage: float) -> str:
        subject = " or ".join(self.estimator)
        rivals = "every other" if self.against == ("others",) else " and ".join(self.against)
        bounds = self.in_words()
        if event := self.diagnostic:
            return (
                f"The share of DGPs in which {event.name} of {subject} is "
                f"{event.in_words()} in over {event.rate:.0%} of replications is "
                f"{bounds}."
            )
        if self.measure == "wins":
            quantity = f"The share of DGPs in which {subject} has no larger a loss than {rivals}"
        elif self.measure == "inside":
            quantity = (
                f"The {pooling_name(self._pooling)} across DGPs of the share of estimates of "
                f"{subject} inside the interval of {rivals}"
            )
        elif self.measure == "share_covering":
            quantity = f"The share of DGPs in which {subject} covers at least {least_coverage:g}"
            quantity += f", over that of {rivals}," * bool(rivals)
        else:
            head = HEADS.get(str(self.measure), "Loss").lower().replace("rmse", "RMSE")
            quantity = f"The {pooling_name(self._pooling)} across DGPs of the {head} of {subject}"
            quantity += f", over that of {rivals}," * bool(rivals)
        where = "the horizons" + (" {} to {}".format(*self.horizons) if self.horizons else "")
        if self.measure in ("loss", "wins"):
            where += " and bias weights {:g} to {:g}".format(*self.bias_weights)
        return f"{quantity} is {bounds} at {_how_often(*self.points)} of {where}."

    @property
    def _pooling(self) -> Pooling:
        usual: Pooling = "mean" if self.measure in ("loss", "inside") else 0.5
        return usual_pooling(str(self.measure), usual if self.quantile is None else self.quantile)

    def _rivals(self, estimators: Sequence[str]) -> list[str]:
        if self.against == ("others",) and "others" not in estimators:
            return [label for label in estimators if label not in self.estimator]
        return list(self.against)

    def _quantity(self, run: StoredRun, population: Population) -> np.ndarray:
        """(1 + resamples, rivals, ...points)"""
        labels = population.estimators
        rivals = self._rivals(labels)
        require_results(population, [*self.estimator, *(rivals or self.against)])
        if self.measure is None:
            return population.resampled(self._events(run, population)[None], "mean")
        low, high = self.bias_weights
        weights = np.linspace(low, high, int(np.ceil((high - low) / _WEIGHT_STEP - _EQUAL)) + 1)
        if self.measure == "wins":
            wins = [[population.wins(self.estimator[0], r, w) for w in weights] for r in rivals]
            return population.resampled(np.array(wins, float), "mean")
        if self.measure == "inside":
            shares = [_inside(run, population, self.estimator[0], rival) for rival in rivals]
            return population.resampled(np.array(shares), self._pooling)
        involved = [labels.index(label) for label in (*self.estimator, *rivals)]
        if self.measure == "loss":
            values = population.pooled_loss(weights, self._pooling, True)[:, involved]
        else:
            values = population.resampled(population.measure(self.measure)[involved], self._pooling)
        ours, theirs = np.split(values, [len(self.estimator)], axis=1)
        ours = ours.min(axis=1, keepdims=True)
        if not rivals:
            return ours
        with np.errstate(all="ignore"):
            return np.where(np.abs(ours - theirs) <= 1e-12, 1.0, ours / theirs)

    def _events(self, run: StoredRun, population: Population) -> np.ndarray:
        assert self.diagnostic is not None
        name, label, events = self.diagnostic.name, self.estimator[0], []
        for cell in population.cells:
            record = next(r for r in run.manifest.estimators_of(cell) if r.label == label)
            found = [both for key, both in run.diagnostics(cell, record).items() if key[0] == name]
            if not found:
                raise IrfsimError(
                    f"'{label}' has no diagnostic '{name}' for the DGP '{cell.dgp}'. See the "
                    "table `diagnostics` for what it has."
                )
            events.append(self.diagnostic.happens(*np.concatenate(found, axis=1)))
        return np.array(events, float)


def _inside(run: StoredRun, population: Population, label: str, rival: str) -> np.ndarray:
    """The share of one estimator's estimates in another's interval: (horizons, cases)."""
    shares = np.full((len(population.horizons), len(population.cells)), np.nan)
    for case, (cell, row) in enumerate(zip(population.cells, population.rows, strict=True)):
        records = {record.label: record for record in run.manifest.estimators_of(cell)}
        estimates, sets = run.draws(cell, records[label]).estimate, run.draws(cell, records[rival])
        if sets.lower is not None:
            both = (
                ~np.isnan(estimates) & ~np.isnan(sets.lower) & ~run.unscored(cell, records[rival])
            )
            with np.errstate(invalid="ignore"):
                share = (both & sets.covers(estimates)).sum(axis=0) / both.sum(axis=0)
            shares[:, case] = share[row, list(map(cell.horizons.index, population.horizons))]
    return shares


def _how_often(low: float, high: float) -> str:
    if low == 1 or high == 0:
        return "all" if low else "none"
    if high == 1:
        return f"{low:.0%} or more"
    return f"{low:.0%} to {high:.0%}" if low else f"{high:.0%} or fewer"
