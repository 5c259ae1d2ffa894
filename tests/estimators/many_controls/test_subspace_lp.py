import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irfsim.core.samples import Samples
from irfsim.kernels.projection.subsets import SubsetRegressions, apportion, random_subsets
from tests.estimators.many_controls.cases import (
    IDENTIFICATIONS,
    drawn,
    economy,
    fiscal,
    with_categories,
)
from tests.reference.many_controls import Stages, least_squares, subspace_loop
from tests.support import fit

RSLP = {"kind": "subspace_lp", "lags": 2}
EXACT = {"rtol": 0, "atol": 1e-9}


@pytest.mark.parametrize("dimension", [10, 50, 85])
@pytest.mark.parametrize("noise", [1, 4])
@pytest.mark.parametrize("identification", ["instrument", "long_run"])
def test_equals_a_loop_of_least_squares_on_the_papers_design(identification, noise, dimension):
    samples, problem, _ = fiscal(identification, max_noise=noise)
    options = {"dimension": dimension, "draws": 9, "long_run_horizon": 2, "first_stage_lags": False}
    options |= {"scale": "sum"} if identification == "long_run" else {}
    subsets = drawn(100, dimension, 9)
    expected = subspace_loop(
        samples.data[0], samples.controls[0], problem, subsets, lags=2, reach=2, first_stage_lags=0
    )
    assert_allclose(fit(RSLP | options, samples, problem).estimate[0], expected, **EXACT)


@pytest.mark.parametrize("cumulate", [False, ("a", "b")])
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_equals_the_loop_under_every_identification(identification, cumulate):
    samples, problem = economy(identification, cumulate=cumulate)
    options = RSLP | {"dimension": 5, "draws": 11, "long_run_horizon": 3}
    expected = subspace_loop(
        samples.data[0], samples.controls[0], problem, drawn(12, 5, 11), lags=2, reach=3
    )
    if identification == "long_run":
        expected /= expected[2, 0]
    assert_allclose(fit(options, samples, problem).estimate[0], expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("identification", ["observed", "recursive", "long_run"])
def test_the_sd_scale_uses_each_regressions_own_shock(identification):
    samples, problem = economy(identification, scale="sd")
    stages = [
        Stages(samples.data[0], samples.controls[0], problem, subset, 2, 3)
        for subset in drawn(12, 4, 5)
    ]
    expected = np.mean([each.slopes() * each.shock_sd() for each in stages], axis=0)
    result = fit(RSLP | {"dimension": 4, "draws": 5, "long_run_horizon": 3}, samples, problem)
    assert_allclose(result.estimate[0], expected, rtol=1e-9, atol=1e-9)


def test_the_peak_scale_sets_the_impulses_largest_response_to_one():
    samples, problem, _ = fiscal("long_run", replications=3)
    base = {"kind": "base_lp", "lags": 2, "long_run_horizon": 2, "first_stage_lags": False}
    raw, peak = (fit(base | {"scale": s}, samples, problem).estimate for s in ("sum", "peak"))
    assert_allclose(peak, raw / raw[:, :1, :1])


def test_few_subsets_are_each_used_once():
    samples, problem = economy("instrument", width=5)
    subsets = list(map(list, itertools.combinations(range(5), 3)))
    expected = subspace_loop(samples.data[0], samples.controls[0], problem, subsets, lags=2)
    assert_allclose(fit(RSLP, samples, problem).estimate[0], expected, rtol=1e-9, atol=1e-9)


def _bic(stage, fitted):
    rows, size = stage.first_regressors.shape
    return rows * np.log(np.mean((stage.impulse - fitted) ** 2)) + np.log(rows) * size


@pytest.mark.parametrize("identification", ["instrument", "recursive"])
def test_bic_weights_follow_the_first_stage(identification):
    samples, problem = economy(identification)
    stages = [Stages(samples.data[0], samples.controls[0], problem, s, 2) for s in drawn(12, 3, 20)]
    criteria = np.array([_bic(stage, stage.first_fit()) for stage in stages])
    weights = np.exp(criteria.mean() - criteria)
    expected = np.average([stage.slopes() for stage in stages], axis=0, weights=weights)
    result = fit(RSLP | {"dimension": 3, "draws": 20, "weights": "bic"}, samples, problem)
    assert_allclose(result.estimate[0], expected, rtol=1e-8, atol=1e-9)


def test_bic_chooses_the_dimension_whose_average_first_stage_is_best():
    samples, problem, _ = fiscal(controls=6, replications=3)
    result = fit(RSLP | {"dimension": "bic"}, samples, problem)
    for i, (data, panel) in enumerate(zip(samples.data, samples.controls, strict=True)):
        by_size = [
            [Stages(data, panel, problem, list(s), 2) for s in itertools.combinations(range(6), k)]
            for k in range(7)
        ]
        criteria = [_bic(each[0], np.mean([s.first_fit() for s in each], 0)) for each in by_size]
        best = int(np.argmin(criteria))
        assert result.diagnostics["dimension"][i] == best > 0
        assert_allclose(
            result.estimate[i], np.mean([s.slopes() for s in by_size[best]], 0), **EXACT
        )


def test_draws_by_category_always_hold_a_lone_member():
    samples, problem = economy("recursive", width=4)
    copies = Samples(samples.data, samples.controls[:, :, [0, 1, 1, 1]])
    options = RSLP | {"dimension": 2, "draws": 30, "by_category": True}
    result = fit(options, copies, with_categories(problem, [1, 3]))
    expected = Stages(samples.data[0], samples.controls[0], problem, [0, 1], 2).slopes()
    assert_allclose(result.estimate[0], expected, rtol=1e-9, atol=1e-9)


def test_categories_get_their_share_and_at_least_one():
    assert apportion(np.array([10, 30, 60]), 10).tolist() == [1, 3, 6]
    counts = np.array([1, 15, 28, 11, 22, 18, 10, 4, 5, 3, 6, 4])
    for total in range(len(counts), counts.sum() + 1):
        shares = apportion(counts, total)
        assert shares.sum() == total and (shares >= 1).all() and (shares <= counts).all()


def test_every_subset_is_equally_likely_whatever_came_before():
    from scipy.stats import chisquare

    subsets = np.sort(random_subsets(np.arange(4), 2, 40_000, np.random.default_rng(0)), axis=1)
    assert (subsets[:, 0] < subsets[:, 1]).all()
    codes = subsets @ [4, 1]
    counts = np.unique(codes[::2] * 16 + codes[1::2], return_counts=True)[1]
    assert len(counts) == 36 and chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("duplicate", [False, True])
@pytest.mark.parametrize("width", [1, 6, 18, 20])
def test_the_kernel_solves_nested_subsets(width, duplicate):
    generator = np.random.default_rng(1)
    regressors, targets = (
        generator.standard_normal((60, 20)),
        generator.standard_normal((13, 60, 2)),
    )
    if duplicate:
        regressors[:, 3] = regressors[:, 11]
    columns = random_subsets(np.arange(20), width, 13, generator)
    sizes = np.array([width - 1, width])
    cross = np.swapaxes(targets, 1, 2) @ regressors
    result = SubsetRegressions(regressors.T @ regressors).coefficients(cross, columns, sizes)
    for model, draw in np.ndindex(2, 13):
        chosen = columns[draw, : sizes[model]]
        fitted = regressors[:, chosen] @ least_squares(regressors[:, chosen], targets[draw])
        assert_allclose(regressors @ result[model, :, draw].T, fitted, atol=1e-12)
        assert_allclose(np.delete(result[model, :, draw], chosen, axis=1), 0, atol=1e-14)


def test_the_first_stage_f_is_the_median_over_subsets():
    from statsmodels.api import OLS

    samples, problem, _ = fiscal()
    stages = [
        Stages(samples.data[0], samples.controls[0], problem, s, 2) for s in drawn(100, 50, 5)
    ]
    expected = np.median([OLS(s.impulse, s.first_regressors).fit().tvalues[0] ** 2 for s in stages])
    result = fit(RSLP | {"draws": 5}, samples, problem)
    assert result.diagnostics["first_stage_f"][0] == pytest.approx(expected, rel=1e-9)
