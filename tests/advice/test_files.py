"""Advice can be repeated, and replaces only what it wrote itself for the same run."""

import errno
import json
from pathlib import Path

import pytest

import irfsim
from irfsim.advice import adviser
from irfsim.advice.files import ANSWER
from irfsim.errors import IrfsimError
from irfsim.workflows.advice import run_advice
from irfsim.workflows.reporting import write_report
from tests.advice.cases import DATA, TARGETS, sample

OWN = {"kind": "lp", "lags": 1, "interval": {"kind": "hc1"}}
SPEC = {"name": "own", "horizon": 1, "target": TARGETS["recursive"], "estimators": [OWN]}
STUDY, RECOMMENDED = Path("own_advice.yaml"), Path("own_recommended.yaml")


@pytest.fixture(autouse=True)
def a_tiny_study_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenarios, candidates = adviser.build_scenarios, adviser.build_candidates

    def two_scenarios(*arguments):
        dgps, findings = scenarios(*arguments)
        return {k: v for k, v in dgps.items() if "draw 1" in k or "long" in k}, findings

    def two_candidates(*arguments):
        return [c for c in candidates(*arguments) if c.is_own or c.label == "LP(2), robust"]

    monkeypatch.setattr(adviser, "build_scenarios", two_scenarios)
    monkeypatch.setattr(adviser, "build_candidates", two_candidates)


def ask(data=DATA, **flags):
    return run_advice(SPEC, data, **{"reps": 3, "jobs": 1, "quiet": True} | flags).answer


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_repeat_with_new_data_or_flags_equals_a_first_run():
    first = ask()
    for number, flags in enumerate([{}, {"level": 0.9}]):
        again, new = (ask(sample(seed=1), out=out, **flags) for out in (None, f"new{number}"))
        assert again["candidates"] == new["candidates"] != first["candidates"]
        assert again["spec"] == str(RECOMMENDED)
    assert "level: 0.9}" in RECOMMENDED.read_text()


def test_runs_in_different_directories_share_no_file():
    first = ask(out="one")
    before = STUDY.read_text(), RECOMMENDED.read_text()
    for _ in range(2):
        assert ask(sample(seed=1), out="two", overwrite=True)["spec"] == "own_recommended_2.yaml"
    assert (STUDY.read_text(), RECOMMENDED.read_text()) == before
    assert Path("own_advice_2.yaml").read_text() != before[0]
    assert ask(out="one")["spec"] == first["spec"]


def test_overwrite_spares_files_written_or_edited_by_hand():
    for path in (STUDY, RECOMMENDED):
        path.write_text("precious")
    with pytest.raises(IrfsimError, match="`advise` did not write it"):
        ask(config=STUDY, overwrite=True)
    edited = Path(ask(overwrite=True)["spec"])
    edited.write_text(text := edited.read_text() + "# mine\n")
    assert ask(overwrite=True)["spec"] == "own_recommended_3.yaml"
    assert [p.read_text() for p in (STUDY, RECOMMENDED, edited)] == ["precious", "precious", text]


def test_an_edited_study_is_replaced_only_on_request():
    ask()
    STUDY.write_text(edited := STUDY.read_text().replace("replications: 3", "replications: 5000"))
    with pytest.raises(IrfsimError, match="has been edited"):
        ask()
    assert STUDY.read_text() == edited
    ask(overwrite=True)
    assert "replications: 3" in STUDY.read_text()


def test_results_that_the_user_added_are_refused_before_any_file_changes():
    ask()
    irfsim.run(STUDY, reps=5, jobs=1, quiet=True)
    Path("mine.yaml").write_text(STUDY.read_text().replace("name: own_advice", "name: mine"))
    irfsim.run("mine.yaml", jobs=1, out="mine", quiet=True)
    before = contents()
    with pytest.raises(IrfsimError, match="`irfsim run` has added"):
        ask(sample(seed=1))
    with pytest.raises(IrfsimError, match="holds the study 'mine'"):
        ask(out="mine")
    assert contents() == before


@pytest.mark.parametrize("marker", ["Edit this study", "The estimator to report"])
def test_a_full_disk_leaves_the_earlier_files_whole(marker, monkeypatch):
    ask()
    before, write = contents(), Path.write_text

    def fills_up(path, text, **options):
        write(path, text[:50] if marker in text else text, **options)
        if marker in text:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", fills_up)
    with pytest.raises(IrfsimError, match=r"cannot write own_\w+\.yaml: No space left"):
        ask()
    assert {path: path.read_bytes() for path in Path().glob("*.yaml")} == {
        path: before[path] for path in (STUDY, RECOMMENDED)
    }


def test_an_answer_of_the_first_releases_is_still_reported():
    path = Path(ask()["run"], ANSWER)
    stored = json.loads(path.read_text())
    for key in ("report", "first_stage_f", "has_state", "other_cautions", "simulated_risks"):
        del stored["answer"][key]
    path.write_text(json.dumps(stored))
    page = write_report(path.parent, format="markdown").read_text("utf-8")
    assert f"is that of '{stored['answer']['interval']['label']}'" in page
    assert "## Your responses" in page
