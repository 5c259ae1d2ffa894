"""Work is split to fit in memory, and what cannot fit is refused before it starts."""

import os
import sys

import numpy as np
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.core.estimator import ESTIMATORS
from irfsim.errors import ConfigError, RunError
from irfsim.runner import machine
from irfsim.runner.plan import Plan
from tests.runner.commands import run, same
from tests.studies import DGP, SHORT, draws, study, write_study
from tests.support import irfsim as command

pytestmark = pytest.mark.usefixtures("workdir")
WIDE = DGP | {"variables": ["x", "y", *(f"v{i}" for i in range(98))]}
WIDE |= {"coefficients": [(np.eye(100) / 2).tolist()], "covariance": np.eye(100).tolist()}


@pytest.fixture
def four_gigabytes(monkeypatch):
    monkeypatch.setattr(machine, "total_memory", lambda: 4e9)


@pytest.fixture
def large_node(workdir, monkeypatch):
    """64 cores and 512 GiB, with the cgroups that the working directory describes."""
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setattr(machine, "_physical_memory", lambda: 2**39)
    monkeypatch.setattr(machine, "_CGROUPS", workdir)
    monkeypatch.setattr(machine, "_MEMBERSHIP", workdir / "groups")
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)


def limit_batches(monkeypatch, most):
    var = ESTIMATORS.kinds()["var"]
    apply = var.apply

    def limited(self, samples, **others):
        if len(samples) > most:
            raise MemoryError("Unable to allocate 7.5 GiB")
        return apply(self, samples, **others)

    monkeypatch.setattr(var, "apply", limited)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_under_a_cap_what_cannot_fit_is_refused_with_its_size(workdir):
    import resource

    config = write_study(
        workdir, dgps=[WIDE], sample_sizes=[20_000], estimators=[{"kind": "var", "lags": 100}]
    )
    result = command(
        "validate",
        config,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (4 << 30,) * 2),
    )
    assert result.returncode == 2
    assert "'var' on one data set" in result.stderr
    assert "GB of memory, and a process here may have 4.3 GB" in result.stderr


def test_summaries_that_cannot_fit_are_refused(four_gigabytes):
    with pytest.raises(ConfigError, match=r"needs about \d+\.\d GB.*`keep: draws`"):
        irfsim.validate(study(keep="summaries", replications=10**8))


def test_large_summaries_are_split_by_estimator_and_limit_the_workers(four_gigabytes):
    plan = Plan(load_study(study(keep="summaries", replications=5_000_000)))
    plan.memory.require_room()
    assert [len(task.estimators) for task in plan.tasks({})] == [1] * 4
    assert plan.memory.workers_that_fit() == 1


def test_a_batch_that_does_not_fit_is_halved(monkeypatch):
    expected = draws(run("fresh"))
    limit_batches(monkeypatch, 7)
    same(draws(run()), expected)


def test_one_worker_out_of_memory_is_not_told_to_use_fewer(monkeypatch):
    limit_batches(monkeypatch, 0)
    with pytest.raises(RunError, match=r"7\.5 GiB.*with more memory") as error:
        run()
    assert "--jobs" not in str(error.value)


@pytest.mark.parametrize(
    ("line", "file"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job", "memory/job/memory.limit_in_bytes")],
)
def test_a_containers_limit_is_found(workdir, large_node, line, file):
    (workdir / file).parent.mkdir(parents=True)
    (workdir / file).write_text("4000000000\n")
    (workdir / "memory.max").write_text("max\n")
    (workdir / "groups").write_text(f"3:cpu:/job\n{line}\n")
    assert machine.total_memory() == 4e9


@pytest.mark.parametrize(
    ("line", "files", "cores"),
    [
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        (
            "3:cpu,cpuacct:/job/step",
            {
                "cpu,cpuacct/job/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "50000",
                "cpu,cpuacct/job/step/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/job/step/cpu.cfs_period_us": "100000",
            },
            2,
        ),
    ],
)
def test_a_quota_on_a_group_above_limits_the_cores(workdir, large_node, line, files, cores):
    for name, text in (files | {"groups": line}).items():
        (workdir / name).parent.mkdir(parents=True, exist_ok=True)
        (workdir / name).write_text(f"{text}\n")
    assert machine.usable_cores() == cores


@pytest.mark.parametrize(
    ("job", "cores", "gibibytes"),
    [
        ({"CPUS_PER_TASK": "4", "MEM_PER_CPU": "1024"}, 4, 4),
        ({"CPUS_PER_TASK": "2", "CPUS_ON_NODE": "6", "MEM_PER_CPU": "1024"}, 2, 6),
        ({"CPUS_ON_NODE": "8", "MEM_PER_NODE": "2048"}, 8, 2),
        ({"CPUS_PER_TASK": "", "MEM_PER_NODE": "0"}, 64, 512),
    ],
)
def test_a_slurm_job_keeps_to_what_it_was_granted(large_node, monkeypatch, job, cores, gibibytes):
    for name, value in job.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert (machine.usable_cores(), machine.total_memory() / 2**30) == (cores, gibibytes)


def test_only_quick_work_gets_a_larger_batch_than_usual():
    slow = {"kind": "var", "interval": {"kind": "bootstrap", "draws": 5000}}
    plans = (Plan(load_study(study(estimators=[each]))) for each in (SHORT, slow))
    assert [plan.memory.batch(0) for plan in plans] == [1024, 256]
