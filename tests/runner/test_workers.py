"""Local workers, forked or started afresh."""

import subprocess
import sys

import psutil
import pytest

from irfsim.config.study import load_study
from irfsim.runner.plan import Plan
from irfsim.runner.task import joined, tapered
from tests.runner.test_faults import wait_for
from tests.studies import plugin, study, write_study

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
