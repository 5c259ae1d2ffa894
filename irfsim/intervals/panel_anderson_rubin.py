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
from irfsim.intervals.anderson_rubin import Ratio, RatioSet, RegimeRatios
from irfsim.intervals.panel import Cluster, DriscollKraay, HasPanelScores, PanelEWC, PanelVariance
from irfsim.kernels.algebra.cholesky import invert_lower, regress
from irfsim.regression.panel.least_squares import PanelScores

_REMEDIES = {
    "common_shock": "The instrument is common to all units, so a set that takes the units to be "
    "independent is far too short. Give the set `errors: {kind: cluster, by: period}`.",
    "few_clusters": "There are too few units to cluster by. Give the set `errors: driscoll_kraay`.",
}


class PanelAndersonRubin(RatioSet):
    """The values of a response or multiplier that a test valid for weak instruments accepts.

    The set holds every x for which the instrument is insignificant in the regression of the outcome
    less x times the impulse variable. It is unbounded unless the first stage is significant. Under
    a `threshold` state each regime has its own set, and the set for their difference is
    conservative.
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
        if problem.state is not None and problem.state.kind != "threshold":
            return (
                f"under a '{problem.state.kind}' state, a regime's estimate in a panel is not one "
                "ratio, so it has no Anderson-Rubin set. Use a `threshold` state, or another "
                "interval."
            )
        return super()._obstacle(estimator, problem)

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        found = super().cautions(estimator, problem)
        if not isinstance(self.errors, Cluster):
            return found
        return found + [
            replace(caution, text=_REMEDIES[caution.topic])
            for caution in self.errors.clustering_cautions(problem)
        ]

    def description(self) -> str:
        return f"Anderson-Rubin set, with {self.errors.description()}"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        problem, regimes = fit.problem, 1 if fit.problem.state is None else 2
        shape = (len(streams), len(problem.responses), len(problem.horizons))
        moments = np.full((regimes, 5, *shape), np.nan)
        for rows, horizon, scores in able(fit, HasPanelScores).panel_scores():
            response, place = (
                rows.start // (rows.stop - rows.start),
                problem.horizons.index(horizon),
            )
            for regime in range(regimes):
                moments[regime, :, :, response, place] = self._moments(scores, horizon, regime)
        student = self.errors.critical == "student"
        ratios = [
            Ratio(ratio, se, first_stage_se, correlation, degrees if student else None)
            for ratio, se, first_stage_se, correlation, degrees in moments
        ]
        yield slice(None), ratios[0] if regimes == 1 else RegimeRatios(ratios[0], ratios[1])

    def _moments(self, scores: PanelScores, horizon: int, regime: int) -> np.ndarray:
        """The five arrays of a `Ratio` for one regression, as (5, batch).

        N and D are the coefficients of the regime's instrument in the regressions of the outcome
        and of the impulse variable, which is the sum of the instrumented regressors.
        """
        within, layout = scores.regression.whole.within, scores.regression.layout
        size, instrument = layout.exogenous, layout.controls + regime
        coefficients, lower = regress(within.cross_products(), size)
        root = invert_lower(lower[:, :size, :size])
        above, below = coefficients[:, -1, instrument], coefficients[:, :-1, instrument].sum(axis=1)

        def spread(outcome: float, impulse: np.ndarray) -> PanelVariance:
            """Of the instrument's coefficient for this combination of the two series."""
            weights = np.zeros((len(root), 2, len(layout.columns)))
            weights[:, 0, size:-1], weights[:, 0, -1] = impulse[:, None], outcome
            weights[:, :1, :size] = -weights[:, :1, size:] @ coefficients
            weights[:, 1:, :size] = root.mT[:, instrument, None] @ root
            by_unit, by_period, squares = (sums[:, None] for sums in within.product_sums(weights))
            own = replace(scores, by_unit=by_unit, by_period=by_period, squares=squares)
            return self.errors.spread(own, horizon)

        ratio = above / below
        net, first_stage = spread(1, -ratio), spread(0, np.ones_like(ratio))
        se, first_stage_se = np.sqrt(net.variance[:, 0]), np.sqrt(first_stage.variance[:, 0])
        # The variance of the sum of two equally variable estimates gives their correlation.
        correlation = spread(1, se / first_stage_se - ratio).variance[:, 0] / (2 * se**2) - 1
        found = ratio, se / abs(below), first_stage_se / abs(below), correlation
        return np.stack(np.broadcast_arrays(*found, net.degrees_of_freedom))
