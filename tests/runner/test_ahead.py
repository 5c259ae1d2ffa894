"""Compiling ahead, and saying so."""

import errno
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

from irfsim.config.study import load_study
from irfsim.core.samples import Samples
from irfsim.kernels import cache, preparing
from irfsim.runner import ahead, machine, task, workers
from irfsim.runner.plan import Plan
from tests.runner.commands import exit_code, run
from tests.runner.test_faults import wait_for
from tests.studies import LONG, SHORT, study, write_study

pytestmark = pytest.mark.usefixtures("workdir")


class Signing:
    """An estimator that notes which process applied it."""

    def __init__(self, file):
        self.file = file

    def code_digest(self):
        return ""

    def apply(self, *arguments):
        Path(f"{self.file}.{os.getpid()}").touch()


def test_a_helper_starts_only_when_a_kernel_is_compiled(workdir, monkeypatch):
    monkeypatch.setattr(machine, "usable_cores", lambda: 2)
    estimators = [Signing(workdir / name) for name in ("first", "last")]
    with ahead.compiling_beside(estimators, Samples(np.zeros((1, 5, 2))), None):
        assert not list(workdir.iterdir())
        preparing.preparation.announce()
        wait_for(lambda: list(workdir.glob("last.*")))
    (signed,) = workdir.iterdir()
    assert signed.suffix != f".{os.getpid()}"


def test_estimators_that_differ_only_in_numbers_are_tried_once():
    delta = SHORT | {"label": "delta", "interval": {"kind": "delta"}}
    plan = Plan(load_study(study(estimators=[SHORT | {"lags": 2}, LONG | {"lags": 3}, delta])))
    assert [len(each.span) for each in ahead.sample_tasks([plan])] == [1, 1]


def test_compile_names_the_folder_and_stores_no_run(workdir, capsys):
    assert exit_code("compile", write_study(workdir), "--jobs", 1) == 0
    assert "The kernels are ready in" in capsys.readouterr().out
    assert [path.name for path in workdir.iterdir()] == ["study.yaml"]


def test_compiling_is_announced_once_and_is_not_counted_as_work(monkeypatch, capsys):
    run_batch, clock, skipped = task._run_batch, time.monotonic, [0.0]

    def compiling(*arguments):
        with preparing.preparing_kernel("kernel"):
            if preparing.preparation.announce:
                preparing.preparation.announce()
            skipped[0] += 1000
        return run_batch(*arguments)

    monkeypatch.setattr(time, "monotonic", lambda: clock() + skipped[0])
    monkeypatch.setattr(task, "_run_batch", compiling)
    run()
    assert capsys.readouterr().err.count("Compiling kernels") == 1
    assert 0 < task.execute(next(Plan(load_study(study())).tasks({}))).busy_seconds < 1000


def test_compile_does_not_say_ready_if_a_kernel_is_not_saved(workdir, monkeypatch, capsys):
    def full(file, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    def compiling(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_bytes", full)
            cache.save("kernel", b"code")
        return run_batch(*arguments)

    run_batch = task._run_batch
    monkeypatch.setattr(task, "_run_batch", compiling)
    assert exit_code("compile", write_study(workdir), "--jobs", 1) == 1
    said = capsys.readouterr()
    assert (said.out, "No space left" in said.err) == ("", True)


def test_compile_reports_a_dead_worker(workdir, monkeypatch, capsys):
    def lost(count, plug_ins):
        raise workers.WorkerLost

    monkeypatch.setattr(workers, "processes", lost)
    config = write_study(workdir, estimators=[SHORT, {"kind": "lp", "lags": 1}])
    assert exit_code("compile", config, "--jobs", 2) == 1
    assert "a worker died" in capsys.readouterr().err


KILLED = """
import os, time
import numpy as np
from irfsim.core.samples import Samples
from irfsim.kernels import preparing
from irfsim.runner import ahead, machine
class Slow:
    def code_digest(self):
        return ""
    def apply(self, *arguments):
        print(os.getpid(), flush=True)
        time.sleep(300)  # longer than the test waits
machine.usable_cores = lambda: 2
with ahead.compiling_beside([Slow(), Slow()], Samples(np.zeros((1, 5, 2))), None):
    preparing.preparation.announce()
    time.sleep(100)
"""


def test_a_helper_ends_with_its_parent():
    with subprocess.Popen([sys.executable, "-c", KILLED], stdout=subprocess.PIPE) as parent:
        try:
            helper = psutil.Process(int(parent.stdout.readline()))
        finally:
            parent.terminate()
    with suppress(psutil.NoSuchProcess):
        try:
            wait_for(lambda: helper.status() == "zombie")
        finally:
            with suppress(psutil.NoSuchProcess):
                helper.kill()
