"""The posterior over VARs, the scenarios and the risks."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import multivariate_t
from statsmodels.tsa.vector_ar.vecm import VECM

from irfsim.advice.adviser import Adviser
from irfsim.advice.cointegration import trace_bounds, with_unit_roots
from irfsim.advice.decision import Rule
from irfsim.advice.lags import bic_order
from irfsim.advice.posterior import ScenarioPosterior
from irfsim.advice.risks import UNSEEN, find_risks, own_results
from irfsim.advice.scenarios import scenario_of
from irfsim.calibration.resampling import FittedVar
from irfsim.calibration.var_sample import VarSample
from irfsim.config.spec import load_application
from irfsim.errors import DataError
from irfsim.kernels.var.dynamics import largest_root
from tests.advice.cases import DATA, PROCESS, TARGETS, sample
from tests.support import simulate

ZERO = np.zeros((3, 3)).tolist()
LONG = [*PROCESS["coefficients"], *[ZERO] * 6, [[0, 0, 0], [0, 0, 0], [0.4, -0.6, 0.2]]]


def var_sample(values):
    names = tuple(map(str, range(values.shape[1])))
    return VarSample(names, values[None], np.empty((1, len(values), 0)))


def prepared(data, name="recursive", horizon=12):
    application = load_application({"horizon": horizon, "target": TARGETS[name]}, data)
    return Adviser.prepare(application, Rule(), Path())


def risks(adviser):
    return find_risks(adviser, own_results(adviser.application))


def scenario(adviser, name):
    return next((dgp for label, dgp in adviser.dgps.items() if scenario_of(label) == name), None)


def test_the_priors_probabilities_are_those_of_student_s_law():
    series = DATA[["y"]].to_numpy()[:40]
    posterior = ScenarioPosterior(var_sample(series), [1, 3])
    # The contrasts take out the intercept, whose prior is flat.
    contrasts = np.linalg.svd(np.ones((1, 37)))[2][1:]
    lags = contrasts @ np.column_stack([series[3 - lag : -lag, 0] for lag in (1, 2, 3)])
    first = sm.OLS(series[1:, 0], sm.add_constant(series[:-1, 0])).fit()
    errors, scale = contrasts @ series[3:, 0] - first.params[1] * lags[:, 0], first.resid.std()
    densities = []
    for prior in posterior.priors:
        spread = lags[:, : prior.lags] * prior.deviations(np.array([scale]))
        law = multivariate_t(shape=scale**2 / 3 * (np.eye(36) + spread @ spread.T), df=3)
        densities.append(law.pdf(errors) / sum(p.lags == prior.lags for p in posterior.priors))
    np.testing.assert_allclose(posterior.probabilities, densities / np.sum(densities), rtol=1e-7)


def test_draws_spread_as_least_squares_does():
    values = sample(600).to_numpy()
    draws = ScenarioPosterior(var_sample(values), [1]).draws(150, np.random.default_rng(0))
    fitted, slopes = sm.tsa.VAR(values).fit(1), [draw.slopes for draw in draws]
    np.testing.assert_allclose(np.mean(slopes, axis=0), fitted.coefs[0], atol=0.02)
    np.testing.assert_allclose(np.std(slopes, axis=0), fitted.stderr[1:].T, rtol=0.2)


def test_the_bic_is_statsmodels():
    values = sample(400, coefficients=LONG).to_numpy()
    assert bic_order(var_sample(values), 10) == sm.tsa.VAR(values).select_order(10).bic == 8


def test_the_bic_drops_a_weak_lag_that_the_aic_keeps():
    orders = set()
    for weight in np.linspace(0, -0.4, 9):
        values = sample(400, coefficients=[*PROCESS["coefficients"], weight * np.eye(3)]).to_numpy()
        theirs = sm.tsa.VAR(values).select_order(4)
        assert bic_order(var_sample(values), 4) == theirs.bic
        orders.add((theirs.bic, theirs.aic))
    assert {(1, 2), (2, 2)} <= orders


def test_long_lags_discard_the_short_var_and_are_the_main_risk():
    short, long = prepared(sample(160)), prepared(sample(160, coefficients=LONG))
    assert short.findings.chance_of_long_lags < 0.5 < long.findings.chance_of_long_lags
    assert scenario(short, "short lags")
    assert len(scenario(short, "long lags")["coefficients"]) == 12
    assert risks(short) == [UNSEEN]
    assert {"name": "long lags", "evidence": "a test rejects 4 lags for more"} in risks(long)
    assert len(scenario(long, "uncertain")["coefficients"]) >= 8


@pytest.mark.parametrize(("walks", "ranks"), [(0, []), (1, [2]), (2, [1]), (3, [0, 1])], ids=str)
def test_unit_roots_are_imposed_as_johansen_does(walks, ranks):
    values = np.random.default_rng(0).normal(size=(300, 3))
    values[:, :walks] = values[:, :walks].cumsum(axis=0)
    values = values @ [[1, 0.5, 1], [0, 1, -1], [0.3, 0, 1]]
    fits = with_unit_roots(data := var_sample(values), FittedVar.least_squares(data, 3), 0)
    assert sorted(fits) == ranks
    for rank, fit in fits.items():
        theirs = VECM(values, k_ar_diff=2, coint_rank=rank, deterministic="co").fit()
        np.testing.assert_allclose(fit.slopes, np.hstack(theirs.var_rep), atol=1e-8)


def test_the_lags_of_events_are_exogenous_in_the_error_correction_form():
    rng = np.random.default_rng(0)
    events, errors = rng.normal(size=300) * (rng.random(300) < 0.2), rng.normal(size=(300, 2))
    levels = (errors[:, 0] + events).cumsum()[:, None] + errors * [0, 1]
    data = replace(var_sample(np.column_stack([events, levels])), events=1)
    (fit,) = with_unit_roots(data, FittedVar.least_squares(data, 2), 0).values()
    lags = np.column_stack([np.roll(events, lag) for lag in range(3)])
    theirs = VECM(levels, lags, k_ar_diff=1, deterministic="co").fit()
    np.testing.assert_allclose(fit.slopes[1:, [1, 2, 4, 5]], np.hstack(theirs.var_rep), atol=1e-8)
    np.testing.assert_allclose(fit.slopes[1:, [0, 3]], theirs.exog_coefs[:, 1:], atol=1e-8)


@pytest.mark.parametrize("trends", [0, 1])
def test_the_trace_test_has_about_its_level(trends):
    """The limit with a restricted constant or trend, simulated for two random walks."""
    rng, statistics = np.random.default_rng(0), []
    powers = np.vander(np.linspace(-1, 1, 200), trends + 1, increasing=True)
    for steps in rng.normal(size=(2000, 201, 2)):
        basis = np.linalg.qr(np.hstack([powers, steps.cumsum(axis=0)[:-1]]))[0][:, trends:]
        statistics.append(np.sum((basis.T @ steps[1:]) ** 2))
    assert np.mean(statistics > trace_bounds(2, trends)[1]) == pytest.approx(0.05, abs=0.02)


def test_the_least_favourable_errors_have_the_stated_size():
    dgp = scenario(prepared(DATA), "least favourable")
    impact = np.linalg.cholesky(np.cov(np.transpose(dgp["residuals"])))
    standard = np.linalg.inv(impact) @ np.array(dgp["moving_average"]) @ impact
    assert 0.8 < len(DATA) * np.sum(standard**2) < 1.001


def test_a_weak_instrument_is_weakened_further_and_named():
    adviser = prepared(DATA.assign(z=DATA.z + 7 * sample(seed=1).z), "instrument")

    def t_ratio(name):
        residuals = np.array(scenario(adviser, name)["residuals"])
        return sm.OLS(residuals[:, 1], sm.add_constant(residuals[:, 0])).fit().tvalues[1]

    assert 0 < t_ratio("weak instrument") < t_ratio("short lags") - 0.3
    assert risks(adviser)[0]["name"] == "a weak instrument"


@pytest.mark.parametrize(
    ("data", "name", "risk", "expected"),
    [
        (
            sample(300, innovations={"arch": 0.3, "garch": 0.6}),
            "recursive",
            "volatility",
            "volatile",
        ),
        (DATA.assign(y=sample(seed=1).z.cumsum()), "recursive", "persistence", "cointegrated"),
        (DATA.assign(z=DATA.z * (DATA.index % 25 == 20)), "observed", "few events", "long lags"),
    ],
)
def test_other_risks(data, name, risk, expected):
    adviser = prepared(data, name)
    assert any(risk in found["name"] for found in risks(adviser))
    assert scenario(adviser, expected)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (DATA.assign(z=(DATA.index == 5) * 1.0), "no errors to resample"),
        (DATA.assign(y=DATA.x.shift(3)).dropna(), "exact function of the others"),
    ],
)
def test_series_without_errors_are_refused(data, message):
    with pytest.raises(DataError, match=message):
        prepared(data, "observed")


def test_no_scenario_is_explosive():
    for dgp in prepared(DATA + 1.06 ** np.arange(120)[:, None]).dgps.values():
        assert largest_root(np.hstack(dgp["coefficients"])[None])[0] < 1 + 1e-6


def test_the_scenarios_do_not_depend_on_units():
    scales = np.array([1e4, 1, 1e-5])
    plain, scaled = prepared(DATA), prepared(DATA * scales + 3)
    assert list(plain.dgps) == list(scaled.dgps)
    for pair in zip(plain.dgps.values(), scaled.dgps.values(), strict=True):
        ours, theirs = (simulate(dgp, TARGETS["recursive"], 12, 20)[2] for dgp in pair)
        np.testing.assert_allclose(theirs / scales[:, None], ours, atol=1e-4)
