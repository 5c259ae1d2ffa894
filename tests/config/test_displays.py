"""Mistakes in `tables`, `figures` and `typeset` are found before the run, at their line."""

import re

import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.errors import ConfigError
from tests.studies import DGP, LONG, SHORT, plugin, write_study

SWEPT = DGP | {"label": "rho=$rho", "coefficients": [[["$rho", 0], [0.5, 0.5]]]}
DGPS = [SWEPT | {"sweep": {"rho": [0, 0.9]}}, DGP]
DELTA = SHORT | {"interval": "delta"}
ESTIMATORS = [DELTA, LONG | {"interval": "bootstrap"}, {"kind": "lp", "dgps": ["persistent"]}]
CLAIM = "kind: claims, dgps: [persistent], claims: [{claim: c, above: 0, estimator: short"
SUMMARIES = {"keep": "summaries"}
PARAMETERS = {"extends": "hall_ar1"}


def load(folder, entry, first_dgps=None, **changes):
    path = write_study(folder, **{"dgps": DGPS, "estimators": ESTIMATORS} | changes)
    text = f"extends: {changes['extends']}\n" if "extends" in changes else path.read_text("utf-8")
    path.write_text(f"{text}{entry}\n", encoding="utf-8")
    return load_study(path, first_dgps=first_dgps)


def refused(folder, entry, words, changes):
    with pytest.raises(ConfigError, match=re.escape(words)) as caught:
        load(folder, entry, **changes)
    last = len((folder / "study.yaml").read_text("utf-8").splitlines())
    assert f"study.yaml, line {last}: " in str(caught.value)


TABLES = [
    ("kind: summary, dgps: [rho=0.8]", "match no DGP. Did you mean", {}),
    ("kind: summary, dgps: [rho=0], estimators: [lp]", "none of these runs", {}),
    ("kind: summary, responses: [x]", "no response is called 'x'", {}),
    ("kind: summary, sample_sizes: [51]", "Use 50, 80", {}),
    ("kind: summary, horizons: [1]", "The study keeps 0, 4", {"horizons": [0, 4]}),
    ("kind: summary, rows: [rh]", "Did you mean 'rho'", {}),
    ("kind: summary, measures: [se_ratio], estimators: [long]", "needs standard errors", {}),
    ("kind: summary, label: 'a}'", "use only letters", {}),
    ("kind: summary, label: coverage", "another kind of table", {}),
    ("kind: summary, label: a}, {kind: coverage, label: a", "called 'a' too", {}),
    ("kind: coverage, estimators: [lp]", "has an interval", {}),
    ("kind: joint-coverage, columns: [horizon]", "neither a key here", {}),
    ("kind: joint-coverage, estimators: [lp]", "has an interval", {}),
    ("kind: lowest-coverage, estimators: [lp]", "has an interval", {}),
    ("kind: validity, estimators: [lp]", "has an interval", {}),
    ("kind: rejection, estimators: [lp]", "has an interval", {}),
    ("kind: rejection, null: truth, size_adjusted: true", "Give a number as `null`", {}),
    ("kind: rejection, null: 1", "`keep: draws`", SUMMARIES),
    ("kind: rejection, size_adjusted: true", "`keep: draws`", SUMMARIES),
    ("kind: relative-median-error", "`keep: draws`", SUMMARIES),
    ("kind: scores", "`keep: draws`", SUMMARIES),
    ("kind: relative-mse, benchmark: lp", "does not run on the DGP 'rho=0'", {}),
    ("kind: joint-coverage, benchmark: lp}, {kind: relative-mse", "does not run on the DGP", {}),
    ("kind: relative-mse-range, pools: {a: 'b*'}", "matches no DGP", {}),
    ("kind: relative-mse-range, rows: [rho]", "neither a key here", {}),
    ("kind: parameters", "responses, not parameters", {}),
    ("kind: across-dgps", "estimates parameters", PARAMETERS),
    ("kind: invertibility", "no degree of invertibility", {"extends": "almuzara_sancibrian"}),
    ("kind: across-dgps, by: rho", "'persistent' has no such tag", {}),
    ("kind: across-dgps, measures: [coverage], estimators: [lp]", "measure of intervals", {}),
    ("kind: head-to-head, estimators: [long]", "needs two estimators", {}),
    ("kind: head-to-head, dgps: [rho=*], pairs: [[lp, long]]", "no estimator is called 'lp'", {}),
    ("kind: dgp-regression, dgps: [persistent]", "no numeric tag that varies", {}),
    (CLAIM + ", measure: inside, against: long}]", "`keep: draws`", SUMMARIES),
    (CLAIM + ", measure: coverage, against: lp}]", "'lp' has none", {}),
]
FIGURES = [
    ("kind: bias", "estimates parameters", PARAMETERS),
    ("kind: mean-responses", "estimates parameters", PARAMETERS),
    ("kind: length, estimators: [lp]", "has an interval", {}),
    ("kind: bias, rows: [horizon]", "neither a key here", {}),
    ("kind: bias, rows: [rho], grid: [2, 2]", "set the grid already", {}),
    ("kind: bias, groups: {a: [0, 1]}", "this figure's axis", {}),
    ("kind: bias, log: y", "can be negative", {}),
    ("kind: rmse, log: x", "cannot show horizon 0", {}),
    ("kind: rmse, log: y, y_limits: [0, 1]", "ends above zero", {}),
    ("kind: rmse, x_limits: [2, 1]", "the range is empty", {}),
    ("kind: rmse}, {kind: sd, label: rmse-1", "numbered in the same way", {}),
    ("kind: sweep, statistic: bais", "Did you mean 'bias'", {}),
    ("kind: sweep, x: roh", "neither a key here", {}),
    ("kind: sweep, x: rho", "'persistent' does not sweep 'rho'", {}),
    ("kind: sweep, dgps: [rho=*], log: x", "cannot show rho = 0", {}),
    ("kind: sweep, dgps: [rho=*], rows: [rho]", "used twice", {}),
    ("kind: sweep, x: sample_size, null: 1", "needs `statistic: rejection`", {}),
    ("kind: sweep, x: sample_size, statistic: rejection, null: 1", "`keep: draws`", SUMMARIES),
    ("kind: distribution", "`keep: draws`", SUMMARIES),
    ("kind: distribution, of: t_ratios, estimators: [long, lp]", "needs standard errors", {}),
    ("kind: distribution, rows: [dgp, horizon, sample_size]", "18 rows of panels", {}),
    (
        "kind: sweep, x: sample_size, grid: [1, 1]",
        "120 figures",
        {"dgps": [SWEPT | {"sweep": {"rho": [i / 40 for i in range(40)]}}], "estimators": [SHORT]},
    ),
    ("kind: mean-responses", "has room for 12", {}),
    ("kind: rmse-sweep, option: lags", "sweeps 'lags'", {}),
    ("kind: across-dgps, grid: [1, 2]", "has 4 panels", {}),
    ("kind: best-method, log: y", "one column for each horizon", {}),
]
TYPESET = [
    (r"roh: '$\rho$'", "no name or label 'roh'"),
    ("T: '$T$'", "Did you mean 'sample_size'"),
    (r'rho: "$\rho$"', "Use single quotes"),
    (r"rho: '$\rho'", "unmatched"),
    (r"rho: '$\hat{\rho$'", "unmatched"),
    ("rho: '5%'", r"Write \%"),
    ("rho: 'r_1'", "between dollar signs"),
    (r"rho: '$\rhoo$'", "Matplotlib cannot draw"),
    (r"rho: '\textsc{r}'", "Matplotlib cannot draw"),
]


@pytest.mark.parametrize(("entry", "words", "changes"), TABLES, ids=[each[0] for each in TABLES])
def test_a_mistake_in_a_table(tmp_path, entry, words, changes):
    refused(tmp_path, f"tables: [{{{entry}}}]", words, changes)


@pytest.mark.parametrize(("entry", "words", "changes"), FIGURES, ids=[each[0] for each in FIGURES])
def test_a_mistake_in_a_figure(tmp_path, entry, words, changes):
    refused(tmp_path, f"figures: [{{{entry}}}]", words, changes)


@pytest.mark.parametrize(("entry", "words"), TYPESET, ids=[each[0] for each in TYPESET])
def test_a_mistake_in_typeset(tmp_path, entry, words):
    refused(tmp_path, f"figures: [bias]\ntypeset: {{{entry}}}", words, {})


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("kind: summary, dgps: [persistent, rho=1]", "no DGP is called 'rho=1'"),
        ("kind: diagnostics, horizons: [9]", "no horizon 9"),
        ("kind: scores, weights: {persistant: 2}", "Did you mean 'persistent'"),
        ("kind: ranking, rows: [dgp]", "fixed layout"),
        ("kind: joint-coverage, benchmark: lp", "widths are blank"),
        ("kind: validity, pool: roh", "has 'roh='"),
        ("kind: validity, reasons: [{name: a, topic: clustered}]", "mean 'clustered_volatility'"),
    ],
)
def test_what_earlier_releases_passed_over_gets_a_notice(tmp_path, entry, words):
    (notice,) = load(tmp_path, f"tables: [{{{entry}}}]").notices
    assert words in notice and "study.yaml, line " in notice


def test_dgps_past_first_dgps_are_no_mistake(tmp_path):
    last = DGP | {"target": {"responses": ["x"]}}
    entry = "{kind: summary, dgps: [persistent], responses: [x], estimators: [lp]}, scores"
    entry = f"tables: [{entry}]\nfigures: [{{kind: bias, responses: [x]}}]\ntypeset: {{x: $x$}}"
    assert load(tmp_path, entry, first_dgps=1, dgps=[DGPS[0], last]).notices == []


@pytest.mark.parametrize("returned", ["{'estimate': 0, 'se': 1}", "0, -level, level"])
def test_a_plugin_has_t_ratios_if_it_returns_standard_errors(tmp_path, returned):
    mine = {"estimators": [plugin(tmp_path, f"def estimate(data, level):\n    return {returned}")]}
    entry = "figures: [{kind: distribution, of: t_ratios}]"
    if "se" in returned:
        load(tmp_path, entry, **mine)
    else:
        refused(tmp_path, entry, "have a plug-in return `se`", mine)


def test_an_inherited_table_that_does_not_suit_gets_a_notice(tmp_path):
    load(tmp_path, "tables: [coverage]\ntypeset: {long: $L$}")
    (notice,) = load_study({"extends": tmp_path / "study.yaml", "estimators": [SHORT]}).notices
    assert "has an interval" in notice and "its own `tables`" in notice


CHOSEN = {"estimators": [SHORT, {"kind": "var", "label": "aic", "lags": "aic"}], "dgps": [DGP]}
EVENT = "kind: claims, claims: [{claim: c, above: 0, estimator: aic, diagnostic: "


@pytest.mark.parametrize("command", [irfsim.validate, irfsim.dry_run, irfsim.run])
@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("kind: diagnostics, name: lag", "the diagnostic 'lag'. Did you mean 'lags'"),
        ("kind: diagnostics, name: lags, estimators: [short]", "the diagnostic 'lags'. Use an"),
        ("kind: diagnostics, estimators: [short]", "any diagnostic"),
        (EVENT + "{name: lag, above: 1, rate: 0.5}}]", "the diagnostic 'lag'"),
    ],
)
def test_a_diagnostic_that_is_not_recorded(tmp_path, monkeypatch, command, entry, words):
    monkeypatch.chdir(tmp_path)
    load(tmp_path, f"tables: [{{{entry}}}]", **CHOSEN)
    with pytest.raises(ConfigError, match=rf"study.yaml, line \d+: .*records {words}"):
        command(tmp_path / "study.yaml")
    assert not list(tmp_path.rglob("*.parquet"))


def test_a_diagnostic_that_one_estimator_records_is_no_mistake(tmp_path):
    load(tmp_path, "tables: [diagnostics, {kind: diagnostics, name: lags}]", **CHOSEN)
    assert "diagnostic" not in irfsim.validate(tmp_path / "study.yaml")


def test_a_plugin_may_record_a_diagnostic_in_only_some_samples(tmp_path):
    returned = "{'estimate': data[:5, 1], 'diagnostics': {'steps': 3}}"
    mine = plugin(tmp_path, f"def estimate(data):\n    return {returned}")
    tables = "tables: [{kind: diagnostics, name: step}, {kind: diagnostics, name: steps}]"
    load(tmp_path, tables, estimators=[mine])
    _, notice = irfsim.validate(tmp_path / "study.yaml").splitlines()
    assert "on a trial data set" in notice and "Did you mean 'steps'" in notice
