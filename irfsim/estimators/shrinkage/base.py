"""What the shrinkage estimators share: bounds on the memory that a fit takes."""

from abc import abstractmethod
from dataclasses import replace

from irfsim.core.estimates import Estimates
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.system import System, SystemEstimator
from irfsim.kernels.lanes import LANES

_PIECE_NUMBERS = 2**22
_MOST_DRAWN_NUMBERS = 10**7
_MOST_COLUMNS = 600


class ShrinkageEstimator(SystemEstimator):
    """Fits a batch in pieces that are small enough for the processor's cache."""

    lags: int

    @abstractmethod
    def fit_system(self, system: System, streams: Streams) -> Estimates:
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

    def check_draws(self, path: tuple[str, ...], draws: int, problem: Problem) -> None:
        most = _MOST_DRAWN_NUMBERS // (self.system_size(problem) * (problem.horizon + 1))
        if draws > most:
            raise OptionError(
                path, f"too many for these series and horizons. Take {most} or fewer."
            )

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        system = self.system(samples, problem)
        width = (self.lags + 1) * system.data.shape[2]
        responses = len(problem.responses) * (problem.horizon + 1)
        footprint = width * (12 * width + 4 * samples.periods) + 400 * responses
        size = LANES * max(1, _PIECE_NUMBERS // (LANES * footprint))
        parts = []
        for start in range(0, len(samples), size):
            piece = slice(start, start + size)
            own = replace(streams, replications=streams.replications[piece])
            parts.append(self.fit_system(part_of(system, piece), own))
        return Estimates.concatenate(parts)


def part_of(system: System, items: slice, periods: slice = slice(None)) -> System:
    proxy = None if system.proxy is None else system.proxy[items, periods]
    return replace(system, data=system.data[items, periods], proxy=proxy)
