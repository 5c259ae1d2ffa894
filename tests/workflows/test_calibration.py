"""`calibrate`, and the YAML that it writes."""

import hashlib
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import yaml
from typer.testing import CliRunner

from irfsim.cli.app import app
from irfsim.config.document import parse_document
from irfsim.config.sources import CALIBRATIONS
from irfsim.config.study import load_study
from irfsim.config.writing import to_yaml
from irfsim.errors import IrfsimError
from irfsim.workflows.calibration import calibrate
from tests.support import simulate

NOISE = np.random.default_rng(3).normal(size=(90, 13))
DATA = pd.DataFrame(NOISE[:, :2].cumsum(axis=0) + 50, columns=["a b", "no"])


def test_var_matches_statsmodels():
    entry = calibrate(DATA, lags=2, initial_values=True)
    fit = sm.tsa.VAR(DATA.to_numpy()).fit(2)
    np.testing.assert_allclose(entry["coefficients"], fit.coefs, atol=1e-10)
    np.testing.assert_allclose(entry["intercept"], fit.intercept)
    np.testing.assert_allclose(entry["covariance"], fit.sigma_u)
    np.testing.assert_allclose(entry["first_means"], fit.forecast(DATA.to_numpy()[:2], 2))


def test_the_file_serves_a_config_and_its_command_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATA.to_csv("my data.csv")
    words = ["calibrate", "--data", str(tmp_path / "my data.csv"), "--transform", "a b=100 log"]
    words += ["--variables", "no,a b", "--start", "5", "--out", "dgp.yaml"]
    assert CliRunner().invoke(app, words).exit_code == 0
    assert "--overwrite" in str(CliRunner().invoke(app, words).exception)
    text = Path("dgp.yaml").read_text()
    assert str(tmp_path) not in text
    assert hashlib.sha256(Path("my data.csv").read_bytes()).hexdigest() in text
    repeat = shlex.split(yaml.safe_load(text)["provenance"]["command"])
    assert CliRunner().invoke(app, repeat[1:]).stdout == text
    study = {"sample_sizes": [50], "horizon": 0, "estimators": ["var"], "target": {"impulse": "no"}}
    truth = load_study(study | {"dgps": [{"from": "dgp.yaml"}]}).cases[0].truth
    assert truth[0, 0] ** 2 == pytest.approx(yaml.safe_load(text)["covariance"][0][0])


def test_a_factor_model_of_a_panel_with_gaps():
    loadings = np.linspace(1, 2, 12)
    panel = NOISE[:, :1] * loadings + 0.05 * NOISE[:, 1:]
    panel[:20, 0] = panel[40, 3] = np.nan
    entry = calibrate(panel, kind="factor_model", factors=1, lags=1)
    found = np.array([series["loadings"][0] for series in entry["series"]])
    np.testing.assert_allclose(found / found[-1], loadings / 2, atol=0.02)


def test_the_workbook_gives_the_shipped_model(shared):
    entry = calibrate(shared / "data" / "hom_fac_1.xlsx", kind="stock_watson")
    shipped = parse_document((CALIBRATIONS / "stock_watson.yaml").read_text(), Path())
    np.testing.assert_allclose(entry["factor_covariance"], shipped["factor_covariance"], atol=1e-8)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA, {"lags": 40}, "needs 123 periods, and there are 90. Use at most 29 lags"),
        (DATA.assign(c=2 * DATA.no), {}, "'c' is a linear combination"),
        (DATA.assign(trend=DATA.index), {"lags": 1}, "'trend' is an exact function"),
        (DATA, {"factors": 2}, "the kind 'var' has no such option"),
        (DATA, {"kind": "stock_watson"}, "reads one file"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(IrfsimError, match=message):
        calibrate(data, **options)


def test_written_yaml_reads_back_exactly():
    words = ["no", "1e4", "010", "a: b", "#x", "é’", "a\u00a0b", "", " x", "~", "[a]", "x\ny", "-"]
    document = {
        "words": words,
        "keys": dict.fromkeys(words, 1),
        "numbers": [1e-5, -1e22, 0.1 + 0.2, 3, True, None],
        "notes": "One.\n\n- Two: three.\n",
        "matrices": NOISE[:4].reshape(2, 2, -1).tolist(),
    }
    assert parse_document(to_yaml(document, "note"), Path()) == document
    assert yaml.safe_load(to_yaml(document)) == document


def test_resampled_residuals_match_statsmodels_with_a_trend_and_a_pulse():
    spec = {"horizon": 2, "target": {"impulse": "no"}, "trend": "linear", "dummies": [40]}
    entry = calibrate(DATA, spec, lags=2, residuals="resampled", quiet=True)
    pulse = np.arange(90) == 39
    fit = sm.tsa.VAR(DATA.to_numpy(), exog=pulse[:, None] * 1.0).fit(2, trend="ct")
    np.testing.assert_allclose(entry["coefficients"], fit.coefs, atol=1e-7)
    residuals = fit.resid[~pulse[2:]] * np.sqrt(88 / fit.df_resid)
    np.testing.assert_allclose(entry["residuals"], residuals, rtol=1e-5)
    steps = np.diff(entry["drift"], axis=0)
    np.testing.assert_allclose(steps[0], fit.params[1], rtol=1e-5)
    np.testing.assert_allclose(steps[38] - steps[0], fit.params[2], rtol=1e-5)


def test_a_resampled_dgp_keeps_zeros_and_finds_volatility():
    process = {"kind": "var", "variables": ["y"], "coefficients": [[[0.5]]]}
    process["innovations"] = {"arch": 0.2, "garch": 0.7}
    series = simulate(process, {"impulse": "y"}, 0, 1500)[0].data[0, :, 0]
    news = np.random.default_rng(1).exponential(size=1500) * (np.arange(1500) % 5 == 0)
    spec = {"horizon": 1, "target": {"identification": "observed", "impulse": "news"}}
    data = {"y": series + 2 * news, "news": news}
    entry = calibrate(data, spec, lags=1, residuals="resampled", quiet=True)
    assert entry["arch"][0] == 0
    assert (entry["arch"][1], entry["garch"][1]) == pytest.approx((0.2, 0.7), abs=0.11)
    del entry["provenance"]
    samples, _, truth = simulate(entry, {"scale": "unit"}, 1, 2000)
    assert np.mean(samples.data[0, :, 0] == 0) == pytest.approx(0.8, abs=0.03)
    np.testing.assert_allclose(truth, [[2, 0]], atol=0.15)


def test_terms_that_a_dgp_leaves_out_are_named(capsys):
    calibrate(DATA, {"horizon": 2, "trend": "linear"}, lags=1)
    assert "without the spec's `trend`" in capsys.readouterr().err
