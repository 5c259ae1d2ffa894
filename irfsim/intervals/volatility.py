"""Standard errors that stay valid when volatility clusters."""

from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution
from irfsim.core.fit import Fit, HasInnovations, Influence, able
from irfsim.core.interval import INTERVALS, PointEstimator
from irfsim.core.problem import Problem
from irfsim.intervals.base import WaldInterval, correlation
from irfsim.intervals.cautions import serial_correlation
from irfsim.intervals.distributions import Normal
from irfsim.kernels.algebra.cholesky import cholesky, invert_lower
from irfsim.kernels.inference.long_run_variance import cosine_basis

_NEARLY_NORMAL = 1e6


@INTERVALS.register
class VolatilityRobust(WaldInterval):
    """HC1 errors that also allow for clustered volatility, such as GARCH.

    The part of the scores that the innovations' squares and cross-products explain is
    autocorrelated when volatility clusters, and gets its long-run variance from a few cosines. The
    rest is treated as by `hc1`. The critical value is Student's, with Satterthwaite's degrees of
    freedom, so the interval is longer than `hc1` only where that part matters.
    """

    needs: ClassVar[Ability] = "innovations"
    joint: ClassVar[bool] = True

    kind: Literal["volatility_robust"] = "volatility_robust"
    cosines: int | None = Field(None, ge=1, le=1000)
    """How many cosines; by default rows^(1/3), rounded. Fewer allow for more lasting swings in
    volatility, and lengthen the interval."""

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        return super().cautions(estimator, problem) + serial_correlation(estimator)

    def description(self) -> str:
        return "errors robust to clustered volatility, with Student's t"

    def normal(self, fit: Fit) -> Normal:
        scored = able(fit, HasInnovations)
        innovations = scored.innovations()
        rows = innovations.shape[1]
        waves = cosine_basis(rows, max(1, min(self.cosines or round(rows ** (1 / 3)), rows - 1)))
        basis = _product_basis(innovations, bool(fit.problem.omitted))
        transformed = waves if basis is None else basis @ waves
        columns = None if basis is None else np.ascontiguousarray(basis.mT)

        def on_basis(influence: Influence) -> np.ndarray:
            dated = influence.scores[:, :, -rows:]
            return dated if columns is None else dated @ columns

        def terms(influence: Influence) -> np.ndarray:
            """The scores net of the products, and the cosine transforms of that part."""
            rest, loadings = influence.scores.copy(), on_basis(influence)
            rest[:, :, -rows:] -= loadings if basis is None else loadings @ basis
            return np.concatenate([rest, loadings @ transformed], axis=2)

        horizons = []
        for each in scored.influence():
            total = np.vecdot(each.scores, each.scores)
            horizons.append(
                (total, on_basis(each), np.full(total.shape, each.units * each.inflation**0.5))
            )
        total, loadings, scale = (np.stack(part, axis=2) for part in zip(*horizons, strict=True))
        transforms = loadings @ transformed[..., None, :, :]
        clustered = np.vecdot(transforms, transforms)
        variance = np.maximum(total - np.vecdot(loadings, loadings), 0.0) + clustered
        student = np.fmin(waves.shape[1] * np.square(variance / clustered), _NEARLY_NORMAL)
        errors = scale * np.sqrt(variance)
        return Normal(
            fit.value, errors, student, lambda: correlation(map(terms, scored.influence()))
        )


def _product_basis(innovations: np.ndarray, gaps: bool) -> np.ndarray | None:
    """Orthonormal rows that span the centred products of (batch, periods, m) innovations.

    None if there are enough products to span anything. In `gaps` the innovations are zero, and so
    is the basis.
    """
    series = np.ascontiguousarray(innovations.mT)
    first, second = np.triu_indices(series.shape[1])
    present = series.any(axis=(0, 1)) if gaps else np.ones(series.shape[2], bool)
    if len(first) >= present.sum() - 1:
        return None
    products = series[:, first] * series[:, second]
    products -= products.sum(axis=2, keepdims=True) / present.sum()
    products[:, :, ~present] = 0.0
    return invert_lower(cholesky(products @ products.mT)) @ products
