import re

from irfsim.core.estimator import ESTIMATORS
from irfsim.workflows.catalog import listing


def test_the_overview_is_one_screen_and_names_every_estimator():
    overview = listing()
    assert len(overview.splitlines()) <= 40
    assert set(ESTIMATORS.kinds()) <= set(re.findall(r"\w+", overview))


def test_an_interval_is_listed_once_and_each_form_says_whose_it_is():
    assert len(re.findall(r"^  bootstrap ", listing("intervals"), re.M)) == 1
    assert "bootstrap (in intervals), for panel_lp\n" in listing("bootstrap")


def test_all_has_every_section():
    everything = listing("all")
    for section in ("studies", "estimators", "specs", "calibrations"):
        assert listing(section).rpartition("\n\n")[0] in everything
