"""A stationary VAR(1) whose coefficients are drawn at random, once."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from irfsim.core.dgp import DGPS, Invertibility
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.dgp.linear import LinearDGP
from irfsim.dgp.shocks import ShockEffects
from irfsim.dgp.truths import impulse_variable
from irfsim.dgp.var import VARProcess

_LOW, _LARGEST_ROOT = 0.2, 0.98


@DGPS.register
class RandomVARProcess(LinearDGP):
    """A random stationary VAR(1) in x, q1, q2, ...: z[t] = Φ z[t-1] + (I - Φ) Θ e[t].

    Φ[i, i] is uniform on (0.2, 0.98), and the rest of row i on ±(0.98 - Φ[i, i]) / (size - 1), so
    no root exceeds 0.98. The long-run effects Θ are uniform on (0.2, 1), but that of the first
    shock on x is one. Choi and Chudik (2019), equations (9) and (10).
    """

    kind: Literal["random_var"] = "random_var"
    size: int = Field(6, ge=1, le=100)
    """The number of variables."""
    seed: int = Field(1, ge=0, lt=2**63)
    """Fixes the draw of Φ and Θ, whatever the study's own seed."""

    def process(self) -> VARProcess:
        """The VAR that was drawn."""
        size = self.size
        generator = Streams(self.seed, [size], "random_var")[0]
        diagonal = generator.uniform(_LOW, _LARGEST_ROOT, size)
        reach = (_LARGEST_ROOT - diagonal) / max(size - 1, 1)
        slopes = reach[:, None] * generator.uniform(-1, 1, (size, size))
        np.fill_diagonal(slopes, diagonal)
        long_run = generator.uniform(_LOW, 1, (size, size))
        long_run[0, 0] = 1.0
        return VARProcess(
            variables=self.variable_names(),
            coefficients=(slopes.tolist(),),
            impact=((np.eye(size) - slopes) @ long_run).tolist(),
            innovations=self.innovations,
        )

    def variable_names(self) -> tuple[str, ...]:
        return ("x", *(f"q{number}" for number in range(1, self.size)))

    def default_target(self) -> dict[str, Any]:
        return {"impulse": "x"}

    def shock_count(self) -> int:
        return self.size

    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        return self.process().propagate(shocks)

    def shock_weights(self, problem: Problem) -> np.ndarray:
        return np.eye(self.size)[impulse_variable(problem)]

    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        return self.process().true_paths(problem, periods)

    def wold(self, periods: int) -> ShockEffects:
        return self.process().wold(periods)

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        return self.process().forecast_errors(problem, periods)

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        return self.process().statistics(problem, periods)

    def invertibility(self, problem: Problem, periods: int) -> Invertibility | None:
        return self.process().invertibility(problem, periods)
