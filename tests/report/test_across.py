"""The tables and figures across DGPs, against plain computations from the draws."""

import numpy as np
import pytest

from irfsim.config.study import load_study
from irfsim.errors import ConfigError, IrfsimError
from irfsim.report.across.population import Population
from irfsim.report.kinds import FIGURES, TABLES
from irfsim.report.render import render
from irfsim.report.style import paper_style
from irfsim.store.manifest import Cell
from irfsim.store.reader import StoredRun
from irfsim.workflows.running import run

LABELS = ["VAR", "LP", "VAR(1)"]
STUDY = {
    "replications": 40,
    "sample_sizes": [120],
    "horizon": 5,
    "dgps": [{"from": "stock_watson", "kind": "factor_family", "count": 7, "size": 3}],
    "target": {"identification": "observed"},
    "estimators": [
        {"kind": "var", "label": "VAR", "lags": 3, "diagnostics": True, "max_lags": 3},
        {"kind": "lp", "label": "LP", "lags": 3},
        {"kind": "var", "label": "VAR(1)", "lags": 1},
    ],
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return StoredRun(run(STUDY, jobs=1, out=tmp_path_factory.mktemp("run"), quiet=True))


@pytest.fixture(scope="module")
def errors(stored):
    """Scaled errors: (estimators, horizons, DGPs, replications)."""
    found = [
        (stored.draws(cell, record).estimate - cell.truth)[:, 0].T
        / np.sqrt(np.mean(np.square(cell.truth)))
        for cell, record in stored.pairs()
    ]
    return np.reshape(found, (14, 3, 6, 40)).transpose(1, 2, 0, 3)


def loss(errors, weight):
    return weight * errors.mean(axis=-1) ** 2 + (1 - weight) * errors.var(axis=-1, ddof=1)


def table(stored, kind, **options):
    built = TABLES.build({"kind": kind, **options}).build(stored)
    assert render(built)
    return built.data.to_pydict()


@pytest.mark.parametrize("quantile", [0, 0.5, 0.9, 1, "mean"])
def test_scaled_statistics(stored, errors, quantile):
    low, middle, high = np.quantile(errors, [0.25, 0.5, 0.75], axis=-1, method="hazen")
    expected = {
        "bias": np.abs(errors.mean(axis=-1)),
        "sd": errors.std(axis=-1, ddof=1),
        "median_bias": np.abs(middle),
        "iqr": high - low,
        "loss": loss(errors, 0.7),
    }
    ours = table(stored, "across-dgps", measures=list(expected), quantile=quantile, bias_weight=0.7)
    for name, values in expected.items():
        if quantile == "mean":
            pooled = values.mean(axis=-1)
            se = values.std(axis=-1).ravel() / np.sqrt(14)
            np.testing.assert_allclose(ours[f"{name}_se"], se, rtol=0.35)
        else:
            pooled = np.quantile(values, quantile, axis=-1, method="hazen")
        np.testing.assert_allclose(ours[name], pooled.ravel(), rtol=1e-9)


def test_a_split_by_shock_and_a_run_of_summaries(stored, errors, tmp_path):
    summaries = StoredRun(run(STUDY | {"keep": "summaries"}, jobs=1, out=tmp_path, quiet=True))
    ours = table(summaries, "across-dgps", by="shock")
    assert ours == table(stored, "across-dgps", by="shock")
    assert ours["group"] == ["fiscal"] * 18 + ["monetary"] * 18
    monetary = np.median(errors[:, :, 1::2].std(axis=-1, ddof=1), axis=-1)
    np.testing.assert_allclose(ours["sd"][18:], monetary.ravel())


def test_resamples_keep_a_dgps_responses_together():
    cells = [Cell.model_construct(dgp=name) for name in "aabbbcdd"]
    values = np.random.default_rng(0).normal(size=(2, 8))
    population = Population({}, [], [], cells, [], values, np.zeros(0), np.zeros(0), 0.8)
    counts = population._counts
    assert (counts[:, [0, 2, 2, 6]] == counts[:, [1, 3, 4, 7]]).all()
    slow = [np.quantile(values.repeat(row, 1), 0.3, axis=1, method="hazen") for row in counts]
    np.testing.assert_allclose(population.resampled(values, 0.3), slow)


@pytest.mark.parametrize("quantile", ["mean", 0.5])
def test_the_best_method_and_its_map(stored, errors, quantile):
    weights, pool = [0.1, 0.6, 0.95], np.mean if quantile == "mean" else np.median
    best = [pool(loss(errors, weight), axis=-1).round(9).argmin(axis=0) for weight in weights]
    expected = np.array(LABELS)[best]
    ours = table(stored, "best-method", bias_weights=weights, quantile=quantile)
    assert ours["best"] == expected.ravel().tolist()
    with paper_style():
        (figure,) = FIGURES.build({"kind": "best-method", "quantile": quantile}).draw(stored)
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    regions = dict(zip(names, figure.axes[0].patches, strict=True))
    for (row, horizon), label in np.ndenumerate(expected):
        assert regions[label].get_path().contains_point((horizon, weights[row]))


def test_head_to_head_counts_a_tie_for_both(stored, errors):
    ours = table(stored, "head-to-head", pairs=[["LP", "VAR"], ["VAR", "LP"]], bias_weights=[0.8])
    losses = loss(errors, 0.8)
    wins = (losses[1, 1:] <= losses[0, 1:]).mean(axis=-1)
    np.testing.assert_allclose(ours["share"], [1, *wins, 1, *(1 - wins)])


def test_figures_draw_what_the_tables_hold(stored):
    with paper_style():
        (curves,) = FIGURES.build({"kind": "across-dgps"}).draw(stored)
        (maps,) = FIGURES.build({"kind": "head-to-head", "lowest_bias_weight": 0.5}).draw(stored)
    lines = np.ravel([line.get_ydata() for line in curves.axes[1].lines])
    np.testing.assert_allclose(lines, table(stored, "across-dgps")["sd"])
    shares = table(stored, "head-to-head", bias_weights=[0.5])["share"]
    np.testing.assert_allclose(maps.axes[0].images[0].get_array()[0], shares[:6])


def test_the_regression_matches_statsmodels(stored, errors):
    from statsmodels.regression.linear_model import OLS

    tags = ["NIPA", "Interest Rates", "Prices"]
    ours = table(stored, "dgp-regression", tags=tags, measures=["sd"], estimators=["LP"])
    assert ours["tag"] == tags[:2]  # every DGP has one price series
    counts = [[cell.tags.get(tag, 0) for tag in tags[:2]] for cell in stored.manifest.cells]
    design = np.hstack([np.tile(counts, (6, 1)), np.repeat(np.eye(6), 14, axis=0)])
    clusters = {"groups": np.tile(np.arange(14), 6), "use_correction": False}
    outcome = np.log(errors[1].std(axis=-1, ddof=1)).ravel()
    theirs = OLS(outcome, design).fit(cov_type="cluster", cov_kwds=clusters)
    np.testing.assert_allclose(ours["coefficient"], theirs.params[:2])
    np.testing.assert_allclose(ours["coefficient_se"], theirs.bse[:2] * np.sqrt(14 / 11))


def test_claims_are_seen_or_not(stored, errors):
    sd = np.median(errors.std(axis=-1, ddof=1), axis=-1)
    wider = {"estimator": "LP", "measure": "sd", "against": "others", "horizons": [4, 5]}
    best = {"estimator": "LP", "measure": "loss", "against": "others", "bias_weights": [0, 0.1]}
    rejects = {"name": "autocorrelation_p", "below": 0.1, "rate": 0.1}
    claims = [
        wider | {"above": 1},
        wider | {"below": 1},
        best | {"below": 1, "points": [0, 0]},
        wider | {"measure": "wins", "against": "VAR", "bias_weights": [0, 0], "above": 0.5},
        {"estimator": "VAR", "diagnostic": rejects, "below": 2},
    ]
    ours = table(stored, "claims", claims=[{"claim": "It is so", **claim} for claim in claims])
    assert ours["verdict"] == ["seen", "not seen", "seen", "not seen", "seen"]
    assert ours["exceptions"] == ["", "4–5", "", "4–5", ""]
    assert ours["measured"][0] == pytest.approx(np.mean((sd[1] / sd[[0, 2]].max(axis=0))[4:]))
    p_values = [
        stored.diagnostics(cell, stored.manifest.estimators[0])["autocorrelation_p", None][0]
        for cell in stored.manifest.cells
    ]
    assert ours["measured"][4] == pytest.approx(np.mean(np.sum(np.less(p_values, 0.1), 1) > 4))
    assert ours["rule"][2] == (
        "The mean across DGPs of the loss of LP, over that of every other, is below 1 at none of "
        "the horizons and bias weights 0 to 0.1."
    )


def test_zero_responses_and_infeasible_estimators_are_left_out_and_named(tmp_path):
    process = {"kind": "var", "variables": ["x", "y"], "coefficients": [[["$a", 0], [0, 0.5]]]}
    study = STUDY | {
        "dgps": [process | {"sweep": {"a": [0.2, 0.5, 0.8]}}],
        "target": {"impulse": "x"},
        "estimators": [{"kind": "var", "lags": 1}, {"kind": "lp", "lags": 60}],
    }
    stored = StoredRun(run(study, jobs=1, out=tmp_path, quiet=True))
    built = TABLES.build({"kind": "across-dgps", "by": "a"}).build(stored)
    assert set(built.data["estimator"].to_pylist()) == {"var"}
    assert "a = 0.2: lp, which lacks results; 1 of 2 responses" in " ".join(built.notes)
    assert np.isnan(built.data["bias_se"].to_numpy()).all()
    with pytest.raises(IrfsimError, match="needs two estimators"):
        table(stored, "head-to-head")


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("across-dgps", {"by": "shok"}, "Did you mean 'shock'"),
        ("dgp-regression", {"tags": ["NIPPA"]}, "Did you mean 'NIPA'"),
        ("dgp-regression", {"tags": ["NIPA", "Price"]}, "Did you mean 'Prices'"),
    ],
)
def test_unknown_tags_are_refused(stored, kind, options, message):
    with pytest.raises(IrfsimError, match=message):
        table(stored, kind, **options)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"measure": "sd"}, "no bound"),
        ({"below": 1}, "one of `measure` and `diagnostic`"),
        ({"measure": "wins", "below": 1}, "a rival"),
        ({"measure": "sd", "below": 1, "against": "VARR"}, "Did you mean 'VAR'"),
        ({"measure": "sd", "below": 1, "horizons": [2, 9]}, "does not keep"),
        ({"measure": "sd", "below": 1, "above": 2}, "range is empty"),
    ],
)
def test_bad_claims_are_refused_before_the_run(claim, message):
    tables = [{"kind": "claims", "claims": [{"claim": "So", "estimator": "LP", **claim}]}]
    with pytest.raises(ConfigError, match=message):
        load_study(STUDY | {"tables": tables})
