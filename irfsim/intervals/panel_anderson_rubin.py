"""Anderson-Rubin confidence sets for a panel projection."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution
from irfsim.core.fit import Fit, able
from irfsim.core.interval import Distribution, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.intervals.anderson_rubin import Ratio, RatioSet
from irfsim.intervals.panel import Cluster, DriscollKraay, HasPanelScores, PanelEWC, PanelVariance
from irfsim.kernels.algebra.cholesky import invert_lower, regress
from irfsim.regression.panel.least_squares import PanelScores

_EXACT = 1e-20
"""A first stage is exact if its variance is below this share of its square."""


class PanelAndersonRubin(RatioSet):
    """The values of a response or multiplier that a test valid for weak instruments accepts.

    The set holds every x for which the instrument is insignificant in the regression of the outcome
    less x times the impulse variable. It is unbounded unless the first stage is significant.
    """

    needs: ClassVar[Ability] = "own"

    kind: Literal["anderson_rubin"] = "anderson_rubin"
    errors: Annotated[Cluster | DriscollKraay | PanelEWC, Field(discriminator="kind")] = Cluster()
    """The standard errors and the critical value of the test, written as an interval of that kind,
    such as `{kind: cluster, by: period}`. By default they are clustered by unit."""

    @field_validator("errors", mode="before")
    @classmethod
    def _from_kind(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check_errors(self) -> Self:
        for key in sorted({"level", "band"} & self.errors.definition().keys()):
            raise OptionError(("errors", key), "this is a key of the set. Move it out of `errors`.")
        for key, value in (("small_sample", "hc2"), ("kernel", "uniform")):
            if getattr(self.errors, key, None) == value:
                raise OptionError(
                    ("errors", key), f"`{value}` gives no Anderson-Rubin set. Delete the key."
                )
        return self

    def _obstacle(self, estimator: PointEstimator, problem: Problem) -> str | None:
        if getattr(estimator, "bias_correction", "none") != "none":
            return (
                "the jackknife's estimate is not one ratio, so it has no Anderson-Rubin set. "
                "Delete `bias_correction`, or use another interval."
            )
        if problem.state is not None:
            return (
                "a panel's regimes share their fixed effects, so neither estimate is one ratio, "
                "and there is no Anderson-Rubin set. Drop `state`, or use another interval."
            )
        return super()._obstacle(estimator, problem)

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        return self.errors.clustering_cautions(problem) if isinstance(self.errors, Cluster) else []

    def description(self) -> str:
        return f"Anderson-Rubin set, with {self.errors.description()}"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        moments = np.full((4, *fit.value.shape), np.nan)
        for rows, horizon, scores in able(fit, HasPanelScores).panel_scores():
            moments[:, :, rows, fit.problem.horizons.index(horizon)] = self._moments(
                scores, horizon
            )
        se, first_stage_se, correlation, degrees = moments
        student = degrees if self.errors.critical == "student" else None
        yield slice(None), Ratio(fit.value, se, first_stage_se, correlation, student)

    def _moments(self, scores: PanelScores, horizon: int) -> np.ndarray:
        """The last four arrays of a `Ratio` for one regression, as (4, batch, 1).

        The estimate is the instrument's coefficient in the regression of the outcome, over that in
        the regression of the impulse variable.
        """
        within, size = scores.regression.whole.within, scores.regression.layout.exogenous
        coefficients, lower = regress(within.cross_products(), size)
        root = invert_lower(lower[:, :size, :size])

        def spread(impulse: np.ndarray, outcome: float) -> PanelVariance:
            """Of the instrument's coefficient for this combination of the two series."""
            weights = np.zeros((len(root), 2, size + 2))
            weights[:, :1, -2], weights[:, :1, -1] = impulse, outcome
            weights[:, :1, :size] = -weights[:, :1, size:] @ coefficients
            weights[:, 1:, :size] = root.mT[:, -1:] @ root
            by_unit, by_period, squares = (sums[:, None] for sums in within.product_sums(weights))
            own = replace(scores, by_unit=by_unit, by_period=by_period, squares=squares)
            return self.errors.spread(own, horizon)

        ratio, first_stage = scores.regression.coefficients, np.abs(coefficients[:, :1, -1])
        net, variance = spread(-ratio, 1), spread(np.ones(1), 0).variance
        exact = np.abs(variance) <= _EXACT * np.square(first_stage)
        se, first_stage_se = np.sqrt(net.variance), np.sqrt(np.where(exact, 0.0, variance))
        # The variance of the sum of two equally variable estimates gives their correlation.
        of_sum = spread(se / first_stage_se - ratio, 1).variance
        correlation = np.where(exact, 0.0, of_sum / (2 * net.variance) - 1)
        found = se / first_stage, first_stage_se / first_stage, correlation, net.degrees_of_freedom
        return np.stack(np.broadcast_arrays(*found))
