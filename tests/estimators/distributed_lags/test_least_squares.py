"""Each estimator equals plain least squares, its selections included."""

import numpy as np
import pytest

from irfsim.estimators.distributed_lags.iterated import default_max_lags
from tests.estimators.distributed_lags.cases import OBSERVED, PAPER, calibration, name
from tests.reference import distributed_lags as plain
from tests.support import fit, simulate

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


@pytest.mark.parametrize(
    "options", [*PAPER[2:-2], {"kind": "jlp", "lags": 12}, {"kind": "varx", "lags": 12}], ids=name
)
def test_persistent_levels_with_large_means(options):
    target = {"identification": "observed", "impulse": "FF", "responses": ["FF", "EM"]}
    samples, problem, _ = simulate(calibration("us_macro"), target, 8, 200, 2)
    assert_plain(options, samples, problem)


@pytest.mark.parametrize(("variables", "lags"), [(1, "bic"), (2, "hq"), (3, "bic"), ("all", "aic")])
def test_the_stored_choices_are_the_plain_ones(variables, lags):
    target = {"identification": "observed", "impulse": "FF", "responses": ["FF"]}
    samples, problem, _ = simulate(calibration("us_macro"), target, 2, 150, 20)
    found = fit(
        {"kind": "vardl", "variables": variables, "lags": lags}, samples, problem
    ).diagnostics
    assert len(set(zip(found["lags"], found["shock_lags"], strict=True))) > 1
    for item, data in enumerate(samples.data):
        own, p, q = plain.select(data[:, 0], data[:, 1:], 3, variables, lags)
        assert (found["lags"][item], found["shock_lags"][item]) == (p, q)
        if variables != "all":
            assert [found[f"covariate {k}"][item] - 1 for k in range(1, variables)] == list(own[1:])


@pytest.mark.parametrize("seed", range(1, 13))
def test_rounding_noise_does_not_choose_the_order_of_a_singular_system(seed):
    dgp = {"kind": "random_var", "size": 12, "seed": seed}
    samples, problem, _ = simulate(dgp, OBSERVED, 8, 500, 16)
    searched = fit({"kind": "vardl"}, samples, problem)
    assert (searched.diagnostics["lags"] == 1).all()
    assert (searched.diagnostics["shock_lags"] == 0).all()
    assert np.array_equal(searched.estimate, fit({"kind": "varx"}, samples, problem).estimate)


@pytest.mark.parametrize(
    ("periods", "size", "expected"),
    [(30, 1, 2), (30, 6, 1), (124, 1, 4), (125, 1, 5), (150, 6, 4), (150, 12, 2), (1000, 1, 10)],
)
def test_the_largest_order_tried(periods, size, expected):
    assert default_max_lags(periods, size) == expected


def test_named_controls_need_not_hold_the_response():
    samples, problem, _ = simulate({"kind": "random_var", "size": 4}, OBSERVED, 3, 80)
    shock, z = samples.data[0, :, 0], samples.data[0, :, 1:]
    expected = plain.ols(z[:, 0], plain.lagged(shock, range(4)), plain.lagged(z[:, 2], [4]))[0]
    ours = fit({"kind": "adl", "variables": ["q2"]}, samples, problem).estimate
    np.testing.assert_allclose(ours[0, 0], expected[:4], atol=1e-10)


def test_a_named_system_gains_the_response():
    samples, problem, _ = simulate({"kind": "random_var", "size": 4}, OBSERVED, 3, 80)
    data = samples.data[0]
    ours = fit({"kind": "vardl", "variables": ["q2"]}, samples, problem).estimate
    np.testing.assert_allclose(
        ours[0, 0], plain.vardl(data[:, 0], data[:, [1, 3]], 0, 3), atol=1e-10
    )
