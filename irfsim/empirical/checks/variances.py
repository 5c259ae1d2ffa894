"""Evidence on the size of the innovations, and on how it changes."""

import numpy as np

from irfsim.calibration.volatility import Volatility
from irfsim.empirical.checks.dynamics import correlation
from irfsim.empirical.checks.subject import Measurement, Subject
from irfsim.identification.volatility import ChangeInVolatility
from irfsim.kernels.var.volatility import orthogonalised

_SIGNIFICANT = 0.05
_LASTING = 12
"""Volatility is too persistent if the sum of the GARCH coefficients may exceed 1 - this / T."""
_MOST_PERSISTENT = 0.98
"""The highest sum that `Volatility` tries."""
_SKEWED = 2.8
"""The t-ratio from which volatility depends on the signs of past shocks."""


def _garch(subject: Subject) -> tuple[float, float]:
    """The p-value of a constant variance, and the highest persistence that is not rejected.

    Only the shock is tested if an ordering identifies it, since that gives the test more power.
    """
    from scipy.special import chdtrc

    pilot, problem = subject.pilot, subject.problem
    ordered = problem.identification in ("recursive", "observed") and not problem.impulses
    shocks = pilot.shocks[:, [problem.shock] if ordered else list(problem.variables)]
    if isinstance(problem.scheme, ChangeInVolatility):
        # That change is part of the model, so only further ones count.
        later = problem.scheme.later(problem, subject.values.shape[1])[pilot.rows[1]]
        for regime in (later, ~later):
            shocks[regime] = orthogonalised(shocks[regime])[0]

    def test() -> tuple[float, float]:
        # Fat tails alone inflate a Gaussian likelihood ratio, by half the variance of the squares.
        ratios = Volatility.fitted(shocks).ratios / np.fmax(np.square(shocks).var(axis=0) / 2, 1)
        keys = Volatility(ratios[:, [ratios.max(axis=0).argmax()]]).strongest()
        # The null is on the boundary, which halves the tail. Bonferroni allows for several shocks.
        p_value = min(shocks.shape[1] * chdtrc(1, ratios.max()) / 2, 1)
        return p_value, round(sum(values[0] for values in keys.values()), 2)

    return subject.application.samples.shared(("GARCH", id(pilot)), test)


def changing_volatility(subject: Subject) -> Measurement:
    p_value, _ = _garch(subject)
    shown = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    text = f"a test of constant variance against GARCH has {shown}"
    return Measurement(p_value < _SIGNIFICANT, text)


def persistent_volatility(subject: Subject) -> Measurement:
    changing, (_, highest) = changing_volatility(subject), _garch(subject)
    if not changing.found:
        return changing
    return Measurement(
        highest >= min(1 - _LASTING / subject.periods, _MOST_PERSISTENT),
        f"{changing.text}, and the {subject.periods} observations do not rule out GARCH "
        f"coefficients that sum to {highest:.2f}",
    )


def asymmetric_volatility(subject: Subject) -> Measurement:
    """Tests the covariance that `volatility_robust` leaves out.

    That is the covariance of a slope's scores, here a forecast times its error, with later squared
    innovations. If volatility ignores signs, each product is as likely negative as positive.
    """
    pilot, problem = subject.pilot, subject.problem
    squares = np.square(pilot.shocks[:, problem.impulse])
    reach = round(len(squares) ** (1 / 3))
    later = np.correlate(squares[1:] - 1, np.arange(reach, 0, -1), "valid")
    products = (pilot.fitted * pilot.residuals)[: len(later), problem.impulse] * later
    ratio = np.nan_to_num(products.sum() / np.linalg.norm(products))
    return Measurement(
        abs(ratio) > _SKEWED and problem.horizon > 0,
        f"a test of whether volatility depends on the level of '{problem.names[problem.impulse]}' "
        f"or the signs of past shocks has a t-ratio of {abs(ratio):.1f}",
    )


def unequal_regimes(subject: Subject) -> Measurement:
    pilot = subject.pilot
    _, high = (weights[pilot.rows] for weights in subject.regime_weights().values())
    found = correlation(np.square(pilot.shocks[:, subject.problem.shock]), high)
    smooth = bool(((high > 0) & (high < 1)).any())
    return Measurement(
        smooth and abs(found) * np.sqrt(len(high)) > 2,
        f"the squared innovation of '{subject.shock_name}' has a correlation of {found:.2f} with "
        "the weight of the regime 'high'",
    )


def units(subject: Subject) -> Measurement:
    """The limits are those of the Minnesota prior's variance ratios and of its intercepts."""
    pilot, problem = subject.pilot, subject.problem
    if not subject.estimator.capabilities.iterated:
        size = pilot.impact[problem.shock, problem.shock]
        text = f"the shock's standard deviation is {size:.3g}, and the penalties suit one near 1"
        return Measurement(not 1 / 3 < size < 3, text)
    sizes, mean = pilot.residuals.std(axis=0), np.abs(np.nanmean(subject.values, (0, 1))).max()
    return Measurement(
        sizes.max() > 10 * sizes.min() or mean > 60,
        f"the innovations' standard deviations run from {sizes.min():.3g} to {sizes.max():.3g}, "
        f"and the largest mean is {mean:.3g} in absolute value",
    )
