"""The statistics of one estimator in one cell, each with its Monte Carlo standard error."""

from functools import cached_property

import numpy as np

from irfsim.core.estimates import STATUS_NAMES, Estimates, Status

Summary = dict[str, np.ndarray]
"""Arrays of shape (responses, horizons). The `batch_` ones have a further last axis."""

BATCHES = 20
QUANTILES = {"q05": 0.05, "q10": 0.1, "q25": 0.25, "q75": 0.75, "q90": 0.9, "q95": 0.95}
_Z = 1.959964


class Sample:
    """Values along the last axis, NaN where missing."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values
        self.count = np.count_nonzero(~np.isnan(values), axis=-1)
        self.mean = np.nansum(values, axis=-1) / self.count

    @cached_property
    def sd(self) -> np.ndarray:
        squares = np.nansum(np.square(self.values - self.mean[..., None]), axis=-1)
        return np.sqrt(squares / np.maximum(self.count - 1, 0))

    @cached_property
    def se(self) -> np.ndarray:
        return self.sd / np.sqrt(self.count)

    @cached_property
    def sorted(self) -> np.ndarray:
        return np.sort(self.values, axis=-1)

    def quantiles(self, *probabilities: float) -> tuple[np.ndarray, np.ndarray]:
        """Quantiles and their standard errors, one for each probability along the first axis.

        By Hazen's rule the k-th of n values stands at (k - 1/2) / n. The error comes from the
        width of the quantile's distribution-free 95% interval.
        """
        count, middle = self.count[..., None], np.array(probabilities)
        step = _Z * np.sqrt(middle * (1 - middle) * count)
        ranks = np.concatenate([middle * count + side * step for side in (-1, 0, 1)], axis=-1)
        position = np.clip(ranks - 0.5, 0, np.maximum(count - 1, 0))
        low, high = (
            np.take_along_axis(self.sorted, index.astype(int), axis=-1)
            for index in (np.floor(position), np.ceil(position))
        )
        values = np.where(low == high, low, low + (position % 1) * (high - low))
        below, quantiles, above = np.split(np.moveaxis(values, -1, 0), 3)
        return quantiles, np.where(self.count > 1, (above - below) / (2 * _Z), np.nan)

    def median(self) -> tuple[np.ndarray, np.ndarray]:
        (value,), (error,) = self.quantiles(0.5)
        return value, error


def _root_se(se: np.ndarray, root: np.ndarray) -> np.ndarray:
    return np.where(root > 0, se / (2 * root), se)


def _last(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))


def summarize(draws: Estimates, truth: np.ndarray) -> Summary:
    """Statistics over the first axis, of the estimates that did not fail."""
    assert draws.status is not None
    with np.errstate(all="ignore"):
        summary = _error_statistics(_last(draws.estimate - truth), truth)
        summary |= _interval_statistics(draws, truth)
    summary["n_failed"] = np.count_nonzero(draws.status, axis=0)
    for reason in list(Status)[1:]:
        summary[f"n_{STATUS_NAMES[reason]}"] = np.count_nonzero(draws.status == reason, axis=0)
    return summary


def _error_statistics(errors: np.ndarray, truth: np.ndarray) -> Summary:
    error, absolute, squared = Sample(errors), Sample(np.abs(errors)), Sample(errors**2)
    sd, rmse = error.sd, np.sqrt(squared.mean)
    variance_se = Sample(np.square(errors - error.mean[..., None])).se
    quantiles, quantile_errors = (
        dict(zip(["median", *QUANTILES], values, strict=True))
        for values in error.quantiles(0.5, *QUANTILES.values())
    )
    low_se, high_se = quantile_errors["q25"], quantile_errors["q75"]
    median_absolute, median_absolute_se = absolute.median()
    rank = np.arange(errors.shape[-1])
    worst = rank >= (error.count - np.maximum(error.count // 100, 1))[..., None]
    batches = np.pad(
        squared.values, ((0, 0), (0, 0), (0, -len(rank) % BATCHES)), constant_values=np.nan
    )
    batches = batches.reshape(*truth.shape, -1, BATCHES)
    return {
        "n_ok": error.count,
        "bias": error.mean,
        "bias_se": sd / np.sqrt(error.count),
        "sd": sd,
        "sd_se": _root_se(variance_se, sd),
        "mse": squared.mean,
        "mse_se": squared.se,
        "rmse": rmse,
        "rmse_se": _root_se(squared.se, rmse),
        "mae": absolute.mean,
        "mae_se": absolute.se,
        "median_bias": quantiles["median"],
        "median_bias_se": quantile_errors["median"],
        "iqr": quantiles["q75"] - quantiles["q25"],
        # The two quartiles have an asymptotic correlation of one third.
        "iqr_se": np.sqrt(low_se**2 + high_se**2 - 2 * low_se * high_se / 3),
        "median_absolute_error": median_absolute,
        "median_absolute_error_se": median_absolute_se,
        **{name: truth + quantiles[name] for name in QUANTILES},
        "tail_share": np.nansum(worst * absolute.sorted**2, axis=-1) / (squared.mean * error.count),
        "batch_squares": np.nansum(batches, axis=2),
        "batch_counts": np.count_nonzero(~np.isnan(batches), axis=2),
    }


def _interval_statistics(draws: Estimates, truth: np.ndarray) -> Summary:
    lower, upper = draws.lower, draws.upper
    if lower is None or upper is None:
        lower = upper = np.full((1, *truth.shape), np.nan)
    length = Sample(_last(upper - lower))
    median, median_se = length.median()
    coverage = np.count_nonzero((lower <= truth) & (truth <= upper), axis=0) / length.count
    return {
        "n_intervals": length.count,
        "coverage": coverage,
        "coverage_se": np.sqrt(coverage * (1 - coverage) / length.count),
        "mean_length": length.mean,
        "mean_length_se": length.se,
        "median_length": median,
        "median_length_se": median_se,
    }
