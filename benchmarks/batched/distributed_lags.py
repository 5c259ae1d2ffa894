"""Choi and Chudik's estimators, with their defaults, for a batch of samples.

Column 0 of the data is the shock, and column 1 the response. A term is a column and a lag.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from benchmarks.batched.algebra import gram, paths
from irfsim.estimators.distributed_lags.iterated import default_max_lags
from irfsim.kernels.distributed_lags.moments import ONE, Term, lags_of
from irfsim.kernels.distributed_lags.regression import index_models

Options = dict[str, Any]
ITERATED = ("ardl", "vardl", "varx")


def variable_sets(options: Options, n: int) -> list[tuple[int, ...]]:
    size = options.get("variables", 1 if options["kind"] == "ardl" else n)
    return [(1, *rest) for rest in combinations(range(2, n + 1), size - 1)]


def regressions(options: Options, n: int, horizon: int) -> Iterator[tuple[list[list[Term]], int]]:
    """A direct estimator's: the candidates' regressors, and how many of the last are responses."""
    kind, sets, steps = options["kind"], variable_sets(options, n), horizon + 1
    if kind in ("dl", "adl"):
        controls = [lags_of(own, steps, steps) for own in sets] if kind == "adl" else [[]]
        yield [[ONE, *own, *lags_of([0], 0, horizon)] for own in controls], steps
        return
    for h in range(steps):
        later = lags_of([0], 0, h - 1) if kind == "alp" else []
        controls = [[*lags_of((0, *own), h + 1, h + 1), *later] for own in sets]
        yield [[ONE, *own, (0, h)] for own in ([[]] if kind == "parsimonious" else controls)], 1


def _rows(series: np.ndarray, terms: list[Term], first: int) -> np.ndarray:
    """Of (batch, columns, periods) series, the last of which is one."""
    periods = series.shape[2]
    return np.stack([series[:, at, first - lag : periods - lag] for at, lag in terms], axis=1)


def _grams(series: np.ndarray, models: list[list[Term]], first: int) -> np.ndarray:
    """(batch, models, terms, terms), from one product of all the distinct terms."""
    terms, places = index_models(models)
    products = gram(_rows(series, terms, first)).reshape(len(series), -1)
    return products.take(places[:, :, None] * len(terms) + places[:, None], axis=1)


def _coefficients(products: np.ndarray, outcomes: int) -> np.ndarray:
    k = products.shape[-1] - outcomes
    return np.linalg.solve(products[..., :k, :k], products[..., :k, k:])


def _direct(options: Options, series: np.ndarray, horizon: int) -> np.ndarray:
    (count, width, periods), found = series.shape, []
    for models, responses in regressions(options, width - 2, horizon):
        first = max(lag for _, lag in models[0])
        if periods - first <= len(models[0]):
            found.append(np.full((count, responses), np.nan))
            continue
        grams, best = _grams(series, [[*own, (1, 0)] for own in models], first), 0
        if len(models) > 1:
            best = np.linalg.cholesky(grams)[..., -1, -1].argmin(axis=1)
        found.append(_coefficients(grams[range(count), best], 1)[:, -responses:, 0])
    return np.hstack(found)


def _jlp(series: np.ndarray, horizon: int) -> np.ndarray:
    z = range(1, series.shape[1] - 1)
    products = _grams(series, [[ONE, *lags_of(z, 1, 1), (0, 0), *lags_of(z, 0, 0)]], 1)[:, 0]
    k = 1 + len(z)
    on_errors = (
        products[:, [k], k + 1 :] - products[:, [k], :k] @ _coefficients(products, k)[..., 1:]
    )
    impact = on_errors[:, 0] / (products[:, k, [k]] - products[:, 0, [k]] ** 2 / products[:, 0, :1])
    found = [impact[:, 0]]
    for h in range(1, horizon + 1):
        products = _grams(series, [[ONE, *lags_of(z, h, h), (1, 0)]], h)[:, 0]
        found.append((_coefficients(products, 1)[:, 1:, 0] * impact).sum(axis=1))
    return np.column_stack(found)


def _select(series: np.ndarray, sets: list[tuple[int, ...]]) -> tuple[np.ndarray, ...]:
    """The set, p and q with the least BIC. One factor for each p serves every q."""
    size, periods = len(sets[0]), series.shape[2]
    most = default_max_lags(periods, size)
    shocks, rows = lags_of([0], 0, most), periods - most
    models = [[ONE, *lags_of(own, 1, most), *shocks, *lags_of(own, 0, 0)] for own in sets]
    lower = np.linalg.cholesky(_grams(series, models, most))
    corner, criteria = 1 + size * most, []
    for p in range(1, most + 1):
        given_lags = np.linalg.cholesky(gram(lower[..., corner:, 1 + size * p :]))
        for q in range(most + 1):
            determinant = np.linalg.slogdet(gram(given_lags[..., -size:, q + 1 :]))[1]
            criteria.append(determinant + np.log(rows) * size * (size * p + q) / rows)
    best = np.stack(criteria, axis=2).reshape(len(series), -1).argmin(axis=1)
    chosen, p, q = np.unravel_index(best, (len(sets), most, most + 1))
    return chosen, p + 1, q


def _iterated(options: Options, series: np.ndarray, horizon: int) -> np.ndarray:
    count, sets = len(series), variable_sets(options, series.shape[1] - 2)
    if options["kind"] == "varx":
        chosen, lags, shock_lags = np.tile([[0], [1], [0]], count)
    else:
        chosen, lags, shock_lags = _select(series, sets)
    columns = np.array([(0, *own, -1) for own in sets])[chosen]
    found, y = np.zeros((count, horizon + 1)), range(1, len(sets[0]) + 1)
    for p, q in set(zip(lags.tolist(), shock_lags.tolist(), strict=True)):
        items = np.flatnonzero((lags == p) & (shock_lags == q))
        model = [ONE, *lags_of(y, 1, p), *lags_of([0], 0, q), *lags_of(y, 0, 0)]
        products = gram(_rows(series[items[:, None], columns[items]], model, max(p, q)))
        fitted, k = _coefficients(products, len(y)).swapaxes(1, 2), 1 + p * len(y)
        effects = paths(fitted[:, :, 1:k], fitted[:, :, k:], horizon)[:, :, 0]
        for lag in range(q + 1):
            found[items, lag:] += effects[:, : horizon + 1 - lag, lag]
    return found


def estimate(estimators: list[Options], data: np.ndarray, horizon: int) -> list[np.ndarray]:
    """Each one's (batch, horizon + 1) responses to one unit of the shock."""
    series = np.concatenate([data, np.ones_like(data[:, :, :1])], axis=2).swapaxes(1, 2).copy()
    return [
        _jlp(series, horizon)
        if options["kind"] == "jlp"
        else (_iterated if options["kind"] in ITERATED else _direct)(options, series, horizon)
        for options in estimators
    ]
