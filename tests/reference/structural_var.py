"""A structural VAR by weighted least squares, in plain loops.

A row's score is the derivative of the estimate in that row's weight.
"""

import numpy as np


def reduced_form(data, lags, terms=None, weights=None):
    """The (lags, m, m) slopes, the residuals, and their covariance."""
    periods, m = data.shape
    x = np.column_stack(
        [*(data[lags - j : -j] for j in range(1, lags + 1)), np.ones(periods - lags)]
    )
    if terms is not None:
        x = np.column_stack([x, terms[lags:]])
    w = np.ones(len(x)) if weights is None else weights
    coefficients = np.linalg.lstsq(x * np.sqrt(w)[:, None], data[lags:] * np.sqrt(w)[:, None])[0]
    errors = data[lags:] - x @ coefficients
    covariance = (errors.T * w) @ errors / w.sum() * len(x) / (len(x) - np.linalg.matrix_rank(x))
    return coefficients[: lags * m].reshape(lags, m, m).mT, errors, covariance


def moving_average(slopes, horizon):
    matrices = [np.eye(slopes.shape[1])]
    for h in range(1, horizon + 1):
        matrices.append(sum(a @ matrices[h - j] for j, a in enumerate(slopes[:h], start=1)))
    return np.array(matrices)


def impact(scheme, shock, slopes, covariance, comovement=None):
    total = np.eye(len(covariance)) - slopes.sum(axis=0)
    multiplier = np.linalg.inv(total)
    if scheme == "recursive":
        return np.linalg.cholesky(covariance)[:, shock]
    if scheme == "triangular":
        return total @ np.linalg.cholesky(multiplier @ covariance @ multiplier.T)[:, shock]
    vector = comovement if scheme == "proxy" else covariance @ multiplier[shock]
    return vector / np.sqrt(vector @ np.linalg.solve(covariance, vector))


def estimate(data, lags, horizon, scheme, shock, quantity, summed, terms, proxy, weights=None):
    """(m, horizon + 1). The proxy covers every row."""
    slopes, errors, covariance = reduced_form(data, lags, terms, weights)
    comovement = proxy[lags:] * (1 if weights is None else weights) @ errors
    matrices = moving_average(slopes, horizon)
    if summed or quantity == "multiplier":
        matrices = matrices.cumsum(axis=0)
    paths = (matrices @ impact(scheme, shock, slopes, covariance, comovement)).T
    if quantity == "multiplier":
        return paths / paths[shock]
    if quantity == "variance_share":
        variances = np.array([np.diag(c @ covariance @ c.T) for c in matrices]).T
        return np.cumsum(paths**2, axis=1) / variances.cumsum(axis=1)
    return paths


def scores(function, rows, step=1e-5):
    """(..., rows): the derivatives of a function of the weights."""
    moves = step * np.eye(rows)
    return np.stack([function(1 + e) - function(1 - e) for e in moves], axis=-1) / (2 * step)
