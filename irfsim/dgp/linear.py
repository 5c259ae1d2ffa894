"""What all linear processes share: shocks, instruments, and the scale of the truth."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from pydantic import Field

from irfsim.core.dgp import DGP
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import IDENTIFICATIONS, Identification
from irfsim.dgp.innovations import Innovations, Instrument
from irfsim.errors import OptionError


class LinearDGP(DGP):
    """A linear filter of independent unit-variance shocks."""

    identifications: ClassVar[tuple[Identification, ...]] = IDENTIFICATIONS

    burn_in: int = Field(100, ge=0, le=100_000)
    """Periods simulated and discarded before the sample."""
    innovations: Innovations = Innovations()
    """The distribution of the shocks; normal by default."""
    instrument: Instrument = Instrument()
    """The instrument that is simulated under `instrument` identification."""

    @abstractmethod
    def shock_count(self) -> int:
        """How many shocks drive the process."""

    @abstractmethod
    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        """(replications, periods, shocks) -> (replications, periods, variables, then controls)"""

    @abstractmethod
    def shock_weights(self, problem: Problem) -> np.ndarray:
        """The unit vector that combines the shocks into the observed or instrumented one."""

    @abstractmethod
    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        """Responses to a target shock of one standard deviation: (horizon + 1, variables)."""

    def draw_shocks(self, streams: Streams, periods: int) -> np.ndarray:
        """(replications, periods, shocks), the burn-in among the periods."""
        return self.innovations.draw(streams, periods, self.shock_count())

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if len(self.instrument.contamination) > (count := self.shock_count()):
            raise OptionError(
                ("instrument", "contamination"),
                f"give at most {count} weights, one for each shock.",
            )

    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        return problem.true_responses(self.true_paths(problem, periods))

    def simulate(self, problem: Problem, periods: int, streams: Streams) -> Samples:
        shocks = self.draw_shocks(streams, self.burn_in + periods)
        series = self.propagate(shocks)[:, self.burn_in :]
        count = len(self.variable_names())
        data, controls = series[:, :, :count], series[:, :, count:]
        if problem.has_external_series:
            external = shocks @ self.shock_weights(problem)
            if problem.identification == "instrument":
                external = self.instrument.measure(external, shocks, streams.child("instrument"))
            elif problem.target.scale == "unit":
                external = external * problem.true_divisor(self.true_paths(problem, periods))
            data = np.concatenate([external[:, self.burn_in :, None], data], axis=2)
        return Samples(data, controls if controls.size else None)
