"""Identification of the shock that explains most of one variable's variance."""

from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.cautions import Caution, caution_if
from irfsim.core.options import Options
from irfsim.core.problem import ImpactRestrictions, Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.target import SCHEMES
from irfsim.errors import OptionError
from irfsim.kernels.algebra.solving import eigh_each, solve_each
from irfsim.kernels.var.dynamics import moving_average

_NODES = 128
"""Of the Gauss-Legendre rule for a band."""
_NEAR_TIE = 0.8


class ShareObjective(Options):
    """What a max-share shock explains most of. It always concerns the impulse variable."""

    objective: Literal["variance", "summed_variance", "summed_share", "band"] = "variance"
    """`variance`: the forecast error variance at `horizon` (Francis et al. 2014).
    `summed_variance`: the sum of those variances up to `horizon` (Uhlig 2004). `summed_share`: the
    sum of the shock's shares in them (Barsky and Sims 2011). `band`: the variance of the cycles
    whose lengths lie within `periods` (Angeletos, Collard and Dellas 2020)."""
    horizon: int | None = Field(None, ge=0, le=1000)
    """The last horizon of the objective. Impact is 0, so a paper's 40 quarters may be 39."""
    periods: tuple[float, float] | None = None
    """For `band`: the shortest and the longest cycle, in periods, such as `[6, 32]`."""
    zero_impact: bool = False
    """Whether the shock must leave the variable unmoved on impact, as a news shock does."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        needed, other = ("periods", "horizon")[:: 1 if self.objective == "band" else -1]
        if getattr(self, other) is not None:
            raise OptionError(other, f"`objective: {self.objective}` takes `{needed}` instead.")
        if getattr(self, needed) is None:
            raise OptionError((), f"`objective: {self.objective}` needs `{needed}`. Add it.")
        if self.periods and not 2 <= self.periods[0] < self.periods[1] <= 1000:
            raise OptionError("periods", "give two lengths from 2 to 1000, the shorter first.")
        if self.zero_impact and self.horizon == 0:
            raise OptionError("horizon", "a shock with no impact explains nothing at 0. Raise it.")
        return self

    @property
    def sign_horizon(self) -> int:
        """The shock raises the sum of the variable's responses up to this horizon."""
        return int(self.periods[0]) if self.periods else self.horizon or 0


class _Leading(NamedTuple):
    impact: np.ndarray
    share: np.ndarray
    runner_up: np.ndarray
    """The second eigenvalue over the first."""


@SCHEMES.register
class MaxShare(Scheme):
    """Max-share: the shock that explains most of the impulse variable's variance.

    With t[h] the variable's responses to the Cholesky shocks, summed if it is cumulated, the shock
    is the leading eigenvector of a weighted sum of t[h]'t[h], or of the like integral over
    frequencies.
    """

    from_reduced_form: ClassVar[bool] = True
    named_by_impulse: ClassVar[bool] = False

    kind: Literal["max_share"] = "max_share"
    share: ShareObjective
    """The objective, such as `{objective: variance, horizon: 40}`."""

    def check(self, problem: Problem) -> None:
        problem.is_cumulated(problem.names[problem.impulse])
        if self.share.zero_impact and len(problem.names) < 2:
            raise OptionError(
                ("target", "share", "zero_impact"), "this needs a second variable. Add one."
            )
        unit = problem.scale == "unit" and (problem.lead == 0 or problem.quantity.is_ratio)
        if (
            self.share.zero_impact
            and unit
            and (problem.quantity.has_scale or 0 in problem.horizons)
        ):
            raise OptionError(
                ("target", "share", "zero_impact"),
                "the results cannot be divided by an impact of zero. Use `scale: sd` or a `lead`; "
                "for a multiplier, leave 0 out of `horizons`.",
            )

    def fixed(self, problem: Problem) -> ImpactRestrictions:
        return ImpactRestrictions((problem.impulse,) if self.share.zero_impact else ())

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        impact = self._leading(form, problem).impact
        if form.origin is None:
            return impact
        return form.turned_towards(impact, self.impact(form.origin, problem))

    def diagnostics(self, form: ReducedForm, problem: Problem, rows: int) -> dict[str, np.ndarray]:
        found = self._leading(form, problem)
        return {"share_attained": found.share, "eigenvalue_ratio": found.runner_up}

    def doubts(self, form: ReducedForm, problem: Problem, rows: int) -> list[Caution]:
        ratio = self._leading(form, problem).runner_up[0]
        return caution_if(
            ratio > _NEAR_TIE,
            "near_tie",
            f"A second shock explains {ratio:.0%} as much as the max-share shock. The two can swap "
            "places in another sample, so the estimates are unstable and confidence intervals "
            "undercover. Compare other horizons or objectives under `share`.",
        )

    def seconds(self, problem: Problem, draws: int) -> float:
        terms = 10 * _NODES if self.share.periods else self.share.sign_horizon
        return (1 + draws) * 5e-8 * terms * len(problem.names) ** 2

    def describe(self, problem: Problem) -> str:
        share, name = self.share, problem.names[problem.impulse]
        name = f"cumulated {name}" if problem.is_cumulated(name) else name
        short, long = share.periods or (0, 0)
        explained = {
            "variance": f"forecast error variance of {name} at horizon {share.horizon}",
            "summed_variance": f"forecast error variances of {name}, summed to {share.horizon}",
            "summed_share": f"forecast error variance of {name}, on average up to {share.horizon}",
            "band": f"variance of {name} in cycles of {short:g} to {long:g} periods",
        }[share.objective]
        among = ", among those that leave it unmoved on impact" if share.zero_impact else ""
        return f"the shock that explains most of the {explained}{among}"

    def _leading(self, form: ReducedForm, problem: Problem) -> _Leading:
        return form.shared((self, problem.impulse), lambda: self._solve(form, problem))

    def _solve(self, form: ReducedForm, problem: Problem) -> _Leading:
        share, root, variable = self.share, form.covariance_root, problem.impulse
        summed = problem.is_cumulated(problem.names[variable])
        paths = moving_average(form.slopes, share.sign_horizon)[:, :, variable] @ root
        paths = np.cumsum(paths, axis=1) if summed else paths
        if share.periods:
            terms = _band_terms(form, variable, share.periods, summed)
        else:
            terms = paths * np.sqrt(_weights(paths, share.objective))[..., None]
        total = np.square(terms).sum(axis=(1, 2))
        if share.zero_impact:
            own = root[:, variable, None]
            terms = terms - terms @ own.mT @ own / (own @ own.mT)
        values, vectors = eigh_each(terms.mT @ terms)
        leading = vectors[:, :, -1:]
        impact = (root @ leading * np.sign(paths.sum(axis=1, keepdims=True) @ leading))[:, :, 0]
        if share.zero_impact:
            impact[:, variable] *= 0.0
        second = values[:, -2] if values.shape[1] > 1 else 0.0
        return _Leading(impact, values[:, -1] / total, second / values[:, -1])


def _weights(paths: np.ndarray, objective: str) -> np.ndarray:
    """The weight of each t[h]'t[h], given the (batch, horizon + 1, m) responses t."""
    if objective == "variance":
        return np.ones(paths.shape[:2])
    variances = np.cumsum(np.square(paths).sum(axis=2), axis=1)
    each = 1 / variances if objective == "summed_share" else np.ones(variances.shape)
    return np.cumsum(each[:, ::-1], axis=1)[:, ::-1]


def _band_terms(
    form: ReducedForm, variable: int, periods: tuple[float, float], summed: bool
) -> np.ndarray:
    """(batch, 2 nodes, m) rows, whose cross-products are the integral of Re(g* g) over the band.

    g(w) is the variable's row of inv(I - A_1 z - ... - A_p z^p) P at z = exp(-iw).
    """
    count, m, width = form.slopes.shape
    high, low = 2 * np.pi / np.array(periods)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    points = np.exp(-1j * (low + (nodes + 1) * (high - low) / 2))
    by_lag = np.moveaxis(form.slopes.reshape(count, m, -1, m), 2, 3).astype(complex)
    rows = np.empty((count, _NODES, m), complex)
    for node, z in enumerate(points):
        polynomial = np.eye(m) - by_lag @ z ** np.arange(1, width // m + 1)
        rows[:, node] = solve_each(polynomial.mT, np.eye(m)[None, :, variable, None])[..., 0]
    rows *= (np.sqrt(weights) / (1 - points if summed else 1))[:, None]
    return np.concatenate([rows.real, rows.imag], axis=1) @ form.covariance_root
