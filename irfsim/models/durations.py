"""The mean time between price changes that the Phillips slope of the `acel` model implies."""

from collections.abc import Mapping

import numpy as np

from irfsim.models.acel import ACEL, steady_state

_ITERATIONS = 500


def homogeneous_duration(values: Mapping[str, float]) -> float:
    """In quarters, with a rental market for capital: gamma = (1 - xi)(1 - beta xi) / xi."""
    p = _complete(values)
    return 1 / (1 - _calvo_probability(p["gamma"], p["beta"]))


def firm_specific_duration(values: Mapping[str, float]) -> float:
    """In quarters, when each firm owns its capital: gamma = zeta (1 - xi)(1 - beta xi) / xi.

    zeta depends on xi through the firm's investment rule. NaN if no stable rule is found.
    """
    from scipy.optimize import brentq

    p = _complete(values)
    homogeneous = _calvo_probability(p["gamma"], p["beta"])

    def excess(xi: float) -> float:
        return _calvo_probability(p["gamma"] / firm_rule(p, xi)[1], p["beta"]) - xi

    try:
        return float(1 / (1 - brentq(excess, 1e-9, homogeneous, xtol=1e-9)))
    except ValueError:
        return float("nan")


def _complete(values: Mapping[str, float]) -> dict[str, float]:
    return {name: parameter.value for name, parameter in ACEL.parameters.items()} | dict(values)


def _calvo_probability(slope: float, beta: float) -> float:
    middle = 1 + beta + slope
    return float(2 / (middle + np.sqrt(middle**2 - 4 * beta)))


def firm_rule(values: Mapping[str, float], xi: float) -> tuple[np.ndarray, float]:
    """The kappas of k[t+1] = kappa_1 k[t] + kappa_2 k[t-1] + kappa_3 price[t], and zeta.

    Both k and the price are relative to the average firm's. A firm that resets its price lowers
    it by psi_0 k[t] + psi_1 k[t-1]; the two rules are iterated until they agree.
    """
    p = _complete(values)
    state = steady_state({name: np.array(value) for name, value in p.items()})
    alpha, beta, curvature, kept = p["alpha"], p["beta"], p["sigma_a"], 1 - p["delta"]
    resale, carried = kept / (state.rental + kept), kept / state.capital_growth
    elasticity = 1 / (p["lambda_f"] - 1)
    d = alpha * curvature / (1 + (1 - alpha) * curvature)
    omega = (1 - resale) / (p["kappa"] * state.capital_growth**2 * (1 - alpha + 1 / curvature))
    euler = resale * beta / (1 - carried) * np.poly([1 / resale, 1 / beta, 1.0, carried])
    euler[2] += omega
    psi = np.array([d / (1 + d * elasticity), 0.0])
    for _ in range(_ITERATIONS):
        # Along a path k[t] = z^t, the price is z^t (xi - 1)(psi_0 z + psi_1) / (z - xi).
        feedback = omega * elasticity * (1 - xi) * np.array([0, 0, *psi, 0, 0])
        roots = np.roots(np.polymul(euler, [1, -xi]) - feedback)
        z = roots[np.argsort(np.abs(roots))[:3]]
        modes = np.column_stack([z * (z - xi), z - xi, z * (xi - 1) * np.polyval(psi, z)])
        kappa = np.linalg.solve(modes, z**2 * (z - xi)).real
        motion = np.array([kappa[:2], [1.0, 0.0]])
        discounted = np.linalg.inv(np.eye(2) - beta * xi * motion)[0]
        zeta = 1 / (1 + d * (elasticity + beta * xi * kappa[2] * discounted[0]))
        previous, psi = psi, d * (1 - beta * xi) * zeta * discounted
        if np.abs(psi - previous).max() <= 1e-8 * np.abs(psi).max():
            stable = np.abs(np.linalg.eigvals(motion)).max() < 1
            return kappa, float(zeta) if stable else float("nan")
    return kappa, float("nan")
