"""A recursive VAR(1) whose shocks have log variances that follow an AR(1)."""

import numpy as np

SLOPES = np.array([[0.75, 0.1, 0.0], [0.2, 0.6, -0.1], [0.0, 0.25, 0.65]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.5, 1.0, 0.0], [-0.3, 0.2, 1.0]])
PERSISTENCE, SPREAD = 0.95, 0.8
"""The autocorrelation and the standard deviation of each log variance."""
_BURN_IN = 200


def simulate(periods: int, rng: np.random.Generator) -> np.ndarray:
    shocks, logs = rng.standard_normal((2, _BURN_IN + periods, 3))
    logs *= SPREAD * np.sqrt(1 - PERSISTENCE**2)
    series = np.zeros(shocks.shape)
    for t in range(1, len(series)):
        logs[t] += PERSISTENCE * logs[t - 1]
        scale = np.exp(logs[t] / 2 - SPREAD**2 / 4)  # so that the variance averages one
        series[t] = SLOPES @ series[t - 1] + IMPACT @ (scale * shocks[t])
    return series[_BURN_IN:]


def responses(horizon: int) -> np.ndarray:
    paths = [np.linalg.matrix_power(SLOPES, h) @ IMPACT[:, 0] for h in range(horizon + 1)]
    return np.transpose(paths)
