"""The interval contract: a fit gives a distribution, and a band turns that into bounds."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.capabilities import Ability, EstimatorCapabilities
from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.estimates import Estimates, SetShape
from irfsim.core.fit import Fit, LongRunVariance, PointFit
from irfsim.core.options import Component
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.core.streams import Streams
from irfsim.core.terms import Terms
from irfsim.errors import OptionError

_BLANKS = {"se": np.nan, "set_shape": np.int8(SetShape.INTERVAL)}

Level = float | np.ndarray
"""A nominal coverage, or one for each item and row as (items, rows, 1)."""


class Bounds(NamedTuple):
    """Each of shape (items, rows, kept horizons)."""

    lower: np.ndarray
    upper: np.ndarray
    set_shape: np.ndarray | None = None
    """`SetShape` codes, for sets that need not be intervals."""


class Distribution(ABC):
    """The sampling or posterior law of some items' estimates, joint over horizons."""

    se: np.ndarray | None = None
    diagnostics: dict[str, Any]
    """By name, a number for each item."""

    @abstractmethod
    def pointwise(self, level: Level) -> Bounds:
        """Bounds that hold at each horizon by itself."""

    def sup_t_tail(self, level: float, free: np.ndarray, streams: Streams) -> np.ndarray:
        """(items, rows): the pointwise tail at which all `free` horizons are covered at once."""
        raise TypeError(f"a {type(self).__name__} has no dependence between horizons")


class Band(Component):
    """How bounds are read off a distribution."""

    @abstractmethod
    def bounds(
        self, distribution: Distribution, level: float, fixed: np.ndarray, streams: Streams
    ) -> Bounds:
        """`fixed` marks the entries that are not estimated; `streams` are those of the items."""


class PointEstimator(Protocol):
    """What an interval may know of its estimator. `Estimator` explains each member."""

    capabilities: ClassVar[EstimatorCapabilities]

    @property
    def kind(self) -> str: ...

    @property
    def terms(self) -> Terms: ...

    def models_state(self) -> bool: ...

    def scale_for(self, problem: Problem) -> str: ...

    def uses_proxy(self, problem: Problem) -> bool: ...


class Interval(Component):
    """A method of inference, for every estimator whose fit has the ability that it `needs`."""

    needs: ClassVar[Ability]
    joint: ClassVar[bool] = False
    """Whether its distribution has the dependence between horizons."""
    serves_sets: ClassVar[bool] = False
    """Whether it knows what to do under a scheme that leaves a set of shocks."""

    level: float = Field(0.95, gt=0, lt=1)
    """The nominal coverage, such as 0.9. Under `intervals` it may be a list."""
    band: Literal["pointwise", "sup_t", "sidak", "bonferroni"] = "pointwise"
    """`pointwise` bounds hold at each horizon by itself, and the others at all of a response's kept
    horizons at once. `sup_t` is the narrowest of those, as it uses the dependence between
    horizons."""

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.band == "sup_t" and not self.joint:
            raise OptionError(
                "band",
                f"'{self.kind}' does not give the dependence between horizons, which `sup_t` "
                "needs. Use `sidak` or `bonferroni`.",
            )
        return self

    @abstractmethod
    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        """The whole batch's, or one item's at a time. It may not depend on `level` or `band`.

        An item that is left out gets no bounds.
        """

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        """Raise `OptionError`, with a path that starts at `interval`, and say what would work."""

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        """Where this pairing is known to miss its nominal coverage."""
        by_regime = problem.state is not None and estimator.models_state()
        text = f"This interval assumes a strong instrument{' in each regime' if by_regime else ''}."
        return weakness_if(problem.instrumented, "weak_instrument", text)

    def as_applied(self, estimator: PointEstimator, problem: Problem) -> Self:
        """With the options that take effect, where a pairing overrides the given ones."""
        return self

    def description(self) -> str:
        """The method in a few words, without level or band."""
        return self.kind

    def long_run_variance(self) -> LongRunVariance | None:
        """Its variance formula, if that allows for serially correlated scores."""
        return None

    @property
    def draw_count(self) -> int:
        """How many bootstrap or posterior draws it takes; none for a formula."""
        return 0

    @property
    def refits(self) -> int:
        """How often it runs the whole estimator again, beyond what `fit_seconds` counts."""
        return 0

    @property
    def studentized(self) -> bool:
        """Whether it is a bootstrap of t-ratios."""
        return False

    @property
    def sandwich(self) -> bool:
        """Whether it rests on robust standard errors, by a formula or in its draws' t-ratios."""
        return self.needs not in ("model", "posterior", "set") or self.studentized

    def method_definition(self) -> dict[str, Any]:
        """The definition, less level and band. Equal methods share a distribution."""
        return {k: v for k, v in self.definition().items() if k not in ("level", "band")}


INTERVALS: Registry[Interval] = Registry("interval", "irfsim.intervals")
BANDS: Registry[Band] = Registry("band", "irfsim.intervals")


def infer(fit: Fit, intervals: Sequence[Interval], streams: Streams) -> list[Estimates]:
    """The estimates with the bounds of each interval, all being of one method."""
    return fit.gather(partial(_infer, intervals), streams)


def _infer(intervals: Sequence[Interval], fit: Fit, streams: Streams) -> list[Estimates]:
    if isinstance(fit, PointFit):
        return [fit.point] * len(intervals)
    shape, kept = (len(streams), *fit.problem.shape), list(fit.problem.horizons)
    bands = [BANDS.build({"kind": interval.band}) for interval in intervals]
    found: list[dict] = [{n: np.full(shape, np.nan) for n in ("lower", "upper")} for _ in intervals]
    diagnostics: dict[str, np.ndarray] = {}
    for items, distribution in intervals[0].distributions(fit, streams):
        fixed, exact = fit.fixed[items], fit.point.estimate[items, :, kept]
        own = replace(streams, replications=streams.replications[items]).child("band")
        for interval, band, arrays in zip(intervals, bands, found, strict=True):
            bounds = band.bounds(distribution, interval.level, fixed, own)
            arrays["lower"][items, :, kept] = np.where(fixed, exact, bounds.lower)
            arrays["upper"][items, :, kept] = np.where(fixed, exact, bounds.upper)
            for name, values in (("se", distribution.se), ("set_shape", bounds.set_shape)):
                if values is not None:
                    if name not in arrays:
                        arrays[name] = np.full(shape, _BLANKS[name])
                    arrays[name][items, :, kept] = np.where(fixed, 0, values)
        for name, values in distribution.diagnostics.items():
            diagnostics.setdefault(name, np.full(len(streams), np.nan))[items] = values
    variance = intervals[0].long_run_variance()
    hac = {} if variance is None else fit.hac_diagnostics(variance)
    # A plug-in's own standard errors are not those of another method's bounds.
    point = replace(fit.point, se=None, diagnostics=fit.point.diagnostics | hac | diagnostics)
    return [replace(point, **arrays) for arrays in found]
