"""The impulse response itself."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.quantities.quantity import QUANTITIES, Quantity, Sensitivity, reported_effects


@QUANTITIES.register
class Response(Quantity):
    """θ[h], perhaps summed over horizons, and under `unit` over the impulse's θ[lead]."""

    kind: Literal["response"] = "response"

    def value(
        self, paths: np.ndarray, problem: Problem, every: np.ndarray | None = None
    ) -> np.ndarray:
        return problem.report(paths)

    def units(self, scale: np.ndarray, problem: Problem) -> np.ndarray:
        units = scale[:, list(problem.responses), None]
        return units / scale[:, problem.impulse, None, None] if problem.scale == "unit" else units

    def sensitivities(
        self, matrices: np.ndarray, paths: np.ndarray, problem: Problem, every: np.ndarray | None
    ) -> Iterator[Sensitivity]:
        value, effects = problem.report(paths), reported_effects(matrices, problem)
        lead = problem.lead
        divisor = matrices[:, None, lead::-1, problem.impulse].mT
        for h in problem.horizons:
            by_path = np.zeros((*effects.shape[:3], max(h, lead) + 1))
            by_path[..., : h + 1] = effects[..., h::-1]
            if problem.scale == "unit":
                by_path[..., : lead + 1] -= value[:, :, h, None, None] * divisor
                by_path /= paths[:, lead, problem.impulse, None, None, None]
            yield Sensitivity(by_path)
