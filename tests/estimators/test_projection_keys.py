"""Random combinations of a projection's keys, from a spec, against plain least squares."""

import numpy as np
import pandas as pd
import pytest

import irfsim
from tests.estimators.lp.cases import economy
from tests.reference.projections import ahead, lagged, two_stage, with_difference
from tests.support import fit, simulate

LAST = 3
TARGETS = {
    "observed": {"identification": "observed", "impulse": "z"},
    "recursive": {"impulse": "g", "scale": "unit"},
    "multiplier": {
        "identification": "instrument",
        "instrument": "z",
        "impulse": "g",
        "quantity": "multiplier",
    },
}
STATES = [
    {"kind": "threshold", "variable": "slack", "threshold": 0.1},
    {"kind": "logistic", "variable": "slack", "standardize": False},
    {"kind": "weight", "variable": "share"},
]


def annual(periods, seed):
    frame = economy(periods, seed).drop(columns="one")
    frame["share"] = 1 / (1 + np.exp(-2 * frame["slack"]))
    frame["oil"] += 2
    return frame.assign(year=1800 + np.arange(periods))


def random_spec(seed, periods, kind):
    generator = np.random.default_rng(seed)

    def some(choices, chance=0.5):
        return [each for each in choices if generator.random() < chance]

    def one(*choices):
        return choices[generator.integers(len(choices))]

    name = one(*TARGETS)
    target = TARGETS[name] | {"responses": ["w", "y"]}
    data = {"variables": ["w", "g", "y"], "transform": dict.fromkeys(some("wy", 0.3), "diff")}
    gaps = [f"{1800 + periods // 3}..{1801 + periods // 3}", 1800 + 2 * periods // 3]
    data["omit"] = some(gaps)
    names = ["w", "g", "y", "oil", *["z"] * (name != "recursive")]
    options = {"kind": kind, "lags": one(1, 2), "same_sample": one(False, True)}
    options["lags_of"] = {each: one(0, 1, 3) for each in some(names)}
    options["contemporaneous"] = some("w", 0.3)
    options["exogenous"] = some(["oil"], 0.4)
    options["trend"] = one("none", "linear")
    options["form"] = "levels" if name == "recursive" else one("levels", "levels", "long")
    # With a state, the multiplier of `lp` is a ratio of reduced forms, and not one regression.
    if one(True, True, False) and (name != "multiplier" or kind == "panel_lp"):
        target["state"] = one(*STATES) | {"delay": one(0, 1, 2)}
        unused = "oil" not in (*options["exogenous"], *options["lags_of"])
        common = some(["constant", "trend", *(n for n in names if n != "oil" or not unused)], 0.4)
        options["common"] = sorted({*common, *["trend"] * ("constant" in common)})
        options["interact"] = one("all", "all", "shock")
    if name != "recursive" and kind == "lp" and one(True, False):
        data["shock_sample"] = [1806, 1800 + periods - 3]
    return {"horizon": LAST, "data": data, "target": target, "estimators": [options]}


def regression(frame, spec, response, horizon):
    """The outcome, the regressors of interest, their instruments and the controls, for one unit."""
    data, target, (options,) = spec["data"], spec["target"], spec["estimators"]
    years, frame = frame["year"], frame.copy()
    for span in data["omit"]:
        frame[years.between(int(str(span)[:4]), int(str(span)[-4:]))] = np.nan
    frame = frame.assign(**{name: frame[name].diff() for name in data["transform"]})
    panel = options["kind"] == "panel_lp"
    if data["transform"] and not panel:
        frame.iloc[0] = np.nan  # a time series begins where all its columns do
    frame["z"] = frame["z"].where(years.between(*data.get("shock_sample", (0, 9999))))
    shock = "z" if "identification" in target else "g"
    long, summed = options["form"] == "long", "quantity" in target
    lengths = dict.fromkeys([shock, "w", "g", "y"], options["lags"]) | options["lags_of"]
    controls = [
        (name, column)
        for name, length in lengths.items()
        for column in lagged(frame, [name], length, long and name in "wgy")
    ]
    if shock == "g" or options["contemporaneous"]:
        controls.append(("w", frame["w"].diff() if long else frame["w"]))
    # In a panel, the terms have one coefficient whatever the state.
    controls += [(None if panel else name, frame[name]) for name in options["exogenous"]]
    controls += [(None if panel else "trend", years - 1799.0)] * (options["trend"] == "linear")
    controls.append(("constant", years * 0 + 1.0))
    regimes, weight = [1], None
    if state := target.get("state"):
        level = frame[state["variable"]].shift(state["delay"])
        weight = {
            "threshold": (level > 0.1).where(level.notna()).astype(float),
            "logistic": 1 / (1 + np.exp(-1.5 * level)),
            "weight": level,
        }[state["kind"]]
        regimes = [1 - weight, weight]
    columns = []
    for name, column in controls:
        switches = weight is not None and name not in (None, *options["common"])
        switches = switches and (options["interact"] == "all" or name == "constant")
        columns += [column * each for each in regimes] if switches else [column]

    def explained(h):
        regressor = ahead(frame["g"], h, True, long) if summed else frame[shock]
        return ahead(frame[response], h, summed, long), regressor

    outcome, regressor = explained(horizon)
    for h in range(LAST + 1) if options["same_sample"] else ():
        outcome = outcome + 0 * sum(explained(h))
    return outcome, [regressor * f for f in regimes], [frame[shock] * f for f in regimes], columns


def assert_matches(table, response, horizon, coefficients, covariance):
    rows = table[table.response.str.startswith(response) & (table.horizon == horizon)]
    expected = coefficients, np.sqrt(np.diag(covariance))
    if len(coefficients) == 2:
        expected = with_difference(coefficients, covariance)
    np.testing.assert_allclose([rows.estimate, rows.se], expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("seed", range(40))
def test_a_time_series(seed):
    frame, spec = annual(200, seed), random_spec(seed, 200, "lp")
    spec["estimators"][0]["interval"] = {"kind": "newey_west", "lags": 6}
    table = irfsim.fit(spec, frame, quiet=True).to_pandas()
    for response, horizon in (("y", 0), ("y", LAST), ("w", 2)):
        coefficients, covariance, _ = two_stage(*regression(frame, spec, response, horizon), 6)
        assert_matches(table, response, horizon, coefficients, covariance)


def with_unit_dummies(units, spec, response, horizon):
    """Least squares with a dummy for each unit, and raw Driscoll-Kraay errors with 6 lags."""
    parts = [regression(unit, spec, response, horizon) for unit in units]
    rows = [np.column_stack([y, *g, *z, *c]) for y, g, z, c in parts]
    count, periods = len(parts[0][1]), len(rows[0])
    rows = np.hstack([np.vstack(rows), np.repeat(np.eye(len(units)), periods, axis=0)])
    complete = ~np.isnan(rows).any(axis=1)
    y, g, z, c = np.split(rows[complete], [1, 1 + count, 1 + 2 * count], axis=1)
    g, z, y = (each - c @ np.linalg.lstsq(c, each, rcond=1e-10)[0] for each in (g, z, y))
    weights = np.linalg.solve(z.T @ g, z.T)
    scores = weights * (y - g @ weights @ y).T
    dates = np.flatnonzero(complete) % periods
    kernel = np.maximum(0, 1 - np.abs(np.subtract.outer(dates, dates)) / 7)
    return (weights @ y)[:, 0], scores @ kernel @ scores.T


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_panel(seed):
    units = [annual(60, 10 * seed + unit).assign(unit=f"u{unit}") for unit in range(5)]
    units[0].loc[:6, ["z", "w", "g", "y"]] = units[1].loc[50, "y"] = np.nan
    spec = random_spec(seed, 60, "panel_lp")
    spec["data"]["unit"] = "unit"
    errors = {"kind": "driscoll_kraay", "lags": 6, "small_sample": "none"}
    spec["estimators"][0]["interval"] = errors
    table = irfsim.fit(spec, pd.concat(units), quiet=True).to_pandas()
    units = [unit.drop(columns="unit") for unit in units]
    for response, horizon in (("y", 0), ("y", LAST), ("w", 2)):
        assert_matches(table, response, horizon, *with_unit_dummies(units, spec, response, horizon))


FRAME = annual(120, 0)
WEIGHT = {"state": {"kind": "weight", "variable": "share"}}


def simple(options, target=None, **keys):
    keys = {"horizon": LAST, "data": {"variables": ["g", "y"]}} | keys
    estimator = {"kind": "lp", "lags": 2} | options
    return keys | {"target": TARGETS["observed"] | (target or {}), "estimators": [estimator]}


def estimates(spec):
    return irfsim.fit(spec, FRAME, quiet=True).to_pandas()


def test_the_same_sample_is_set_by_the_horizon_and_not_by_those_that_are_kept():
    every = estimates(simple({"same_sample": True}))
    some = estimates(simple({"same_sample": True}, horizons=[0, 1]))
    np.testing.assert_allclose(some.estimate, every[every.horizon < 2].estimate, rtol=1e-12)


def test_a_shock_of_one_standard_deviation_is_net_of_the_controls_as_given():
    spec = simple({"lags_of": {"y": 1}, "same_sample": True}) | {"target": {"impulse": "g"}}
    x = np.column_stack([*lagged(FRAME, "g", 2), FRAME["y"].shift(), np.ones(120)])[2:-LAST]
    squares = np.linalg.lstsq(x, FRAME["g"][2:-LAST])[1][0]
    assert estimates(spec).estimate[0] == pytest.approx(np.sqrt(squares / (len(x) - 4)))


def test_a_lag_length_leaves_a_series_among_the_default_variables():
    fitted = irfsim.fit(simple({"lags_of": {"w": 1}}, data={}), FRAME[["z", "w", "y"]], quiet=True)
    assert fitted.facts["Variables"] == "w, y"
    assert fitted.facts["Controls"] == "2 lags of z, y; 1 lag of w"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (simple({"lags_of": {"oyl": 1}}), "lags_of: .*oil"),
        (simple({"lags_of": {"y": 1}, "lags": "aic"}), "lags: a criterion"),
        (simple({"lags_of": {"y": 1}, "lag_augmentation": True}), "lag_augmentation: "),
        (simple({"lags_of": {"y": 1}, "interval": "bootstrap"}), "interval: with `lags_of`"),
        (simple({"lags_of": {"z": 1}, "shock_lags": 0}), "lags_of.z: `shock_lags`"),
        (simple({"kind": "var", "same_sample": True}), "unknown key 'same_sample'"),
        (simple({"common": ["y"]}), "common: this key is for"),
        (simple({"common": ["y"], "interact": "none"}, WEIGHT), "common: this key is for"),
        (simple({"common": ["oil"]}, WEIGHT), "no control 'oil'"),
        (simple({"common": ["constant"], "intercept": False}, WEIGHT), "leaves no constant"),
        (simple({"common": ["constant"]}, WEIGHT, trend="linear"), "List `trend` too"),
        (simple({}, {"state": {"kind": "weight", "variable": "oil"}}), "variable: a weight lies"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(spec, message):
    with pytest.raises(irfsim.IrfsimError, match=message):
        estimates(spec)


@pytest.mark.parametrize(
    ("spec", "place"),
    [
        (simple({"lags_of": {"y": 1}}), "lags_of"),
        (simple({"same_sample": True}), "same_sample"),
        (simple({}, WEIGHT), "state.kind"),
        (simple({}, {"state": STATES[0] | {"delay": 0}}), "state.delay"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_advice_refuses_what_it_does_not_simulate(spec, place, workdir):
    with pytest.raises(irfsim.IrfsimError, match=f"{place}: .*`advise`"):
        irfsim.advise(spec, FRAME, reps=2)


def switching(state):
    regime = {"coefficients": [[[0.5]]], "shock_impact": [1.0], "covariance": [[1.0]]}
    dgp = {"kind": "switching_var", "variables": ["y"], "regimes": {"low": regime, "high": regime}}
    return dgp | {"state": {"kind": "markov", "stay": [0.7, 0.8]}}, {"state": state}


@pytest.mark.parametrize("state", [{"kind": "weight"}, {"kind": "threshold", "delay": 0}], ids=str)
def test_a_nonlinear_dgp_has_no_truth_for_the_new_states(state):
    with pytest.raises(ValueError, match="this DGP"):
        simulate(*switching(state | {"variable": "state"}), 2, 50)


def test_a_batch_of_simulated_samples_is_fitted_as_each_is_alone():
    state = {"kind": "threshold", "variable": "state"}
    samples, problem, _ = simulate(*switching(state), 2, 120, replications=10)
    options = {"kind": "lp", "lags_of": {"state": 2}, "common": ["constant", "state"]}
    options |= {"lags": 1, "same_sample": True, "interval": "hc1"}
    together, alone = (fit(options, each, problem) for each in (samples, samples.take([9])))
    assert np.isfinite(alone.se).all()
    np.testing.assert_array_equal(together.se[9:], alone.se)
