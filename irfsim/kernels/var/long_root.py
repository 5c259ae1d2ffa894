"""The largest root of a VAR with very many lags, without its companion matrix."""

import numpy as np

from irfsim.kernels.jit import compiled

_BISECTIONS = 34
_LOG_ERROR_GROWTH = 10.0


@compiled
def _roots_inside(polynomial: np.ndarray, radius: float, work: np.ndarray) -> bool:
    """The Schur-Cohn test of whether z^n + c[1] z^(n-1) + ... + c[n] has all roots below radius."""
    weight = 1.0
    for k in range(len(polynomial)):
        work[k] = polynomial[k] * weight
        weight /= radius
    for degree in range(len(polynomial) - 1, 0, -1):
        reflection = work[degree] / work[0]
        if not abs(reflection) < 1.0:
            return False
        for k in range(degree // 2 + 1):
            low, high = work[k], work[degree - k]
            work[k], work[degree - k] = low - reflection * high, high - reflection * low
    return True


@compiled
def _bisect(polynomial: np.ndarray, low: float, high: float, work: np.ndarray) -> float:
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if _roots_inside(polynomial, middle, work):
            high = middle
        else:
            low = middle
    return (low + high) / 2


def long_var_root(matrices: np.ndarray, guess: float = 1.0) -> float:
    """The spectral radius of the companion matrix of (lags, m, m) coefficients.

    The characteristic polynomial is interpolated on a circle, which leaves it accurate only near
    that circle. So the search keeps to a ring, and the circle moves until the ring holds the
    root. A k-fold root is found to about the k-th root of the rounding error.
    """
    lags, m = matrices.shape[:2]
    degree = lags * m
    points = 1 << degree.bit_length()
    width = np.exp(min(_LOG_ERROR_GROWTH / degree, 1.0))
    operator = np.concatenate([np.eye(m)[None], -matrices])
    radius, floor = max(guess, 0.1), 10 ** (-250 / max(lags, 25))
    while floor < radius < 1 / floor:
        scaled = operator * (radius ** -np.arange(lags + 1.0))[:, None, None]
        values = np.linalg.det(np.fft.rfft(scaled, points, axis=0))
        polynomial = np.fft.irfft(values, points)[: degree + 1]
        ratio = _bisect(polynomial, 1 / width, width, np.empty(degree + 1))
        radius *= ratio
        if abs(np.log(ratio)) < 0.99 * np.log(width):
            return float(radius)
        if radius < floor:
            return 0.0
    return np.nan
