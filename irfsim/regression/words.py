"""Regressions in words, for the notes under a table."""

from irfsim.regression.design import Outcome, Term


def term_name(series: str, term: Term) -> str:
    """Such as `y[t-1]` or `Δy[t]`."""
    return f"{'Δ' * term.differenced}{series}[t{f'-{term.lag}' if term.lag else ''}]"


def outcome_name(series: str, outcome: Outcome, horizon: int) -> str:
    """Such as `y[t+4]`, `y[t+4] - y[t-1]` or `sum of y[t..t+4]`."""
    last = horizon if outcome.held < 0 else outcome.held
    summed = outcome.summed and last > 0
    name = f"{series}[{'t..' * summed}t{f'+{last}' if last else ''}]"
    if outcome.differenced:
        name = f"({name} - {series}[t-1])"
    return "sum of " * summed + name


def row_range(first: int, last: int, horizon: int) -> str:
    """The rows of the first and the last horizon's regressions."""
    return (
        str(first) if first == last else f"{first}, falling to {max(last, 0)} at horizon {horizon}"
    )


def chosen_by(lags: int | str) -> str:
    """What follows a lag order, given the option that set it."""
    if isinstance(lags, int):
        return ""
    return ", chosen by " + ("the adjusted AIC" if lags == "aic_adjusted" else lags.upper())


def system_shortage(regressors: int, equations: int, rows: int) -> str | None:
    """Why a system's residual covariance would be singular, if it would."""
    if rows >= regressors + equations:
        return None
    return f"{regressors} regressors and {equations} equations on {max(rows, 0)} rows"
