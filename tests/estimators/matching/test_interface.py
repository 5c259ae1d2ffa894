"""The models as DGPs, bad options, the table and the commands."""

import numpy as np
import pyarrow.parquet as pq
import pytest
import yaml

import irfsim
from irfsim.core.dgp import DGPS
from irfsim.errors import ConfigError
from irfsim.models.choice import MODELS
from tests.estimators.matching.cases import BER, CE, PHILLIPS, SVAR, matching, responses, sample
from tests.support import fit, simulate


@pytest.mark.parametrize(
    ("model", "target", "shock"),
    [
        ("ar1", {"impulse": "y"}, 0),
        ("svar2", {"impulse": "productivity_growth"}, 1),
        (BER, {"impulse": "spending"}, 0),
        (CE, {"impulse": "output_growth", "cumulate": ["output_growth"]}, 0),
        (CE, {"impulse": "hours", "identification": "observed", "cumulate": ["output_growth"]}, 1),
    ],
)
def test_other_estimators_recover_a_models_responses(model, target, shock):
    samples, problem, truth = simulate({"kind": "model", "model": model}, target, 4, 20_000, 4)
    np.testing.assert_allclose(truth, responses(model, 4)[:, :, shock].T, atol=1e-12)
    found = fit({"kind": "var", "lags": 4}, samples, problem).estimate.mean(axis=0)
    np.testing.assert_allclose(found, truth, atol=0.1 * np.abs(truth).max())


def test_acel_needs_fewer_variables_or_measurement_error():
    dgp = {"kind": "model", "model": "acel"}
    assert "singular" in DGPS.build(dgp).notices()[0]
    names = MODELS["acel"].observables
    noisy = dgp | {"measurement_error": dict.fromkeys(names, 1e-4)}
    assert not DGPS.build(noisy).notices()
    few = dgp | {"variables": ["inflation", "fed_funds"]}
    target = {"identification": "observed", "impulse": "fed_funds", "responses": ["fed_funds"]}
    for options in (noisy, few):
        samples, problem, truth = simulate(options, target, 1, 20_000)
        np.testing.assert_allclose(truth[0], [-0.005948, -0.003211], atol=1e-6)
        found = fit({"kind": "lp", "lags": 2}, samples, problem).estimate[0]
        np.testing.assert_allclose(found, truth, atol=1e-4)


def test_a_users_model_has_its_closed_form():
    _, _, truth = simulate({"kind": "model", "model": PHILLIPS}, {"impulse": "gap"}, 3, 10)
    gap = 0.7 ** np.arange(4)
    np.testing.assert_allclose(truth, [gap, 0.2 / (1 - 0.99 * 0.7) * gap])


def study(dgp=None, target=None, **options):
    return {
        "name": "small",
        "replications": 40,
        "sample_sizes": [200],
        "dgps": [{"kind": "model", "model": "svar2"} | (dgp or {})],
        "target": {"parameters": SVAR} | (target or {}),
        "estimators": [matching("svar2", 2) | options],
    }


def with_model(**changes):
    model = PHILLIPS | changes
    return study({"model": PHILLIPS}, {"parameters": ["rho"]}, model=model)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (study(model="svar"), "no built-in model 'svar'. Did you mean 'svar2'"),
        (study(model=3), "no built-in model '3'"),
        (study(values={"beta": 1}), "no parameter 'beta'. Did you mean 'beta0'"),
        (study({"values": {"alpha_delta": 0.9}}), "has no stable solution"),
        (study({"variables": ["hours_growth"]}), "no column 'productivity_growth'"),
        (study({"shock": "money"}), "no shock 'money'"),
        (study(target={"parameters": ["rho"]}), "no parameter 'rho'"),
        (study(target={"identification": "long_run"}), "Use 'recursive'"),
        (study(target={"identification": "observed"}), "does not support identification"),
        (study(bounds={"delta": [1, 0]}), "the lower one first"),
        (study(shocks=["labour"]), "Did you mean 'labor'"),
        (study(selection={"sets": [{"responses": ["x"]}]}), "no series 'x'"),
        (study(selection="aic"), "no criterion 'aic'"),
        (study(selection={"horizons": [5]}), "candidates from 0 to 2"),
        (study(variables=["hours_growth"]), "one column for each"),
        (study(model="acel", method="simulated"), "fewer shocks than observables"),
        (study(horizon=0, shocks=["technology"], responses=["hours_growth"]), "fixes every"),
        (study(model="acel", horizon=200, covariance="bootstrap", draws=9000), "too much memory"),
        (with_model(), "'rho' has no bounds"),
        (with_model(parameters=PHILLIPS["parameters"] | {"beta": 1.5}), "is indeterminate"),
        (with_model(parameters={"rho": 0.5}), r"cases.py, line \d+: KeyError: 'kappa'"),
        (with_model(shocks=["one"]), r"`shock` has shape \(2, 2\)"),
        (with_model(cumulate=["gaps"]), "Did you mean 'gap'"),
        (with_model(shock=["one"]), "unknown key 'shock'"),
    ],
)
def test_a_mistake_is_named_with_its_line(config, message, tmp_path):
    file = tmp_path / "study.yaml"
    file.write_text(yaml.safe_dump(config))
    with pytest.raises(ConfigError, match=rf"study.yaml\D+\d+.*{message}"):
        irfsim.run(file, out=tmp_path / "run")


@pytest.mark.parametrize("root", ["math.sqrt(p['variance'])", "p['variance'] ** 0.5"])
def test_a_users_function_may_fail_outside_its_domain(root, tmp_path):
    file = tmp_path / "model.py"
    file.write_text(f"import math\ndef ar(p):\n    return dict(lag=0.4, shock={root})\n")
    model = {"function": f"{file}:ar", "parameters": {"variance": 3.0}}
    model |= {"observables": ["y"], "shocks": ["e"]}
    samples, problem, _ = sample(model | {"parameters": {"variance": 1.0}}, ["variance"], 4000, 2)
    found = fit(matching(model, 1, bounds={"variance": (-5, 5)}), samples, problem)
    np.testing.assert_allclose(found.estimate, 1, atol=0.1)


def test_the_parameters_table_and_estimates_from_data(tmp_path):
    config = study(selection="rirsc")
    irfsim.run(config, out=tmp_path / "run", jobs=1)
    table = irfsim.tabulate(tmp_path / "run", "parameters").to_pydict()
    draws = pq.read_table(tmp_path / "run" / "draws").to_pandas()
    for row, (name, truth) in enumerate(zip(SVAR, (-0.15, 0.3, -1), strict=True)):
        own = draws[draws.response == name]
        rejected = ((own.lower > truth) | (own.upper < truth)).mean()
        expected = {
            "bias": own.estimate.mean() - truth,
            "mae": (own.estimate - truth).abs().mean(),
            "mae_se": (own.estimate - truth).abs().std() / np.sqrt(40),
            "rejection_rate": rejected,
            "rejection_rate_se": np.sqrt(rejected * (1 - rejected) / 40),
        }
        assert {key: table[key][row] for key in expected} == pytest.approx(expected)
    samples, problem, _ = sample("svar2", SVAR, 200, 1)
    columns = {
        "p": samples.data[0, :, 1],
        "other": np.arange(200.0) % 7,
        "h": samples.data[0, :, 0],
    }
    entry = config["estimators"][0]
    spec = {"target": config["target"], "estimators": [entry | {"variables": ["h", "p"]}]}
    found = irfsim.estimate(spec, columns)["estimate"].to_numpy()
    np.testing.assert_array_equal(found, fit(entry, samples, problem).estimate.ravel())
