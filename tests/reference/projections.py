"""Local projections by their definitions, one data frame of regressors at a time."""

import numpy as np
import pandas as pd


def lagged(frame, names, lags, differenced=False):
    source = frame.diff() if differenced else frame
    return [source[name].shift(lag) for lag in range(1, lags + 1) for name in names]


def ahead(series, horizon, summed=False, differenced=False):
    base = series.shift(1) if differenced else 0
    return sum(series.shift(-j) - base for j in range(0 if summed else horizon, horizon + 1))


def two_stage(outcome, endogenous, instruments, controls, bandwidth=0):
    """The coefficients on `endogenous`, their Newey-West covariance, and the rows.

    With the regressors as their own instruments this is least squares. Autocovariances go by the
    distance between the rows' dates, so that they respect a gap.
    """
    columns = [outcome, *endogenous, *instruments, *controls]
    complete = pd.concat(columns, axis=1).notna().all(axis=1)
    y, g, z, c = (
        np.column_stack([np.empty((complete.sum(), 0)), *(each[complete] for each in group)])
        for group in ([outcome], endogenous, instruments, controls)
    )
    c = c[:, c.any(axis=0)]
    x, z = np.hstack([g, c]), np.hstack([z, c])
    weights = np.linalg.pinv(z @ np.linalg.lstsq(z, x)[0])
    coefficients = weights @ y
    scores = (weights * (y - x @ coefficients).T)[: len(endogenous)]
    rows, dates = len(y), np.flatnonzero(complete)
    kernel = np.maximum(0, 1 - np.abs(np.subtract.outer(dates, dates)) / (bandwidth + 1))
    covariance = scores @ kernel @ scores.T * rows / (rows - x.shape[1])
    return coefficients[: len(endogenous), 0], covariance, rows


def least_squares(outcome, interest, controls, bandwidth=0):
    return two_stage(outcome, interest, interest, controls, bandwidth)


def wald_f(outcome, interest, controls, bandwidth=0):
    coefficients, covariance, _ = least_squares(outcome, interest, controls, bandwidth)
    return coefficients @ np.linalg.solve(covariance, coefficients) / len(interest)


def with_difference(coefficients, covariance):
    """The two regimes and their difference: estimates and standard errors."""
    contrasts = np.array([[1, 0], [0, 1], [-1, 1]])
    return contrasts @ coefficients, np.sqrt(np.diag(contrasts @ covariance @ contrasts.T))


def by_svd(x, y):
    """The coefficients of (rows, outcomes) y on x, the (regressors, rows) weights that give them,
    and the residuals. A column of zeros gets a zero coefficient."""
    weights = np.linalg.pinv(x)
    coefficients = weights @ y
    return coefficients, weights, y - x @ coefficients
