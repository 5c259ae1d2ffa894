"""A VAR with as many exact unit roots as the data allow."""

from dataclasses import replace

import numpy as np

from irfsim.calibration.resampling import FittedVar
from irfsim.calibration.var_sample import VarSample, projection

_LEVEL = 0.05


def with_unit_roots(sample: VarSample, fit: FittedVar, trends: int) -> dict[int, FittedVar]:
    """`fit` under the lowest cointegration rank that Johansen's trace test does not reject, and
    under the lowest such rank above zero, by rank. `trends` is the degree of the time trend.

    In Δy[t] = Π y[t-1] + lagged differences, Π loses its part along the canonical variates of
    y[t-1] that least predict Δy[t]. For a least-squares VAR this is Johansen's estimator.
    """
    from scipy.linalg import eigh

    size, events, regression = sample.size, sample.events, sample.regression(fit.lags)
    columns = np.eye(size * fit.lags)
    levels = columns[:, events:size]
    others = np.hstack([columns[:, :events], columns[:, size:] - columns[:, :-size]])
    # An event's lags are no levels, so they stay as they are.
    is_event = np.arange(size, size * fit.lags) % size < events
    others[:, events:][:, is_event] = columns[:, size:][:, is_event]
    both = np.hstack([regression.outcomes - regression.lags @ levels, regression.lags @ levels])
    partialled = others @ projection(regression.lags @ others, both)[0]
    changes, lagged = np.hsplit(both - regression.lags @ partialled, 2)
    explained, moments = changes @ projection(changes, lagged)[0], lagged.T @ lagged
    correlations, variates = eigh(explained.T @ explained, moments)
    rows = len(lagged) - regression.absorbed - len(columns)
    traces = -rows * np.cumsum(np.log1p(-correlations))
    count = len(traces)
    most = int(max(np.flatnonzero(traces < trace_bounds(count, trends)) + 1, default=0))
    sums = fit.slopes[events:].reshape(count, fit.lags, size).sum(axis=1)[:, events:]
    net_levels, fits = levels - partialled[:, count:], {}
    for roots in sorted({most, min(most, count - 1)} - {0}):
        dropped = variates[:, :roots]
        change = (sums - np.eye(count)) @ moments @ dropped @ dropped.T @ net_levels.T
        fits[count - roots] = replace(fit, slopes=fit.slopes - sample.with_event_equations(change))
    return fits


def trace_bounds(most: int, trends: int) -> np.ndarray:
    """Critical values of the trace test for 1 to `most` unit roots, from a scaled chi-squared."""
    from scipy.special import chdtri

    roots = np.arange(1, most + 1)
    return 0.8 * chdtri(2.5 * roots * (roots + 1 + trends), _LEVEL)
