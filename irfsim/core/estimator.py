"""The estimator contract."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from irfsim.core.estimates import Estimates, Status
from irfsim.core.options import Component
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Identification
from irfsim.errors import OptionError


class Estimator(Component):
    """Maps a batch of samples to estimates, without sight of the truth.

    A replication's result must not depend on the rest of its batch, to the last bit.
    """

    identifications: ClassVar[tuple[Identification, ...]]
    estimates_parameters: ClassVar[bool] = False

    @abstractmethod
    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        """Estimates and bounds, scaled and cumulated as `problem` asks.

        A data set that defeats the method gets a status, not an exception.
        """

    def check(self, problem: Problem) -> None:
        """Raise `OptionError` if these options cannot serve the problem at any sample size."""
        if bool(problem.parameters) != self.estimates_parameters:
            need = "needs" if self.estimates_parameters else "cannot estimate"
            raise OptionError(
                "kind", f"'{self.kind}' {need} `target.parameters`. Change the kind or the target."
            )
        if problem.identification not in self.identifications:
            raise OptionError(
                "kind",
                f"'{self.kind}' does not support identification '{problem.identification}'. "
                f"Use {' or '.join(self.identifications)}, or another estimator.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        """Why no estimate exists at this sample size, such as '22 regressors on 21 rows'."""
        return None

    def infeasible_horizons(self, problem: Problem, periods: int) -> list[int]:
        """The horizons that the sample is too short for, if others can be estimated."""
        return []

    def seconds(self, problem: Problem, periods: int) -> float:
        """A guess, good to a factor of ten, at the time for one data set. It sizes the tasks."""
        return 2e-4

    def accepts_short_instrument(self) -> bool:
        """Whether `fit` takes NaN at the ends of the instrument. If not, the sample is cut."""
        return False

    def interval_level(self) -> float | None:
        """The nominal coverage of the bounds, if there are any."""
        return getattr(getattr(self, "interval", None), "level", None)

    def apply(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        """`fit`, with a status for every entry and NaN wherever that is not `OK`."""
        shape = (len(samples), *problem.shape)
        if problem.identification == "instrument" and not self.accepts_short_instrument():
            span = samples.external_span()
            if span.stop - span.start < samples.periods:
                samples = samples.take(slice(None), span)
        if self.infeasibility(problem, samples.periods):
            return Estimates.failed(shape, Status.INFEASIBLE)
        with np.errstate(all="ignore"):
            result = self.fit(samples, problem, streams)
        if result.estimate.shape != shape:
            raise ValueError(f"'{self.kind}' returned shape {result.estimate.shape}, not {shape}")
        status = np.zeros(shape, np.int8)
        if result.status is not None:
            status[...] = result.status[:, None, None] if result.status.ndim == 1 else result.status
        status[(status == Status.OK) & ~np.isfinite(result.estimate)] = Status.NOT_FINITE
        ok = status == Status.OK
        lower = upper = None
        if result.lower is not None and result.upper is not None:
            bounded = ok & (result.lower <= result.upper)
            lower, upper = (np.where(bounded, b, np.nan) for b in (result.lower, result.upper))
        estimate = np.where(ok, result.estimate, np.nan)
        return Estimates(estimate, lower, upper, status, result.diagnostics, result.error)


ESTIMATORS: Registry[Estimator] = Registry("estimator", "irfsim.estimators")
