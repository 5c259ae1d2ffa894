"""A real Dask scheduler and workers, on loopback."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import irfsim
from tests.runner.test_faults import SLOW, start, wait_for, wait_for_a_chunk
from tests.studies import SHORT, draws, plugin, write_study

distributed = pytest.importorskip("distributed", reason="needs the dask extra")


@pytest.fixture
def cluster(workdir):
    """The workers run in a folder of their own, with no sight of the config or the plug-in."""
    elsewhere, contact = workdir / "elsewhere", workdir / "scheduler.json"
    elsewhere.mkdir()
    processes = []

    def launch(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", str(contact)]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))

    try:
        launch("scheduler", "--port", "0")
        for _ in range(2):
            launch("worker", "--nthreads", "1", "--no-nanny")
        wait_for(contact.exists)
        with distributed.Client(scheduler_file=str(contact), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, processes[1:], elsewhere
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_draws_though_a_worker_is_killed(workdir, cluster):
    address, workers, elsewhere = cluster
    entry = plugin(workdir, SLOW) | {"function": "mine.py:estimate"}
    config = write_study(
        workdir, estimators=[SHORT, entry], sample_sizes=list(range(30, 50)), replications=20
    )
    expected = draws(irfsim.run(config, out="expected", jobs=1, quiet=True))
    (elsewhere / "hold").touch()
    process = start(config, "--scheduler", address)
    wait_for_a_chunk()
    (workdir / "mine.py").unlink()
    assert process.poll() is None
    workers[0].kill()
    (elsewhere / "hold").unlink()
    message = process.communicate(timeout=120)[1]
    assert process.returncode == 0, message
    pd.testing.assert_frame_equal(draws(Path("run")), expected, check_exact=True)
    assert not list(elsewhere.rglob("*.parquet"))
