"""Means and quantiles over replications, some of which may be missing."""

from functools import cached_property

import numpy as np

_Z = 1.959964


class Sample:
    """Values along the last axis, NaN where missing."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values
        missing = np.isnan(values)
        self._missing = missing if missing.any() else None
        self.count = np.full(values.shape[:-1], values.shape[-1])
        if self._missing is not None:
            self.count -= np.count_nonzero(missing, axis=-1)
        self.mean = self.present(values).sum(axis=-1) / self.count

    def present(self, values: np.ndarray) -> np.ndarray:
        """An array of the sample's shape, with zeros where the sample is missing."""
        return values if self._missing is None else np.where(self._missing, 0.0, values)

    @cached_property
    def sd(self) -> np.ndarray:
        gaps = self.values - self.mean[..., None]
        squares = self.present(np.square(gaps, out=gaps)).sum(axis=-1)
        return np.sqrt(squares / np.maximum(self.count - 1, 0))

    @cached_property
    def se(self) -> np.ndarray:
        return self.sd / np.sqrt(self.count)

    @cached_property
    def sorted(self) -> np.ndarray:
        return np.sort(self.values, axis=-1)

    def root(self, root: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For a sample of squares: the root of about their mean, with the delta method's error."""
        return root, np.where(root > 0, self.se / (2 * root), self.se)

    def quantiles(self, *probabilities: float) -> tuple[np.ndarray, np.ndarray]:
        """Quantiles and their standard errors, one for each probability along the first axis.

        The error comes from the width of the quantile's distribution-free 95% interval.
        """
        below, quantiles, above = self.quantile_intervals(*probabilities)
        known = (self.count > 1) & np.isfinite(above - below)
        return quantiles, np.where(known, (above - below) / (2 * _Z), np.nan)

    def quantile_intervals(self, *probabilities: float) -> np.ndarray:
        """(3, probabilities, ...): each quantile, between the ends of its 95% interval.

        By Hazen's rule the k-th of n values stands at (k - 1/2) / n.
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
        return np.moveaxis(values, -1, 0).reshape(3, len(middle), *self.count.shape)

    def median(self) -> tuple[np.ndarray, np.ndarray]:
        (value,), (error,) = self.quantiles(0.5)
        return value, error
