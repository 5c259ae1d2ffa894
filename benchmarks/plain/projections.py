"""Recursive, panel and state-dependent projections, as a NumPy loop and by puremacro."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from irfsim.kernels.var.lagged import lag_matrix


def recursive_loop(data: np.ndarray, shock: int, lags: int, horizon: int) -> np.ndarray:
    """All responses to a Cholesky shock, and their HC1 errors: (2, series, horizon + 1)."""
    centred = data - data.mean(axis=0)
    every = np.column_stack([lag_matrix(centred, lags), centred[lags:, : shock + 1]])
    gram, last, found = every.T @ every, np.eye(every.shape[1])[:, -1], []
    for h in range(horizon + 1):
        x, y = every[: len(every) - h], centred[lags + h :]
        solved = np.linalg.solve(gram, np.column_stack([x.T @ y, last]))
        if not h:
            size = (solved[-1, -1] * (len(x) - 1 - lags * data.shape[1])) ** -0.5
        fitted = x @ solved
        scores = fitted[:, -1:] * (y - fitted[:, :-1])
        variances = np.square(scores).sum(axis=0) * len(x) / (len(x) - x.shape[1])
        found.append([solved[-1, :-1], np.sqrt(variances)])
        gram = gram - np.outer(x[-1], x[-1])
    return size * np.transpose(found, (1, 2, 0))


def panel_loop(x: np.ndarray, y: np.ndarray, horizons: range, lags: int) -> None:
    """For (units, periods) series: unit and time effects, and errors clustered by unit."""
    units, periods = x.shape
    for h in horizons:
        at = np.arange(lags, periods - h)
        lagged = [series[:, at - lag] for lag in range(1, lags + 1) for series in (x, y)]
        columns = np.stack([x[:, at], *lagged, y[:, at + h]], axis=-1)
        columns -= columns.mean(axis=1, keepdims=True)
        columns -= columns.mean(axis=0)
        flat = columns.reshape(-1, columns.shape[-1])
        regressors, outcome = flat[:, :-1], flat[:, -1]
        inverse = np.linalg.inv(regressors.T @ regressors)
        residuals = outcome - regressors @ (inverse @ (regressors.T @ outcome))
        np.linalg.norm((regressors @ inverse[0] * residuals).reshape(units, -1).sum(axis=1))


def panel_puremacro(x: np.ndarray, y: np.ndarray, horizons: range, lags: int) -> Callable:
    from puremacro.lp.panel import panel_lp

    index = pd.MultiIndex.from_product([range(size) for size in x.shape], names=["code", "date"])
    frame = pd.DataFrame({"x": x.ravel(), "y": y.ravel()}, index)
    return partial(panel_lp, frame, "y", "x", horizons, lags)


def state_loop(data: np.ndarray, horizons: range, lags: int) -> None:
    """Both regimes' responses of column 2, with Newey-West errors."""
    for h in horizons:
        at = np.arange(lags, len(data) - h)
        lagged = [data[at - lag] for lag in range(1, lags + 1)]
        one, high = np.column_stack([data[at, 0], np.ones(len(at)), *lagged]), lagged[0][:, [2]] > 0
        x, y = np.hstack([one * ~high, one * high]), data[at + h, 2]
        weights = np.linalg.pinv(x.T @ x, hermitian=True) @ x.T
        scores = weights[[0, one.shape[1]]] * (y - x @ (weights @ y))
        covariance = scores @ scores.T
        for lag in range(1, h + 1):
            products = scores[:, lag:] @ scores[:, :-lag].T
            covariance += (1 - lag / (h + 1)) * (products + products.T)


def state_puremacro(data: np.ndarray, horizons: range, lags: int) -> Callable:
    from puremacro.lp.state_dep import lp_state_dep

    frame = pd.DataFrame(data, columns=["shock", "x", "y", "w"])
    frame["state"] = frame.y.shift()
    options = {"transition": "threshold", "threshold": 0.0, "controls": ["x", "w"]}
    return partial(lp_state_dep, frame, "y", "shock", "state", horizons, lags, **options)
