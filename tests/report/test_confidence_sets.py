"""Joint coverage, unbounded sets, exact entries and unequal failures, against plain loops."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import irfsim
from irfsim.core.estimates import Estimates, SetShape, Status
from irfsim.report.pooling import Mean
from irfsim.statistics.summary import summarize
from irfsim.store.codec import encode
from irfsim.store.reader import StoredRun
from tests.studies import DGP, LONG, SHORT, draws, plugin, study

DELTA = {"interval": {"kind": "delta", "level": 0.8}}
KEEP = pytest.mark.parametrize("keep", ["draws", "summaries"])
RELEASED = Path(__file__).parents[1] / "fixtures" / "run_v1"


def run(folder, **changes):
    return irfsim.run(study(**{"sample_sizes": [60], **changes}), out=folder, jobs=1, quiet=True)


def table(path, *kind, **options):
    return irfsim.tabulate(path, *kind, **options).to_pandas()


def store(path, label, estimates):
    """Put given estimates in place of an estimator's."""
    stored = StoredRun(path)
    cell, record = next(pair for pair in stored.pairs() if pair[1].label == label)
    folder = path / stored.manifest.keep
    for old in list(stored.payloads(cell, record)):
        (folder / old.chunk.name).unlink()
    new = encode(cell, record, stored.manifest.keep, range(len(estimates.estimate)), estimates)
    (folder / new.chunk.name).write_bytes(new.results)


@KEEP
def test_joint_coverage_and_width_leave_out_fixed_entries(tmp_path, keep):
    design = {
        "estimators": [SHORT | DELTA, LONG | DELTA],
        "target": {"impulse": "y", "scale": "unit"},
    }
    path = run(tmp_path / "run", keep=keep, **design)
    summary = table(path)
    frame = draws(run(tmp_path / "draws", **design)).merge(
        summary[["estimator", "response", "horizon", "truth"]]
    )
    frame = frame.query("horizon > 0").eval("covers = lower <= truth <= upper")
    keys = ["estimator", "response"]
    joint = frame.groupby([*keys, "replication"]).covers.all().groupby(keys).mean()
    width = frame.eval("length = upper - lower").groupby(keys).length.sum().unstack()
    assert 0.2 < joint.min() < joint.max() < 0.8
    for horizon in (0, 3):
        found = summary[summary.horizon == horizon].set_index(keys).sort_index()
        np.testing.assert_allclose(found.joint_coverage, joint)
    found = table(path, "joint-coverage").set_index(keys).sort_index()
    np.testing.assert_allclose(found.joint_coverage_se, np.sqrt(joint * (1 - joint) / 60))
    np.testing.assert_allclose(found.relative_width, (width / width.loc["short"]).stack())


@KEEP
def test_unbounded_sets_are_scored_by_membership(tmp_path, keep):
    path = run(tmp_path, estimators=[SHORT | DELTA], keep=keep, replications=10)
    truth = table(path).truth.to_numpy()
    interval, rays, line = SetShape
    sets = [(-1, 1, interval)] * 4 + [(1, 3, interval)] * 2 + [(-1, 1, rays), (1, 2, rays)]
    sets += [(-np.inf, np.inf, line), (np.nan, np.nan, interval)]
    lower, upper, shape = (np.repeat(part, 5).reshape(10, 1, 5) for part in zip(*sets, strict=True))
    noise = np.random.default_rng(0).normal(size=shape.shape)
    bounds = truth + lower, truth + upper
    store(path, "short", Estimates(truth + noise, *bounds, 0 * shape, set_shape=shape))
    expected = {"coverage": 6 / 9, "joint_coverage": 6 / 9, "share_unbounded": 3 / 9}
    expected |= {"mean_length": np.inf, "median_length": 2, "n_intervals": 9, "n_failed": 0}
    for options in ({}, {"groups": {"all": (0, 4)}}):
        found = table(path, **options)
        for name, value in expected.items():
            np.testing.assert_allclose(found[name], value, err_msg=name)
    text = irfsim.format_tables(path, "coverage")
    assert "∞" in text
    assert "Share unbounded" in text
    assert "some sets unbounded" in irfsim.plot(path, "length", format="svg")[0].read_text("utf-8")
    if keep == "draws":
        frame = draws(path).query("horizon == 0")
        below, above = frame.lower <= truth[0], truth[0] <= frame.upper
        covers = (below & above).where(frame.lower <= frame.upper, below | above)
        assert covers.tolist() == [True] * 4 + [False] * 3 + [True, True, False]


def test_released_summaries_have_no_joint_coverage_and_released_draws_do():
    from_draws, from_summaries = (table(RELEASED / keep) for keep in ("draws", "summaries"))
    assert from_summaries.joint_coverage.isna().all()
    assert (from_summaries.share_unbounded.isna() == from_summaries.coverage.isna()).all()
    bounded = from_draws.dropna(subset="coverage")
    assert len(bounded)
    assert (bounded.joint_coverage <= bounded.coverage + 1e-12).all()
    assert "without joint coverage" in irfsim.format_tables(
        RELEASED / "summaries", "joint-coverage"
    )


@KEEP
def test_an_exactly_estimated_impact_is_blank(tmp_path, keep):
    lp = {"kind": "lp", "label": "lp", "lags": 1, "interval": {"kind": "hc1"}}
    target = {"identification": "observed", "impulse": "x"}
    path = run(tmp_path, estimators=[SHORT | DELTA, lp], target=target, keep=keep, horizon=1)
    for kind, name in (("coverage", "coverage"), ("relative-rmse", "relative_rmse")):
        found = table(path, kind)
        assert (found[name].isna() == found.eval("response == 'x' and horizon == 0")).all()
    found = table(path).query("response == 'x' and horizon == 1")
    np.testing.assert_array_equal(found.joint_coverage, found.coverage)
    pooled = table(path, groups={"both": (0, 1)}).query("response == 'x'")
    np.testing.assert_array_equal(pooled.coverage, found.coverage)


def test_a_response_that_is_fixed_throughout_has_no_joint_coverage_and_no_flag(tmp_path):
    path = run(
        tmp_path,
        estimators=[SHORT | DELTA],
        target={"impulse": "x", "responses": ["x"], "scale": "unit"},
        horizon=0,
    )
    rounded = 1 + 1e-15 * (np.arange(60) == 0).reshape(60, 1, 1)
    store(path, "short", Estimates(rounded, rounded, rounded, np.zeros(rounded.shape, np.int8)))
    found = table(path).iloc[0]
    assert found.n_joint == 0 and not found.rmse_dominated


def test_errors_that_die_out_with_the_response_still_count(tmp_path):
    quick = DGP | {"coefficients": [[[0.1, 0.0], [0.1, 0.1]]]}
    found = table(run(tmp_path, dgps=[quick], estimators=[SHORT | DELTA], horizon=60))
    assert found.rmse.min() < 1e-15
    assert found.coverage.notna().all()


@KEEP
def test_a_ratio_does_not_reward_failing_on_hard_samples(tmp_path, keep):
    """The same estimator, but for giving up whenever it would be far out."""
    source = "def estimate(data, most):\n    far = abs(data[0, 0]) > most\n"
    source += "    return data[:5, 0] * 0 + (float('nan') if far else data[0, 0])\n"
    limits = {"all": 99, "picky": 5.5, "fussy": 1}
    entries = [plugin(tmp_path, source, label, options={"most": x}) for label, x in limits.items()]
    path = run(tmp_path / "run", estimators=entries, keep=keep, replications=400)
    found = table(path, "relative-rmse").query("horizon == 0").set_index("estimator")
    assert found.n_failed["picky"] > 0
    assert found.relative_rmse["picky"] == 1
    assert (
        found.relative_rmse["fussy"] == 1
        if keep == "draws"
        else pd.isna(found.relative_rmse["fussy"])
    )


def store_errors(path, label, errors):
    """(replications, horizons) errors, NaN where the estimator fails."""
    estimate = (table(path).truth.to_numpy()[: errors.shape[1]] + errors)[:, None]
    status = np.where(np.isnan(estimate), Status.SINGULAR, Status.OK).astype(np.int8)
    store(path, label, Estimates(estimate, status=status))


def test_summaries_pair_the_batches_without_a_failure_if_there_are_five(tmp_path):
    path = run(tmp_path, keep="summaries", replications=58, horizon=2)
    errors, batch = np.random.default_rng(0).normal(size=(2, 58, 3)), np.arange(58) % 20
    # Of the 20 batches, the last 16, 5 and 4 are whole at the three horizons.
    errors[0, :2, 0] = errors[1, 2:4, 0] = errors[1, :15, 1] = errors[0, :16, 2] = np.nan
    for label, values in zip(("short", "long"), errors, strict=True):
        store_errors(path, label, values)
    found = table(path, "relative-mse").query("estimator == 'long'")
    for h, first in enumerate([4, 15]):
        below, above = (np.bincount(batch, each[:, h] ** 2)[first:] for each in errors)
        ratio, n = above.sum() / below.sum(), 20 - first
        se = np.linalg.norm(above - ratio * below) / below.sum() * np.sqrt(n / (n - 1))
        row = found.iloc[h][["relative_mse", "relative_mse_se", "n_common"]]
        assert row.tolist() == pytest.approx([ratio, se, np.sum(batch >= first)])
    assert np.isnan(found.relative_mse.iloc[2])
    assert table(path, "relative-mse", groups={"both": (0, 1)}).n_common.iloc[1] == 13


def test_an_rmse_is_flagged_if_the_worst_hundredth_of_at_least_fifty_give_half(tmp_path):
    # By horizon: the replications, the squared errors that are not 1, and the flag.
    cases = [
        (200, [98, 98], False),
        (200, [110, 110], True),
        (200, [1000], True),
        (200, [70, 70, 70], False),
        (49, [1000], False),
        (50, [60], True),
        (50, [49.5, 2], False),
    ]
    squares = np.full((200, 7), np.nan)
    for h, (count, large, _) in enumerate(cases):
        squares[:count, h] = large + [1] * (count - len(large))
    squares[:, 0] *= 100  # so that it outweighs the next horizon in a group
    path = run(tmp_path, estimators=[SHORT], replications=200, horizon=6)
    store_errors(path, "short", np.sqrt(squares))
    assert table(path).rmse_dominated.tolist() == [flag for *_, flag in cases]
    assert table(path, groups={"a": (0, 1), "b": (1, 2)}).rmse_dominated.tolist() == [False, True]


def test_the_median_length_of_mostly_unbounded_sets_is_infinite(tmp_path):
    path = run(tmp_path, estimators=[SHORT | DELTA], replications=9, horizon=0)
    shape = np.array([SetShape.TWO_RAYS] * 6 + [SetShape.INTERVAL] * 3).reshape(9, 1, 1)
    bounds = np.zeros(shape.shape), np.ones(shape.shape)
    store(path, "short", Estimates(bounds[0], *bounds, 0 * shape, set_shape=shape))
    found = table(path).iloc[0]
    assert found.median_length == np.inf and np.isnan(found.median_length_se)


def test_a_barely_started_run_of_a_hundred_million(tmp_path):
    path = run(tmp_path / "small")
    shutil.copytree(path, tmp_path / "huge")
    manifest = json.loads((path / "manifest.json").read_text("utf-8"))
    (tmp_path / "huge" / "manifest.json").write_text(json.dumps(manifest | {"replications": 10**8}))
    for kind in ("summary", "relative-rmse"):
        pd.testing.assert_frame_equal(table(tmp_path / "huge", kind), table(path, kind))


def test_estimators_with_different_gaps_stay_paired(tmp_path):
    twins = [SHORT, SHORT | {"label": "twin"}]
    for count in (20, 40, 60):
        path = run(tmp_path, estimators=twins, replications=count)
    stored = StoredRun(path)
    for (cell, record), starts in zip(stored.pairs(), ({0}, {0, 20}), strict=True):
        for payload in list(stored.payloads(cell, record)):
            if payload.chunk.start in starts:
                (path / "draws" / payload.chunk.name).unlink()
    found = table(path, "relative-rmse").query("estimator == 'twin'")
    assert (set(found.relative_rmse), set(found.n_common)) == ({1}, {20})


def test_cautions_and_a_simulated_truth_come_with_the_tables(tmp_path, capsys):
    path = run(tmp_path)
    manifest = json.loads((path / "manifest.json").read_text("utf-8"))
    manifest["cells"][0] |= {"dgp_cautions": ["mind `lags`."], "truth_se": [[0.05] * 5]}
    (path / "manifest.json").write_text(json.dumps(manifest))
    text = " ".join(irfsim.format_tables(path).split())
    assert "DGP 'persistent': mind `lags`." in text
    assert "at most 0.05. In persistent, that exceeds a third" in text
    capsys.readouterr()
    latex = irfsim.format_tables(path, format="latex")
    assert "at most 0.05" in latex and "mind" not in latex
    assert "mind `lags`" in capsys.readouterr().err
    assert "mind <code>lags</code>" in irfsim.write_report(path).read_text("utf-8")
    assert set(table(path).truth_se) == {0.05}
    assert "mind `lags`" in capsys.readouterr().err


def test_coverage_across_dgps(tmp_path):
    dgps = [DGP | {"label": f"{r}", "coefficients": [[[r, 0], [0.5, 0.5]]]} for r in (0.2, 0.7, 1)]
    names = ["share_covering", "capped_coverage", "median_length"]
    claim = {"claim": "c", "estimator": "short", "above": 0.5}
    claims = [
        claim | {"measure": "share_covering"},
        claim | {"measure": "inside", "against": "long"},
    ]
    tables = [
        {"kind": "across-dgps", "measures": names, "quantile": "mean", "least_coverage": 0.7},
        {"kind": "claims", "claims": claims, "least_coverage": 0.7},
    ]
    target, estimators = {"impulse": "x", "scale": "unit"}, [SHORT | DELTA, LONG | DELTA]
    path = run(tmp_path, dgps=dgps, estimators=estimators, tables=tables, target=target)
    each = table(path)
    scale = each.groupby(["dgp", "response"]).truth.transform(lambda t: np.sqrt((t**2).mean()))
    each = each.assign(
        share_covering=(each.coverage >= 0.7).where(each.coverage.notna()).astype(float),
        capped_coverage=each.coverage.clip(upper=0.8),
        median_length=each.median_length / scale,
    )
    expected = each.groupby(["estimator", "horizon"])[names].mean()
    found = table(path, "across-dgps").set_index(["estimator", "horizon"]).sort_index()
    np.testing.assert_allclose(found[names], expected)
    keys = ["dgp", "response", "horizon", "replication"]
    frame = draws(path).query("horizon > 0 or response == 'y'").set_index(["estimator", *keys])
    short, long = frame.loc["short"], frame.loc["long"]
    inside = short.estimate.between(long.lower, long.upper).groupby("horizon").mean()
    measured = [expected.share_covering["short"].median(), inside.median()]
    np.testing.assert_allclose(table(path, "claims").measured, measured)


def test_a_set_without_bounds_is_neither_unbounded_nor_covering(tmp_path):
    """Of 8 sets, 2 have lost a bound, 2 are the whole line, and 4 miss the truth."""
    shape = np.array([SetShape.TWO_RAYS] * 2 + [SetShape.LINE] * 2 + [SetShape.INTERVAL] * 4)
    bounds = np.array([[np.nan, -9]] * 2 + [[-np.inf, np.inf]] * 2 + [[8, 9]] * 4).T
    lower, upper, shape = (np.tile(each[:, None, None], 2) for each in (*bounds, shape))
    sets = Estimates(0.0 * shape, lower, upper, 0 * shape, set_shape=shape)
    found = summarize(sets, np.ones((1, 2)))
    for name, expected in {"n_intervals": 6, "share_unbounded": 1 / 3, "coverage": 1 / 3}.items():
        np.testing.assert_allclose(found[name], expected)
    path = run(tmp_path, estimators=[SHORT | DELTA], replications=8, horizon=1)
    store(path, "short", sets)
    pooled = table(path, groups={"both": (0, 1)}).iloc[0]
    assert pooled.share_unbounded_se == pytest.approx(np.std([1, 1, 0, 0, 0, 0], ddof=1) / 6**0.5)


def test_joint_coverage_counts_a_tiny_interval_that_misses_by_more_than_rounding():
    estimate = np.tile([1 + 1e-6, 1.0], (4, 1, 1))
    reach = np.array([1e-7, 1])
    sets = Estimates(estimate, estimate - reach, estimate + reach, np.zeros(estimate.shape))
    assert summarize(sets, np.ones((1, 2)))["joint_coverage"].tolist() == [[0, 0]]


def test_an_estimate_without_error_has_no_monte_carlo_error_and_hides_no_flag(tmp_path):
    errors = np.column_stack([np.zeros(100), [100] + [1] * 99])
    path = run(tmp_path, estimators=[SHORT], replications=100, horizon=1)
    store_errors(path, "short", errors)
    assert table(path).iloc[0][["sd_se", "rmse_se"]].tolist() == [0, 0]
    assert table(path, groups={"both": (0, 1)}).rmse_dominated.all()
    with np.errstate(invalid="ignore"):
        assert Mean.of_values(errors).root().se[0] == 0
