"""The pieces of a minimum-distance objective, for a batch.

Sums run in order, so that the zeros which pad an item to its batch cannot change its bits.
"""

import numpy as np

from irfsim.kernels.jit import compiled

_ROUNDING = 1e-13


@compiled
def differentiate(
    values: np.ndarray, entries: np.ndarray, steps: np.ndarray, offsets: np.ndarray, out: np.ndarray
) -> None:
    """Fill (batch, q + 1, entries) with q derivatives, and the value at `offsets` from the centre.

    `values` is (batch, 1 + 2 q, all entries): the centre, q steps up and q steps down. A derivative
    that is only rounding error is set to zero.
    """
    count, q = steps.shape
    for item in range(count):
        size = 0.0
        for e in range(len(entries)):
            out[item, q, e] = values[item, 0, entries[e]]
            size = max(size, abs(out[item, q, e]))
        for i in range(q):
            idle = True
            for e in range(len(entries)):
                change = values[item, 1 + i, entries[e]] - values[item, 1 + q + i, entries[e]]
                out[item, i, e] = change
                idle &= abs(change) <= _ROUNDING * size
            scale = 0.0 if idle else 0.5 / steps[item, i]
            for e in range(len(entries)):
                out[item, i, e] *= scale
                out[item, q, e] += offsets[item, i] * out[item, i, e]


@compiled
def _fill_grams(vectors: np.ndarray, out: np.ndarray) -> None:
    for item in range(len(vectors)):
        for i in range(vectors.shape[1]):
            for j in range(i + 1):
                total = 0.0
                for e in range(vectors.shape[2]):
                    total += vectors[item, i, e] * vectors[item, j, e]
                out[item, i, j] = out[item, j, i] = total


def grams(vectors: np.ndarray) -> np.ndarray:
    """The inner products of (batch, count, length) vectors."""
    out = np.empty((len(vectors), vectors.shape[1], vectors.shape[1]))
    _fill_grams(np.ascontiguousarray(vectors), out)
    return out


@compiled
def _fill_gaps(
    points: np.ndarray, target: np.ndarray, squares: np.ndarray, products: np.ndarray
) -> None:
    for item in range(len(points)):
        for i in range(points.shape[1]):
            square, product, before = 0.0, 0.0, max(i - 1, 0)
            for e in range(points.shape[2]):
                gap = points[item, i, e] - target[item, 0, e]
                square += gap * gap
                product += gap * (points[item, before, e] - target[item, 0, e])
            squares[item, i], products[item, i] = square, product


def squared_gaps(points: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the gaps from a (batch, 1, length) target to (batch, count, length) points: their
    squared lengths, and the inner products of neighbours."""
    squares, products = np.empty((2, *points.shape[:2]))
    _fill_gaps(points, target, squares, products)
    return squares, products[:, 1:]


def nearest_on_chords(
    squares: np.ndarray, products: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` lowest local minima of the distance along the broken line through the points.

    Returns their fractional positions and squared distances, which are infinite if there are fewer.
    """
    left = squares[:, :-1]
    descent, length = left - products, left + squares[:, 1:] - 2 * products
    share = np.fmin(np.fmax(descent / length, 0.0), 1.0)
    lowest = np.fmin(left - share * (2 * descent - share * length), np.inf)
    beaten = np.zeros(lowest.shape, dtype=bool)
    beaten[:, 1:] = lowest[:, :-1] <= lowest[:, 1:]
    beaten[:, :-1] |= lowest[:, 1:] < lowest[:, :-1]
    lowest[beaten] = np.inf
    items, places, distances = np.arange(len(squares)), [], []
    for _ in range(count):
        chord = lowest.argmin(axis=1)
        places.append(chord + share[items, chord])
        distances.append(lowest[items, chord])
        lowest[items, chord] = np.inf
    return np.array(places), np.array(distances)
