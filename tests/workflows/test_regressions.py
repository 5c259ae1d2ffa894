"""The regressions, residuals and shocks of `irfsim.fit`, against outside programs."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from linearmodels import IV2SLS, PanelOLS
from numpy.testing import assert_allclose

import irfsim
from tests.estimators.lp.cases import INSTRUMENT, OBSERVED
from tests.estimators.test_projection_keys import annual, random_spec

FRAME = annual(120, 0)
D = FRAME.set_index("year")
UNITS = pd.concat(annual(40, unit).assign(unit=f"u{unit}") for unit in range(6))


def fitted(estimator, target, frame=FRAME, **data):
    spec = {"horizon": 3, "data": {"variables": ["g", "y"]} | data, "target": target}
    return irfsim.fit(spec | {"estimators": [{"lags": 1} | estimator]}, frame, quiet=True)


def assert_same(table, coefficients, errors):
    found = table.to_pandas().set_index("term")
    assert set(found.index) == set(coefficients.index)
    assert_allclose(found.coefficient[coefficients.index], coefficients, rtol=1e-8, atol=1e-10)
    assert_allclose(found.se[coefficients.index], errors, rtol=1e-8)


def test_a_state_dependent_projection():
    options = {"kind": "lp", "shock_lags": 0, "lags_of": {"oil": 1}, "common": ["oil", "trend"]}
    options |= {"trend": "linear", "dummies": [1830], "interval": "newey_west"}
    target = OBSERVED | {"state": {"kind": "weight", "variable": "share"}}
    result, weight = fitted(options, target), D["share"].shift()
    switching = {"constant": 1, "z[t]": D["z"], "g[t-1]": D["g"].shift(), "y[t-1]": D["y"].shift()}
    x = {f"{name} | low": values * (1 - weight) for name, values in switching.items()}
    x |= {f"{name} | high": values * weight for name, values in switching.items()}
    x |= {"oil[t-1]": D["oil"].shift(), "trend t/120": (D.index - 1799) / 120}
    x |= {"dummy 1830": (D.index == 1830) * 1.0}
    hac = {"maxlags": 2, "use_correction": True}
    model = sm.OLS(D["y"].shift(-2), pd.DataFrame(x), missing="drop").fit("pinv", "HAC", hac)
    table, residuals = result.regression("y", 2), result.residuals(2).to_pandas()
    assert_same(table, model.params, model.bse)
    assert table.schema.metadata[b"Outcome"] == b"y[t+2]"
    assert list(residuals.period) == [str(year) for year in model.resid.index]
    assert_allclose(residuals.y, model.resid, atol=1e-9)


def test_a_multiplier_on_the_instruments_span():
    frame = FRAME.assign(z=FRAME["z"].where(FRAME["year"] >= 1810))
    target = INSTRUMENT | {"quantity": "multiplier", "instrument": ["z", "w"]}
    result, d = fitted({"kind": "lp", "shock_lags": 0}, target, frame), D.loc[1810:]
    sums = (d + d.shift(-1))[1:-1]
    controls = d[["g", "y"]].shift().add_suffix("[t-1]").assign(constant=1.0)[1:-1]
    spending = sums["g"].rename("sum of g[t..t+1]")
    model = IV2SLS(sums["y"], controls, spending, d[["z", "w"]][1:-1]).fit(debiased=True)
    assert_same(result.regression("y", 1), model.params, model.std_errors)
    assert result.residuals(1)["period"][0].as_py() == "1811"


def test_a_panel():
    options = {"kind": "panel_lp", "effects": "both", "contemporaneous": ["g"], "form": "long"}
    options["interval"] = {"kind": "cluster", "small_sample": "none"}
    result = fitted(options, OBSERVED, UNITS[3:], unit="unit")
    d = UNITS[3:].set_index(["unit", "year"])
    before, earlier = (d.groupby("unit").shift(lag) for lag in (1, 2))
    x = (before - earlier)[["g", "y"]].add_prefix("Δ").add_suffix("[t-1]")
    x = x.assign(**{"z[t]": d["z"], "z[t-1]": before["z"], "Δg[t]": d["g"] - before["g"]})
    y = d.groupby("unit")["y"].shift(-2) - before["y"]
    kept = x.notna().all(axis=1) & y.notna()
    model = PanelOLS(y[kept], x[kept], entity_effects=True, time_effects=True)
    model = model.fit(
        cov_type="clustered",
        cluster_entity=True,
        debiased=False,
        auto_df=False,
        count_effects=False,
    )
    assert_same(result.regression("y", 2), model.params, model.std_errors)
    residuals = result.residuals(2).to_pandas()
    assert list(zip(residuals.unit, residuals.period.astype(int), strict=True)) == list(
        y[kept].index
    )
    assert_allclose(residuals.y, model.resids, atol=1e-8)


@pytest.mark.parametrize("seed", range(200, 216))
def test_the_last_coefficients_are_the_estimates(seed):
    kind, errors = (("lp", "ewc"), ("panel_lp", "driscoll_kraay"))[seed % 2]
    spec = random_spec(seed, 40 if seed % 2 else 120, kind)
    spec["estimators"][0] |= {"interval": errors, "lags": 1}
    if seed % 2:
        spec["data"]["unit"] = "unit"
        spec["estimators"][0]["bias_correction"] = "jackknife"
    result = irfsim.fit(spec, UNITS if seed % 2 else FRAME, quiet=True)
    rows = result.to_pandas().query("horizon == 2 and response.str.startswith('y')")[:2]
    found = result.regression("y", 2).to_pandas()[-len(rows) :]
    assert_allclose(found[["coefficient", "se"]], rows[["estimate", "se"]], 1e-8, equal_nan=False)


def test_a_split_shock_keeps_its_units():
    target = {"impulse": "y", "scale": "unit", "state": {"kind": "sign"}}
    table = fitted({"kind": "lp"}, target).regression("y").to_pandas()[-2:]
    assert list(table.term) == [f"innovation in y[t] | {sign}" for sign in ("negative", "positive")]
    assert_allclose(table.coefficient, 1)


def test_a_var_and_its_shocks():
    result = fitted({"kind": "var", "interval": "delta"}, {"impulse": "all"}, omit=1850)
    d = D.drop(index=1850).reindex(D.index)
    x = d[["g", "y"]].shift().add_suffix("[t-1]").assign(constant=1.0)
    models = [sm.OLS(d[name], x, missing="drop").fit() for name in "gy"]
    assert_same(result.regression("y"), models[1].params, models[1].bse)
    residuals = np.column_stack([model.resid for model in models])
    assert_allclose(result.residuals().to_pandas()[["g", "y"]], residuals, atol=1e-9)
    root = np.linalg.cholesky(residuals.T @ residuals / models[0].df_resid)
    shocks = result.shocks().to_pandas()
    assert list(shocks.period.astype(int)) == list(models[0].resid.index)
    assert_allclose(shocks[["g", "y"]], np.linalg.solve(root, residuals.T).T, atol=1e-9)


def test_a_shock_has_the_sign_of_its_responses():
    options = {"kind": "var", "instrument": "proxy"}
    plain, turned = (fitted(options, INSTRUMENT, FRAME.assign(z=s * FRAME["z"])) for s in (1, -1))
    assert_allclose(plain.shocks()["g"], turned.shocks()["g"])
    assert np.corrcoef(plain.shocks()["g"], plain.residuals()["g"])[0, 1] > 0.5


def test_what_is_ambiguous_or_absent_is_refused():
    estimators = [{"kind": kind, "lags": 1} for kind in ("var", "lp", "penalized_lp")]
    spec = {"horizon": 3, "target": {"impulse": "all"}, "estimators": estimators}
    result = irfsim.fit(spec, FRAME[["g", "y"]], quiet=True)
    for call, message in (
        (lambda: result.regression("y"), "name the estimator"),
        (lambda: result.regression("y", estimator="lp"), "`shock` must name"),
        (lambda: result.regression("x", estimator="var"), "no series 'x'"),
        (lambda: result.residuals(9, estimator="lp", shock="g"), "no horizon 9"),
        (lambda: result.residuals(estimator="penalized_lp"), "kind lp or panel_lp or var"),
        (lambda: result.shocks(estimator="lp"), "kind var"),
    ):
        with pytest.raises(irfsim.IrfsimError, match=message):
            call()
    assert result.regression("y", 1, estimator="lp", shock="y")["term"][-1].as_py() == "y[t]"
    assert result.shocks()["period"][0].as_py() == 2
