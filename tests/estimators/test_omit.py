"""`data.omit`: what the reader blanks, a VAR with gaps, and what is refused."""

import numpy as np
import pytest

import irfsim
from irfsim.config.spec import load_application
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.streams import Streams
from irfsim.intervals.recursive import VarBootstrap
from tests.estimators.lp.cases import INSTRUMENT, OBSERVED
from tests.estimators.test_projection_keys import annual
from tests.reference.projections import lagged, least_squares

FRAME = annual(120, 0)
GAP = FRAME["year"].between(1850, 1854)
BLANKED = FRAME.mask(GAP)
RECURSIVE = {"impulse": "g"}


def spec(estimator, target=RECURSIVE, omit="1850..1854", **data):
    data = {"variables": ["g", "y"], "omit": omit} | data
    return {"horizon": 3, "data": data, "target": target, "estimators": [estimator]}


def results(config, frame=FRAME):
    table = irfsim.fit(config, frame, quiet=True).to_pandas()
    return table[["estimate", "lower", "upper"]].to_numpy()


def by_hand(lags, trend=False):
    """The VAR's slopes, residuals and their periods, from the complete observations."""
    columns = [*lagged(BLANKED, "gy", lags), FRAME["year"] * 0 + 1, *[FRAME["year"]] * trend]
    x, y = np.column_stack(columns), BLANKED[["g", "y"]].to_numpy()
    dates = np.flatnonzero(~np.isnan(np.hstack([x, y])).any(axis=1))
    coefficients = np.linalg.lstsq(x[dates], y[dates])[0]
    return coefficients[: 2 * lags].T, y[dates] - x[dates] @ coefficients, dates


@pytest.mark.parametrize("trend", [False, True])
def test_a_var_is_least_squares_on_the_complete_observations(trend):
    slopes, residuals, dates = by_hand(1, trend)
    impact = np.linalg.cholesky(residuals.T @ residuals / (len(dates) - 3 - trend))[:, 0]
    expected = np.array([np.linalg.matrix_power(slopes, h) @ impact for h in range(4)])
    found = results(spec({"kind": "var", "lags": 1, "trend": "linear" if trend else "none"}))
    np.testing.assert_allclose(found[:, 0], expected.T.ravel(), rtol=1e-10)


@pytest.mark.parametrize(
    ("estimator", "target"),
    [
        ({"kind": "var", "interval": "delta", "lags": "aic"}, RECURSIVE),
        ({"kind": "var", "interval": "credible", "lags": "aic_adjusted"}, RECURSIVE),
        ({"kind": "var", "interval": "delta", "bias_correction": True}, OBSERVED),
        ({"kind": "var", "interval": "anderson_rubin", "instrument": "proxy"}, INSTRUMENT),
        ({"kind": "var", "interval": "volatility_robust", "exogenous": ["oil"]}, RECURSIVE),
        ({"kind": "lp", "interval": "volatility_robust"}, RECURSIVE),
        ({"kind": "lp", "interval": "anderson_rubin"}, INSTRUMENT | {"quantity": "multiplier"}),
        ({"kind": "lp", "interval": "hc1"}, RECURSIVE | {"state": {"kind": "sign"}}),
        ({"kind": "lp", "interval": "hc1"}, INSTRUMENT | {"instrument": ["z", "w"], "lead": 1}),
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
def test_a_gap_just_before_the_last_period_is_as_an_earlier_end(estimator, target):
    """The gap is longer than the horizon, so the last period enters no observation."""
    config = spec({"lags": 2} | estimator, target, omit="1915..1918")
    if estimator["interval"] == "volatility_robust":
        config["estimators"][0]["interval"] = {"kind": "volatility_robust", "cosines": 1000}
    shorter = config | {"data": {"variables": ["g", "y"], "end": 1914}}
    # With every cosine, the variances differ only by the factor n / (n - 1).
    tolerance = 1e-3 if estimator["interval"] == "volatility_robust" else 1e-9
    np.testing.assert_allclose(results(config), results(shorter), rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize("kind", ["var", "lp"])
def test_autocovariances_do_not_reach_across_a_gap(kind):
    """So the order of the two stretches of data cannot matter."""
    interval = {"kind": "anderson_rubin", "lags": 4}
    config = spec({"kind": kind, "lags": 2, "interval": interval}, INSTRUMENT)
    swapped = FRAME.iloc[np.r_[55:120, 50:55, :50]].assign(year=FRAME["year"].to_numpy())
    other = config | {"data": config["data"] | {"omit": "1865..1869"}}
    np.testing.assert_allclose(results(config), results(other, swapped), rtol=1e-9)


@pytest.mark.parametrize("options", [{}, {"trend": "linear"}, {"instrument": "proxy"}], ids=str)
def test_a_draw_has_the_gaps_and_resamples_only_the_residuals_that_were_kept(options):
    target = INSTRUMENT if "instrument" in options else RECURSIVE
    application = load_application(spec({"kind": "var", "lags": 2} | options, target), FRAME)
    estimator, streams = application.spec.estimators[0].estimator, Streams(0, range(1))
    fit = estimator.fitted(application.samples, application.problem, streams).first()
    slopes, residuals, dates = by_hand(2, "trend" in options)
    np.testing.assert_array_equal(fit.var.dates, dates)
    np.testing.assert_allclose(fit.var.residuals[0] * fit.scale, residuals, atol=1e-9)
    draws = fit.model(0, VarBootstrap()).draw(VarBootstrap(), streams[0], 3)
    np.testing.assert_array_equal(draws.var(2).dates, dates)
    drawn = (draws.data[2] - fit.batch.origin) * fit.scale
    data = FRAME[["g", "y"]].to_numpy()
    inputs = data[dates] - np.hstack([data[dates - 1], data[dates - 2]]) @ slopes.T - residuals
    errors = drawn[dates] - np.hstack([drawn[dates - 1], drawn[dates - 2]]) @ slopes.T - inputs
    pool = residuals * np.sqrt(len(dates) / fit.var.degrees_of_freedom)
    assert np.abs(errors[:, None] - pool).max(axis=2).min(axis=1).max() < 1e-8
    assert not np.allclose(errors, pool)


def test_omitted_values_may_be_missing_or_mistyped_and_change_nothing():
    interval = {"kind": "bootstrap", "draws": 40, "method": "percentile_t"}
    config = spec({"kind": "var", "lags": 2, "interval": interval}, transform={"g": "log diff"})
    spoiled = FRAME.assign(g=FRAME["g"].mask(GAP, -1), y=FRAME["y"].astype(str).mask(GAP, "1.2.3"))
    expected = results(config)
    assert np.isfinite(expected).all()
    np.testing.assert_array_equal(results(config, spoiled), expected)
    np.testing.assert_array_equal(results(config, FRAME[~GAP]), expected)


def test_a_shock_of_one_standard_deviation_and_the_counts_use_what_is_left():
    fitted = irfsim.fit(spec({"kind": "lp", "lags": 2}), FRAME, quiet=True)
    _, residuals, dates = by_hand(2)
    size = np.sqrt(np.square(residuals[:, 0]).sum() / (len(dates) - 5))
    controls = [*lagged(BLANKED, "gy", 2), FRAME["year"] * 0 + 1]
    slope, _, rows = least_squares(BLANKED["y"].shift(-3), [BLANKED["g"]], controls)
    assert fitted.to_pandas().estimate.iloc[-1] == pytest.approx(slope[0] * size, rel=1e-10)
    assert fitted.facts["Rows"] == f"{len(dates)}, falling to {rows} at horizon 3"
    assert "1850..1854" in fitted.facts["Omitted"]


def test_the_standard_set_keeps_the_estimators_that_allow_for_gaps():
    table = irfsim.fit(spec("var") | {"estimators": []}, FRAME, quiet=True).to_pandas()
    assert set(table.estimator) == {"VAR", "BC VAR", "AIC VAR", "LP"}
    assert table.lower.notna().all()


def test_every_other_estimator_refuses_gaps():
    able = {kind for kind, each in ESTIMATORS.kinds().items() if each.intervals_with_gaps}
    assert able == {"var", "lp", "panel_lp"}


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (spec("glp_bvar"), "'glp_bvar' does not support `data.omit`"),
        (spec({"kind": "plugin", "function": lambda data: data}), "'plugin' does not support"),
        (spec({"kind": "lp", "interval": "bootstrap"}), "'bootstrap' of 'lp' does not support"),
        (spec({"kind": "lp", "bias_correction": True}), "bias_correction: .* `data.omit`"),
        (spec({"kind": "var", "diagnostics": True}), "diagnostics: .* `data.omit`"),
        (spec({"kind": "var", "factors": 1}, controls=["w", "oil"]), "factors: .* `data.omit`"),
        (spec("var", transform={"y": "cumsum"}), "omit: 'y' is a `cumsum`"),
        (spec("var", omit="1950"), "omit: '1950' leaves no periods"),
        (spec("var", omit="1800..1919"), "omit: this leaves no period"),
        (spec("var", omit="1808..1912"), "`data.omit` leaves too few observations"),
        (spec({"kind": "lp", "lags": 1}, omit="1806..1915"), "`data.omit` leaves too few"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(config, message):
    with pytest.raises(irfsim.IrfsimError, match=message):
        irfsim.fit(config, FRAME, quiet=True)


def test_no_dgp_is_fitted_across_a_gap():
    with pytest.raises(irfsim.IrfsimError, match="omit: `advise`"):
        irfsim.advise(spec("var"), FRAME)
    with pytest.raises(irfsim.IrfsimError, match="omit: `calibrate`"):
        irfsim.calibrate(FRAME, spec("var"))
