"""A VAR with two regimes, and the Markov chain that may set them."""

import numpy as np

from irfsim.kernels.jit import compiled


@compiled
def fill_chain(uniforms: np.ndarray, stay_low: float, stay_high: float) -> None:
    """In place: (batch, periods) uniforms become 0 or 1, from the stationary distribution on."""
    for item in range(len(uniforms)):
        chance = (1 - stay_low) / (2 - stay_low - stay_high)
        for t in range(uniforms.shape[1]):
            high = uniforms[item, t] < chance
            uniforms[item, t] = 1.0 if high else 0.0
            chance = stay_high if high else 1 - stay_low


@compiled
def fill_switching(
    series: np.ndarray,
    shocks: np.ndarray,
    intercepts: np.ndarray,
    slopes: np.ndarray,
    impacts: np.ndarray,
    kinks: np.ndarray,
    column: int,
    delay: int,
    window: int,
    threshold: float,
    steepness: float,
) -> None:
    """In place: the first m columns of (batch, periods, columns) `series`, in the last periods.

    `shocks` is (batch, those periods, k). By regime, `intercepts` and `kinks` are (2, m), `slopes`
    (2, m, lags * m) and `impacts` (2, m, k); a kink multiplies the first shock's positive part.
    The second regime's weight is logistic in the trailing average of `column`, or a step if
    `steepness` is infinite.
    """
    m, periods = intercepts.shape[1], series.shape[1]
    lags, start = slopes.shape[2] // m, periods - shocks.shape[1]
    for item in range(len(series)):
        for t in range(start, periods):
            level = 0.0
            for back in range(delay, delay + window):
                level += series[item, t - back, column]
            excess = level / window - threshold
            if steepness == np.inf:
                high = 1.0 if excess > 0 else 0.0
            else:
                high = 1 / (1 + np.exp(-steepness * excess))
            positive = max(shocks[item, t - start, 0], 0.0)
            for a in range(m):
                mixed = 0.0
                for regime in range(int(high == 1), 1 + int(high != 0)):
                    total = intercepts[regime, a] + kinks[regime, a] * positive
                    for k in range(shocks.shape[2]):
                        total += impacts[regime, a, k] * shocks[item, t - start, k]
                    for lag in range(lags):
                        for b in range(m):
                            total += slopes[regime, a, lag * m + b] * series[item, t - 1 - lag, b]
                    mixed += (high if regime else 1 - high) * total
                series[item, t, a] = mixed
