"""The estimator contract."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, ClassVar, Self, cast

import numpy as np
from pydantic import PrivateAttr, SerializeAsAny, field_validator

from irfsim.core.capabilities import EstimatorCapabilities, unsupported
from irfsim.core.cautions import Caution
from irfsim.core.composite import DerivedFit, spread_over_regimes, stack_shocks, with_full_status
from irfsim.core.estimates import Estimates, Status
from irfsim.core.fit import Fit, PointFit
from irfsim.core.interval import INTERVALS, Interval, infer
from irfsim.core.options import Component, digest
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.terms import Terms
from irfsim.errors import OptionError, suggest

AnyInterval = SerializeAsAny[Interval]


class Estimator(Component):
    """Maps a batch of samples to a fit, without sight of the truth.

    A replication's result must not depend on the rest of its batch, to the last bit.
    """

    capabilities: ClassVar[EstimatorCapabilities]
    own_intervals: ClassVar[tuple[type[Interval], ...]] = ()
    """Intervals for this estimator alone, or that replace the registered one of their kind."""
    implied_interval: ClassVar[str | None] = None
    """The kind of an interval that names none."""
    intervals_with_gaps: ClassVar[tuple[str, ...]] = ()
    """The kinds of interval that it has under `data.omit`. Without any, it refuses that key."""

    interval: AnyInterval | None = None
    """The interval, if any. For several methods or levels from one fit, list `intervals`."""
    _listed: tuple[Interval, ...] = PrivateAttr(())
    """For an entry of `intervals`: every level and band of its method."""

    @abstractmethod
    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        """The fit, which may not depend on `interval`.

        A data set that defeats the method gets a status, not an exception.
        """

    def check(self, problem: Problem) -> None:
        """Raise `OptionError` if these options do not support the problem at any sample size."""
        _require_capabilities(self, problem)
        if problem.omitted:
            _require_gaps(self, problem)
        self.terms.check_terms(problem)
        if simpler := simpler_problems(self, problem):
            for each in simpler:
                self.check(each)
        elif self.interval is not None:
            if problem.scheme.gives_set and not self.interval.serves_sets:
                able = [
                    kind for kind, each in interval_kinds(type(self)).items() if each.serves_sets
                ]
                raise OptionError(
                    ("interval", "kind"),
                    f"'{self.interval.kind}' does not support identification "
                    f"'{problem.identification}', which leaves a set of responses. Use "
                    f"{' or '.join(able)}.",
                )
            self.interval.check(self, problem)

    @property
    def terms(self) -> Terms:
        """Its trend, dummies and exogenous series, which are empty if it takes none."""
        return cast(Terms, self) if self.capabilities.terms else _no_terms()

    def models_state(self) -> bool:
        """Whether, with these options, it estimates a response for each regime."""
        return self.capabilities.state

    def traces_several_shocks(self) -> bool:
        """Whether, with these options, one fit gives the responses to all the target's shocks."""
        return self.capabilities.several_shocks

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        """Why no estimate exists at this sample size, such as '22 regressors on 21 rows'."""
        return None

    def infeasible_horizons(self, problem: Problem, periods: int) -> list[int]:
        """The horizons that the sample is too short for, if others can be estimated."""
        return []

    def scale_for(self, problem: Problem) -> str:
        """The scale of its results, where an option of its own overrides the target's."""
        return problem.scale

    def uses_controls(self) -> bool:
        """Whether it reads `Samples.controls`, other than by naming one as exogenous."""
        return False

    def uses_proxy(self, problem: Problem) -> bool:
        """Whether an instrument identifies the shock from outside a VAR."""
        return False

    def takes_short_shock(self, problem: Problem) -> bool:
        """Whether this problem's column 0 may be NaN at the ends, and the sample is not cut."""
        return self.uses_proxy(problem)

    def cautions(self, problem: Problem) -> list[Caution]:
        """Why its estimates can mislead. The interval and the fit add their own reasons."""
        return []

    def interval_level(self) -> float | None:
        """The nominal coverage of the bounds, if there are any."""
        return None if self.interval is None else self.interval.level

    @field_validator("interval", mode="before")
    @classmethod
    def _build_interval(cls, given: Any) -> Any:
        return build_interval(cls, given)

    def with_intervals(self, intervals: Sequence[Interval]) -> list[Self]:
        """One estimator for each. They share the fit, and the stream, of one with no interval."""
        copies = [self.model_copy(update={"interval": interval}) for interval in intervals]
        for copy, interval in zip(copies, intervals, strict=True):
            copy._listed = tuple(
                each
                for each in intervals
                if each.method_definition() == interval.method_definition()
            )
        return copies

    def without_interval(self) -> Self:
        copy = self.model_copy(update={"interval": type(self).model_fields["interval"].default})
        copy._listed = ()
        return copy

    def definition(self) -> dict[str, Any]:
        if not self._listed or self.interval is None:
            return super().definition()
        return self.without_interval().definition() | {"intervals": [self.interval.definition()]}

    def fitted(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        """`fit` on the periods that it can use, or a failure if they are too few."""
        usable = self.usable(samples, problem)
        if self.infeasibility(problem, usable.periods):
            return infeasible_fit(samples, problem)
        with np.errstate(all="ignore"):
            if not self._listed:
                return self._fit(usable, problem, streams)
            alone, streams = self.without_interval(), _point_streams(self, streams)
            method = digest(alone.definition()), self.code_digest()
            key = ("fit", *method, problem, streams.name, streams.seed, *streams.replications)
            return samples.shared(key, lambda: alone._fit(usable, problem, streams))

    def apply(
        self, samples: Samples, problem: Problem, streams: Streams, fit: Fit | None = None
    ) -> Estimates:
        """Estimates and bounds, with a status for every entry and NaN wherever that is not `OK`.

        `fit` is what `fitted` gave for these samples, under any interval.
        """
        shape = (len(samples), *problem.shape)
        if self.infeasibility(problem, self.usable(samples, problem).periods):
            return infeasible_fit(samples, problem).point
        fit = fit or self.fitted(samples, problem, streams)
        with np.errstate(all="ignore"):
            if self.interval is None:
                result = fit.point
            elif not self._listed:
                result = infer(fit, [self.interval], streams)[0]
            else:
                own = _point_streams(self, streams).child(digest(self.interval.method_definition()))
                # Holding the fit keeps its id from being reused.
                key = ("intervals", id(fit), own.name, self._listed)
                _, results = samples.shared(key, lambda: (fit, infer(fit, self._listed, own)))
                result = results[self._listed.index(self.interval)]
        if result.estimate.shape != shape:
            raise ValueError(f"'{self.kind}' returned shape {result.estimate.shape}, not {shape}")
        return _masked(result)

    def _fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        if self.infeasibility(problem, samples.periods):
            return infeasible_fit(samples, problem)
        simpler = simpler_problems(self, problem)
        if not simpler:
            return self.fit(samples, problem, streams)
        combine = stack_shocks if simpler[0].state == problem.state else spread_over_regimes
        fits = [self._fit(samples, each, streams) for each in simpler]
        return DerivedFit(problem, fits, partial(combine, problem))

    def usable(self, samples: Samples, problem: Problem) -> Samples:
        """The periods that `fit` is given."""
        samples = samples.within_shock_sample(problem)
        short = problem.instrumented or problem.shock_sample is not None
        if not short or problem.units is not None or self.takes_short_shock(problem):
            return samples
        span = samples.external_span()
        if span.stop - span.start == samples.periods:
            return samples
        return samples.shared("instrument's span", lambda: samples.take(slice(None), span))


class JointOverHorizons(Estimator):
    """Its estimates depend on the config's `horizon`, of which `horizons` only selects some."""

    _last_horizon: int | None = PrivateAttr(None)
    """That horizon, where the kept ones stop short of it."""

    def with_last_horizon(self, horizon: int) -> Self:
        """For a config whose `horizon` is past its last kept one."""
        copy = self.model_copy()
        copy._last_horizon = horizon
        return copy

    def code_digest(self) -> str:
        """Stored results depend on that horizon, which no other key of theirs holds."""
        return "" if self._last_horizon is None else digest(self._last_horizon)

    def last_horizon(self, problem: Problem) -> int:
        return max(problem.horizon, self._last_horizon or 0)


def has_user_code(estimator: Estimator) -> bool:
    return bool(estimator.code_digest()) and not isinstance(estimator, JointOverHorizons)


def interval_kinds(estimator: type[Estimator]) -> dict[str, type[Interval]]:
    """The intervals that an estimator can have."""
    abilities = estimator.capabilities.intervals_can_use
    shared = {kind: each for kind, each in INTERVALS.kinds().items() if each.needs in abilities}
    return shared | {each.model_fields["kind"].default: each for each in estimator.own_intervals}


def build_interval(estimator: type[Estimator], given: Any) -> Any:
    """The estimator's interval that these options, or this bare kind, stand for."""
    given = {"kind": given} if isinstance(given, str) else given
    if not isinstance(given, dict):
        return given
    kinds, kind = interval_kinds(estimator), given.get("kind", estimator.implied_interval)
    choices = f"Choose from: {', '.join(kinds)}."
    if kind is None:
        raise OptionError((), f"the key 'kind' is missing. {choices}")
    if not isinstance(kind, str) or kind not in kinds:
        name = estimator.model_fields["kind"].default
        known = {k for each in ESTIMATORS.kinds().values() for k in interval_kinds(each)}
        if isinstance(kind, str) and kind in known:
            raise OptionError("kind", f"'{name}' cannot have the interval '{kind}'. {choices}")
        raise OptionError("kind", f"no kind '{kind}' here. {suggest(str(kind), kinds)}")
    if isinstance(given.get("level"), list):
        raise OptionError("level", "for several levels, write `intervals: [{...}]`.")
    return kinds[kind].model_validate(given)


def all_cautions(estimator: Estimator, problem: Problem) -> list[Caution]:
    """What is known against an estimator and its interval before any data are seen."""
    found, interval = estimator.cautions(problem), estimator.interval
    if problem.state is not None and estimator.models_state():
        found = found + problem.state.cautions()
    return found if interval is None else found + interval.cautions(estimator, problem)


def simpler_problems(estimator: Estimator, problem: Problem) -> list[Problem]:
    """The problems that stand in for one that the estimator's `fit` does not take."""
    if problem.state is not None and not estimator.models_state():
        return [problem.without_state()]
    if problem.impulses and not estimator.traces_several_shocks():
        return problem.each_shock()
    return []


def _require_capabilities(estimator: Estimator, problem: Problem) -> None:
    kind, own = estimator.kind, estimator.capabilities
    if not (own.parameters if problem.parameters else own.quantities):
        need = "cannot estimate" if problem.parameters else "needs"
        raise OptionError(
            "kind", f"'{kind}' {need} `target.parameters`. Change the kind or the target."
        )
    if problem.identification not in (supported := own.identifications()):
        raise OptionError(
            "kind",
            f"'{kind}' does not support identification '{problem.identification}'. "
            f"Use {' or '.join(supported)}, or another estimator.",
        )
    if lacking := _with_stand_ins(own).lacks(problem):
        others = {k: _with_stand_ins(each.capabilities) for k, each in ESTIMATORS.kinds().items()}
        raise unsupported(kind, lacking, problem, others)


def _require_gaps(estimator: Estimator, problem: Problem) -> None:
    kind, interval, kinds = estimator.kind, estimator.interval, estimator.intervals_with_gaps
    shorten = "or shorten the sample with `start` and `end` in place of `omit`"
    if not kinds:
        able = ", ".join(k for k, each in ESTIMATORS.kinds().items() if each.intervals_with_gaps)
        raise OptionError(
            "kind", f"'{kind}' does not support `data.omit`. Use one of {able}, {shorten}."
        )
    if problem.scheme.dates() or problem.scheme.marker():
        raise OptionError(
            ("target", "identification"),
            f"with dates or regimes, '{problem.identification}' does not support `data.omit`. Use "
            f"`dummies`, {shorten}.",
        )
    if interval is not None and interval.kind not in kinds:
        raise OptionError(
            ("interval", "kind"),
            f"the interval '{interval.kind}' of '{kind}' does not support `data.omit`. Use one of "
            f"{', '.join(kinds)}.",
        )


def _with_stand_ins(own: EstimatorCapabilities) -> EstimatorCapabilities:
    """With what every estimator gets through `simpler_problems`."""
    return replace(own, state=True, several_shocks=True)


def _point_streams(estimator: Estimator, streams: Streams) -> Streams:
    """Streams are named by a definition; these are the ones it would have with no interval."""
    own, alone = digest(estimator.definition()), digest(estimator.without_interval().definition())
    return replace(streams, name=streams.name.replace(own, alone))


@cache
def _no_terms() -> Terms:
    return Terms.model_construct()


def infeasible_fit(samples: Samples, problem: Problem) -> Fit:
    return PointFit(problem, Estimates.failed((len(samples), *problem.shape), Status.INFEASIBLE))


def _masked(result: Estimates) -> Estimates:
    result = with_full_status(result)
    status, lower, upper, se = result.status, None, None, None
    assert status is not None
    status[(status == Status.OK) & ~np.isfinite(result.estimate)] = Status.NOT_FINITE
    ok = status == Status.OK
    if result.lower is not None and result.upper is not None:
        # Posterior draws can have a set where the fitted VAR has none.
        bounded = (ok | (status == Status.EMPTY)) & (result.lower <= result.upper)
        lower, upper = (np.where(bounded, b, np.nan) for b in (result.lower, result.upper))
        se = None if result.se is None else np.where(bounded, result.se, np.nan)
    estimate = np.where(ok, result.estimate, np.nan)
    return replace(result, estimate=estimate, lower=lower, upper=upper, se=se)


ESTIMATORS: Registry[Estimator] = Registry("estimator", "irfsim.estimators")
