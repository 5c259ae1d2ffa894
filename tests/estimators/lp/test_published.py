"""Published specifications and outside reference values, from a spec and a data file."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import irfsim
from irfsim.config.spec import load_application
from irfsim.core.streams import Streams

HAC = {"kind": "newey_west", "lags": "h+1"}
SLACK = {"kind": "threshold", "variable": "unemp", "threshold": 6.4999}
FISCAL = {"identification": "instrument", "impulse": "g", "instrument": "newsy"}
FISCAL |= {"quantity": "multiplier"}


def estimated(spec, file):
    """The first estimator's result, and the labels of its rows."""
    application = load_application(spec, str(file))
    estimator, problem = application.spec.estimators[0].estimator, application.problem
    return estimator.apply(application.samples, problem, Streams(0, [0])), problem.outputs


def test_rameys_monetary_projection(shared):
    """Ramey (2016), her result workbook."""
    current = ["lip", "unemp", "lcpi", "lpcom"]
    spec = {
        "horizons": [12, 36, 48],
        "data": {"variables": [*current, "ffr"], "shock_sample": ["1969-04", "1996-12"]},
        "target": {"identification": "observed", "impulse": "rrshock", "responses": ["lip"]},
        "estimators": [{"kind": "lp", "lags": 2, "contemporaneous": current, "interval": HAC}],
    }
    file = shared / "methods/applied/data/ramey2016_monetary_lp.csv"
    table = irfsim.estimate(spec, file, quiet=True)
    assert_allclose(table["estimate"], [-1.456379, -0.297259, 0.334945], atol=6e-7)
    se = estimated(spec, file)[0].se[0, 0, spec["horizons"]]
    assert_allclose(se, [0.499179, 0.831665, 0.773425], atol=6e-7)


def test_rameys_tax_projection(shared):
    spec = {
        "horizon": 20,
        "trend": "quadratic",
        "dummies": ["1975Q2"],
        "data": {"variables": ["ly", "lg", "ltax"], "shock_sample": ["1950Q1", "2007Q4"]},
        "target": {"identification": "observed", "impulse": "rrtaxu", "responses": ["ly"]},
        "estimators": [{"kind": "lp", "lags": 4, "shock_lags": 0, "interval": HAC}],
    }
    result = estimated(spec, shared / "methods/applied/data/ramey2016_tax_lp.csv")[0]
    assert_allclose(result.estimate[0, 0, [0, 8, 20]], [-0.740127, -1.772364, -0.530884], atol=6e-7)
    assert_allclose(result.se[0, 0, [0, 8, 20]], [0.333983, 0.737820, 0.948198], atol=6e-7)


def ramey_zubairy(shared, target, interval=HAC):
    spec = {"horizon": 20, "data": {"variables": ["y", "g"]}, "target": target}
    spec["estimators"] = [{"kind": "lp", "lags": 4, "interval": interval}]
    return estimated(spec, shared / "methods/nonlinear/data/ramey_zubairy_2018.csv")


def test_ramey_and_zubairys_multipliers(shared):
    """Stata's output, as recorded in the tests of LocalProjections.jl."""
    news = ramey_zubairy(shared, FISCAL)[0]
    expected = [1.306459420753, 0.6689611146745, 0.7096110638625]
    assert_allclose(news.estimate[0, 0, [0, 8, 16]], expected, rtol=1e-8)
    assert_allclose(news.diagnostics["first_stage_hac_f"][0, [0, 8]], [3.02, 16.23], atol=0.005)
    both = FISCAL | {"instrument": ["newsy", "g"]}
    found = ramey_zubairy(shared, both)[0].estimate[0, 0, [8, 16]]
    assert_allclose(found, [0.4509452247638, 0.5591002357465], rtol=1e-8)
    by_slack = ramey_zubairy(shared, both | {"state": SLACK})[0].estimate[0]
    table = pd.read_csv(shared / "methods/nonlinear/reference/ramey_zubairy_multipliers.csv")
    assert_allclose(by_slack[:2, table.horizon].T, table[["low", "high"]], rtol=1e-8)


def entries(result, labels, table, field):
    rows = [labels.index(label) for label in table.label]
    return getattr(result, field)[0, rows, table.horizon]


def test_ramey_and_zubairys_responses_by_slack(shared):
    target = {"identification": "observed", "impulse": "newsy", "state": SLACK}
    result, labels = ramey_zubairy(shared, target, "newey_west")
    table = pd.read_csv(shared / "methods/nonlinear/reference/ramey_zubairy_responses.csv")
    table["label"] = table.response + " | " + table.regime
    assert_allclose(entries(result, labels, table, "estimate"), table.estimate, rtol=1e-6)
    assert_allclose(entries(result, labels, table, "se"), table.se_newey_west, rtol=1e-6)


def check_series(shared, table, target, options):
    for interval in ("hc1", "newey_west"):
        spec = {"horizon": int(table.horizon.max()), "data": {"variables": ["y", "w"]}}
        spec["target"] = {"identification": "observed", "impulse": "x"} | target
        spec["estimators"] = [{"kind": "lp", "lags": 2, "interval": interval} | options]
        found = estimated(spec, shared / "methods/nonlinear/reference/series.csv")
        for field, column in (("estimate", "estimate"), ("se", f"se_{interval}")):
            assert_allclose(entries(*found, table, field), table[column], rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize(
    ("design", "state"),
    [
        ("threshold", {"kind": "threshold", "variable": "z", "threshold": 0.2}),
        ("threshold_shock_only", {"kind": "threshold", "variable": "z", "threshold": 0.2}),
        ("logistic", {"kind": "logistic", "variable": "z", "threshold": 0.2}),
        ("sign", {"kind": "sign"}),
        ("size", {"kind": "size", "threshold": 1}),
    ],
)
def test_states_equal_the_reference(shared, design, state):
    table = pd.read_csv(shared / "methods/nonlinear/reference/state_expected.csv")
    table = table[table.design == design].assign(label=lambda t: t.response + " | " + t.regime)
    check_series(
        shared, table, {"state": state}, {"interact": "shock" if "only" in design else "all"}
    )


def test_long_differences_equal_the_reference(shared):
    table = pd.read_csv(shared / "methods/nonlinear/reference/long_difference_expected.csv")
    for (form, lags, trend), part in table.groupby(["form", "shock_lags", "trend"]):
        options = {"form": form, "shock_lags": int(lags), "trend": "linear" if trend else "none"}
        check_series(shared, part.assign(label=part.response), {}, options)


def largest_gap(spec, data, expected):
    expected = pd.read_csv(expected)
    table = irfsim.estimate(spec, data, quiet=True).to_pandas()
    both = expected.merge(table, "left", ["response", "horizon"])
    return (both.estimate_x - both.estimate_y).abs().max(skipna=False)


@pytest.mark.parametrize(
    ("trend", "file"), [("none", "expected.csv"), ("linear", "expected_paper_common_trend.csv")]
)
def test_tenreyro_and_thwaites(shared, trend, file):
    """Tenreyro and Thwaites (2016), from their program run in Octave."""
    case = shared / "methods/applied/cases/tenreyro_thwaites_2016"
    state = {"kind": "weight", "variable": "F", "delay": 0}
    spec = {
        "horizon": 20,
        "trend": trend,
        "data": {"variables": ["gdp", "ffr"], "shock_sample": ["1969Q1", "2002Q4"]},
        "target": {"identification": "observed", "impulse": "shock", "state": state},
        "estimators": [{"kind": "lp", "lags": 1, "shock_lags": 0, "common": ["trend"]}],
    }
    assert largest_gap(spec, case / "data.csv", case / file) < 1e-10


def test_auerbach_and_gorodnichenko(shared):
    """Ramey and Zubairy's (2018) program, whose output was recorded to two decimals."""
    case = shared / "methods/applied/cases/auerbach_gorodnichenko_rz2018"
    state = {"kind": "logistic", "variable": "GDP_MA", "threshold": 0.8, "slope": 3}
    state["standardize"] = False
    controls = {"shock_lags": 0, "lags_of": {"GDP_MA": 4}, "common": ["constant", "GDP_MA"]}
    spec = {
        "horizon": 19,
        "data": {"variables": ["Gov", "Tax", "GDP"], "shock_sample": ["1949Q3", None]},
        "target": {"identification": "observed", "impulse": "Gov_shock_mean", "state": state},
        "estimators": [{"kind": "lp", "lags": 3} | controls],
    }
    assert largest_gap(spec, case / "ag_data.csv", case / "expected.csv") <= 0.005
