"""A shock's share of the forecast error variance."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from irfsim.core.estimates import Estimates
from irfsim.core.problem import Problem
from irfsim.quantities.quantity import QUANTITIES, Quantity, Sensitivity, reported_effects


@QUANTITIES.register
class VarianceShare(Quantity):
    """θ[0]^2 + ... + θ[h]^2, over the total of that sum for all shocks."""

    needs_every_shock: ClassVar[bool] = True

    kind: Literal["variance_share"] = "variance_share"

    def value(
        self, paths: np.ndarray, problem: Problem, every: np.ndarray | None = None
    ) -> np.ndarray:
        assert every is not None
        return _variances(paths, problem) / _variances(every, problem).sum(axis=-3)

    def units(self, scale: np.ndarray, problem: Problem) -> np.ndarray:
        return np.ones((len(scale), len(problem.responses), 1))

    def within_range(self, result: Estimates) -> Estimates:
        if result.lower is None or result.upper is None:
            return result
        return replace(result, lower=np.clip(result.lower, 0, 1), upper=np.clip(result.upper, 0, 1))

    def sensitivities(
        self, matrices: np.ndarray, paths: np.ndarray, problem: Problem, every: np.ndarray | None
    ) -> Iterator[Sensitivity]:
        assert every is not None
        share, total = self.value(paths, problem, every), _variances(every, problem).sum(axis=1)
        effects = reported_effects(matrices, problem)[:, :, None]
        # The shock's own responses, then those to each Cholesky shock: (batch, rows, 1 + m, h).
        responses = _responses(np.concatenate([paths[:, None], every], axis=1), problem)
        responses = np.swapaxes(responses, 1, 2)
        # Adding in period j moves θ[k] by effects[k - j], and so θ[k]^2 by twice θ[k] times that.
        halves = np.zeros((*responses.shape[:3], *effects.shape[3:]))
        for h in range(problem.horizon + 1):
            halves[..., : h + 1] += responses[..., h, None, None] * effects[..., h::-1]
            if h in problem.horizons:
                change = halves[..., : h + 1] * (2 / total[:, :, h, None, None, None])
                others = -share[:, :, h, None, None, None] * change[:, :, 1:]
                yield Sensitivity(change[:, :, 0], others)


def _responses(paths: np.ndarray, problem: Problem) -> np.ndarray:
    return problem.accumulate(paths[..., list(problem.responses)].mT)


def _variances(paths: np.ndarray, problem: Problem) -> np.ndarray:
    return np.cumsum(np.square(_responses(paths, problem)), axis=-1)
