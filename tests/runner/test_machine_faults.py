"""A fault of the machine is never a result, and a result that is an error can be tried again."""

import errno
import json
import os
from pathlib import Path

import pytest
from numba.core.errors import TypingError

import irfsim
from irfsim.core.estimator import ESTIMATORS
from irfsim.errors import RunError
from irfsim.runner.progress import Pace
from tests.runner.commands import exit_code, run, same
from tests.studies import SHORT, draws, files, plugin, write_study
from tests.support import irfsim as command

pytestmark = pytest.mark.usefixtures("workdir")
FLAKY = """
import os
def estimate(data):
    assert not (os.path.exists("broken") and len(data) == 50 and data[0, 0] > 0)
    return data[:5, 1]
"""


def break_var(monkeypatch, error):
    def fail(*arguments, **keywords):
        raise error

    monkeypatch.setattr(ESTIMATORS.kinds()["var"], "apply", fail)


@pytest.mark.parametrize(
    "error",
    [OSError(errno.EIO, "I/O error"), ImportError("libm"), SystemError(), TypingError("no")],
    ids=lambda error: type(error).__name__,
)
def test_a_system_error_stops_the_run_and_stores_nothing(error, monkeypatch):
    with monkeypatch.context() as broken:
        break_var(broken, error)
        with pytest.raises(RunError, match="not stored"):
            run()
    assert not files(Path("run"))
    assert set(draws(run()).status) == {"ok"}


def test_a_package_that_a_plugin_lacks_stops_the_run(workdir):
    entry = plugin(workdir, "def estimate(data):\n    import no_such_module\n")
    with pytest.raises(RunError, match="no_such_module"):
        run(estimators=[entry])


def test_without_the_compiler_the_run_stops(workdir):
    result = command(
        "run", write_study(workdir), "--out", "run", env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert (result.returncode, "NUMBA_DISABLE_JIT" in result.stderr) == (1, True)
    assert not files(Path("run"))


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_errors_are_retried_and_the_rest_is_left(workdir, capsys, keep):
    design = {"estimators": [SHORT, plugin(workdir, FLAKY)], "keep": keep}
    Path("broken").touch()
    path = run(**design)
    Path("broken").unlink()
    before = {file: file.stat().st_mtime_ns for file in (path / keep).iterdir()}
    capsys.readouterr()
    run(**design)
    assert "--retry-errors" in capsys.readouterr().err
    run(flags={"retry_errors": True}, **design)
    assert "--retry-errors" not in capsys.readouterr().err
    assert irfsim.tabulate(path) == irfsim.tabulate(run("fresh", **design))
    moved = {file.name for file in (path / "superseded" / keep).iterdir()}
    assert 0 < len(moved) < len(before) / 2
    assert all(f.stat().st_mtime_ns == t for f, t in before.items() if f.name not in moved)


def test_the_errors_of_built_in_kinds_that_the_first_release_stored_are_retried(monkeypatch):
    with monkeypatch.context() as broken:
        break_var(broken, RuntimeError("cannot cache function"))
        manifest = run(replications=3) / "manifest.json"
    released = {k: v for k, v in json.loads(manifest.read_bytes()).items() if k != "faults_stop"}
    manifest.write_text(json.dumps(released))
    same(draws(run(replications=3)), draws(run("fresh", replications=3)))


def test_a_run_in_which_everything_failed_exits_with_1_each_time(workdir, capsys):
    entry = plugin(workdir, "def estimate(data):\n    raise ValueError\n")
    config = write_study(workdir, estimators=[entry], replications=3)
    for _ in range(2):
        assert exit_code("run", config, "--jobs", 1) == 1
        assert "every estimate" in capsys.readouterr().err
    assert exit_code("run", write_study(workdir, estimators=[entry, SHORT]), "--jobs", 1) == 0


def test_the_time_left_comes_from_the_tasks_own_clocks():
    pace = Pace(total=10)
    pace.add(2, busy_seconds=1)
    assert pace.seconds_left(workers=2) == 2


GIVING_UP = """
import ctypes
import numpy as np
def estimate(data):
    if data[0, 0] > 0:
        {}
    return data[:5, 1]
"""


def test_an_os_error_by_which_a_plugin_gives_up_fails_those_replications(workdir):
    entry = plugin(workdir, GIVING_UP.format("raise OSError('the solver diverged')"))
    run(estimators=[entry], replications=8)
    found = draws(run(estimators=[entry], replications=16))
    assert set(found[found.replication >= 8].status) == {"ok", "error"}


@pytest.mark.parametrize(
    "line",
    ["open('absent')", "np.loadtxt('absent')", "ctypes.CDLL('absent')", "raise OSError(5, '')"],
)
def test_any_other_os_error_in_a_plugin_stops_the_run_with_both_remedies(workdir, line):
    with pytest.raises(RunError, match=r"(?s)mine.py\", line 6.*fix that.*raise ValueError"):
        run(estimators=[plugin(workdir, GIVING_UP.format(line))])
