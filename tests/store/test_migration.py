"""A run of format version 1 is read as it is, and has one schema once it is written to."""

import itertools
import shutil
from contextlib import suppress
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import irfsim
from irfsim.statistics import summary
from irfsim.store import files, migration, writer
from irfsim.store.locks import try_lock
from irfsim.store.manifest import read_manifest
from irfsim.store.reader import StoredRun
from irfsim.workflows.batches import format_status
from tests.runner.commands import same
from tests.runner.test_stored_runs import CONFIGS, FIXTURES, assert_as_stored
from tests.studies import KEYS, draws

pytestmark = pytest.mark.usefixtures("workdir")


def old(keep, name="old"):
    return Path(shutil.copytree(FIXTURES / keep, name))


def run(keep, out="old", flags=None, **changes):
    config = {"extends": str(FIXTURES / CONFIGS[keep]), **changes}
    return irfsim.run(config, out=out, jobs=1, quiet=True, **(flags or {}))


def schemas(folder):
    return {pq.read_schema(path).remove_metadata() for path in folder.iterdir()}


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("keep", CONFIGS)
def test_reading_changes_nothing_and_gives_the_mean(keep):
    before = contents(path := old(keep))
    table = irfsim.tabulate(path).to_pandas()
    irfsim.dry_run(FIXTURES / CONFIGS[keep], out=path)
    assert "mislead" not in format_status(path)
    assert contents(path) == before
    pd.testing.assert_series_equal(table["mean"], table.truth + table.bias, check_names=False)
    assert table.average_se.isna().all()
    same(irfsim.tabulate(run(keep)).to_pandas(), table)


@pytest.mark.parametrize("keep", CONFIGS)
def test_an_extended_run_is_one_data_set(keep):
    path, more = old(keep), {"sample_sizes": [12, 60, 70]}
    column = "se" if keep == "draws" else "average_se"
    expected = pd.read_parquet(run(keep, "fresh", **more) / keep)
    run(keep, **more)
    assert schemas(path / keep) == schemas(Path("fresh", keep))
    assert read_manifest(path).format_version == 2
    assert not list((path / "set_aside").rglob("*.parquet"))
    new = expected.query("sample_size == 70")[column].count()
    for frame in (pd.read_parquet(path / keep), pl.read_parquet(path / keep).to_pandas()):
        assert frame.shape == expected.shape
        assert frame.query("sample_size > 12")[column].count() == new > 0
    assert len(pd.read_parquet(path / "diagnostics")) == len(pd.read_parquet("fresh/diagnostics"))


def test_standard_errors_that_some_replications_lack_give_no_statistic():
    path, fresh = old("draws"), run("draws", "fresh", replications=20)
    run("draws", replications=20)
    pd.testing.assert_frame_equal(draws(path).drop(columns="se"), draws(fresh).drop(columns="se"))
    assert set(draws(path).dropna(subset="se").replication) == set(range(12, 20))
    table = irfsim.tabulate(path).to_pandas()
    assert table[["average_se", "se_ratio"]].isna().all(axis=None)
    assert table.rejection.count() == table.coverage.count() > 0
    with pytest.raises(irfsim.IrfsimError, match="needs the standard errors of 'VAR'"):
        run("draws", replications=20, precision={"se_ratio": 0.1})
    same(draws(run("draws", flags={"recompute": "*"}, replications=20)), draws(fresh))


def test_old_summaries_give_the_size_and_say_how_to_get_the_power():
    def rejection(null):
        stored = StoredRun(Path("old"))
        return stored.rejection(*next(stored.pairs()), null).rate

    old("summaries")
    assert rejection("truth")[1, 1] < 0.5
    with pytest.raises(irfsim.IrfsimError, match=r'--recompute "\*"'):
        rejection(0)
    run("summaries", flags={"recompute": "*"})
    assert rejection(0)[1, 1] > 0.5


def test_old_chunks_are_upgraded_when_merged_cut_or_brought_back():
    expected = schemas(run("draws", "fresh") / "draws")
    merged = irfsim.merge([FIXTURES / "draws"], "merged")
    assert read_manifest(merged).format_version == 2
    assert schemas(merged / "draws") == expected
    old("draws")
    assert schemas(run("draws", replications=5, sample_sizes=[60]) / "draws") == expected
    assert schemas(run("draws") / "draws") == expected
    same(draws(Path("old")), draws(merged))


def test_a_kill_at_any_step_of_the_migration_loses_and_repeats_nothing(monkeypatch):
    rename, expected = files.rename, draws(run("draws", old("draws", "whole")))
    for step in itertools.count():
        path, budget = old("draws", f"killed{step}"), iter(range(step))

        def dying(source, target, budget=budget):
            rename(source, target)
            if next(budget, None) is None:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
            patch.setattr(files, "rename", dying)
            patch.setattr(writer, "rename", dying)
            run("draws", path)
            break
        if found := schemas(path / "draws"):
            assert len(found) == 1
            assert not draws(path).duplicated(KEYS).any()
        same(draws(run("draws", path)), expected)
        assert len(list((path / "diagnostics").iterdir())) == 2
    assert step > 10
    assert_as_stored(path, "draws")


def test_a_shard_does_not_join_those_of_an_earlier_release():
    (work := old("draws") / ".irfsim").mkdir(exist_ok=True)
    with try_lock(work, "shard-1-of-2"), pytest.raises(irfsim.IrfsimError, match="the release"):
        run("draws", flags={"shard": (2, 2)})


def test_a_later_column_and_status_need_no_migration_of_their_own(monkeypatch):
    path = run("summaries", "run")
    later = {("n_later", "width"): lambda found: [found.error.count, found.error.sd]}
    monkeypatch.setattr(summary, "_STORED", later | summary._STORED)
    monkeypatch.setattr(migration, "REASONS", ("n_later",))
    run("summaries", path, sample_sizes=[60, 70])
    assert len(schemas(path / "summaries")) == 1
    earlier = pd.read_parquet(path / "summaries").query("sample_size == 60")
    assert (earlier.n_later == 0).all()
    assert earlier.width.isna().all()
