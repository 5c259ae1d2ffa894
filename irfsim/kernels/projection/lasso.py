"""Exact LASSO solutions from cross-products, by following the piecewise linear path.

Between two kinks of the path the solution is linear in the penalty. At a kink one regressor is
swept into or out of the cross-products. The sweeps are stored, and applied only to the one column
that the next kink needs. The lanes of a vector hold neighbouring regressors.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, splat, store, where_greater, zero_lanes

_TINY = 1e-10
_KINKS_PER_REGRESSOR = 8
_SIGN, _VALUE, _SLOPE, _BARRED, _STEP = range(5)
"""The rows of a path's state. An active regressor has a sign, and its value is its coefficient;
any other's value is its product with the residual. Slopes are per unit fall in the penalty."""


@compiled
def _apply_sweeps(sweeps: np.ndarray, pivots: np.ndarray, j: int, done: int) -> None:
    """Bring sweeps[done], which holds column j of the cross-products, up to date."""
    group, lane = j // LANES, j % LANES
    for k in range(0, done - 3, 4):
        a, b = sweeps[k, group, lane] * pivots[k], sweeps[k + 1, group, lane] * pivots[k + 1]
        c = sweeps[k + 2, group, lane] * pivots[k + 2]
        d = sweeps[k + 3, group, lane] * pivots[k + 3]
        for i in range(sweeps.shape[1]):
            column = load(sweeps, (done, i)) - a * load(sweeps, (k, i))
            column = column - b * load(sweeps, (k + 1, i)) - c * load(sweeps, (k + 2, i))
            store(sweeps, (done, i), column - d * load(sweeps, (k + 3, i)))
    for k in range(done - done % 4, done):
        a = sweeps[k, group, lane] * pivots[k]
        for i in range(sweeps.shape[1]):
            store(sweeps, (done, i), load(sweeps, (done, i)) - a * load(sweeps, (k, i)))


@compiled
def _next_kink(level: float, state: np.ndarray) -> tuple[float, int]:
    """How far the penalty can fall before a regressor enters or leaves, and which one does."""
    for i in range(state.shape[1]):
        sign, value = load(state, (_SIGN, i)), load(state, (_VALUE, i))
        slope = load(state, (_SLOPE, i))
        side = where_greater(value + level * slope, 0.0, 1.0, -1.0)
        gap = where_greater(sign * sign, 0.0, sign * value, level - side * value)
        rate = where_greater(sign * sign, 0.0, -sign * slope, 1.0 + side * slope)
        rate = where_greater(load(state, (_BARRED, i)), 0.0, 0.0, rate)
        store(state, (_STEP, i), where_greater(rate, _TINY, gap / rate, level))
    step, which = level, -1
    for i in range(state.shape[1]):
        for lane in range(LANES):
            if state[_STEP, i, lane] < step:
                step, which = state[_STEP, i, lane], i * LANES + lane
    return max(step, 0.0), which


@compiled
def _follow_path(
    gram: np.ndarray,
    scales: np.ndarray,
    penalties: np.ndarray,
    workspace: tuple[np.ndarray, ...],
    out: np.ndarray,
) -> int:
    """Fill the rows of `out` with the solutions, and return how many penalties were reached."""
    sweeps, pivots, state = workspace[0], workspace[1][0, 0], workspace[2]
    columns, flat = sweeps.reshape(len(sweeps), -1), state.reshape(len(state), -1)
    count, level, reached, done = len(scales), penalties[0], 0, 0
    for i in range(count):
        flat[_SIGN, i] = flat[_SLOPE, i] = flat[_BARRED, i] = 0.0
        flat[_VALUE, i] = gram[count, i] * scales[i]
        level = max(level, abs(flat[_VALUE, i]))
    if not level < np.inf:
        return 0
    while done < len(sweeps):
        step, j = _next_kink(level, state)
        while penalties[reached] >= level - step:
            for i in range(count):
                value = flat[_VALUE, i] + (level - penalties[reached]) * flat[_SLOPE, i]
                out[reached, i] = value * scales[i] * abs(flat[_SIGN, i])
            reached += 1
            if reached == len(penalties):
                return reached
        if j < 0:
            break
        level -= step
        for i in range(state.shape[1]):
            store(state, (_VALUE, i), load(state, (_VALUE, i)) + step * load(state, (_SLOPE, i)))
            store(sweeps, (done, i), splat(0.0))
        own = scales[j]
        for i in range(count):
            columns[done, i] = gram[j, i] * scales[i] * own
        _apply_sweeps(sweeps, pivots, j, done)
        entering = 1.0 - abs(flat[_SIGN, j])
        # The stored sweeps leave an active regressor's diagonal entry too high by two.
        pivot = columns[done, j] if entering else columns[done, j] - 2
        if entering and not pivot > _TINY:
            flat[_BARRED, j] = 1.0  # collinear with the active ones, until one of them leaves
            continue
        sign = np.sign(flat[_VALUE, j]) if entering else flat[_SIGN, j]
        ratio = (flat[_SLOPE, j] + sign * entering) / pivot
        for i in range(state.shape[1]):
            store(state, (_SLOPE, i), load(state, (_SLOPE, i)) - ratio * load(sweeps, (done, i)))
            store(state, (_BARRED, i), load(state, (_BARRED, i)) * entering)
        if entering:
            flat[_SIGN, j], flat[_VALUE, j], flat[_SLOPE, j] = sign, 0.0, ratio
        else:
            flat[_SIGN, j], flat[_VALUE, j], flat[_SLOPE, j] = 0.0, sign * level, -ratio - sign
        columns[done, j], pivots[done] = pivot - 1 if entering else pivot + 1, 1 / pivot
        done += 1
    return reached


def _workspace(count: int) -> tuple[np.ndarray, ...]:
    kinks, groups = _KINKS_PER_REGRESSOR * (count + 2), -(-count // LANES)
    return empty_lanes(kinks, groups), np.zeros((1, 1, kinks)), zero_lanes(_STEP + 1, groups)


def lasso_path(gram: np.ndarray, scales: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """Minimise |y - X g|^2 / 2 + penalty * sum(|g| / scales) for each of some falling penalties.

    `gram` is the cross-products of [X, y], and `scales` should give X's columns a length of about
    one. Returns (penalties, p), with NaN where the path has too many kinks.
    """
    out = np.full((len(penalties), len(scales)), np.nan)
    _follow_path(gram, scales, penalties, _workspace(len(scales)), out)
    return out


@compiled
def _add_forecast_errors(
    gram: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    scales: np.ndarray,
    penalties: np.ndarray,
    workspace: tuple[np.ndarray, ...],
    solutions: np.ndarray,
    losses: np.ndarray,
) -> None:
    count = scales.shape[1]
    for t in range(len(rows)):
        reached = _follow_path(gram, scales[t], penalties[t], workspace, solutions)
        for k in range(len(losses)):
            error = rows[t, count]
            for i in range(count):
                error -= rows[t, i] * solutions[k, i]
            losses[k] += error * error if k < reached else np.inf
        for a in range(count + 1):
            scaled = weights[t] * rows[t, a]
            for b in range(count + 1):
                gram[a, b] += scaled * rows[t, b]


def forecast_losses(
    gram: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    scales: np.ndarray,
    penalties: np.ndarray,
) -> np.ndarray:
    """Each penalty's sum of squared errors in forecasting `rows` of [X, y] one at a time.

    The window starts with the cross-products `gram`, and each row joins it, with its weight, once
    it has been forecast. `scales` and `penalties` have one row for each window.
    """
    count, losses = scales.shape[1], np.zeros(penalties.shape[1])
    solutions = np.zeros((len(losses), count))
    _add_forecast_errors(
        gram.copy(), rows, weights, scales, penalties, _workspace(count), solutions, losses
    )
    return losses
