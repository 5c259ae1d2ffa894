"""The random subspace LP under long-run identification, batched over its subspaces."""

import numpy as np

from benchmarks.batched.algebra import gram
from irfsim.core.problem import Problem
from tests.reference.many_controls import Stages


def _net(columns: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    basis = np.linalg.qr(fixed)[0]
    return columns - basis @ (basis.T @ columns)


def _solve(products: np.ndarray, subsets: np.ndarray, right: np.ndarray) -> np.ndarray:
    places = subsets[:, :, None] * len(products) + subsets[:, None]
    return np.linalg.solve(products.take(places), right)


def responses(
    data: np.ndarray, panel: np.ndarray, problem: Problem, subsets: np.ndarray
) -> np.ndarray:
    """The (responses, horizon + 1) mean responses to a shock of one standard deviation.

    A horizon loses its last rows by a dummy for each, so one solution serves all horizons.
    """
    stages = Stages(data, panel, problem, [], lags=2, reach=2, first_stage_lags=False)
    t, draws = stages.t, np.arange(len(subsets))[:, None]
    current = _net(panel[t], stages.first_regressors)
    cross = (stages.impulse @ current)[subsets, None]
    loadings = np.zeros((len(subsets), panel.shape[1]))
    loadings[draws, subsets] = _solve(gram(current.T), subsets, cross)[..., 0]
    fitted = stages.regressor + loadings @ current.T

    seconds = [[stages.second(r, h)[0] for r in range(problem.shape[0])] for h in problem.horizons]
    dummies = np.eye(len(t))[:, len(seconds[-1][0]) :]
    controls = _net(panel[t - 1], stages.controls)
    fitted, dummies = _net(fitted.T, stages.controls).T, _net(dummies, stages.controls)
    right = np.concatenate(
        [(fitted @ controls)[draws, subsets, None], (controls.T @ dummies)[subsets]], axis=2
    )
    solved = np.zeros((len(subsets), right.shape[2], panel.shape[1]))
    solved[draws, :, subsets] = _solve(gram(controls.T), subsets, right)
    explained = (solved.reshape(-1, panel.shape[1]) @ controls.T).reshape(len(subsets), -1, len(t))
    regressor, dummies = fitted - explained[:, 0], dummies.T - explained[:, 1:]
    freedom = len(t) - stages.controls.shape[1] - subsets.shape[1]
    size = np.linalg.norm(regressor, axis=1, keepdims=True) / np.sqrt(freedom)
    slopes, left = [], dummies.shape[1]
    for outcomes in seconds:
        rows = len(outcomes[0])
        while rows < len(t) - (dummies.shape[1] - left):
            left -= 1
            at, dummy = len(t) - dummies.shape[1] + left, dummies[:, left]
            regressor -= dummy * (regressor[:, [at]] / dummy[:, [at]])
            dummies[:, :left] -= dummy[:, None] * (dummies[:, :left, [at]] / dummy[:, None, [at]])
        squares = np.einsum("dt,dt->d", regressor, regressor)[:, None]
        slopes.append((regressor[:, :rows] @ np.transpose(outcomes) * size / squares).mean(axis=0))
    return np.transpose(slopes)
