"""What in a sample makes a projection's sandwich errors doubtful."""

import numpy as np

from irfsim.core.cautions import Caution
from irfsim.core.problem import Problem

WEAK_F = 10
"""The first-stage F below which an instrument is called weak."""
_FEW_EVENTS = 20
_FEW_IN_EFFECT = 10


def effective_events(shock: np.ndarray) -> float:
    """Kish's effective number for the weights that a regression gives the shock's periods."""
    shock = shock[np.isfinite(shock)]
    squares = np.square((shock - shock.mean()) / np.ptp(shock))
    return float(squares.sum() ** 2 / np.square(squares).sum())


def few_events(shock: np.ndarray, problem: Problem, sandwich: bool) -> list[Caution]:
    """For one data set's observed shock or instrument.

    A regression fits its few large values almost exactly, so their residuals hide their errors.
    """
    if not (problem.has_external_series and sandwich):
        return []
    shock = shock[np.isfinite(shock)]
    values, counts = np.unique(shock, return_counts=True)
    if len(values) < 2:
        return []
    events, name = len(shock) - counts.max(), problem.names[0]
    in_effect = effective_events(shock)
    if events < min(_FEW_EVENTS, len(shock) / 2):
        usual = round(values[counts.argmax()] / np.ptp(shock), 9) * np.ptp(shock) + 0.0
        found = f"'{name}' differs from {usual:g} in only {events} of {len(shock)} periods"
    elif in_effect < min(_FEW_IN_EFFECT, len(shock) / 10):
        share = f"{in_effect:.0f} of {len(shock)} periods"
        found = f"The variation of '{name}' comes in effect from {share}"
    else:
        return []
    text = (
        f"{found}. With so few events, robust errors can be far too small: compare a VAR's "
        "`delta` interval, which takes the errors' variance from all periods."
    )
    return [Caution("few_events", text)]


def smooth_recursive(problem: Problem) -> list[Caution]:
    """For a projection with a slope in each regime.

    If the impulse moves by b(F) and the response by c(F), the slope is c(F) / b(F), which is not
    linear in F though both are.
    """
    smooth = {"logistic": "a logistic state", "weight": "weights other than 0 and 1"}
    if problem.state is None or problem.state.kind not in smooth or problem.has_external_series:
        return []
    text = (
        f"Under {smooth[problem.state.kind]}, a recursive projection takes the impulse variable's "
        "innovation to be equally large in both regimes, and is biased if it is not. A `threshold` "
        "state, an observed shock and an instrument do not need that."
    )
    return [Caution("smooth_transition", text)]
