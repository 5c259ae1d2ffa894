"""A VAR beside the projection with the same lags: what its shorter interval may hide.

The formulas are those of Montiel Olea, Plagborg-Møller, Qian and Wolf (2025), "Double Robustness of
Local Projections and Some Unpleasant VARithmetic". The VAR's errors are a moving average whose
coefficients have a norm of at most `bound` / sqrt(T). The projection is then unbiased in large
samples, and the VAR's bias is at most `bound` * tau standard errors, with
tau = sqrt(se_LP^2 / se_VAR^2 - 1). They assume homoskedastic errors and a stationary VAR.
"""

from dataclasses import dataclass

import numpy as np

_HALVINGS = 60
_EQUAL = 1e-9


@dataclass(frozen=True)
class Comparison:
    """Entry by entry; NaN where either standard error is zero or missing."""

    se_ratio: np.ndarray
    """The VAR's standard error over the projection's."""
    hausman: np.ndarray
    """|LP - VAR| / sqrt(se_LP^2 - se_VAR^2); NaN unless the VAR's error is the smaller."""
    p_value: np.ndarray
    worst_coverage: np.ndarray
    """The least coverage of the VAR's normal interval, within the bound."""
    lower: np.ndarray
    """The bias-aware interval around the VAR's estimate, which holds within the bound."""
    upper: np.ndarray


def miss_probability(bias: np.ndarray | float, critical: np.ndarray | float) -> np.ndarray:
    """P(|Z + bias| > critical) for a standard normal Z."""
    from scipy.special import ndtr

    return ndtr(bias - critical) + ndtr(-bias - critical)


def bias_aware_critical_value(bias: np.ndarray, level: float) -> np.ndarray:
    """The `level` quantile of |Z + bias|, for a bias of zero or more."""
    from scipy.special import ndtri

    # It lies between the one-sided and the two-sided critical value, moved by the bias.
    low, high = bias + ndtri(level), bias + ndtri((1 + level) / 2)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = miss_probability(bias, middle) > 1 - level
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return high


def compare(
    var_estimate: np.ndarray,
    var_se: np.ndarray,
    lp_estimate: np.ndarray,
    lp_se: np.ndarray,
    level: float,
    bound: float,
) -> Comparison:
    """Where the VAR's error is the larger, as it can be in a sample, tau is taken to be zero."""
    from scipy.special import ndtr, ndtri

    with np.errstate(all="ignore"):
        ratio = np.where((var_se > 0) & (lp_se > 0), var_se / lp_se, np.nan)
        tau = np.sqrt(np.maximum(1 / ratio**2 - 1, 0.0))
        gap = np.abs(lp_estimate - var_estimate)
        hausman = np.where(ratio < 1 - _EQUAL, gap / (tau * var_se), np.nan)
        coverage = 1 - miss_probability(bound * tau, ndtri((1 + level) / 2))
        reach = bias_aware_critical_value(bound * tau, level) * var_se
    return Comparison(
        ratio, hausman, 2 * ndtr(-hausman), coverage, var_estimate - reach, var_estimate + reach
    )
