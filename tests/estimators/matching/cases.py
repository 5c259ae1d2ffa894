"""Shortcuts, and a user's model for the tests to load."""

import numpy as np

from irfsim.estimators.matching.scheme import ResponseScheme
from irfsim.models.choice import MODELS
from tests.support import simulate

CE, BER = "christiano_eichenbaum", "burnside_eichenbaum_rebelo"
SVAR = ["alpha_delta", "delta", "beta0"]

PHILLIPS = {
    "function": f"{__file__}:phillips_curve",
    "parameters": {"beta": 0.99, "kappa": 0.2, "rho": 0.7, "sigma": 0.5},
    "observables": ["gap", "inflation"],
    "shocks": ["demand", "markup"],
}


def phillips_curve(p):
    """gap = rho gap(-1) + e1, and inflation = beta E inflation(+1) + kappa gap + sigma e2."""
    return {
        "current": [[1, 0], [-p["kappa"], 1]],
        "lead": [[0, 0], [0, p["beta"]]],
        "lag": [[p["rho"], 0], [0, 0]],
        "shock": [[1, 0], [0, p["sigma"]]],
    }


def sample(model, parameters, periods, replications, seed=0, **target):
    dgp = {"kind": "model", "model": model}
    return simulate(dgp, {"parameters": parameters, **target}, 0, periods, replications, seed)


def matching(model, horizon, **options):
    return {"kind": "matching", "model": model, "horizon": horizon, "lags": 2, **options}


def scheme(model, lags=2, intercept=True, local=False, unit=False):
    return ResponseScheme(MODELS[model], MODELS[model].identification, unit, lags, intercept, local)


def responses(model, horizon, **values):
    """The matched series' true responses: (horizon + 1, series, shocks)."""
    return scheme(model).matched(MODELS[model].solve(values).responses(horizon))[0, 0]


def errors(result):
    """Standard errors, from 95% bounds."""
    return (result.upper - result.estimate)[..., 0] / 1.959963984540054


def assert_printed(found, printed, digits):
    np.testing.assert_allclose(found, printed, rtol=0, atol=10.0**-digits)


def assert_identical(first, second, rows=slice(None)):
    for name in ("estimate", "lower", "upper", "status"):
        np.testing.assert_array_equal(getattr(first, name)[rows], getattr(second, name))
