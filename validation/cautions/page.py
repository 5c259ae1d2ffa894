"""The page results/cautions.md."""

from collections.abc import Sequence

import numpy as np

from validation.cautions.measure import NEGLIGIBLE, Rates

_LOW_COVERAGE, _LEAST_CAUTIONED, _MOST_FALSE_ALARMS = 0.8, 0.9, 0.1
_OPENING = """# How well the cautions work

`irfsim estimate` [checks the data](../docs/cautions.md) and prints a caution if it finds a risk.
This page measures those checks as one would a test. Where a 95% confidence interval covers less
than 0.80, at least 90% of samples should get a caution that names the estimator. On well-behaved
data, at most 10% of samples should get any caution. The thresholds were set on the tuning DGPs.
The held-out DGPs, and which of them count as well-behaved, were fixed before their first run.

Each DGP has {samples} samples, so a rate of 0.80 has a Monte Carlo standard error of {error:.3f}.
An estimator's coverage is its lowest at the horizons 0, 1, H/4, H/2 and H, and under a state over
both regimes and their difference. A VAR is not scored where the true response is below
{negligible:.0%} of its peak. Its interval shrinks to a point there, and can miss a response of
almost zero without any caution.

For a time series, the estimators have four lags and `volatility_robust` intervals, or `hc1` under a
state. "VAR delta" has the delta method for normal innovations, and "BC LP bootstrap" is the remedy
for persistence, with 39 draws. Panels have the standard set unless their name says otherwise. The
DGPs are listed in `validation/cautions/`, and `make cautions` writes this page."""


def results_page(rates: dict[str, list[Rates]], samples: int) -> str:
    error = np.sqrt(_LOW_COVERAGE * (1 - _LOW_COVERAGE) / samples)
    heads = ["DGPs", "Pairs of DGP and estimator with coverage below 0.80"]
    heads += ["Their samples with a caution", "Pairs that reach 90%", "Well-behaved DGPs"]
    heads += ["Their samples with any caution", "DGPs that stay within 10%"]
    parts = [_OPENING.format(samples=samples, error=error, negligible=NEGLIGIBLE), "## Summary"]
    parts.append(_table(heads, [[name, *_summary(each)] for name, each in rates.items()]))
    heads = ["DGP", "T", "H", "Coverage (share cautioned)", "Any caution", "Topics"]
    for name, each in rates.items():
        parts += [f"## {name} DGPs", "A rate in bold misses its aim."]
        parts.append(_table(heads, [_row(one) for one in each]))
    return "\n\n".join(parts) + "\n"


def _summary(rates: Sequence[Rates]) -> list[str]:
    low = [r.cautioned[k] for r in rates for k, rate in r.coverage.items() if rate < _LOW_COVERAGE]
    alarms = [each.any_caution for each in rates if each.process.well_behaved]
    return [
        str(len(low)),
        f"{np.mean(low):.1%}",
        str(sum(share >= _LEAST_CAUTIONED for share in low)),
        str(len(alarms)),
        f"{np.mean(alarms):.1%}",
        str(sum(share <= _MOST_FALSE_ALARMS for share in alarms)),
    ]


def _row(rates: Rates) -> list[str]:
    process, pairs = rates.process, []
    for label, coverage in rates.coverage.items():
        share = rates.cautioned[label]
        missed = coverage < _LOW_COVERAGE and share < _LEAST_CAUTIONED
        pairs.append(f"{label} {coverage:.2f} ({_percent(share, missed)})")
    return [
        process.name + (" (well-behaved)" if process.well_behaved else ""),
        str(process.periods),
        str(process.horizon),
        "; ".join(pairs),
        _percent(
            rates.any_caution, process.well_behaved and rates.any_caution > _MOST_FALSE_ALARMS
        ),
        ", ".join(f"`{topic}` {share:.0%}" for topic, share in rates.topics.items()),
    ]


def _percent(share: float, bold: bool) -> str:
    return f"**{share:.0%}**" if bold else f"{share:.0%}"


def _table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))
