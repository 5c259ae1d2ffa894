"""The regressions of a fitted `lp` or `var` on one data set, with every coefficient."""

from collections.abc import Callable

import numpy as np

from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.estimators.lp.fit import ProjectionFit
from irfsim.estimators.var.fit import VarFit
from irfsim.intervals.delta import Delta
from irfsim.intervals.robust import HC1, RobustInterval
from irfsim.regression.design import Term, lags_of, outcomes_at, values_of
from irfsim.regression.equation import FullRegression, solve_equation
from irfsim.regression.words import outcome_name, term_name

Date = Callable[[int], str]


def var_equations(
    fit: VarFit, samples: Samples, problem: Problem, interval: Interval | None, date: Date
) -> dict[str, FullRegression]:
    """By series. The standard errors are HC1, unless the interval assumes a constant variance."""
    options, var, names = fit.estimator, fit.var, fit.problem.names
    data, lags = options.system(samples, problem).data[0], lags_of(range(len(names)), 1, var.lags)
    columns = [np.ones((len(data), int(options.intercept))), values_of(data, lags)]
    regressors = np.hstack([*columns, options.term_values(samples, problem)[0]])
    terms = ["constant"] * options.intercept + [term_name(names[t.column], t) for t in lags]
    terms += options.term_names(samples, problem, date)
    applied = interval and interval.as_applied(options, problem)
    classical = isinstance(applied, Delta) and applied.form not in ("robust", "hc0")

    def variance(weights: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        squares = np.square(residuals)
        spread = np.full(len(squares), squares.sum()) if classical else squares * var.rows
        return np.square(weights) @ spread / var.degrees_of_freedom

    facts = {
        "Method": "least squares, before any bias correction or weighting",
        "Standard errors": "classical errors" if classical else HC1().description(),
    }
    return {
        name: FullRegression(
            terms,
            *solve_equation(outcome, regressors, regressors, var.dates, variance),
            {"Outcome": f"{name}[t]"} | facts,
        )
        for name, outcome in zip(names, data.T, strict=True)
    }


def projection_equation(
    fit: ProjectionFit,
    samples: Samples,
    problem: Problem,
    horizon: int,
    interval: Interval | None,
    date: Date,
) -> FullRegression:
    """For the first response. It is two-stage least squares where the estimate is one such
    regression, and otherwise least squares on the shock or the instruments."""
    regressions, names = fit.regressions, fit.problem.names
    stage, design = regressions.least_squares, regressions.least_squares.design
    series, terms, labels = _regressors(fit, samples, problem, date)
    regressors = instruments = values_of(series, terms)
    outcomes, width = outcomes_at(series, design.outcomes, horizon), len(design.interest)
    explained = [outcome_name(names[each.column], each, horizon) for each in design.outcomes]
    method, excluded = "least squares", 0
    if regressions.two_stage and problem.state is None:
        method, excluded = f"two-stage least squares with {', '.join(labels[-width:])}", width - 1
        regressors = np.hstack([instruments[:, :-width], outcomes[:, -1:]])
        labels = [*labels[:-width], explained[-1]]
    errors = interval if isinstance(interval, RobustInterval) else HC1()
    overlap = max(horizon, problem.lead)
    span = slice(stage.first, stage.stop(max(horizon, design.held)))

    def variance(weights: np.ndarray, residuals: np.ndarray) -> np.ndarray:
        scores = np.ascontiguousarray((weights * residuals)[:, span])
        return errors.variance(scores, overlap) * stage.inflation(horizon, excluded)

    facts = {
        "Outcome": explained[0],
        "Method": f"{method}, before any scaling, cumulation or bias correction of the estimate",
        "Standard errors": errors.description(),
    }
    found = solve_equation(outcomes[:, 0], regressors, instruments, stage.dates(horizon), variance)
    return FullRegression(labels, *found, facts)


def _regressors(
    fit: ProjectionFit, samples: Samples, problem: Problem, date: Date
) -> tuple[np.ndarray, list[Term], list[str]]:
    """The (periods, columns) series of the design and a constant, and the regressors with their
    names. Each regime has its own coefficients, where the design has their difference."""
    options, state, design = fit.estimator, problem.state, fit.regressions.least_squares.design
    modelled, lagged = fit.problem.names, options.lagged_only(fit.problem.names)
    columns = [options.system(samples, problem).data[0], options.term_values(samples, problem)[0]]
    columns += [samples.series(problem, name).T for name in lagged]
    undated = dict(enumerate(options.term_names(samples, problem, date), len(modelled)))
    names = [*modelled, *undated.values(), *lagged]
    low, high, constant = len(names), len(names) + 1, len(names) + 2
    undated[constant] = "constant"
    terms = [Term(constant)] * design.intercept + list(design.regressors)
    regimes, suffixes = np.zeros((samples.periods, 2)), {}
    if state is not None:
        regimes = fit.regressions.regimes[0]
        suffixes = {low: f" | {state.rows[0]}", high: f" | {state.rows[1]}"}
    if state is not None and state.from_history:
        terms = [Term(constant, times=high) if term == Term(high) else term for term in terms]
        terms = [
            term._replace(times=low)
            if term.times is None and term._replace(times=high) in terms
            else term
            for term in terms
        ]
    elif state is not None:
        regimes = regimes * fit.scale[0, problem.shock]
        shock = "innovation in " * (not problem.has_external_series) + modelled[problem.shock]
        undated |= {column: f"{shock}[t]{suffix}" for column, suffix in suffixes.items()}
    labels = [
        (undated.get(term.column) or term_name(names[term.column], term))
        + suffixes.get(term.times or -1, "")
        for term in terms
    ]
    return np.hstack([*columns, regimes, np.ones((samples.periods, 1))]), terms, labels
