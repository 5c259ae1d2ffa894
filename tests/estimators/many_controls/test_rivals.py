import numpy as np
import pytest
from numpy.testing import assert_allclose

from irfsim.core.samples import Samples
from irfsim.estimators.many_controls.selection import PENALTIES
from irfsim.kernels.projection.lasso import lasso_path
from tests.estimators.many_controls.cases import economy, fiscal
from tests.reference import many_controls as reference
from tests.reference.many_controls import Stages
from tests.support import fit, simulate


def test_base_lp_iv_is_two_stage_least_squares_on_impact():
    from statsmodels.sandbox.regression.gmm import IV2SLS

    samples, problem = economy("instrument", responses=("c",))
    data = samples.data[0]
    controls = np.column_stack([np.ones(len(data) - 1), data[:-1]])
    regressors, instruments = (np.column_stack([data[1:, c], controls]) for c in (2, 0))
    expected = IV2SLS(data[1:, 3], regressors, instruments).fit().params[0]
    result = fit({"kind": "base_lp", "lags": 1}, samples, problem)
    assert result.estimate[0, 0, 0] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("identification", ["observed", "recursive"])
def test_base_lp_without_a_first_stage_is_the_plain_projection(identification):
    samples, problem = economy(identification)
    ours, plain = (fit({"kind": kind}, samples, problem).estimate for kind in ("base_lp", "lp"))
    assert_allclose(ours, plain, rtol=1e-8, atol=1e-9)


def test_long_run_projection_finds_the_blanchard_quah_response():
    lag_matrices = [[[0.1, 0.6], [0.0, 0.7]], [[0.0, -0.9], [0.0, -0.3]]]
    dgp = {"kind": "var", "variables": ["x", "y"], "coefficients": lag_matrices}
    target = {"identification": "long_run", "impulse": "x"}
    samples, problem, truth = simulate(dgp, target, 4, 100_000)
    options = {"kind": "base_lp", "lags": 2, "long_run_horizon": 8}
    assert_allclose(fit(options, samples, problem).estimate[0], truth, atol=0.03)
    without_lags = fit(options | {"first_stage_lags": False}, samples, problem).estimate[0]
    assert np.abs(without_lags - truth).max() > 0.1


@pytest.mark.parametrize("identification", ["instrument", "long_run"])
def test_factor_lp_uses_the_standardised_panels_components(identification):
    from statsmodels.multivariate.pca import PCA

    samples, problem, _ = fiscal(identification, max_noise=4)
    factors = PCA(samples.controls[0], ncomp=3, standardize=True).factors
    expected = Stages(samples.data[0], factors, problem, [0, 1, 2], 2, 2).slopes()
    options = {"kind": "factor_lp", "lags": 2, "factors": 3, "long_run_horizon": 2, "scale": "unit"}
    assert_allclose(
        fit(options, samples, problem).estimate[0], expected / expected[0, 2], atol=1e-9
    )


def _first_stage(samples, problem, replication=0):
    data, panel = samples.data[replication], samples.controls[replication]
    stage = Stages(data, panel, problem, [], 2, 2)
    candidates = panel[stage.t - (problem.identification != "long_run")]
    return stage.impulse, stage.first_regressors, candidates


def _refit(samples, problem, subset, replication=0):
    data, panel = samples.data[replication], samples.controls[replication]
    slopes = Stages(data, panel, problem, subset, 2, 2).slopes()
    return slopes / slopes[0, 2]


SELECTION = {"lags": 2, "long_run_horizon": 2, "scale": "unit"}


def test_ocmt_equals_a_loop_of_t_tests():
    passes = []
    for identification in ("instrument", "long_run"):
        samples, problem, _ = fiscal(identification, replications=4, controls=40, max_noise=2)
        # The tax shock's own series is blurred by noise that only another control reveals.
        panel = samples.controls.copy()
        panel[:, :-2, 0] = samples.data[:, 2:, -2] + 0.2 * panel[:, ::-1, 1][:, :-2]
        panel[:, :-2, 1] = panel[:, ::-1, 1][:, :-2].copy()
        samples = Samples(samples.data, panel)
        result = fit({"kind": "ocmt_lp", **SELECTION}, samples, problem)
        for i in range(4):
            selected, count = reference.ocmt(*_first_stage(samples, problem, i))
            passes.append(count)
            assert result.diagnostics["dimension"][i] == len(selected)
            assert_allclose(result.estimate[i], _refit(samples, problem, selected, i), atol=1e-9)
    assert max(passes) > 1


def _assert_optimal(regressors, outcome, penalties, path):
    for penalty, slopes in zip(penalties, path, strict=True):
        gradient = regressors.T @ (outcome - regressors @ slopes)
        assert np.abs(gradient).max() <= penalty + 1e-9
        assert_allclose(gradient[slopes != 0], penalty * np.sign(slopes[slopes != 0]), atol=1e-9)


@pytest.mark.parametrize("rows", [60, 98, 196])
def test_the_lasso_path_agrees_with_scikit_learn(rows):
    from sklearn.linear_model import lars_path

    outcome, _, candidates = (each[:rows] for each in _first_stage(*fiscal()[:2]))
    regressors = candidates / np.linalg.norm(candidates, axis=0)
    penalties = PENALTIES * np.sqrt(rows)
    knots, _, path = lars_path(regressors, outcome, method="lasso", max_iter=2000)
    expected = np.array([np.interp(penalties, rows * knots[::-1], row[::-1]) for row in path]).T
    both = np.column_stack([candidates, outcome])
    lengths = np.linalg.norm(candidates, axis=0)
    ours = lasso_path(both.T @ both, 1 / lengths, penalties) * lengths
    assert ((path[:, :-1] != 0) & (np.abs(path[:, 1:]) < 1e-12)).any(), "no regressor leaves"
    assert_allclose(ours, expected, atol=1e-6 * np.abs(expected).max())
    _assert_optimal(regressors, outcome, penalties, ours)
    assert ((ours != 0) == (np.abs(expected) > 1e-12)).all()


def test_the_lasso_path_is_optimal_with_duplicate_and_empty_columns():
    generator = np.random.default_rng(2)
    regressors = generator.standard_normal((30, 11)) / np.sqrt(30)
    regressors[:, 1], regressors[:, 2], regressors[:, 5] = regressors[:, 0], -regressors[:, 0], 0
    outcome = regressors[:, 0] * 5 + generator.standard_normal(30)
    both = np.column_stack([regressors, outcome])
    path = lasso_path(both.T @ both, np.ones(11), PENALTIES)
    _assert_optimal(regressors, outcome, PENALTIES, path)


@pytest.mark.parametrize("identification", ["instrument", "long_run"])
def test_lasso_lp_equals_scikit_learn_on_expanding_windows(identification):
    samples, problem, _ = fiscal(identification, 80, replications=2, controls=20, max_noise=4)
    result = fit({"kind": "lasso_lp", "forecasts": 15, **SELECTION}, samples, problem)
    for i in range(2):
        stage = _first_stage(samples, problem, i)
        penalties = PENALTIES * stage[0].std()
        losses = reference.lasso_losses(*stage, penalties, len(stage[0]) - 15)
        selected = np.flatnonzero(reference.lasso_fit(*stage, penalties[losses.argmin()])[1])
        assert result.diagnostics["dimension"][i] == len(selected)
        assert_allclose(result.estimate[i], _refit(samples, problem, selected, i), atol=1e-9)
    assert result.diagnostics["dimension"].max() > 0
