"""The estimators of Li, Plagborg-Møller and Wolf, on data sets of their baseline's size.

The baseline is the plain NumPy code that the tests compare with. It already takes the shortcuts of
the definitions: the controls are projected out once for all penalties, and the averaging weights
come from a search over pairs.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.estimators.shrinkage.penalized_lp import penalty_grid
from tests.dgp.factor.cases import family, problem_of
from tests.reference import shrinkage as plain
from tests.support import fit

PERIODS, BATCH, PLAIN_BATCH = 200, 256, 4
SIX = (
    {"kind": "var"},
    {"kind": "var", "bias_correction": True},
    {"kind": "minnesota_bvar"},
    {"kind": "lp"},
    {"kind": "penalized_lp"},
    {"kind": "var_average"},
)


def plain_six(data: np.ndarray, *roles: int) -> None:
    plain.var(data, *roles)
    plain.var(data, *roles, corrected=True)
    plain.minnesota_bvar(data, *roles, rng=np.random.default_rng(0))
    plain.lp(data, *roles)
    plain.penalized_lp(data, *roles, penalty_grid(PERIODS))
    plain.var_average(data, *roles)


def plain_glp(data: np.ndarray, shock: int, response: int, impulse: int, horizon: int) -> None:
    for coefficients, covariance in plain.glp_draws(plain.glp(data), 100, np.random.default_rng(0)):
        plain.path(coefficients, np.linalg.cholesky(covariance)[:, shock], horizon)


def compare(work, model, estimators, baseline, target=None) -> Comparison:
    (dgp, *_) = family(model, count=1).values()
    problem = problem_of(dgp, identification="observed")
    data = dgp.simulate(problem, PERIODS, Streams(0, range(BATCH))).data
    roles = problem.shock, problem.responses[0], problem.impulse, problem.horizon

    def ours() -> None:
        samples = Samples(data)
        for estimator in estimators:
            fit(estimator, samples, problem)

    slow = cpu_seconds(lambda: [baseline(one, *roles) for one in data[:PLAIN_BATCH]], repeats=2)
    return Comparison(work, cpu_seconds(ours) / BATCH, slow / PLAIN_BATCH, "plain NumPy", target)


def comparisons() -> Iterator[Comparison]:
    yield compare("The six estimators of 2022, one data set", "stationary", SIX, plain_six, 30)
    glp = [{"kind": "glp_bvar"}]
    yield compare("The BVAR of 2024 with 100 draws, one data set", "levels", glp, plain_glp)
