"""Estimators' accuracy, pooled over DGPs, responses and horizons, with paired errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irfsim.report.pooling import Mean
from irfsim.statistics.statistic import set_lengths
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

CRITERIA = ("rmse", "median_error", "bias", "coverage", "length")
_Z = 1.959964


@dataclass(frozen=True)
class Scores:
    """Each criterion on a scale on which it can be averaged: the logarithms of `rmse`,
    `median_error` and `length`, the square of `bias`, and `coverage` less its nominal level."""

    value: np.ndarray
    """(criteria, groups, estimators)"""
    covariance: np.ndarray
    """(criteria, groups, estimators, estimators): of the Monte Carlo errors."""
    failed: np.ndarray
    """(estimators,): replications with a failed estimate."""

    @classmethod
    def average(cls, parts: Sequence["Scores"], weights: Sequence[float] = ()) -> "Scores":
        """Of independent simulations, by default with equal weights."""
        shares = np.array(weights or [1.0] * len(parts))
        shares /= shares.sum()
        return cls(
            np.tensordot(shares, [part.value for part in parts], 1),
            np.tensordot(shares**2, [part.covariance for part in parts], 1),
            np.sum([part.failed for part in parts], axis=0),
        )

    def difference(self, criterion: str, group: int, base: int) -> tuple[np.ndarray, np.ndarray]:
        """Each estimator's value less that of `base`, and the standard error of that."""
        value = self.value[CRITERIA.index(criterion), group]
        covariance = self.covariance[CRITERIA.index(criterion), group]
        variance = np.diag(covariance) + covariance[base, base] - 2 * covariance[base]
        return value - value[base], np.sqrt(np.maximum(variance, 0))

    def shown(self, criterion: str, group: int) -> tuple[np.ndarray, np.ndarray]:
        """Values and standard errors as tables give them. Logarithms become ratios to the first
        estimator that has a value."""
        value = self.value[CRITERIA.index(criterion), group]
        se = np.sqrt(np.diag(self.covariance[CRITERIA.index(criterion), group]))
        if criterion == "coverage":
            return value, se
        if criterion == "bias":
            root = np.sqrt(np.maximum(value, 0))
            # The delta method's se / (2 root) is unbounded near zero; this tends to it elsewhere.
            return root, np.sqrt(root**2 + se) - root
        logs, se = self.difference(criterion, group, int(np.isfinite(value).argmax()))
        return np.exp(logs), np.exp(logs) * se

    def tiers(self, criterion: str, group: int) -> list[list[int]]:
        """Estimators from best to worst. Those in a tier are within Monte Carlo error of its
        first, by a paired test at 5%."""
        value = self.value[CRITERIA.index(criterion), group]
        covariance = self.covariance[CRITERIA.index(criterion), group]
        sign = np.sign(value) if criterion == "coverage" else np.ones_like(value)
        loss, covariance = sign * value, covariance * np.outer(sign, sign)
        tiers: list[list[int]] = []
        for estimator in np.argsort(loss, kind="stable")[: np.sum(~np.isnan(loss))].tolist():
            first = tiers[-1][0] if tiers else estimator
            variance = covariance[first, first] + covariance[estimator, estimator]
            variance -= 2 * covariance[first, estimator]
            if tiers and loss[estimator] <= loss[first] + _Z * np.sqrt(max(variance, 1e-24)):
                tiers[-1].append(estimator)
            else:
                tiers.append([estimator])
        return tiers


def cell_scores(
    run: StoredRun,
    cell: Cell,
    estimators: Sequence[EstimatorRecord],
    groups: list[list[int]],
    rows: list[int],
) -> Scores:
    """Averages over the responses in `rows`, without the entries that any estimator has exactly.

    Errors are compared on the replications that all have, but for those that mostly fail.
    """
    truth = np.array(cell.truth)
    free = ~np.any([run.exact(cell, estimator) for estimator in estimators], axis=0)
    # A difference between regimes repeats their errors, and a linear estimator has none.
    free &= ~np.array([name.endswith(" | difference") for name in cell.responses])[:, None]
    free &= np.isin(range(len(free)), rows)[:, None]
    missing = np.isnan([run.draws(cell, estimator).estimate for estimator in estimators])
    lost = (missing & (missing.mean(axis=1, keepdims=True) < 0.5)).any(axis=0)
    members = np.array([[h in group for group in groups] for h in range(free.shape[1])])
    weights = free[:, :, None] * members  # (responses, horizons, groups)
    values, influences, failed = [], [], []
    yardstick = None
    with np.errstate(all="ignore"):
        for estimator in estimators:
            draws = run.draws(cell, estimator)
            errors = np.where(lost, np.nan, draws.estimate - truth)
            mse = _pooled(Mean.of_values(errors**2), weights)
            yardstick = yardstick or (mse if np.isfinite(mse.value).any() else None)
            covers = lengths = np.full_like(errors, np.nan)
            if draws.lower is not None:
                lengths = set_lengths(draws)
                covers = np.where(np.isnan(lengths), np.nan, draws.covers(truth))
            means = (
                _log(mse.root()),
                _log(Mean.median(np.sqrt(_over_horizons(errors**2, weights)))),
                _pooled(_squared_bias(errors), weights).over(yardstick or mse),
                _pooled(Mean.of_values(covers - (estimator.level or np.nan)), weights),
                _log(Mean.median(_over_horizons(lengths, weights))),
            )
            values.append([_over_responses(mean.value, weights) for mean in means])
            influences.append([_over_responses(mean.influence, weights) for mean in means])
            failed.append(np.count_nonzero(np.isnan(draws.estimate).any(axis=(1, 2))))
    effects = np.nan_to_num(influences, posinf=0, neginf=0)  # (estimators, criteria, units, groups)
    covariance = np.einsum("acug,bcug->cgab", effects, effects)
    return Scores(np.moveaxis(np.array(values), 0, -1), covariance, np.array(failed))


def _over_horizons(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(..., responses, horizons) -> (..., responses, groups)"""
    return np.where(weights, values[..., None], 0.0).sum(axis=-2) / weights.sum(axis=1)


def _over_responses(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(..., responses, groups) -> (..., groups)"""
    used = weights.any(axis=1)
    return np.where(used, values, 0.0).sum(axis=-2) / used.sum(axis=0)


def _pooled(mean: Mean, weights: np.ndarray) -> Mean:
    return Mean(_over_horizons(mean.value, weights), _over_horizons(mean.influence, weights))


def _log(mean: Mean) -> Mean:
    return Mean(np.log(mean.value), mean.influence / mean.value)


def _squared_bias(errors: np.ndarray) -> Mean:
    """Less the square of its standard error, which would otherwise pass for bias."""
    bias = Mean.of_values(errors)
    return Mean(bias.value**2 - bias.se**2, 2 * bias.value * bias.influence)
