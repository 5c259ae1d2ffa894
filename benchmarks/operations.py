"""The floating-point operations of the headline work, by the algorithms that irfsim uses.

A multiplication and an addition count as two. Only the leading terms are counted, and nothing for
random numbers, logarithms, copies or comparisons.
"""

import numpy as np

from benchmarks.batched.distributed_lags import ITERATED, regressions, variable_sets
from benchmarks.batched.shrinkage import FOLDS, LAGS, MOST_LAGS
from benchmarks.plain.matching import GRID
from benchmarks.workloads import Options
from irfsim.estimators.distributed_lags.iterated import default_max_lags


def _factor(size: int) -> float:
    return size**3 / 3


def _var(rows: int, m: int, lags: int) -> float:
    """Products the same distance apart are summed once."""
    return 2 * rows * m**2 * (lags + 0.5) + _factor(1 + (lags + 1) * m)


def _paths(m: int, lags: int, horizon: int) -> float:
    return 2 * m**2 * sum(min(h, lags) for h in range(1, horizon + 1))


def _pope(m: int, lags: int) -> float:
    """The adjugate of the lag polynomial, for the correction and for its stationarity."""
    return 4 * m**4 * lags**2


def observed_shock_cell(
    estimators: list[Options], n: int, periods: int, burn_in: int, horizon: int
) -> float:
    total = 4 * n**2 * (periods + burn_in) + 2 * periods * (n + 1) ** 2 * (horizon + 2)
    for options in estimators:
        sets = variable_sets(options, n)
        if options["kind"] == "jlp":
            total += (horizon + 1) * _factor(n + 2)
        elif options["kind"] not in ITERATED:
            for models, _ in regressions(options, n, horizon):
                k = len(models[0]) + 1
                total += len(models) * (_factor(k) + k**2)
        elif options["kind"] == "varx":
            total += _factor(2 * n + 2)
        else:
            size = len(sets[0])
            most = default_max_lags(periods, size)
            orders = most * _factor(most + 1 + size) + most * (most + 1) * _factor(size)
            total += len(sets) * (_factor((size + 1) * (most + 1) + 1) + orders)
    return total


def var_draw(periods: int, m: int, lags: int, horizon: int) -> float:
    simulation = 2 * periods * m**2 * lags
    return simulation + _var(periods, m, lags) + _pope(m, lags) + _paths(m, lags, horizon)


def six_estimators(periods: int, m: int, horizon: int, draws: int = 100) -> float:
    steps, k, rows = horizon + 1, 2 + LAGS * m, periods - LAGS
    var = _var(rows, m, LAGS) + _pope(m, LAGS) + 2 * _paths(m, LAGS, horizon)
    lp = rows * k**2 + steps * (_factor(k) + 2 * rows * k)
    unknowns = m * (k - 1)
    minnesota = _factor(unknowns) + draws * (unknowns**2 + _paths(m, LAGS, horizon))
    penalized = 2 * lp + FOLDS * steps * (_factor(k) + 2 * k**2) + 4 * rows * steps * k
    rows, k = periods - MOST_LAGS, 1 + MOST_LAGS * m
    orders = sum(m * (p * m) ** 2 + _paths(m, p, horizon) for p in range(1, MOST_LAGS + 1))
    penalties = (rows + steps) * k**2 + rows * steps * (4 * k + steps * MOST_LAGS)
    return var + lp + minnesota + penalized + _var(rows, m, MOST_LAGS) + orders + penalties


def subspace(controls: int, size: int, lost: int, outcomes: int) -> float:
    """For one subset. `lost` rows get dummies, and `outcomes` counts every horizon's."""
    first, second = _factor(size) + 2 * size**2, _factor(size + lost)
    second += (lost + 2) * (size + lost) ** 2
    return first + second + 4 * controls * (controls + outcomes)


def matching(ranks: np.ndarray, draws: int) -> float:
    """The rotations and the search's steps, whose number depends on the data, count once."""
    h = np.arange(1, len(ranks) + 1)
    covariance = len(ranks) * draws * (3 + 8 * ranks[-1])
    return covariance + (h * ranks * (4 * ranks[-1] + 4 * ranks + 2 * (len(GRID) + 3))).sum()
