"""Panel projections with errors clustered by unit: 50 units, 120 periods and 11 horizons."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd

from benchmarks.measure import Comparison, cpu_seconds
from tests.estimators.panel.cases import drawn, fit, posed

UNITS, PERIODS, HORIZONS, REPLICATIONS = 50, 120, range(11), 80


def _ours(batch: list[dict[str, np.ndarray]], **options: object) -> float:
    samples, problem = posed(batch, "xy", HORIZONS)
    return cpu_seconds(partial(fit, samples, problem, interval="cluster", **options)) / len(batch)


def _plain_loop(x: np.ndarray, y: np.ndarray, lags: int) -> None:
    for h in HORIZONS:
        at = np.arange(lags, PERIODS - h)
        lagged = [series[:, at - lag] for lag in range(1, lags + 1) for series in (x, y)]
        columns = np.stack([x[:, at], *lagged, y[:, at + h]], axis=-1)
        columns -= columns.mean(axis=1, keepdims=True)
        columns -= columns.mean(axis=0)
        flat = columns.reshape(-1, columns.shape[-1])
        regressors, outcome = flat[:, :-1], flat[:, -1]
        inverse = np.linalg.inv(regressors.T @ regressors)
        residuals = outcome - regressors @ (inverse @ (regressors.T @ outcome))
        np.linalg.norm((regressors @ inverse[0] * residuals).reshape(UNITS, -1).sum(axis=1))


def _puremacro(x: np.ndarray, y: np.ndarray, lags: int) -> float:
    from puremacro.lp.panel import panel_lp

    index = pd.MultiIndex.from_product([range(UNITS), range(PERIODS)], names=["code", "date"])
    frame = pd.DataFrame({"x": x.ravel(), "y": y.ravel()}, index)
    return cpu_seconds(partial(panel_lp, frame, "y", "x", HORIZONS, lags))


def comparisons() -> Iterator[Comparison]:
    batch = [drawn(UNITS, PERIODS, seed=seed) for seed in range(REPLICATIONS)]
    x, y = batch[0]["x"], batch[0]["y"]
    for lags in (0, 2):
        work = f"Panel LP, N = {UNITS}, T = {PERIODS}, 11 horizons, both effects, {lags} lags"
        ours = _ours(batch, lags=lags, effects="both")
        if find_spec("puremacro"):
            yield Comparison(work, ours, _puremacro(x, y, lags), "puremacro's `panel_lp`", 100)
        yield Comparison(work, ours, cpu_seconds(partial(_plain_loop, x, y, lags)), "plain NumPy")
    small, large = (_ours([drawn(units, 200, gaps=True)], effects="both") for units in (500, 5000))
    yield Comparison(
        "Panel LP, 5,000 units by 200 periods, with gaps", large, 10 * small, "ten of 500 units"
    )
