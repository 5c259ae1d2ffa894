"""Delta-method intervals for the responses of a VAR."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.fit import (
    Fit,
    HasDelta,
    HasSet,
    Influence,
    able,
)
from irfsim.core.interval import INTERVALS, Distribution, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.identification.recursive import Ordering
from irfsim.identification.set_errors import subset_count
from irfsim.identification.signs import Signs
from irfsim.intervals.base import WaldInterval, correlation
from irfsim.intervals.cautions import volatility
from irfsim.intervals.distributions import Normal
from irfsim.intervals.robust import HC1
from irfsim.intervals.sets import WidenedSet, require_bounds, require_set

_MOST_ERRORS = 3 * 10**7


@INTERVALS.register
class Delta(WaldInterval):
    """The estimate plus and minus a normal critical value times its delta-method error."""

    needs: ClassVar[Ability] = "delta"
    joint: ClassVar[bool] = True
    serves_sets: ClassVar[bool] = True

    kind: Literal["delta"] = "delta"
    form: Literal["lutkepohl", "lutkepohl_poskitt", "robust", "hc0"] = "lutkepohl"
    """`lutkepohl` (1990) assumes a finite lag order and normal errors; `lutkepohl_poskitt` (1991)
    treats the VAR as an approximation to one of infinite order; `robust` is the HC1 sandwich,
    for heteroskedastic errors; `hc0` is that without its factor for degrees of freedom, as in
    Montiel Olea, Stock and Watson (2021). A proxy VAR gets `robust` in place of the first."""
    errors: Literal["largest", "active"] = "largest"
    """Under sign restrictions the interval widens the identified set. `largest` takes the largest
    standard error over all restrictions that could bind (Gafarov, Meier and Montiel Olea 2018).
    `active` takes those that bind at each bound, which is shorter but can undercover."""

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        if self.errors == "active":
            require_set(problem, "errors", self.errors)
        if isinstance(problem.scheme, Signs):
            self._check_set(estimator, problem, problem.scheme)
        if self.form != "lutkepohl_poskitt":
            return
        if not isinstance(problem.scheme, Ordering) or estimator.uses_proxy(problem):
            raise OptionError(
                ("interval", "form"),
                "this form needs a shock that is identified by ordering. Use `form: robust`.",
            )
        if problem.quantity.needs_every_shock:
            raise OptionError(
                ("interval", "form"), "this form has no variance shares. Use `form: robust`."
            )

    def _check_set(self, estimator: PointEstimator, problem: Problem, scheme: Signs) -> None:
        require_bounds(self, estimator, problem)
        if scheme.dates():
            raise OptionError(
                ("interval", "kind"),
                "the delta method does not support narrative restrictions. Use `credible` with "
                "`prior: robust`.",
            )
        signs = [bool(each.sign) for each in scheme.conditions(problem)]
        subsets = subset_count(sum(signs), len(problem.names) - signs.count(False))
        work = subsets * len(problem.outputs) * len(problem.horizons)
        if self.errors == "largest" and work > _MOST_ERRORS:
            raise OptionError(
                "interval",
                f"the largest standard error would have to be found among {subsets:,} sets of "
                "restrictions, for each response and horizon. Use `errors: active`, or `credible` "
                "with `prior: robust`.",
            )

    def as_applied(self, estimator: PointEstimator, problem: Problem) -> Self:
        overridden = self.form == "lutkepohl" and estimator.uses_proxy(problem)
        return self.model_copy(update={"form": "robust"}) if overridden else self

    @property
    def sandwich(self) -> bool:
        return self.form in ("robust", "hc0")

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        sandwich = self.as_applied(estimator, problem).sandwich
        found = super().cautions(estimator, problem) + volatility(estimator, problem, sandwich)
        return found + caution_if(
            self.form == "lutkepohl_poskitt",
            "too_long",
            "This form allows for a VAR of infinite order, so at horizons past `lags` it is too "
            "long for the fitted VAR's own estimation error.",
            Remedy("interval", {"form": "lutkepohl"}),
        )

    def description(self) -> str:
        binding = ", active restrictions" if self.errors == "active" else ""
        return f"delta method ({self.form}{binding})"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        if not isinstance(fit, HasSet):
            yield from super().distributions(fit, streams)
            return
        bounds = fit.set_bounds()
        errors = np.zeros(bounds.shape)
        for item in np.flatnonzero(np.isfinite(bounds).all(axis=(1, 2, 3))).tolist():
            errors[item] = fit.set_errors(item, self.form, self.errors == "largest")
        yield slice(None), WidenedSet(bounds, errors)

    def influence(self, fit: Fit) -> Iterator[Influence]:
        var = able(fit, HasDelta)
        if self.form == "robust":
            return var.influence()
        if self.form == "hc0":
            return (replace(each, inflation=1.0) for each in var.influence())
        return var.normal_influence(sieve=self.form == "lutkepohl_poskitt")

    def normal(self, fit: Fit) -> Normal:
        errors = list(map(HC1().standard_error, self.influence(fit)))
        return Normal(fit.value, np.stack(errors, axis=2), correlation=lambda: self._joint(fit))

    def _joint(self, fit: Fit) -> np.ndarray:
        return correlation(each.scores for each in self.influence(fit))
