"""The by-products of `lp`: first stages, and the rows of each regime."""

import numpy as np

from irfsim.core.fit import LongRunVariance
from irfsim.estimators.lp.regressions import Regressions
from irfsim.intervals.robust import HC1
from irfsim.regression.instruments import classical_f, robust_f


def first_stages(
    regressions: Regressions, errors: LongRunVariance | None = None
) -> dict[str, np.ndarray]:
    """The classical and the HC1 F, or the F with these errors; by horizon for a multiplier.

    With a state each regime has its own, and the plain name has the lesser.
    """
    problem, options = regressions.problem, regressions.options
    if not problem.instrumented:
        return {}
    fit = regressions.least_squares.explaining(options.outcome(problem, problem.impulse))
    multiplier = problem.quantity.kind == "multiplier"
    horizons = list(problem.horizons) if multiplier else [problem.lead]
    stage = fit.fit(horizons, "weights")
    degrees_of_freedom = np.array([fit.rows(h) - fit.regressors(h) for h in horizons])

    def variance(scores: np.ndarray, place: int) -> np.ndarray:
        h, method = horizons[place], errors or HC1().variance
        return method(scores[..., fit.first : fit.stop(h)], h) * fit.inflation(h)

    name = "first_stage_robust_f" if errors is None else "first_stage_hac_f"
    statistics = {name: [robust_f(stage, block, variance) for block in regressions.blocks]}
    if errors is None:
        statistics["first_stage_f"] = [
            classical_f(stage, b, degrees_of_freedom) for b in regressions.blocks
        ]
    found = {}
    for name, each in statistics.items():
        found[name] = np.min(each, axis=0)
        if problem.state is not None:
            found |= {f"{name}_{r}": f for r, f in zip(problem.state.rows, each, strict=False)}
    return {
        name: problem.at_every_horizon(f) if multiplier else f[:, 0] for name, f in found.items()
    }


def regime_rows(regressions: Regressions) -> dict[str, np.ndarray]:
    if (state := regressions.problem.state) is None:
        return {}
    counts = regressions.problem.at_every_horizon(regime_counts(regressions).mT)
    return {f"rows_{state.rows[regime]}": counts[:, regime] for regime in (0, 1)}


def regime_counts(regressions: Regressions) -> np.ndarray:
    """(batch, kept horizons, 2): each regime's rows, or under a smooth transition its weight."""
    problem, fit, shares = regressions.problem, regressions.least_squares, regressions.regimes
    assert problem.state is not None
    if not problem.state.from_history:
        first, second = np.moveaxis(shares != 0, 2, 0)
        shares = np.stack([first & ~second, second], axis=2)
    if fit.complete is not None:
        return np.stack([shares[:, fit.dates(h)].sum(1, float) for h in problem.horizons], axis=1)
    totals = np.cumsum(shares[:, fit.first :], axis=1, dtype=float)
    return totals[:, [fit.rows(h) - 1 for h in problem.horizons]]


def short_regimes(regressions: Regressions) -> np.ndarray:
    """(batch, kept horizons): where a regime has no more rows than regressors of its own."""
    design, linear = regressions.least_squares.design, regressions.linear.design
    return regime_counts(regressions).min(axis=2) <= design.size - linear.size
