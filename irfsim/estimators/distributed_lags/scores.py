"""Robust intervals for the direct estimators, from the scores of their regressions."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from irfsim.core.composite import gather_pieces, split, take
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import AnyInterval
from irfsim.core.fit import HasInnovations, Influence, Work
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.estimators.distributed_lags.base import ObservedShockEstimator, ShockFit, Trace
from irfsim.estimators.distributed_lags.shock import SHOCK, ShockData, shifted, variable_columns
from irfsim.kernels.algebra.cholesky import regress
from irfsim.kernels.distributed_lags.moments import ONE, Term, lags_of
from irfsim.quantities.scored import Scored
from irfsim.regression.innovations import var_innovations

_PIECE_NUMBERS = 2**19


class Scorer:
    """Scores for some data sets of a batch, dated by the shock and in standardised units.

    Their sum over periods behaves as the estimation error.
    """

    def __init__(self, shocks: ShockData, problem: Problem, items: np.ndarray) -> None:
        self.moments, self.start, self.items = shocks.moments, shocks.start, items
        self._shock = self.series([(SHOCK, 0)], self.start)
        if self.start:
            columns = variable_columns(problem)
            before = lags_of(columns[: problem.shock], 0, 0)
            stage = self.series([ONE, *before, *lags_of(columns, 1, self.start)], self.start)
            self._basis = np.linalg.qr(np.swapaxes(stage, 1, 2)).Q

    def series(self, terms: list[Term] | np.ndarray, first: int) -> np.ndarray:
        """(items, terms, periods - first); each item may have its own terms."""
        return self.moments.series(terms, first, self.items)

    def regress(
        self, outcome: np.ndarray, terms: np.ndarray, contrasts: np.ndarray, horizons: list[int]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients b of an (items, rows) outcome, and the scores of each contrast c'b.

        The contrasts are (items, horizons, terms), and the scores (items, horizons, periods).
        """
        (count, rows), periods = outcome.shape, self.moments.periods
        first = periods - rows
        design = self.series(terms, first)
        size = design.shape[1]
        bordered = np.zeros((count, *[size + 1 + len(horizons)] * 2))
        bordered[:, :size, :size] = design @ np.swapaxes(design, 1, 2)
        bordered[:, size, :size] = np.vecdot(design, outcome[:, None])
        bordered[:, size + 1 :, :size] = contrasts
        solved = regress(bordered, size)[0]
        coefficients, directions = solved[:, 0], solved[:, 1:]
        combined = solved @ design
        errors, weights = outcome[:, None] - combined[:, :1], combined[:, 1:]
        scores = np.zeros((count, len(horizons), periods))
        for place, h in enumerate(horizons):
            scores[:, place, first - h : periods - h] = weights[:, place] * errors[:, 0]
        if self.start:
            # The shock is itself a residual. Its error, the first stage's fitted noise, reaches
            # c'b through the derivative of c'b with respect to each period's shock.
            derivative = np.zeros_like(scores)
            for j, (column, lag) in enumerate(terms.reshape(-1, size, 2)[0]):
                if column == SHOCK:
                    derivative[:, :, first - lag : periods - lag] += (
                        directions[:, :, j, None] * errors
                        - coefficients[:, j, None, None] * weights
                    )
            fitted = derivative[:, :, self.start :] @ self._basis @ np.swapaxes(self._basis, 1, 2)
            scores[:, :, self.start :] -= fitted * self._shock
        return coefficients, scores * np.sqrt(rows / (rows - size))

    def log_sd(self) -> np.ndarray:
        """(items, 1, periods): the scores of the logarithm of the shock's size."""
        squares = np.square(self._shock)
        shares = squares / squares.sum(axis=2, keepdims=True)
        return np.pad((shares - 1 / shares.shape[2]) / 2, ((0, 0), (0, 0), (self.start, 0)))


class ScoredEstimator(ObservedShockEstimator):
    """An estimator whose intervals follow from scores, through sums and ratios alike."""

    capabilities = replace(
        ObservedShockEstimator.capabilities, intervals_can_use=("influence", "innovations", "model")
    )

    interval: AnyInterval | None = None
    """The confidence interval, if any. The robust ones take the chosen covariates as given, and
    allow for the estimation of the shock's size, and of a recursively identified shock."""

    @abstractmethod
    def scores(self, scorer: Scorer, problem: Problem, column: int, trace: Trace) -> np.ndarray:
        """(items, horizon + 1, periods), zero where there is no estimate or no row."""

    @abstractmethod
    def dates(self, problem: Problem, periods: int) -> dict[int, range]:
        """For each horizon, the periods that have scores if the shock is observed."""

    def fit_type(self) -> type[ShockFit]:
        return ScoredFit


@dataclass
class ScoredFit(ShockFit, HasInnovations):
    estimator: ScoredEstimator
    items: np.ndarray | None = None
    """The part of the shock's and the traces' batch that this fit is of, if not all."""

    def gather(self, work: Work, streams: Streams) -> list[Estimates]:
        if self.items is not None:
            return work(self, streams)
        lags = getattr(self.estimator, "lags", 0) + self.shocks.start
        width = self.problem.horizon + 1 + lags * len(self.problem.names)
        most = max(_PIECE_NUMBERS // (width * self.shocks.moments.periods), 1)
        pieces = split(np.arange(len(streams)), most)
        return gather_pieces(((items, self._part(items)) for items in pieces), work, streams)

    def _part(self, items: np.ndarray) -> "ScoredFit":
        samples, point = self.samples.take(items), take(self.point, items)
        return replace(self, samples=samples, point=point, items=items)

    def influence(self) -> Iterator[Influence]:
        problem, shocks, periods = self.problem, self.shocks, self.shocks.moments.periods
        items = np.arange(len(self.samples)) if self.items is None else self.items
        scorer, dates = Scorer(shocks, problem, items), self.estimator.dates(problem, periods)
        scores = self._reported(scorer).scores
        assert scores is not None
        sized = problem.scale == "sd"
        earliest = 0 if sized else min(span.start for span in dates.values())
        whole, mixed = slice(shocks.start or earliest, periods), shocks.start or sized
        for place, h in enumerate(problem.horizons):
            own = slice(dates[h].start, dates[h].stop) if dates[h] else whole
            spans = tuple(whole if mixed or summed else own for summed in problem.cumulate)
            alike = mixed or len(set(problem.cumulate)) == 1
            value = self.value[:, :, place]
            yield Influence(value, scores[:, place], overlap=h, spans=spans[:1] if alike else spans)

    def innovations(self) -> np.ndarray:
        lags = max(self.shocks.start, getattr(self.estimator, "lags", 1))
        return var_innovations(self.samples.data, lags)

    def _reported(self, scorer: Scorer) -> Scored:
        """The responses with their scores, scaled and cumulated as `ShockData.report` does it."""
        problem, horizons = self.problem, list(range(self.problem.horizon + 1))
        found = self._per_unit(scorer, problem.responses)
        if problem.scale == "sd":
            inverse = 1 / self.shocks.sd[scorer.items, None, None]
            found /= Scored(inverse, -inverse[..., None] * scorer.log_sd()[:, None])
        elif problem.lead:
            impulse = self._per_unit(scorer, (problem.impulse,))
            found /= impulse.part(slice(problem.lead, problem.lead + 1), slice(None))
        return found.reported(problem, horizons)

    def _per_unit(self, scorer: Scorer, columns: tuple[int, ...]) -> Scored:
        """The responses to one unit of the shock, in the units of the data."""
        problem, scale = self.problem, self.shocks.moments.scale[scorer.items]
        shape = (len(scorer.items), problem.horizon + 1, len(columns))
        paths, scores = np.empty(shape), np.empty((*shape, scorer.moments.periods))
        for row, column in enumerate(columns):
            own = shifted(problem, column)
            units = (scale[:, own] / scale[:, SHOCK])[:, None, None]
            paths[:, :, row] = self.traces[own].path[scorer.items]
            scores[:, :, row] = (
                self.estimator.scores(scorer, problem, own, self.traces[own]) * units
            )
            if column <= problem.shock:
                paths[:, 0, row], scores[:, 0, row] = column == problem.shock, 0.0
        return Scored(paths, scores)
