"""Multivariate regression under a normal-inverse-Wishart prior with estimated tightness.

The prior on the coefficients is written as artificial rows [x, y] that its mean fits exactly.
One Cholesky factor of the cross-products of all rows then holds the posterior and the marginal
likelihood. Any change of basis with determinant one, made to all rows alike, changes neither.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irfsim.kernels.algebra.cholesky import factor, regress
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, store
from irfsim.kernels.shrinkage.search import maximize

LOWER_BOUND = 1e-4
_SAME_PEAK = 1e-6


@dataclass(frozen=True)
class PriorBlock:
    """Artificial rows that are divided by a hyperparameter with a gamma hyperprior."""

    rows: np.ndarray
    """(batch, count, regressors + outcomes)"""
    mode: float
    sd: float
    upper_bound: float

    def log_hyperprior(self, value: np.ndarray) -> np.ndarray:
        ratio = (self.mode / self.sd) ** 2
        shape = (2 + ratio + math.sqrt(ratio * (4 + ratio))) / 2
        scale = self.sd / math.sqrt(shape)
        kernel = (shape - 1) * np.log(value / scale) - value / scale
        return kernel - math.log(scale) - math.lgamma(shape)


@dataclass(frozen=True)
class Posterior:
    """S ~ inverse Wishart(C C') and vec B | S ~ N(vec coefficients', S ⊗ inv(L L'))."""

    coefficients: np.ndarray
    """(batch, outcomes, regressors)"""
    precision_root: np.ndarray
    """L"""
    scatter_root: np.ndarray
    """C"""
    degrees_of_freedom: int
    hyperparameters: np.ndarray
    """(batch, blocks)"""
    log_objective: np.ndarray
    """The log of the marginal likelihood times the hyperpriors; not finite if the fit failed."""
    converged: np.ndarray


def fit_conjugate(
    rows: np.ndarray,
    fixed: np.ndarray,
    blocks: Sequence[PriorBlock],
    scatter: np.ndarray,
    degrees_of_freedom: int,
    restart: Sequence[float] | None = None,
) -> Posterior:
    """The posterior at the hyperparameters that maximise the marginal likelihood times their prior.

    `rows` are the data and `fixed` the artificial rows without a hyperparameter, both
    (batch, count, regressors + outcomes). The errors' covariance has an inverse Wishart prior with
    `degrees_of_freedom` and the diagonal scale `scatter`, (batch, outcomes). The search starts
    at the hyperpriors' modes, and again at `restart` if there may be a second peak.
    """
    count, periods, size = rows.shape
    m = scatter.shape[1]
    k = size - m
    parts = [rows, fixed, *(block.rows for block in blocks)]
    grams = np.stack([np.swapaxes(part, 1, 2) @ part for part in parts], axis=1)
    grams[:, 0, range(k, size), range(k, size)] += scatter
    spans = np.array([block.upper_bound for block in blocks]) - LOWER_BOUND
    powers = np.repeat([m, periods + degrees_of_freedom], [k, m])
    constant = degrees_of_freedom / 2 * np.log(scatter).sum(axis=1) + sum(
        math.lgamma((periods + degrees_of_freedom - j) / 2)
        - math.lgamma((degrees_of_freedom - j) / 2)
        - periods / 2 * math.log(math.pi)
        for j in range(m)
    )
    packed = pack(grams)

    def bounded(points: np.ndarray) -> np.ndarray:
        return LOWER_BOUND + spans / (1 + np.exp(-points))

    def objective(items: np.ndarray, points: np.ndarray) -> np.ndarray:
        values = bounded(points)
        weights = np.ones((count, *values.shape[1:]))
        weights[items] = 1 / np.square(values)
        pivots = np.empty((len(packed), points.shape[1], size, LANES))
        work = np.empty((2, size, size, LANES))
        _fill_pivots(packed, np.unique(items // LANES), pack(weights), k, work, pivots)
        ratios = np.ascontiguousarray(pivots[items // LANES, :, :, items % LANES])
        evidence = -np.sum(np.log(ratios) * powers, axis=2)
        return evidence + sum(b.log_hyperprior(values[..., i]) for i, b in enumerate(blocks))

    def search(start: Sequence[float]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        shares = (np.array(start) - LOWER_BOUND) / spans
        point, converged = maximize(objective, np.tile(np.log(shares / (1 - shares)), (count, 1)))
        return point, objective(np.arange(count), point[:, None])[:, 0], converged

    optimum, value, converged = search([block.mode for block in blocks])
    if restart is not None:
        other, other_value, other_converged = search(restart)
        higher = other_value > value + _SAME_PEAK
        optimum[higher], value[higher] = other[higher], other_value[higher]
        converged[higher] = other_converged[higher]
    chosen = bounded(optimum)
    total = grams[:, :2].sum(axis=1) + (grams[:, 2:] / np.square(chosen)[..., None, None]).sum(1)
    coefficients, lower = regress(total, k)
    value += constant
    return Posterior(
        coefficients,
        lower[:, :k, :k],
        lower[:, k:, k:],
        periods + degrees_of_freedom,
        chosen,
        value,
        converged,
    )


@compiled
def _fill_pivots(
    grams: np.ndarray,
    groups: np.ndarray,
    weights: np.ndarray,
    regressors: int,
    work: np.ndarray,
    pivots: np.ndarray,
) -> None:
    """At each point, the diagonal of the posterior's factor over that of the prior's."""
    size = grams.shape[2]
    prior, posterior = work[0], work[1]
    for group in groups:
        for point in range(weights.shape[1]):
            for i in range(size):
                for j in range(i + 1):
                    total = load(grams, (group, 1, i, j))
                    for block in range(weights.shape[2]):
                        weight = load(weights, (group, point, block))
                        total += weight * load(grams, (group, 2 + block, i, j))
                    store(prior, (i, j), total)
                    store(posterior, (i, j), total + load(grams, (group, 0, i, j)))
            factor(prior, regressors, regressors)
            factor(posterior, size, size)
            for j in range(size):
                pivot = load(posterior, (j, j))
                if j < regressors:
                    pivot /= load(prior, (j, j))
                store(pivots, (group, point, j), pivot)
