"""Identification by a change in the shocks' volatility."""

from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.calendar import first_after_break
from irfsim.core.cautions import Caution, caution_if
from irfsim.core.options import Options
from irfsim.core.problem import Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.target import SCHEMES
from irfsim.errors import OptionError
from irfsim.kernels.var.regimes import variance_ratios

_DISTINCT = 3.0
"""By how many standard errors two log variance ratios must differ to raise no doubt."""


class VolatilityChange(Options):
    """When the volatility changes, and which shock is traced. In a study the DGP gives the date."""

    start: str | None = None
    """The first period of the second regime, such as `1979Q3`."""
    variable: str | None = None
    """In place of `start`, a column that is 1 in the second regime and 0 in the first."""
    rank: int = Field(1, ge=1)
    """The shock, by the ratio of its variance in the second regime to that in the first: 1 is the
    shock with the largest ratio."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.start is not None and self.variable is not None:
            raise OptionError("variable", "give `start` or `variable`, not both.")
        return self


@SCHEMES.register
class ChangeInVolatility(Scheme):
    """Identification through heteroskedasticity (Rigobon 2003), with two known regimes.

    The residual covariance is B B' in the first regime and B L B' in the second, with L diagonal.
    The shock has one standard deviation in the first regime, and raises the impulse variable on
    impact.
    """

    named_by_impulse: ClassVar[bool] = False

    kind: Literal["volatility"] = "volatility"
    volatility: VolatilityChange = VolatilityChange()
    """The regimes and the shock, such as `{start: 1979Q3, rank: 1}`."""

    def dates(self) -> dict[tuple[str | int, ...], str]:
        start = self.volatility.start
        return {} if start is None else {("volatility", "start"): start}

    def marker(self) -> str | None:
        return self.volatility.variable

    def check(self, problem: Problem) -> None:
        if self.volatility.rank > len(problem.names):
            raise OptionError(
                ("target", "volatility", "rank"),
                f"there are {len(problem.names)} shocks. Choose a rank up to that.",
            )

    def later(self, problem: Problem, periods: int) -> np.ndarray:
        """For each period of the sample, whether it belongs to the second regime."""
        calendar, rows = problem.calendar, np.arange(periods)
        if self.volatility.variable is not None:
            return np.isin(rows, calendar.marked)
        if self.volatility.start is not None:
            return rows >= calendar.rows(self.volatility.start).start
        if calendar.break_at is None:
            raise OptionError(
                ("target", "volatility"),
                "say when the volatility changes, as in `volatility: {start: 1979Q3}`.",
            )
        return rows >= first_after_break(calendar.break_at, periods)

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        impact = self._shocks(form)[1][:, :, self.volatility.rank - 1]
        if form.origin is None:
            return impact * np.sign(impact[:, problem.impulse, None])
        return form.turned_towards(impact, self.impact(form.origin, problem))

    def diagnostics(self, form: ReducedForm, problem: Problem, rows: int) -> dict[str, np.ndarray]:
        ratios = self._shocks(form)[0]
        found = {f"variance_ratio_{rank}": each for rank, each in enumerate(ratios.T, start=1)}
        return found | {"factor_to_nearest_ratio": self._nearest(form)}

    def weakness(self, form: ReducedForm, counts: np.ndarray) -> list[Caution]:
        """For the first VAR, whose regimes have so many observations."""
        # The log of a ratio of two variances of normal shocks has the variance 2 / n1 + 2 / n2.
        nearest, error = self._nearest(form)[0], np.sqrt(2 * np.sum(2 / counts))
        return caution_if(
            np.log(nearest) < _DISTINCT * error,
            "weak_volatility_change",
            f"This shock's variance ratio is within a factor of {nearest:.2f} of another shock's, "
            f"which is only {np.log(nearest) / error:.1f} standard errors. The two shocks may be "
            "mixed or swapped, and confidence intervals then undercover. Use a date at which the "
            "relative volatilities change more, or another identification.",
        )

    def seconds(self, problem: Problem, draws: int) -> float:
        return (1 + draws) * 1e-5 * len(problem.names) ** 2

    def describe(self, problem: Problem) -> str:
        change = self.volatility
        when = f" from {change.start}" if change.start else ""
        when = f" where {change.variable} is 1" if change.variable else when
        return (
            f"the shock of rank {change.rank} by the rise in its variance{when}, sized in the "
            f"first regime and signed to raise {problem.names[problem.impulse]}"
        )

    def _shocks(self, form: ReducedForm) -> tuple[np.ndarray, np.ndarray]:
        later = form.later_covariance
        assert later is not None, "an estimator that lists this scheme gives both covariances"
        return form.shared(self.kind, lambda: variance_ratios(form.covariance_root, later))

    def _nearest(self, form: ReducedForm) -> np.ndarray:
        """The factor, at least 1, between the shock's variance ratio and the closest other one."""
        logs, own = np.log(self._shocks(form)[0]), self.volatility.rank - 1
        gaps = np.abs(np.delete(logs, own, axis=1) - logs[:, own, None])
        return np.exp(gaps.min(axis=1)) if gaps.size else np.full(len(logs), np.nan)
