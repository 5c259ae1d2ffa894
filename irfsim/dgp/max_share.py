"""The true max-share shock, from a process's responses alone."""

import numpy as np

from irfsim.core.problem import Problem
from irfsim.dgp.shocks import TRUE_SHOCKS, ShockEffects
from irfsim.dgp.truths import impulse_variable
from irfsim.errors import OptionError
from irfsim.identification.max_share import MaxShare

_WHERE = ("target", "share")
_LENGTHS = (2**11, 2**13, 2**15)


def true_max_share(effects: ShockEffects, problem: Problem) -> np.ndarray:
    from scipy.linalg import null_space

    assert isinstance(problem.scheme, MaxShare)
    share, variable = problem.scheme.share, impulse_variable(problem)

    def responses(horizon: int) -> np.ndarray:
        paths = effects.responses(horizon)[:, :, variable]
        return paths.cumsum(axis=1) if problem.is_cumulated(problem.names[variable]) else paths

    paths = responses(share.sign_horizon)
    if share.periods:
        objective = _settled_band([responses(n) for n in _LENGTHS[:2]], share.periods)
        if objective is None:
            objective = _settled_band([responses(n) for n in _LENGTHS[1:]], share.periods)
        if objective is None:
            raise OptionError(
                _WHERE, "the DGP has no finite variance in this band. Choose other `periods`."
            )
    else:
        variances = np.cumsum(paths.T[:, :, None] * paths.T[:, None], axis=0)
        if share.objective == "summed_share":
            totals = np.trace(variances, axis1=1, axis2=2)[:, None, None]
            variances = np.divide(variances, totals, out=0 * variances, where=totals > 0)
        objective = variances[-1] if share.objective == "variance" else variances.sum(axis=0)
    allowed = null_space(paths[None, :, 0]) if share.zero_impact else np.eye(len(paths))
    values, vectors = np.linalg.eigh(allowed.T @ objective @ allowed)
    if values[-1] - np.append(0, values)[-2] <= 1e-9 * np.trace(objective):
        raise OptionError(
            _WHERE,
            f"in this DGP no one shock explains most of '{problem.target.impulse}': two tie, or "
            "none of those allowed moves it. Change the objective or the DGP.",
        )
    weights = allowed @ vectors[:, -1]
    if abs(total := weights @ paths.sum(axis=1)) <= 1e-10 * np.abs(paths).max():
        raise OptionError(
            _WHERE, "the shock's responses sum to zero, so it has no sign. Change the horizon."
        )
    return weights * np.sign(total)


def _settled_band(paths: list[np.ndarray], periods: tuple[float, float]) -> np.ndarray | None:
    """`_band` from the longer of two stretches of the responses, if the shorter agrees."""
    rough, fine = (_band(each, periods) for each in paths)
    return fine if np.abs(rough - fine).max() <= 1e-7 * np.abs(fine).max() else None


def _band(paths: np.ndarray, periods: tuple[float, float]) -> np.ndarray:
    """The integral of the spectral density over the band, by pair of shocks.

    The responses are faded out smoothly, which lets their Fourier sum converge beside a unit root.
    """
    from scipy.integrate import quad_vec
    from scipy.special import erfc

    lags = np.arange(paths.shape[1])
    faded = paths * erfc(14 * (lags / lags[-1] - 0.5)) / 2

    def density(frequency: float) -> np.ndarray:
        parts = faded @ np.column_stack([np.cos(frequency * lags), np.sin(frequency * lags)])
        return parts @ parts.T

    high, low = 2 * np.pi / np.array(periods)
    return np.asarray(quad_vec(density, low, high, epsrel=1e-9, limit=50)[0])


TRUE_SHOCKS["max_share"] = true_max_share
