"""Recursive bootstraps: a fitted VAR generates each draw."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from irfsim.core.fit import Fit
from irfsim.core.interval import INTERVALS, Distribution
from irfsim.core.streams import Streams
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.bootstrap import Bootstrap
from irfsim.intervals.delta import Delta
from irfsim.intervals.robust import EWC, HC1, NeweyWest, RobustInterval


class VarBootstrap(Bootstrap):
    """The recursive bootstrap: the fitted VAR generates each draw from resampled residuals.

    A draw is estimated as the sample was, at the sample's lag order. `percentile_t` divides by
    the robust delta-method errors.
    """

    keep_intercept: bool = False
    """Pair bias-corrected slopes with the least-squares intercept, as Montiel Olea and
    Plagborg-Møller (2021) do, not with one refitted to them. The draws may then drift, and the
    interval depends on the level of the data."""

    def studentizer(self) -> WaldInterval | None:
        return Delta(form="robust") if self.studentized else None


class ProjectionBootstrap(VarBootstrap):
    """The recursive VAR bootstrap for a local projection, by default with percentile-t bounds.

    A bias-corrected VAR with the projection's lags, and at least one, generates each draw. The
    draws are centred on that VAR's own response, not on the projection's estimate. Montiel Olea
    and Plagborg-Møller (2021) use it with `resampling: wild`.
    """

    method: Literal["efron", "hall", "percentile_t"] = "percentile_t"
    """`percentile_t` takes quantiles of the draws' t-ratios; `efron` adds quantiles of the draws'
    errors to the estimate, and `hall` subtracts them. All are equal-tailed."""
    errors: Literal["hc1", "newey_west", "ewc"] = "hc1"
    """The standard errors in the t-ratios of `percentile_t`."""

    def studentizer(self) -> WaldInterval | None:
        kinds: dict[str, RobustInterval] = {"hc1": HC1(), "newey_west": NeweyWest(), "ewc": EWC()}
        return kinds[self.errors] if self.studentized else None


@INTERVALS.register
class SieveBootstrap(Bootstrap):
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
