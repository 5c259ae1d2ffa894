"""Local projections on a shock, an instrument or a recursively ordered variable."""

from dataclasses import replace
from typing import ClassVar, Literal, cast

import numpy as np

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.cautions import Caution
from irfsim.core.composite import PiecewiseFit, fit_by_response
from irfsim.core.estimator import ESTIMATORS, infeasible_fit
from irfsim.core.fit import Fit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.lagged import piece_size
from irfsim.estimators.lp.data import WholeSample
from irfsim.estimators.lp.fit import MOST_SCORES, ProjectionFit
from irfsim.estimators.lp.specification import Specification
from irfsim.intervals.recursive import ProjectionBootstrap
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import LANES
from irfsim.regression.cautions import smooth_recursive

_OF_A_VAR = ("model", "innovations")
"""The needs of an interval that the VAR with the same lags meets."""
_BY_REGIME = ("influence", "ratio")
"""The needs of an interval that a projection with regimes meets."""


@ESTIMATORS.register
class LP(Specification):
    """Least-squares local projection, one regression for each horizon.

    The response at t + h is regressed on the shock's column at t, the columns ordered before it,
    and `lags` lags of all columns, over all the rows that the horizon leaves. Under the `unit`
    scale the coefficient is divided by the impulse variable's, which for an instrument gives LP-IV.
    A multiplier, or a response with several instruments, is one two-stage least squares regression
    at each horizon. A criterion chooses the order of the VAR, and all horizons use it.
    """

    capabilities = EstimatorCapabilities(
        schemes=("observed", "recursive", "instrument"),
        quantities=("response", "multiplier"),
        reduced_form=False,
        parameters=False,
        state=True,
        panel=False,
        several_shocks=False,
        several_instruments=True,
        terms=True,
        intervals_can_use=("influence", "innovations", "ratio", "model"),
        iterated=False,
        serially_correlated_scores=False,
    )
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (ProjectionBootstrap,)
    intervals_with_gaps = ("hc1", "newey_west", "ewc", "volatility_robust", "anderson_rubin")

    kind: Literal["lp"] = "lp"

    def models_state(self) -> bool:
        return self.interact != "none"

    def takes_short_shock(self, problem: Problem) -> bool:
        return problem.shock_sample is not None

    def check(self, problem: Problem) -> None:
        by_regime = problem.state is not None and self.models_state()
        if by_regime and self.interval is not None and self.interval.needs not in _BY_REGIME:
            raise OptionError(
                "interval",
                f"'{self.interval.kind}' does not allow for a state. Use `hc1`, `newey_west`, "
                "`ewc` or `anderson_rubin`.",
            )
        super().check(problem)
        if not problem.impulses and (by_regime or problem.state is None):
            self.check_specification(problem)
            if self.interval is not None and self.interval.draw_count:
                self._check_bootstrap(problem, self.interval)

    def _check_bootstrap(self, problem: Problem, bootstrap: Interval) -> None:
        if self.lags_of:
            raise OptionError(
                "interval",
                "with `lags_of`, the projection does not estimate the response of the bootstrap's "
                "VAR, which has the same lags of every series. Use `hc1`, `newey_west` or `ewc`.",
            )
        static = self.lags == 0 and not self.lag_augmentation and self.system_size(problem) > 1
        if static and not self.assumes_surprise(0):
            raise OptionError(
                "lags",
                "without lags, the projection does not estimate the response of the bootstrap's "
                "VAR. Give it a lag, or use `newey_west` or `ewc`.",
            )
        others = self.contemporaneous or problem.impulse in problem.instruments
        if others and self.assumes_surprise(self.most_lags):
            raise OptionError(
                "interval",
                "with a variable's current value among the regressors, the projection estimates "
                "the response of the bootstrap's VAR only in levels and with all the shock's lags. "
                "Use `newey_west` or `ewc`.",
            )
        if problem.shock_sample is not None and not bootstrap.studentized:
            raise OptionError(
                ("interval", "method"),
                "the draws end with `shock_sample`, and have fewer rows than the estimate. Use "
                "`percentile_t`, which allows for that.",
            )

    def cautions(self, problem: Problem) -> list[Caution]:
        own = smooth_recursive(problem) if self.models_state() else []
        return own + super().cautions(problem)

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        if problem.state is not None and not self.models_state():
            problem = problem.without_state()
        window = problem.shock_sample or range(periods)
        return self._shortage(problem, periods, range(window.start, min(window.stop, periods)))

    def _shortage(self, problem: Problem, periods: int, window: range) -> str | None:
        design = self.design(problem, self.most_lags)
        first = max(design.first, self.span(problem, self.most_lags, window).start)
        last = self.last_horizon(problem)
        rows = max(min(window.stop, periods - last) - first, 0)
        if rows <= design.size:
            return f"{design.size} regressors on {rows} rows at horizon {last}"
        if self.interval is not None and self.interval.draw_count and len(window) < periods:
            return self._shortage(problem, len(window), range(len(window)))
        needs_var = self.interval is not None and self.interval.needs in _OF_A_VAR
        if isinstance(self.lags, int) and not needs_var:
            return None
        return self.shortage(problem, len(window), max(self.most_lags, 1))

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        width = self._width(problem, self.most_lags + self.lag_augmentation)
        work = periods * (width + 4) * len(problem.responses) + width**3 / 6
        one = 2e-6 + 2e-10 * len(problem.needed_horizons) * work * (3 if self.interval else 1)
        draws = 1 if self.interval is None else max(self.interval.draw_count, 1)
        return 3e-5 + one * draws

    def footprint(self, problem: Problem, periods: int, scored: bool) -> int:
        scores = periods * len(self.fitted_horizons(problem)) * len(problem.responses)
        plain = super().footprint(problem, periods, scored) + scores * scored
        if problem.state is not None:
            return plain + periods * self._width(problem, self.most_lags) + 4 * scores * scored
        return plain + periods * self.term_count(problem) + 3 * scores * self.two_stage(problem)

    def memory(self, problem: Problem, periods: int, count: int) -> float:
        width, scored = self._width(problem, self.most_lags), self.interval is not None
        items = min(count, piece_size(self.footprint(problem, periods, scored)))
        columns = self.system_size(problem) + self.term_count(problem)
        columns += width // 2 if problem.state else 0
        in_lanes = -(-items // LANES) * LANES * (width**2 + 2 * periods * columns)
        scores = items * periods * len(problem.outputs) * len(self.fitted_horizons(problem))
        if self.two_stage(problem):
            scored = True
        elif not (self.bias_correction or any(problem.cumulate)):
            scores = min(scores, max(MOST_SCORES, items * periods * len(problem.outputs)))
        scratch = LANES * (3 * width**2 + 2 * periods * (1 + len(problem.responses)))
        return 8.0 * (in_lanes + scratch + 4 * scores * scored)

    def _width(self, problem: Problem, lags: int) -> int:
        """About how many regressors there are."""
        width = self.system_size(problem) * (lags + 1) + self.term_count(problem)
        width += sum(self.lags_of.values())
        return width if problem.state is None else 2 * width

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        """The VAR behind the lag order and the bootstrap is fitted where the shock is known."""
        if problem.omitted:
            gaps = np.isnan(samples.data[0][:, list(problem.responses)])
            if (gaps != gaps[:, :1]).any():
                return fit_by_response(problem, lambda one: self.fit(samples, one, streams))
        plain = problem.shock_sample is None and problem.state is None and not problem.omitted
        if plain and not self.lagged_only(self.modelled(problem)):
            return super().fit(samples, problem, streams)
        span = samples.external_span() if problem.shock_sample else slice(0, samples.periods)
        window = range(span.start, span.stop)
        if self.without_interval()._shortage(problem, samples.periods, window):
            return infeasible_fit(samples, problem)
        known = samples if len(window) == samples.periods else samples.take(slice(None), span)
        within = super().fit(known, problem, streams)
        if not isinstance(within, PiecewiseFit):
            return within
        whole = WholeSample.of(self, samples, problem, window)

        def build(items: np.ndarray) -> Fit:
            fit = within.build(items)
            assert isinstance(fit, ProjectionFit)
            return replace(fit, whole=whole.take(items))

        fit = replace(within, build=build)
        if problem.omitted and cast(ProjectionFit, fit.first()).lacks_observations():
            return infeasible_fit(samples, problem)
        return fit

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        return ProjectionFit(self, batch, problem, lags, scale)
