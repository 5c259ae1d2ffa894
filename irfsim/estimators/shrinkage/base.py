"""What the shrinkage estimators share: bounds on the memory that a fit takes."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.cautions import Caution
from irfsim.core.composite import PiecewiseFit, with_full_status
from irfsim.core.estimates import Estimates, Status
from irfsim.core.fit import Fit, HasModel, Work
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.sieve import Drawn, Sieve
from irfsim.estimators.system import System, SystemEstimator
from irfsim.identification.proxy import centered_proxy
from irfsim.intervals.recursive import SieveBootstrap
from irfsim.kernels.lanes import LANES
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.var.fit import fit_var

_PIECE_NUMBERS = 2**22
_MOST_DRAWN_NUMBERS = 10**7
_MOST_COLUMNS = 600


class ShrinkageEstimator(SystemEstimator):
    """Fits a batch in pieces that are small enough for the processor's cache."""

    capabilities = EstimatorCapabilities(
        schemes=("observed", "instrument"),
        quantities=("response", "multiplier"),
        reduced_form=True,
        parameters=False,
        state=False,
        panel=False,
        several_shocks=False,
        several_instruments=False,
        terms=False,
        intervals_can_use=("model",),
        iterated=True,
        serially_correlated_scores=False,
    )

    lags: int

    @abstractmethod
    def fit_system(self, system: System, scaled: Scaled, streams: Streams) -> Estimates:
        """Estimates for some of the batch."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        m = self.system_size(problem)
        if self.lags * m > _MOST_COLUMNS:
            raise OptionError(
                "lags",
                f"{self.lags} lags of {m} series exceed the limit of {_MOST_COLUMNS} regressors. "
                "Use fewer lags or series.",
            )

    def check_draws(
        self, path: tuple[str, ...], draws: int, problem: Problem, paths: int = 1
    ) -> None:
        most = _MOST_DRAWN_NUMBERS // (paths * self.system_size(problem) * (problem.horizon + 1))
        if draws > most:
            raise OptionError(
                path, f"too many for these series and horizons. Take {most} or fewer."
            )

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        system = self.system(samples, problem)
        size = LANES * max(1, _PIECE_NUMBERS // (LANES * self.footprint(system)))
        key = ("standardized", system.proxy is None, self.controls, self.factors)
        scaled = samples.shared(key, lambda: Scaled.of(system.data))

        def build(items: np.ndarray) -> Fit:
            piece = slice(items[0], items[-1] + 1)
            own = replace(streams, replications=streams.replications[piece])
            return self.fit_piece(part_of(system, piece), scaled.take(piece), own)

        return PiecewiseFit(problem, [np.arange(len(samples))], build, size, size)

    def fit_piece(self, system: System, scaled: Scaled, streams: Streams) -> Fit:
        return SystemFit(self, system, scaled, streams)

    def footprint(self, system: System) -> int:
        """About how many numbers the fit of one data set holds."""
        periods, m = system.data.shape[1:]
        width, problem = (self.lags + 1) * m, system.problem
        responses = len(problem.responses) * (problem.horizon + 1)
        return width * (12 * width + 4 * periods) + 400 * responses


@dataclass
class SystemFit(Fit, HasModel):
    """A piece of a batch. Its bootstrap applies the estimator to the draws of a `Sieve`."""

    estimator: ShrinkageEstimator
    system: System
    scaled: Scaled
    streams: Streams

    def __post_init__(self) -> None:
        self.problem = self.system.problem

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        result = with_full_status(self.estimates())
        if self.system.proxy is not None and result.status is not None:
            constant = ~centered_proxy(self.system.proxy[:, -self.rows :]).any(axis=1)
            result.status[constant] = Status.UNIDENTIFIED
        return result

    def estimates(self) -> Estimates:
        return self.estimator.fit_system(self.system, self.scaled, self.streams)

    @property
    def rows(self) -> int:
        return self.system.data.shape[1] - getattr(self.estimator, "max_lags", self.estimator.lags)

    def gather(self, work: Work, streams: Streams) -> list[Estimates]:
        return [each.within(self.problem.quantity.limits()) for each in work(self, streams)]

    def cautions(self) -> list[Caution]:
        """The scheme's, for the least-squares VAR."""
        var = fit_var(self.system.data[:1], self.estimator.lags)
        form = ReducedForm(var.slopes, var.impact, None)
        return self.system.scheme.doubts(form, self.problem, var.rows)

    def model(self, item: int, bootstrap: SieveBootstrap) -> Sieve | None:
        system, size = part_of(self.system, slice(item, item + 1)), self.estimator.footprint
        return Sieve.fitted(system, self.estimator, bootstrap, size(system) // LANES)

    def refit(self, item: int, draws: Drawn) -> Fit:
        system, streams = draws
        return self.estimator.fit_piece(system, Scaled.of(system.data), streams)

    def description(self) -> dict[str, str]:
        return {
            "Series": ", ".join(self.problem.names),
            "Shock": self.system.scheme.describe(self.problem),
            "Lags": str(self.estimator.lags),
            "Deterministic terms": "a constant",
            "Rows": str(self.rows),
        }


def part_of(system: System, items: slice, periods: slice = slice(None)) -> System:
    proxy = None if system.proxy is None else system.proxy[items, periods]
    return replace(system, data=system.data[items, periods], proxy=proxy)
