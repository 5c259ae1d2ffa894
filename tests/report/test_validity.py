"""The verdicts, on intervals whose coverage is known."""

import numpy as np
import pytest
from scipy.stats import binom

import irfsim
from irfsim.report import contents
from irfsim.report.kinds import TABLES
from irfsim.report.verdicts import accepted_range, p_values
from irfsim.store.reader import StoredRun
from irfsim.workflows.reporting import format_tables

VIEWS = ("subjects", "reasons", "exceptions", "estimators")
REASON = {"name": "Volatility", "caution": "volatility clusters", "dgps": ["*GARCH*"]}
VERDICTS = {"kind": "validity", "pool": "burn_in", "reasons": [REASON]}
AR = {"kind": "var", "variables": ["y"], "coefficients": [[[0.5]]], "sweep": {"burn_in": [50, 60]}}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Under GARCH, HC1 covers 0.69 on impact. Without its second lag, an AR(2) is missed later."""
    config = {
        "replications": 100,
        "sample_sizes": [800],
        "horizon": 2,
        "target": {"impulse": "y"},
        "dgps": [
            AR | {"label": "Right: normal"},
            AR | {"label": "Right: GARCH", "innovations": {"arch": 0.1, "garch": 0.8}},
            AR | {"label": "Wrong: normal", "coefficients": [[[0.3]], [[0.4]]]},
        ],
        "estimators": [
            {"kind": "var", "label": "Point", "lags": 1},
            {
                "kind": "var",
                "label": "HC1",
                "lags": 1,
                "interval": {"kind": "delta", "form": "robust"},
            },
            {"kind": "var", "label": "Robust", "lags": 1, "interval": "volatility_robust"},
            {"kind": "var", "label": "Band", "lags": 1, "dgps": ["Right: normal*"]}
            | {"interval": {"kind": "delta", "band": "sup_t", "level": 0.68}},
            {"kind": "lp", "label": "Too many", "lags": 1, "dgps": ["Right: normal*"]}
            | {"interval": "hc1", "dummies": ["1..799"]},
        ],
        "tables": [VERDICTS | {"show": show} for show in VIEWS],
    }
    folder = tmp_path_factory.mktemp("validity") / "run"
    irfsim.run(config, out=folder, jobs=1, quiet=True)
    return StoredRun(folder)


def rows(run, view):
    return contents.tables(run, "validity")[VIEWS.index(view)].data.to_pylist()


def test_the_range_at_95_percent():
    assert accepted_range(0.95) == pytest.approx((0.91, 0.98))


@pytest.mark.parametrize("count", [100, 800])
def test_the_test_has_its_size_at_each_end_and_finds_a_wrong_interval(count):
    outcomes = np.arange(count + 1)
    rejected = np.array([p_values(np.full(8, k), np.full(8, count), 0.95)[0] for k in outcomes])
    rejected = rejected < 0.05

    def chance(coverage):
        return binom.pmf(outcomes, count, coverage)[rejected].sum()

    assert max(chance(0.91), chance(0.98)) <= 0.05 / 8 + 1e-9
    assert chance(0.95) < 1e-4
    assert chance(0.70) > 0.99


def test_a_caution_excuses_only_what_it_speaks_of(run):
    found = {(row["reason"], row["estimator"]): row for row in rows(run, "exceptions")}
    assert {key: row["where"] for key, row in found.items()} == {
        ("Volatility", "HC1"): "Right: GARCH",
        ("No caution", "HC1"): "Wrong: normal",
        ("No caution", "Robust"): "Wrong: normal",
        ("No caution", "Too many"): "Right: normal",
    }
    assert found["Volatility", "HC1"]["worst"].endswith("for y at h = 0")
    assert found["No caution", "Too many"]["worst"] == "no bounds in 100%"
    total = rows(run, "subjects")[-1]
    assert [total[key] for key in ("pairings", "hold", "cautioned", "uncautioned")] == [8, 4, 1, 3]
    (reason,) = rows(run, "reasons")
    assert (reason["cautioned"], reason["fail"]) == (1, 1)
    assert "volatility_robust" in reason["caution"]


def test_a_band_is_judged_jointly_at_its_own_level_over_the_pooled_cells(run):
    (band,) = (row for row in rows(run, "estimators") if row["estimator"] == "Band")
    joint = [
        run.summary(cell, record, ["joint_coverage"])["joint_coverage"][0, 0]
        for cell, record in run.pairs()
        if record.label == "Band"
    ]
    assert (band["replications"], band["holds"]) == (200, "1 of 1")
    assert band["coverage"] == f"{np.mean(joint):.2f}–{np.mean(joint):.2f}"


def test_the_verdicts_lead_a_report_in_place_of_the_lists(run, tmp_path):
    irfsim.write_report(run.path, out=tmp_path / "page.md", format="markdown")
    page = (tmp_path / "page.md").read_text(encoding="utf-8")
    assert page.index("### Verdicts") < page.index("### Exceptions") < page.index("## Design")
    assert "Caution for" not in page + format_tables(run.path)


@pytest.mark.parametrize("limit", [{"covers": "more"}, {"on_impact": False}])
def test_a_reason_for_another_side_or_horizon_explains_nothing(run, limit):
    table = TABLES.build(VERDICTS | {"show": "exceptions", "reasons": [REASON | limit]}).build(run)
    unexplained = [row for row in table.data.to_pylist() if row["reason"] == "No caution"]
    assert any("GARCH" in row["where"] for row in unexplained if row["estimator"] == "HC1")
