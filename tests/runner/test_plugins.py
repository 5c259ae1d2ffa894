import os
from pathlib import Path

import numpy as np
import pytest

import irfsim
from tests.studies import SHORT, draws, files, plugin, study, write_study
from tests.support import irfsim as command

pytestmark = pytest.mark.usefixtures("workdir")
EXAMPLE = Path(__file__).parents[2] / "examples" / "plugin"
AR1 = """
import numpy as np
def simulate(periods, rng, rho):
    shock = rng.normal(size=periods)
    if shock[0] > 1.5:
        raise OverflowError("unlucky")
    y = np.zeros(periods)
    for t in range(periods):
        y[t] = rho * y[t - 1] + 2 * shock[t]
    return np.column_stack([shock, y + 0.01 * rng.normal(size=periods)])
def truth(horizon, rho):
    return 2 * rho ** np.arange(horizon + 1)
"""


def run(**changes):
    return irfsim.run(study(**changes), out="run", jobs=1, quiet=True)


def test_the_example_is_short_and_without_a_penalty_is_the_built_in_lp():
    assert len((EXAMPLE / "my_estimator.py").read_text().splitlines()) < 20
    function = f"{EXAMPLE}/my_estimator.py:ridge_lp"
    entry = {"kind": "plugin", "label": "ridge", "function": function, "options": {"penalty": 0}}
    path = run(
        estimators=[{"kind": "lp", "lags": 1}, entry],
        sample_sizes=[2000],
        replications=5,
        target={"identification": "observed", "impulse": "x"},
    )
    estimates = draws(path).groupby("estimator").estimate.apply(np.array)
    # The example demeans once, where the built-in has an intercept at each horizon.
    np.testing.assert_allclose(estimates["ridge"], estimates["lp"], atol=2e-3)


def test_exceptions_fail_their_replications_and_the_first_traceback_is_shown(workdir):
    source = "def estimate(data):\n    assert data[0, 0] < 0, 'too high'\n    return data[:5, 1]\n"
    config = write_study(workdir, estimators=[SHORT, plugin(workdir, source)])
    result = command("run", config, "--jobs", 2)
    assert result.returncode == 0
    assert result.stderr.count("Traceback") == 1
    assert 'mine.py", line 2' in result.stderr
    frame = draws(workdir / "results/runs/small").query("estimator == 'mine' and sample_size == 50")
    for replication in range(10):
        high = irfsim.simulate(config, replication=replication)["x"][0].as_py() >= 0
        assert set(frame.status[frame.replication == replication]) == {"error" if high else "ok"}
    assert "AssertionError: too high" in irfsim.format_tables(table="failures")


def test_an_edit_invalidates_only_its_own_results(workdir):
    def entries(first, remark=""):
        source = (
            f"def level():\n    return {first}\n{remark}\n"
            "def estimate(data):\n    return [level()] * 5\n"
            "def other(data):\n    return [7] * 5\n"
        )
        mine = plugin(workdir, source)
        return [SHORT, mine, mine | {"label": "other", "function": "mine.py:other"}]

    before = files(run(estimators=entries(1)))
    assert files(run(estimators=entries(1, "# a comment"))) == before
    path = run(estimators=entries(2))
    assert set(draws(path).query("estimator == 'mine'").estimate) == {2}
    moved = {file.name for file in (path / "superseded" / "draws").iterdir()}
    assert len(moved) == len(before) / 3
    assert {n: t for n, t in before.items() if n not in moved}.items() <= files(path).items()


def test_bounds_batches_and_cumulation(workdir):
    source = (
        "def estimate(data, level):\n"
        "    middle = data[:, None, :5, 1]\n"
        "    lower = middle - level\n"
        "    lower[..., 4] = float('nan')\n"
        "    return middle, lower, middle + level\n"
    )
    entry = plugin(workdir, source, batched=True, level=0.9)
    summary = irfsim.tabulate(run(estimators=[entry])).to_pandas()
    np.testing.assert_allclose(summary.mean_length, [1.8, 1.8, 1.8, 1.8, np.nan] * 2)
    assert set(summary.n_ok) == {60}  # a missing interval keeps its point estimate
    with pytest.raises(irfsim.IrfsimError, match="take `cumulate`"):
        irfsim.validate(study(estimators=[entry], target={"impulse": "x", "cumulate": True}))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def estimate(data:\n", r"mine.py, line 1: SyntaxError"),
        ("\nimport no_such_module\n", r"mine.py, line 2: ModuleNotFoundError"),
        ("def estimates(data): pass\n", r"Did you mean 'estimates'"),
        ("def estimate(data, lags): pass\n", r"missing a required argument: 'lags'"),
    ],
)
def test_a_broken_plugin_is_refused_before_any_work(workdir, source, message):
    with pytest.raises(irfsim.IrfsimError, match=message):
        run(estimators=[plugin(workdir, source)])
    assert not (workdir / "run").exists()


def test_a_wrong_shape_says_which_is_right(workdir):
    path = run(estimators=[plugin(workdir, "def estimate(data):\n    return [1, 2]\n")])
    assert "Return shape (1, 5)" in irfsim.tabulate(path, "failures")["detail"][0].as_py()


def test_a_dgp_plugin(workdir):
    (workdir / "ar.py").write_text(AR1)
    dgp = {"kind": "plugin", "variables": ["y"], "options": {"rho": 0.5}}
    dgp |= {"function": "ar.py:simulate", "true_responses": "ar.py:truth"}
    target = {"identification": "observed", "impulse": "y", "scale": "unit"}
    summary = irfsim.tabulate(
        run(dgps=[dgp], target=target, estimators=[SHORT], sample_sizes=[500])
    )
    np.testing.assert_allclose(summary["truth"], 0.5 ** np.arange(5))
    assert np.abs(summary["bias"]).max() < 0.02
    assert 0 < summary["n_failed"][0].as_py() < 15


def test_an_entry_point(workdir):
    (workdir / "theirs.py").write_text("def level(data):\n    return [3] * 5\n")
    info = workdir / "theirs-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[irfsim.plugins]\nlevel = theirs:level\n")
    config = write_study(workdir, estimators=[{"kind": "plugin", "function": "level"}])
    search = os.pathsep.join([os.environ["PYTHONPATH"], str(workdir)])
    result = command("run", config, "--out", "run", env=os.environ | {"PYTHONPATH": search})
    assert result.returncode == 0, result.stderr
    assert set(draws(workdir / "run").estimate) == {3}
