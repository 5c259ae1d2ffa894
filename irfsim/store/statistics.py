"""The statistics of one estimator in one cell, each with its Monte Carlo standard error."""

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
        self._sorted: np.ndarray | None = None

    @property
    def sd(self) -> np.ndarray:
        squares = np.nansum(np.square(self.values - self.mean[..., None]), axis=-1)
        return np.sqrt(squares / np.maximum(self.count - 1, 0))

    @property
    def se(self) -> np.ndarray:
        return self.sd / np.sqrt(self.count)

    @property
    def sorted(self) -> np.ndarray:
        if self._sorted is None:
            self._sorted = np.sort(self.values, axis=-1)
        return self._sorted

    def quantile(self, probability: float | np.ndarray) -> np.ndarray:
        """Hazen's rule: the k-th of n values stands at (k - 1/2) / n."""
        last = np.maximum(self.count - 1, 0)
        position = np.clip(np.nan_to_num(probability * self.count - 0.5), 0, last)
        low, high = (
            np.take_along_axis(self.sorted, index.astype(int)[..., None], axis=-1)[..., 0]
            for index in (np.floor(position), np.ceil(position))
        )
        return np.where(low == high, low, low + (position % 1) * (high - low))

    def quantile_se(self, probability: float) -> np.ndarray:
        """From the width of the quantile's distribution-free 95% interval."""
        step = _Z * np.sqrt(probability * (1 - probability) / self.count)
        width = self.quantile(probability + step) - self.quantile(probability - step)
        return np.where(self.count > 1, width / (2 * _Z), np.nan)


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
    low_se, high_se = error.quantile_se(0.25), error.quantile_se(0.75)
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
        "median_bias": error.quantile(0.5),
        "median_bias_se": error.quantile_se(0.5),
        "iqr": error.quantile(0.75) - error.quantile(0.25),
        # The two quartiles have an asymptotic correlation of one third.
        "iqr_se": np.sqrt(low_se**2 + high_se**2 - 2 * low_se * high_se / 3),
        "median_absolute_error": absolute.quantile(0.5),
        "median_absolute_error_se": absolute.quantile_se(0.5),
        **{name: truth + error.quantile(p) for name, p in QUANTILES.items()},
        "tail_share": np.nansum(worst * absolute.sorted**2, axis=-1) / (squared.mean * error.count),
        "batch_squares": np.nansum(batches, axis=2),
        "batch_counts": np.count_nonzero(~np.isnan(batches), axis=2),
    }


def _interval_statistics(draws: Estimates, truth: np.ndarray) -> Summary:
    lower, upper = draws.lower, draws.upper
    if lower is None or upper is None:
        lower = upper = np.full((1, *truth.shape), np.nan)
    length = Sample(_last(upper - lower))
    coverage = np.count_nonzero((lower <= truth) & (truth <= upper), axis=0) / length.count
    return {
        "n_intervals": length.count,
        "coverage": coverage,
        "coverage_se": np.sqrt(coverage * (1 - coverage) / length.count),
        "mean_length": length.mean,
        "mean_length_se": length.se,
        "median_length": length.quantile(0.5),
        "median_length_se": length.quantile_se(0.5),
    }
