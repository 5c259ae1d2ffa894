"""What the answer and the appendix say, for answers whose figures are set by hand."""

import re
from copy import deepcopy

import pytest

import irfsim
from irfsim.advice import wording
from irfsim.advice.details import appendix
from irfsim.advice.scenarios import SCENARIOS
from irfsim.workflows.advice import run_advice
from tests.advice.cases import DATA, TARGETS, sample

WEAK = DATA.assign(z=DATA.z + 7 * sample(seed=1).z)
SPEC = {"name": "own", "horizon": 3, "target": TARGETS["instrument"]}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    files = {"config": folder / "study.yaml", "out": folder / "run"}
    return run_advice(SPEC, WEAK, reps=4, jobs=1, quiet=True, **files).answer


@pytest.fixture
def answer(simulated):
    return deepcopy(simulated) | {"replications": 100, "holds": True}


def prose(answer, whole=False):
    return " ".join(wording.as_text(answer, whole).split())


def test_each_first_stage_f_is_that_of_estimate(answer):
    for spec, key in ((SPEC, "first_stage_f"), (answer["spec"], "report_first_stage_f")):
        printed = irfsim.fit(spec, WEAK, quiet=True).summary()
        assert re.search(rf"first-stage F\W+{answer[key]:.2f}", printed)
        assert f"{answer[key]:.2f}" in prose(answer)
    assert answer["risks"][0]["name"] == "a weak instrument"


def test_the_weakest_of_the_users_intervals_leads(answer):
    own = [scores for scores in answer["candidates"] if scores["own"] and "expected" in scores]
    own[-1]["expected"] |= {"coverage": 0.01, "response": "y", "horizons": [2, 3]}
    first = re.search(r"The 95% intervals of .*?\d\. ", prose(answer))[0]
    assert first.endswith(
        f"'{own[-1]['estimator']}' would cover about 0.01 for y at horizons 2-3. "
    )
    own[0]["worst_case"] |= {"coverage": -1, "se": 0.04}
    assert f"that of '{own[0]['estimator']}': -1.00, with a Monte Carlo" in prose(answer)
    heads = re.findall(r"^(\S.{12})  ?\S", wording.as_text(answer), re.MULTILINE)
    assert [head.strip() for head in heads][:4] == [
        "Your spec",
        "Report",
        "Coverage",
        "Lowest error",
    ]


def test_an_estimator_that_fails_in_some_dgp_gets_no_figure(answer):
    own = answer["candidates"][0]
    own["failed"], own["expected"] = 1.0, own["expected"] | {"coverage": None, "se": None}
    assert f"intervals of '{own['estimator']}'" not in prose(answer, whole=True)
    assert f"'{own['estimator']}' failed on more than 5%" in prose(answer)


def test_the_worst_coverage_has_its_error_and_a_shortfall_is_a_warning(answer):
    wording.chosen(answer, "interval")["worst_case"] |= {"coverage": 0.71, "se": 0.04}
    for text in (prose(answer), appendix(answer)):
        assert "0.71, with a Monte Carlo standard error of 0.04" in text
        assert not re.search("holds|may undercover", text)
    for text in (prose(answer | {"holds": False}), appendix(answer | {"holds": False})):
        assert "may undercover" in text
    for words in (prose, appendix):
        assert "largely noise" in words(answer | {"replications": 20})


def test_nickell_bias_limits_the_figures(answer):
    assert "Nickell" not in prose(answer)
    assert "They flatter" in prose(answer | {"risks": [{"name": "Nickell bias", "evidence": ""}]})


def test_many_cautions_are_counted_and_not_cut_short(answer):
    answer["other_cautions"] = [f"Number {i}. {'Some words. ' * 15}The end." for i in range(9)]
    answer |= {"holds": False, "has_state": True, "simulated_risks": ["persistence", "few events"]}
    text = prose(answer)
    assert len(wording.as_text(answer).splitlines()) <= 30
    assert text.count("Number") == text.count("The end.") > 0
    assert f"--details prints {9 - text.count('Number')} more cautions" in text
    assert prose(answer, whole=True).count("The end.") == 9


def test_the_appendix_has_short_sentences_and_states_the_f_and_the_sets(answer):
    answer["scenarios"] = [{"name": name} for name in SCENARIOS]
    band = {"shape": "interval", "lower": 0.0, "estimate": 1.0, "upper": 2.0}
    band["estimator"] = answer["report"]["label"]
    changes = [{}, {}, {"shape": "line"}, {"shape": "two_rays"}, {"lower": 1.5}]
    answer |= {"responses": [band | change for change in changes], "report_first_stage_f": 3.2}
    text = appendix(answer)
    assert max(len(sentence.split()) for sentence in text.split(". ")) <= 30
    assert "F statistic is 3.20, so the instrument is weak" in text
    for words in (text, prose(answer)):
        assert "unbounded for 2 of the 5 estimates" in words
        assert "excludes its own estimate in 1 of 5" in words
