"""Trends, seasons, pulses and exogenous series in a VAR."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.api import VAR

from irfsim.core.estimates import Status
from irfsim.errors import OptionError
from irfsim.estimators.terms import unmodelled
from irfsim.intervals.recursive import VarBootstrap
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import DOUBLE_DOUBLE
from irfsim.kernels.var.pope import pope_correction
from tests.estimators.var.cases import TARGETS, TERMS, WITH_TERMS, draw, plain_terms, var, whole_fit
from tests.reference import structural_var as plain
from tests.support import fit

BOOTSTRAP = {"kind": "bootstrap", "draws": 40}


def test_responses_and_errors_are_those_of_statsmodels():
    samples, problem, _ = draw({"impulse": "y"}, 150, **WITH_TERMS)
    # The pulse in period 1 precedes the rows, and statsmodels would count it.
    theirs = VAR(samples.data[0], np.delete(plain_terms(samples), 5, axis=1)).fit(2).irf(3)
    found = fit(var(problem, interval="delta", **TERMS), samples, problem)
    np.testing.assert_allclose(found.estimate[0].T, theirs.orth_irfs[:, :, 1], atol=1e-10)
    np.testing.assert_allclose(found.se[0].T, theirs.stderr(orth=True)[:, :, 1], atol=1e-10)


@pytest.mark.parametrize(
    "options",
    [
        {"interval": BOOTSTRAP, "diagnostics": True},
        {"interval": BOOTSTRAP | {"method": "percentile_t"}, "lags": "bic"},
        {"interval": BOOTSTRAP, "bias_correction": True, "exogenous": []},
        {"interval": "delta", "lags": "aic_adjusted", "instrument": "internal"},
        {"interval": "anderson_rubin", "kind": "svar_iv"},
    ],
)
def test_adding_the_terms_to_the_data_changes_nothing(options):
    samples, problem, _ = draw(TARGETS["proxy"], 120, 9, exogenous=WITH_TERMS["exogenous"])
    # A pulse or an exogenous series would pass through the lags; a trend and seasons stay as such.
    added = plain_terms(samples)[:, :5] @ np.random.default_rng(0).normal(size=(5, 4))
    added[:, 0] *= options.get("instrument") == "internal"
    entry = var(problem, **TERMS) | options
    before, after = (
        fit(entry, replace(samples, data=samples.data + k * added), problem) for k in (0, 3)
    )
    assert (before.status == Status.OK).all()
    np.testing.assert_allclose([after.lower, after.upper], [before.lower, before.upper], atol=1e-7)
    for name, values in before.diagnostics.items():
        np.testing.assert_allclose(after.diagnostics[name], values, rtol=1e-5, err_msg=name)
    single = fit(entry, samples.take([0]), problem)
    np.testing.assert_array_equal(single.upper[0], before.upper[0])


def test_a_draw_starts_as_the_data_do_and_keeps_the_terms():
    class OwnResiduals(VarBootstrap):
        def resample(self, residuals, generator, count):
            shrunk = residuals * np.sqrt(found.var.degrees_of_freedom / found.var.rows)
            return np.repeat(shrunk[None, :, :, None], 8, axis=3)

    samples, problem, _ = draw({"impulse": "y"}, 80, 2, **WITH_TERMS)
    found, scheme = whole_fit(var(problem, **TERMS), samples, problem), OwnResiduals()
    drawn = found.model(1, scheme).draw(scheme, np.random.default_rng(0), 8)
    np.testing.assert_allclose(drawn.data[5], found.batch.data[1], atol=1e-9)
    np.testing.assert_allclose(found.refit(1, drawn).value[5], found.value[1], atol=1e-9)


def test_each_term_costs_the_posterior_a_degree_of_freedom():
    """Under S ~ inverse Wishart(U'U, n), S[0, 0] is U'U[0, 0] over a chi-square(n - m + 1)."""
    samples, problem, _ = draw({"impulse": "x"}, 42, horizon=0)
    seasons = np.arange(42)[:, None] % 12 == np.arange(11)
    squares = np.sum(plain.reduced_form(samples.data[0], 2, seasons)[1][:, 0] ** 2)
    interval = {"kind": "credible", "level": 0.68, "draws": 40_000}
    found = fit(var(problem, seasonal=12, interval=interval), samples, problem)
    expected = np.sqrt(squares / stats.chi2.ppf([0.84, 0.16], (40 - 11) - 3 + 1))
    np.testing.assert_allclose([found.lower[0, 0, 0], found.upper[0, 0, 0]], expected, rtol=0.005)


@pytest.mark.parametrize("terms", [{"trend": "quadratic"}, {"trend": "linear", "seasonal": 4}])
def test_popes_formula_removes_the_bias_that_terms_add(terms):
    slopes = np.array([[0.6, 0.1, 0.0], [0.2, 0.5, 0.0], [0.0, 0.3, -0.4]])
    samples, problem, _ = draw({"impulse": "y"}, 100, 6000, coefficients=[slopes], burn_in=30)
    given = unmodelled(
        whole_fit(var(problem, **terms), samples.take([0]), problem).estimator, samples, problem
    )
    batch, scale = Batch.scaled(samples.data, terms=given)
    fitted, units = batch.var(1), scale[:, :, None] / scale[:, None]
    step = pope_correction(fitted)
    for limits in ({}, {DOUBLE_DOUBLE: 1e36}):
        np.testing.assert_allclose(pope_correction(fitted, limits), step, atol=1e-10)
    plain_step = pope_correction(replace(fitted, terms=None))
    left, left_by_plain = (
        np.abs(((fitted.slopes + s) * units).mean(axis=0) - slopes).max()
        for s in (step, plain_step)
    )
    assert left < 0.008 and left_by_plain > 0.015


def test_the_adjusted_aic_fits_each_order_on_its_own_rows():
    samples, problem, _ = draw({"impulse": "y"}, 300, 12)
    values = [
        [
            np.linalg.slogdet(plain.reduced_form(data, p)[2])[1] + 2 * (9 * p + 3) / (300 - 5)
            for p in range(1, 6)
        ]
        for data in samples.data
    ]
    chosen = fit(var(problem, lags="aic_adjusted", max_lags=5), samples, problem).diagnostics[
        "lags"
    ]
    assert chosen.tolist() == (1 + np.argmin(values, axis=1)).tolist() and len(set(chosen)) > 1


def test_a_series_that_the_terms_explain_is_singular():
    samples, problem, _ = draw({"impulse": "y"}, 80, 3, **WITH_TERMS)
    data, extras = samples.data.copy(), samples.extras.copy()
    data[0, :, 0], extras[1, 30] = 0.3 * np.arange(80), np.nan
    found = fit(var(problem, **TERMS), replace(samples, data=data, extras=extras), problem)
    assert found.status[:, 0, 0].tolist() == [Status.SINGULAR, Status.SINGULAR, Status.OK]


def test_the_description_names_the_terms_and_the_idle_pulse():
    samples, problem, _ = draw({"impulse": "y"}, 80, **WITH_TERMS)
    text = whole_fit(var(problem, **TERMS), samples, problem).description()["Deterministic terms"]
    assert "a quadratic trend" in text and "oil" in text and "1 left out" in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bias_correction": True, "exogenous": "oil"}, "Pope"),
        ({"trend": "linear", "interval": BOOTSTRAP | {"keep_intercept": True}}, "refitted"),
    ],
)
def test_what_assumes_no_terms_is_refused(options, words):
    samples, problem, _ = draw({"impulse": "y"}, 80, **WITH_TERMS)
    with pytest.raises(OptionError, match=words):
        fit(var(problem, **options), samples, problem)
