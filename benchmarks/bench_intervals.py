"""The bootstraps, and the least-squares estimators, against statsmodels and plain NumPy."""

from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import numpy as np
import yaml

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import empirical_problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.kernels.var.dynamics import companion, filter_var
from irfsim.kernels.var.lagged import lag_matrix

DRAWS = 2000


def _simulated(slopes: np.ndarray, periods: int, count: int) -> np.ndarray:
    shocks = np.random.default_rng(1).standard_normal((count, 200 + periods, len(slopes)))
    return filter_var(slopes, shocks)[:, 200:]


def _ours(data: np.ndarray, horizon: int, responses: range, *estimators: dict[str, Any]) -> float:
    """Seconds for one data set, through the public path from samples to bounds."""
    names = [f"y{column}" for column in range(data.shape[2])]
    target = Target(impulse="y0", responses=tuple(names[column] for column in responses))
    problem = empirical_problem(target, range(horizon + 1), names)
    built = [ESTIMATORS.build(options) for options in estimators]

    def work() -> None:
        samples = Samples(data)
        for estimator in built:
            estimator.apply(samples, problem, Streams(1, range(len(data))))

    return cpu_seconds(work) / len(data)


def _plain_var(data: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Least squares and Pope's correction: the slopes, the impact matrix and the residuals."""
    x, y = lag_matrix(data, lags), data[lags:]
    inverse = np.linalg.inv(x.T @ x)
    coefficients = inverse @ (x.T @ y)
    slopes, residuals = coefficients[1:].T, y - x @ coefficients
    covariance = residuals.T @ residuals / (len(x) - x.shape[1])
    f, one = companion(slopes).T, np.eye(slopes.shape[1])
    roots, vectors = np.linalg.eig(f)
    if np.abs(roots).max() < 1:
        sums = 1 / (1 - roots) + roots / (1 - roots**2)
        sums = sums + (roots / (1 - np.outer(roots, roots))).sum(axis=1)
        total = (vectors[: len(slopes)] * sums) @ np.linalg.solve(vectors, one)
        step = covariance @ total.real @ inverse[1:, 1:]
        for share in np.linspace(1, 0, 101):
            if np.abs(np.linalg.eigvals(companion(slopes + share * step))).max() < 1:
                return slopes + share * step, np.linalg.cholesky(covariance), residuals
    return slopes, np.linalg.cholesky(covariance), residuals


def _plain_path(slopes: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    matrix, states = companion(slopes), [np.pad(impact, (0, slopes.shape[1] - len(impact)))]
    for _ in range(horizon):
        states.append(matrix @ states[-1])
    return np.array(states)[:, : len(impact)]


def _plain_var_bootstrap(data: np.ndarray, lags: int, horizon: int, draws: int) -> np.ndarray:
    """All draws are simulated together, and each is then fitted."""
    slopes, _, residuals = _plain_var(data, lags)
    samples = residuals[np.random.default_rng(1).integers(len(residuals), size=(draws, len(data)))]
    samples[:, :lags] = data[:lags]
    for t in range(lags, len(data)):
        samples[:, t] += samples[:, t - lags : t][:, ::-1].reshape(draws, -1) @ slopes.T
    fits = (_plain_var(sample, lags) for sample in samples)
    return np.array([_plain_path(slopes, root[:, 0], horizon) for slopes, root, _ in fits])


def _plain_tuple_bootstrap(data: np.ndarray, lags: int, horizon: int, draws: int) -> np.ndarray:
    """Batched over draws: gather the blocks of tuples, then solve the normal equations."""
    generator, slopes = np.random.default_rng(1), []
    for h in range(1, horizon + 1):
        x, y = lag_matrix(data[: len(data) - h + 1], lags), data[lags + h - 1 :, 1:]
        starts = generator.integers(len(x) - 3, size=(draws, -(-len(x) // 4), 1))
        rows = (starts + np.arange(4)).reshape(draws, -1)[:, : len(x)]
        drawn = x[rows]
        transposed = np.swapaxes(drawn, 1, 2)
        slopes.append(np.linalg.solve(transposed @ drawn, transposed @ y[rows]))
    return np.array(slopes)


def _plain_four(data: np.ndarray, lags: int, horizon: int) -> None:
    """The VAR and the projections, with Pope's correction but without that of the projections."""
    slopes, root, _ = _plain_var(data, lags)
    for _ in ("least squares", "corrected"):
        _plain_path(slopes, root[:, 0], horizon)
    x = np.column_stack([lag_matrix(data, lags), data[lags:, 0]])
    for h in range(horizon + 1):
        rows = x[: len(x) - h]
        np.linalg.solve(rows.T @ rows, rows.T @ data[lags + h :, 1])


def _bootstraps(name: str, data: np.ndarray, lags: int, horizon: int) -> Iterator[Comparison]:
    responses, plain_draws = range(1, data.shape[2]), 200 if lags == 1 else 24
    interval = {"kind": "bootstrap", "draws": DRAWS}
    var = {"kind": "var", "lags": lags, "bias_correction": True, "interval": interval}
    ours = _ours(data, horizon, responses, var) / DRAWS
    work = f"{name}: a draw of the bias-corrected VAR bootstrap"
    if lags == 1:
        from statsmodels.tsa.api import VAR

        fitted = VAR(data[0]).fit(lags)
        theirs = cpu_seconds(lambda: fitted.irf_errband_mc(orth=True, repl=200, steps=horizon))
        baseline = "statsmodels' irf_errband_mc, which corrects no bias"
        yield Comparison(work, ours, theirs / 200, baseline, target=500)
    plain = cpu_seconds(lambda: [_plain_var_bootstrap(d, lags, horizon, plain_draws) for d in data])
    yield Comparison(work, ours, plain / (plain_draws * len(data)), "NumPy, with eigenvalues")

    projection = {"kind": "jorda_lp", "lags": lags, "interval": interval | {"bias_draws": 0}}
    yield Comparison(
        f"{name}: a draw of the LP block bootstrap, all horizons",
        _ours(data, horizon, responses, projection) / DRAWS,
        cpu_seconds(lambda: _plain_tuple_bootstrap(data[0], lags, horizon, plain_draws))
        / plain_draws,
        "NumPy, batched over draws",
    )


def comparisons() -> Iterator[Comparison]:
    bivariate = _simulated(np.array([[0.9, 0.0], [0.5, 0.5]]), 100, 8)
    yield from _bootstraps("Bivariate VAR(1), T = 100", bivariate, 1, 16)

    entry = yaml.safe_load(
        (files("irfsim.dgp") / "calibrations" / "kilian_kim_monthly.yaml").read_text()
    )
    monthly = _simulated(np.hstack(entry["coefficients"]), 456, 2)
    yield from _bootstraps("Four-variable VAR(12), T = 456", monthly, 12, 24)

    four = [{"kind": kind, "bias_correction": on} for kind in ("var", "lp") for on in (False, True)]
    for name, root in (("stationary", 0.6), ("in levels", 0.98)):
        data = _simulated(np.diag(np.linspace(root - 0.2, root, 6)), 200, 256)
        yield Comparison(
            f"VAR(4) and LP, each with and without bias correction: 6 series {name}, T = 200",
            _ours(data, 20, range(1, 2), *four),
            cpu_seconds(lambda data=data: [_plain_four(each, 4, 20) for each in data[:32]]) / 32,
            "NumPy, without the LP's correction",
        )
