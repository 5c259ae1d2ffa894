"""Bounded nonlinear least squares for a batch of small problems at once.

This is Levenberg-Marquardt with the secant term of Dennis, Gay and Welsch (1981), without which
a fit with large residuals converges slowly. Residuals should be of about unit variance.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irfsim.kernels.algebra.solving import solve_each

Evaluate = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""(points, items) -> the (items, q + 1, q + 1) cross-products of [Jacobian, residuals], with NaN
at a point that is not allowed."""

_CONVERGED = 1e-10
"""The fall in the objective that is left to gain, over one plus the objective."""
_ACCEPTABLE = 1e-6
"""The same, once no step lowers the objective any more."""
_LEAST_DAMPING, _MOST_DAMPING = 1e-12, 1e8


@dataclass(frozen=True)
class Minimum:
    point: np.ndarray
    gram: np.ndarray
    """What `evaluate` gives there."""
    converged: np.ndarray

    @property
    def distance(self) -> np.ndarray:
        return self.gram[:, -1, -1]


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices * vectors[:, None, :]).sum(axis=2)


def _inner(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return (left * right).sum(axis=1)


def _newton(curvature: np.ndarray, slope: np.ndarray, free: np.ndarray) -> np.ndarray:
    """The step that minimises the quadratic model over the free coordinates."""
    if slope.shape[1] == 1:
        return np.where(free, -slope / curvature[:, 0], 0.0)
    matrices = np.where(free[:, :, None] & free[:, None, :], curvature, np.eye(slope.shape[1]))
    return -solve_each(matrices, (slope * free)[:, :, None])[:, :, 0]


def _bounded_trial(
    curvature: np.ndarray,
    slope: np.ndarray,
    free: np.ndarray,
    point: np.ndarray,
    bounds: np.ndarray,
) -> np.ndarray:
    """Coordinates that would cross a bound stop on it, and the others adjust to that."""
    wanted = point + _newton(curvature, slope, free)
    trial = wanted.clip(*bounds)
    stopped = trial != wanted
    again = np.flatnonzero(stopped.any(axis=1))
    if len(again):
        held = np.where(stopped, trial, point)[again]
        pull = slope[again] + _times(curvature[again], held - point[again])
        step = _newton(curvature[again], pull, (free & ~stopped)[again])
        trial[again] = (held + step).clip(*bounds)
    return trial


def _secant_update(
    second: np.ndarray, step: np.ndarray, old: np.ndarray, new: np.ndarray
) -> np.ndarray:
    """Fit the part of the Hessian that Gauss-Newton leaves out to the change in the gradient."""
    change = new[:, :-1, -1] - old[:, :-1, -1]
    missing = change - _times(new[:, :-1, :-1] + old[:, :-1, :-1], step) / 2
    shrink = np.fmin(np.abs(_inner(step, missing) / _inner(step, _times(second, step))), 1.0)
    second = second * shrink[:, None, None]
    error = missing - _times(second, step)
    bend = _inner(change, step)
    direction = np.where(bend[:, None] > 0, change / bend[:, None], 0.0)
    half = error - _inner(error, step)[:, None] / 2 * direction
    update = half[:, :, None] * direction[:, None, :]
    return second + update + np.swapaxes(update, 1, 2)


@np.errstate(all="ignore")
def minimize(evaluate: Evaluate, start: np.ndarray, bounds: np.ndarray) -> Minimum:
    """A local minimum from each of the (batch, q) starts, within (2, q) bounds."""
    count, q = start.shape
    items = np.arange(count)
    point, gram = start.copy(), evaluate(start, items)
    found = Minimum(point.copy(), gram.copy(), np.zeros(count, dtype=bool))
    damping, scale = np.full(count, 1e-4), np.zeros((count, q))
    second, trusted = np.zeros((count, q, q)), np.zeros(count, dtype=bool)
    identity, last = np.eye(q), 100 + 50 * q
    # In one dimension there is no narrow valley, and slight damping would change nothing.
    first_raise = 0.5 if q == 1 else 1e-8
    for iteration in range(last + 1):
        normal, slope, distance = gram[:, :q, :q], gram[:, :q, q], gram[:, q, q]
        # A scale that falls only slowly keeps a parameter from running off where it has no effect.
        scale = np.maximum(0.5 * scale, np.diagonal(normal, axis1=1, axis2=2))
        free = np.where(slope > 0, point > bounds[0], point < bounds[1]) & (scale > 0)
        ridge = scale[:, :, None] * identity
        stuck = damping > _MOST_DAMPING
        least = np.where(stuck, _ACCEPTABLE, _LEAST_DAMPING)[:, None, None]
        gain = -_inner(slope, _newton(normal + least * ridge, slope, free))
        converged = gain <= np.where(stuck, _ACCEPTABLE, _CONVERGED) * (1 + distance)
        done = converged | stuck | ~np.isfinite(gain + distance) | (iteration == last)
        if done.any():
            ended, left = items[done], ~done
            found.point[ended], found.gram[ended] = point[done], gram[done]
            found.converged[ended] = converged[done] & np.isfinite(distance[done])
            if done.all():
                break
            items, point, gram, damping = items[left], point[left], gram[left], damping[left]
            scale, second, trusted = scale[left], second[left], trusted[left]
            free, ridge = free[left], ridge[left]
            normal, slope, distance = gram[:, :q, :q], gram[:, :q, q], gram[:, q, q]
        curvature = normal + second * trusted[:, None, None] + damping[:, None, None] * ridge
        trial = _bounded_trial(curvature, slope, free, point, bounds)
        trial = np.where(np.isfinite(trial), trial, point)
        step, tried = trial - point, evaluate(trial, items)
        fall = distance - tried[:, q, q]
        plain = -_inner(step, 2 * slope + _times(normal, step))
        refined = plain - _inner(step, _times(second, step))
        ratio = fall / np.where(trusted, refined, plain)
        better = (fall > 0) & np.isfinite(tried).all(axis=(1, 2))
        trusted = better & (np.abs(refined - fall) <= np.abs(plain - fall))
        eased = damping * np.where(ratio > 0.75, 0.1, np.where(ratio < 0.25, 2.0, 1.0))
        damping = np.where(better, np.maximum(eased, _LEAST_DAMPING), 8 * damping + first_raise)
        moved = better[:, None, None]
        second = np.where(moved, _secant_update(second, step, gram, tried), second)
        point, gram = np.where(better[:, None], trial, point), np.where(moved, tried, gram)
    return found
