"""Regressions in words, for the notes under a table."""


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
