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
