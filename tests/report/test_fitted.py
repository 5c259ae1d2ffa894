"""`irfsim.fit`, and what `estimate` prints and draws."""

import io
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from typer.testing import CliRunner

import irfsim
from irfsim.cli.app import app
from irfsim.config.writing import to_yaml
from irfsim.empirical.tables import spaced
from irfsim.estimators.var.estimator import VAR

NOISE = np.random.default_rng(4).normal(size=(200, 4))
DATA = pd.DataFrame({"z": NOISE[:, 0], "x": NOISE[:, 0] + NOISE[:, 1], "weak": NOISE[:, 3]})
DATA["y"] = DATA.x.ewm(alpha=0.4).mean() + DATA.x + NOISE[:, 2]
DELTA = {"kind": "var", "label": "VAR", "lags": 2, "interval": {"kind": "delta"}}
HC1 = {"kind": "lp", "label": "LP", "lags": 2, "interval": {"kind": "hc1"}}
SPEC = {
    "horizon": 4,
    "data": {"variables": ["x", "y"]},
    "target": {"impulse": "x"},
    "estimators": [DELTA, HC1],
}
KEYS = ["estimator", "response", "horizon"]


def fit(frame=DATA, **changes):
    return irfsim.fit(SPEC | changes, frame, quiet=True)


def instrumented(name, **changes):
    return {
        "target": {"identification": "instrument", "impulse": "x", "instrument": name}
    } | changes


@pytest.fixture
def command(tmp_path):
    def run(changes, *flags):
        (tmp_path / "spec.yaml").write_text(to_yaml(SPEC | changes), encoding="utf-8")
        DATA.to_csv(tmp_path / "data.csv", index=False)
        words = ["estimate", str(tmp_path / "spec.yaml"), "--data", str(tmp_path / "data.csv")]
        return CliRunner().invoke(app, [*words, *flags], catch_exceptions=False)

    return run


def test_fit_adds_errors_and_shapes_to_what_estimate_gives(command):
    frame, released = (
        fit(shock_size=-2).to_pandas(),
        irfsim.estimate(SPEC | {"shock_size": -2}, DATA),
    )
    assert released.column_names == [*KEYS, "estimate", "lower", "upper", "status"]
    pd.testing.assert_frame_equal(frame.iloc[:, :7], released.to_pandas())
    np.testing.assert_allclose(frame.upper - frame.estimate, stats.norm.ppf(0.975) * frame.se)
    assert set(frame["shape"]) == {"interval"}
    printed = pd.read_csv(io.StringIO(command({"shock_size": -2}, "--format", "csv").stdout))
    pd.testing.assert_frame_equal(printed, frame, check_dtype=False)


def test_a_new_interval_is_the_specs_own_without_a_refit(monkeypatch):
    listed = [{"kind": "delta", "level": [0.68, 0.9]}, {"kind": "bootstrap", "draws": 50}]
    bare = {"kind": "var", "label": "VAR", "lags": 2}
    expected = fit(estimators=[bare | {"intervals": listed}]).to_pandas()
    fitted = fit(estimators=[bare])
    monkeypatch.setattr(VAR, "fit", None)
    pd.testing.assert_frame_equal(fitted.interval(listed).to_pandas(), expected)
    one = fitted.interval("delta", level=0.9).to_pandas()
    assert set(one.estimator) == {"VAR"}
    np.testing.assert_array_equal(one.lower, expected[expected.estimator == "VAR delta 90%"].lower)
    assert fitted.to_pandas().lower.isna().all()


def test_a_new_level_keeps_the_draws():
    fitted = fit(estimators=[DELTA | {"interval": {"kind": "bootstrap", "draws": 50}}])
    again = fitted.interval(level=0.5).interval(level=[0.68, 0.95]).to_pandas()
    same = again[again.estimator == "VAR bootstrap 95%"]
    np.testing.assert_array_equal(same[["lower", "upper"]], fitted.to_pandas()[["lower", "upper"]])
    back = fitted.interval(level=[0.68, 0.9]).interval(level=0.95).to_pandas()
    np.testing.assert_array_equal(back[["lower", "upper"]], same[["lower", "upper"]])


def test_an_estimator_that_cannot_have_an_interval_keeps_its_own(capsys):
    fitted = irfsim.fit(SPEC, DATA)
    changed = fitted.interval("newey_west", lags=3)
    assert "'var' cannot have the interval 'newey_west'" in capsys.readouterr().err
    assert re.search(r"delta.*\(VAR\).*Newey-West.*3.*\(LP\)", changed.facts["Interval"])
    with pytest.raises(irfsim.IrfsimError, match=r"'VAR': .*cannot have"):
        fitted.interval("hc1", estimators="VAR")
    with pytest.raises(irfsim.IrfsimError, match="Did you mean 'LP'"):
        fitted.interval("hc1", estimators="LPs")
    with pytest.raises(irfsim.IrfsimError, match="level"):
        fitted.interval(level=90)


def test_levels_are_one_estimate_with_nested_bands():
    bands = {"interval": None, "intervals": [{"kind": "delta", "level": [0.68, 0.9]}]}
    fitted = fit(estimators=[DELTA | bands], labels={"y": "Output"}, units={"y": "percent"})
    assert re.search(r"Output \(percent\)\n.*\nh +estimate +68% +90%\n", repr(fitted))
    assert fitted.facts["Interval"].startswith("68% and 90% pointwise, delta")
    axes = fitted.plot().axes[1]
    assert (axes.get_title(), axes.get_ylabel()) == ("Output", "percent")
    outer, inner = (np.ptp(band.get_paths()[0].vertices[:, 1]) for band in axes.collections)
    assert outer > inner
    assert fitted.plot()._repr_png_()[0].startswith(b"\x89PNG")


@pytest.mark.parametrize("size", [1, -1])
def test_unbounded_sets_are_printed_and_drawn_as_they_are(size):
    sets = {"interval": {"kind": "anderson_rubin", "level": 0.8}}
    spec = SPEC | instrumented("weak", estimators=[HC1 | sets], shock_size=size, horizon=12)
    fitted = fit(**spec)
    frame = fitted.to_pandas().query("response == 'y'")
    assert set(frame["shape"]) == {"two_rays", "line"}
    rays = frame[frame["shape"] == "two_rays"]
    assert (rays.lower < rays.upper).all()
    assert not rays.estimate.between(rays.lower, rays.upper).any()
    assert f"(-∞, {rays.lower.iloc[0]:.3f}] ∪ [{rays.upper.iloc[0]:.3f}, ∞)" in repr(fitted)
    assert "(-∞, ∞)" in repr(fitted)
    assert fitted.summary("latex").isascii()
    assert irfsim.estimate(spec, DATA, quiet=True).column_names[-1] == "shape"
    axes = fitted.plot().axes[1]
    (hatching,) = (patch.get_path() for patch in axes.patches)
    for row in frame.itertuples():
        for value in np.linspace(*axes.get_ylim(), 12)[1:-1]:
            inside = row.shape == "line" or not row.lower < value < row.upper
            assert hatching.contains_point((row.horizon, value)) == inside


def test_a_weak_instrument_is_said_to_be_and_the_sets_are_pointed_to():
    weak, strong = (fit(**instrumented(n, estimators=[{"kind": "var"}])) for n in ("weak", "z"))
    assert "weak" in weak.facts["Robust first-stage F"]
    assert "weak" not in strong.facts["Robust first-stage F"]
    assert "the instrument is weak" in weak.cautions[0]
    assert "anderson_rubin" in weak.cautions[0]
    assert not any("instrument" in text for text in strong.cautions)


def test_a_multipliers_first_stage_is_given_by_horizon(shared):
    target = {"identification": "instrument", "instrument": "newsy", "impulse": "g"}
    spec = {
        "horizon": 8,
        "data": {"variables": ["y", "g"]},
        "target": target | {"quantity": "multiplier"},
        "estimators": [{"kind": "lp", "interval": {"kind": "newey_west", "lags": "h+1"}}],
    }
    fitted = irfsim.fit(spec, shared / "methods/nonlinear/data/ramey_zubairy_2018.csv", quiet=True)
    assert re.search(r"(?s)Robust first-stage F\n.*\n0 +3.02, weak\n.*\n8 +16.23\n", repr(fitted))
    assert re.match(r"h = 0: 3.02, weak; .* h = 8: 16.23 ", fitted.facts["Robust first-stage F"])


def test_the_oil_instrument_is_weak_by_its_robust_f_alone(shared):
    """Montiel Olea, Stock and Watson (2021) print 9.4 and 4.4."""
    target = {
        "identification": "instrument",
        "instrument": "opec_shortfall",
        "impulse": "production",
    }
    proxy = {"kind": "var", "lags": 24, "instrument": "proxy"}
    spec = {"horizon": 2, "target": target, "estimators": [proxy]}
    facts = irfsim.fit(spec, shared / "methods/inference/data/kilian_oil.csv", quiet=True).facts
    assert facts["Robust first-stage F"] == "9.44, weak (var)"
    assert facts["First-stage F"].startswith("15.97 (var)")
    assert facts["Wald statistic of the instrument"].startswith("4.40")


def test_the_var_is_set_against_the_projection_with_its_lags(command):
    fitted = fit(estimators=[HC1 | {"label": "short", "lags": 1}, DELTA, HC1])
    found = fitted.comparison(2).to_pandas().query("response == 'y' and horizon == 4").iloc[0]
    robust = [{"kind": "delta", "form": "robust"}, "hc1"]
    rows = fitted.interval(robust).to_pandas().set_index(KEYS)
    var, lp = rows.loc["VAR", "y", 4], rows.loc["LP", "y", 4]
    assert (found["var"], found.lp, found.se_ratio) == ("VAR", "LP", pytest.approx(var.se / lp.se))
    spread = np.sqrt(lp.se**2 - var.se**2)
    assert found.hausman == pytest.approx(abs(lp.estimate - var.estimate) / spread)
    worst = stats.norm(2 * spread, var.se)
    reach = var.upper - var.estimate
    assert found.worst_coverage == pytest.approx(worst.cdf(reach) - worst.cdf(-reach))
    reach = found.bias_aware_upper - var.estimate
    assert worst.cdf(reach) - worst.cdf(-reach) == pytest.approx(0.95)
    assert "M = 1," in command({}).stdout
    text = command({}, "--table", "comparison", "--format", "csv", "--misspecification", "2").stdout
    assert pd.read_csv(io.StringIO(text)).hausman.iloc[-1] == pytest.approx(found.hausman)
    with pytest.raises(irfsim.IrfsimError, match="same lags"):
        fit(estimators=[DELTA, HC1 | {"lags": 3}]).comparison()


def test_text_is_a_screen_for_each_response_and_the_other_formats_have_all(command):
    many = [DELTA | {"label": f"VAR({lags})", "lags": lags} for lags in range(1, 9)]
    changes = {"horizon": 48, "estimators": many}
    lines = command(changes).stdout.splitlines()
    assert lines.index("y") - lines.index("x") <= 25
    assert max(map(len, lines)) <= 100
    assert "h = 48" in lines[3]
    assert "\n47 " in command(changes, "--horizons", "all").stdout
    assert "\n47 & " in command(changes, "--format", "latex").stdout
    assert len(command(changes, "--format", "csv", "--horizons", "0,7").stdout.splitlines()) == 33
    with pytest.raises(irfsim.IrfsimError, match="no horizon 49"):
        command(changes, "--horizons", "49")


@pytest.mark.parametrize("most", [3, 5, 9, 25])
def test_spaced_horizons_keep_both_ends(most):
    for last in [*range(130), 999, 1000]:
        shown = spaced(range(last + 1), most)
        assert (shown[0], shown[-1]) == (0, last)
        assert len(set(shown)) == len(shown) <= most


def test_latex_notes_state_what_was_used(command):
    notes = command({"trend": "linear", "estimators": [DELTA]}, "--format", "latex").stdout
    for words in ("Lags: 2", "linear trend", "Rows: 198", r"95\% pointwise, delta", "a shock to x"):
        assert words in notes


def test_unused_controls_are_noticed(command):
    listed = [DELTA, DELTA | {"label": "wide", "controls": 1}, {"kind": "factor_lp", "factors": 1}]
    data = {"variables": ["x", "y"], "controls": {"columns": ["z", "weak"]}}
    notices = command({"data": data, "estimators": listed}).stderr
    assert re.search(r"`data.controls` is not used by VAR\. .*`exogenous`", notices)


def test_the_weight_on_positive_shocks():
    data = DATA.assign(z=np.exp(DATA.z) - 1.5)
    fitted = fit(data, target={"identification": "observed", "impulse": "z"})
    slope = sm.OLS(data.z.clip(lower=0), sm.add_constant(data.z)).fit().params["z"]
    assert fitted.facts["Weight of a linear estimate on positive shocks"] == f"{slope:.3f}"


def test_regimes_of_a_panel():
    rng = np.random.default_rng(0)
    panel = pd.DataFrame(rng.normal(size=(600, 3)), columns=["x", "y", "s"])
    panel = panel.assign(unit=np.arange(600) // 30, period=np.arange(600) % 30 + 1)
    state = {"kind": "threshold", "variable": "s"}
    lp = {"kind": "panel_lp", "lags": 1, "interval": {"kind": "cluster"}}
    fitted = fit(
        panel,
        data={"unit": "unit", "period": "period", "variables": ["x", "y"]},
        target={"identification": "observed", "impulse": "x", "state": state},
        estimators=[lp],
    )
    high = (panel.s[panel.period < 30] > 0).sum()
    assert fitted.facts["Rows in the regime high"].startswith(f"{high} ")
    assert fitted.facts["Sample"].startswith("20 units")
    regimes, difference = fitted.plot().axes
    assert (len(regimes.collections), difference.get_title()) == (4, "Difference")


def test_a_linear_estimator_has_no_difference_between_regimes():
    state = {"kind": "threshold", "variable": "z"}
    fitted = fit(target={"impulse": "x", "responses": ["y"], "state": state}, estimators=[DELTA])
    assert set(fitted.to_pandas().response) == {"y | low", "y | high"}
    assert "difference\n" not in repr(fitted)
    assert len(fitted.plot().axes) == 1


def test_shocks_go_across_and_responses_down():
    titles = [axes.get_title() for axes in fit(target={"impulse": "all"}).plot().axes]
    assert titles == ["x ← x", "x ← y", "y ← x", "y ← y"]
    assert len(fit().plot(separate=True).axes) == 4


def test_the_html_form_keeps_labels_as_text():
    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)

    tags = set()
    fitted = fit(estimators=[DELTA | {"label": "<script>"}], labels={"y": "<img src=x>"})
    Reader().feed(fitted._repr_html_())
    assert "table" in tags
    assert not tags & {"script", "img"}
