"""Results from before and after a correction are never pooled."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import irfsim
from irfsim.store import corrections
from irfsim.store.corrections import Correction, corrected_since
from irfsim.store.manifest import read_manifest
from irfsim.workflows.batches import format_status
from tests.runner.commands import run, same
from tests.studies import draws, files, study

pytestmark = pytest.mark.usefixtures("workdir")
FIXTURES = Path(__file__).parents[1] / "fixtures" / "run_v1"
LONG_ONLY = Correction(("var",), "four lags were five", lambda options, cell: options["lags"] == 4)


def correct(monkeypatch, *more):
    monkeypatch.setattr(corrections, "CORRECTIONS", (*corrections.CORRECTIONS, *more))


def test_only_the_touched_results_are_computed_again_from_the_same_streams(monkeypatch, capsys):
    path = run()
    before, expected, table = files(path), draws(path), irfsim.tabulate(path)
    correct(monkeypatch, LONG_ONLY)
    assert irfsim.tabulate(path) == table
    notice = "The results of 'long' have been corrected since this run was made: four lags were"
    assert notice in format_status(path)
    assert "Work: 120 estimations" in irfsim.dry_run(study(), out=path)
    run()
    assert notice in capsys.readouterr().err
    assert set(draws(path / "superseded").estimator) == {"long"}
    assert len(before.items() & files(path).items()) == len(before) / 2
    same(draws(path), expected)
    assert corrected_since(read_manifest(path)) == []


def test_a_second_correction_is_named_alone(monkeypatch):
    correct(monkeypatch, LONG_ONLY)
    path = run()
    correct(monkeypatch, Correction(("var",), "the burn-in was short", of="dgp"))
    (notice,) = corrected_since(read_manifest(path))
    assert "'short', 'long'" in notice
    assert "burn-in" in notice


def test_corrected_results_are_neither_replaced_by_older_ones_nor_merged_with_them(monkeypatch):
    old = run("old")
    with monkeypatch.context() as later:
        correct(later, LONG_ONLY)
        before = files(new := run("new"))
        with pytest.raises(irfsim.IrfsimError, match="before and after a correction"):
            irfsim.merge([old, new], "both")
    with pytest.raises(irfsim.IrfsimError, match="from a later irfsim"):
        run("new")
    assert files(new) == before


def test_a_run_of_the_first_release_extends():
    path = Path(shutil.copytree(FIXTURES / "draws", "copy"))
    assert "Work: 12 estimations" in irfsim.dry_run(FIXTURES / "study.yaml", out=path, reps=15)
    irfsim.run(FIXTURES / "study.yaml", out=path, reps=15, jobs=1)
    assert set(irfsim.status(path)["n_done"].to_pylist()) == {15}


@pytest.mark.parametrize(
    ("dgp", "responses", "corrected", "count"),
    [
        ({"variables": list("abcdefghijk")}, 1, True, 1),
        ({"variables": list("abcdefghijk")}, 1, False, 0),
        ({"variables": list("abcdefg")}, 7, True, 0),
        ({"size": 12}, 1, True, 1),
        ({"variables": "salient"}, 12, True, 1),
    ],
)
def test_only_wide_corrected_vars_have_a_new_revision(dgp, responses, corrected, count):
    options = {"kind": "var", "bias_correction": corrected, "interval": {"kind": "bootstrap"}}
    manifest = SimpleNamespace(config={"dgps": [dgp], "estimators": ["lp", options]})
    cell, estimator = SimpleNamespace(responses=["y"] * responses), SimpleNamespace(options=options)
    assert len(corrections.reasons(manifest, cell, estimator)) == count
