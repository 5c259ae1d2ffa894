"""`estimate` against statsmodels and the reference values, and its messages."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from typer.testing import CliRunner

from irfsim.cli.app import app
from irfsim.config.writing import to_yaml
from irfsim.errors import IrfsimError
from irfsim.workflows.estimation import estimate
from irfsim.workflows.simulating import simulate
from tests.support import irfsim

DATA = pd.DataFrame(np.random.default_rng(2).normal(size=(80, 3)), columns=["z", "x", "y"])
DATA["x"] += DATA.z
SPEC = {"horizon": 4, "target": {"impulse": "x"}, "estimators": ["var", "lp"]}


def command(tmp_path, spec, *files):
    """The command line's CSV, indexed by estimator, response and horizon, and its notices."""
    (tmp_path / "spec.yaml").write_text(to_yaml(spec))
    words = [word for file in files for word in ("--data", str(file))]
    result = CliRunner().invoke(
        app, ["estimate", str(tmp_path / "spec.yaml"), *words, "--format", "csv"]
    )
    assert result.exit_code == 0, result.exception
    table = pd.read_csv(io.StringIO(result.stdout))
    assert list(table)[:6] == ["estimator", "response", "horizon", "estimate", "lower", "upper"]
    return table.set_index(["estimator", "response", "horizon"]).sort_index(), result.stderr


def assert_close(found, expected, tolerance=1e-8):
    found, expected = np.array(found), np.array(expected)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def test_var_matches_statsmodels_on_jordas_data(shared, tmp_path):
    path = shared / "data" / "jorda2005_monthly.csv"
    estimators = [{"kind": "var", "lags": 12, "interval": {"kind": "delta"}}]
    spec = {"horizon": 24, "target": {"impulse": "FF"}, "estimators": estimators}
    table, _ = command(tmp_path, spec, path)
    frame = pd.read_csv(path).drop(columns="date")
    analysis = sm.tsa.VAR(frame.to_numpy()).fit(12).irf(24)
    errors = analysis.stderr(orth=True)
    for column, name in enumerate(frame):
        found = table.loc["var", name]
        assert_close(found.estimate, analysis.orth_irfs[:, column, 3])
        assert_close((found.upper - found.lower) / 2, 1.959963985 * errors[:, column, 3], 1e-6)


def test_lp_matches_statsmodels_on_two_joined_files(shared, tmp_path):
    files = [shared / "data" / n for n in ("fred_md_2022-04.csv", "romer_romer_2004_monetary.csv")]
    spec = {
        "horizon": 24,
        "data": {"variables": ["INDPRO", "UNRATE"], "transform": {"INDPRO": "100 log"}},
        "target": {"identification": "observed", "impulse": "rr_original"},
        "estimators": [{"kind": "lp", "lags": 6, "interval": {"kind": "hc1"}}],
    }
    table, notices = command(tmp_path, spec, *files)
    assert "Sample: 1969-01 to 1996-12" in notices
    fred = pd.read_csv(files[0], skiprows=range(1, 122), nrows=336)
    shock = pd.read_csv(files[1]).rr_original.dropna()
    frame = pd.concat([shock, 100 * np.log(fred.INDPRO), fred.UNRATE], axis=1)
    regressors = sm.add_constant(pd.concat([shock, *map(frame.shift, range(1, 7))], axis=1).values)
    fits = [
        sm.OLS(frame.INDPRO.shift(-h).to_numpy(), regressors, missing="drop").fit(cov_type="HC1")
        for h in range(25)
    ]
    found = table.loc["lp", "INDPRO"]
    assert_close(found.estimate, [fit.params[1] for fit in fits])
    assert_close(found[["lower", "upper"]], np.array([fit.conf_int()[1] for fit in fits]))


@pytest.mark.parametrize("model", ["stationary", "levels"])
@pytest.mark.parametrize("scheme", ["observed", "iv", "recursive"])
def test_reference_values(shared, tmp_path, model, scheme):
    folder = shared / "methods" / "reference"
    path = folder / f"{model}_{scheme}_data.csv"
    reference = json.loads((folder / f"{model}_{scheme}_estimates.json").read_text())
    names = ["", *pd.read_csv(path)]
    impulse, response = (names[reference[f"{k}_column"]] for k in ("normalising", "response"))
    target = {"identification": scheme, "impulse": impulse, "responses": [response]}
    estimators = {
        "var": {"kind": "var"},
        "bc_var": {"kind": "var", "bias_correction": True},
        "lp": {"kind": "lp"},
        "bc_lp": {"kind": "lp", "bias_correction": True},
        "pen_lp": {"kind": "penalized_lp"},
        "var_avg": {"kind": "var_average"},
    }
    if scheme == "iv":
        target |= {"identification": "instrument", "instrument": "z"}
        estimators["svar_iv"] = {"kind": "svar_iv"}
    listed = [{"label": label, **options} for label, options in estimators.items()]
    spec = {"horizon": 20, "target": target | {"scale": "unit"}, "estimators": listed}
    table, _ = command(tmp_path, spec, path)
    for label in estimators:
        assert_close(table.loc[label, response].estimate, reference["irf"][label])
    if scheme == "iv":
        stated = estimate(spec, path, quiet=True).schema.metadata[b"First-stage F"].decode()
        assert re.search(rf"{reference['diagnostics']['first_stage_F']:.4g}[^;]*svar_iv", stated)


def test_a_short_instrument_serves_a_proxy_on_the_whole_sample():
    data = DATA.assign(z=DATA.z.mask(DATA.index < 30))
    proxy = {"kind": "var", "label": "proxy", "lags": 1, "instrument": "proxy"}
    target = {"identification": "instrument", "instrument": "z", "impulse": "x"}
    spec = SPEC | {"target": target, "estimators": [proxy, "lp"]}
    table = estimate(spec, data)
    found = table.to_pandas().set_index(["estimator", "response", "horizon"]).sort_index().estimate
    errors = sm.tsa.VAR(DATA[["x", "y"]].to_numpy()).fit(1).resid[29:]
    covariances = np.cov(DATA.z[30:], errors.T)[0]
    assert found["proxy", "y", 0] == pytest.approx(covariances[2] / covariances[1])
    cut = estimate(spec | {"estimators": ["lp"]}, DATA[30:])
    np.testing.assert_array_equal(found["lp"], cut["estimate"])
    facts = table.schema.metadata
    assert facts[b"Instrument"] == b"z, periods 31 to 80 (50 in all)"
    assert facts[b"On the instrument's span only"] == b"lp"
    assert facts[b"Shock"] == b"a shock that moves x by one on impact"
    assert float(facts[b"First-stage F"].split()[0]) == pytest.approx(
        sm.OLS(errors[:, 0], sm.add_constant(DATA.z[30:].to_numpy())).fit().fvalue, rel=1e-3
    )


def test_the_first_stage_is_stated_whatever_the_estimators():
    target = {"identification": "instrument", "instrument": "z", "impulse": "x"}
    found = [
        estimate(SPEC | {"target": target, "estimators": [kind]}, DATA).schema.metadata
        for kind in ("lp", "penalized_lp")
    ]
    assert len({facts[b"First-stage F"].split()[0] for facts in found}) == 1


def test_a_negative_shock_size_turns_the_bounds_over():
    spec = SPEC | {"estimators": [{"kind": "lp", "interval": {"kind": "hc1"}}], "horizons": [1, 3]}
    one, other = (estimate(spec | {"shock_size": size}, DATA).to_pandas() for size in (1, -0.25))
    assert one.horizon.tolist() == [1, 3] * 3
    assert_close(other[["estimate", "lower", "upper"]], one[["estimate", "upper", "lower"]] / -4)


@pytest.mark.parametrize("identification", ["recursive", "observed", "instrument"])
def test_a_study_is_a_spec_for_its_own_samples(identification):
    study = {
        "sample_sizes": [20_000],
        "horizon": 1,
        "dgps": [{"kind": "var", "variables": ["x", "y"], "coefficients": [[[0.3, 0], [0.5, 0]]]}],
        "target": {"identification": identification, "impulse": "x", "responses": ["y"]},
        "estimators": [{"kind": "lp", "lags": 1}],
    }
    np.testing.assert_allclose(estimate(study, simulate(study))["estimate"], [0, 0.5], atol=0.04)


def test_a_function_that_fails_leaves_the_other_results(tmp_path):
    (tmp_path / "own.py").write_text(
        "def mean(data):\n    return data.mean(axis=0)[:, None] + [0] * 5\n"
        "def broken(data):\n    return 1 / 0\n"
    )
    DATA.to_csv(tmp_path / "data.csv")
    own = [{"kind": "plugin", "label": n, "function": f"own.py:{n}"} for n in ("mean", "broken")]
    table, notices = command(tmp_path, SPEC | {"estimators": own}, tmp_path / "data.csv")
    assert table.estimate["mean", "y", 0] == pytest.approx(DATA.y.mean())
    assert set(table.status["broken"]) == {"error"}
    assert "ZeroDivisionError" in notices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("target: {impulse: xx}", r"line 3: .*no variable 'xx'. Did you mean 'x'"),
        ("data:\n  variables: [x, w]", r"line 4: .*no column 'w'"),
        ("data: {transform: lgo}", r"line 3: .*no transform 'lgo'. Did you mean 'log'"),
        ("variables: [x]", r"line 3: .*goes under `data`"),
        ("target: {identification: instrument, impulse: x}", "the key 'instrument' is missing"),
        ("target: {impulse: x}\ndata: {end: 12}", "line 2: .* too short for 'var': 13 regressors"),
    ],
)
def test_mistakes_name_the_line(tmp_path, text, message):
    (tmp_path / "spec.yaml").write_text(f"horizon: 4\nestimators: [var]\n{text}\n")
    with pytest.raises(IrfsimError, match=message):
        estimate(tmp_path / "spec.yaml", DATA)


def test_collinear_columns_are_named():
    with pytest.raises(IrfsimError, match="'sum' is a linear combination"):
        estimate(SPEC, DATA.assign(sum=DATA.x + DATA.y))


def test_a_page_with_a_figure_and_no_harm_to_the_data(tmp_path):
    DATA.rename(columns={"y": "$y_1|"}).to_csv(tmp_path / "data.csv")
    (tmp_path / "spec.yaml").write_text(to_yaml(SPEC))
    start = ("estimate", "spec.yaml", "--data", "data.csv")
    result = irfsim(*start, "--out", "data.csv", cwd=tmp_path)
    assert (result.returncode, "is an input" in result.stderr) == (2, True)
    irfsim(*start, "--format", "markdown", "--out", "a/p.md", "--figure", "a/f/p.svg", cwd=tmp_path)
    page = (tmp_path / "a" / "p.md").read_text()
    assert "](f/p.svg)" in page
    assert "a shock to x of one standard deviation" in page
    assert "$y_1|" in (tmp_path / "a" / "f" / "p.svg").read_text()


def test_a_parameter_target_has_no_horizon(tmp_path):
    DATA[["y"]].to_csv(tmp_path / "data.csv", index=False)
    matching = {"kind": "matching", "model": "ar1", "lags": 1, "horizon": 1}
    spec = {"target": {"parameters": ["rho"], "scale": "unit"}, "estimators": [matching]}
    (record,) = estimate(spec, tmp_path / "data.csv", figure=tmp_path / "rho.svg").to_pylist()
    slope = sm.tsa.AutoReg(DATA.y.to_numpy(), 1).fit().params[1]
    assert (record["response"], record["horizon"]) == ("rho", None)
    assert record["estimate"] == pytest.approx(slope, abs=1e-6)


@pytest.mark.parametrize("scale", ["unit", "peak"])
def test_an_estimator_on_a_scale_of_its_own_is_named(scale):
    estimators = ["var", {"kind": "base_lp", "scale": scale}]
    facts = estimate(SPEC | {"estimators": estimators}, DATA, quiet=True).schema.metadata
    assert facts[b"On a scale of their own"].decode() == f"base_lp ({scale})"
