"""Local workers, forked or started afresh."""

import subprocess
import sys

import psutil

from tests.runner.test_faults import wait_for
from tests.studies import plugin, write_study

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
