"""The schemes in a study, from the config to the tables."""

import numpy as np
import pandas as pd
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.errors import ConfigError
from tests.identification.common import BREAK, NAMES, PROCESS, TIGHTENING, column, fitted, sample

SIGNS = {"identification": "signs", "impulse": "i", "restrictions": TIGHTENING}
# In the population x has the set [0.05, 0.05], from which a short sample often strays below zero.
FRAGILE = PROCESS | {"label": "fragile", "impact": [[1, 0, 0], [0, 1, 0], [0.3, 0.3, 1]]}
FRAGILE["coefficients"] = [[[0.5, 0, 0.05], [0, 0.5, 0], [0, 0, 0.5]]]
FRAGILE["target"] = {
    "restrictions": [
        *({"variable": name, "sign": "zero"} for name in ("x", "pi")),
        {"variable": "i", "sign": "positive"},
        {"variable": "x", "sign": "positive", "horizons": 1},
    ]
}
INTERVALS = [
    {"kind": "identified_set", "label": "set"},
    {"kind": "credible", "level": 0.5, "draws": 40, "label": "uniform"},
    {"kind": "delta", "level": 0.9},
]
STUDY = {
    "sample_sizes": 60,
    "horizon": 2,
    "replications": 40,
    "dgps": [PROCESS, FRAGILE],
    "target": SIGNS,
    "estimators": [{"kind": "var", "lags": 1, "intervals": INTERVALS}],
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signs")
    return {
        keep: irfsim.run(STUDY | {"keep": keep}, out=folder / keep, jobs=1, quiet=True)
        for keep in ("draws", "summaries")
    }


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_the_statistics_of_sets_equal_pandas(runs, keep):
    keys = ["dgp", "estimator", "response", "horizon"]
    d = irfsim.draws(runs["draws"]).to_pandas()
    empty = d.status == "empty"
    counted = (d.lower.notna() | empty).map({True: 1.0, False: np.nan})
    terms = {
        "share_empty": empty,
        "coverage": counted * ((d.lower <= d.truth) & (d.truth <= d.upper)),
        "set_coverage": counted * ((d.lower <= d.set_lower) & (d.set_upper <= d.upper)),
        "wrong_sign": counted * np.where(d.truth > 0, d.upper < 0, d.lower > 0),
        "lower_bias": d.lower - d.set_lower,
        "upper_rmse": (d.upper - d.set_upper) ** 2,
        "excess_length": d.upper - d.lower - d.set_upper + d.set_lower,
    }
    expected = pd.DataFrame(terms).groupby([d[key] for key in keys]).mean()
    expected["upper_rmse"] **= 0.5
    found = irfsim.tabulate(runs[keep], "summary").to_pandas().set_index(keys).loc[expected.index]
    expected.loc[found.truth == 0, "wrong_sign"] = np.nan
    scored = found.coverage.notna()
    assert (found.truth[~scored] == 0).all()
    np.testing.assert_allclose(found[expected.columns][scored], expected[scored], atol=1e-12)
    assert 0.1 < found.loc["fragile"].share_empty.min() < 0.9
    assert found.wrong_sign.max() > 0
    assert not found.n_failed.any()
    assert (found.n_ok + found.n_empty == 40).all()


def test_the_tables_say_what_an_estimate_and_an_empty_set_are(runs):
    text = " ".join(irfsim.format_tables(runs["draws"], "summary").split())
    assert "Set coverage" in text
    assert "median over uniform rotations" in text
    assert "The estimated set is empty in up to" in text
    assert "Failed" not in text
    assert irfsim.write_report(runs["draws"], out=runs["draws"] / "page.md").exists()


def test_validity_holds_an_interval_to_the_set_and_leaves_the_uniform_prior_alone(runs, tmp_path):
    table = {"kind": "validity", "show": "estimators", "dgps": ["var"]}
    run = irfsim.run(STUDY | {"tables": [table]}, out=runs["draws"], jobs=1, quiet=True)
    rows = {row["estimator"]: row for row in irfsim.tabulate(run, "validity").to_pylist()}
    assert set(rows) == {"var uniform 50%", "var delta 90%"}
    assert rows["var uniform 50%"]["holds"] == "not judged"
    least = irfsim.tabulate(run, "summary").to_pandas().query("dgp == 'var'")
    least = least.query("estimator == 'var delta 90%'").set_coverage.min()
    assert rows["var delta 90%"]["coverage"].startswith(f"{least:.2f}")


def test_a_study_whose_sets_are_all_empty_has_results(tmp_path):
    wrong = [
        *FRAGILE["target"]["restrictions"][:3],
        TIGHTENING[0] | {"sign": "negative", "horizons": 1},
    ]
    study = STUDY | {"dgps": [FRAGILE | {"target": {"restrictions": wrong}}], "replications": 3}
    run = irfsim.run(study | {"sample_sizes": 500}, out=tmp_path, jobs=1, quiet=True)
    found = irfsim.tabulate(run).to_pandas()
    assert (found.share_empty == 1).all()
    assert (found.coverage == 0).all()
    assert "no shock meets the restrictions in the population" in " ".join(
        irfsim.format_tables(run).split()
    )


def test_other_studies_have_no_columns_for_sets(tmp_path):
    plain = STUDY | {"dgps": [PROCESS], "target": {"impulse": "i"}, "estimators": ["var"]}
    run = irfsim.run(plain, out=tmp_path, jobs=1, quiet=True)
    assert not {"set_lower", "set_coverage"} & {*irfsim.tabulate(run).column_names}
    with pytest.raises(ConfigError, match="`set_coverage` needs `identification: signs`"):
        irfsim.validate(plain | {"tables": [{"kind": "summary", "measures": ["set_coverage"]}]})


def model_case(target, **keys):
    """`PROCESS` as a state-space model, whose shocks have names."""
    matrices = {"a": PROCESS["coefficients"][0], "b": PROCESS["impact"]}
    model = {"kind": "state_space", "observables": NAMES, "shocks": ["d", "s", "m"]}
    model["timing"] = "lagged"
    model |= matrices | {"c": matrices["a"], "d": matrices["b"]} | keys
    study = STUDY | {"dgps": [model, PROCESS | {"innovations": keys.get("innovations", {})}]}
    return load_study(study | {"target": target, "estimators": ["var"]}).cases


@pytest.mark.parametrize(
    ("target", "keys"),
    [
        (SIGNS, {"shock": "m"}),
        ({"identification": "volatility", "impulse": "x", "volatility": {"rank": 3}}, BREAK),
        ({"identification": "max_share", "impulse": "x", "share": {"horizon": 9}}, {}),
        (
            {
                "identification": "short_run",
                "impulse": "all",
                "a": [[1, 0.5, 0], ["free", 1, 0], ["free", "free", 1]],
            },
            {"truth": "population"},
        ),
    ],
    ids=["signs", "volatility", "max_share", "short_run"],
)
def test_a_model_has_the_truth_of_the_same_var(target, keys):
    model, var = model_case(target, **keys)
    np.testing.assert_allclose(model.truth, var.truth, atol=1e-7)
    if target is SIGNS:
        np.testing.assert_allclose(model.identified_set, var.identified_set, atol=1e-7)


@pytest.mark.parametrize(
    ("target", "keys", "message"),
    [
        (SIGNS, {}, "needs a named shock"),
        (SIGNS, {"shock": "m", "truth": "population"}, "the model's own shock"),
        ({"identification": "volatility", "impulse": "x"}, BREAK | {"shock": "d"}, "picks 'm'"),
    ],
)
def test_a_model_whose_truth_is_unclear_is_refused(target, keys, message):
    with pytest.raises(ConfigError, match=message):
        model_case(target, **keys)


@pytest.mark.parametrize(
    ("target", "labels"),
    [
        (SIGNS, {"VAR uniform prior 95%", "VAR robust 95%", "VAR identified_set"}),
        (SIGNS | {"scale": "unit"}, {"VAR uniform prior 95%"}),
        (
            {"identification": "volatility", "impulse": "x", "volatility": {"start": 90}},
            {"VAR", "AIC VAR"},
        ),
        (
            {"identification": "max_share", "impulse": "x", "share": {"horizon": 9}},
            {"VAR", "BC VAR", "AIC VAR", "BVAR"},
        ),
    ],
    ids=["signs", "unit", "volatility", "max_share"],
)
def test_a_spec_without_estimators_gets_those_that_support_its_scheme(target, labels):
    found = irfsim.fit({"horizon": 2, "target": target}, sample(), quiet=True).to_pandas()
    assert set(found.estimator) == labels
    assert found[found.estimator != "BC VAR"].lower.notna().all()


@pytest.mark.parametrize("date", [pd.Period("1979Q3"), pd.Timestamp("1979-07-01")])
def test_a_targets_dates_may_be_those_of_pandas(date):
    data = pd.DataFrame(sample(), pd.period_range("1960Q1", periods=200, freq="Q"))

    def estimates(date):
        volatility = {"identification": "volatility", "impulse": "x", "volatility": {"start": date}}
        narrative = SIGNS | {"restrictions": [*TIGHTENING, {"date": date, "sign": "positive"}]}
        return [column(fitted(data, target)) for target in (volatility, narrative)]

    np.testing.assert_array_equal(estimates(date), estimates("1979Q3"))


def test_omitted_periods_are_left_out_of_a_set_and_refused_beside_dates():
    data = sample()
    spec = {"horizon": 2, "estimators": [{"kind": "var", "intervals": ["identified_set", "delta"]}]}
    spec |= {"target": SIGNS, "data": {"omit": ["50..52"]}}
    spoilt = {name: np.where(np.arange(200) == 50, 1e3, values) for name, values in data.items()}
    first, second = (irfsim.fit(spec, each, quiet=True).to_pandas() for each in (data, spoilt))
    assert first.lower.notna().all()
    pd.testing.assert_frame_equal(first, second)
    narrative = SIGNS | {"restrictions": [{"date": 99, "sign": "positive"}]}
    with pytest.raises(ConfigError, match=r"does not support `data\.omit`"):
        irfsim.fit(spec | {"target": narrative}, data)
