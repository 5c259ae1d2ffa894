"""The cumulative multiplier, as a ratio of sums."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.quantities.quantity import QUANTITIES, Quantity, Sensitivity


@QUANTITIES.register
class Multiplier(Quantity):
    """(θ[0] + ... + θ[h]) of the response, over the same sum for the impulse variable."""

    kind: Literal["multiplier"] = "multiplier"

    def value(
        self, paths: np.ndarray, problem: Problem, every: np.ndarray | None = None
    ) -> np.ndarray:
        sums = np.cumsum(paths, axis=-2).mT
        return sums[..., list(problem.responses), :] / sums[..., problem.impulse, None, :]

    def units(self, scale: np.ndarray, problem: Problem) -> np.ndarray:
        return scale[:, list(problem.responses), None] / scale[:, problem.impulse, None, None]

    def sensitivities(
        self, matrices: np.ndarray, paths: np.ndarray, problem: Problem, every: np.ndarray | None
    ) -> Iterator[Sensitivity]:
        value, divisor = self.value(paths, problem), np.cumsum(paths[:, :, problem.impulse], axis=1)
        sums = np.moveaxis(np.cumsum(matrices, axis=1), 1, 3)
        above, below = sums[:, list(problem.responses)], sums[:, problem.impulse, None]
        for h in problem.horizons:
            change = above[..., h::-1] - value[:, :, h, None, None] * below[..., h::-1]
            yield Sensitivity(change / divisor[:, h, None, None, None])
