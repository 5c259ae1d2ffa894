"""Recursive bootstraps: a fitted VAR generates each draw."""

from collections.abc import Callable, Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.fit import Fit
from irfsim.core.interval import INTERVALS, Distribution, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.bootstrap import Bootstrap
from irfsim.intervals.delta import Delta
from irfsim.intervals.robust import EWC, HC1, NeweyWest
from irfsim.intervals.volatility import VolatilityRobust
from irfsim.kernels.lanes import LANES

_ERRORS: dict[str, Callable[[], WaldInterval]] = {
    "hc1": HC1,
    "newey_west": NeweyWest,
    "ewc": EWC,
    "volatility_robust": VolatilityRobust,
}


def _with_random_signs(draws: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """In place: flip each row of (groups, rows, m, LANES) draws with probability one half."""
    groups, rows = draws.shape[:2]
    draws *= 2.0 * generator.integers(2, size=(groups, rows, 1, LANES), dtype=bool) - 1.0
    return draws


class VarGeneratedBootstrap(Bootstrap):
    """For an estimator that is not the VAR which generates the draws.

    A block keeps the residuals' sample autocorrelation, which a projection sees and the VAR does
    not, so the VAR's response would not be the draws' true one. Random signs remove it, and keep
    the products within each row: the volatility, and a proxy's comovement.
    """

    def resample(
        self, residuals: np.ndarray, generator: np.random.Generator, count: int
    ) -> np.ndarray:
        draws = super().resample(residuals, generator, count)
        return _with_random_signs(draws, generator) if self.resampling == "block" else draws


class VarBootstrap(Bootstrap):
    """The recursive bootstrap: the fitted VAR generates each draw from resampled residuals.

    A draw is estimated as the sample was, at the sample's lag order.
    """

    keep_intercept: bool = False
    """Pair bias-corrected slopes with the least-squares intercept, as Montiel Olea and
    Plagborg-Møller (2021) do, not with one refitted to them. The draws may then drift, and the
    interval depends on the level of the data."""
    errors: Literal["hc1", "volatility_robust"] = "hc1"
    """The standard errors in the t-ratios of `percentile_t`; `hc1` is the robust delta method."""
    start: Literal["random", "first"] = "random"
    """A draw's initial values are a random stretch of the data, or their first periods."""
    multipliers: Literal["normal", "rademacher"] = "normal"
    """Those of `resampling: wild`: standard normal, or -1 and 1. The latter leave the residuals'
    covariance as it is, and so give impact responses almost no error."""
    censored: bool = False
    """For a proxy that is zero between events: keep those zeros in every draw, and centre only the
    events, as Jentsch and Lunsford do."""

    @model_validator(mode="after")
    def _check_resampling(self) -> Self:
        if self.multipliers != "normal" and self.resampling != "wild":
            raise OptionError("multipliers", "this key needs `resampling: wild`.")
        if self.censored and self.resampling == "wild":
            raise OptionError("censored", "this key needs `resampling: block` or `iid`.")
        if self.errors == "volatility_robust" and not self.studentized:
            raise OptionError("errors", "this key needs `method: percentile_t`.")
        return self

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        super().check(estimator, problem)
        if self.censored and not estimator.uses_proxy(problem):
            raise OptionError(
                ("interval", "censored"), "this key is for a VAR with `instrument: proxy`. Drop it."
            )
        if self.keep_intercept and estimator.capabilities.iterated:
            for key in estimator.terms.given_terms():
                raise OptionError(
                    ("interval", "keep_intercept"),
                    f"the intercept is refitted along with `{key}`. Delete the key.",
                )

    def resampling_cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        if self.errors == "volatility_robust" and self.resampling != "wild":
            return []
        return super().resampling_cautions(estimator, problem)

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        return super().cautions(estimator, problem) + weakness_if(
            self.studentized and problem.instrumented,
            "weak_instrument",
            "With a weak instrument, percentile-t bounds cover far less than their level: the "
            "draws take the sample's first stage for the true one.",
        )

    def studentizer(self) -> WaldInterval | None:
        if not self.studentized:
            return None
        return Delta(form="robust") if self.errors == "hc1" else VolatilityRobust()

    def resample(
        self, residuals: np.ndarray, generator: np.random.Generator, count: int
    ) -> np.ndarray:
        if self.multipliers == "normal":
            return super().resample(residuals, generator, count)
        draws = np.tile(residuals[:, :, None], (-(-count // LANES), 1, 1, LANES))
        return _with_random_signs(draws, generator)

    def initial_rows(self, rows: int, generator: np.random.Generator, groups: int) -> np.ndarray:
        return super().initial_rows(rows if self.start == "random" else 0, generator, groups)

    def resample_with_proxy(
        self, residuals: np.ndarray, generator: np.random.Generator, count: int
    ) -> np.ndarray:
        if not self.censored:
            return super().resample_with_proxy(residuals, generator, count)
        proxy = residuals[:, -1]
        events = np.where(proxy == 0, np.nan, proxy)
        # The last column stays zero, and NaN where the proxy is missing.
        columns = np.column_stack([residuals[:, :-1], events, 0 * proxy])
        draws = self.resample(columns, generator, count)
        # Without their overall mean, events that all have one sign would lose their signal.
        mean = np.nansum(events) / np.count_nonzero(~np.isnan(events))
        draws[:, :, -2] = np.nan_to_num(draws[:, :, -2] + mean) + draws[:, :, -1]
        return draws


class ProjectionBootstrap(VarGeneratedBootstrap, VarBootstrap):
    """The recursive VAR bootstrap for a local projection, by default with percentile-t bounds.

    A bias-corrected VAR with the projection's lags, and at least one, generates each draw. The
    draws are centred on that VAR's own response, not on the projection's estimate. Montiel Olea
    and Plagborg-Møller (2021) use it with `resampling: wild`.
    """

    method: Literal["efron", "hall", "percentile_t"] = "percentile_t"
    """`percentile_t` takes quantiles of the draws' t-ratios; `efron` adds quantiles of the draws'
    errors to the estimate, and `hall` subtracts them. All are equal-tailed."""
    errors: Literal["hc1", "newey_west", "ewc", "volatility_robust"] = "hc1"  # type: ignore[assignment]
    """The standard errors in the t-ratios of `percentile_t`."""

    def studentizer(self) -> WaldInterval | None:
        return _ERRORS[self.errors]() if self.studentized else None


@INTERVALS.register
class SieveBootstrap(VarGeneratedBootstrap):
    """The recursive VAR bootstrap for any estimator, which is applied whole to every draw.

    A bias-corrected least-squares VAR generates the draws, and their errors are measured from its
    own response. Hall's bounds thus allow for the estimator's bias, as far as that VAR shows it,
    and need not contain the estimate.
    """

    draws: int = Field(500, ge=20, le=100_000)
    """The number of bootstrap data sets."""
    method: Literal["efron", "hall"] = "hall"
    """`hall` subtracts quantiles of the draws' errors from the estimate; `efron` adds them, which
    counts any bias twice."""
    lags: int | None = Field(None, ge=1, le=200)
    """The order of the VAR that generates the draws. By default it is the estimator's `lags` or
    the AIC's choice up to 8, whichever is more, as far as the sample allows."""

    @property
    def refits(self) -> int:
        return self.draws

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        # The estimate itself may have drawn from `streams`.
        return super().distributions(fit, streams.child("interval"))
