"""Coverage and cautions in repeated samples of one DGP, through `irfsim.fit`."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

import irfsim
from irfsim.empirical.checks.findings import findings, printed
from validation.cautions.processes import Process

NEGLIGIBLE = 0.05
"""A VAR is not scored where the true response is below this share of its peak."""


@dataclass(frozen=True)
class Rates:
    process: Process
    coverage: dict[str, float]
    """By estimator, the lowest over the horizons, and over the regimes and their difference."""
    cautioned: dict[str, float]
    """By estimator, the share of samples in which a caution names it."""
    any_caution: float
    topics: dict[str, float]


def measure(process: Process, samples: int) -> Rates:
    spec, truth = process.spec(), process.truth()
    covered: dict[str, list[np.ndarray]] = defaultdict(list)
    named: Counter[str] = Counter()
    topics: Counter[str] = Counter()
    with_any = 0
    for number in range(samples):
        try:
            fitted = irfsim.fit(spec, process.sample(number), quiet=True)
        except irfsim.IrfsimError:  # a refusal gives no interval, and needs no caution
            continue
        found = printed(findings(fitted._application, fitted._results))
        with_any += bool(found)
        topics.update({each.topic for each in found})
        named.update({entry.label for each in found for entry in each.entries})
        for applied in (each for each in fitted._results if not each.failed):
            bounds = applied.estimates.map(lambda values: values[0][:, process.horizons])
            wanted = np.outer([1, 1, 0] if process.regime else [1], truth)
            covered[applied.entry.label].append(
                np.where(np.isnan(bounds.lower), np.nan, bounds.covers(wanted))
            )
    visible = np.abs(truth) >= NEGLIGIBLE * np.abs(truth).max()
    coverage = {
        label: float(np.nanmean(each, axis=0)[:, visible if "VAR" in label else slice(None)].min())
        for label, each in covered.items()
    }
    fits = max(map(len, covered.values()))
    return Rates(
        process,
        coverage,
        {label: named[label] / len(each) for label, each in covered.items()},
        with_any / fits,
        {topic: count / fits for topic, count in topics.most_common()},
    )
