"""What the checks of `estimate` find in a data set, and what the simulation makes of it."""

from collections.abc import Sequence
from dataclasses import replace

from irfsim.advice.adviser import Adviser
from irfsim.config.spec import Application
from irfsim.empirical.checks.catalogue import CHECKS
from irfsim.empirical.checks.findings import Finding, findings
from irfsim.empirical.fitting import Applied, apply_entry

NAMES = {check.topic: check.risk for check in CHECKS}
_SIMULATED = (
    *("persistence", "nickell_bias", "rare_regime", "few_events", "few_clusters"),
    *("clustered_volatility", "changing_volatility"),
)
"""The DGPs have these features if the data do, so the simulated coverage allows for them."""
UNSEEN = {
    "name": "long lags",
    "evidence": "none shows, but a sample of this size cannot rule out enough to bias a short VAR",
}


def own_results(application: Application) -> list[Applied]:
    """The spec on its data. No check reads a bootstrap's or a posterior's draws."""
    results = []
    for entry in application.spec.estimators:
        interval = entry.estimator.interval
        slow = interval is not None and interval.draw_count
        quick = replace(entry, estimator=entry.estimator.without_interval()) if slow else entry
        results.append(replace(apply_entry(application, quick), entry=entry))
    return results


def find_risks(adviser: Adviser, results: Sequence[Applied]) -> list[dict[str, str]]:
    """The name and the evidence of each risk for the spec's own estimators. It is never empty."""
    risks = [
        {"name": NAMES[each.topic], "evidence": each.evidence}
        for each in findings(adviser.application, results)
        if each.outcome == "found" and each.topic in NAMES
    ]
    if adviser.findings.chance_of_long_lags > 0.9 and adviser.findings.long_lags_p < 0.01:
        evidence = f"a test rejects {adviser.ladder.usual} lags for more"
        risks.append({"name": "long lags", "evidence": evidence})
    return risks or [UNSEEN]


def split_cautions(found: Sequence[Finding]) -> dict[str, list[str]]:
    """The recommended estimator's cautions: the names of the risks that its simulated coverage
    allows for, and the text of the others. A remedy for the former would contradict the advice."""
    simulated = [each for each in found if each.outcome == "found" and each.topic in _SIMULATED]
    others = [each for each in found if each.outcome != "clear" and each not in simulated]
    return {
        "simulated_risks": [NAMES[each.topic] for each in simulated],
        "other_cautions": [each.text for each in others],
    }
