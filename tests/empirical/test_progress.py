"""Long estimates say how far they have come. A made-up clock stands in for the real one."""

import itertools
import re
import threading
from types import SimpleNamespace

import pytest

import irfsim
from irfsim.empirical import progress
from irfsim.estimators.var.estimator import VAR as Var
from irfsim.kernels import preparing
from tests.empirical.cases import noise, panel

DATA = dict(zip("xy", noise(2, 200), strict=True))
SPEC = {"horizon": 8, "target": {"impulse": "x"}}
BOOTSTRAP = {"kind": "bootstrap", "draws": 9000}
VAR = {"kind": "var", "label": "Mine", "lags": 1}
UNITS = panel(**dict(zip("xy", noise(2, 6, 40), strict=True)))
PANEL = {"data": {"unit": "unit", "period": "period"}, "target": {"impulse": "x", "scale": "unit"}}


@pytest.fixture
def slow(monkeypatch):
    """Sets the seconds that pass between two readings of the clock."""

    def tick(seconds):
        readings = itertools.count(step=seconds)
        monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(readings)))
        monkeypatch.setattr(progress, "preparation", SimpleNamespace(announce=None))
        monkeypatch.setattr(progress, "_BEAT", 600.0)

    return tick


@pytest.mark.parametrize(
    ("keys", "data", "noun"),
    [
        ({"estimators": [VAR | {"interval": BOOTSTRAP}]}, DATA, "draws"),
        ({"estimators": [VAR | {"interval": "credible"}]}, DATA, "draws"),
        (PANEL | {"estimators": [VAR | {"kind": "panel_lp"}]}, UNITS, "regressions"),
    ],
)
def test_long_work_shows_a_rising_share(slow, capsys, keys, data, noun):
    slow(2.0)
    irfsim.fit(SPEC | keys, data)
    line = rf"Estimating 'Mine': (\d+)% of the {noun} done, .* remaining"
    shares = [int(share) for share in re.findall(line, capsys.readouterr().err)]
    assert len(shares) > 1 and shares == sorted(set(shares))


@pytest.mark.parametrize(("seconds", "quiet"), [(0.01, False), (2.0, True)])
def test_short_or_quiet_work_shows_nothing(slow, capsys, seconds, quiet):
    slow(seconds)
    irfsim.fit(SPEC | {"estimators": [VAR | {"interval": BOOTSTRAP}]}, DATA, quiet=quiet)
    assert "Estimating" not in capsys.readouterr().err


def test_a_new_interval_shows_its_progress(slow, capsys):
    fitted = irfsim.fit(SPEC | {"estimators": [VAR]}, DATA)
    slow(2.0)
    fitted.interval(BOOTSTRAP)
    assert "of the draws done" in capsys.readouterr().err


def test_one_long_call_shows_the_time_so_far(slow, monkeypatch):
    said, fit = threading.Event(), Var.fit
    slow(0.1)
    monkeypatch.setattr(progress, "notify", lambda lines: "so far" in lines[0] and said.set())
    monkeypatch.setattr(progress, "_BEAT", 0.001)
    monkeypatch.setattr(Var, "fit", lambda *given: said.wait(30) and fit(*given))
    irfsim.fit(SPEC | {"estimators": [VAR]}, DATA)
    assert said.is_set()


def test_compiling_is_not_reported_and_starts_with_no_reporting_thread(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_BEAT", 0.001)
    counts, before = [], threading.active_count()
    with (
        preparing.announcing(lambda: counts.append(threading.active_count())),
        progress.Progress(quiet=False).estimating(SimpleNamespace(label="Mine")),
        preparing.preparing_kernel("any"),
    ):
        preparing.preparation.announce()
        counts.append(threading.active_count())
        monkeypatch.setattr(progress, "_LONG", 0.0)
        threading.Event().wait(0.05)
        assert not capsys.readouterr().err
    assert counts == [before, before + 1]
