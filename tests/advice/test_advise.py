"""`advise`, from the spec to the answer and the tables."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import irfsim
from irfsim.advice.scenarios import WEIGHTS
from irfsim.cli.app import app
from irfsim.config.study import load_study
from irfsim.config.writing import to_yaml
from irfsim.errors import IrfsimError
from irfsim.report.scores import Scores
from irfsim.workflows.advice import advise, run_advice
from irfsim.workflows.reporting import format_tables, write_report
from tests.advice.cases import DATA, TARGETS, sample

SPEC = {"name": "own", "horizon": 3, "target": TARGETS["recursive"], "estimators": ["var", "lp"]}
QUICK = {"reps": 4, "jobs": 1, "quiet": True}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def short_answer(spec, data):
    advice = run_advice(spec, data, **QUICK)
    assert len(advice.format("text").splitlines()) <= 30
    return advice.answer, " ".join(advice.format("text").split())


def test_the_answer_comes_first_and_its_spec_runs():
    DATA.rename(columns={"y": "<y>"}).to_csv("my data.csv", index=False)
    own = {"kind": "var", "label": "mine", "lags": 1, "interval": {"kind": "delta", "level": 0.9}}
    Path("own.yaml").write_text(to_yaml(SPEC | {"estimators": [own], "shock_size": -2}))
    Path("own_recommended.yaml").write_text("precious")
    asked = "advise own.yaml --data 'my data.csv' --reps 8 --jobs 1"
    opening, detailed = command(asked), command(f"{asked} --details")
    answer = json.loads(command(f"{asked} --format json"))
    assert len(opening.splitlines()) <= 30
    parts = ["'mine' would cover", f"Report '{answer['report']['label']}'", "has the lowest RMSE"]
    assert sorted(parts, key=" ".join(opening.split()).index) == parts
    assert not answer["cautions"]
    assert "Caution" not in opening
    assert detailed.startswith(opening)
    for part in ("For a paper's appendix", "The candidates", "better than"):
        assert part in detailed.removeprefix(opening)
    assert answer["report"] == answer["interval"]
    labels = {answer[role]["label"] for role in ("estimate", "report")}
    assert {record["estimator"] for record in answer["responses"]} == labels
    assert answer["interval"]["interval"]["level"] == 0.9
    assert answer["estimate"] in answer["estimators"]
    ranges = [one for one in answer["coverage"] if one["estimator"] == "mine"]
    assert [one["horizons"] for one in ranges] == [[0, 1], [2, 3]]
    assert all(0 <= one["low"] <= one["high"] <= 1 for one in ranges)

    assert Path("own_recommended.yaml").read_text() == "precious"
    printed = command(answer["estimate_command"].removeprefix("irfsim ") + " --format csv")
    Path("printed.csv").write_text(printed)
    by_hand = SPEC | {"estimators": [answer["report"]], "shock_size": -2}
    expected = irfsim.estimate(by_hand, "my data.csv", quiet=True).to_pandas()
    np.testing.assert_allclose(pd.read_csv("printed.csv").upper, expected.upper)
    assert expected.estimate.between(expected.lower, expected.upper).all()

    page = write_report(answer["run"]).read_text(encoding="utf-8")
    heads = ["The answer", "Why", "Your responses", "appendix", 'id="design"']
    assert sorted(heads, key=page.rindex) == heads
    assert "<y>" not in page
    irfsim.run("own_advice.yaml", reps=9, jobs=1, quiet=True)
    assert "The answer" not in write_report(answer["run"], format="markdown").read_text("utf-8")


@pytest.mark.parametrize("name", TARGETS)
def test_the_standard_set_under_each_identification(name):
    data = DATA.assign(z=DATA.z.mask(DATA.index < 20)) if name == "instrument" else DATA
    spec = {"name": "own", "horizon": 3, "target": TARGETS[name]}
    scores = advise(spec, data, **QUICK)
    table, answer = scores.to_pandas(), json.loads(scores.schema.metadata[b"json"])
    assert np.isfinite(table.rmse).all()
    assert not table.n_failed.any()
    assert {"VAR", "BVAR", answer["interval"]["label"]} <= set(table.estimator)
    assert any("Anderson" in label for label in table.estimator) == (name == "instrument")
    assert {case.periods for case in load_study("own_advice.yaml").cases} == {120}
    assert len(scores.schema.metadata[b"answer"].splitlines()) <= 30


def test_trends_dummies_and_a_multiplier_are_kept():
    dates = pd.period_range("1990Q1", periods=120, freq="Q").astype(str)
    data = DATA.assign(date=dates, oil=np.sin(np.arange(120.0)), y=DATA.y + 30 * (DATA.index == 41))
    spec = SPEC | {"trend": "linear", "seasonal": True, "dummies": ["2000Q2"], "exogenous": ["oil"]}
    spec["target"] = TARGETS["instrument"] | {"quantity": "multiplier"}
    advice = run_advice(spec, data, **QUICK)
    for entry in advice.answer["estimators"]:
        assert (entry["trend"], entry["dummies"]) == ("linear", ["2000Q2"])
    study = load_study("own_advice.yaml")
    assert {entry.estimator.dummies for entry in study.estimators} == {("42..42",)}
    case = study.cases[0]
    assert case.problem.quantity.kind == "multiplier"
    assert np.argmax(case.entry.dgp.drift, axis=0)[2] == 41
    assert advice.answer["responses"]


def test_under_a_state_only_estimators_with_regimes_are_recommended():
    state = {"kind": "threshold", "variable": "slack"}
    data = DATA.assign(slack=np.sin(np.arange(120) / 5))
    spec = SPEC | {"target": TARGETS["observed"] | {"state": state}}
    spec["estimators"] = [{"kind": "var", "label": "linear", "interval": {"kind": "delta"}}, "lp"]
    answer, text = short_answer(spec, data)
    assert "intervals of 'linear'" not in text
    assert "they ignore the state" in text
    assert answer["estimate"]["kind"] == answer["interval"]["kind"] == "lp"
    assert "y | difference" in {record["response"] for record in answer["responses"]}


def test_a_common_shock_is_never_clustered_by_unit():
    rng = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([list("abcdef"), range(1950, 1990)], names=["id", "year"])
    shock = np.tile(rng.normal(size=40), 6)
    panel = pd.DataFrame({"z": shock, "y": shock + rng.normal(size=240)}, rows).reset_index()
    spec = SPEC | {"target": TARGETS["observed"], "data": {"unit": "id"}}
    spec["estimators"] = [{"kind": "panel_lp", "lags": 1}]
    answer, _ = short_answer(spec, panel.drop([3, 50, 51]))
    assert answer["interval"]["interval"].get("by") != "unit"
    case = load_study("own_advice.yaml").cases[0]
    assert case.problem.units == 6
    assert case.truth[0, 0] == pytest.approx(1, abs=0.2)


def test_a_panel_whose_shock_differs_by_unit():
    rng = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([list("abcdef"), range(1950, 1980)], names=["id", "year"])
    shock = rng.normal(size=180)
    panel = pd.DataFrame({"z": shock, "y": 2 * shock + rng.normal(size=180)}, rows).reset_index()
    spec = {"name": "own", "horizon": 2, "target": TARGETS["observed"], "data": {"unit": "id"}}
    assert short_answer(spec, panel)[0]["report"]["kind"] == "panel_lp"
    assert load_study("own_advice.yaml").cases[0].truth[0, 0] == pytest.approx(2, abs=0.25)
    dgp = irfsim.calibrate(panel, spec, residuals="resampled", lags=1, quiet=True)
    assert np.shape(dgp["residuals"]) == (6, 29, 2)


def test_a_risk_that_was_simulated_is_named_without_a_rival_remedy():
    answer, text = short_answer(SPEC | {"horizon": 8}, DATA.assign(y=sample(seed=1).z.cumsum()))
    assert "largest root" in answer["cautions"][0]
    assert "still caution about persistence" in text
    assert "Caution" not in text


def test_scores_match_a_plain_computation_and_twins_tie():
    Path("own.py").write_text(
        "def noise(data, rng):\n    return 50 * rng.normal(size=(1, 4))\n", encoding="utf-8"
    )
    estimators = [
        {"kind": "var", "label": "VAR", "lags": 1},
        {"kind": "var", "label": "twin", "lags": "bic", "max_lags": 1},
        {"kind": "lp", "label": "LP", "interval": {"kind": "hc1", "level": 0.9}},
        {"kind": "plugin", "label": "noise", "function": "own.py:noise"},
    ]
    target = {"impulse": "x", "responses": ["y"]}
    spec = SPEC | {"target": target, "estimators": estimators}
    table = advise(spec, DATA, reps=16, jobs=1, config="sub/study.yaml", out="run", quiet=True)
    scores = table.to_pandas().query("horizons == '2-3'").set_index(["scenario", "estimator"])
    draws = pd.read_parquet("run/draws").query("horizon >= 2").astype({"dgp": str})
    truths = {c.entry.label: c.truth[0] for c in load_study("sub/study.yaml").cases}
    truth = np.array([truths[d][h] for d, h in zip(draws.dgp, draws.horizon, strict=True)])
    draws = draws.assign(
        square=(draws.estimate - truth) ** 2, covers=(draws.lower <= truth) & (truth <= draws.upper)
    )
    cells = draws.groupby(["estimator", "dgp"], observed=True)[["square", "covers"]].mean()

    def overall(values):
        means = values.groupby(lambda label: label.partition(":")[0]).mean()
        return np.average(means, weights=means.index.map(WEIGHTS))

    ratio = np.exp(overall(np.log(cells.square["LP"] / cells.square["VAR"]) / 2))
    assert scores.rmse["overall", "LP"] == pytest.approx(ratio)
    assert scores.coverage["overall", "LP"] == pytest.approx(overall(cells.covers["LP"]))
    assert scores.rmse_rank["overall", "VAR"] == scores.rmse_rank["overall", "twin"]
    assert scores.rmse_rank["overall", "noise"] == 4
    assert set(table["estimator"].to_pylist()) == {"VAR", "twin", "LP", "noise"}
    assert irfsim.tabulate("run", "ranking")["order"][0].as_py().count(" < noise") == 1
    assert "better than noise" in " ".join(format_tables("run", "ranking").split())


def test_ties_use_the_pairing():
    def tiers(correlation):
        value = np.broadcast_to([1.1, 1.0, np.nan], (5, 1, 3))
        covariance = 0.01 * (correlation + (1 - correlation) * np.eye(3))
        return Scores(value, np.broadcast_to(covariance, (5, 1, 3, 3)), np.zeros(3)).tiers(
            "rmse", 0
        )

    assert tiers(0) == [[1, 0]]
    assert tiers(0.99) == [[1], [0]]


def test_the_shortest_sample_gets_an_answer():
    spec = {"name": "own", "horizon": 2, "target": TARGETS["recursive"]}
    answer = json.loads(run_advice(spec, DATA[:16], **QUICK).format("json"))
    assert answer["estimate"]["lags"] in (1, "aic", "bic")


@pytest.mark.parametrize(
    ("scheme", "keys", "added"),
    [
        ("max_share", {"share": {"objective": "variance", "horizon": 4}}, {}),
        ("short_run", {"a": [[1, 0, 0], ["free", 1, 0], ["free", "free", 1]]}, {}),
        (
            "signs",
            {"restrictions": [{"variable": "x", "sign": "positive"}]},
            {"shock_direction": [0, 1, 0.5]},
        ),
        (
            "volatility",
            {"volatility": {"start": 60}},
            {"innovations": {"break_at": 0.5, "variance_ratios": [1, 4, 2]}},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_schemes_are_refused_with_a_remedy_that_works(scheme, keys, added):
    DATA.to_csv("data.csv", index=False)
    target = {"identification": scheme, "impulse": "x"} | keys
    spec = {"horizon": 2, "target": target, "estimators": [{"kind": "var", "lags": 1}]}
    Path("spec.yaml").write_text(to_yaml(spec))
    with pytest.raises(IrfsimError, match=f"no candidates for '{scheme}'") as refusal:
        advise("spec.yaml", "data.csv")
    assert len(list(Path().iterdir())) == 2
    assert all(f"`{key}" in str(refusal.value) for key in added)
    remedy = re.search("`irfsim (calibrate .*?)`", str(refusal.value))[1]
    command(remedy.replace("SPEC", "spec.yaml").replace("FILE", "data.csv"))
    target.pop("volatility", None)
    study = spec | {"name": "own", "sample_sizes": [120], "dgps": [{"from": "dgp.yaml"} | added]}
    run = irfsim.run(study, reps=2, jobs=1, quiet=True)
    assert np.isfinite(irfsim.tabulate(run, "summary").to_pandas().rmse).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": {"end": 15}}, "too short for advice on 3 series: that needs 16 periods"),
        ({"data": {"variables": ["x"], "controls": ["y"]}}, "no wide panel"),
        ({"target": {"parameters": ["rho"]}, "estimators": []}, "no true value"),
        ({"target": TARGETS["instrument"] | {"scale": "sd"}, "estimators": []}, "scale: unit"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(IrfsimError, match=message):
        advise(SPEC | change, DATA)
    assert not list(Path().iterdir())
