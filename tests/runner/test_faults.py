"""No fault loses finished work or yields a wrong table."""

import errno
import json
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import irfsim
from tests.studies import draws, files, plugin, study, write_study
from tests.support import irfsim as command

pytestmark = pytest.mark.usefixtures("workdir")

# While the file `hold` exists the estimator is slow, so that a test can act in mid-run.
SLOW = """
import os, time
def estimate(data, horizon, rng):
    if os.path.exists("hold"):
        time.sleep(0.02)
    if os.path.exists("crash"):
        if os.path.exists("once"):
            os.rename("crash", "crashed")
        os._exit(1)
    return data[-1, 1] + rng.normal(size=horizon + 1)
"""


@pytest.fixture
def config(workdir):
    return write_study(
        workdir,
        estimators=[plugin(workdir, SLOW)],
        sample_sizes=list(range(30, 70)),
        replications=20,
    )


@pytest.fixture
def expected(config):
    return draws(irfsim.run(config, out="expected", jobs=1, quiet=True))


def start(config, *flags):
    Path("hold").touch()
    arguments = [sys.executable, "-m", "irfsim", "run", str(config), "--out", "run", *flags]
    return subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, start_new_session=True)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_for_a_chunk():
    before = len(files(Path("run")))
    wait_for(lambda: len(files(Path("run"))) > before)


def finish(config, expected):
    run, kept = Path("run"), files(Path("run"))
    Path("hold").unlink(missing_ok=True)
    irfsim.run(config, out=run, jobs=1, quiet=True)
    assert kept.items() <= files(run).items()
    pd.testing.assert_frame_equal(draws(run), expected, check_exact=True)


posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@posix
def test_kills_at_random_moments(config, expected):
    moments = random.Random(1)
    for number, jobs in [
        (signal.SIGKILL, 2),
        (signal.SIGTERM, 2),
        (signal.SIGKILL, 1),
        (signal.SIGTERM, 1),
    ]:
        process = start(config, "--jobs", str(jobs))
        wait_for_a_chunk()
        time.sleep(moments.uniform(0, 0.4))
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        message = process.communicate(timeout=60)[1]  # ends only when no worker holds the pipe
        assert not [w for w in psutil.wait_procs(workers, 10)[1] if w.status() != "zombie"]
        if number == signal.SIGTERM:
            assert (process.returncode, "Traceback" in message) == (143, False)
            assert "to resume" in message
        assert "partial" in irfsim.format_tables("run").splitlines()[0]
    finish(config, expected)


@posix
def test_ctrl_c_stops_cleanly(config, expected):
    process = start(config, "--jobs", "2")
    wait_for_a_chunk()
    os.killpg(process.pid, signal.SIGINT)  # a terminal signals the whole group
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert message.splitlines()[-1].endswith("repeat the same command to resume.")
    assert "Traceback" not in message
    assert "Warning" not in message
    finish(config, expected)


def test_a_dead_worker_is_replaced(config, expected):
    Path("crash").touch()
    Path("once").touch()
    result = command("run", config, "--out", "run", "--jobs", 2)
    assert result.returncode == 0
    assert "A worker died" in result.stderr
    pd.testing.assert_frame_equal(draws(Path("run")), expected, check_exact=True)


def test_workers_that_keep_dying_end_the_run_with_a_message(config):
    Path("crash").touch()
    result = command("run", config, "--out", "run", "--jobs", 2)
    assert result.returncode == 1
    assert "workers keep dying" in result.stderr
    assert "Traceback" not in result.stderr


@posix
def test_a_second_run_on_one_directory_is_refused(config, expected):
    process = start(config, "--jobs", "1")
    wait_for_a_chunk()
    process.send_signal(signal.SIGSTOP)
    try:
        for flags in ({}, {"overwrite": True}, {"shard": (1, 2)}):
            with pytest.raises(irfsim.IrfsimError, match="another irfsim process"):
                irfsim.run(config, out="run", **flags)
    finally:
        process.kill()
        process.communicate()
    finish(config, expected)


@posix
def test_shards_share_a_directory_at_once(config, expected):
    first = start(config, "--jobs", "1", "--shard", "1/2")
    wait_for_a_chunk()
    first.send_signal(signal.SIGSTOP)
    Path("hold").unlink()
    try:
        for flags in ({"shard": (1, 2)}, {"shard": (2, 3)}, {"shard": (2, 2), "reps": 5}):
            with pytest.raises(irfsim.IrfsimError, match="shard 1 of 2"):
                irfsim.run(config, out="run", **flags)
        irfsim.run(config, out="run", shard=(2, 2), jobs=1, quiet=True)
    finally:
        first.send_signal(signal.SIGCONT)
        first.communicate()
    assert first.returncode == 0
    pd.testing.assert_frame_equal(draws(Path("run")), expected, check_exact=True)


def test_a_full_disk(config, expected, monkeypatch):
    write, writes = Path.write_bytes, iter(range(10))

    def fill_up(path, content):
        if next(writes, None) is None:
            write(path, content[:100])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, content)

    with monkeypatch.context() as patched:
        patched.setattr(Path, "write_bytes", fill_up)
        with pytest.raises(irfsim.IrfsimError, match=r"No space left.*to resume"):
            irfsim.run(config, out="run", jobs=1, quiet=True)
    assert len(files(Path("run"))) == 9
    assert len(draws(Path("run"))) < len(expected)
    finish(config, expected)


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage", [Path.unlink, lambda path: os.truncate(path, 200), Path.touch, flip_a_byte][::-1]
)
def test_a_damaged_chunk_counts_as_missing_and_is_computed_again(damage):
    run = irfsim.run(study(), out="run", jobs=1, quiet=True)
    whole, victim = draws(run), min((run / "draws").iterdir())
    if damage is Path.touch:
        victim.unlink()
    damage(victim)
    assert "partial run: 75.0% done" in irfsim.format_tables(run)
    assert sorted(irfsim.status(run)["n_missing"].to_pylist()) == [0, 0, 0, 60]
    assert set(irfsim.tabulate(run)["n_ok"].to_pylist()) == {0, 60}
    assert set(irfsim.tabulate(run)["n_failed"].to_pylist()) == {0}
    irfsim.run(study(), out="run", jobs=1, quiet=True)
    pd.testing.assert_frame_equal(draws(run), whole, check_exact=True)


def test_a_damaged_manifest_is_rebuilt_without_mixing_designs():
    run = irfsim.run(study(), out="run", jobs=1, quiet=True)
    before = files(run)
    os.truncate(run / "manifest.json", 50)
    with pytest.raises(irfsim.IrfsimError, match="damaged"):
        irfsim.tabulate(run)
    with pytest.raises(irfsim.IrfsimError, match="different design"):
        irfsim.run(study(seed=5), out="run")
    irfsim.run(study(), out="run", quiet=True)
    assert files(run) == before


def test_a_newer_format_is_left_alone():
    run = irfsim.run(study(), out="run", jobs=1, quiet=True)
    before, manifest = files(run), json.loads((run / "manifest.json").read_text())
    (run / "manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))
    for act in (
        irfsim.tabulate,
        irfsim.status,
        lambda r: irfsim.run(study(), out=r, overwrite=True),
    ):
        with pytest.raises(irfsim.IrfsimError, match=r"format version 99.*Upgrade"):
            act(run)
    assert files(run) == before


def test_overwrite_deletes_only_what_irfsim_wrote():
    run = irfsim.run(study(), out="run", jobs=1, quiet=True)
    old = set(files(run))
    for path in (run / "notes.txt", run / "draws" / "mine.parquet"):
        path.write_text("keep me")
    irfsim.run(study(seed=4), out="run", jobs=1, quiet=True, overwrite=True)
    mine = [run / "notes.txt", run / "set_aside" / "other" / "mine.parquet"]
    assert [path.read_text() for path in mine] == ["keep me"] * 2
    assert not old & set(files(run))


def test_another_programs_manifest_is_not_replaced(workdir):
    (workdir / "manifest.json").write_text('{"name": "a web app"}')
    with pytest.raises(irfsim.IrfsimError, match="did not write"):
        irfsim.run(study(), out=".", overwrite=True)
    assert [path.name for path in workdir.iterdir()] == ["manifest.json"]
