"""The population's identified set under sign restrictions, and whether the true shock obeys them.

The estimators find the edges of the cone in another way, so that each checks the other.
"""

import itertools
from collections.abc import Iterator
from math import comb

import numpy as np

from irfsim.core.problem import Problem
from irfsim.dgp.shocks import ShockEffects
from irfsim.errors import OptionError
from irfsim.identification.signs import Condition, Signs

_ROUNDING = 1e-10
_MOST_SUBSETS = 2 * 10**6
_WHERE = ("target", "restrictions")


def population_set(wold: ShockEffects, problem: Problem) -> np.ndarray:
    """(2, responses, horizon + 1): the least and greatest responses that the restrictions allow,
    given the responses to the forecast errors. They are NaN if the set is empty."""
    from scipy.linalg import null_space
    from scipy.optimize import nnls

    conditions = _conditions(problem)
    paths = wold.responses(max(problem.horizon, *(each.horizon for each in conditions)))
    rows = np.array([_row(each, paths, wold) for each in conditions])
    signs = np.array([each.sign for each in conditions])
    basis = null_space(_directions(rows[signs == 0]), _ROUNDING)
    walls = _directions(_directions(signs[:, None] * rows) @ basis, _ROUNDING)
    targets = problem.accumulate(paths[:, : problem.horizon + 1, list(problem.responses)].mT)
    has_line = not len(walls) or np.linalg.matrix_rank(walls, _ROUNDING) < basis.shape[1]
    edges = np.zeros((1, basis.shape[1])) if has_line else np.concatenate(list(_edges(walls)))
    bounds = np.full((2, *problem.shape), np.nan)
    for side, row, horizon in np.ndindex(bounds.shape) if len(edges) else ():
        sign, size = 2 * side - 1, np.linalg.norm(targets[:, row, horizon]) or 1.0
        g = sign * targets[:, row, horizon] @ basis / size
        weights = nnls(-walls.T, g, maxiter=100 * len(walls))[0] if len(walls) else np.zeros(0)
        length = np.linalg.norm(g + weights @ walls)
        value = length if length > _ROUNDING else (edges @ g).max()
        bounds[side, row, horizon] = sign * size * value if abs(value) > _ROUNDING else 0.0
    return bounds


def last_restricted(problem: Problem) -> int:
    return max(each.horizon for each in _conditions(problem))


def sign_cautions(wold: ShockEffects, own: np.ndarray, problem: Problem) -> list[str]:
    """`own` holds the true shock's (horizons, variables) responses, up to `last_restricted`."""
    paths, weights = wold.responses(len(own) - 1), np.linalg.solve(wold.impact, own[0])
    broken, opposite = [], True
    for each in _conditions(problem):
        row = _row(each, paths, wold)
        timed = each.of in ("response", "cumulative")
        value = _row(each, own[None], wold)[0] if timed else row @ weights
        sign = np.sign(value) * (abs(value) > 1e-8 * np.linalg.norm(row))
        opposite &= sign in (0, -each.sign)
        if sign not in (0, each.sign):
            broken.append(problem.names[each.place] + (f" at horizon {each.horizon}" * timed))
    if not broken:
        return []
    more = f" and {len(broken) - 1} more" if len(broken) > 1 else ""
    hint = " Its opposite meets them all, so reverse every sign." if opposite else ""
    return [
        f"the true shock breaks the restriction on {broken[0]}{more}, so its response need not "
        f"lie in the identified set.{hint}"
    ]


def _conditions(problem: Problem) -> list[Condition]:
    assert isinstance(problem.scheme, Signs)
    return problem.scheme.conditions(problem)


def _row(condition: Condition, paths: np.ndarray, wold: ShockEffects) -> np.ndarray:
    """What is restricted, for each shock of the (shocks, horizons, variables) paths."""
    if condition.of == "long_run":
        return wold.long_run()[condition.place]
    if condition.of == "equation":
        return np.linalg.inv(wold.impact)[:, condition.place]
    first = 0 if condition.of == "cumulative" else condition.horizon
    return paths[:, first : condition.horizon + 1, condition.place].sum(axis=1)


def _directions(rows: np.ndarray, least: float = 0.0) -> np.ndarray:
    lengths = np.linalg.norm(rows, axis=1)
    return rows[lengths > least] / lengths[lengths > least, None]


def _edges(walls: np.ndarray) -> Iterator[np.ndarray]:
    """The unit vectors that lie in d - 1 independent walls, and behind none."""
    count, d = walls.shape
    if comb(count, d - 1) > _MOST_SUBSETS:
        raise OptionError(
            _WHERE,
            f"{count} sign restrictions in {d} dimensions are too many for the population's "
            "identified set. Restrict fewer horizons.",
        )
    subsets = itertools.combinations(range(count), d - 1)
    while chunk := list(itertools.islice(subsets, 20_000)):
        rotation, triangle = np.linalg.qr(walls[np.array(chunk, int)].mT, mode="complete")
        independent = (np.abs(np.diagonal(triangle, axis1=1, axis2=2)) > _ROUNDING).all(axis=1)
        lines = rotation[independent, :, -1]
        rays = np.concatenate([lines, -lines])
        yield rays[(rays @ walls.T).min(axis=1) >= -_ROUNDING]
