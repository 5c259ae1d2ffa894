"""A rule of thumb that simulates nothing, against which `advise` is judged."""

from irfsim.advice.adviser import Adviser
from irfsim.advice.lags import lag_test
from irfsim.calibration.resampling import FittedVar

_LEVEL = 0.05


def simple_rule(adviser: Adviser) -> tuple[list[str], str]:
    """The labels of the candidates whose mean is the rule's estimate, and that of its interval.

    For a panel or a state the rule has no estimate.
    """
    sample, ladder, problem = adviser.source.sample, adviser.ladder, adviser.application.problem
    short, usual, long = ladder.short, ladder.usual, ladder.long
    if problem.units:
        return [], f"SPJ LP({usual}), {'by period' if problem.common else 'two-way'}"
    if problem.state is not None:
        return [], f"LP({usual}), robust"
    root = FittedVar.least_squares(sample, usual).root
    interval = f"BC LP({usual}), robust"
    wary = root > 0.9 or adviser.findings.volatility_p < _LEVEL
    if wary and f"{interval} bootstrap" in adviser.by_label:
        interval += " bootstrap"
    var, bvar = ("Proxy SVAR", "Proxy BVAR") if problem.instrumented else ("VAR", "BVAR")
    if lag_test(sample, usual, long) < _LEVEL:
        return [f"{bvar}({long})"], interval
    if root > 0.93:
        return [f"BC {var}({short})"], interval
    return [f"BIC {var}", f"{bvar}({short})"], interval
