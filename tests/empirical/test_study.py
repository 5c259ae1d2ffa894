"""The script behind results/cautions.md."""

import re
from pathlib import Path

import numpy as np

from validation.cautions.measure import Rates, measure
from validation.cautions.page import results_page
from validation.cautions.processes import LISTS, Process, processes


def test_the_true_response():
    process = Process("two", 100, 4, [0.5, 0.8], spillover=0.1)
    slopes = np.array([[0.5, 0], [0.1, 0.8]])
    expected = [(np.linalg.matrix_power(slopes, h) @ [1, 0.5])[1] for h in process.horizons]
    np.testing.assert_allclose(process.truth(), expected)


def test_a_short_panel_misses_and_is_cautioned():
    rates = measure(Process("short", 20, 6, [0, 0.9], shock="observed", units=200), 2)
    assert (rates.coverage["FE LP"], rates.cautioned["FE LP"]) == (0, 1)


def test_the_lists_share_no_dgp():
    names = [process.name for file in LISTS.values() for process in processes(file)]
    assert len(set(names)) == len(names)


def test_the_page_pools_only_low_coverage_and_marks_a_miss():
    bad, good = Process("bad", 100, 4, [1]), Process("good", 100, 4, [0], well_behaved=True)
    rates = [
        Rates(bad, {"A": 0.5, "B": 0.7, "C": 0.9}, {"A": 1, "B": 0.6, "C": 0}, 1, {}),
        Rates(good, {"A": 0.95}, {"A": 0.05}, 0.05, {}),
    ]
    page = results_page({"Held-out": rates}, 100)
    assert "| Held-out | 2 | 80.0% | 1 | 1 | 5.0% | 1 |" in page
    assert "A 0.50 (100%); B 0.70 (**60%**); C 0.90 (0%)" in page


def test_the_validity_study_quotes_the_measured_rates():
    root = Path(__file__).parents[2]
    page = (root / "results" / "cautions.md").read_text("utf-8")
    cautioned, alarms = re.findall(r"[\d.]+%", re.search(r"^\| Held-out .*", page, re.M)[0])
    for name in ("configs/interval_validity.yaml", "results/interval_validity.md"):
        text = " ".join((root / name).read_text("utf-8").split())
        assert f"{cautioned} of samples got a caution" in text
        assert f"{alarms} of well-behaved samples" in text
