"""Under `precision`, a cell's count depends on the seed and the config alone."""

import math
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import irfsim
from irfsim.core.estimates import Estimates
from irfsim.runner import execution, stopping
from irfsim.statistics.precision import Precision
from irfsim.statistics.statistic import Replications
from irfsim.store.chunks import list_chunks
from irfsim.store.reader import StoredRun
from irfsim.workflows.batches import format_status
from tests.runner.commands import same
from tests.studies import LONG, SHORT, draws, files, plugin, study, write_study
from validation.stopping_bias import Experiment, measure

pytestmark = pytest.mark.usefixtures("workdir")
BOUNDED = SHORT | {"interval": {"kind": "delta"}}
DESIGN = study(
    estimators=[BOUNDED, LONG],
    sample_sizes=[20, 60, 400],
    horizon=1,
    replications=1450,
    precision={"coverage": 0.014, "bias": 0.007},
)
KEEPS = ["draws", "summaries"]


def run(out="run", flags=None, **changes):
    return irfsim.run(DESIGN | changes, out=out, **{"jobs": 1} | (flags or {}))


def counts(path):
    stored = StoredRun(path)
    return [stored.replications(cell) for cell in stored.manifest.cells]


def assert_alike(path, expected):
    assert counts(path) == counts(expected)
    assert irfsim.status(path) == irfsim.status(expected)
    same(irfsim.tabulate(path).to_pandas(), irfsim.tabulate(expected).to_pandas())
    if (path / "draws").exists():
        same(draws(path), draws(expected))
    else:
        assert list_chunks(path / "summaries") == list_chunks(expected / "summaries")


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("precision")
    return {keep: run(folder / keep, keep=keep) for keep in KEEPS}


def test_the_counts_follow_the_documented_rule_on_the_draws_of_a_fixed_run(fresh):
    whole = draws(path := run(precision=None))
    truth = irfsim.tabulate(path).to_pandas()[["sample_size", "estimator", "horizon", "truth"]]

    def count(cell):
        n = 200
        while True:
            first = cell[cell.replication < n]
            covers = first.eval("lower <= truth <= upper")[first.estimator == "short"]
            share = (covers.groupby(first.horizon).sum() + 2) / (n + 4)
            bias = first.groupby(["estimator", "horizon"]).estimate.sem().max()
            excess = max(np.sqrt(share * (1 - share) / n).max() / 0.014, bias / 0.007)
            if excess <= 1 or n == 1450:
                return n
            n = min(100 * math.ceil(n * np.clip(excess**2, 1.1, 2) / 100), 1450)

    expected = whole.merge(truth).groupby("sample_size").apply(count)
    assert 1450 == expected[20] > expected[60] > expected[400] > 200
    assert counts(fresh["draws"]) == counts(fresh["summaries"]) == list(expected)
    kept = whole[whole.replication < whole.sample_size.map(expected)]
    same(draws(fresh["draws"]), kept.reset_index(drop=True))
    for path in fresh.values():
        table = irfsim.tabulate(path).to_pandas()
        assert (table.n_ok == table.sample_size.map(expected)).all()
        assert table.query("sample_size > 20").bias_se.max() <= 0.007
        assert StoredRun(path).share_done == 1


def test_run_and_status_say_what_each_cell_needed(fresh, capsys):
    path = Path(shutil.copytree(fresh["draws"], "run"))
    before = files(path)
    assert "Work: 0 estimations" in irfsim.dry_run(DESIGN, out=path)
    run()
    assert files(path) == before
    for said in (capsys.readouterr().err, format_status(path)):
        assert "2 cells reached it, 1 cell fell short at the limit of 1,450" in said
        assert f"T = 400: {counts(path)[2]:,} replications" in said
        assert "bias falls short at" in said
    assert irfsim.status(path)["fell_short"].to_pylist() == ["bias"] * 2 + [""] * 4
    assert "upper limits" in irfsim.dry_run(DESIGN, out="other")


@pytest.mark.parametrize("keep", KEEPS)
def test_workers_change_nothing(fresh, keep):
    assert_alike(run(keep=keep, flags={"jobs": 2}), fresh[keep])


@pytest.mark.parametrize("keep", KEEPS)
@pytest.mark.parametrize("killed", [False, True])
def test_interruptions_change_nothing(fresh, keep, killed, monkeypatch):
    """A kill leaves no time to save the manifest."""
    store, manifest = execution.Execution._store, Path("run/manifest.json")
    tasks, saved = [], []

    def interrupting(self, writer, outcome):
        store(self, writer, outcome)
        tasks.append(outcome)
        if len(tasks) in (2, 9):
            saved.append(manifest.read_bytes())
            raise KeyboardInterrupt

    monkeypatch.setattr(execution.Execution, "_store", interrupting)
    for _ in range(2 if keep == "draws" else 1):
        with pytest.raises(KeyboardInterrupt):
            run(keep=keep)
        if killed:
            manifest.write_bytes(saved[-1])
        assert "is partial" in format_status("run")
        assert "partial run" in irfsim.format_tables("run").lower()
    assert_alike(run(keep=keep), fresh[keep])


EARLIER = {
    "fixed count": {"precision": None, "replications": 1111},
    "tighter": {"precision": {"bias": 0.004}},
    "looser": {"precision": {"bias": 0.02}},
    "lower limit": {"replications": 350},
    "higher limit": {"replications": 2000},
    "fewer estimators": {"estimators": [BOUNDED]},
    "more estimators": {"estimators": [BOUNDED, LONG, LONG | {"label": "longer", "lags": 14}]},
}


@pytest.mark.parametrize("keep", KEEPS)
@pytest.mark.parametrize("earlier", EARLIER)
def test_what_an_earlier_config_stored_changes_nothing(fresh, keep, earlier):
    run(keep=keep, **EARLIER[earlier])
    assert_alike(run(keep=keep), fresh[keep])


@pytest.mark.parametrize("keep", KEEPS)
def test_a_lost_chunk_is_computed_again(fresh, keep):
    path = Path(shutil.copytree(fresh[keep], "run"))
    os.truncate(min((path / keep).iterdir()), 100)
    assert_alike(run(keep=keep), fresh[keep])


def test_loosening_computes_nothing(fresh, capsys):
    shutil.copytree(fresh["draws"], "run")
    assert counts(run(precision={"bias": 1})) == [200] * 3
    assert "Nothing is missing" in capsys.readouterr().err


@pytest.mark.parametrize("keep", KEEPS)
def test_results_that_are_computed_again_are_checked_again(workdir, keep):
    source = "def estimate(data, rng):\n    return float(open('sd').read()) * rng.normal(size=2)\n"
    design = {"estimators": [plugin(workdir, source)], "sample_sizes": [20], "keep": keep}
    found = []
    for sd in ("1", "2"):
        Path("sd").write_text(sd)
        found += counts(run(precision={"bias": 0.1}, **design))
    assert found[0] == 200 < found[1]


def test_a_long_run_saves_its_counts_as_it_goes(monkeypatch):
    seen, store = [], execution.Execution._store
    monkeypatch.setattr(stopping, "_SAVING_INTERVAL", -1)
    monkeypatch.setattr(
        execution.Execution,
        "_store",
        lambda *arguments: (seen.append(counts(Path("run"))), store(*arguments)),
    )
    run(keep="summaries", precision={"bias": 1})
    assert [each.count(200) for each in seen] == [0, 1, 2]


@pytest.mark.parametrize("name", ["coverage", "joint_coverage", "rejection", "share_unbounded"])
def test_a_share_of_zero_or_one_does_not_stop_a_cell_at_once(name):
    estimate = np.linspace(1, 2, 200)[:, None, None]
    found = Replications(Estimates(estimate, estimate - 0.9, estimate + 9), np.full((1, 1), 1.5))
    assert Precision({name: 0.005}, 10**4).check(200, [found]).following == 400


def test_entries_without_a_value_are_left_out_and_named(capsys):
    fixed = {"target": {"impulse": "y", "scale": "unit"}, "horizon": 0, "sample_sizes": [50]}
    assert counts(run(precision={"coverage": 0.001}, **fixed)) == [200]
    assert "no estimator has a finite coverage" in capsys.readouterr().err


def test_a_value_without_an_error_falls_short():
    path = run(replications=1, precision={"bias": 100})
    assert "too few estimates" in format_status(path)


def test_stopping_hardly_biases_coverage():
    """At 400 runs the bias is measured to within a twentieth of the target."""
    _, bias, rmse = measure(Experiment("coverage", 0.95, 0.005), 400)
    assert abs(bias) < 0.25 * 0.005
    assert rmse < 1.15 * 0.005


def test_shards_and_merging_are_refused(fresh):
    for command in (irfsim.run, irfsim.dry_run):
        with pytest.raises(irfsim.IrfsimError, match="--shard does not go with `precision`"):
            command(DESIGN, out="run", shard=(1, 2))
    parts = [run(f"part{i}", {"shard": (i, 2)}, precision=None, replications=300) for i in (1, 2)]
    for sources, out in [([fresh["draws"]], "run"), (parts, fresh["draws"])]:
        with pytest.raises(irfsim.IrfsimError, match="was run with `precision`"):
            irfsim.merge(sources, out)
    assert_alike(run(irfsim.merge(parts, "run")), fresh["draws"])


@pytest.mark.parametrize(
    ("precision", "message"),
    [
        ({"relative_rmse": 0.1}, "'relative_rmse' is not a choice"),
        ({"coverage": 0.95}, "too large for the standard error of a share"),
        ({"bias": 0}, "greater than 0"),
        ({"bias": True}, "expected a number"),
        ({"coverage": 0.01}, "no estimator of the DGP 'persistent' has a confidence interval"),
    ],
)
def test_a_bad_precision_is_refused_at_its_line(workdir, precision, message):
    with pytest.raises(irfsim.IrfsimError, match=rf"study.yaml, line \d+: .*{message}"):
        irfsim.validate(write_study(workdir, precision=precision))
