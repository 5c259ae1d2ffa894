"""Stored results are never pooled with, or scored against, something that has changed."""

import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import irfsim
from irfsim.config.study import load_study
from irfsim.core.streams import Streams
from irfsim.errors import RunError, StoreError
from irfsim.plugins.dependencies import sources_of
from irfsim.runner.plan import Plan
from irfsim.runner.workers import attempt_remotely
from irfsim.store.agreement import stream_draws
from irfsim.store.codec import decode_draws
from tests.plugins.common import LANGUAGES, entry, function, run, small
from tests.runner.commands import exit_code, same
from tests.studies import SHORT, draws, files, write_study

pytestmark = pytest.mark.usefixtures("workdir")
HELPERS = {
    "py": ("from lib.helper import value; r = [value()] * 5", "def value():\n    return {}\n"),
    "R": ("source('lib/helper.R'); r <- rep(value(), 5)", "value <- function() {}\n"),
    "m": ("addpath('lib'); r = helper * ones(1, 5)", "function v = helper\nv = {};\nend\n"),
}
READS = "r = data[:5, 1] * 0 + float(open('w.txt').read())"


def values(path, label="mine"):
    return set(draws(path).query("estimator == @label").estimate)


def with_helper(language, value, folder="."):
    body, helper = HELPERS[language]
    reference = function(language, body, folder=folder)
    Path(folder, "lib").mkdir(exist_ok=True)
    Path(folder, f"lib/helper.{language}").write_text(helper.format(value))
    return entry(reference)


def code(config):
    return load_study(config).estimators[0].estimator.code_digest()


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_edit_to_a_helper_changes_the_hash_and_one_to_another_file_does_not(language):
    first = code(small(with_helper(language, 1)))
    Path(f"plotting.{language}").write_text("1")
    assert code(small(with_helper(language, 1))) == first
    assert code(small(with_helper(language, 2))) != first


@pytest.mark.parametrize(
    ("main", "text", "others"),
    [
        ("a.py", "importlib.import_module(name)", {"b.py"}),
        ("a.py", "import json, b", {"b.py"}),
        ("a.py", "sys.path.append('lib'); import c", {"lib/c.py"}),
        ("a.R", "lapply(dir('lib', full.names = TRUE), source)", {"b.R", "lib/c.R"}),
        ("a.R", "# source('b.R')\nsource = 1", set()),
        ("a.m", "feval(info.method)", {"b.m"}),
        ("a.m", "addpath(genpath('.')); c(1)\n% b", {"lib/c.m"}),
    ],
)
def test_which_sources_count(main, text, others, workdir):
    Path("lib").mkdir()
    for stem in ("a", "b", "lib/c"):
        Path(stem).with_suffix(Path(main).suffix).touch()
    assert sources_of(workdir / main, text, workdir) == {workdir / name for name in others}


def test_a_file_that_r_sources_counts_wherever_it_is_and_whatever_its_name(workdir):
    Path("study").mkdir()
    Path("far.R").write_text("source(file = 'near.txt')")
    Path("study/near.txt").touch()
    text = f"source('{(workdir / 'far.R').as_posix()}'); source('absent.R')"
    found = sources_of(workdir / "study/a.R", text, workdir / "study")
    assert found == {workdir / "far.R", workdir / "study/near.txt"}


def test_an_edit_to_a_module_beside_the_plugin_is_not_pooled(capsys):
    before = files(run(SHORT, with_helper("py", 1)))
    path = run(SHORT, with_helper("py", 2), replications=8)
    assert "The results of 'mine' are out of date" in capsys.readouterr().err
    assert values(path) == {2}
    assert len(before.items() & files(path).items()) == len(before) / 2


def test_two_plugins_have_their_own_modules_of_one_name():
    both = [
        with_helper("py", n, name) | {"label": name, "function": f"{name}/mine.py:mine"}
        for n, name in enumerate("ab")
    ]
    path = run(*both)
    assert (values(path, "a"), values(path, "b")) == ({0}, {1})
    assert "lib.helper" not in sys.modules


def test_a_listed_file_is_read_beside_the_config_and_changes_no_random_stream(workdir):
    body = "r = [float(open('w.txt').read().split()[0]), *rng.normal(size=4)]"
    mine = entry(function("py", body, "rng", folder="sub"))
    Path("sub/w.txt").write_text("1")

    def ran(mine):
        config = write_study(workdir / "sub", **small(mine))
        return irfsim.run(config, out="run", jobs=1)

    unlisted = draws(ran(mine))
    listed = files(path := ran(mine | {"files": ["w.txt"]}))
    same(draws(path), unlisted)
    Path("sub/w.txt").write_text("1 and what no replication has read")
    assert not listed.items() & files(ran(mine | {"files": ["w.txt"]})).items()


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_worker_needs_neither_the_helpers_nor_the_data_files(language, workdir):
    mine = with_helper(language, 3, "sub") | {"files": ["w.txt"]}
    reads = {"py": "np.loadtxt('w.txt')", "R": "scan('w.txt')", "m": "load('w.txt')"}[language]
    function(language, f"{HELPERS[language][0]}; r = r * {reads}", folder="sub")
    Path("sub/w.txt").write_text("5\n")
    plan = Plan(load_study(write_study(workdir / "sub", **small(mine))))
    task = pickle.dumps(plan.task(0, [0], range(2)))
    shutil.rmtree("sub")
    outcome = attempt_remotely(task, stream_draws())
    assert (decode_draws(plan.manifest.cells[0], outcome.payloads[0]).estimate == 15).all()
    assert outcome.machine["versions"]["numpy"] == np.__version__
    assert isinstance(attempt_remotely(task, stream_draws()[::-1]), RunError)


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_a_change_to_a_file_that_is_not_listed_is_found_by_a_replay(keep, capsys):
    mine = entry(function("py", READS))
    for value in (1, 1 + 1e-12, 2):
        Path("w.txt").write_text(str(value))
        assert ("'mine' no longer" in irfsim.dry_run(small(SHORT, mine, keep=keep), out="run")) == (
            value == 2
        )
        run(SHORT, mine, keep=keep)
        assert ("The estimator 'mine' no longer" in capsys.readouterr().err) == (value == 2)
    assert len(list(Path("run/superseded", keep).iterdir())) == 1
    same(*(irfsim.tabulate(p).to_pandas() for p in ("run", run(SHORT, mine, keep=keep, out="new"))))


def test_results_that_were_set_aside_do_not_come_back_stale():
    mine = entry(function("py", READS))
    Path("w.txt").write_text("1")
    run(mine, sample_sizes=[50, 60])
    run(mine)
    Path("w.txt").write_text("2")
    run(mine)
    assert values(run(mine, sample_sizes=[50, 60])) == {2}


def test_a_plugin_that_now_fails_is_refused_and_its_results_stay():
    mine = entry(function("py", READS))
    Path("w.txt").write_text("1")
    before = files(run(mine))
    Path("w.txt").write_text("not a number")
    with pytest.raises(StoreError, match=r'(?s)not a number.*--recompute "mine"'):
        run(mine, replications=8)
    assert files(Path("run")) == before


def model_dgp():
    Path("model.py").write_text(
        "RHO = float(open('rho.txt').read())\n"
        "def system(p):\n    return {'lag': [[RHO]], 'shock': [[p['sd']]]}\n"
    )
    model = {"function": "model.py:system", "parameters": {"sd": 1}}
    model |= {"observables": ["y"], "shocks": ["e"]}
    return {"dgps": [{"kind": "model", "model": model}], "target": {"impulse": "y"}}


def test_a_model_that_reads_a_changed_file_is_neither_rescored_nor_merged(capsys):
    Path("rho.txt").write_text("0.5")
    shutil.copytree(run(SHORT, **model_dgp()), "old")
    Path("rho.txt").write_text("0.9")
    path = run(SHORT, **model_dgp())
    assert "true responses of the DGP 'model' have changed" in capsys.readouterr().err
    same(draws(path), draws(run(SHORT, out="new", **model_dgp())))
    with pytest.raises(StoreError, match="differ in the true responses"):
        irfsim.merge(["old", "new"], "merged")


def test_a_dgp_whose_data_change_under_the_same_truth_is_computed_again(capsys):
    simulator = function("py", "r = rng.normal(size=(data, 2)) ** int(open('w.txt').read())", "rng")
    truth = function("py", "r = np.ones((2, data + 1))", name="truth")
    dgp = {
        "kind": "plugin",
        "variables": ["x", "y"],
        "function": simulator,
        "true_responses": truth,
    }
    for power, count in ((1, 4), (3, 8)):
        Path("w.txt").write_text(str(power))
        path = run(SHORT, dgps=[dgp], replications=count)
    assert "The DGP 'plugin' no longer" in capsys.readouterr().err
    same(draws(path), draws(run(SHORT, dgps=[dgp], replications=8, out="new")))


@pytest.mark.parametrize("reproducible", [True, False])
def test_summaries_always_belong_to_the_true_responses_beside_them(reproducible, capsys):
    value = "float(open('w.txt').read())" if reproducible else "np.random.default_rng().normal()"
    dgp = {"kind": "plugin", "variables": ["x", "y"]}
    dgp["function"] = function("py", "r = rng.normal(size=(data, 2))", "rng")
    dgp["true_responses"] = function("py", f"r = np.full((2, data + 1), {value})", name="truth")
    tables = []
    for number in (1, 2):
        Path("w.txt").write_text(str(number))
        tables.append(irfsim.tabulate(run(SHORT, dgps=[dgp], keep="summaries")).to_pandas())
    assert ("not reproducible" in capsys.readouterr().err) != reproducible
    change = tables[1][["truth", "bias"]] - tables[0][["truth", "bias"]]
    np.testing.assert_allclose(change, [[1, -1] if reproducible else [0, 0]] * 5)


@pytest.mark.parametrize("released", [False, True])
def test_other_random_streams_are_refused(released, monkeypatch):
    manifest = run(SHORT) / "manifest.json"
    if released:
        manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | {"stream_draws": None}))
    monkeypatch.setattr(Streams, "_generators", lambda _, reps: map(np.random.default_rng, reps))
    with pytest.raises(StoreError, match="other random numbers"):
        run(SHORT, replications=8)


def test_a_plugin_that_is_not_reproducible_gets_a_notice_and_keeps_its_results(capsys):
    mine = entry(function("py", "r = np.random.default_rng().normal(size=5)"))
    before = files(run(mine))
    assert "'mine' is not reproducible" in capsys.readouterr().err
    assert before.items() < files(run(mine, replications=8)).items()
    assert "'mine' is not reproducible" in capsys.readouterr().err


@pytest.mark.parametrize("value", [1, 2])
def test_a_run_of_a_release_that_hashed_no_modules_is_kept_if_they_still_agree(value, monkeypatch):
    with monkeypatch.context() as release:
        release.setattr("irfsim.plugins.user_code.sources_of", lambda *given: set())
        release.setattr("irfsim.runner.plan.stream_draws", lambda: None)
        release.syspath_prepend(os.getcwd())  # noqa: PTH109
        before = set(files(run(with_helper("py", 1))).values())
    path = run(with_helper("py", value), replications=8)
    assert (values(path), before < set(files(path).values())) == ({value}, value == 1)


def test_recompute_replaces_one_estimator(workdir, capsys):
    config = write_study(workdir, replications=4)
    before = files(irfsim.run(config, out="run", jobs=1))
    assert exit_code("run", config, "--out", "run", "--jobs", 1, "--recompute", "short") == 0
    after = files(Path("run"))
    assert (after.keys(), len(before.items() & after.items())) == (before.keys(), len(before) / 2)
    assert exit_code("run", config, "--out", "run", "--recompute", "shrot") == 2
    assert "Did you mean 'short'" in capsys.readouterr().err


def test_a_study_without_plugins_replays_nothing(monkeypatch):
    run(SHORT)
    monkeypatch.setattr("irfsim.runner.workers.execute", None)
    run(SHORT)
