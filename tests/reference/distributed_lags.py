"""The observed-shock estimators by plain least squares, one data set and one model at a time.

`shock` is (periods,), NaN where it is unknown; `z` is (periods, n), and `x` a column of it.
"""

from itertools import combinations

import numpy as np


def lagged(series, lags):
    """The lags of (periods, ...) series side by side, NaN where the sample has none."""
    series = series.reshape(len(series), -1)
    out = np.full((len(series), len(lags), series.shape[1]), np.nan)
    for position, lag in enumerate(lags):
        out[lag:, position] = series[: max(len(series) - lag, 0)]
    return out.reshape(len(series), -1)


def ols(outcome, *blocks, first=0):
    """Slopes and residuals, with an intercept, on the complete rows from `first`."""
    design = np.hstack([*blocks, np.ones((len(outcome), 1))])
    rows = ~np.isnan(design).any(axis=1)
    rows[:first] = False
    if rows.sum() <= design.shape[1]:
        return np.full((design.shape[1] - 1, *outcome.shape[1:]), np.nan), np.array([np.nan])
    coefficients = np.linalg.lstsq(design[rows], outcome[rows], rcond=1e-12)[0]
    return coefficients[:-1], outcome[rows] - design[rows] @ coefficients


def subsets(z, x, variables):
    others = [column for column in range(z.shape[1]) if column != x]
    size = z.shape[1] if variables == "all" else variables
    return [[x, *rest] for rest in combinations(others, size - 1)]


def best_fit(z, x, shocks, lags, variables):
    fits = [ols(z[:, x], shocks, lagged(z[:, own], lags)) for own in subsets(z, x, variables)]
    return min(fits, key=lambda fit: fit[1] @ fit[1])[0]


def parsimonious(shock, z, x, horizon):
    return np.array([ols(z[:, x], lagged(shock, [h]))[0][0] for h in range(horizon + 1)])


def dl(shock, z, x, horizon):
    return ols(z[:, x], lagged(shock, range(horizon + 1)))[0]


def adl(shock, z, x, horizon, variables="all", lags=1):
    after = horizon + 1
    return best_fit(z, x, lagged(shock, range(after)), range(after, after + lags), variables)[
        :after
    ]


def shock_lp(shock, z, x, horizon, variables="all", lags=1, leads=False):
    path = []
    for h in range(horizon + 1):
        shocks = lagged(shock, [*range(h, h + lags + 1), *range(h * leads)])
        path.append(best_fit(z, x, shocks, range(h + 1, h + lags + 1), variables)[0])
    return np.array(path)


def alp(shock, z, x, horizon, **options):
    return shock_lp(shock, z, x, horizon, leads=True, **options)


def jlp(shock, z, x, horizon, lags=1):
    first = max(lags, np.isnan(shock).sum())
    errors = ols(z, lagged(z, range(1, lags + 1)), first=first)[1]
    impact = ols(errors, shock[first:, None])[0][0]
    slopes = [ols(z[:, x], lagged(z, range(h, h + lags)))[0] for h in range(1, horizon + 1)]
    return np.array([impact[x], *(slope[: len(impact)] @ impact for slope in slopes)])


def select(shock, z, x, variables, lags="bic", max_lags=None, shock_lags=None):
    """The columns, p and q. Least rank wins, then the criterion on the non-zero eigenvalues."""
    periods, sets = len(z), subsets(z, x, variables)
    size = len(sets[0])
    if isinstance(lags, int):
        orders = [(lags, lags if shock_lags is None else shock_lags)]
    else:
        allowed = [
            p
            for p in range(1, 20)
            if p**3 <= periods and 5 * (periods - (size * p + p + 2)) >= 4 * periods
        ]
        most = max_lags or max(allowed, default=1)
        choices = range(most + 1) if shock_lags is None else [shock_lags]
        orders = [(p, q) for p in range(1, most + 1) for q in choices]
    if len(sets) == len(orders) == 1:
        return sets[0], *orders[0]
    first = max(max(p, q + np.isnan(shock).sum()) for p, q in orders)
    rows = periods - first
    penalty = {"bic": np.log(rows), "hq": 2 * np.log(np.log(rows))}.get(lags, 2)

    most_p, most_q = np.max(orders, axis=0)
    inputs = np.hstack([np.ones((periods, 1)), lagged(shock, range(most_q + 1))])[first:]
    scores = {}
    for own in sets:
        y, past = z[first:, own], lagged(z[:, own], range(1, most_p + 1))[first:]
        for p, q in orders:
            design = np.hstack([inputs[:, : q + 2], past[:, : size * p]])
            if len(sets) == 1:  # the full system, whose regressors can be collinear
                errors = y - design @ np.linalg.lstsq(design, y, rcond=1e-12)[0]
            else:  # several times faster, which keeps this a fair baseline for the benchmark
                errors = y - design @ np.linalg.solve(design.T @ design, design.T @ y)
            values = np.linalg.eigvalsh(errors.T @ errors / rows)
            values = values[values > 1e-13 * values[-1]]
            criterion = np.log(values).sum() + penalty * size * design.shape[1] / rows
            scores[tuple(own), p, q] = len(values), criterion
    return min(scores, key=scores.get)


def vardl(shock, z, x, horizon, variables="all", **options):
    own, p, q = select(shock, z, x, variables, **options)
    y, size = z[:, own], len(own)
    coefficients = ols(y, lagged(y, range(1, p + 1)), lagged(shock, range(q + 1)))[0]
    paths = np.zeros((horizon + 1, size))
    for h in range(horizon + 1):
        paths[h] = coefficients[size * p + h] if h <= q else 0
        for lag in range(1, min(h, p) + 1):
            paths[h] += paths[h - lag] @ coefficients[size * (lag - 1) : size * lag]
    return paths[:, 0]


def ardl(shock, z, x, horizon, **options):
    return vardl(shock, z, x, horizon, variables=1, **options)


def varx(shock, z, x, horizon, lags=1, **options):
    return vardl(shock, z, x, horizon, lags=lags, shock_lags=0, **options)


def estimate(options, shock, z, x, horizon):
    """The responses of column `x`, for an entry of a config's `estimators`."""
    own = {key: value for key, value in options.items() if key != "kind"}
    return globals()[options["kind"]](shock, z, x, horizon, **own)
