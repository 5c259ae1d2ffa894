"""A projection's specification in words."""

from irfsim.estimators.lp.diagnostics import regime_counts
from irfsim.estimators.lp.regressions import Regressions
from irfsim.regression.words import row_range


def describe(regressions: Regressions) -> dict[str, str]:
    options, problem, fit = regressions.options, regressions.problem, regressions.least_squares
    words = {"Controls": _controls(regressions)}
    rows = row_range(fit.rows(0), fit.rows(problem.horizon), problem.horizon)
    if (state := problem.state) is not None:
        switching = "every coefficient" if options.interact == "all" else "the shock and constant"
        words["By regime"] = switching if state.from_history else "the shock"
        low, high = regime_counts(regressions)[0, 0]
        rows += f"; {low:.0f} {state.rows[0]} and {high:.0f} {state.rows[1]}"
        rows += f" at horizon {problem.horizons[0]}"
    if options.form == "long":
        words["Outcome"] = "the change since the period before the shock"
    return words | {"Rows": rows}


def _controls(regressions: Regressions) -> str:
    options, problem, lags = regressions.options, regressions.problem, regressions.lags
    changes = "the change in " if options.form == "long" else ""
    groups: dict[int, list[str]] = {}
    for column, name in enumerate(problem.names):
        if column < problem.externals:
            groups.setdefault(options.own_lags(lags), []).append(name)
        else:
            groups.setdefault(lags + options.lag_augmentation, []).append(changes + name)
    parts = [f"{n} lag{'s' * (n > 1)} of {', '.join(names)}" for n, names in groups.items() if n]
    if current := [changes + problem.names[column] for column in options.current(problem)]:
        parts.append(f"the current {', '.join(current)}".replace("current the", "current"))
    return "; ".join(parts) or "none"
