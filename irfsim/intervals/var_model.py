"""The recursive bootstrap's model: a fitted VAR that generates new samples."""

from dataclasses import dataclass

import numpy as np

from irfsim.intervals.bootstrap import Bootstrap
from irfsim.kernels.batch import Batch
from irfsim.kernels.inference.resampling import simulate_var
from irfsim.kernels.lanes import LANES, empty_lanes, unpack, zero_lanes
from irfsim.kernels.var.lagged import lag_matrix
from irfsim.kernels.var.unmodelled import Unmodelled


@dataclass(frozen=True)
class VarModel:
    """A VAR for one sample. Each draw starts from a stretch of the data."""

    data: np.ndarray
    """(periods, m)"""
    intercept: np.ndarray | None
    slopes: np.ndarray
    residuals: np.ndarray
    """(rows, m), or (rows, m + 1) with a proxy that is resampled along with them."""
    size: int
    truth: np.ndarray | None = None
    terms: Unmodelled | None = None
    inputs: np.ndarray | None = None
    """(rows, m): what the terms add to each period. A draw then starts as the data do."""
    net_residuals: np.ndarray | None = None
    """`residuals` with the proxy net of the terms, whose part in it would be noise in a draw."""
    regimes: tuple[np.ndarray, ...] = ()
    """Groups of rows, each of which is resampled by itself. Other rows get no innovation."""
    kept: np.ndarray | None = None
    """The periods of the residuals, if the data have gaps. A draw then has the same gaps, and
    after each one starts again from the data."""

    @classmethod
    def fitted(
        cls,
        batch: Batch,
        item: int,
        slopes: np.ndarray,
        keep_intercept: bool = False,
        statistic_size: int = 0,
        truth: np.ndarray | None = None,
    ) -> "VarModel":
        """The VAR of one item with these (m, lags * m) slopes, which may be bias-corrected.

        The residuals are those of least squares, rescaled for the degrees of freedom. The
        intercept keeps their mean at zero, unless the least-squares one is to be kept.
        """
        data = batch.data[item]
        m, width = slopes.shape
        lags = width // m
        fit = batch.var(lags)
        residuals = fit.residuals[item] * np.sqrt(fit.rows / fit.degrees_of_freedom)
        if batch.proxy is not None:
            residuals = np.column_stack([residuals, batch.proxy[item, fit.dates]])
        intercept = None
        if batch.intercept:
            if keep_intercept and batch.origin is not None:
                pivot = np.tile(batch.origin[item], lags)
            else:
                pivot = np.concatenate(
                    [data[fit.dates - j].mean(axis=0) for j in range(1, lags + 1)]
                )
            intercept = fit.intercept[item] - (slopes - fit.slopes[item]) @ pivot
        size = 2 * data.size + (width + m) ** 2 + statistic_size
        if batch.terms is None:
            return cls(data, intercept, slopes, residuals, size, truth, kept=fit.kept)
        terms = batch.terms.take(slice(item, item + 1))
        left = (data[lags:] - lag_matrix(data, lags)[:, 1:] @ slopes.T)[fit.dates - lags]
        span = terms.span(lags, batch.intercept, fit.kept)
        inputs, net = left - span.removed_from(left[None])[0], None
        if batch.proxy is not None:
            net, proxy = residuals.copy(), residuals[:, m:]
            net[:, m:] = span.removed_from(np.nan_to_num(proxy - np.nanmean(proxy))[None])[0]
            net[:, m:][np.isnan(proxy)] = np.nan
        return cls(
            data, intercept, slopes, residuals, size, truth, terms, inputs, net, kept=fit.kept
        )

    def draw(self, bootstrap: Bootstrap, generator: np.random.Generator, count: int) -> Batch:
        periods, m = self.data.shape
        rows = len(self.residuals)
        has_proxy = self.residuals.shape[1] > m
        resample = bootstrap.resample_with_proxy if has_proxy else bootstrap.resample
        net = None if getattr(bootstrap, "censored", False) else self.net_residuals
        if self.regimes:
            innovations = zero_lanes(-(-count // LANES), rows, m)
            for own in self.regimes:
                innovations[:, own] = resample(self.residuals[own], generator, count)
        else:
            innovations = resample(self.residuals if net is None else net, generator, count)
        starts = bootstrap.initial_rows(rows, generator, len(innovations))
        if self.inputs is not None:
            starts = np.zeros_like(starts)
            innovations[:, :, :m] += np.repeat(self.inputs[:, :, None], LANES, axis=2)
        series = empty_lanes(len(innovations), periods, m)
        intercept = np.zeros(m) if self.intercept is None else self.intercept
        oldest_first = self.slopes.reshape(m, -1, m)[:, ::-1].reshape(m, -1).copy()
        dates = slice(periods - rows, None) if self.kept is None else self.kept
        if self.kept is None:
            simulate_var(self.data, intercept, oldest_first, starts, innovations, series)
        else:
            series[:], lags = self.data[:, :, None], oldest_first.shape[1] // m
            for row, t in enumerate(self.kept):
                past = series[:, t - lags : t].reshape(len(series), -1, LANES)
                series[:, t] = intercept[:, None] + oldest_first @ past + innovations[:, row, :m]
        proxy = None
        if has_proxy:
            proxy = np.full((count, periods), np.nan)
            proxy[:, dates] = unpack(innovations[:, :, m], count)
        gaps = self.kept is not None
        return Batch(series, count, self.intercept is not None, proxy, terms=self.terms, gaps=gaps)
