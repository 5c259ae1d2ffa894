"""What other programs read from `draws/` is the current design, once each, and nothing is lost."""

import errno
import json
import os
import shutil
import sys

import pandas as pd
import pytest

import irfsim
from irfsim.workflows.batches import format_status
from tests.runner.commands import run, same
from tests.studies import DGP, LONG, SHORT, draws, files, study

pytestmark = pytest.mark.usefixtures("workdir")
CHOOSING = {"kind": "var", "label": "aic", "lags": "aic", "max_lags": 3}


def contents(folder):
    return {path.read_bytes() for path in folder.rglob("*.parquet")}


def test_a_relabelled_and_changed_dgp_stands_alone(capsys):
    before = contents(run())
    changed = [DGP | {"label": "other", "burn_in": 7}]
    path = run(dgps=changed)
    assert "no longer asks for: moved to" in capsys.readouterr().err
    same(draws(path), draws(run("fresh", dgps=changed)))
    assert before <= contents(path)


@pytest.mark.parametrize(
    "change", [{"estimators": [SHORT | {"lags": 2}]}, {"dgps": [DGP | {"burn_in": 7}]}]
)
def test_new_options_under_an_old_label_are_refused_at_any_sample_size(change):
    before = files(path := run())
    with pytest.raises(irfsim.IrfsimError, match="different design"):
        run(sample_sizes=[70], **change)
    assert files(path) == before
    assert set(draws(run(sample_sizes=[70])).sample_size) == {70}


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_what_was_set_aside_comes_back_without_computing(keep, capsys):
    def stored(path):
        frames = (pd.read_parquet(path / folder) for folder in (keep, "diagnostics"))
        scalar = (frame.filter(regex="^(?!batch_)") for frame in frames)
        return [frame.sort_values(list(frame), ignore_index=True) for frame in scalar]

    whole, part = {"estimators": [CHOOSING, LONG]}, {"estimators": [CHOOSING], "replications": 21}
    expected = {"whole": stored(run(keep=keep, **whole))}
    expected["part"] = stored(run("fresh", keep=keep, **part))
    for name, design in [("part", part), ("whole", whole)] * 2:
        capsys.readouterr()
        for found, wanted in zip(stored(run(keep=keep, **design)), expected[name], strict=True):
            same(found, wanted)
    assert "Nothing is missing" in capsys.readouterr().err


def test_a_sync_clients_litter_and_overlapping_chunks_are_set_aside(capsys):
    path = run()
    expected, chunk = draws(path), min((path / "draws").iterdir())
    litter = ["Thumbs.db", ".DS_Store", f"._{chunk.name}", "desktop.ini"]
    for name in litter:
        (path / "draws" / name).write_text(name)
    copy = f"{chunk.stem} (conflicted copy).parquet"
    shutil.copy(chunk, path / "draws" / copy)
    (path / "draws" / "@eaDir").mkdir()
    for source in (run("few", replications=37), run("third", {"shard": (2, 3)})):
        shutil.copytree(source / "draws", path / "draws", dirs_exist_ok=True)
    before = contents(path)
    assert "would mislead other programs" in format_status(path)
    capsys.readouterr()
    run()
    said = capsys.readouterr().err
    assert all(words in said for words in ("Thumbs.db", "stored twice", "Nothing is missing"))
    same(draws(path), expected)
    assert {p.name for p in (path / "set_aside/other").iterdir()} == {*litter, copy, "@eaDir"}
    assert before <= contents(path)
    (path / "draws" / "Thumbs.db").write_text("another")
    run()
    assert {p.read_text() for p in path.rglob("Thumbs.db*")} == {"Thumbs.db", "another"}


def test_chunks_that_overlap_in_part_are_cut():
    path = run(replications=37)
    rest = run("rest", {"shard": (2, 2)}), run("first", {"shard": (1, 2)})
    for source in rest:
        shutil.copytree(source / "draws", path / "draws", dirs_exist_ok=True)
    same(draws(run()), draws(run("fresh")))


def test_merge_leaves_an_unrelated_run_alone():
    other = run("other", name="theirs", dgps=[DGP | {"label": "theirs"}])
    before = (other / "manifest.json").read_bytes(), files(other)
    with pytest.raises(irfsim.IrfsimError, match="different design, 'theirs'"):
        irfsim.merge([run()], other)
    assert ((other / "manifest.json").read_bytes(), files(other)) == before


@pytest.mark.parametrize("less", [{"estimators": [SHORT]}, {"replications": 21}])
def test_merging_a_part_into_the_whole_keeps_the_whole(less):
    expected = irfsim.tabulate(whole := run())
    assert irfsim.tabulate(irfsim.merge([run("part", **less)], whole)) == expected
    assert irfsim.tabulate(irfsim.merge([whole], "part")) == expected


def test_a_truncated_history_loses_only_its_own_record():
    history = run(replications=20) / "history.jsonl"
    os.truncate(history, 30)
    run()
    assert json.loads(history.read_text().splitlines()[-1])["tasks"] > 0


def test_a_dry_run_counts_a_damaged_chunk_as_missing():
    os.truncate(min((run() / "draws").iterdir()), 200)
    assert "Work: 60 estimations" in irfsim.dry_run(study(), out="run")


@pytest.mark.skipif(sys.platform == "win32", reason="imitates a POSIX file system")
@pytest.mark.parametrize("flags", [{"shard": (2, 2)}, {}], ids=["shard", "whole"])
def test_without_locks_a_starting_run_leaves_a_shards_half_written_chunk(monkeypatch, flags):
    def unsupported(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", unsupported)
    path = run(flags={"shard": (1, 2)}, estimators=[CHOOSING])
    results = min((path / "draws").iterdir())
    scratch = results.rename(path / ".irfsim" / "shard-1-of-2.tmp")
    abandoned = path / ".irfsim" / "killed.tmp"
    abandoned.touch()
    os.utime(abandoned, (0, 0))
    run(flags=flags, estimators=[CHOOSING])
    assert not (path / "set_aside").exists()
    assert abandoned.exists() == bool(flags)
    scratch.replace(results)
    assert set(irfsim.status(path)["n_missing"].to_pylist()) == {0}
