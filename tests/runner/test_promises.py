"""What a run promises about its draws."""

import json

import numpy as np
import pandas as pd
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.core.streams import Streams
from irfsim.runner.plan import Plan
from tests.studies import DGP, KEYS, LONG, SHORT, draws, files, plugin, study

pytestmark = pytest.mark.usefixtures("workdir")
NOISY = "def estimate(data, horizon, rng):\n    return data[-1, 0] + rng.normal(size=horizon + 1)\n"


def run(out="run", jobs=1, flags=None, **changes):
    return irfsim.run(study(**changes), out=out, jobs=jobs, quiet=True, **(flags or {}))


def same(left, right):
    pd.testing.assert_frame_equal(
        left.reset_index(drop=True), right.reset_index(drop=True), check_exact=True
    )


def test_draws_are_a_plain_data_set():
    frame = pd.read_parquet(run() / "draws")
    assert list(frame.columns) == [*KEYS, "estimate", "lower", "upper", "status", "se"]
    assert len(frame) == 2 * 2 * 60 * 5
    assert not frame.duplicated(KEYS).any()
    assert set(frame.status) == {"ok"}
    assert frame.estimate.nunique() == len(frame)


def test_workers_and_shards_change_no_draw(workdir):
    design = {"estimators": [SHORT, plugin(workdir, NOISY)]}
    expected = draws(run("one", **design))
    same(draws(run("two", jobs=2, **design)), expected)
    for index in (3, 1, 2):
        run("shared", flags={"shard": (index, 3)}, **design)
        run(f"apart{index}", flags={"shard": (index, 3)}, **design)
    same(draws(workdir / "shared"), expected)
    assert 0 < len(draws(workdir / "apart1")) < len(expected)
    same(draws(irfsim.merge(["apart1", "apart2", "apart3"], "merged")), expected)


def test_other_entries_and_their_order_change_no_draw(workdir):
    noisy = plugin(workdir, NOISY)
    alone = draws(run("alone", estimators=[noisy], sample_sizes=[80], replications=25))
    other = DGP | {"label": "other", "coefficients": [[[0.1, 0], [0, 0.1]]]}
    crowd = draws(run("crowd", estimators=[LONG, noisy, SHORT], dgps=[other, DGP]))
    wanted = "dgp == 'persistent' and sample_size == 80 and estimator == 'mine'"
    same(crowd.query(f"{wanted} and replication < 25"), alone)


def test_the_seed_changes_every_draw():
    assert not (draws(run("a")).estimate == draws(run("b", seed=4)).estimate).any()


def test_streams_are_those_of_the_first_release():
    # A change here would make a resumed run mix two sequences.
    sequence = np.random.SeedSequence(
        7, spawn_key=(1878939832, 1554879985, 3899595518, 3159358375, 5)
    )
    expected = np.random.Generator(np.random.PCG64(sequence)).integers(2**62)
    assert Streams(7, [5], "name")[0].integers(2**62) == expected


def test_simulate_gives_the_data_that_estimators_see(workdir):
    source = "def estimate(data, horizon):\n    return data[: horizon + 1, 1]\n"
    design = {"estimators": [plugin(workdir, source)]}
    seen = draws(run(**design)).query("sample_size == 80 and replication == 7").estimate
    data = irfsim.simulate(study(**design), sample_size=80, replication=7)
    assert data["y"].to_pylist()[:5] == list(seen)


def test_more_replications_and_estimators_compute_only_what_is_missing():
    before = files(run(replications=37, estimators=[SHORT]))
    path = run()
    assert before.items() <= files(path).items()
    same(draws(path), draws(run("fresh")))
    after = files(path)
    assert files(run()) == after


def test_fewer_replications_lose_nothing():
    before = files(run())
    path = run(replications=21, estimators=[LONG])
    assert files(path / "set_aside") == before
    fresh = run("fresh", replications=21, estimators=[LONG])
    assert irfsim.tabulate(path) == irfsim.tabulate(fresh)
    same(draws(path), draws(fresh))


def test_first_dgps_can_be_extended():
    family = [DGP | {"label": "p", "sweep": {"burn_in": [10, 20, 30]}}]
    path = run(dgps=family, flags={"first_dgps": 2})
    before = files(path)
    assert set(draws(path).dgp) == {"p burn_in=10", "p burn_in=20"}
    assert before.items() < files(run(dgps=family)).items()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 9}, "`seed` was 3"),
        ({"horizon": 5}, "horizons"),
        ({"keep": "summaries"}, "`keep`"),
        ({"dgps": [DGP | {"burn_in": 7}]}, "DGP 'persistent'"),
        ({"target": {"impulse": "x", "responses": ["y"], "scale": "unit"}}, "target"),
        ({"estimators": [SHORT | {"lags": 2}, LONG]}, "'short' changed in lags"),
    ],
)
def test_a_changed_design_is_refused_until_overwrite(change, named):
    path = run()
    before, table = files(path), irfsim.tabulate(path)
    with pytest.raises(irfsim.IrfsimError, match="--overwrite") as error:
        run(**change)
    assert named in str(error.value)
    assert files(path) == before
    assert irfsim.tabulate(path) == table
    run(flags={"overwrite": True}, **change)
    assert irfsim.tabulate(path) == irfsim.tabulate(run("fresh", **change))


def test_spelling_out_a_default_is_no_change():
    before = files(run())
    target = {"impulse": "x", "responses": ["y"], "scale": "sd", "lead": 0}
    assert files(run(estimators=[SHORT | {"intercept": True}, LONG], target=target)) == before


def test_an_infeasible_cell_is_announced_and_recorded(capsys):
    path = irfsim.run(study(sample_sizes=[12, 50]), out="run", jobs=1)
    assert "'long' is infeasible for DGP 'persistent' at T = 12" in capsys.readouterr().err
    frame = draws(path)
    lost = (frame.estimator == "long") & (frame.sample_size == 12)
    assert set(frame.status[lost]) == {"infeasible"}
    assert frame.estimate[lost].isna().all()
    assert set(frame.status[~lost]) == {"ok"}
    failures = irfsim.tabulate(path, "failures").to_pylist()
    assert [(f["estimator"], f["reason"], f["replications"]) for f in failures] == [
        ("long", "infeasible", 60)
    ]


def test_infeasible_horizons_are_announced_too():
    target = {"identification": "observed", "impulse": "x", "responses": ["y"]}
    design = study(estimators=["alp"], target=target, sample_sizes=[16], horizon=8)
    first = draws(run(**design)).query("status == 'infeasible'").horizon.min()
    assert 0 < first < 8
    assert f"from horizon {first} on" in irfsim.validate(design)


def test_an_explosive_dgp_is_announced_and_its_overflow_recorded():
    design = study(dgps=[DGP | {"coefficients": [[[30.0, 0], [1, 0]]]}], sample_sizes=[200])
    assert "explosive (largest root 30.0000)" in irfsim.validate(design)
    summary = irfsim.tabulate(irfsim.run(design, out="run", jobs=1, quiet=True))
    assert set(summary["n_failed"].to_pylist()) == {60}


def test_summaries_give_the_tables_of_draws():
    full, condensed = run("draws"), run("summaries", keep="summaries")
    assert not (condensed / "draws").exists()
    left, right = (irfsim.tabulate(path).to_pandas() for path in (full, condensed))
    pd.testing.assert_frame_equal(left, right, check_dtype=False, rtol=1e-12)
    left, right = (irfsim.tabulate(path, "relative-mse").to_pandas() for path in (full, condensed))
    np.testing.assert_allclose(left.relative_mse, right.relative_mse, rtol=1e-12)
    assert 0.6 < right.relative_mse_se.sum() / left.relative_mse_se.sum() < 1.6


def test_summaries_resume_by_cell_and_follow_the_count():
    path = run(keep="summaries", sample_sizes=[50])
    first = {file: file.stat().st_mtime_ns for file in (path / "summaries").iterdir()}
    run(keep="summaries")
    assert all(file.stat().st_mtime_ns == time for file, time in first.items())
    run(keep="summaries", replications=90)
    assert set(irfsim.tabulate(path)["n_ok"].to_pylist()) == {90}


@pytest.mark.parametrize("table", ["summary", "relative-rmse", "bias-variance"])
def test_a_partial_run_of_summaries_is_tabulated(table):
    path = run(keep="summaries", flags={"shard": (1, 2)})
    assert set(irfsim.tabulate(path, table)["n_ok"].to_pylist()) == {0, 60}
    assert "partial run: 50.0% done" in irfsim.format_tables(path, table)


def test_merge_trims_overlaps_and_refuses_other_designs():
    run("few", replications=37)
    run("half", flags={"shard": (1, 2)})
    run("rest", flags={"shard": (2, 2)})
    same(draws(irfsim.merge(["half", "few", "rest"], "few")), draws(run("whole")))
    with pytest.raises(irfsim.IrfsimError, match="different designs"):
        irfsim.merge(["half", run("other", seed=8)], "bad")


def test_the_manifest_holds_the_design_and_it_runs_as_it_stands():
    manifest = json.loads((run() / "manifest.json").read_text())
    assert manifest["format_version"] == 2
    assert {"irfsim", "numpy", "python"} <= set(manifest["versions"])
    np.testing.assert_allclose(manifest["cells"][0]["truth"][0][:3], [0.3, 0.65, 0.775])
    same(draws(irfsim.run(manifest["config"], out="again", jobs=1, quiet=True)), draws(run()))


def test_a_task_does_not_grow_with_the_replications():
    sizes = [
        len(next(Plan(load_study(study(replications=count))).tasks({})).span)
        for count in (10**5, 10**8)
    ]
    assert sizes[0] == sizes[1] < 10**4


def test_blas_has_one_thread_even_with_one_job(workdir):
    from threadpoolctl import threadpool_limits

    source = (
        "from threadpoolctl import threadpool_info\n"
        "def estimate(data):\n"
        "    blas = [p for p in threadpool_info() if p['user_api'] == 'blas']\n"
        "    return [max(p['num_threads'] for p in blas)] * 5\n"
    )
    with threadpool_limits(2):
        path = run(estimators=[plugin(workdir, source)], replications=2)
    assert set(draws(path).estimate) == {1.0}


def test_a_dry_run_forecasts_and_writes_nothing(workdir):
    text = irfsim.dry_run(study(replications=1000))
    assert "4,000 estimations" in text
    assert list(workdir.iterdir()) == []
    actual = sum(f.stat().st_size for f in (run(replications=1000) / "draws").iterdir())
    forecast = 1e3 * float(text.partition("Disk: about ")[2].split(" kB")[0])
    assert 0.7 < forecast / actual < 1.4
