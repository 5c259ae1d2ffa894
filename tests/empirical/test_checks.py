"""Each check finds its risk, and is silent without it."""

import numpy as np
import pytest

import irfsim
from irfsim.core.estimator import ESTIMATORS, all_cautions, interval_kinds
from irfsim.core.resolving import empirical_problem
from irfsim.core.target import Target
from irfsim.empirical.checks.catalogue import CHECKS
from irfsim.empirical.first_stage import first_stage
from tests.empirical.cases import autoregression, checked, found, garch, labels, noise, panel

LP = {"kind": "lp", "label": "LP", "lags": 1, "interval": "volatility_robust"}
VAR = LP | {"kind": "var", "label": "VAR"}
HC1 = LP | {"label": "HC1", "interval": "hc1"}
OBSERVED = {"identification": "observed", "impulse": "x", "responses": ["y"]}
IV = {"identification": "instrument", "impulse": "g", "instrument": "z"}
PANEL = {"unit": "unit", "period": "period"}


def spec(target, *estimators, horizon=4, **keys):
    return {"horizon": horizon, "target": target, "estimators": list(estimators)} | keys


def instrumented(periods, strength):
    e = noise(3, periods)
    return {"z": strength * e[0] + e[2], "g": e[0], "y": 0.5 * e[0] + e[1]}


WEAK = instrumented(200, 0.1)


@pytest.mark.parametrize(
    ("target", "interval"),
    [
        ({"impulse": "g"}, "delta"),
        ({"impulse": "g"}, {"kind": "bootstrap", "resampling": "block", "draws": 20}),
        (IV, {"kind": "bootstrap", "method": "percentile_t", "draws": 20}),
        (IV, "volatility_robust"),
    ],
    ids=["delta", "blocks", "percentile-t", "instrument"],
)
def test_long_normal_data_get_no_caution(target, interval):
    long = spec(target, VAR | {"interval": interval}, HC1, data={"variables": ["g", "y"]})
    assert {each.outcome for each in checked(long, instrumented(2000, 3))} == {"clear"}


def test_persistence_is_stated_once_with_its_root():
    data = {"y": autoregression(0.98, noise(160))}
    (text,) = irfsim.fit(
        spec({"impulse": "y", "scale": "unit"}, VAR, LP, horizon=20), data
    ).cautions
    y = data["y"]
    assert text.startswith("Caution for VAR, LP: The largest root")
    assert f"is {np.polyfit(y[:-1], y[1:], 1)[0]:.2f}, with 159 observations" in text


@pytest.mark.parametrize(
    ("periods", "horizon", "expected"), [(160, 20, True), (160, 0, False), (4000, 20, False)]
)
def test_persistence_is_weighed_against_the_sample_and_the_horizon(periods, horizon, expected):
    data = {"y": autoregression(0.95, noise(periods))}
    assert ("persistence" in found(spec({"impulse": "y"}, LP, horizon=horizon), data)) == expected


def test_a_trend_that_is_removed_is_not_persistence():
    data, plain = {"y": np.arange(160) + noise(160)}, spec({"impulse": "y"}, LP, horizon=20)
    assert "persistence" in found(plain, data)
    assert "persistence" not in found(plain | {"trend": "linear"}, data)


def test_the_remedy_for_persistence_is_cautioned_only_nearer_a_unit_root():
    drawn = {"kind": "bootstrap", "draws": 20}
    remedy = LP | {"label": "remedy", "bias_correction": True, "interval": drawn}
    both = spec({"impulse": "y"}, LP, remedy, horizon=20)
    for root, expected in ((0.85, ["LP"]), (1, ["LP", "remedy"])):
        finding = found(both, {"y": autoregression(root, noise(160))})["persistence"]
        assert labels(finding) == expected


@pytest.mark.parametrize(
    ("lags", "horizon", "expected"), [(2, 8, True), ("bic", 8, False), (6, 8, False), (2, 5, False)]
)
def test_an_effect_beyond_the_lags_concerns_the_var_and_not_the_projection(lags, horizon, expected):
    x, u = noise(2, 300)
    both = spec(OBSERVED, VAR | {"lags": lags}, LP | {"lags": 2}, horizon=horizon)
    finding = found(both, {"x": x, "y": x + u + np.roll(x, 6)}).get("few_lags")
    assert bool(finding) == expected
    if finding:
        assert labels(finding) == ["VAR"]
        assert "'y' 6 periods later" in finding.text and "Prefer 'LP'" in finding.text


@pytest.mark.parametrize(
    ("units", "periods", "root", "expected"),
    [(100, 30, 0.9, ["FE LP", "SPJ LP"]), (100, 60, 0.5, ["FE LP"]), (15, 200, 0.5, [])],
)
def test_nickell_bias(units, periods, root, expected):
    x, u = noise(2, units, periods)
    findings = found(spec(OBSERVED, data=PANEL), panel(x=x, y=autoregression(root, x + u)))
    assert list(findings) == ["nickell_bias"] * bool(expected)
    if expected:
        assert labels(findings["nickell_bias"]) == expected
        assert "Prefer 'SPJ LP'" in findings["nickell_bias"].text


def test_whoever_has_taken_the_remedy_is_told_that_no_key_helps():
    x, u = noise(2, 100, 30)
    jackknife = {"kind": "panel_lp", "bias_correction": "jackknife", "interval": "cluster"}
    data = panel(x=x, y=autoregression(0.9, x + u))
    finding = found(spec(OBSERVED, jackknife, data=PANEL), data)["nickell_bias"]
    assert finding.change is None
    assert "No key of this spec" in finding.text


@pytest.mark.parametrize(("spell", "expected"), [(8, True), (40, False)])
def test_a_rare_regime(spell, expected):
    (x, u), state = noise(2, 160), np.zeros(160)
    state[40 : 40 + spell] = state[110 : 110 + spell] = 1
    target = OBSERVED | {"state": {"kind": "threshold", "variable": "s", "threshold": 0.5}}
    data = {"x": x, "y": autoregression(0.5, x + u), "s": state}
    findings = found(spec(target, HC1, VAR, data={"variables": ["y"]}), data)
    assert list(findings) == ["rare_regime"] * expected
    if expected:
        assert labels(findings["rare_regime"]) == ["HC1"]
        assert "'high' has about 16 observations" in findings["rare_regime"].text


@pytest.mark.parametrize("kind", ["lp", "shock_lp", "base_lp", "jorda_lp"])
def test_few_events(kind):
    def text(shock, interval="newey_west"):
        estimator = {"kind": kind, "interval": interval}
        finding = found(spec(OBSERVED, estimator), {"x": shock, "y": shock + u}).get("few_events")
        return finding.text if finding else ""

    (x, u), time = noise(2, 140), np.arange(140)
    rare = np.isin(time, [40, 90]) * 1.0
    assert "'x' differs from 0 in only 2 of the 140 periods" in text(rare)
    assert "in effect from 1 of the 140" in text(x + 500 * (time == 70))
    assert text(x) == text(rare, None) == ""


def test_few_events_in_one_regime():
    (x, u), state = noise(2, 300), np.arange(300) >= 150
    x[153:] = 0
    target = OBSERVED | {"state": {"kind": "weight", "variable": "s"}}
    data = {"x": x, "y": x + u, "s": state * 1.0}
    findings = found(spec(target, HC1, data={"variables": ["y"]}), data)
    assert "2 of the 149 periods of the regime 'high'" in findings["few_events"].text


@pytest.mark.parametrize("common", [False, True])
def test_few_events_in_a_panel(common):
    x, u = np.zeros((30, 40)), noise(30, 40)
    x[slice(None) if common else [3, 9, 20], [12, 20, 27]] = 1
    finding = found(spec(OBSERVED, horizon=2, data=PANEL), panel(x=x, y=x + u))["few_events"]
    assert f"only 3 of the {'40 periods' if common else '1200 observations'}" in finding.text
    assert finding.change is None


@pytest.mark.parametrize(
    ("units", "periods", "interval", "expected"),
    [
        (4, 100, "cluster", "from 4 of the 4 units"),
        (4, 100, {"kind": "cluster", "by": "period"}, None),
        (30, 30, "driscoll_kraay", "periods are left at horizon 4"),
        (30, 30, "cluster", None),
    ],
    ids=["few units", "many periods", "few periods", "many units"],
)
def test_few_clusters(units, periods, interval, expected):
    x, u = noise(2, units, periods)
    estimator = {"kind": "panel_lp", "interval": interval}
    finding = found(spec(OBSERVED, estimator, data=PANEL), panel(x=x, y=x + u)).get("few_clusters")
    assert expected in finding.text if expected else finding is None


@pytest.mark.parametrize(
    ("periods", "arch", "persistence", "scale", "expected"),
    [
        (2000, 0.3, 0.6, "sd", {"clustered_volatility": ["delta", "HC1"]}),
        (2000, 0.3, 0.6, "unit", {"changing_volatility": ["delta"]}),
        (500, 0.1, 0.98, "sd", {"persistent_volatility": ["delta", "HC1", "LP"]}),
    ],
)
def test_garch(periods, arch, persistence, scale, expected):
    data = {"y": autoregression(0.5, garch(noise(periods), arch, persistence))}
    estimators = VAR | {"label": "delta", "interval": "delta"}, HC1, LP
    findings = found(spec({"impulse": "y", "scale": scale}, *estimators), data)
    assert {topic: labels(each) for topic, each in findings.items()} == expected


def test_stochastic_volatility_is_too_persistent_for_volatility_robust():
    level, shocks = noise(2, 240)
    data = {"y": np.exp(0.15 * autoregression(0.98, level)) * shocks}
    finding = found(spec({"impulse": "y"}, VAR), data)["persistent_volatility"]
    assert finding.change.target == {"scale": "unit"}


def test_volatility_that_depends_on_the_level_breaks_the_condition_of_volatility_robust():
    y = noise(3000)
    for t in range(1, len(y)):
        y[t] = 0.8 * y[t - 1] + (0.6 if abs(y[t - 1]) < 1.2 else 1.4) * y[t]
    assert list(found(spec({"impulse": "y"}, VAR), {"y": y})) == ["asymmetric_volatility"]


def test_the_change_in_volatility_that_identifies_the_shock_is_no_risk():
    a, b = noise(2, 400)
    a[200:] *= 3
    target = {"identification": "volatility", "impulse": "a", "volatility": {"start": 201}}
    drawn = VAR | {"interval": {"kind": "bootstrap", "draws": 20}}
    assert not found(spec(target, drawn), {"a": a + 0.3 * b, "b": b})


def test_a_weak_instrument_concerns_all_but_the_anderson_rubin_sets():
    finding = found(spec(IV, LP, LP | {"label": "AR", "interval": "anderson_rubin"}), WEAK)
    assert labels(finding["weak_instrument"]) == ["LP"]
    assert "Prefer 'AR'" in finding["weak_instrument"].text


def test_one_first_stage_f_is_printed_and_the_others_stay_among_the_facts():
    several = spec(IV, VAR | {"instrument": "proxy"}, LP | {"lags": 6})
    fitted = irfsim.fit(several, WEAK, quiet=True)
    each = [float(part.split(",")[0]) for part in fitted.facts["Robust first-stage F"].split("; ")]
    one = first_stage(fitted._application, fitted._results)
    assert min(each) == round(one.value, 2) < max(each)
    assert f"Robust first-stage F: {one}.\n" in repr(fitted)
    assert f"F is {one.value:.2f}." in fitted.cautions[0]
    for head in ("First-stage F", "Wald statistic of the instrument"):
        assert head in fitted.facts
        assert head not in repr(fitted)


def _cases():
    x, u, s = noise(3, 200)
    plain, state = {"x": x, "y": x + u}, {"kind": "logistic", "variable": "s"}
    two = {"variables": ["x", "y"]}
    shifted = np.roll(s, 1)
    yield (
        "current_state",
        spec(OBSERVED | {"state": state | {"delay": 0}}, HC1, data=two),
        plain | {"s": s + x},
        plain | {"s": s},
    )
    yield (
        "smooth_transition",
        spec({"impulse": "x", "state": state}, HC1, data=two),
        plain | {"s": s, "x": x * np.exp(shifted / 2)},
        plain | {"s": s},
    )
    yield (
        "serial_correlation",
        spec(OBSERVED, {"kind": "jlp", "interval": "hc1"}),
        plain | {"x": autoregression(0.5, x)},
        plain,
    )
    subsets = {"kind": "subspace_lp", "interval": "newey_west", "dimension": 1}
    yield (
        "omitted_controls",
        spec(OBSERVED, subsets, data=two | {"controls": ["s", "w"]}),
        plain | {"s": s, "w": u[::-1], "x": x + shifted},
        plain | {"s": s, "w": u[::-1]},
    )
    for kind in ("minnesota_bvar", "penalized_lp"):
        yield "units", spec(OBSERVED, {"kind": kind}), plain | {"x": x / 100}, plain
    blocks = {"kind": "bootstrap", "resampling": "block", "draws": 20}
    long = dict(zip("xy", noise(2, 1000), strict=True))
    yield "few_blocks", spec(OBSERVED, VAR | {"interval": blocks}), plain, long


CASES = list(_cases())


@pytest.mark.parametrize(("topic", "given", "risky", "safe"), CASES, ids=[c[0] for c in CASES])
def test_a_known_weakness_is_printed_only_where_the_data_show_it(topic, given, risky, safe):
    assert found(given, risky)[topic].outcome == "found"
    assert [each.outcome for each in checked(given, safe) if each.topic == topic] == ["clear"]


def test_a_check_that_cannot_run_says_so():
    data = dict(zip("xyabcdef", noise(8, 16), strict=True))
    static = spec(OBSERVED | {"scale": "sd"}, HC1 | {"lags": 0}, horizon=1)
    (text,) = irfsim.fit(static, data, quiet=True).cautions
    assert "could therefore not be checked for persistence or persistent volatility" in text


def test_a_cumulated_shock_among_the_variables_does_not_prevent_the_checks():
    x, u = noise(2, 200)
    data = {"x": x, "y": x + u, "total": x.cumsum()}
    findings = found(spec(OBSERVED, HC1, horizon=12), data)
    assert [(each.topic, each.outcome) for each in findings.values()] == [("persistence", "found")]


def test_what_several_fits_find_is_stated_once():
    target = {"identification": "max_share", "impulse": "a", "share": {"horizon": 4}}
    a, b = noise(2, 400)
    data = {"a": a + np.roll(b, 1), "b": b}
    estimators = ({"kind": "var", "lags": lags} for lags in (1, 2))
    ties = [each for each in checked(spec(target, *estimators), data) if each.topic == "near_tie"]
    assert [len(each.entries) for each in ties] == [2]


def test_every_known_weakness_has_a_check():
    """Otherwise it would never be printed."""
    state = {"kind": "logistic", "variable": "y", "delay": 0}
    targets = [IV, {"impulse": "g"}, {"impulse": "g", "scale": "unit", "state": state}]
    problems = [empirical_problem(Target(**each), range(3), ["z", "g", "y"]) for each in targets]
    topics = {
        caution.topic
        for kind, model in ESTIMATORS.kinds().items()
        if kind not in ("plugin", "matching")
        for interval in interval_kinds(model)
        for problem in problems
        for caution in all_cautions(ESTIMATORS.build({"kind": kind, "interval": interval}), problem)
        if not caution.always
    }
    assert {"units", "weak_instrument"} < topics <= {check.topic for check in CHECKS}
