"""The inverse of a Cholesky factor, which turns every nested regression into a partial sum."""

import numpy as np

from irfsim.kernels.cholesky import factor
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import load, pack, splat, store, unpack


def inverse_factor(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """inv(L) for (batch, k, k) matrices L L', and which of the matrices are singular."""
    packed = pack(matrices)
    for group in packed:
        factor(group, len(group), len(group))
        _invert(group)
    inverse = unpack(packed, len(matrices))
    return inverse, np.asarray(~np.isfinite(inverse.diagonal(0, 1, 2)).all(axis=1))


@compiled
def _invert(lower: np.ndarray) -> None:
    """In lanes and in place; the upper triangle becomes zero."""
    size = len(lower)
    # Row j of the upper triangle holds column j of the inverse until the end.
    for i in range(size):
        scale = -1.0 / load(lower, (i, i))
        for j in range(0, i - 3, 4):
            a, b, c, d = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
            for k in range(j + 3, i):
                entry = load(lower, (i, k))
                a += entry * load(lower, (j, k))
                b += entry * load(lower, (j + 1, k))
                c += entry * load(lower, (j + 2, k))
                d += entry * load(lower, (j + 3, k))
            for k in range(j, j + 3):
                a += load(lower, (i, k)) * load(lower, (j, k))
            for k in range(j + 1, j + 3):
                b += load(lower, (i, k)) * load(lower, (j + 1, k))
            c += load(lower, (i, j + 2)) * load(lower, (j + 2, j + 2))
            store(lower, (j, i), a * scale)
            store(lower, (j + 1, i), b * scale)
            store(lower, (j + 2, i), c * scale)
            store(lower, (j + 3, i), d * scale)
        for j in range(i - i % 4, i):
            a = splat(0.0)
            for k in range(j, i):
                a += load(lower, (i, k)) * load(lower, (j, k))
            store(lower, (j, i), a * scale)
        store(lower, (i, i), -scale)
    for i in range(size):
        for j in range(i):
            store(lower, (i, j), load(lower, (j, i)))
            store(lower, (j, i), splat(0.0))
