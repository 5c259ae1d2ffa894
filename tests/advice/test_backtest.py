"""The back-test's harness, at a size that measures nothing."""

from functools import partial

import numpy as np
import pytest

from irfsim.advice.decision import Rule
from irfsim.config.spec import load_application
from tests.support import script
from validation.backtest import collect, judge
from validation.backtest.__main__ import cases_of


def test_the_stored_scores_give_the_advice_as_shipped(tmp_path, monkeypatch):
    answers = []

    def small(advise, *arguments, **flags):
        answers.append((advice := advise(*arguments, reps=8, **flags)).answer)
        return advice

    monkeypatch.setattr(collect, "run_advice", partial(small, collect.run_advice))
    for name, size in {"REPLICATIONS": 16, "BOOTSTRAPPED": 2, "DRAWS": 20}.items():
        monkeypatch.setattr(collect, name, size)
    processes = collect.known_processes()
    assert [process.half for process in processes] == ["tuning"] * 13 + ["held out"] * 6
    monkeypatch.setattr(collect, "known_processes", lambda: processes[::13])
    flags = "--half", "tuning", "--data-sets", 1, "--jobs", 1, "--scores", tmp_path
    script("validation/backtest/__main__.py", tmp_path / "page.md", *flags)
    (case,) = cases_of(processes[0], tmp_path, 1, 1, Rule())
    assert case.label(judge.ADVICE, "interval") == answers[0]["interval"]["label"]
    assert case.label(judge.ADVICE, "estimate").startswith(answers[0]["estimate"]["label"])
    rules = [each["rule"] for each in case.record["candidates"].values()]
    assert min(map(case.rmse, rules)) == pytest.approx(1)
    assert np.isfinite([case.covered(), case.rmse(judge.SIMPLE)]).all()
    own = next(each for each in answers[0]["candidates"] if each["estimator"] == "own VAR")
    assert case.diagnosis("own VAR")[0] == pytest.approx(own["expected"]["coverage"], abs=1e-4)
    assert "| short lags | tuning |" in (tmp_path / "page.md").read_text("utf-8")
    assert len(answers) == 1


@pytest.mark.parametrize("name", ["long panel", "even regimes", "strong instrument"])
def test_advice_is_asked_on_the_dgps_own_problem(name):
    process = next(each for each in collect.known_processes() if each.name == name)
    asked, known = load_application(process.spec(), process.data_set(0)), process.problem
    assert (asked.problem.outputs, asked.problem.units) == (known.outputs, known.units)
    np.testing.assert_array_equal(asked.samples.data, process.samples(range(1)).data)
