"""Two-stage least squares and its first stage, from reduced-form projections.

With p the instruments' coefficients for an outcome, q those for the endogenous regressor, and W the
instruments' cross-products net of the controls, the estimate is q'Wp / q'Wq.
"""

from collections.abc import Callable

import numpy as np

from irfsim.core.problem import Problem
from irfsim.kernels.algebra.solving import solve_each
from irfsim.kernels.batch import Batch
from irfsim.kernels.projection.regression import Projections

_EXACT = 1e-20
"""A first stage is exact, and has no F, if it leaves less than this share of what it explains."""


def two_stage(fit: Projections, instruments: slice) -> tuple[np.ndarray, np.ndarray | None]:
    """The (batch, horizons, outcomes) estimates, and their scores if `fit` kept its weights.

    The last outcome of `fit` is the endogenous regressor.
    """
    p, q = fit.slopes[:, :, :-1, instruments], fit.slopes[:, :, -1:, instruments]
    inverse = fit.inverse_gram[:, :, instruments, instruments]
    a = solve_each(inverse, q.mT).mT
    a = a / np.vecdot(a, q)[..., None]
    estimate = np.vecdot(a, p)
    if not fit.weights.size:
        return estimate, None
    weights = fit.weights[:, :, instruments]
    residuals = fit.by_period[:, :, :-1] - estimate[..., None] * fit.by_period[:, :, -1:]
    if q.shape[3] > 1:
        residuals += solve_each(inverse, (p - estimate[..., None] * q).mT).mT @ weights
    return estimate, residuals * (a @ weights)


def classical_f(fit: Projections, instruments: slice, degrees_of_freedom: np.ndarray) -> np.ndarray:
    """(batch, horizons): the homoskedastic F for the last outcome, with each horizon's rows less
    its regressors."""
    residuals = fit.by_period[:, :, -1]
    inverse = fit.inverse_gram[:, :, instruments, instruments]
    return _wald(fit, instruments, inverse) * degrees_of_freedom / np.vecdot(residuals, residuals)


def robust_f(
    fit: Projections, instruments: slice, variance: Callable[[np.ndarray, int], np.ndarray]
) -> np.ndarray:
    """(batch, horizons): the Wald statistic over the number of instruments, for the last outcome.

    `variance` is that of the sum of (..., periods) scores at the horizon in a given place.
    """
    scores = fit.weights[:, :, instruments] * fit.by_period[:, :, -1:]
    covariance = np.empty((*scores.shape[:3], scores.shape[2]))
    for place in range(scores.shape[1]):
        own = scores[:, place]
        if own.shape[1] == 1:
            covariance[:, place, 0] = variance(own, place)
        else:
            sums, gaps = own[:, :, None] + own[:, None], own[:, :, None] - own[:, None]
            covariance[:, place] = (variance(sums, place) - variance(gaps, place)) / 4
    return _wald(fit, instruments, covariance)


def first_stage_statistics(
    fit: Projections, rows: int, degrees_of_freedom: int | np.ndarray
) -> dict[str, np.ndarray]:
    """The classical and the HC1 F of one instrument at one horizon."""
    robust = robust_f(fit, slice(1), lambda scores, _: np.vecdot(scores, scores))[:, 0] / rows
    classical = classical_f(fit, slice(1), np.ones(1))[:, 0]
    return {
        "first_stage_robust_f": robust * degrees_of_freedom,
        "first_stage_f": classical * degrees_of_freedom,
    }


def projected_first_stage(batch: Batch, problem: Problem, lags: int) -> dict[str, np.ndarray]:
    """`first_stage_statistics` of the impulse at `lead`, on column 0 and a VAR's regressors."""
    contrast, lead = np.ones((batch.count, 1)), problem.lead
    fit = batch.project(lags, contrast, [lead], [problem.impulse], "weights")
    rows = batch.periods - lags - lead
    return first_stage_statistics(fit, rows, rows - batch.regressors(lags, 1, lead))


def _wald(fit: Projections, instruments: slice, covariance: np.ndarray) -> np.ndarray:
    q, residuals = fit.slopes[:, :, -1, instruments], fit.by_period[:, :, -1]
    exact = np.vecdot(residuals, residuals) < _EXACT * np.vecdot(q, q) * residuals.shape[2]
    wald = np.vecdot(q, solve_each(covariance, q[..., None])[..., 0])
    return np.where(exact, np.nan, wald / q.shape[2])
