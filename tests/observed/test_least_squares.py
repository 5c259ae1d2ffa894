"""Each estimator equals plain least squares, its selections included."""

import numpy as np
import pytest

from tests.observed import plain
from tests.support import fit, simulate

PAPER = [
    {"kind": "parsimonious"},
    {"kind": "dl"},
    *({"kind": k, "variables": s} for k in ("adl", "shock_lp", "alp") for s in (1, 2, "all")),
    {"kind": "ardl"},
    *({"kind": "vardl", "variables": s} for s in (2, 3, "all")),
    {"kind": "jlp"},
    {"kind": "varx"},
]
VARIANTS = [
    {"kind": "adl", "variables": 3, "lags": 2},
    {"kind": "shock_lp", "lags": 3},
    {"kind": "alp", "variables": 2, "lags": 2},
    {"kind": "jlp", "lags": 3},
    {"kind": "ardl", "lags": 2, "shock_lags": 11},
    {"kind": "ardl", "lags": "aic", "max_lags": 6},
    {"kind": "vardl", "variables": 2, "lags": 2},
    {"kind": "vardl", "variables": 2, "lags": "hq", "shock_lags": 1},
    {"kind": "vardl", "lags": 3},
    {"kind": "varx", "lags": "aic"},
]
OBSERVED = {"identification": "observed", "responses": ["x"]}


def name(options):
    return " ".join(map(str, options.values()))


def assert_plain(options, samples, problem):
    ours = fit(options, samples, problem).estimate
    for data, estimate in zip(samples.data, ours, strict=True):
        for row, column in enumerate(problem.responses):
            expected = plain.estimate(options, data[:, 0], data[:, 1:], column - 1, problem.horizon)
            np.testing.assert_allclose(estimate[row], expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("options", PAPER, ids=name)
@pytest.mark.parametrize(("size", "periods", "count"), [(6, 30, 11), (12, 30, 3), (5, 150, 3)])
def test_the_papers_estimators(options, size, periods, count):
    samples, problem, _ = simulate(
        {"kind": "random_var", "size": size}, OBSERVED, 8, periods, count
    )
    assert_plain(options, samples, problem)


@pytest.mark.parametrize("options", VARIANTS, ids=name)
def test_other_orders_with_several_responses(options):
    target = {"identification": "observed", "responses": ["q2", "x"]}
    samples, problem, _ = simulate({"kind": "random_var", "size": 4}, target, 6, 90, 4)
    assert_plain(options, samples, problem)
