"""`advise`, its DGPs and its tables."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from irfsim.config.study import load_study
from irfsim.data.var_spread import var_spread
from irfsim.errors import IrfsimError
from irfsim.kernels.var.dynamics import largest_root
from irfsim.report.scores import Scores
from irfsim.workflows.advice import advise
from irfsim.workflows.reporting import format_tables
from tests.support import fit, simulate

PROCESS = {
    "kind": "var",
    "variables": ["z", "x", "y"],
    "coefficients": [[[0, 0, 0], [0.3, 0.7, 0], [0, 0.5, 0.5]]],
    "impact": [[2, 0, 0], [1, 1, 0], [0, 0.3, 1]],
}
DATA = pd.DataFrame(
    simulate(PROCESS, {"impulse": "z"}, 0, 120)[0].data[0], columns=PROCESS["variables"]
)
TARGETS = {
    "recursive": {"impulse": "x"},
    "long_run": {"identification": "long_run", "impulse": "x", "cumulate": True},
    "observed": {"identification": "observed", "impulse": "z"},
    "instrument": {"identification": "instrument", "impulse": "x", "instrument": "z"},
}
SPEC = {"name": "own", "horizon": 3, "target": TARGETS["recursive"], "estimators": ["var", "lp"]}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (TARGETS["observed"], [1, 1.3]),
        (TARGETS["observed"] | {"scale": "unit"}, [0.5, 0.65]),
        (TARGETS["instrument"], [1, 1.3]),
    ],
)
def test_the_augmented_var_s_truth_is_what_a_long_sample_shows(target, expected):
    dgp = {"kind": "augmented_var", "process": PROCESS}
    if target["identification"] == "instrument":
        dgp["unobserved"] = [5, 2]
    samples, problem, truth = simulate(dgp, target, 1, 40_000)
    np.testing.assert_allclose(truth[0], expected)
    assert np.isnan(samples.data).sum() == sum(dgp.get("unobserved", ()))
    np.testing.assert_allclose(fit({"kind": "lp"}, samples, problem).estimate[0], truth, atol=0.03)


def test_the_spread_surrounds_the_fit_and_is_never_explosive():
    def spread(values, seed):
        options = {"instrumented": True, "radius": 1.0, "generator": np.random.default_rng(seed)}
        scenarios = var_spread(values, ("z", "x", "y"), 5, **options)
        return {label: dgp for members in scenarios.values() for label, dgp in members.items()}

    fitted = sm.tsa.VAR(DATA.to_numpy()).fit(1)
    spreads = [spread(DATA.to_numpy(), seed) for seed in range(100)]
    np.testing.assert_allclose(spreads[0]["short lags: VAR(1)"]["coefficients"], fitted.coefs)
    draws = [s[f"uncertain: VAR(1) draw {n}"]["coefficients"][0] for s in spreads for n in (1, 2)]
    np.testing.assert_allclose(np.std(draws, axis=0), fitted.stderr[1:].T, rtol=0.2)
    assert not np.array(spreads[0]["invertible: VAR(1)"]["coefficients"])[:, :, 0].any()
    for dgp in spread(DATA.to_numpy() + 1.06 ** np.arange(120)[:, None], 0).values():
        assert largest_root(np.hstack(dgp["coefficients"])[None])[0] < 1 + 1e-6


@pytest.mark.parametrize("name", TARGETS)
def test_the_standard_set_under_each_identification(name):
    data = DATA.assign(z=DATA.z.mask(DATA.index < 20)) if name == "instrument" else DATA
    spec = {"name": "own", "horizon": 3, "target": TARGETS[name]}
    table = advise(spec, data, reps=8, jobs=1, quiet=True).to_pandas()
    assert np.isfinite(table.rmse).all()
    assert not table.n_failed.any()
    assert ("LP" in set(table.estimator)) == (name != "long_run")
    assert ("invertible" in set(table.scenario)) == (name == "instrument")
    assert {case.periods for case in load_study("own_advice.yaml").cases} == {120}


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
    table = advise(spec, DATA, reps=40, jobs=1, config="sub/study.yaml", out="run", quiet=True)
    scores = table.to_pandas().query("horizons == '2-3'").set_index(["scenario", "estimator"])
    draws = pd.read_parquet("run/draws").query("horizon >= 2").astype({"dgp": str})
    truths = {c.entry.label: c.truth[0] for c in load_study("sub/study.yaml").cases}
    truth = np.array([truths[d][h] for d, h in zip(draws.dgp, draws.horizon, strict=True)])
    draws = draws.assign(
        square=(draws.estimate - truth) ** 2, covers=(draws.lower <= truth) & (truth <= draws.upper)
    )
    cells = draws.groupby(["estimator", "dgp"], observed=True)[["square", "covers"]].mean()

    def overall(values):
        return values.groupby(lambda label: label.partition(":")[0]).mean().mean()

    ratio = np.exp(overall(np.log(cells.square["LP"] / cells.square["VAR"]) / 2))
    assert scores.rmse["overall", "LP"] == pytest.approx(ratio)
    assert scores.coverage["overall", "LP"] == pytest.approx(overall(cells.covers["LP"]))
    assert scores.rmse_rank["overall", "VAR"] == scores.rmse_rank["overall", "twin"]
    assert scores.rmse_rank["overall", "noise"] == 4
    assert "VAR ≈ twin" in format_tables("run", "ranking").replace("twin ≈ VAR", "VAR ≈ twin")


def test_ties_use_the_pairing():
    def tiers(correlation):
        value = np.broadcast_to([1.1, 1.0, np.nan], (5, 1, 3))
        covariance = 0.01 * (correlation + (1 - correlation) * np.eye(3))
        return Scores(value, np.broadcast_to(covariance, (5, 1, 3, 3)), np.zeros(3)).tiers(
            "rmse", 0
        )

    assert tiers(0) == [[1, 0]]
    assert tiers(0.99) == [[1], [0]]


def test_an_edited_config_is_kept():
    advise(SPEC, DATA, reps=2, jobs=1, quiet=True)
    advise(SPEC, DATA, reps=3, jobs=1, quiet=True)
    path = Path("own_advice.yaml")
    edited = path.read_text().replace("replications: 3", "replications: 5000")
    path.write_text(edited)
    with pytest.raises(IrfsimError, match="has been edited"):
        advise(SPEC, DATA, reps=3, jobs=1, quiet=True)
    assert path.read_text() == edited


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
