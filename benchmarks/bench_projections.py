"""Projections with terms or a state, and `base_lp`, against the plain `lp` and other packages."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from tests.support import fit, simulate

PERIODS, REPLICATIONS, LAGS = 240, 256, 2
PROCESS = {
    "kind": "var",
    "variables": ["x", "y", "w"],
    "coefficients": [[[0.6, 0.1, 0.0], [0.4, 0.3, 0.1], [0.0, -0.3, 0.4]]],
}
STATE = {"kind": "threshold", "variable": "y"}


def _ours(options: dict[str, Any], samples: Samples, problem: Problem) -> float:
    return cpu_seconds(lambda: fit(options, replace(samples), problem), 5) / REPLICATIONS


def _plain_loop(data: np.ndarray, horizon: int) -> None:
    """Both regimes' responses of y, with Newey-West errors."""
    for h in range(horizon + 1):
        at = np.arange(LAGS, len(data) - h)
        lagged = [data[at - lag] for lag in range(1, LAGS + 1)]
        one, high = np.column_stack([data[at, 0], np.ones(len(at)), *lagged]), lagged[0][:, [2]] > 0
        x, y = np.hstack([one * ~high, one * high]), data[at + h, 2]
        weights = np.linalg.pinv(x.T @ x, hermitian=True) @ x.T
        scores = weights[[0, one.shape[1]]] * (y - x @ (weights @ y))
        covariance = scores @ scores.T
        for lag in range(1, h + 1):
            products = scores[:, lag:] @ scores[:, :-lag].T
            covariance += (1 - lag / (h + 1)) * (products + products.T)


def _puremacro(data: np.ndarray, horizon: int) -> float:
    from puremacro.lp.state_dep import lp_state_dep

    frame = pd.DataFrame(data, columns=["shock", "x", "y", "w"])
    frame["state"] = frame.y.shift()
    options = {"transition": "threshold", "threshold": 0.0, "controls": ["x", "w"]}
    run = partial(lp_state_dep, frame, "y", "shock", "state", range(horizon + 1), LAGS, **options)
    return cpu_seconds(run)


def comparisons() -> Iterator[Comparison]:
    recursive = simulate(PROCESS, {"impulse": "x"}, 20, PERIODS, REPLICATIONS)[:2]
    lp = {"kind": "lp", "lags": 4}
    terms = {"trend": "quadratic", "dummies": ["100..103"]}
    for errors in ({}, {"interval": "hc1"}):
        plain = _ours(lp | errors, *recursive)
        size = f"3 series, 4 lags, 21 horizons{', HC1 errors' * bool(errors)}"
        with_terms = _ours(lp | errors | terms, *recursive)
        work = f"LP with a quadratic trend and 4 pulses, {size}"
        yield Comparison(work, with_terms, plain, "the plain `lp`", 1 / 2)
        base = _ours(lp | errors | {"kind": "base_lp"}, *recursive)
        yield Comparison(f"`base_lp`, {size}", base, plain, "`lp`", 1 / 3)

    target = {"identification": "observed", "impulse": "x", "responses": ["y"], "state": STATE}
    exact, problem, _ = simulate(PROCESS, target, 10, PERIODS, REPLICATIONS)
    # Without noise the lags would be collinear, which puremacro refuses.
    samples = Samples(exact.data + 0.3 * np.random.default_rng(0).standard_normal(exact.data.shape))
    data = samples.data[0]
    work = f"State-dependent LP, T = {PERIODS}, 4 series, {LAGS} lags, 11 horizons, Newey-West"
    ours = _ours({"kind": "lp", "lags": LAGS, "interval": "newey_west"}, samples, problem)
    if find_spec("puremacro"):
        yield Comparison(work, ours, _puremacro(data, 10), "puremacro's `lp_state_dep`", 200)
    yield Comparison(work, ours, cpu_seconds(partial(_plain_loop, data, 10)), "plain NumPy")
