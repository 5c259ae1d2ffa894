"""The back-test's results page."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

from validation.backtest import judge
from validation.backtest.collect import BOOTSTRAPPED, DRAWS, REPLICATIONS, Process
from validation.backtest.judge import ADVICE, SIMPLE, Case, Cases

LEAST_COVERAGE, MOST_RMSE = 0.88, 1.05
CONSTANT_RANGE, MARGIN = (0.85, 0.98), 0.03
POOR, FLAGGED, GOOD = 0.80, 0.85, 0.90
"""An interval is poor below the first, said to be poor below the second, and good from the last."""
_ESTIMATES = [
    "Proxy BVAR(short)",
    "Proxy BVAR(usual)",
    "BIC Proxy SVAR",
    "AIC VAR up to long",
    "own VAR",
    "own LP",
]
_INTERVALS = [
    "BC LP(usual), robust bootstrap",
    "BC LP(usual), robust",
    "VAR(long), robust",
    "BC VAR(usual), bootstrap",
    "own LP",
    "own VAR",
]

Halves = dict[str, Cases]
Rows = list[list[str]]


def results_page(processes: list[Process], cases: Cases) -> str:
    halves = {
        half.capitalize(): {p.name: cases[p.name] for p in processes if p.half == half}
        for half in sorted({process.half for process in processes})
    }
    sizes = [
        f"{len(judge.every(part))} data sets from {len(part)} {half.lower().replace(' ', '-')} DGPs"
        for half, part in halves.items()
    ]
    seconds = np.mean([case.record["seconds"] for case in judge.every(cases)])
    series = {half: judge.time_series(part) for half, part in halves.items()}
    parts = [
        "# A back-test of `advise`",
        _INTRODUCTION.format(sizes=" and ".join(sizes), seconds=seconds),
        "## The targets",
        _by_half("Target", halves, _targets),
        _TARGETS,
        "## The diagnosis of the user's own intervals",
        _DIAGNOSIS,
        _by_half("Figure", halves, _diagnosis),
        "## Against the simple rule and fixed choices",
        _RULE,
        _by_half("RMSE over the best candidate's", series, _estimates),
        _by_half("Interval: lowest coverage; relative length", series, _intervals),
        "## The stated ranges",
        _RANGES,
        _table(
            ["Intervals", "DGPs", "Range", "Contains", f"Widened by {MARGIN}", "Mean width"],
            _ranges(halves),
            3,
        ),
        "## Each DGP",
        _EACH,
        _table(_EACH_HEADS, [_each(p, cases[p.name]) for p in processes], 2),
        _table(
            ["DGP", "Most often recommended", "Most often the lowest error"], _choices(cases), 3
        ),
        "## Method",
        _METHOD,
    ]
    return "\n\n".join(parts) + "\n"


def _table(heads: list[str], rows: Rows, text: int) -> str:
    rule = [":--"] * text + ["--:"] * (len(heads) - text)
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, rule, *rows])


def _by_half(head: str, halves: Halves, column: Callable[[Cases], dict[str, str]]) -> str:
    columns = [column(cases) for cases in halves.values()]
    rows = [[name, *(each[name] for each in columns)] for name in columns[0]]
    return _table([head, *halves], rows, 1 + len(halves))


def _mean(cases: Cases, figure: Callable[[Case], float], digits: int = 3) -> str:
    value, se = judge.mean(cases, figure)
    return f"{value:.{digits}f} ({se:.{digits}f})"


def _count(flags: list[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}"


def _targets(cases: Cases) -> dict[str, str]:
    def verdict(met: bool, text: str) -> str:
        return f"{'met' if met else '**not met**'}: {text}"

    def covers_or_warns(coverage: Callable[[Case], float]) -> str:
        flags = [case.warned or coverage(case) >= LEAST_COVERAGE for case in judge.every(cases)]
        return verdict(all(flags), f"{_count(flags)} data sets")

    def gap(case: Case) -> float:
        return case.rmse(ADVICE) - case.rmse(SIMPLE)

    rmse, series = partial(Case.rmse, method=ADVICE), judge.time_series(cases)
    return {
        f"The lowest-error estimator's RMSE is within {MOST_RMSE - 1:.0%} of the best": verdict(
            judge.mean(cases, rmse).value <= MOST_RMSE, _mean(cases, rmse)
        ),
        "That RMSE is below the simple rule's": verdict(
            judge.mean(series, gap).value < 0, f"the difference is {_mean(series, gap)}"
        ),
        f"The recommended interval covers at least {LEAST_COVERAGE}, or there is a warning": (
            covers_or_warns(partial(Case.lowest_coverage, method=ADVICE))
        ),
        "The same, for the worst response": covers_or_warns(lambda c: c.diagnosis(ADVICE)[1]),
    }


def _diagnosis(cases: Cases) -> dict[str, str]:
    every = judge.every(cases)
    stated, true = np.transpose([case.diagnosis(label) for case in every for label in case.own])
    flagged = stated < FLAGGED
    sound = [case.warned for case in every if case.diagnosis(ADVICE)[1] >= GOOD]
    outside = [flag for case in every for flag in case.record["outside"]]
    return {
        "Mean absolute error of the stated coverage": f"{np.abs(stated - true).mean():.3f}",
        "The same for the nominal 0.95": f"{np.abs(0.95 - true).mean():.3f}",
        "The same for the best constant": f"{np.abs(np.median(true) - true).mean():.3f}",
        f"Covers under {POOR:.2f}, and said to cover under {FLAGGED}": _count(
            flagged[true < POOR].tolist()
        ),
        f"Covers under {POOR:.2f}: mean of the stated less the true coverage": (
            f"{(stated - true)[true < POOR].mean():+.3f}" if (true < POOR).any() else ""
        ),
        f"Covers {GOOD:.2f} or more, but said to cover under {FLAGGED}": _count(
            flagged[true >= GOOD].tolist()
        ),
        f"The recommended interval covers {GOOD:.2f} or more, but has a warning": _count(sound),
        "The recommended estimate lies outside its band": _count(outside),
    }


def _estimates(cases: Cases) -> dict[str, str]:
    found = {
        "advise, lowest error": _mean(cases, partial(Case.rmse, method=ADVICE)),
        "advise, recommended": _mean(cases, partial(Case.rmse, method=ADVICE, role="interval")),
    }
    return found | {m: _mean(cases, partial(Case.rmse, method=m)) for m in (SIMPLE, *_ESTIMATES)}


def _intervals(cases: Cases) -> dict[str, str]:
    return {
        method: f"{min(judge.coverage(each, method) for each in cases.values()):.2f}; "
        + _mean(cases, partial(Case.length, method=method), 2)
        for method in (ADVICE, SIMPLE, *_INTERVALS)
    }


def _ranges(halves: Halves) -> Rows:
    rows = []
    for subject in ("Recommended", "The spec's own"):
        for half, cases in halves.items():
            *stated, true = np.hstack(
                [
                    case.ranges(method)
                    for case in judge.every(cases)
                    for method in ([ADVICE] if subject == "Recommended" else case.own)
                ]
            )
            for name, (low, high) in {"stated": stated, "constant": CONSTANT_RANGE}.items():
                hits = [np.mean((low - m <= true) & (true <= high + m)) for m in (0, MARGIN)]
                figures = [*(f"{hit:.0%}" for hit in hits), f"{np.mean(high - low):.2f}"]
                rows.append([subject, half.lower(), name, *figures])
    return rows


def _each(process: Process, cases: list[Case]) -> list[str]:
    one = {process.name: cases}
    lengths = [judge.mean(one, partial(Case.length, method=m)).value for m in (ADVICE, SIMPLE)]
    return [
        process.name,
        process.half,
        "{:.2f}; {:.2f}".format(*np.mean([c.diagnosis(own) for c in cases for own in c.own], 0)),
        f"{judge.coverage(cases, ADVICE):.2f}",
        f"{np.nanmin(np.mean([case.coverage(ADVICE) for case in cases], axis=0)):.2f}",
        _mean(one, Case.covered, 2),
        _count([case.warned for case in cases]),
        f"{judge.coverage(cases, SIMPLE):.2f}",
        f"{lengths[0] / lengths[1]:.2f}",
        _mean(one, partial(Case.rmse, method=ADVICE), 2),
        _mean(one, partial(Case.rmse, method=SIMPLE), 2) if judge.time_series(one) else "",
    ]


def _choices(cases: Cases) -> Rows:
    def commonest(each: list[Case], role: str) -> str:
        counts = Counter(case.label(ADVICE, role) for case in each)
        return "; ".join(f"{label} ({count})" for label, count in counts.most_common(2))

    return [[n, commonest(c, "interval"), commonest(c, "estimate")] for n, c in cases.items()]


_INTRODUCTION = """\
This page measures how often the advice is right. `advise` was run with its defaults on {sizes}.
In these data-generating processes (DGPs) the true impulse responses are known. The decision
rule was tuned on the tuning DGPs. The held-out DGPs were committed beforehand, and run once the
rule was final, so they are the fair test. All confidence intervals have a nominal level of 95%,
and Monte Carlo standard errors are in parentheses.

`make backtest` writes this page from [the list of DGPs](../validation/backtest/processes.yaml).
One run of `advise` took {seconds:.1f} s of one core on average."""

_TARGETS = """\
A warning is either the answer's own or a caution that it prints about the recommended interval.
The third target takes the mean coverage over the responses, in the worst of the three groups of
horizons. The second covers only time series without a state, where the simple rule has an
estimate."""

_DIAGNOSIS = """\
Each spec named a VAR with delta-method standard errors and a local projection (LP) with
Newey-West standard errors, both with four lags. Under a state it named only the LP, and for a
panel an LP with two lags and Driscoll-Kraay standard errors. `advise` states each interval's
coverage for its weakest response and group of horizons. The table compares that figure with the
true coverage where that is lowest. The best constant is the median of those true coverages,
which no user could know."""

_RULE = """\
The simple rule simulates nothing.

- Its **estimate** is a Bayesian VAR (BVAR) with long lags if a likelihood ratio test rejects
  four lags for those at 5%. Otherwise it is a bias-corrected (BC) VAR(2) if the largest root
  exceeds 0.93, and otherwise the mean of the BIC's VAR and a BVAR(2). With an instrument these
  are proxy VARs.
- Its **interval** is that of a BC LP(4). It uses the robust bootstrap if the largest root
  exceeds 0.9 or a test finds GARCH, and otherwise robust standard errors. With an instrument or
  a state it always uses the standard errors. For a panel it is the jackknifed LP with clustered
  standard errors.

A fixed choice takes the same candidate for every data set. `short`, `usual` and `long` are 2, 4
and 12 to 15 lags, and without an instrument a proxy VAR is the plain VAR. These two tables
cover the time series without a state. The lowest coverage is over the DGPs and groups of
horizons."""

_RANGES = f"""\
The JSON's `coverage` gives a range for each interval and group of horizons. The table shows how
often that range contains the true coverage of a response, and how wide it is. The constant
range is {CONSTANT_RANGE[0]} to {CONSTANT_RANGE[1]}."""

_EACH = """\
Diagnosis gives the stated and then the true coverage of the spec's own intervals, on average.
Coverage is the true coverage of the recommended interval in its worst group of horizons,
averaged over the data sets and responses. "On the data" is the share of all true responses
inside the recommended band on the very data set that led to it, so it includes the effect of
choosing. Length is that of the recommended interval over the simple rule's. RMSE is that of the
lowest-error estimator."""
_EACH_HEADS = [
    *("DGP", "Used for", "Diagnosis", "Coverage", "Worst response", "On the data", "Warnings"),
    *("Rule's coverage", "Length", "RMSE", "Rule's RMSE"),
]

_METHOD = f"""\
- A candidate's true figures come from {REPLICATIONS:,} replications of the DGP, or from
  {BOOTSTRAPPED} with {DRAWS} draws for a bootstrap or credible interval. A true coverage thus
  has a standard error of 0.01 to 0.02. The standard errors in parentheses leave that out: they
  are those of the mean over the data sets.
- RMSE is taken over all horizons, as a geometric mean over the responses, and divided by the
  best candidate's in that DGP. With an instrument the estimation error has no variance, so its
  size is cut at its 95th percentile.
- Length is the median length, averaged over horizons and divided by the shortest candidate's.
  It is at most 10, which is also what an unbounded set counts for.
- Random streams depend on a fitted DGP's last digits, so a new run may agree with this one only
  up to Monte Carlo error."""
