"""Dinh, Nibbering and Wong's design: 200 periods, 100 controls, 7 horizons and 2 responses.

Ours includes drawing the subspaces. The loop is the one that the tests compare against.
"""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.estimators.many_controls.selection import PENALTIES
from tests.estimators.many_controls.cases import drawn, fiscal
from tests.reference.many_controls import Stages, least_squares, subspace_loop

REPLICATIONS = 16


def _ours(options: dict[str, object], samples: Samples, problem: Problem) -> float:
    estimator, streams = ESTIMATORS.build({"lags": 2} | options), Streams(0, range(len(samples)))
    # A fresh batch shares nothing with the last call's.
    seconds = cpu_seconds(lambda: estimator.apply(samples.take(slice(None)), problem, streams), 5)
    return seconds / len(samples)


def _coordinate_descent(samples: Samples, problem: Problem) -> None:
    from sklearn.linear_model import lasso_path

    stage = Stages(samples.data[0], samples.controls[0], problem, [], lags=2)
    both = np.column_stack([samples.controls[0, stage.t - 1], stage.impulse])
    for rows in range(len(both) - 100, len(both) + 1):
        window, fixed = both[:rows] / both[:rows].std(axis=0), stage.first_regressors[:rows]
        net = window - fixed @ least_squares(fixed, window)
        with warnings.catch_warnings(action="ignore"):
            lasso_path(net[:, :-1], net[:, -1], alphas=PENALTIES)


def comparisons() -> Iterator[Comparison]:
    subsets = drawn(100, 50, 1000)
    for identification, name in (("instrument", "IV"), ("long_run", "long-run identification")):
        samples, problem, _ = fiscal(identification, replications=REPLICATIONS)
        options = {"kind": "subspace_lp", "long_run_horizon": 2, "first_stage_lags": False}
        loop = partial(subspace_loop, samples.data[0], samples.controls[0], problem, subsets)
        yield Comparison(
            f"Random subspace LP, {name}, 1,000 subspaces, one data set",
            _ours(options, samples, problem),
            cpu_seconds(partial(loop, lags=2, reach=2, first_stage_lags=False), 1, warm_up=False),
            "a loop of `numpy.linalg.lstsq`",
            target=500,
        )
    samples, problem, _ = fiscal(replications=REPLICATIONS)
    yield Comparison(
        "LASSO LP, 21 penalties on 101 windows, one data set",
        _ours({"kind": "lasso_lp"}, samples, problem),
        cpu_seconds(lambda: _coordinate_descent(samples, problem), repeats=1),
        "scikit-learn's `lasso_path`",
    )
