"""A process, and targets for each way of identifying its shocks."""

import numpy as np

from irfsim.core.dgp import DGPS
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.streams import Streams
from irfsim.core.target import Target

PROCESS = {
    "kind": "var",
    "variables": ["x", "y", "w"],
    "coefficients": [
        [[0.5, 0.1, 0.0], [0.3, 0.4, 0.1], [0.1, -0.3, 0.4]],
        [[0.1, 0.0, 0.1], [0.0, 0.2, 0.0], [0.0, 0.1, -0.1]],
    ],
    "covariance": [[4.0, 0.8, 0.2], [0.8, 1.0, 0.3], [0.2, 0.3, 0.5]],
    "instrument": {"noise": 0.5},
}
WITH_TERMS = {
    "trend": {"x": [0.1, -0.001], "w": [-0.05]},
    "seasonal": {"y": [1.0, -1.0, 0.5, 0.0]},
    "exogenous": {"oil": {"effects": [1.0, 0.5, 0.0], "persistence": 0.5}},
}
TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": [1, "20..21"], "exogenous": ["oil"]}
TARGETS = {
    "recursive": {"impulse": "y"},
    "long_run": {"identification": "long_run", "impulse": "y"},
    "triangular": {"identification": "long_run", "impulse": ["y"]},
    "proxy": {"identification": "instrument", "impulse": "y"},
}


def draw(target, periods, replications=1, horizon=3, seed=0, **process):
    """The samples, the problem and the truth."""
    dgp = DGPS.build(PROCESS | process)
    problem = dgp.pose(Target(**{"responses": ["x", "y", "w"]} | target), range(horizon + 1))
    samples = dgp.simulate(problem, periods, Streams(seed, range(replications)))
    return samples, problem, dgp.truth(problem, periods)


def target_of(scheme, quantity, **keys):
    scale = {"scale": "sd"} if quantity == "response" else {}
    return TARGETS[scheme] | {"quantity": quantity} | scale | keys


def var(problem, **options):
    proxy = {"instrument": "proxy"} if problem.identification == "instrument" else {}
    return {"kind": "var", "lags": 2} | proxy | options


def whole_fit(options, samples, problem):
    """The fit of a batch that is one piece."""
    estimator, streams, found = ESTIMATORS.build(options), Streams(0, range(len(samples))), []
    estimator.check(problem)
    estimator.fitted(samples, problem, streams).gather(lambda f, _: found.append(f) or [], streams)
    return found[0]


def plain_terms(samples):
    """The columns that `TERMS` stands for."""
    t = np.arange(samples.periods)
    dummies = [t % 4 == season for season in (0, 1, 2)] + [t == row for row in (0, 19, 20)]
    return np.column_stack([t / 50, (t / 50) ** 2, *dummies, samples.extras[0, :, 0]])
