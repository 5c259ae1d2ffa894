"""A VAR, its responses and its errors by their definitions, for one data set."""

import numpy as np


def design(data, lags, intercept=True):
    lagged = [data[lags - lag : -lag] for lag in range(1, lags + 1)]
    return np.hstack([np.ones((len(data) - lags, int(intercept))), *lagged])


def least_squares(x, y, weights=None):
    root = np.ones(len(x)) if weights is None else weights**0.5
    return np.linalg.solve((x.T * root**2) @ x, (x.T * root**2) @ y)


def plain_var(data, lags, intercept=True):
    """The slopes, the residuals and their covariance."""
    x = design(data, lags, intercept)
    coefficients = least_squares(x, data[lags:])
    residuals = data[lags:] - x @ coefficients
    covariance = residuals.T @ residuals / (len(x) - x.shape[1])
    return coefficients[intercept:].T, residuals, covariance


def plain_companion(slopes):
    m, size = slopes.shape
    return np.vstack([slopes, np.eye(size - m, size)])


def plain_paths(slopes, impact, horizon):
    """(m, horizon + 1)"""
    m, matrix = len(impact), plain_companion(slopes)
    powers = [np.linalg.matrix_power(matrix, h)[:m, :m] for h in range(horizon + 1)]
    return np.column_stack([power @ impact for power in powers])


def radius(slopes):
    return np.abs(np.linalg.eigvals(plain_companion(slopes))).max()


def plain_share(slopes, step):
    return next((c / 100 for c in range(100, 0, -1) if radius(slopes + c / 100 * step) < 1), 0.0)


def plain_pope(data, lags, intercept=True):
    """The corrected slopes, by Pope's formula as printed."""
    slopes, _, covariance = plain_var(data, lags, intercept)
    if radius(slopes) >= 1:
        return slopes
    x = design(data, lags, intercept=False)
    x = x - intercept * x.mean(axis=0)
    f, one = plain_companion(slopes).T, np.eye(x.shape[1])
    total = intercept * np.linalg.inv(one - f) + f @ np.linalg.inv(one - f @ f)
    total = total + sum(root * np.linalg.inv(one - root * f) for root in np.linalg.eigvals(f))
    step = covariance @ total.real[: len(covariance)] @ np.linalg.inv(x.T @ x)
    return slopes + plain_share(slopes, step) * step


def plain_bartlett(scores, lags):
    distance = np.abs(np.subtract.outer(*[np.arange(len(scores))] * 2))
    return scores @ np.maximum(0, 1 - distance / (lags + 1)) @ scores


def weight_derivatives(statistic, rows, step=1e-5):
    """Each row's score: the derivative of statistic(weights) with respect to its weight."""
    shifts = step * np.eye(rows)
    return np.array([(statistic(1 + s) - statistic(1 - s)) / (2 * step) for s in shifts])
