"""Least-squares VARs, Pope's correction, and Kilian and Kim's bootstrap."""

from dataclasses import dataclass

import numpy as np

from benchmarks.batched.algebra import gram, lagged, paths
from irfsim.kernels.lanes import LANES
from irfsim.kernels.var.dynamics import companion


def _stationary(slopes: np.ndarray) -> np.ndarray:
    return np.abs(np.linalg.eigvals(companion(slopes))).max(axis=1) < 1


@dataclass(frozen=True)
class Var:
    x: np.ndarray
    y: np.ndarray
    inverse: np.ndarray
    coefficients: np.ndarray
    residuals: np.ndarray
    covariance: np.ndarray

    @classmethod
    def of(cls, x: np.ndarray, y: np.ndarray) -> "Var":
        inverse = np.linalg.inv(gram(x))
        coefficients = y @ x.swapaxes(1, 2) @ inverse
        residuals = y - coefficients @ x
        covariance = gram(residuals) / (x.shape[2] - x.shape[1])
        return cls(x, y, inverse, coefficients, residuals, covariance)

    def responses(self, slopes: np.ndarray, horizon: int) -> np.ndarray:
        """To the first recursive shock: (batch, horizon + 1, m)."""
        impact = self.covariance[:, :, :1] / np.sqrt(self.covariance[:, :1, :1])
        return paths(slopes, impact, horizon)[..., 0]

    def corrected_slopes(self) -> np.ndarray:
        slopes = self.coefficients[:, :, 1:]
        roots, vectors = np.linalg.eig(companion(slopes).swapaxes(1, 2))
        sums = 1 / (1 - roots) + roots / (1 - roots**2)
        sums += (roots[:, None] / (1 - roots[:, None] * roots[:, :, None])).sum(axis=2)
        total = (vectors[:, : slopes.shape[1]] * sums[:, None]) @ np.linalg.inv(vectors)
        step = self.covariance @ total.real @ self.inverse[:, 1:, 1:]
        corrected, left = slopes.copy(), np.flatnonzero(np.abs(roots).max(axis=1) < 1)
        for percent in range(100, 0, -1):
            trial = slopes[left] + percent / 100 * step[left]
            done = _stationary(trial)
            corrected[left[done]] = trial[done]
            if not len(left := left[~done]):
                break
        return corrected


def bootstrap(
    data: np.ndarray, horizon: int, draws: int, random: np.random.Generator
) -> np.ndarray:
    """A bias-corrected VAR(1)'s 95% bounds: (2, horizon + 1, m).

    The random numbers are taken in irfsim's order, which holds while the draws fit one chunk.
    """
    fit = Var.of(*lagged(data[None], 1))
    (slopes,), (m, rows) = fit.corrected_slopes(), fit.y.shape[1:]
    intercept = data[1:].mean(axis=0) - slopes @ data[:-1].mean(axis=0)
    innovations = fit.residuals[0].T * np.sqrt(rows / (rows - 1 - m)) + intercept
    picks = random.integers(rows, size=(draws // LANES, rows, LANES), dtype=np.uint32)
    series = np.empty((rows + 1, draws, m))
    series[1:] = innovations.take(picks.swapaxes(0, 1).reshape(rows, draws), axis=0)
    series[0] = data[random.integers(rows + 1, size=draws)]
    for t in range(rows):
        series[t + 1] += series[t] @ slopes.T
    refit = Var.of(*lagged(series.swapaxes(0, 1), 1))
    responses = refit.responses(refit.corrected_slopes(), horizon)
    return np.quantile(responses, [0.025, 0.975], axis=0, method="hazen")
