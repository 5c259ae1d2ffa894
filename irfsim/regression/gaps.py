"""Local projections whose observations are not consecutive, by plain linear algebra."""

from collections.abc import Sequence

import numpy as np

from irfsim.kernels.algebra.cholesky import invert_lower, lost_columns, regress
from irfsim.kernels.projection.regression import Keep, Projections
from irfsim.regression.design import Design, outcomes_at, values_of


def project_observations(
    series: np.ndarray,
    design: Design,
    horizons: Sequence[int],
    dates: Sequence[slice | np.ndarray],
    keep: Keep,
) -> Projections:
    """The design's regressions on (batch, periods, columns) series, on each horizon's `dates`.

    Residuals, scores and weights keep their dates and are zero in the gaps, so that a long-run
    variance counts calendar periods.
    """
    count, periods, _ = series.shape
    constant = np.full((count, periods, 1), float(design.intercept))
    regressors = np.concatenate([constant, values_of(series, design.regressors)], axis=2)
    size, width, outcomes = regressors.shape[2], len(design.interest), len(design.outcomes)
    interest = slice(size - width, size)
    slopes = np.empty((count, len(horizons), outcomes, width))
    inverse_gram = np.empty((count, len(horizons), width, width))
    residuals = np.zeros((count, len(horizons), outcomes, periods))
    weights = np.zeros((count, len(horizons), width, periods))
    for place, (horizon, used) in enumerate(zip(horizons, dates, strict=True)):
        x, y = regressors[:, used], outcomes_at(series, design.outcomes, horizon)[:, used]
        both = np.concatenate([x, y], axis=2)
        coefficients, lower = regress(both.mT @ both, size)
        root = invert_lower(lower[:, :size, :size])
        inverse = root.mT[:, interest] @ root
        singular = lost_columns(lower)[:, None, interest].any(axis=2, keepdims=True)
        slopes[:, place] = np.where(singular, np.nan, coefficients[:, :, interest])
        inverse_gram[:, place] = np.where(singular, np.nan, inverse[:, :, interest])
        residuals[:, place][..., used] = y.mT - coefficients @ x.mT
        weights[:, place][..., used] = inverse @ x.mT
    by_period = residuals * weights if keep == "scores" else residuals
    return Projections(
        slopes, inverse_gram, by_period, weights[..., : periods * (keep == "weights")]
    )
