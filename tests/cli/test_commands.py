"""The command line as a newcomer meets it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from irfsim.runner.machine import usable_cores
from tests.runner.commands import exit_code
from tests.studies import plugin, write_study
from tests.support import irfsim

pytestmark = pytest.mark.usefixtures("workdir")


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "irfsim", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {
        line.rpartition("|")[2].strip().split(".")[0] for line in result.stderr.splitlines()
    }
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "numba", "pyarrow", "matplotlib", "pandas", "pydantic"}


def test_init_run_tabulate(workdir):
    assert irfsim("init").returncode == 0
    assert "--overwrite" in irfsim("init").stderr
    ran = irfsim("run", "study.yaml", "--reps", 20, "--jobs", 1)
    assert (ran.returncode, ran.stdout) == (0, "")
    assert str(Path("results/runs/study")) in ran.stderr
    table = irfsim("tabulate").stdout
    assert "20 replications" in table
    assert max(map(len, table.splitlines())) <= 100
    header = irfsim("tabulate", "--table", "summary", "--format", "csv").stdout.splitlines()[0]
    assert header.startswith(
        "dgp,sample_size,estimator,response,horizon,truth,bias,sd,rmse,mae,coverage,mean_length,"
        "n_ok,n_failed"
    )
    irfsim("run", write_study(workdir), "--out", "elsewhere", "--jobs", 1)
    assert "60 replications" in irfsim("tabulate").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run"], "Missing argument"),
        (["run", "bivariat"], "Did you mean 'bivariate'?"),
        (["run", "bivariate", "--reps", "0"], "--reps"),
        (["run", "bivariate", "--jobs", "0"], "--jobs"),
        (["run", "bivariate", "--shard", "0/4"], "1/N to N/N"),
        (["run", "bivariate", "--shard", "three"], "I/N"),
        (["run", "bivariate", "--out", f"{__file__}/run"], "--out"),
        (["tabulate"], "irfsim run"),
        (["tabulate", "."], "manifest.json"),
        (["list", "vr"], "'var'"),
        (["simulate", "bivariate", "--dgp", "persistant"], "'persistent'"),
    ],
)
def test_a_mistake_exits_with_2_and_does_no_work(workdir, arguments, words):
    result = irfsim(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr
    assert list(workdir.iterdir()) == []


def test_a_name_cannot_leave_the_runs_folder(workdir):
    assert irfsim("run", write_study(workdir, name="../../a b"), "--jobs", 1).returncode == 0
    assert [path.parent.parent for path in workdir.rglob("manifest.json")] == [
        workdir / "results/runs"
    ]
    assert irfsim("status", "../../a b").returncode == 0


def test_a_terminal_gets_a_bar_with_the_time_remaining(workdir):
    reader, writer = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "irfsim", "run", write_study(workdir), "--jobs", "1"]
    with subprocess.Popen(command, stderr=writer, env=os.environ | {"TERM": "xterm"}):
        os.close(writer)
        shown = b""
        while b"Finished" not in shown:
            shown += os.read(reader, 4096)
    os.close(reader)
    assert b"remaining" in shown
    assert b"100%" in shown


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_the_default_worker_count_respects_affinity():
    allowed = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, {min(allowed)})
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(
    "command",
    [
        "simulate study.yaml --out study.yaml",
        "simulate study --out link.yaml",
        "simulate study.yaml --out mine.py",
        "estimate spec.yaml --data data.csv --out base.yaml",
        "calibrate spec.yaml --data data.csv --out base.yaml --overwrite",
        "calibrate --data data.csv --out data.csv",
        "advise spec.yaml --data data.csv --config spec.yaml",
        "tabulate run --out run/manifest.json",
        "report run --out run/manifest.json",
    ],
)
def test_no_command_writes_over_a_file_that_it_reads(workdir, capsys, command):
    entry = plugin(workdir, "def estimate(data):\n    return data[:5, 1]\n")
    os.link(write_study(workdir, estimators=[entry], replications=2), "link.yaml")
    Path("base.yaml").write_text("horizon: 4\ntarget: {identification: recursive, impulse: x}\n")
    Path("spec.yaml").write_text("extends: base.yaml\n")
    Path("data.csv").write_text("an earlier output")
    assert exit_code("simulate", "study.yaml", "--out", "data.csv") == 0
    assert exit_code("run", "study.yaml", "--out", "run", "--jobs", 1) == 0
    before = {file: file.read_bytes() for file in workdir.rglob("*.*") if file.is_file()}
    assert exit_code(*command.split()) == 2
    assert "is an input of this command" in capsys.readouterr().err
    assert all(file.read_bytes() == content for file, content in before.items())


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_exits_with_141(unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed:
        result = subprocess.run(
            [sys.executable, "-m", "irfsim", "--version"],
            stdout=closed,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        )
    assert (result.returncode, result.stderr) == (141, b"")
