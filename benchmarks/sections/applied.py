"""The usual size of applied work: seven monthly series in levels, 12 lags and horizon 48."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import in_turn
from benchmarks.page import Cost, Row, duration, ratio, table
from benchmarks.plain import projections, var
from benchmarks.workloads import Fits, Options, real_or_random_walks
from irfsim.core.resolving import empirical_problem
from irfsim.core.samples import Samples
from irfsim.core.target import Target

TITLE = "At the size of applied work"
_NAMES = ["INDPRO", "UNRATE", "CPIAUCSL", "PPICMM", "FEDFUNDS", "M2SL", "GS10"]
_PERIODS, _LAGS, _HORIZON, _SHOCK = 480, 12, 48, 4


def _fits(data: np.ndarray, options: Options, draws: int = 0) -> Fits:
    problem = empirical_problem(Target(impulse=_NAMES[_SHOCK]), range(_HORIZON + 1), _NAMES)
    interval = {"interval": {"kind": "bootstrap", "draws": draws}} if draws else {}
    options = {"lags": _LAGS} | options | interval
    return Fits.of(Samples(data[None]), problem, options, draws=draws or 1)


def _against_numpy(data: np.ndarray, quick: bool) -> Iterator[Row]:
    draws, looped = (24, 1) if quick else (2000, 16)
    estimate, sizes = _fits(data, {"kind": "lp", "interval": "hc1"}), (_LAGS, _HORIZON)
    plain = partial(projections.recursive_loop, data, _SHOCK, *sizes)
    np.testing.assert_allclose(estimate()[0].estimate[0], plain()[0], atol=1e-5)
    for work, ours, loop, units in (
        (
            "A draw of the bias-corrected VAR bootstrap",
            _fits(data, {"kind": "var", "bias_correction": True}, draws),
            partial(var.var_bootstrap, data, *sizes, looped),
            looped + 1,
        ),
        ("A local projection with HC1 standard errors", estimate, plain, 1),
        (
            "A draw of its percentile-t bootstrap",
            _fits(data, {"kind": "lp"}, max(draws // 4, 24)),
            plain,
            1,
        ),
    ):
        seconds, theirs = in_turn(ours, loop, rounds=1 if quick else 5)
        seconds, theirs = seconds / ours.units, theirs / units
        yield work, duration(seconds), duration(theirs), ratio(theirs / seconds)


def _options(data: np.ndarray, quick: bool) -> Iterator[Row]:
    plain, draws = {"kind": "var"}, 24 if quick else 2000
    for work, change, count in (
        (
            "Robust delta-method standard errors",
            {"interval": {"kind": "delta", "form": "robust"}},
            0,
        ),
        ("`volatility_robust` standard errors", {"interval": "volatility_robust"}, 0),
        ("The bias correction, in a bootstrap draw", {"bias_correction": True}, draws),
    ):
        both = _fits(data, plain | change, count), _fits(data, plain, count)
        times = in_turn(*both, rounds=1 if quick else 5)
        yield Cost(work, *(seconds / both[0].units for seconds in times)).row()


def text(quick: bool) -> list[str]:
    data, real = real_or_random_walks("monthly.csv", _NAMES, _PERIODS)
    source = "seven FRED-MD series in levels" if real else "seven random walks"
    return [
        f"These are CPU times for one data set: {len(data)} months of {source}, with {_LAGS} lags, "
        f"a recursive shock to the fifth series, and all responses up to horizon {_HORIZON}.",
        table(("Work", "irfsim", "NumPy loop", "Speed-up"), _against_numpy(data, quick)),
        "For the VAR, the loop corrects the bias by an eigendecomposition. For the projection, it "
        "solves the normal equations once at each horizon, for all responses, and is not charged "
        "for simulating a draw. irfsim computes eight data sets or draws at once, so a single "
        "projection takes about as long as eight. The next table gives the cost of three options "
        "of the VAR.",
        table(("Option", "With", "Without", "Ratio"), _options(data, quick)),
    ]
