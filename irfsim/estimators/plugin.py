"""A user's own estimator."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.cautions import Caution, caution_if
from irfsim.core.costs import Costs
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import ESTIMATORS, Estimator, simpler_problems
from irfsim.core.fit import Fit
from irfsim.core.interval import Bounds, Distribution, Interval, Level
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.terms import Terms
from irfsim.errors import OptionError, suggest
from irfsim.estimators.sieve import EstimatesFit
from irfsim.intervals.distributions import Normal
from irfsim.intervals.reported import OwnInterval, Reported, ReportsBounds
from irfsim.plugins import arguments
from irfsim.plugins.estimates import read_estimates
from irfsim.plugins.function import Call
from irfsim.plugins.python import PythonFunction
from irfsim.plugins.user_code import NamedFunction, UserCode
from irfsim.plugins.values import PluginError

_OF_EACH_DATA_SET = ("controls", "state", "terms", "exposure")


@ESTIMATORS.register
class PluginEstimator(Estimator, Terms, UserCode, Costs):
    """Your own function, in Python, R or Matlab. A config that names one runs its code.

    The function gets a (periods, columns) array first. It returns estimates of shape
    (responses, horizon + 1), or a dict, list or struct with `estimate` and any of `se`, `lower`,
    `upper` and `diagnostics`.
    """

    kind: Literal["plugin"] = "plugin"
    # These are the limits of the contract. `check` holds each function to the arguments it uses.
    capabilities = EstimatorCapabilities(
        schemes=("observed", "recursive", "instrument", "long_run"),
        quantities=("response", "multiplier", "variance_share"),
        reduced_form=False,
        parameters=True,
        state=True,
        panel=True,
        several_shocks=True,
        several_instruments=True,
        terms=True,
        intervals_can_use=("model",),
        iterated=False,
        serially_correlated_scores=False,
    )
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (OwnInterval,)
    implied_interval: ClassVar[str | None] = "own"

    function: NamedFunction
    """`file.py:function`, `file.R:function` or `file.m`, relative to the config, or an installed
    plug-in's name. In a config that is a Python dict it may be the function itself."""
    level: float = Field(0.95, gt=0, lt=1)
    """The nominal coverage of the function's bounds, or of the normal interval from its standard
    errors. A list of levels is short for `intervals: [{kind: own, level: [...]}]`."""
    batched: bool = False
    """In Python, pass many data sets at once: every array gains a first axis, and `rng` becomes a
    list."""
    exposure: str | None = None
    """In a panel, an unmodelled series that the function gets as `exposure`."""

    def code_digest(self) -> str:
        return self.function.code_digest

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        return 1e-2

    def uses_controls(self) -> bool:
        return self.function.takes("controls")

    def models_state(self) -> bool:
        # Earlier releases let a Python function's linear response stand for both regimes.
        released = isinstance(self.function, PythonFunction)
        return self._takes("state") or self._takes("regimes") or not released

    def traces_several_shocks(self) -> bool:
        return self._takes("shocks")

    def interval_level(self) -> float | None:
        if self.interval is not None:
            return self.interval.level
        known = self.function.takes("level") or self.function.returns_se
        return self.level if known or "level" in self.model_fields_set else None

    def cautions(self, problem: Problem) -> list[Caution]:
        argument = "state" if problem.state and problem.state.from_history else "regimes"
        return caution_if(
            problem.state is not None and not self.models_state(),
            "ignores_state",
            "The function takes neither `state` nor `regimes`, so it is taken for a linear "
            "estimator: its one response stands for both regimes, and their difference is zero. "
            f"If it should depend on the state, give it the argument `{argument}`.",
        )

    def check(self, problem: Problem) -> None:
        offered = [*self._description(problem, self.level), *arguments.particulars(problem, 0)[0]]
        offered += _OF_EACH_DATA_SET
        if isinstance(self.function, PythonFunction):
            offered.append("rng")
        elif self.batched:
            raise OptionError("batched", "only a Python function takes batches. Delete the key.")
        self.function.require_signature("function", "data", offered, self.options)
        if self.exposure is not None and self.exposure not in problem.extras:
            hint = suggest(self.exposure, problem.extras)
            raise OptionError("exposure", f"no unmodelled series '{self.exposure}'. {hint}")
        self.function.require_use("function", self._needs(problem), self.options)
        if not simpler_problems(self, problem):
            self._check_interval(problem)
        super().check(problem)

    def _needs(self, problem: Problem) -> dict[str, str]:
        """The arguments that the function must use, each with what it is for."""
        needed, state = arguments.needs(problem), problem.state
        if problem.quantity.kind != "response":
            needed["quantity"] = f"`quantity: {problem.quantity.kind}`"
        if state is not None and self.models_state():
            needed["state" if state.from_history else "regimes"] = f"a '{state.kind}' state"
            if state.kind == "size":
                needed["state_threshold"] = "a 'size' state"
        if len(problem.impulses) > 1 and not (self._takes("shocks") or self._takes("impulse")):
            needed["shock"] = "several shocks"
        for key in self.given_terms():
            needed["terms"] = f"`{key}`"
        if self.exposure is not None:
            needed["exposure"] = "an exposure"
        return needed

    def _check_interval(self, problem: Problem) -> None:
        function, interval = self.function, self.interval
        if interval is not None and not isinstance(interval, OwnInterval):
            beyond = {
                "parameters": problem.parameters,
                "regimes": problem.state,
                "a panel": problem.units,
                "several instruments": problem.instruments[1:],
                "several shocks at once": problem.impulses,
            }
            if words := next((words for words, asked in beyond.items() if asked), None):
                raise OptionError(
                    "interval",
                    f"the bootstrap draws from a linear VAR, and does not support {words}. Have "
                    "the function return standard errors or bounds.",
                )
            return
        if interval is not None and not (self._takes("level") or function.returns_se):
            raise OptionError(
                "interval",
                f"{function.reference} neither returns `se` nor uses `level`, so it has no "
                f"interval at a chosen level. {function.how_to_take('level')}, or return `se`.",
            )
        if any(problem.cumulate) and self.interval_level() and not function.takes("cumulate"):
            raise OptionError(
                "function",
                "standard errors and bounds cannot be summed over horizons. Have the function "
                "take `cumulate` and return cumulated responses.",
            )

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        # A state variable or an exogenous series may be one of the controls.
        named = {*self.exogenous, problem.state and problem.state.variable}
        reads = self.uses_controls() or not named.isdisjoint(problem.controls)
        used = samples if reads else replace(samples, controls=None)
        point = returned = self.returned(used, problem, streams, self.level)
        if returned.se is not None and returned.lower is None:
            lower, upper, _ = Normal(returned.estimate, returned.se).pointwise(self.level)
            point = replace(returned, lower=lower, upper=upper)
        return PluginFit(self, used, problem, point, returned, streams)

    def returned(
        self, samples: Samples, problem: Problem, streams: Streams, level: float
    ) -> Estimates:
        """What the function gives for a batch."""
        function, (series, idle) = self.function, self._series(samples, problem)
        particulars, unneeded = arguments.particulars(problem, function.first_column)
        offered = self._description(problem, level) | particulars | dict.fromkeys(_OF_EACH_DATA_SET)
        shared = function.wanted(offered, idle | unneeded) | self.options
        series = {name: values for name, values in series.items() if self._takes(name)}
        shared = {name: value for name, value in shared.items() if name not in series}
        if self.batched:
            calls, batch = [Call(samples.data, series, list(streams))], [len(samples)]
        else:
            batch = []
            calls = [
                Call(samples.data[i], {name: values[i] for name, values in series.items()}, rng)
                for i, rng in enumerate(streams)
            ]
        found = read_estimates(function.results(calls, shared), batch, problem, function.reference)
        if any(problem.cumulate) and not function.takes("cumulate"):
            summed = np.array([row.cumulated for row in problem.rows])[:, None]
            estimate = np.where(summed, np.cumsum(found.estimate, axis=-1), found.estimate)
            return Estimates(estimate, diagnostics=found.diagnostics)
        return found

    def _takes(self, name: str) -> bool:
        """Whether the function gets this argument from irfsim, and not from its options."""
        return self.function.takes(name) and name not in self.options

    def _description(self, problem: Problem, level: float) -> dict[str, Any]:
        described = arguments.description(problem, self.function.first_column) | {"level": level}
        if not self.function.takes("cumulate"):  # Matlab may read it unseen, and irfsim sums
            described["cumulate"] = [False] * len(problem.cumulate)
        return described

    def _series(self, samples: Samples, problem: Problem) -> tuple[dict[str, np.ndarray], set[str]]:
        """The arrays that go with the data, and the names of those that mean nothing here."""
        series, state = {}, problem.state
        if samples.controls is not None:
            series["controls"] = samples.controls
        if state is not None and state.variable is not None:
            series["state"] = state.weight(samples.series(problem, state.variable))
        if self.exposure is not None:
            series["exposure"] = samples.series(problem, self.exposure)
        # Without any terms this has no columns, so that a function can always append it.
        if self.given_terms() or not self.function.parameters.get("terms", True):
            terms = self.term_values(samples, problem)
            series["terms"] = np.broadcast_to(terms, (*samples.data.shape[:-1], terms.shape[-1]))
        return series, {*_OF_EACH_DATA_SET} - {"controls", *series}


@dataclass
class PluginFit(EstimatesFit, ReportsBounds):
    estimator: PluginEstimator
    returned: Estimates
    """As `point`, but without bounds that irfsim made of standard errors."""
    streams: Streams

    def cautions(self) -> list[Caution]:
        """On real data, no true response shows that the function estimates something else."""
        problem = self.problem
        asked = {"identification": problem.identification}
        asked |= {"scale": problem.scale} if problem.quantity.has_scale else {}
        asked |= {"lead": str(problem.lead)} if problem.lead else {}
        unread = [
            f"`{key}: {value}`" for key, value in asked.items() if not self.estimator._takes(key)
        ]
        return caution_if(
            unread and not problem.parameters,
            "ignores_target",
            f"The function does not read {' or '.join(unread)}, so its estimates are labelled "
            "with a shock that it may not trace. Have it use each of these arguments, if only to "
            "stop at a value that it does not support.",
        )

    def reported(self) -> Distribution:
        kept, se = list(self.problem.horizons), self.returned.se
        if self.returned.lower is None and se is not None:
            return Normal(self.returned.estimate[..., kept], se[..., kept])
        law = Reported(self._bounds)
        law.se = None if se is None else se[..., kept]
        return law

    def _bounds(self, level: Level) -> Bounds:
        estimator, found, kept = self.estimator, self.returned, list(self.problem.horizons)
        if found.lower is not None and not np.array_equal(level, estimator.level):
            if isinstance(level, np.ndarray) or not estimator._takes("level"):
                raise PluginError(
                    f"{estimator.function.reference} returned bounds, which do not give this level "
                    "or band. Return only `se`, or use `level` and ask for pointwise bounds."
                )
            found = estimator.returned(self.samples, self.problem, self.streams, level)
        blank = np.full(found.estimate.shape, np.nan)
        lower, upper = (blank if each is None else each for each in (found.lower, found.upper))
        return Bounds(lower[..., kept], upper[..., kept])
