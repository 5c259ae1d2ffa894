import pytest

from irfsim.core.estimator import ESTIMATORS
from irfsim.core.resolving import empirical_problem
from irfsim.core.target import Target
from tests.support import cautions

SD, UNIT = {"impulse": "b"}, {"impulse": "b", "scale": "unit"}
IV = {"identification": "instrument", "instrument": "a", "impulse": "b"}
PROXY = {"kind": "var", "instrument": "proxy"}
BOOTSTRAP = {"kind": "bootstrap"}
PHRASES = (
    "volatility clusters",
    "constant variance",
    "strong instrument",
    "invalid with a proxy",
    "misjudges",
    "percentile-t bounds",
    "too few",
    "serially correlated",
    "too long",
    "few blocks",
    "centred on the VAR",
)


@pytest.mark.parametrize(
    ("estimator", "interval", "target", "expected"),
    [
        ("lp", "hc1", SD, ["volatility clusters"]),
        ("lp", "hc1", UNIT, []),
        ("lp", "volatility_robust", SD, []),
        ("lp", BOOTSTRAP | {"errors": "volatility_robust"}, SD, []),
        ("lp", BOOTSTRAP | {"resampling": "wild"}, UNIT, ["misjudges"]),
        ("lp", BOOTSTRAP | {"band": "sup_t", "draws": 200}, UNIT, ["too few"]),
        ("lp", BOOTSTRAP, IV, ["strong instrument", "percentile-t bounds"]),
        ("lp", "anderson_rubin", IV, []),
        ("var", {"kind": "delta", "form": "robust"}, SD, ["volatility clusters"]),
        ("jorda_lp", "volatility_robust", UNIT, ["serially correlated"]),
        ("jorda_lp", "newey_west", UNIT, []),
        ("jorda_lp", "kilian_kim", UNIT, ["constant variance", "too long"]),
        ("var", "delta", UNIT, ["constant variance"]),
        ("var", BOOTSTRAP | {"resampling": "block"}, UNIT, ["few blocks"]),
        ("ardl", BOOTSTRAP, UNIT, ["constant variance", "centred on the VAR"]),
        ("ardl", BOOTSTRAP | {"method": "hall"}, UNIT, ["constant variance"]),
        ("varx", BOOTSTRAP, UNIT, ["constant variance"]),
        (PROXY, "delta", IV, ["strong instrument"]),
        (
            PROXY,
            BOOTSTRAP | {"resampling": "wild"},
            IV,
            ["strong instrument", "invalid with a proxy"],
        ),
    ],
)
def test_a_pairing_says_where_it_fails(estimator, interval, target, expected):
    options = {"kind": estimator} if isinstance(estimator, str) else estimator
    problem = empirical_problem(Target(**target), range(9), ["a", "b", "c"])
    text = " ".join(cautions(options | {"interval": interval}, problem))
    assert [phrase for phrase in PHRASES if phrase in text] == expected


@pytest.mark.parametrize(
    ("kind", "method", "cautioned"),
    [
        ("var", "hall", True),
        ("minnesota_bvar", "hall", True),
        ("var", "efron", False),
        ("lp", "hall", False),
    ],
)
def test_halls_interval_is_cautioned_for_an_iterated_response(kind, method, cautioned):
    problem = empirical_problem(Target(impulse="y"), range(3), ["y"])
    estimator = ESTIMATORS.build(
        {"kind": kind, "interval": {"kind": "bootstrap", "method": method}}
    )
    assert any("Hall's" in text for text in cautions(estimator, problem)) == cautioned
