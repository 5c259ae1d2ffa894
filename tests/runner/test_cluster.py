"""A real Dask scheduler and workers, on loopback."""

import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import irfsim
from irfsim.errors import RunError
from tests.runner.commands import same
from tests.runner.test_faults import wait_for
from tests.studies import draws, files, plugin, write_study

distributed = pytest.importorskip("distributed", reason="needs the dask extra")

# Each process signs in. While the file `hold` exists, a task waits; while `crash` does, it dies.
SIGNING = """
import os, time
from irfsim.kernels.preparing import not_kept
def estimate(data, horizon, rng):
    not_kept("a worker's Numba differs")
    open(f"{os.getpid()}.worked", "w").close()
    while os.path.exists("hold"):
        time.sleep(0.02)
    if os.path.exists("crash"):
        os._exit(1)
    return data[-1, 1] + rng.normal(size=horizon + 1)
"""
WITHOUT_IRFSIM = "import sys; sys.modules['irfsim'] = None"


class Cluster:
    """The workers run in a folder of their own, with no sight of the config or the plug-in."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.contact = folder / "scheduler.json"
        self.scheduler = self.launch("scheduler", "--port", "0", "--preload", WITHOUT_IRFSIM)

    def launch(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--scheduler-file", str(self.contact)]
        giving_up = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"}
        self.processes.append(
            subprocess.Popen(
                command, cwd=self.folder, stderr=subprocess.DEVNULL, env=os.environ | giving_up
            )
        )
        return self.processes[-1]

    def add_worker(self, *options):
        return self.launch("worker", "--nthreads", "1", "--no-nanny", *options)

    def signed(self):
        return {int(path.stem) for path in self.folder.glob("*.worked")}

    def start(self, config):
        """Begin a run on one worker, which holds its first task."""
        (self.folder / "hold").touch()
        first = self.add_worker()
        wait_for(self.contact.exists)
        with distributed.Client(scheduler_file=str(self.contact), set_as_default=False) as client:
            address = client.scheduler.address
        running = ThreadPoolExecutor().submit(irfsim.run, config, out="run", scheduler=address)
        wait_for(lambda: self.signed() or running.done())
        return running, first


@pytest.fixture
def cluster(workdir):
    (workdir / "elsewhere").mkdir()
    started = Cluster(workdir / "elsewhere")
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


@pytest.fixture
def config(workdir):
    entry = plugin(workdir, SIGNING) | {"function": "mine.py:estimate"}
    return write_study(workdir, estimators=[entry], sample_sizes=[*range(30, 60)], replications=2)


def test_a_cluster_that_grows_and_loses_a_worker_gives_the_same_draws(
    workdir, config, cluster, monkeypatch, capsys
):
    expected = draws(irfsim.run(config, out="expected", jobs=1, quiet=True))
    (workdir / f"{os.getpid()}.worked").unlink()
    monkeypatch.setattr("irfsim.kernels.preparing._reason_shown", False)
    capsys.readouterr()
    running, first = cluster.start(config)
    (workdir / "mine.py").unlink()
    cluster.add_worker()
    wait_for(lambda: len(cluster.signed()) == 2)
    first.kill()
    (cluster.folder / "hold").unlink()
    same(draws(running.result(timeout=120)), expected)
    assert not list(workdir.glob("*.worked")), "work ran on the client"
    assert not list(cluster.folder.rglob("*.parquet"))
    assert capsys.readouterr().err.count("a worker's Numba differs") == 1


def test_a_late_worker_of_another_version_ends_the_run(config, cluster):
    running, _ = cluster.start(config)
    cluster.add_worker("--preload", "import irfsim; irfsim.__version__ = '0.0.1'")
    with pytest.raises(RunError, match=r"has irfsim 0\.0\.1"):
        running.result(timeout=120)
    assert not files(Path("run"))


def test_a_task_that_the_scheduler_gives_up_on_ends_the_run(config, cluster):
    running, _ = cluster.start(config)
    (cluster.folder / "hold").rename(cluster.folder / "crash")
    deadline = time.monotonic() + 120
    while not running.done() and time.monotonic() < deadline:
        if cluster.processes[-1].poll() is not None:
            cluster.add_worker()
        time.sleep(0.1)
    with pytest.raises(RunError, match="gave up on a task"):
        running.result(timeout=1)


def test_the_loss_of_the_scheduler_ends_the_run(config, cluster):
    running, _ = cluster.start(config)
    cluster.scheduler.kill()
    with pytest.raises(RunError, match="Finished work is kept"):
        running.result(timeout=120)


def test_tls_without_certificates_says_where_to_name_them(config):
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        pytest.raises(irfsim.IrfsimError, match="DASK_DISTRIBUTED__COMM__TLS__CA_FILE"),
    ):
        irfsim.run(config, out="run", scheduler=f"tls://127.0.0.1:{server.getsockname()[1]}")
