"""Recursive identification, scales, cumulation, real data, and what must not matter."""

from dataclasses import replace

import numpy as np
import pytest

from irfsim.core.samples import Samples
from tests.estimators.distributed_lags.cases import EACH_KIND, TRIVARIATE, name
from tests.reference import distributed_lags as plain
from tests.support import fit, fit_data, simulate

every_kind = pytest.mark.parametrize("options", EACH_KIND, ids=name)
OBSERVED = {"identification": "observed", "impulse": "b"}
RECURSIVE = {"identification": "recursive", "impulse": "b"}


@every_kind
def test_a_recursive_shock_is_the_impulses_own_residual(options):
    samples, problem, _ = simulate(TRIVARIATE, RECURSIVE | {"scale": "unit"}, 4, 120, 2)
    ours = fit(options | {"identification_lags": 2}, samples, problem).estimate
    for z, estimate in zip(samples.data, ours, strict=True):
        errors = plain.ols(z[:, 1], plain.lagged(z, [1, 2]), z[:, :1])[1]
        shock = np.concatenate([[np.nan] * 2, errors])
        expected = np.array([plain.estimate(options, shock, z, x, 4) for x in range(3)])
        expected[:2, 0] = 0, 1
        np.testing.assert_allclose(estimate, expected, atol=1e-8)


@pytest.mark.parametrize("extra", [{}, {"scale": "unit", "lead": 1, "cumulate": ["c"]}])
def test_varx_on_a_recursive_shock_is_the_recursive_var(extra):
    samples, problem, _ = simulate(TRIVARIATE, RECURSIVE | extra, 6, 100, 3)
    varx, var = (fit({"kind": k, "lags": 2}, samples, problem).estimate for k in ("varx", "var"))
    np.testing.assert_allclose(varx, var, atol=1e-10)


@every_kind
@pytest.mark.parametrize("identified", [OBSERVED, RECURSIVE], ids=name)
@pytest.mark.parametrize(
    "extra", [{"scale": "sd"}, {"scale": "unit", "lead": 1, "responses": ["c"], "cumulate": True}]
)
def test_long_samples_find_the_truth(options, identified, extra):
    samples, problem, truth = simulate(TRIVARIATE, identified | extra, 3, 8000, 8)
    mean = fit(options, samples, problem).estimate.mean(axis=0)
    np.testing.assert_allclose(mean, truth, atol=0.03, rtol=0.03)


@every_kind
@pytest.mark.parametrize("target", [OBSERVED, RECURSIVE], ids=name)
def test_a_result_does_not_depend_on_its_batch(options, target):
    samples, problem, _ = simulate(TRIVARIATE, target, 5, 60, 11)
    fit({"kind": "shock_lp", "lags": 9}, samples, problem)  # fills the shared sums in its own way
    together = fit(options, samples, problem).estimate
    for item in (0, 5, 10):
        assert np.array_equal(
            fit(options, samples.take([item]), problem).estimate[0], together[item]
        )


@every_kind
def test_units_origins_and_the_order_of_covariates(options):
    samples, *_ = simulate(TRIVARIATE, OBSERVED, 4, 150)
    data, names = samples.data[0], ["e", "a", "b", "c"]
    target = {"identification": "observed", "impulse": "e", "responses": ["a"]}
    base = fit_data(options, data, names, target, 4).estimate
    moved = data * [0.01, 1e6, 7, 7] + [3, -1e9, 1e4, 0]
    order = [3, 1, 0, 2]
    other = fit_data(options, moved[:, order], [names[i] for i in order], target, 4).estimate
    np.testing.assert_allclose(other, base * 1e8, rtol=1e-7)


@every_kind
def test_a_file_s_shock_can_be_scaled_by_its_standard_deviation(options):
    data = simulate(TRIVARIATE, OBSERVED, 4, 90)[0].data[0] * [3, 1, 1, 1]
    target = {"identification": "observed", "impulse": "e"}
    unit = fit_data(options, data, "eabc", target, 4).estimate
    summed = fit_data(
        options, data, "eabc", target | {"scale": "sd", "cumulate": ["b"]}, 4
    ).estimate
    unit[:, 1] = unit[:, 1].cumsum(axis=1)
    np.testing.assert_allclose(summed, unit * data[:, 0].std(ddof=1), rtol=1e-12)


@every_kind
def test_a_variable_that_the_shock_determines_exactly(options):
    shock, noise = np.random.default_rng(0).standard_normal((2, 200))
    x = np.convolve(shock, 0.5 ** np.arange(200))[:200]
    target = {"identification": "observed", "impulse": "e", "responses": ["x"]}
    result = fit_data(options, np.column_stack([shock, x, noise]), "exw", target, 4)
    exact = options["kind"] in ("alp", "ardl", "vardl", "varx")
    np.testing.assert_allclose(
        result.estimate[0, 0], 0.5 ** np.arange(5), atol=1e-9 if exact else 0.3
    )


@every_kind
def test_keeping_fewer_horizons_changes_none(options):
    samples, problem, _ = simulate(TRIVARIATE, RECURSIVE | {"scale": "unit", "lead": 1}, 6, 90, 2)
    full = fit(options, samples, problem).estimate
    part = fit(options, Samples(samples.data), replace(problem, horizons=(2, 6))).estimate
    assert np.array_equal(part[:, :, [2, 6]], full[:, :, [2, 6]])
