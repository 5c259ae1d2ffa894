"""The values of a ratio that a test does not reject, however near zero its denominator is."""

import numpy as np

from irfsim.core.estimates import SetShape


def fieller_set(
    ratio: np.ndarray,
    se: np.ndarray,
    denominator_se: np.ndarray,
    correlation: np.ndarray,
    critical: np.ndarray | float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The lower end, the upper end and the shape of {x: |N - x D| <= critical sd(N - x D)}.

    `se` is the delta-method error of `ratio` = N / D, `denominator_se` is sd(D) / |D|, and
    `correlation` is that between the errors of the ratio and of ln |D|. With x = ratio + u se and
    g = critical * denominator_se, the set is (1 - g^2) u^2 + 2 critical g correlation u <=
    critical^2, a form in which nothing cancels when the instrument is strong.
    """
    g = critical * denominator_se
    a, b = 1 - g**2, g * correlation
    discriminant = b**2 + a
    with np.errstate(all="ignore"):
        # The root nearer the estimate stays finite as `a` passes through zero.
        q = b + np.copysign(np.sqrt(discriminant), b)
        ends = ratio + critical * se / q, ratio - critical * se * q / a
    line = (discriminant <= 0) | ((a < 0) & (se == 0))
    shape = np.select([line, a < 0], [SetShape.LINE, SetShape.TWO_RAYS], SetShape.INTERVAL)
    lower = np.where(line, -np.inf, np.minimum(*ends))
    upper = np.where(line, np.inf, np.maximum(*ends))
    return lower, upper, shape.astype(np.int8)
