"""A remedy that is printed can be pasted into the spec."""

import re

import numpy as np
import pytest
import yaml

import irfsim
from irfsim.config.spec import load_application
from irfsim.empirical.checks.catalogue import CHECKS
from irfsim.empirical.checks.remedies import accepted_change
from tests.empirical.cases import autoregression, found, noise, panel

E = noise(5, 120)
SERIES = {"z": E[0] + E[2], "w": E[0] + E[3], "s": E[4]}
SERIES |= {"g": autoregression(0.5, E[0]), "y": autoregression(0.5, E[0] + E[1])}
P = noise(4, 12, 40)
UNITS = panel(z=P[0] + P[2], w=P[0, 0], s=P[3], g=P[0], y=P[0] + P[1])
RECURSIVE = {"impulse": "g"}
IV = {"identification": "instrument", "impulse": "g", "instrument": "z"}
STATE = {"state": {"kind": "threshold", "variable": "s", "delay": 0}}
SIGNS = {"identification": "signs", "impulse": "g"}
SIGNS["restrictions"] = [{"variable": "y", "sign": "positive"}]
PANEL = {"unit": "unit", "period": "period"}
LP, VAR = {"kind": "lp", "interval": "hc1"}, {"kind": "var", "interval": "bootstrap"}
FE = {"kind": "panel_lp", "interval": "cluster"}
KINDS = {
    "recursive": (RECURSIVE, LP, {}),
    "variance share": (RECURSIVE | {"quantity": "variance_share"}, VAR, {}),
    "proxy": (IV, VAR | {"instrument": "proxy"}, {}),
    "two instruments": (IV | {"instrument": ["z", "w"]}, LP, {}),
    "multiplier": (IV | {"quantity": "multiplier"}, LP, {}),
    "state": (RECURSIVE | STATE, LP, {}),
    "instrument and state": (IV | STATE, LP, {}),
    "omit": (IV, LP, {"omit": ["50..55"]}),
    "panel": (RECURSIVE | {"scale": "unit"}, FE, PANEL),
    "panel instrument": (IV, FE, PANEL),
    "panel instrument and state": (IV | STATE, FE, PANEL),
    "long_run": (RECURSIVE | {"identification": "long_run"}, VAR, {}),
    "signs": (SIGNS, VAR | {"interval": "credible"}, {}),
    "max_share": (RECURSIVE | {"identification": "max_share", "share": {"horizon": 2}}, VAR, {}),
    "short_run": (RECURSIVE | {"identification": "short_run", "a": [[1, 0], ["free", 1]]}, VAR, {}),
    "volatility": (
        RECURSIVE | {"identification": "volatility", "volatility": {"start": 61}},
        VAR,
        {},
    ),
}


def spec_of(target, estimator, data):
    data = data | {"variables": ["g", "y"]}
    keys = {"horizon": 2, "trend": "linear", "data": data}
    return keys | {"target": target, "estimators": [estimator | {"lags": 1}]}


def pasted(spec, change):
    """The spec with the printed keys, as a user would copy them."""
    printed = re.findall(r"`([^`]*: [^`]*)`", change.text)[0] if not change.label else None
    if change.target:
        return spec | {"target": spec["target"] | yaml.safe_load(printed)}
    return spec | {"estimators": [yaml.safe_load(printed) if printed else change.entry]}


def with_few_draws(spec):
    (entry,) = spec["estimators"]
    interval = entry["interval"]
    interval = {"kind": interval} if isinstance(interval, str) else interval
    if interval["kind"] in ("bootstrap", "credible"):
        interval = {"draws": 20} | interval
    return spec | {"estimators": [entry | {"interval": interval}]}


def assert_runs(spec, data):
    table = irfsim.estimate(with_few_draws(spec), data, quiet=True).to_pandas()
    assert (table.status == "ok").all()
    assert table.lower.notna().all()


@pytest.mark.parametrize("kind", KINDS)
def test_every_remedy_that_a_spec_accepts_runs(kind):
    spec, data = spec_of(*KINDS[kind]), UNITS if "panel" in kind else SERIES
    application = load_application(spec, data)
    changes = [
        accepted_change(application, application.spec.estimators, [remedy], lambda *_: True)
        for check in CHECKS
        for remedy in check.remedies
    ]
    accepted = {change.text: change for change in changes if change}
    assert accepted
    for change in accepted.values():
        assert_runs(pasted(spec, change), data)
        if "state" in kind:
            assert (change.entry or LP)["kind"] != "var"


BOOTSTRAP = {"kind": "bootstrap", "draws": 20}
COMMON = {"identification": "observed", "impulse": "w"}
STANDING = [
    ("wild_bootstrap", IV, VAR | {"instrument": "proxy"}, BOOTSTRAP | {"resampling": "wild"}),
    (
        "wild_bootstrap",
        RECURSIVE,
        LP,
        BOOTSTRAP | {"resampling": "wild", "multipliers": "rademacher"},
    ),
    ("reflection", RECURSIVE, VAR, BOOTSTRAP | {"method": "hall"}),
    (
        "reflection",
        RECURSIVE,
        {"kind": "var", "bias_correction": True},
        BOOTSTRAP | {"method": "hall"},
    ),
    ("few_draws", RECURSIVE, LP, BOOTSTRAP | {"band": "sup_t"}),
    ("too_long", RECURSIVE, VAR, {"kind": "delta", "form": "lutkepohl_poskitt"}),
    ("too_long", RECURSIVE, {"kind": "jorda_lp"}, "kilian_kim"),
    ("other_model", RECURSIVE, {"kind": "ardl"}, BOOTSTRAP),
    ("known_first_stage", IV, {"kind": "base_lp"}, "block_bootstrap"),
    ("uniform_prior", SIGNS, VAR, {"kind": "credible", "draws": 20}),
    ("conservative_difference", IV | STATE, LP, "anderson_rubin"),
    ("common_shock", COMMON, FE, "cluster"),
    ("common_shock", COMMON, FE | {"bias_correction": "jackknife"}, BOOTSTRAP),
    ("common_shock", IV | {"instrument": "w"}, FE, "anderson_rubin"),
]


@pytest.mark.parametrize(
    ("topic", "target", "estimator", "interval"), STANDING, ids=[case[0] for case in STANDING]
)
def test_a_caution_that_holds_on_any_data_goes_with_its_remedy(topic, target, estimator, interval):
    is_panel = estimator["kind"] == "panel_lp"
    spec = spec_of(target, estimator | {"interval": interval}, PANEL if is_panel else {})
    spec, data = spec | {"trend": "none"}, UNITS if is_panel else SERIES
    finding = found(spec, data)[topic]
    assert finding.outcome == "always"
    assert topic not in found(with_few_draws(pasted(spec, finding.change)), data)


@pytest.mark.parametrize("key", [0, 1])
def test_each_remedy_for_a_single_long_run_shock_removes_its_caution(key):
    spec = spec_of({"identification": "long_run", "impulse": "y"}, {"kind": "var"}, {})
    printed = re.findall(r"`(impulse: [^`]*)`", found(spec, SERIES)["long_run_shock"].text)
    changed = spec | {"target": spec["target"] | yaml.safe_load(printed[key])}
    assert "long_run_shock" not in found(changed, SERIES)


def test_a_plugin_that_takes_the_state_is_no_longer_called_linear():
    def topics(function):
        spec = spec_of(RECURSIVE | STATE, {}, {}) | {"trend": "none"}
        return found(spec | {"estimators": [{"kind": "plugin", "function": function}]}, SERIES)

    assert "the argument `state`" in topics(lambda data: data[:3].T)["ignores_state"].text
    assert "ignores_state" not in topics(lambda data, state: np.tile(data[:3].T, (3, 1)))


def test_a_remedy_keeps_the_level_and_the_other_options():
    own = {"kind": "lp", "trend": "quadratic", "interval": {"kind": "hc1", "level": 0.68}}
    data = SERIES | {"g": np.cumsum(np.cumsum(E[0]))}
    change = found(spec_of(RECURSIVE, own, {}), data)["persistence"].change
    interval = {"kind": "bootstrap", "level": 0.68}
    assert change.entry == own | {"lags": 1, "bias_correction": True, "interval": interval}


def test_a_remedy_of_another_kind_keeps_the_lags_and_the_terms():
    own = {"kind": "var", "trend": "none"}
    data = SERIES | {"g": np.cumsum(np.cumsum(E[0]))}
    change = found(spec_of(RECURSIVE, own, {}), data)["persistence"].change
    corrected = {"kind": "lp", "lags": 1, "bias_correction": True, "interval": "bootstrap"}
    assert change.entry == own | corrected


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("panel instrument", "anderson_rubin"), ("panel instrument and state", None)],
)
def test_a_panel_is_offered_only_what_it_can_have(kind, expected):
    change = found(spec_of(*KINDS[kind]), UNITS | {"z": P[2].ravel()})["weak_instrument"].change
    assert (change and change.entry["interval"]) == expected
