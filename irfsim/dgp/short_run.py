"""The true shock under short-run restrictions: their best fit to the population covariance."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from irfsim.core.problem import Problem
from irfsim.dgp.checks import independent_rows
from irfsim.dgp.shocks import TRUE_SHOCKS, ShockEffects
from irfsim.dgp.truths import impulse_variable
from irfsim.errors import OptionError
from irfsim.identification.short_run import ShortRun

_STARTS = 16
_EXACT = 1e-8


class PopulationFit(NamedTuple):
    impact: np.ndarray
    misfit: float
    """The discrepancy, which is zero if the restrictions hold."""
    tied: bool


def true_short_run(effects: ShockEffects, problem: Problem) -> np.ndarray:
    """The weights have length one only if the restrictions hold."""
    found = population_fit(effects, problem)
    if found.misfit > _EXACT and problem.quantity.needs_every_shock:
        raise OptionError(
            ("target", "quantity"),
            "the over-identifying restrictions are false in this DGP, so the shocks do not make up "
            "its forecast errors. Use `quantity: response`.",
        )
    return np.linalg.pinv(effects.impact) @ found.impact[:, impulse_variable(problem)]


def short_run_cautions(effects: ShockEffects, problem: Problem) -> list[str]:
    found, cautions = population_fit(effects, problem), []
    if found.tied:
        cautions.append(
            "the short-run restrictions have two solutions that fit it equally well. The truth and "
            "the estimates take the one whose shocks move their own variables most."
        )
    if found.misfit > _EXACT:
        cautions.append(
            "the over-identifying restrictions are false in it. The truth is their best fit to its "
            "covariance, and not the response to one of its own shocks."
        )
    return cautions


def population_fit(effects: ShockEffects, problem: Problem) -> PopulationFit:
    assert isinstance(problem.scheme, ShortRun)
    found = None
    if independent_rows(effects.impact):
        covariance = effects.impact @ effects.impact.T
        found = _fit(problem.scheme, tuple(map(tuple, covariance.tolist())))
    if found is None or (found.misfit > _EXACT and not problem.scheme.surplus(len(found.impact))):
        raise OptionError(
            ("target", "identification"),
            "no A and B of this pattern give the covariance of the DGP's innovations. Change the "
            "pattern or the DGP.",
        )
    return found


@lru_cache(maxsize=64)
def _fit(scheme: ShortRun, rows: tuple[tuple[float, ...], ...]) -> PopulationFit | None:
    from scipy.optimize import leastsq

    covariance = np.array(rows)
    pattern, spread = scheme.pattern(len(rows)), np.sqrt(np.diag(covariance))
    free, identity = np.isnan(pattern), np.eye(len(rows))
    sizes = np.array([spread[:, None] / spread, spread[:, None] + 0 * spread])

    def matrices(values: np.ndarray) -> np.ndarray:
        """The first values multiply each equation's fixed entries, so that none need be huge."""
        filled = pattern * values[: len(rows), None]
        filled[free] = values[len(rows) :] * sizes[free]
        return filled

    def misfit(values: np.ndarray) -> np.ndarray:
        """Its squares sum to the discrepancy, that of x - ln(1 + x) over these eigenvalues, once
        each equation has unit length."""
        a, b = filled = matrices(values)
        unmixing = np.linalg.solve(b, a)
        x, vectors = np.linalg.eigh(unmixing @ covariance @ unmixing.T - identity)
        roots = np.sign(x) * np.sqrt(np.abs(x - np.log1p(np.maximum(x, -1 + 1e-15))))
        lengths = np.square(filled / sizes).sum(axis=(0, 2))
        return np.r_[((vectors * roots) @ vectors.T).ravel(), np.log(lengths)]

    generator, solutions = np.random.default_rng(1), []
    for size in np.geomspace(0.05, 5, _STARTS):
        start = identity + size * generator.standard_normal(pattern.shape) * (1 - identity)
        values = np.r_[np.ones(len(rows)), start[free]]
        with suppress(np.linalg.LinAlgError, ValueError):
            end = leastsq(misfit, values, full_output=True, ftol=1e-15, xtol=1e-13)
            value = np.square(misfit(end[0])).sum()
            solved = np.where(free, matrices(end[0]) / end[0][: len(rows), None], pattern)
            solutions += [(value, _signed_impact(solved, pattern))] * bool(np.isfinite(value))
    if not solutions:
        return None
    least = min(value for value, _ in solutions)
    best = [(value, k) for value, k in solutions if value <= least + 1e-6 * _EXACT]
    value, impact = max(best, key=lambda pair: abs(np.diag(pair[1]).prod()))
    tied = any(np.abs((other - impact) / spread[:, None]).max() > 1e-4 for _, other in best)
    return PopulationFit(impact, value, tied)


def _signed_impact(matrices: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """inv(A) B, with each shock turned to raise its own equation if the pattern allows that."""
    (a, b), fixed = matrices, ~np.isnan(pattern)
    impact = np.linalg.solve(a, b)
    for j in range(len(a)):
        turn = np.where(np.arange(len(a)) == j, -1.0, 1.0)
        turned = np.array([[a, b * turn], [turn[:, None] * a, turn[:, None] * b * turn]])
        allowed = (turned[:, fixed] == pattern[fixed]).all(axis=1).any()
        if allowed and b[j, j] * (1 if fixed[0, j, j] else a[j, j]) < 0:
            impact[:, j] *= -1
    return impact


TRUE_SHOCKS["short_run"] = true_short_run
