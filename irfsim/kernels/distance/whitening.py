"""Square roots of pseudo-inverse covariances, from a factor F of the covariance F F'.

The covariance itself is never formed: eigenvalues near 1e-16 of the largest would be rounding
noise in it, but are good to several digits in the factor. Pivoted Gram-Schmidt cuts the factor
to its numerical rank, and one-sided Jacobi rotations then make its columns orthogonal.
"""

from dataclasses import dataclass

import numpy as np

from irfsim.kernels.distance.gram_schmidt import any_positive, compress, dot
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store, where_greater

_NEGLIGIBLE = 1e-4
"""Directions with this share of the smallest variance that is kept are dropped at once."""
_ORTHOGONAL = 1e-26
"""The squared cosine below which two columns need no rotation."""
_SWEEPS = 40


@compiled
def _orthogonalize(columns: np.ndarray, norms: np.ndarray) -> None:
    """Rotate pairs of columns until all are orthogonal, and leave their squared norms."""
    moved = np.empty((1, LANES))
    for _ in range(_SWEEPS):
        for i in range(len(columns)):
            store(norms, i, dot(columns[i], columns[i]))
        settled = True
        for i in range(len(columns)):
            for j in range(i + 1, len(columns)):
                left, right = columns[i], columns[j]
                a, b, cross = load(norms, i), load(norms, j), dot(left, right)
                needed = where_greater(cross * cross, _ORTHOGONAL * a * b, 1.0, 0.0)
                store(moved, 0, needed)
                if not any_positive(moved):
                    continue
                settled = False
                gap = 0.5 * (b - a)
                root = sqrt(gap * gap + cross * cross)
                divisor = where_greater(gap, 0.0, gap + root, gap - root)
                tangent = where_greater(needed, 0.0, cross / divisor, 0.0)
                cosine = 1.0 / sqrt(1.0 + tangent * tangent)
                sine = cosine * tangent
                for e in range(len(left)):
                    x, y = load(left, e), load(right, e)
                    store(left, e, cosine * x - sine * y)
                    store(right, e, sine * x + cosine * y)
                store(norms, i, a - tangent * cross)
                store(norms, j, b + tangent * cross)
        if settled:
            return


@compiled
def _whiten_groups(
    factor: np.ndarray,
    entries: np.ndarray,
    cutoff: float,
    limits: np.ndarray,
    roots: np.ndarray,
    ranks: np.ndarray,
) -> None:
    width, most = factor.shape[2], min(len(entries), factor.shape[2])
    work, columns = np.empty((len(entries), width, LANES)), np.empty((most, len(entries), LANES))
    norms = np.empty((most, LANES))
    for group in range(len(factor)):
        for e in range(len(entries)):
            for k in range(width):
                store(work, (e, k), load(factor, (group, entries[e], k)))
        found = compress(work, cutoff * _NEGLIGIBLE, columns)
        _orthogonalize(columns[:found], norms)
        for lane in range(min(LANES, len(ranks) - group * LANES)):
            item, largest = group * LANES + lane, 0.0
            for i in range(found):
                largest = max(largest, norms[i, lane])
            for i in range(found):
                variance, above = norms[i, lane], 0
                for j in range(found):
                    above += norms[j, lane] > variance
                if variance > cutoff * largest and above < limits[item]:
                    inverse, block, slot = 1.0 / variance, ranks[item] // LANES, ranks[item] % LANES
                    if slot == 0:
                        for e in range(len(entries)):
                            store(roots, (block, item, e), splat(0.0))
                    for e in range(len(entries)):
                        roots[block, item, e, slot] = inverse * columns[i, e, lane]
                    ranks[item] += 1


@compiled
def _apply(
    roots: np.ndarray, ranks: np.ndarray, items: np.ndarray, vectors: np.ndarray, out: np.ndarray
) -> None:
    last = vectors.shape[1] - 1
    for place in range(len(items)):
        own = vectors[min(place, len(vectors) - 1)]
        for block in range((ranks[items[place]] + LANES - 1) // LANES):
            root = roots[block, items[place]]
            for i in range(0, last + 1, 4):
                j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
                a = b = c = d = splat(0.0)
                for e in range(len(root)):
                    rows = load(root, e)
                    a += rows * own[i, e]
                    b += rows * own[j, e]
                    c += rows * own[k, e]
                    d += rows * own[m, e]
                store(out, (place, i, block), a)
                store(out, (place, j, block), b)
                store(out, (place, k, block), c)
                store(out, (place, m, block), d)


@dataclass(frozen=True)
class Whitener:
    """For each item a matrix R, of `ranks` rows, with R'R the pseudo-inverse of F F'."""

    roots: np.ndarray
    """(blocks, batch, entries, LANES), with the rows of R in lanes."""
    ranks: np.ndarray

    def apply(self, vectors: np.ndarray, items: np.ndarray) -> np.ndarray:
        """R times (items or 1, count, entries) vectors, each padded with zeros to one length."""
        most = max(self.ranks.max(), 1)
        out = np.zeros((len(items), vectors.shape[1], -(-most // LANES), LANES))
        _apply(self.roots, self.ranks, items, np.ascontiguousarray(vectors), out)
        return out.reshape(*out.shape[:2], -1)


def whitener(
    factor: np.ndarray, entries: np.ndarray, cutoff: float, limits: np.ndarray
) -> Whitener:
    """For some rows of factors in lanes, (groups, rows, columns, LANES).

    An eigenvalue is kept if it is above `cutoff` times the largest, and among an item's `limits`
    largest.
    """
    blocks = -(-min(len(entries), factor.shape[2]) // LANES)
    roots = np.empty((blocks, len(limits), len(entries), LANES))
    ranks = np.zeros(len(limits), np.int64)
    _whiten_groups(factor, entries, cutoff, limits, roots, ranks)
    return Whitener(roots, ranks)
