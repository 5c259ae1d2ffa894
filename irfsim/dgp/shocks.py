"""The true shock under each scheme that identifies one from the variables alone.

Nothing here is shared with `identification/`, so that each checks the other.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irfsim.core.problem import Problem
from irfsim.dgp.checks import independent_rows
from irfsim.dgp.truths import impulse_variable
from irfsim.errors import OptionError

_LOST = 1e-8


@dataclass(frozen=True)
class ShockEffects:
    """A linear DGP's responses to uncorrelated shocks of unit variance that span its own."""

    impact: np.ndarray
    """(variables, shocks)"""
    responses: Callable[[int], np.ndarray]
    """Given the last horizon: (shocks, horizon + 1, variables)."""
    long_run: Callable[[], np.ndarray]
    """The (variables, shocks) cumulative effects, up to a positive factor for each variable. It
    raises `OptionError` if the DGP is not stationary."""
    solved: bool = False
    """Whether a numerical solution gave these, so that a zero may appear as rounding error."""
    named: np.ndarray | None = None
    """The unit vector of weights that comes closest to the shock that the config names, if any."""
    full_rank: bool = False
    """Whether an ordering is refused if some combination of the variables has no impact."""


TrueShock = Callable[[ShockEffects, Problem], np.ndarray]
"""Gives the target's shock as a unit vector of weights on those shocks."""

TRUE_SHOCKS: dict[str, TrueShock] = {}
"""By the `kind` of the scheme."""


def traces_own_shock(problem: Problem) -> bool:
    """Whether the truth is the response to a shock of the DGP itself, and not to `true_shock`."""
    return problem.has_external_series or problem.scheme.kind in ("signs", "volatility")


def true_shock(effects: ShockEffects, problem: Problem) -> np.ndarray:
    if problem.scheme.kind not in TRUE_SHOCKS:
        raise OptionError(
            ("target", "identification"),
            f"no true impulse response is defined for '{problem.identification}', so it cannot be "
            "simulated. Use another identification.",
        )
    return TRUE_SHOCKS[problem.scheme.kind](effects, problem)


def _recursive(effects: ShockEffects, problem: Problem) -> np.ndarray:
    impact = effects.impact
    if effects.full_rank and not independent_rows(impact):
        raise OptionError(
            "truth",
            "on impact the shocks leave some combination of the variables unmoved, as news can, so "
            "the model has no Cholesky factor. Set `truth` to `population` or `shock`.",
        )
    if not effects.solved and not np.triu(impact, 1).any() and (np.diag(impact) > 0).all():
        # The shocks are already Cholesky's, and their zeros stay exact.
        return np.eye(impact.shape[1])[impulse_variable(problem)]
    return _orthogonal(impact, problem, effects.solved, after_earlier=True)


def _long_run(effects: ShockEffects, problem: Problem) -> np.ndarray:
    return _orthogonal(effects.long_run(), problem, effects.solved, after_earlier=False)


def _triangular(effects: ShockEffects, problem: Problem) -> np.ndarray:
    return _orthogonal(effects.long_run(), problem, effects.solved, after_earlier=True)


def _orthogonal(
    effects: np.ndarray, problem: Problem, solved: bool, after_earlier: bool
) -> np.ndarray:
    """The combination of shocks with the largest of these (variables, shocks) effects on the
    impulse variable; if `after_earlier`, among those with no effect on the earlier variables."""
    position = impulse_variable(problem)
    earlier = effects[: position if after_earlier else 0]
    weights = effects[position] - effects[position] @ np.linalg.pinv(earlier) @ earlier
    size = np.abs(effects).max() if solved else np.linalg.norm(effects[position])
    if not np.linalg.norm(weights) > _LOST * size:
        raise OptionError(
            ("target", "impulse"),
            f"under '{problem.identification}' the DGP leaves no shock to "
            f"'{problem.target.impulse}'. Choose another variable, or another identification.",
        )
    return weights / np.linalg.norm(weights)


TRUE_SHOCKS.update(recursive=_recursive, long_run=_long_run, triangular=_triangular)
