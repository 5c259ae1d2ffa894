"""What makes a projection's estimates or standard errors doubtful."""

import numpy as np

from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.problem import Problem

WEAK_F = 10
"""The first-stage F below which an instrument is called weak."""


def effective_number(weights: np.ndarray) -> float:
    """Kish's: how many equal weights would give an average of the same precision."""
    return float(weights.sum() ** 2 / np.square(weights).sum()) if weights.any() else 0.0


def effective_events(shock: np.ndarray) -> float:
    """The effective number for the weights that a regression gives the shock's periods."""
    shock = shock[np.isfinite(shock)]
    return effective_number(np.square((shock - shock.mean()) / np.ptp(shock)))


def smooth_recursive(problem: Problem) -> list[Caution]:
    """For a projection with a slope in each regime.

    If the impulse moves by b(F) and the response by c(F), the slope is c(F) / b(F), which is not
    linear in F though both are.
    """
    smooth = {"logistic": "a logistic state", "weight": "weights other than 0 and 1"}
    if problem.state is None or problem.state.kind not in smooth:
        return []
    text = (
        f"Under {smooth[problem.state.kind]}, a recursive projection takes the impulse variable's "
        "innovation to be equally large in both regimes, and is biased if it is not."
    )
    return weakness_if(not problem.has_external_series, "smooth_transition", text)
