"""Maximum likelihood for A u = B e, given the covariance S of u, by the method of scoring.

The discrepancy is F = ln det(K K') + tr(inv(K K') S) - ln det S - m, with K = inv(A) B. With
C = inv(K) and E = C S C' - I, a change in A and B moves C by D C, where D = inv(B) (dA K - dB).
F then moves by 2 tr(E D), and the information is proportional to the squares of D + D'.
"""

import numpy as np

from irfsim.kernels.algebra.solving import solve_each

_MOST_STEPS = 200
_SCORING_STEPS = 12
"""After these, an over-identified model takes Newton's steps. Scoring is safer from afar, but does
not settle if the restrictions fit badly."""
_SETTLED = 1e-22
"""The expected fall in F at which a search ends, as a share of F if that exceeds 1."""
_NEAR = 1e-12
"""An expected fall below this is lost in the rounding of F, so the step is taken untested."""


def impact_matrices(matrices: np.ndarray) -> np.ndarray:
    """K, from (batch, 2, m, m) pairs of A and B."""
    return solve_each(matrices[:, 0], matrices[:, 1])


def discrepancy(matrices: np.ndarray, root: np.ndarray) -> np.ndarray:
    """F, for (batch, 2, m, m) pairs and the (batch, m, m) Cholesky factors of S."""
    white = solve_each(matrices[:, 1], matrices[:, 0] @ root)
    logs = np.linalg.slogdet(np.nan_to_num(white))[1]
    return np.square(white).sum(axis=(1, 2)) - 2 * logs - root.shape[1]


def jacobian(matrices: np.ndarray, rows: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """(batch, n, m * m): D + D' for n changes, each of which adds one of the (batch, n, 2, m)
    `moves` to one of the `rows` of A and B."""
    left, right = _changes(matrices, rows, moves)
    change = left[..., None] * right[:, :, None]
    return np.ascontiguousarray(change + change.mT).reshape(len(matrices), len(rows), -1)


def _changes(
    matrices: np.ndarray, rows: np.ndarray, moves: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The (batch, n, m) vectors u and r, such that each change has D = u r'."""
    inverse = solve_each(matrices[:, 1], np.eye(matrices.shape[2])[None])
    return inverse.mT[:, rows], moves[:, :, 0] @ impact_matrices(matrices) - moves[:, :, 1]


def _misfit_curvature(
    matrices: np.ndarray, rows: np.ndarray, moves: np.ndarray, excess: np.ndarray
) -> np.ndarray:
    """The Hessian of F less the information, from the terms tr(D E D') - 2 tr(E inv(B) dB D)."""
    left, right = _changes(matrices, rows, moves)
    cross = (moves[:, :, 1] @ left.mT) * (left @ excess @ right.mT)
    return 2 * ((left @ left.mT) * (right @ excess @ right.mT) - cross - cross.mT)


def free_moves(free: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The `rows` and `moves` of `jacobian` for each entry of a (2, m, m) mask."""
    m, (side, rows, column) = free.shape[1], np.nonzero(free)
    return rows, np.eye(2 * m)[side * m + column].reshape(1, -1, 2, m)


def fit_ab(start: np.ndarray, free: np.ndarray, root: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Minimise F over the `free` entries of the (batch, 2, m, m) pairs in `start`.

    Returns the pairs and F, which is NaN where the search did not settle. On the way each
    equation's fixed entries may change by a common factor. That adds no solution, but reaches those
    with huge free entries, which lie across a change in that factor's sign.
    """
    count, m = root.shape[:2]
    fixed = np.moveaxis(np.where(free, 0.0, start), 2, 1)
    scaled = np.flatnonzero(fixed.any(axis=(0, 2, 3)) & free.any(axis=(0, 2)))
    rows, moves = free_moves(free)
    rows, moves = np.r_[rows, scaled], np.concatenate([moves.repeat(count, 0), fixed[:, scaled]], 1)
    matrices, factors, value = start.copy(), np.ones((count, m)), discrepancy(start, root)
    damping, settled = np.full(count, 1e-2), np.zeros(count, bool)
    searching = np.flatnonzero(np.isfinite(value))
    overidentified = free.sum() < m * (m + 1) // 2
    for number in range(_MOST_STEPS):
        if not len(searching):
            break
        newton = overidentified and number >= _SCORING_STEPS
        if newton:  # its step would only rescale the equations, if their factors were left free
            rows, moves, scaled = rows[: free.sum()], moves[:, : free.sum()], scaled[:0]
        current, own_root = matrices[searching], root[searching]
        white = solve_each(current[:, 1], current[:, 0] @ own_root)
        excess = white @ white.mT - np.eye(m)
        slope = jacobian(current, rows, moves[searching])
        gradient, information = slope @ excess.reshape(len(current), -1, 1), slope @ slope.mT
        damped = information * (1 + damping[searching, None, None] * np.eye(len(rows)))
        if newton:
            damped += _misfit_curvature(current, rows, moves[searching], excess)
        step = solve_each(damped, gradient)
        expected = np.abs(step.mT @ gradient)[:, 0, 0] / np.maximum(value[searching], 1)
        factor = factors[searching]
        factor[:, scaled] -= step[:, free.sum() :, 0]
        current[:, free] -= step[:, : free.sum(), 0]
        current = np.where(free, current, start[searching] * factor[:, None, :, None])
        reached, trusted = discrepancy(current, own_root), damping[searching] < 1
        better = (reached < value[searching]) | (trusted & (expected < _NEAR))
        for array, new in ((matrices, current), (factors, factor), (value, reached)):
            array[searching[better]] = new[better]
        damping[searching] = np.maximum(damping[searching] * np.where(better, 0.1, 10.0), 1e-9)
        settled[searching] = trusted & (expected < _SETTLED)
        hopeless = (damping[searching] > 1e8) | ~np.isfinite(expected)
        searching = searching[~(settled[searching] | hopeless)]
    return matrices / factors[:, None, :, None], np.where(settled, value, np.nan)
