"""What in a data set most threatens inference, the gravest first."""

from dataclasses import dataclass

import numpy as np

from irfsim.advice.lags import Ladder
from irfsim.advice.scenarios import VOLATILE, Findings
from irfsim.data.resampling import Source

WEAK_F = 10
_FEW_EVENTS = 10
_PERSISTENT = 0.98


@dataclass(frozen=True)
class Risk:
    name: str
    evidence: str


def find_risks(
    source: Source, findings: Findings, ladder: Ladder, first_stage_f: float | None
) -> list[Risk]:
    risks = []
    if first_stage_f is not None and first_stage_f < WEAK_F:
        risks.append(Risk("a weak instrument", f"the robust first-stage F is {first_stage_f:.1f}"))
    if (events := _effective_events(source)) < _FEW_EVENTS:
        name = source.sample.names[0]
        risks.append(Risk("few events", f"in effect, {events:.0f} periods carry all of {name}"))
    if findings.chance_of_long_lags > 0.9 and findings.long_lags_p < 0.01:
        risks.append(Risk("long lags", f"a test rejects {ladder.usual} lags for more"))
    if findings.volatility_p < VOLATILE:
        risks.append(Risk("changing volatility", "a test finds GARCH in the residuals"))
    # Least squares often puts a unit root as far as 8 / T below one.
    if findings.root > min(1 - 8 / source.sample.periods, _PERSISTENT):
        risks.append(Risk("persistence", f"the largest root is {findings.root:.3f}"))
    unseen = "none shows, but a sample of this size cannot rule out enough to bias a short VAR"
    return risks or [Risk("long lags", unseen)]


def _effective_events(source: Source) -> float:
    """Kish's effective number for the weights that a regression gives the shock's periods."""
    if not (source.external or source.sample.events):
        return np.inf
    shock = source.sample.values[:, :, 0]
    squares = (shock - np.nanmean(shock)) ** 2
    return float(np.nansum(squares) ** 2 / np.nansum(squares**2))
