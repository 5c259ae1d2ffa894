"""What an estimator found in a batch, kept so that any interval can be asked of it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from irfsim.core.cautions import Caution
from irfsim.core.estimates import Estimates
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.streams import Streams

LongRunVariance = Callable[[np.ndarray, int], np.ndarray]
"""From (..., periods) scores and their `overlap` to the variance of the scores' sum."""


@dataclass(frozen=True)
class Influence:
    """One horizon's estimates, with scores whose sum behaves as their error.

    For the coefficient c'b of a regression the scores are c' inv(X'X) x[t] u[t]; for a function of
    several estimates, the same combination of their scores as the function's gradient.
    """

    value: np.ndarray
    """(batch, rows), in the units of the data."""
    scores: np.ndarray
    """(batch, rows, periods), dated alike at every horizon, and zero where a row is missing."""
    units: np.ndarray | float = 1.0
    """Multiplies the scores, which stay near unit scale. It broadcasts to `value`."""
    inflation: np.ndarray | float = 1.0
    """The finite-sample factor of the variance, rows / (rows - regressors)."""
    overlap: int = 0
    """How many periods apart two residuals still share a shock: usually the horizon."""
    spans: tuple[slice, ...] = (slice(None),)
    """The periods that have scores: one span for all rows, or one for each."""

    def within_spans(self) -> list[np.ndarray]:
        """The scores without their padding: all rows in one array, or each row in its own."""
        if len(self.spans) == 1:
            return [self.scores[:, :, self.spans[0]]]
        return [self.scores[:, row : row + 1, span] for row, span in enumerate(self.spans)]


class BootstrapModel(Protocol):
    """A data-generating process fitted to one sample, for a bootstrap to draw from."""

    @property
    def size(self) -> int:
        """About how many numbers one draw and its refit hold. It sizes the chunks of draws, so it
        is part of the random stream."""

    @property
    def truth(self) -> np.ndarray | None:
        """Its true (rows, kept horizons) values; None if the estimator is this very model."""

    def draw(self, bootstrap: Any, generator: np.random.Generator, count: int) -> Any:
        """`count` data sets, in the form that `HasModel.refit` takes."""


class Fit:
    """Lazy, and never stored. A subclass defines `point`, and inherits a `Has...` class for each
    ability that its estimator lists under `intervals_can_use`.

    Everything is in the units of the data, scaled and cumulated as `problem` asks. Only `point`
    has every horizon; the rest have the kept ones.
    """

    problem: Problem
    point: Estimates
    """Of shape (batch, *problem.shape)."""

    @cached_property
    def value(self) -> np.ndarray:
        """(batch, rows, kept horizons): all that a bootstrap draw has to compute."""
        estimate, status = self.point.estimate, self.point.status
        if status is not None:
            failed = status[:, None, None] if status.ndim == 1 else status
            estimate = np.where(failed, np.nan, estimate)
        return estimate[..., list(self.problem.horizons)]

    @cached_property
    def fixed(self) -> np.ndarray:
        """Where `value` is a zero or a one that the ordering or the scale imposes."""
        imposed = self.problem.fixed()[:, list(self.problem.horizons)]
        return imposed & ((self.value == 0) | (self.value == 1))

    def gather(self, work: "Work", streams: Streams) -> list[Estimates]:
        """Do an interval's work on each part that the fit is made of, and join the results."""
        return work(self, streams)

    def description(self) -> dict[str, str]:
        """What the first data set's fit used, by heading: `Lags`, `Controls`, `Rows` and so on."""
        return {}

    def hac_diagnostics(self, variance: LongRunVariance) -> dict[str, np.ndarray]:
        """By-products of an interval that allows for serial correlation: a HAC first-stage F."""
        return {}

    def cautions(self) -> list[Caution]:
        """What makes the first data set's results doubtful."""
        return []


Work = Callable[[Fit, Streams], list[Estimates]]


@dataclass
class PointFit(Fit):
    """Estimates, and nothing to build an interval from."""

    problem: Problem
    point: Estimates


class HasInfluence(ABC):
    """The ability `influence`, for robust standard errors and simultaneous bands."""

    @abstractmethod
    def influence(self) -> Iterator[Influence]:
        """Per-period scores, one kept horizon after another."""

    def hc1_errors(self) -> np.ndarray | None:
        """What `influence` gives if its scores are uncorrelated, for a fit that can compute every
        horizon's at once. A percentile-t bootstrap spends most of its time here."""
        return None


class HasDelta(HasInfluence):
    """The ability `delta`, for a VAR's delta method."""

    @abstractmethod
    def normal_influence(self, sieve: bool = False) -> Iterator[Influence]:
        """As `influence` if the innovations are normal and homoskedastic. The last axis then runs
        over independent sources of error, not periods."""


class HasInnovations(HasInfluence):
    """The ability `innovations`, for standard errors that allow for clustered volatility."""

    @abstractmethod
    def innovations(self) -> np.ndarray:
        """(batch, periods, m): the series' one-step forecast errors, uncorrelated and of unit
        variance. They end at the date where the scores of `influence` do."""


class HasRatio(ABC):
    """The ability `ratio`, for Anderson-Rubin confidence sets."""

    @abstractmethod
    def ratio(self) -> Iterator[tuple[Influence, Influence]]:
        """The numerator and the denominator of an instrumented estimate, before the division.

        Under a state, the first regime's rows come before the second's, and there is no difference.
        """


class HasModel(ABC):
    """The ability `model`, for a bootstrap."""

    @abstractmethod
    def model(self, item: int, bootstrap: Any) -> BootstrapModel | None:
        """What generates one data set's bootstrap draws, if anything can."""

    @abstractmethod
    def refit(self, item: int, draws: Any) -> Fit:
        """The same estimator on a batch of that model's draws."""


class HasPosterior(ABC):
    """The ability `posterior`, for credible intervals."""

    @abstractmethod
    def posterior(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        """For each data set in turn, (draws, rows, kept horizons) values from its posterior."""


class HasSet(ABC):
    """The ability `set`, under a scheme that leaves a set of shocks. Bounds are given as
    (2, rows, kept horizons), the lower ones first, and are NaN if the set is empty."""

    @abstractmethod
    def set_bounds(self) -> np.ndarray:
        """The bounds of the identified set for each data set."""

    @abstractmethod
    def set_errors(self, item: int, form: str, largest: bool) -> np.ndarray:
        """The standard errors of one data set's bounds, under this `form` of the delta method:
        the `largest` over all restrictions that could bind, or for those that do."""

    @abstractmethod
    def posterior_sets(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        """For each data set in turn, the bounds in each posterior draw."""


class HasForm(ABC):
    """A fitted VAR, on which other code can identify a shock."""

    form: ReducedForm

    @abstractmethod
    def form_outcome(self) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """The (batch,) status and the diagnostics of `form`."""


class HasFormDraws(HasForm):
    """A fitted VAR with a posterior."""

    @abstractmethod
    def form_draws(
        self, item: int, draws: int, generator: np.random.Generator
    ) -> Iterator[ReducedForm]:
        """One data set's posterior draws, in blocks. The last may hold a few too many."""


class HasFormErrors(HasForm):
    """A fitted VAR with a sampling covariance."""

    @abstractmethod
    def form_errors(self, item: int, form: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """One data set's estimation error under this `form` of the delta method, as uncorrelated
        sources: blocks of their (n, m, lags * m) effects on the slopes, and (n, m, m) on the
        residual covariance."""


Able = TypeVar("Able")


def able(fit: Fit, ability: Callable[..., Able]) -> Able:
    """The fit as an instance of one of these classes, which mypy can then check.

    `ability` is typed as a callable because mypy takes no abstract class for a `type`.
    """
    if not isinstance(fit, ability):  # type: ignore[arg-type]
        raise TypeError(f"{type(fit).__name__} does not inherit {ability.__name__}")
    return fit  # type: ignore[return-value]
