"""Subsets of regressors: drawing them, and least squares on each from shared cross-products."""

import itertools
import math
from functools import cached_property

import numpy as np

from irfsim.kernels.algebra.cholesky import back_substitute, factor
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, zero_lanes

_LARGE = 1.5
"""A subset is large when it holds this many times as many regressors as it leaves out."""
_MAX_INFLATION = 1e5
"""The largest variance inflation factor at which the inverse is trusted."""


@compiled
def _shuffle_heads(uniforms: np.ndarray, pool: np.ndarray, subsets: np.ndarray) -> None:
    # A partial Fisher-Yates shuffle is uniform from any starting order, so none is restored.
    for draw in range(len(subsets)):
        for i in range(subsets.shape[1]):
            j = i + int(uniforms[draw, i] * (len(pool) - i))
            pool[i], pool[j] = pool[j], pool[i]
            subsets[draw, i] = pool[i]


def random_subsets(
    pool: np.ndarray, size: int, draws: int, generator: np.random.Generator
) -> np.ndarray:
    """(draws, size): independent subsets of the integers in `pool`, each equally likely."""
    subsets = np.empty((draws, size), np.int64)
    _shuffle_heads(generator.random((draws, size)), pool.astype(np.int64), subsets)
    return subsets


def some_subsets(count: int, size: int, draws: int, generator: np.random.Generator) -> np.ndarray:
    """Every subset of range(count) if there are at most `draws` of them, else random ones."""
    if math.comb(count, size) > draws:
        return random_subsets(np.arange(count), size, draws, generator)
    return np.array(list(itertools.combinations(range(count), size)), np.int64)


def apportion(counts: np.ndarray, total: int) -> np.ndarray:
    """Split `total` in proportion to `counts`, giving each at least one and at most its count."""
    shares, quotas = np.ones(len(counts), int), total * counts / counts.sum()
    for _ in range(total - len(counts)):
        shares[np.argmax(quotas - shares)] += 1
    return shares


@compiled
def _solve_subsets(
    gram: np.ndarray,
    cross: np.ndarray,
    columns: np.ndarray,
    sizes: np.ndarray,
    lower: np.ndarray,
    solution: np.ndarray,
    out: np.ndarray,
) -> None:
    draws, width = columns.shape
    targets = cross.shape[1]
    for start in range(0, draws, LANES):
        used = min(LANES, draws - start)
        for i in range(width):
            for lane in range(used):
                row, own = columns[start + lane, i], min(start + lane, len(cross) - 1)
                for j in range(i + 1):
                    lower[i, j, lane] = gram[row, columns[start + lane, j]]
                for target in range(targets):
                    lower[width + target, i, lane] = cross[own, target, row]
        factor(lower, width, width + targets)
        for model in range(len(sizes)):
            for target in range(targets):
                back_substitute(lower, sizes[model], width + target, solution)
                for lane in range(used):
                    for j in range(sizes[model]):
                        draw = start + lane
                        out[model, target, draw, columns[draw, j]] = solution[j, lane]


class SubsetRegressions:
    """Least squares on subsets of the regressors whose (p, p) cross-products are `gram`.

    Leaving a few regressors out is a regression on those few in the inverse of `gram`. Large
    subsets go that way when the inverse is accurate, so none costs more than one of size p / 2.
    """

    def __init__(self, gram: np.ndarray) -> None:
        self.gram = np.array(gram, order="C")

    def coefficients(
        self, cross: np.ndarray, columns: np.ndarray, sizes: np.ndarray | None = None
    ) -> np.ndarray:
        """Regress targets on each row of `columns`, or on its first `sizes[i]` entries for each i.

        `cross` is the regressors' products with the targets: (targets, p), or (draws, targets, p)
        if each subset has its own. Returns (len(sizes), targets, draws, p), with zeros, up to
        rounding, for the regressors that are left out or collinear.
        """
        (draws, width), count = columns.shape, len(self.gram)
        sizes = np.array([width]) if sizes is None else sizes
        shortest = int(sizes.min())
        if draws < LANES or width <= _LARGE * (count - shortest) or self._inverse is None:
            return _solve(self.gram, cross, columns, sizes)
        absent = np.ones((draws, count), bool)
        np.put_along_axis(absent, columns, False, axis=1)
        others = np.nonzero(absent)[1].reshape(draws, count - width)
        left_out = np.hstack([others, columns[:, shortest:][:, ::-1]])
        full = (cross.reshape(-1, count) @ self._inverse).reshape(-1, *cross.shape[-2:])
        removed = _solve(self._inverse, full, left_out, count - sizes)
        change = (removed.reshape(-1, count) @ self._inverse).reshape(removed.shape)
        return np.subtract(np.swapaxes(full, 0, 1), change, out=change)

    @cached_property
    def _inverse(self) -> np.ndarray | None:
        from scipy.linalg.lapack import dpotrf, dpotri

        lower, failed = dpotrf(self.gram, lower=True)
        if failed:
            return None
        inverse = dpotri(lower, lower=True)[0]
        inverse = np.ascontiguousarray(inverse + np.tril(inverse, -1).T)
        inflation = np.diagonal(inverse) * np.diagonal(self.gram)
        return inverse if inflation.max() < _MAX_INFLATION else None


def _solve(
    gram: np.ndarray, cross: np.ndarray, columns: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    (draws, width), targets = columns.shape, cross.shape[-2]
    out = np.zeros((len(sizes), targets, draws, len(gram)))
    if width:
        _solve_subsets(
            gram,
            np.array(cross, order="C", ndmin=3),
            # Unsigned indices spare the compiled code a test for negative ones.
            columns.astype(np.uint32, order="C"),
            sizes.astype(np.int64),
            # An odd row length spreads a column over the cache's sets.
            zero_lanes(width + targets, width | 1),
            zero_lanes(width),
            out,
        )
    return out
