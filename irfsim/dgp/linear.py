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
from irfsim.errors import OptionError, suggest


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

    def impulse_position(self, problem: Problem) -> int:
        """The place of the target's impulse among the variables."""
        names, impulse = self.variable_names(), problem.target.impulse
        if impulse is None:
            raise OptionError("target", f"the key 'impulse' is missing. {suggest('', names)}")
        if impulse not in names:
            hint = suggest(impulse, names)
            raise OptionError(("target", "impulse"), f"no variable '{impulse}'. {hint}")
        return names.index(impulse)

    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        if problem.has_external_series and 0 in problem.responses:
            raise OptionError(("target", "responses"), "list only the DGP's own variables.")
        paths = self.true_paths(problem, periods)
        columns = [column - problem.variables.start for column in problem.responses]
        return problem.accumulate(paths[:, columns].T / self._divisor(problem, periods, paths))

    def simulate(self, problem: Problem, periods: int, streams: Streams) -> Samples:
        shocks = self.innovations.draw(streams, self.burn_in + periods, self.shock_count())
        series = self.propagate(shocks)[:, self.burn_in :]
        count = len(self.variable_names())
        data, controls = series[:, :, :count], series[:, :, count:]
        if problem.has_external_series:
            external = shocks @ self.shock_weights(problem)
            if problem.identification == "instrument":
                external = self.instrument.measure(external, streams.child("instrument"))
            else:
                external = external * self._divisor(problem, periods)
            data = np.concatenate([external[:, self.burn_in :, None], data], axis=2)
        return Samples(data, controls if controls.size else None)

    def _divisor(self, problem: Problem, periods: int, paths: np.ndarray | None = None) -> float:
        """How far a shock of one standard deviation moves the impulse, under the unit scale."""
        scale = problem.target.scale if problem.identification == "observed" else problem.scale
        if scale != "unit":
            return 1.0
        paths = self.true_paths(problem, periods) if paths is None else paths
        moves = paths[:, self.impulse_position(problem)]
        if not abs(moves[problem.target.lead]) > 1e-12 * np.abs(paths[problem.target.lead]).max():
            raise OptionError(
                ("target", "scale"),
                f"the shock does not move '{problem.target.impulse}' at horizon "
                f"{problem.target.lead}. Use `scale: sd`, or set `lead`.",
            )
        return float(moves[problem.target.lead])
