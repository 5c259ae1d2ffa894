"""Choi and Chudik's Table 2: 17 estimators on two DGPs at three sample sizes.

Ours is a worker's whole job: seeding, simulating, estimating and encoding as Parquet. The baseline
only simulates and estimates, with the least-squares code that the tests compare against.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.config.study import Study, load_study
from irfsim.runner.plan import Plan
from irfsim.runner.task import execute
from tests.reference import distributed_lags as plain

REPLICATIONS = 1024


def _plain_replication(study: Study, generator: np.random.Generator) -> None:
    for case in study.cases:
        dgp = case.entry.dgp
        process = dgp.process()
        shocks = generator.standard_normal((dgp.burn_in + case.periods, dgp.size))
        slopes, z = process.lag_matrices()[0], shocks @ process.impact_matrix().T
        for t in range(1, len(z)):
            z[t] += slopes @ z[t - 1]
        for entry in study.estimators:
            options = entry.estimator.definition()
            plain.estimate(
                options, shocks[dgp.burn_in :, 0], z[dgp.burn_in :], 0, case.problem.horizon
            )


def comparisons() -> Iterator[Comparison]:
    study = load_study("choi_chudik")
    plan, generator = Plan(study), np.random.default_rng(0)
    tasks = [
        plan.task(position, cell.estimators, range(REPLICATIONS))
        for position, cell in enumerate(plan.manifest.cells)
    ]
    yield Comparison(
        "Choi and Chudik's Table 2, one replication of all six cells",
        cpu_seconds(lambda: [execute(task) for task in tasks]) / REPLICATIONS,
        cpu_seconds(lambda: _plain_replication(study, generator)),
        "NumPy, one data set at a time",
        target=100,
    )
