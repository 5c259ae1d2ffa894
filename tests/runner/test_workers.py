"""Local workers, forked or started afresh."""

import multiprocessing
import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.errors import RunError
from irfsim.kernels import preparing
from irfsim.runner import machine, workers
from irfsim.runner.plan import Plan
from irfsim.runner.task import joined, one_thread, tapered
from tests.runner.test_faults import wait_for
from tests.studies import draws, plugin, study, write_study

# On Windows a dead parent's number stays in place.
CONSTANT_PARENT = "import os\nparent = os.getppid()\nos.getppid = lambda: parent\n"
STUCK = """
import os, time
def estimate(data):
    open(f"{os.getpid()}.started", "w").close()
    time.sleep(100)
"""


def test_workers_end_with_their_parent_though_getppid_never_changes(workdir):
    config = write_study(workdir, estimators=[plugin(workdir, CONSTANT_PARENT + STUCK)])
    process = subprocess.Popen([sys.executable, "-m", "irfsim", "run", config, "--jobs", "2"])
    workers = []
    try:
        wait_for(lambda: len(list(workdir.glob("*.started"))) == 2)
        workers = [psutil.Process(int(path.stem)) for path in workdir.glob("*.started")]
        process.kill()
        assert not [w for w in psutil.wait_procs(workers, 3)[1] if w.status() != "zombie"]
    finally:
        process.kill()
        process.wait()
        for worker in workers:
            if worker.is_running():
                worker.kill()


def test_the_last_tasks_are_cut_finer_and_cover_the_same_replications():
    tasks = list(Plan(load_study(study(replications=20_001, sample_sizes=[500]))).tasks({}))
    pieces = list(tapered(tasks, sum(task.weight for task in tasks), workers=2))
    assert [number for piece in pieces for number in piece.span] == list(range(20_001))
    assert pieces[0].span == tasks[0].span
    assert len(pieces[-1].span) < len(tasks[-1].span)


@pytest.mark.parametrize(("workers", "largest"), [(1, 256), (8, 64), (0, 64)])
def test_small_tasks_are_joined_while_every_local_worker_gets_several(workers, largest):
    tasks = list(Plan(load_study("hall_ar1")).tasks({}))
    del tasks[2]
    whole = list(joined(tasks, sum(task.weight for task in tasks), workers))
    assert [n for task in whole for n in task.span] == [n for task in tasks for n in task.span]
    assert max(len(task.span) for task in whole) == largest
    assert sum(task.weight for task in whole) == pytest.approx(sum(task.weight for task in tasks))


def test_tasks_of_other_estimators_are_not_joined():
    plan = Plan(load_study(study()))
    tasks = [plan.task(0, [0], range(8)), plan.task(0, [1], range(8, 16))]
    tasks.append(plan.task(1, [1], range(16, 24)))
    assert list(joined(tasks, 100.0, 1)) == tasks


NOTING = """
import os
from irfsim.kernels.preparing import not_kept
def estimate(data):
    not_kept(f"Numba differs in {os.getpid()}")
    assert "PYTHONSAFEPATH" not in os.environ
    assert os.environ["VECLIB_MAXIMUM_THREADS"] == "1"
    return data[:5, 1]
"""


def test_new_workers_ignore_the_working_directory_and_share_one_notice(workdir, monkeypatch, capfd):
    for name in ("PYTHONSAFEPATH", "VECLIB_MAXIMUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(preparing, "_reason_shown", False)
    (workdir / "signal.py").write_text("raise SystemExit(3)")
    before = dict(os.environ)
    run = irfsim.run(study(estimators=[plugin(workdir, NOTING)]), out="run", jobs=2)
    assert set(draws(run).status) == {"ok"}
    assert capfd.readouterr().err.count("Numba differs") == 1
    assert before == dict(os.environ)


def test_a_worker_that_ends_as_it_starts_is_seen_though_its_pipe_stays_open():
    """As on Windows, where the parent holds the worker's end until the worker takes it."""
    ours, theirs = multiprocessing.Pipe()
    child = SimpleNamespace(is_alive=lambda: False, join=lambda: None, exitcode=3)
    with ours, theirs, pytest.raises(RunError, match="as it started, with the exit code 3"):
        workers._await_start(child, ours)


def test_macos_blas_has_one_thread_in_a_task_and_its_own_setting_after(monkeypatch):
    setting = [0]
    library = SimpleNamespace(BLASGetThreading=lambda: setting[-1], BLASSetThreading=setting.append)
    monkeypatch.setattr(machine, "_accelerate", lambda: library)
    with one_thread():
        assert setting[-1] == 1
    assert setting[-1] == 0
