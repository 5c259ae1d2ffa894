"""The results of many DGPs on a common scale, and statistics across them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import Field

from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

Scaled = Literal["bias", "sd", "rmse", "median_bias", "iqr", "bias_error", "tails"]
Pooling = Annotated[float, Field(ge=0, le=1)] | Literal["mean"]
Weight = Annotated[float, Field(ge=0, le=1)]

HEADS = {
    "bias": "Absolute bias",
    "sd": "Standard deviation",
    "rmse": "RMSE",
    "median_bias": "Absolute median bias",
    "iqr": "Interquartile range",
    "bias_error": "Monte Carlo error of the bias",
    "tails": "Tail weight",
}
RESAMPLES = 100
TIE = 2.0**-26
"""Scaled losses this close are equal: rounding alone parts LP and VAR on impact."""
_STORED = ("bias", "sd", "rmse", "median_bias", "iqr", "bias_se")
_NORMAL_IQR = 1.3489795003921634

# A page has many tables and figures, and a full study tens of thousands of files.
_read: WeakKeyDictionary[StoredRun, dict[tuple[str, int, str], tuple[np.ndarray, int]]]
_read = WeakKeyDictionary()


def scaled_results(run: StoredRun, cell: Cell, record: EstimatorRecord) -> tuple[np.ndarray, int]:
    """The stored statistics over each true response's root mean square, (statistics, horizons,
    responses); and the failed replications."""
    known, key = _read.setdefault(run, {}), (cell.dgp, cell.sample_size, record.label)
    if key not in known:
        summary = run.summary(cell, record)
        scale = np.sqrt(np.mean(np.square(cell.truth), axis=1))
        with np.errstate(all="ignore"):
            values = np.abs([summary[name].T for name in _STORED]) / scale
        known[key] = values, int(summary["n_failed"].max())
    return known[key]


def pooling_name(pooling: Pooling) -> str:
    names: dict[Pooling, str] = {"mean": "mean", 0: "minimum", 0.5: "median", 1: "maximum"}
    return names.get(pooling) or f"{100 * float(pooling):g}% quantile"


def standard_error(resampled: np.ndarray) -> np.ndarray:
    """From the first axis of `Population.resampled`; NaN where it has no resamples."""
    if len(resampled) == 1:
        return np.full(resampled.shape[1:], np.nan)
    with np.errstate(invalid="ignore"):
        return resampled[1:].std(axis=0, ddof=1)


def pooled(values: np.ndarray, pooling: Pooling) -> np.ndarray:
    """The mean, or a quantile by Hazen's rule, over the last axis."""
    if pooling == "mean":
        return values.mean(axis=-1)
    return _quantile(np.sort(values, axis=-1), pooling)


def _quantile(ordered: np.ndarray, probability: float) -> np.ndarray:
    last = ordered.shape[-1] - 1
    low, part = divmod(min(max(probability * (last + 1) - 0.5, 0), last), 1)
    below = ordered[..., int(low)]
    return below + part * (ordered[..., int(low) + 1] - below) if part else below


@dataclass(frozen=True)
class Population:
    """Cases, each one response of one DGP, for which every estimator has results."""

    keys: dict[str, str | int]
    """The sample size, and the group if the DGPs are split."""
    estimators: list[str]
    horizons: list[int]
    cells: list[Cell]
    """The cell of each case."""
    values: np.ndarray
    """(statistics, estimators, horizons, cases)"""
    failures: np.ndarray
    """Failed replications, by estimator."""

    @cached_property
    def clusters(self) -> np.ndarray:
        """The number of each case's DGP."""
        numbers: dict[str, int] = {}
        return np.array([numbers.setdefault(cell.dgp, len(numbers)) for cell in self.cells])

    @property
    def size(self) -> int:
        return int(self.clusters[-1]) + 1

    def at(self, horizons: Sequence[int]) -> "Population":
        places = [self.horizons.index(horizon) for horizon in horizons]
        return replace(self, horizons=list(horizons), values=self.values[:, :, places])

    def measure(self, name: Scaled) -> np.ndarray:
        """(estimators, horizons, cases)"""
        if name == "tails":
            sd, iqr = self.measure("sd"), self.measure("iqr")
            return np.divide(_NORMAL_IQR * sd, iqr, out=np.ones_like(sd), where=iqr > TIE)
        return self.values[_STORED.index("bias_se" if name == "bias_error" else name)]

    @cached_property
    def _squares(self) -> np.ndarray:
        return np.square([self.measure("bias"), self.measure("sd")])

    def loss(self, weight: float) -> np.ndarray:
        """(estimators, horizons, cases)"""
        return weight * self._squares[0] + (1 - weight) * self._squares[1]

    def wins(self, estimator: str, rival: str, weight: float) -> np.ndarray:
        """Whether the estimator's loss is no larger than the rival's: (horizons, cases)."""
        ours, theirs = (self._squares[:, self.estimators.index(e)] for e in (estimator, rival))
        excess = ours - theirs
        return weight * excess[0] + (1 - weight) * excess[1] <= TIE

    @cached_property
    def _counts(self) -> np.ndarray:
        """How often each case is drawn: once each in the first row, then in each resample."""
        size, generator = self.size, np.random.Generator(np.random.PCG64(0))
        draws = generator.integers(size, size=(RESAMPLES * (size > 1), size))
        counts = [np.ones(size, int), *(np.bincount(row, minlength=size) for row in draws)]
        return np.array(counts)[:, self.clusters]

    def resampled(self, values: np.ndarray, pooling: Pooling) -> np.ndarray:
        """`pooled` over the cases, and then over resamples of the DGPs, along a new first axis.

        Every call uses the same resamples, so that comparisons keep their pairing.
        """
        counts = self._counts
        if pooling == "mean":
            return np.moveaxis(values @ counts.T / counts.sum(axis=1), -1, 0)
        result = np.empty((len(counts), *values.shape[:-1]))
        ranks = np.clip(pooling * counts.sum(axis=1) - 0.5, 0, counts.sum(axis=1) - 1)[:, None]
        compact = np.ascontiguousarray(counts.T, dtype=np.int32)
        for index in np.ndindex(values.shape[:-1]):
            order = np.argsort(values[index])
            passed = np.cumsum(compact[order], axis=0, dtype=np.int32)
            low, high = (
                values[index][order[np.count_nonzero(passed <= rank.T.astype(np.int32), axis=0)]]
                for rank in (np.floor(ranks), np.ceil(ranks))
            )
            result[:, *index] = low + ranks[:, 0] % 1 * (high - low)
        return result

    def pooled_loss(self, weights: np.ndarray, pooling: Pooling, resample: bool) -> np.ndarray:
        """(1 + any resamples, estimators, weights, horizons). Ties go to the first estimator."""

        def pool(values: np.ndarray) -> np.ndarray:
            return self.resampled(values, pooling) if resample else pooled(values, pooling)[None]

        if pooling == "mean":
            bias, variance = (pool(squares)[:, :, None] for squares in self._squares)
            losses = weights[:, None] * bias + (1 - weights[:, None]) * variance
        else:
            losses = np.stack([pool(self.loss(weight)) for weight in weights], axis=2)
        losses[:, 1:] += TIE
        return losses
