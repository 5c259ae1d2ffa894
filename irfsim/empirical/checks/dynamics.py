"""Evidence on persistence, and on what can be predicted."""

import numpy as np

from irfsim.empirical.checks.subject import Measurement, Subject
from irfsim.kernels.var.dynamics import companion, moving_average

_NEAR_UNIT_ROOT = 38
"""A root is near one if T (1 - root) is below this."""
_NEARER = 12
"""The same for a bias-corrected projection with a percentile-t bootstrap, which copes better."""
_PER_HORIZON = 450
"""At short horizons the limit is this times h / T, if that is less."""
_LEAST_ROOT = 0.75
_LARGE_BIAS = 0.6
"""In standard errors."""
_SIGNIFICANT = 0.01


def persistence(subject: Subject) -> Measurement:
    root, periods, problem = subject.pilot.root, subject.periods, subject.problem
    # A long-run restriction uses an infinite horizon, whatever is reported.
    share = 1 if problem.identification == "long_run" else problem.horizon / periods
    estimator, interval = subject.estimator, subject.estimator.interval
    corrected = estimator.kind == "lp" and getattr(estimator, "bias_correction", False)
    copes = corrected and interval is not None and interval.studentized
    limit = min(_NEARER if copes else _NEAR_UNIT_ROOT, _PER_HORIZON * share)
    return Measurement(
        share > 0 and root > max(1 - limit / periods, _LEAST_ROOT),
        f"the largest root of a VAR fitted to the data is {root:.2f}, with {periods} observations "
        f"and horizons up to {problem.horizon}",
    )


def few_lags(subject: Subject) -> Measurement:
    """Whether the shock predicts the residuals at horizons beyond the estimator's lags.

    Up to its lag order a VAR agrees with a local projection. These covariances are what it then
    leaves out. One test is for a single large covariance, and one for many small ones.
    """
    from scipy.special import chdtrc

    problem, chosen = subject.problem, subject.applied.estimates.diagnostics.get("lags")
    lags = max(int(chosen[0] if chosen is not None else getattr(subject.estimator, "lags", 0)), 1)
    delays = range(lags + 1, problem.horizon + 1)
    if not delays:
        return Measurement(False, f"no horizon lies beyond the {lags} lags")
    var, size = subject.pilot.with_lags(lags), subject.values.shape[1]
    shock, errors = np.zeros(size), np.zeros((size, len(problem.responses)))
    shock[var.rows[1]] = var.shocks[:, problem.shock]
    errors[var.rows[1]] = var.residuals[:, list(problem.responses)]
    products = [shock[:-delay, None] * errors[delay:] for delay in delays]
    squares = np.nan_to_num([p.sum(axis=0) ** 2 / np.square(p).sum(axis=0) for p in products])
    single = squares.size * chdtrc(1, squares.max())
    joint = squares.shape[1] * chdtrc(len(delays), squares.sum(axis=0).max())
    delay, response = np.unravel_index(squares.argmax(), squares.shape)
    return Measurement(
        2 * min(single, joint) < _SIGNIFICANT,
        f"in a VAR({lags}), the covariance of the shock with the residual of "
        f"'{problem.names[problem.responses[response]]}' {delays[delay]} periods later has a "
        f"t-ratio of {np.sqrt(squares.max()):.1f}",
    )


def nickell_bias(subject: Subject) -> Measurement:
    """The bias of a projection with unit effects over its standard error, in the pilot VAR.

    With n periods left at horizon h, companion matrix A and responses θ, the bias is about
    Σ_{j=1..h} (1 + tr A^j) θ[h - j] / n, as for one time series (Herbst and Johannsen). More units
    shrink only the standard error, and not even that if the shock is common to them.
    """
    pilot, problem, periods = subject.pilot, subject.problem, subject.periods
    horizons = np.arange(problem.horizon + 1)
    paths = moving_average(pilot.slopes[None], problem.horizon)[0] @ pilot.impact
    paths = problem.accumulate(paths[:, list(problem.responses)].transpose(2, 1, 0))
    roots = np.linalg.eigvals(companion(pilot.slopes[None])[0])
    weights = (horizons > 0) * (1 + (roots ** horizons[:, None]).sum(axis=1).real)
    own, left = paths[problem.shock], np.maximum(periods - horizons, 1)
    bias = np.array([np.convolve(weights, path)[: len(path)] for path in own]) / left
    if getattr(subject.estimator, "bias_correction", None) == "jackknife":
        # What the jackknife leaves is of the next order in 1 / n.
        memory = 1 / (1 - min(pilot.root, 0.95))
        bias *= np.minimum((horizons + memory) / left, 1)
    units = 1 if subject.shock_name in problem.common else len(subject.values)
    variance = (np.square(paths).sum(axis=0).cumsum(axis=1) - own**2) / (units * left)
    ratios = np.nan_to_num(np.abs(bias) / np.sqrt(variance))[:, list(problem.horizons)].max(axis=0)
    return Measurement(
        ratios.max() > _LARGE_BIAS,
        f"with {len(subject.values)} units, {periods} periods for each and a largest root of "
        f"{pilot.root:.2f}, the Nickell bias is roughly {ratios.max():.1f} standard errors at "
        f"horizon {problem.horizons[ratios.argmax()]}",
    )


def predictable_regressors(subject: Subject) -> Measurement:
    """Of an observed shock. Any other shock is built from the coefficients of all the series."""
    from scipy.special import chdtrc

    pilot, problem = subject.pilot, subject.problem
    columns = [0] if problem.observed and subject.estimator.kind != "jorda_lp" else slice(None)
    explained = (pilot.fitted.var(axis=0) / pilot.residuals.var(axis=0))[columns].max()
    return Measurement(
        chdtrc(pilot.slopes.shape[1], len(pilot.fitted) * explained) < _SIGNIFICANT,
        f"past values explain up to {explained / (1 + explained):.0%} of a regressor's variance",
    )


def omitted_controls(subject: Subject) -> Measurement:
    """The largest correlation of the shock's innovation with a control's first lag."""
    from scipy.special import ndtr

    pilot, problem = subject.pilot, subject.problem
    shock, earlier = pilot.shocks[:, problem.shock], (pilot.rows[0], pilot.rows[1] - 1)
    found = {name: correlation(shock, subject.series(name)[earlier]) for name in problem.controls}
    name = max(found, key=lambda name: abs(found[name]))
    p_value = 2 * len(found) * ndtr(-abs(found[name]) * np.sqrt(len(shock)))
    return Measurement(
        p_value < 5 * _SIGNIFICANT,
        f"the shock has a correlation of {found[name]:.2f} with the lagged control '{name}'",
    )


def current_state(subject: Subject) -> Measurement:
    pilot, state = subject.pilot, subject.problem.state
    assert state is not None and state.variable is not None
    change = np.diff(subject.series(state.variable), prepend=np.nan)[pilot.rows]
    found = correlation(pilot.shocks[:, subject.problem.shock], change)
    return Measurement(
        abs(found) * np.sqrt(len(change)) > 2,
        f"with `delay: 0`, '{state.variable}' sets the regime in the period of the shock, and its "
        f"change has a correlation of {found:.2f} with the shock",
    )


def correlation(first: np.ndarray, second: np.ndarray) -> float:
    """Over the observations that both have; zero if either is constant."""
    both = np.isfinite(first + second)
    return float(np.nan_to_num(np.corrcoef(first[both], second[both])[0, 1]))
