"""From a process's responses to the quantity that a target asks for.

Nothing here is shared with the estimators, so that each checks the other.
"""

from collections.abc import Callable

import numpy as np

from irfsim.core.problem import Problem
from irfsim.errors import OptionError

_ROUNDING = 1e-12


def in_every_row(problem: Problem, one_shock: Callable[[Problem], np.ndarray]) -> np.ndarray:
    """A linear process's truth, from that of one shock without a state."""
    parts = [one_shock(one) for one in problem.without_state().each_shock()]
    return problem.in_every_regime(np.concatenate(parts))


def response_or_multiplier(problem: Problem, paths: np.ndarray) -> np.ndarray:
    """(horizon + 1, variables) responses to one shock -> (responses, horizon + 1)"""
    if problem.quantity == "response":
        responses = paths[:, _response_columns(problem)].T
        return problem.accumulate(responses / true_divisor(problem, paths))
    sums = np.cumsum(paths, axis=0)
    divisor = sums[:, problem.impulse_variable()]
    defined = np.abs(divisor) > _ROUNDING * np.abs(paths).max()
    if undefined := [h for h in problem.horizons if not defined[h] and np.isfinite(divisor[h])]:
        raise OptionError(
            ("target", "quantity"),
            f"the responses of '{problem.target.impulse}' sum to zero at horizon {undefined[0]}, "
            "so there is no multiplier. Leave that out of `horizons`.",
        )
    return sums[:, _response_columns(problem)].T / np.where(defined, divisor, np.nan)


def true_divisor(problem: Problem, paths: np.ndarray) -> float:
    """How far the shock moves the impulse variable, if the scale is `unit`."""
    target = problem.target
    if (target.scale if problem.identification == "observed" else problem.scale) != "unit":
        return 1.0
    moves = paths[target.lead]
    if not abs(moves[problem.impulse_variable()]) > _ROUNDING * np.abs(moves).max():
        raise OptionError(
            ("target", "scale"),
            f"the shock does not move '{target.impulse}' at horizon {target.lead}. "
            "Use `scale: sd`, or set `lead`.",
        )
    return float(moves[problem.impulse_variable()])


def variance_shares(problem: Problem, paths: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """`errors` is (shocks, horizon + 1, variables): the responses to a set of uncorrelated shocks
    of unit variance that make up the forecast errors."""
    own, total = (
        np.cumsum(problem.accumulate(values[..., _response_columns(problem)].mT) ** 2, axis=-1)
        for values in (paths, errors)
    )
    return own / total.sum(axis=0)


def orthogonal_shock(effects: np.ndarray, position: int, triangular: bool) -> np.ndarray:
    """Weights on uncorrelated shocks, given their (variables, shocks) effects.

    The combination moves one variable as far as any can; if `triangular`, of those that leave the
    earlier variables unmoved. It is not normalised, and is zero if there is none.
    """
    earlier = effects[: position if triangular else 0]
    return effects[position] - effects[position] @ np.linalg.pinv(earlier) @ earlier


def long_run_shock(problem: Problem, effects: np.ndarray) -> np.ndarray:
    """The target's shock as a unit vector, given the shocks' cumulative effects."""
    position = problem.impulse_variable()
    weights = orthogonal_shock(effects, position, problem.triangular)
    if not np.linalg.norm(weights) > 1e-8 * np.linalg.norm(effects[position]):
        raise OptionError(
            ("target", "impulse"),
            f"no shock of its own moves '{problem.target.impulse}' in the long run. Choose "
            "another variable, or another identification.",
        )
    return weights / np.linalg.norm(weights)


def _response_columns(problem: Problem) -> list[int]:
    columns = [column - problem.variables.start for column in problem.responses]
    if min(columns) < 0:
        raise OptionError(("target", "responses"), "list only the DGP's own variables.")
    return columns
