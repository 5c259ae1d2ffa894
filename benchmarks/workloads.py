"""irfsim's side of the benchmarks."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from irfsim.config.document import read_document
from irfsim.config.sources import CALIBRATIONS, include
from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import ESTIMATORS, Estimator
from irfsim.core.problem import Problem
from irfsim.core.resolving import empirical_problem, simulated_problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.kernels.var.dynamics import filter_var
from irfsim.runner.plan import Plan
from irfsim.runner.task import Task, execute, one_thread

Options = dict[str, Any]

DRAWS = 2000
FOUR = [{"kind": kind, "bias_correction": on} for kind in ("var", "lp") for on in (False, True)]
SIX = [*FOUR[:3], {"kind": "minnesota_bvar"}, {"kind": "penalized_lp"}, {"kind": "var_average"}]
SUBSPACE = {"kind": "subspace_lp", "lags": 2, "long_run_horizon": 2, "first_stage_lags": False}


@dataclass(frozen=True)
class Fits:
    """Estimators applied to a batch. The unit is a data set, or one of its `draws`."""

    samples: Samples
    problem: Problem
    estimators: Sequence[Estimator]
    draws: int = 1

    @classmethod
    def of(cls, samples: Samples, problem: Problem, *options: Options, draws: int = 1) -> "Fits":
        return cls(samples, problem, [ESTIMATORS.build(each) for each in options], draws)

    @property
    def units(self) -> int:
        return len(self.samples) * self.draws

    def streams(self) -> Streams:
        return Streams(1, range(len(self.samples)))

    def first(self, count: int) -> "Fits":
        return replace(self, samples=self.samples.take(slice(count)))

    def __call__(self) -> list[Estimates]:
        # A fresh batch shares nothing with the last call's.
        samples, streams = self.samples.take(slice(None)), self.streams()
        return [estimator.apply(samples, self.problem, streams) for estimator in self.estimators]


@dataclass(frozen=True)
class Replications:
    """A worker's whole job, from seeds to Parquet. The unit is one replication of every cell."""

    tasks: Sequence[Task]

    @property
    def units(self) -> int:
        return len(self.tasks[0].span)

    def first(self, count: int) -> "Replications":
        return Replications([replace(task, span=task.span[:count]) for task in self.tasks])

    def __call__(self) -> None:
        for task in self.tasks:
            if errors := execute(task).errors:
                raise RuntimeError(errors)


def shipped(name: str, replications: int, cells: int = 1) -> Replications:
    plan = Plan(load_study(name))
    chosen = enumerate(plan.manifest.cells[:cells])
    return Replications([plan.task(at, c.estimators, range(replications)) for at, c in chosen])


def simulated(
    dgp: Any, target: Options, horizon: int, periods: int, count: int
) -> tuple[Samples, Problem]:
    process = DGPS.build(dgp) if isinstance(dgp, dict) else dgp
    problem = simulated_problem(
        Target(**process.default_target() | target),
        range(horizon + 1),
        process.variable_names(),
        process.control_names(),
        process.control_categories(),
    )
    return process.simulate(problem, periods, Streams(0, range(count))), problem


def real_or_random_walks(file: str, names: Sequence[str], periods: int) -> tuple[np.ndarray, bool]:
    """The series of a file under `IRFSIM_SHARED`, or else stand-ins; and whether they are real."""
    folder = os.environ.get("IRFSIM_SHARED")
    if folder and (path := next(Path(folder).rglob(file), None)):
        columns = np.genfromtxt(path, delimiter=",", names=True)
        return np.column_stack([columns[name] for name in names]), True
    return np.random.default_rng(1).standard_normal((periods, len(names))).cumsum(axis=0), False


def _var_samples(
    slopes: np.ndarray, periods: int, count: int, horizon: int, responses: int
) -> tuple[Samples, Problem]:
    shocks = np.random.default_rng(1).standard_normal((count, 200 + periods, len(slopes)))
    names = [f"y{column}" for column in range(len(slopes))]
    target = Target(impulse="y0", responses=tuple(names[1 : 1 + responses]))
    problem = empirical_problem(target, range(horizon + 1), names)
    return Samples(filter_var(slopes, shocks)[:, 200:]), problem


def bootstrap(kind: str, lags: int, draws: int = DRAWS) -> Fits:
    """Kilian and Kim's bivariate VAR(1), or their monthly VAR(12)."""
    if lags == 1:
        batch = _var_samples(np.array([[0.9, 0.0], [0.5, 0.5]]), 100, 16, 16, 1)
    else:
        file = files("irfsim.dgp") / "calibrations" / "kilian_kim_monthly.yaml"
        slopes = np.hstack(yaml.safe_load(file.read_text())["coefficients"])
        batch = _var_samples(slopes, 456, 1, 24, 3)
    interval = {"kind": "bootstrap", "draws": draws}
    own = {
        "var": {"bias_correction": True, "interval": interval},
        "jorda_lp": {"interval": interval | {"bias_draws": 0}},
    }
    return Fits.of(*batch, {"kind": kind, "lags": lags} | own[kind], draws=draws)


def _least_squares(root: float) -> Fits:
    slopes = np.diag(np.linspace(root - 0.2, root, 6))
    return Fits.of(*_var_samples(slopes, 200, 256, 20, 1), *FOUR)


def factor_model(calibration: str, *estimators: Options) -> Fits:
    document = include(read_document(CALIBRATIONS / f"{calibration}.yaml"), "from", CALIBRATIONS)
    family = DGPS.build({**document.without("provenance"), "kind": "factor_family", "count": 1})
    dgp = next(iter(family.members().values()))
    return Fits.of(*simulated(dgp, {"identification": "observed"}, 20, 200, 256), *estimators)


def _matching(name: str) -> Fits:
    study = load_study(name)
    case = study.cases[0]
    samples = case.entry.dgp.simulate(case.problem, case.periods, Streams(1, range(256)))
    return Fits(samples, case.problem, [entry.estimator for entry in study.estimators])


def _many_controls(identification: str, options: Options) -> Fits:
    target = {"identification": identification}
    return Fits.of(*simulated({"kind": "fiscal_foresight"}, target, 6, 200, 16), options)


_BIVARIATE, _MONTHLY = "Bivariate VAR(1), T = 100", "Four-variable VAR(12), T = 456"
_VAR_DRAW, _LP_DRAW = "a draw of the bias-corrected VAR bootstrap", "a draw of the LP bootstrap"
_FOUR = "VAR(4) and LP, with and without bias correction, on 6"

WORKLOADS: dict[str, tuple[str, Callable[[], Any]]] = {
    "choi_chudik": (
        "Choi and Chudik's Table 2: a replication of all six cells",
        partial(shipped, "choi_chudik", 1024, 6),
    ),
    "var_1": (f"{_BIVARIATE}: {_VAR_DRAW}", partial(bootstrap, "var", 1)),
    "lp_1": (f"{_BIVARIATE}: {_LP_DRAW}", partial(bootstrap, "jorda_lp", 1)),
    "var_12": (f"{_MONTHLY}: {_VAR_DRAW}", partial(bootstrap, "var", 12)),
    "lp_12": (f"{_MONTHLY}: {_LP_DRAW}", partial(bootstrap, "jorda_lp", 12)),
    "stationary": (f"{_FOUR} stationary series", partial(_least_squares, 0.6)),
    "levels": (f"{_FOUR} series in levels", partial(_least_squares, 0.98)),
    "six": ("Li et al.'s six estimators of 2022", partial(factor_model, "stock_watson", *SIX)),
    "glp": (
        "Li et al.'s BVAR of 2024, 100 draws",
        partial(factor_model, "stock_watson_levels", {"kind": "glp_bvar"}),
    ),
    "hall": ("Hall et al.'s Table 3(a), their covariance", partial(_matching, "hall_ar1")),
    "hall_delta": (
        "Hall et al.'s Table 3(a), the default covariance",
        partial(_matching, "hall_ar1_delta"),
    ),
    "subspace_iv": (
        "LP on 1,000 random subspaces, with an instrument",
        partial(_many_controls, "instrument", SUBSPACE),
    ),
    "subspace": (
        "LP on 1,000 random subspaces, long-run identification",
        partial(_many_controls, "long_run", SUBSPACE),
    ),
    "lasso": (
        "LASSO LP, 21 penalties on 101 windows",
        partial(_many_controls, "instrument", {"kind": "lasso_lp", "lags": 2}),
    ),
}


@cache
def workload(name: str, quick: bool = False) -> Any:
    """Ready to be called, with its kernels compiled."""
    work = WORKLOADS[name][1]()
    with one_thread():
        work.first(1)()
    return work.first(2) if quick else work
