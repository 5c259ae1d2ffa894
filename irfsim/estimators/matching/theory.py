"""The model's responses as a function of the estimated parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irfsim.estimators.matching.scheme import ResponseScheme
from irfsim.kernels.distance.terms import differentiate
from irfsim.kernels.var.dynamics import filter_var
from irfsim.models.solver import Solution

BURN_IN = 200
"""Periods discarded before an artificial sample."""
_STEP = 1e-5
_GRID_POINTS = 129
_SCAN_POINTS = 256
_BLOCK_VALUES = 2_000_000


@dataclass(frozen=True)
class Artificial:
    """What the Sims-Cogley-Nason estimator holds fixed as the parameters move."""

    shocks: np.ndarray
    """(batch, simulations, BURN_IN + periods, shocks)"""
    impact: np.ndarray
    """The data's impact responses, which sign the artificial ones."""


@dataclass(frozen=True)
class Theory:
    scheme: ResponseScheme
    names: tuple[str, ...]
    values: Mapping[str, float]
    bounds: np.ndarray
    """(2, parameters)"""
    artificial: Artificial | None = None

    def linearize(
        self, points: np.ndarray, items: np.ndarray, horizon: int, entries: np.ndarray
    ) -> np.ndarray:
        """(items, parameters + 1, entries): the derivatives by central differences, then the value.

        On a bound the differences are centred one step inside it.
        """
        lower, upper = self.bounds
        q, span = len(self.names), upper - lower
        steps = np.minimum(_STEP * np.maximum(np.abs(points), np.minimum(span, 1) / 10), span / 2)
        centres = points.clip(lower + steps, upper - steps)
        signs = np.vstack([np.zeros(q), np.eye(q), -np.eye(q)])
        solution = self._solve(centres[:, None] + steps[:, None] * signs)
        if self.artificial is None:
            paths = self.scheme.matched(solution.responses(horizon))
        else:
            paths = self._mean_estimates(solution, self.artificial, items, horizon)
        paths = np.ascontiguousarray(paths).reshape(len(points), 2 * q + 1, -1)
        rows = np.empty((len(points), q + 1, len(entries)))
        differentiate(paths, entries, steps, points - centres, rows)
        return rows

    @cached_property
    def scan_points(self) -> np.ndarray:
        """A grid in one dimension, else Roberts's low-discrepancy sequence within the bounds."""
        q = len(self.names)
        if q == 1:
            return np.linspace(self.bounds[0], self.bounds[1], _GRID_POINTS)
        ratio = 2.0
        for _ in range(60):
            ratio = (1 + ratio) ** (1 / (q + 1))
        shares = (0.5 + np.arange(_SCAN_POINTS)[:, None] * ratio ** -np.arange(1.0, q + 1)) % 1
        return self.bounds[0] + shares * (self.bounds[1] - self.bounds[0])

    def scan(self, horizon: int, entries: np.ndarray) -> np.ndarray:
        """(1, points, entries): the model's own responses at `scan_points`."""
        paths = self.scheme.matched(self._scan_solution.responses(horizon))
        return paths.reshape(1, len(paths), -1)[:, :, entries]

    @cached_property
    def _scan_solution(self) -> Solution:
        return self._solve(self.scan_points[:, None])

    def _solve(self, points: np.ndarray) -> Solution:
        estimated = {name: points[:, :, i] for i, name in enumerate(self.names)}
        return self.scheme.model.solve({**self.values, **estimated})

    def _mean_estimates(
        self, solution: Solution, artificial: Artificial, items: np.ndarray, horizon: int
    ) -> np.ndarray:
        """The mean of the responses that are estimated from each point's artificial samples."""
        _, points, size, _ = solution.impact.shape
        _, simulations, periods, _ = artificial.shocks.shape
        block = max(_BLOCK_VALUES // (points * simulations * periods * size), 1)
        means = []
        for start in range(0, len(items), block):
            part = slice(start, start + block)
            impact, observe = (
                np.swapaxes(matrix[part, :, None], 3, 4)
                for matrix in (solution.impact, solution.observe)
            )
            innovations = artificial.shocks[items[part], None] @ impact
            transition = np.repeat(np.concatenate(solution.transition[part]), simulations, axis=0)
            states = filter_var(transition, innovations.reshape(-1, periods, size))
            data = states.reshape(innovations.shape)[..., BURN_IN:, :] @ observe
            form = self.scheme.fit(data.reshape(-1, *data.shape[-2:]), horizon)
            like = np.repeat(artificial.impact[items[part]], points * simulations, axis=0)
            paths = self.scheme.paths(form, *self.scheme.identify(form, like), horizon)
            by_sample = paths.reshape(-1, points, simulations, paths[0].size)
            means.append(np.ascontiguousarray(np.swapaxes(by_sample, 2, 3)).mean(axis=3))
        return np.concatenate(means)
