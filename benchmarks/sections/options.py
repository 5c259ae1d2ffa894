"""What an option costs, against the same estimator without it."""

from collections.abc import Iterator
from itertools import chain

from benchmarks.measure import in_turn
from benchmarks.page import Cost, Row, megabytes, table
from benchmarks.processes import study
from benchmarks.workloads import Fits, Options, simulated
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples

TITLE = "The cost of options"
_TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": ["150..153"]}
_ROBUST = {"kind": "delta", "form": "robust"}
_BIVARIATE = {"kind": "var", "variables": ["x", "y"], "coefficients": [[[0.9, 0], [0.5, 0.5]]]}
_OIL_SIZED = {"kind": "var", "variables": ["x", "y", "w"], "coefficients": []}
_SUP_T = [{"kind": kind, "lags": 1} for kind in ("var", "lp")]
_INSTRUMENTED = {
    "proxy VAR(24)": {"kind": "var", "lags": 24, "instrument": "proxy", "interval": "delta"},
    "VAR(4) with the instrument first": {"kind": "var", "lags": 4, "interval": _ROBUST},
    "LP-IV with 4 lags": {"kind": "lp", "lags": 4, "interval": "hc1"},
}
_SUP_T_BAND = {"interval": {"kind": "bootstrap", "band": "sup_t"}}
_ANDERSON_RUBIN = {"interval": "anderson_rubin"}

Change = tuple[str, tuple[Samples, Problem], Options, Options]
"""Its name, the batch, the plain estimator, and the options that change."""


def _terms() -> Iterator[Change]:
    for series in (3, 6):
        for kind, words, interval, count in (
            ("var", "", None, 256),
            ("var", ", robust delta errors", _ROBUST, 64),
            ("var", ", 2,000 bootstrap draws", "bootstrap", 2),
            ("lp", "", None, 256),
            ("lp", ", HC1 errors", "hc1", 64),
        ):
            batch = simulated({"kind": "random_var", "size": series}, {}, 20, 200, count)
            plain, size = {"kind": kind, "lags": 4, "interval": interval}, f"{series} series{words}"
            yield f"Terms in the {kind.upper()}, {size}", batch, plain, _TERMS
            if kind == "lp":
                yield f"`base_lp` for `lp`, {size}", batch, plain, {"kind": "base_lp"}


def _bands() -> Iterator[Change]:
    batch = simulated(_BIVARIATE, {"identification": "recursive", "impulse": "x"}, 20, 200, 8)
    for plain in _SUP_T:
        work = f"Sup-t for pointwise, 2,000 draws of a bivariate {plain['kind'].upper()}(1)"
        yield work, batch, plain | {"interval": "bootstrap"}, _SUP_T_BAND
    batch = simulated(_OIL_SIZED, {"identification": "instrument", "impulse": "x"}, 20, 380, 64)
    for name, plain in _INSTRUMENTED.items():
        work = f"Anderson-Rubin for robust delta errors, {name}, 3 series, T = 380"
        yield work, batch, plain, _ANDERSON_RUBIN


def _costs(quick: bool) -> Iterator[Row]:
    for work, batch, plain, change in chain(_terms(), _bands()):
        both = [Fits.of(*batch, options) for options in (plain | change, plain)]
        both = [each.first(1) for each in both] if quick else both
        times = in_turn(*both, rounds=1 if quick else 9)
        yield Cost(work, *(seconds / both[0].units for seconds in times)).row()


def _memory(quick: bool) -> Iterator[Row]:
    for name, dgp, identification, periods, count, estimators, change in (
        ("sup-t bands", _BIVARIATE, "recursive", 200, 64, _SUP_T, _SUP_T_BAND),
        ("sets", _OIL_SIZED, "instrument", 380, 1000, _INSTRUMENTED.values(), _ANDERSON_RUBIN),
    ):
        config = {
            "replications": 2 if quick else count,
            "sample_sizes": [periods],
            "horizon": 20,
            "dgps": [dgp],
            "target": {"identification": identification, "impulse": "x"},
            "estimators": [e | change | {"label": f"E{n}"} for n, e in enumerate(estimators)],
        }
        yield f"The {name} above, {count:,} replications", megabytes(study(config).megabytes)


def text(quick: bool) -> list[str]:
    return [
        "CPU time for one data set of a batch, with 21 horizons, and 4 lags and T = 200 unless "
        "stated. The terms are a quadratic trend, quarterly dummies and four dummy variables.",
        table(("Option", "With", "Without", "Ratio"), _costs(quick)),
        "A projection takes the nine terms as regressors at every horizon, so they cost most "
        "beside few series: with three, 14 regressors become 23.",
        "The peak memory of `irfsim run --jobs 1`, whose one process is also the worker:",
        table(("Study", "Memory"), _memory(quick)),
    ]
