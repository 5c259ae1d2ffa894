"""Multipliers, variance shares and several shocks, against statsmodels on long samples."""

import numpy as np
import pytest
from statsmodels.tsa.vector_ar.var_model import VAR

from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.errors import ConfigError, OptionError
from tests.support import simulate

PROCESS = {
    "kind": "varma",
    "variables": ["x", "y"],
    "coefficients": [[[0.5, 0.2], [0.3, 0.3]]],
    "moving_average": [[[0.3, 0.0], [0.1, -0.2]]],
    "impact": [[2.0, 0.5], [-0.7, 1.0]],
}
FACTORS = {
    "kind": "factor_model",
    "factor_coefficients": [[[0.6, 0.2], [-0.1, 0.4]]],
    "factor_covariance": [[1.0, 0.2], [0.2, 1.0]],
    "series": [
        {"name": "x", "loadings": [1.0, 0.3], "ar": [0.3], "sd": 0.8},
        {"name": "y", "loadings": [0.5, -1.0], "ar": [-0.4], "sd": 1.0},
    ],
}
PROCESSES = {
    "varma": PROCESS,
    "factor_model": FACTORS,
    "random_var": {"kind": "random_var", "size": 2, "seed": 3},
    "model": {"kind": "model", "model": "svar2"},
}


def truth(process, horizon=5, **target):
    return simulate(process, target, horizon, 10)[2]


def long_var(process, **target):
    samples, problem, true = simulate(process, target, 5, 60_000)
    return VAR(samples.data[0]).fit(8), problem, true


@pytest.mark.parametrize("kind", PROCESSES)
def test_all_recursive_shocks_and_their_variance_shares(kind):
    target = {"identification": "recursive", "impulse": "all"}
    fitted, _, responses = long_var(PROCESSES[kind], **target)
    expected = fitted.orth_ma_rep(5).T.reshape(4, 6)
    np.testing.assert_allclose(responses, expected, atol=0.03 * np.abs(expected).max())
    shares = truth(PROCESSES[kind], **target, quantity="variance_share").reshape(2, 2, 6)
    np.testing.assert_allclose(shares, fitted.fevd(6).decomp.transpose(2, 0, 1), atol=0.015)
    np.testing.assert_allclose(shares.sum(axis=0), 1)


@pytest.mark.parametrize("kind", PROCESSES)
def test_long_run_shocks_are_triangular_and_make_up_the_forecast_errors(kind):
    process, target = PROCESSES[kind], {"identification": "long_run", "impulse": "all"}
    paths = truth(process, 900, **target).reshape(2, 2, -1)
    total = paths.sum(axis=2).T
    assert abs(total[0, 1]) < 1e-7 < np.diag(total).min()
    recursive = truth(process, 0, identification="recursive", impulse="all").reshape(2, 2)
    np.testing.assert_allclose(paths[..., 0].T @ paths[..., 0], recursive.T @ recursive)
    first = DGPS.build(process).variable_names()[0]
    np.testing.assert_allclose(truth(process, **target | {"impulse": first}), paths[0, :, :6])


@pytest.mark.parametrize(
    ("process", "impulse"),
    [(FACTORS, "x"), (PROCESS, "y"), ({"kind": "augmented_var", "process": PROCESS}, "x")],
)
def test_an_observed_shocks_share_is_that_in_a_var_which_holds_it(process, impulse):
    target = {"identification": "observed", "impulse": impulse, "quantity": "variance_share"}
    samples, _, shares = simulate(process, target, 5, 60_000)
    # Lags of a recoverable shock repeat the other regressors, unless it is blurred a little.
    data = samples.data[0] + 1e-3 * np.random.default_rng(0).normal(size=samples.data[0].shape)
    np.testing.assert_allclose(shares, VAR(data).fit(8).fevd(6).decomp[1:, :, 0], atol=0.015)


def test_a_cumulated_share_is_that_of_the_level():
    walk = {"kind": "var", "variables": ["x", "y"], "covariance": [[1, 0.5], [0.5, 2]]}
    slopes = np.array([[0.5, 0.2], [0.3, 0.3]])
    levels = walk | {"coefficients": [(np.eye(2) + slopes).tolist(), (-slopes).tolist()]}
    target = {"impulse": "x", "quantity": "variance_share"}
    found = truth(walk | {"coefficients": [slopes.tolist()]}, **target, cumulate=True)
    np.testing.assert_allclose(found, truth(levels, **target))


@pytest.mark.parametrize(
    ("process", "impulse"),
    [(PROCESS, "x"), (FACTORS, "x"), ({"kind": "augmented_var", "process": PROCESS}, "y")],
)
def test_a_multiplier_is_a_ratio_of_cumulated_responses(process, impulse):
    target = {"identification": "instrument", "impulse": impulse}
    sums = truth(process, **target, cumulate=True)
    found = truth(process, **target, quantity="multiplier", responses=["y"])
    np.testing.assert_allclose(found[0], sums[-1] / sums[0])


def test_a_linear_process_has_one_response_in_both_regimes():
    state = {"kind": "threshold", "variable": "y"}
    plain, split = (
        simulate(PROCESS, {"impulse": "all"} | s, 3, 20) for s in ({}, {"state": state})
    )
    assert split[1].outputs[3:6] == ("y <- x | low", "y <- x | high", "y <- x | difference")
    np.testing.assert_array_equal(split[2][3:6], [plain[2][1], plain[2][1], [0] * 4])
    np.testing.assert_array_equal(split[0].data, plain[0].data)


def test_a_trend_and_seasons_are_added_to_the_data_alone():
    terms = {"trend": {"y": [0.5, 2]}, "seasonal": {"x": [1, -1], "y": [0, 0, 3]}}
    plain, shifted = (simulate(PROCESS | t, {"impulse": "x"}, 3, 4) for t in ({}, terms))
    added = (shifted[0].data - plain[0].data)[0].T
    np.testing.assert_allclose(added, [[1, -1, 1, -1], [2.5, 9, 22.5, 34]])
    np.testing.assert_array_equal(shifted[2], plain[2])


def test_an_exogenous_series_enters_the_equations():
    process = {key: PROCESS[key] for key in ("variables", "coefficients", "impact")}
    oil = {"effects": [1.0, -0.5], "persistence": 0.8, "sd": 2.0}
    samples, problem, _ = simulate(
        process | {"kind": "var", "exogenous": {"oil": oil}}, {"impulse": "x"}, 1, 20_000
    )
    series = samples.series(problem, "oil")[0]
    fitted = VAR(samples.data[0], exog=series).fit(1)
    np.testing.assert_allclose(fitted.params[1], oil["effects"], atol=0.02)
    np.testing.assert_allclose(fitted.coefs, PROCESS["coefficients"], atol=0.02)
    assert series.var() == pytest.approx(4 / 0.36, rel=0.06)


def test_further_instruments_have_noise_of_their_own():
    target = {"identification": "instrument", "impulse": "x"}
    one = simulate(PROCESS, target, 1, 20_000)[0].data[0]
    samples, problem, _ = simulate(PROCESS, target | {"instrument": ["a", "x", "b"]}, 1, 20_000)
    assert problem.names == ("a", "b", "x", "y")
    np.testing.assert_array_equal(samples.data[0][:, [0, 2, 3]], one)
    np.testing.assert_allclose(np.cov(samples.data[0, :, :2].T), [[2, 1], [1, 2]], atol=0.06)


SHARE = {"identification": "observed", "quantity": "variance_share"}


@pytest.mark.parametrize(
    ("process", "target", "words"),
    [
        ({"kind": "local_arma"}, SHARE, "'local_arma' does not support `quantity: variance_share`"),
        (PROCESS | {"moving_average": [[[2, 0], [0, 0]]]}, SHARE | {"impulse": "x"}, "invertible"),
        ({"kind": "fiscal_foresight"}, {"quantity": "multiplier", "lead": 0}, "at horizon 0"),
        (PROCESS | {"trend": {"z": [1]}}, {"impulse": "x"}, "no variable 'z'"),
    ],
)
def test_what_a_process_cannot_supply_is_refused(process, target, words):
    with pytest.raises(OptionError, match=words):
        truth(process, **target)


STUDY = {"sample_sizes": [50, 80], "horizon": 2, "dgps": [PROCESS], "estimators": ["lp"]}


def test_a_studys_shock_sample_counts_periods_from_one():
    target = {"identification": "instrument", "impulse": "x"}
    study = load_study(STUDY | {"target": target, "shock_sample": [11, 45]})
    assert study.cases[0].problem.shock_sample == range(10, 45)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"dummies": ["49..51"]}, "runs past a sample of 50 periods"),
        ({"shock_sample": [11, 45]}, "no observed shock or instrument"),
        ({"target": {"impulse": "x", "quantity": "variance_share", "size": 2}}, "given size"),
    ],
)
def test_a_key_that_means_nothing_in_a_study_is_refused(keys, words):
    with pytest.raises(ConfigError, match=words):
        load_study(STUDY | {"target": {"impulse": "x"}} | keys)
