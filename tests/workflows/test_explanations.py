"""What a spec is told when it cannot be served, and where its keys meet."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import irfsim
from irfsim.errors import IrfsimError
from irfsim.workflows.reporting import format_tables

DATA = pd.DataFrame(np.random.default_rng(2).normal(size=(120, 4)), columns=list("zxyu"))
DATA["x"] += DATA.z
DATA["u"] += 6
PANEL = DATA.assign(unit=np.repeat(list("abcd"), 30), period=np.tile(np.arange(30), 4))
LP = {"kind": "lp", "lags": 1}
OBSERVED = {"identification": "observed", "impulse": "z"}


def fit(frame=DATA, data=(), **changes):
    spec = {"horizon": 3, "target": {"impulse": "x"}, "estimators": [LP]} | changes
    spec["data"] = {"variables": ["x", "y"], **dict(data)}
    return irfsim.fit(spec, frame, quiet=True)


@pytest.mark.parametrize(
    ("frame", "changes"),
    [(DATA, {}), (PANEL, {"data": {"unit": "unit"}, "estimators": [{"kind": "panel_lp"}]})],
)
def test_an_empty_regime_is_named_with_the_range_of_its_variable(frame, changes):
    state = {"kind": "threshold", "variable": "u", "threshold": 0.06}
    words = rf"'low' has too few rows .* as few as 0\. 'u' runs from {DATA.u.min():.4g} .* is 0\.06"
    with pytest.raises(IrfsimError, match=words):
        fit(frame, target=OBSERVED | {"state": state}, **changes)


def test_a_shock_of_one_sign_is_named():
    with pytest.raises(IrfsimError, match=r"'negative' has too few rows .* 'u' runs from"):
        fit(target=OBSERVED | {"impulse": "u", "state": {"kind": "sign"}})


def test_a_short_shock_sample_is_named_as_the_cause():
    with pytest.raises(IrfsimError, match=r"with 'z' only in periods 10 to 13"):
        fit(target=OBSERVED, data={"shock_sample": [10, 13]})


def test_a_column_among_the_dummies_is_sent_to_exogenous():
    with pytest.raises(IrfsimError, match=r"`exogenous: \[u\]`"):
        fit(dummies=["u"])


def test_the_standard_set_of_a_recursive_panel_asks_for_the_unit_scale():
    with pytest.raises(IrfsimError, match="`scale: unit`"):
        fit(PANEL, data={"unit": "unit"}, estimators=None)


def test_several_shocks_state_what_differs_between_them_and_no_more():
    state = {"kind": "threshold", "variable": "u", "threshold": 6}
    facts = fit(target={"impulse": "all", "state": state}).facts
    assert facts["Controls"] == (
        "for the shock to x, 1 lag of x, y / for the shock to y, 1 lag of x, y; the current x"
    )
    assert len([head for head in facts if head.startswith("Rows in the regime")]) == 2


@pytest.mark.parametrize("kind", ["dl", "adl", "penalized_lp"])
def test_horizons_only_selects(kind):
    entry = {"kind": kind} | ({} if kind == "penalized_lp" else {"interval": "newey_west"})
    keys = {"horizon": 8, "target": OBSERVED | {"responses": ["y"]}, "estimators": [entry]}
    every, some = fit(**keys).to_pandas(), fit(horizons=[0, 2], **keys).to_pandas()
    pd.testing.assert_frame_equal(some, every.iloc[[0, 2]].reset_index(drop=True))
    if kind == "dl":
        lags = np.column_stack([np.ones(120), *(DATA.z.shift(lag) for lag in range(9))])
        plain = sm.OLS(DATA.y.to_numpy(), lags, missing="drop").fit()
        assert some.estimate.to_numpy() == pytest.approx(plain.params[[1, 3]])


def test_long_titles_stay_over_their_own_panels():
    labels = {
        "x": "Real government purchases per head",
        "y": "Real gross domestic product per head",
    }
    figure = fit(target={"impulse": "all"}, labels=labels).plot()
    figure.draw_without_rendering()
    left, right = (axes.title.get_window_extent() for axes in figure.axes[:2])
    assert 0 <= left.x0 < left.x1 < right.x0 < right.x1 <= figure.bbox.width


def test_a_panel_multiplier_has_a_first_stage_at_each_horizon():
    target = {"identification": "instrument", "instrument": "z", "impulse": "x"}
    fitted = fit(
        PANEL,
        data={"unit": "unit"},
        target=target | {"quantity": "multiplier"},
        estimators=[{"kind": "panel_lp", "lags": 0}],
    )
    summed = sum(PANEL.groupby("unit").x.shift(-lead) for lead in range(4)).dropna()
    rows = PANEL.loc[summed.index]
    design = pd.get_dummies(rows.unit, dtype=float).assign(z=rows.z)
    clustered = {"groups": rows.unit.factorize()[0], "use_correction": False}
    stage = sm.OLS(summed, design).fit(cov_type="cluster", cov_kwds=clustered)
    assert f"h = 3: {stage.tvalues.z**2 * 3 / 4:.2f}" in fitted.facts["Robust first-stage F"]
    assert not any("`var` or `lp`" in caution for caution in fitted.cautions)


def test_pooled_scores_leave_out_the_difference_between_regimes(tmp_path):
    regimes = {
        name: {"coefficients": [[[0.5]]], "shock_impact": [impact]}
        for name, impact in (("low", 1), ("high", 2))
    }
    chain = {"kind": "markov", "stay": [0.7, 0.7]}
    study = {
        "replications": 8,
        "sample_sizes": [100],
        "horizon": 1,
        "dgps": [{"kind": "switching_var", "variables": ["y"], "regimes": regimes, "state": chain}],
        "target": {"state": {"kind": "threshold", "variable": "state"}},
        "estimators": [
            LP | {"intervals": [{"kind": "hc1", "level": [0.68, 0.9]}]},
            LP | {"label": "linear", "interact": "none", "interval": "hc1"},
        ],
    }
    irfsim.run(study, out=tmp_path / "run", jobs=1)
    scores = format_tables(tmp_path / "run", "scores")
    assert "linear" in scores and not re.search(r" 0\.00 *$", scores, re.MULTILINE)
    assert "lp hc1 68%, lp hc1 90%, linear 95%" in format_tables(tmp_path / "run", "coverage")


@pytest.mark.parametrize("level", [0.9, [0.68, 0.9]])
def test_a_level_in_place_of_the_kind_is_sent_to_its_keyword(level):
    with pytest.raises(IrfsimError, match=re.escape(f"interval(level={level})")):
        fit().interval(level)
