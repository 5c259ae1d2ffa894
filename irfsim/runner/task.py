"""What a worker does: simulate some replications of one cell, estimate, and encode."""

import os
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.core.dgp import DGP
from irfsim.core.estimates import Estimates, Status
from irfsim.core.estimator import Estimator
from irfsim.core.options import digest
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.store.chunks import Payload
from irfsim.store.codec import encode
from irfsim.store.manifest import Cell, EstimatorRecord, Keep

_BATCH_VALUES = 1_000_000
_BATCH_LIMIT = 256


@dataclass(frozen=True)
class Task:
    """Self-contained, so that a worker needs no file."""

    seed: int
    keep: Keep
    cell: Cell
    dgp: DGP
    problem: Problem
    estimators: tuple[tuple[EstimatorRecord, Estimator], ...]
    span: range
    weight: float
    """The guessed seconds, which measure progress."""


@dataclass(frozen=True)
class Outcome:
    payloads: list[Payload]
    errors: dict[str, str]
    """First tracebacks, by estimator label."""
    weight: float
    seconds: float


def data_streams(seed: int, dgp: DGP, periods: int, replications: range) -> Streams:
    return Streams(seed, replications, f"{digest(dgp.definition())}/{periods}")


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> Any:
    """A context with one BLAS thread: more would compete for the cores, and change rounding."""
    return _thread_pools().limit(limits=1)


def execute(task: Task) -> Outcome:
    started = time.thread_time()
    width = len(task.problem.names) + len(task.problem.controls)
    size = int(np.clip(_BATCH_VALUES // (width * task.cell.sample_size) // 8 * 8, 1, _BATCH_LIMIT))
    with one_thread():
        batches = [
            _run_batch(task, task.span[start : start + size])
            for start in range(0, len(task.span), size)
        ]
    payloads, errors = [], {}
    for (record, _), parts in zip(task.estimators, zip(*batches, strict=True), strict=True):
        draws = Estimates.concatenate(parts)
        payloads.append(encode(task.cell, record, task.keep, task.span, draws))
        if draws.error:
            errors[record.label] = draws.error
    return Outcome(payloads, errors, task.weight, time.thread_time() - started)


def _run_batch(task: Task, span: range) -> list[Estimates]:
    periods = task.cell.sample_size
    streams = data_streams(task.seed, task.dgp, periods, span)
    try:
        with np.errstate(all="ignore"):
            samples = task.dgp.simulate(task.problem, periods, streams)
    except MemoryError:
        raise
    except Exception as error:
        if len(span) == 1:
            failed = Estimates.failed((1, *task.cell.shape), Status.ERROR, _traceback(error))
            return [failed] * len(task.estimators)
        singles = [_run_batch(task, span[i : i + 1]) for i in range(len(span))]
        return [Estimates.concatenate(parts) for parts in zip(*singles, strict=True)]
    results = []
    for record, estimator in task.estimators:
        own = streams.child(f"estimator/{record.design}")
        draws = _isolating(
            partial(estimator.apply, problem=task.problem), samples, own, task.problem
        )
        results.append(_kept_horizons(draws, task.problem))
    return results


def _isolating(
    apply: Callable[..., Estimates], samples: Samples, streams: Streams, problem: Problem
) -> Estimates:
    """An exception fails only the replications that raise it."""
    try:
        return apply(samples=samples, streams=streams)
    except MemoryError:
        raise
    except Exception as error:
        if len(samples) == 1:
            return Estimates.failed((1, *problem.shape), Status.ERROR, _traceback(error))
    return Estimates.concatenate(
        [
            _isolating(apply, samples.take([i]), streams.take([i]), problem)
            for i in range(len(samples))
        ]
    )


def _traceback(error: Exception) -> str:
    """Without irfsim's own frames, if there are others."""
    report = traceback.TracebackException.from_exception(error)
    package = str(Path(__file__).parent.parent) + os.sep
    report.stack[:] = [
        f for f in report.stack if not f.filename.startswith(package)
    ] or report.stack
    return "".join(report.format()).rstrip()


def _kept_horizons(draws: Estimates, problem: Problem) -> Estimates:
    if len(problem.horizons) == problem.horizon + 1:
        return draws
    kept = list(problem.horizons)
    arrays = {name: getattr(draws, name) for name in ("estimate", "lower", "upper", "status")}
    cut = {name: values[..., kept] for name, values in arrays.items() if values is not None}
    diagnostics = {n: v[:, kept] if v.ndim == 2 else v for n, v in draws.diagnostics.items()}
    return replace(draws, diagnostics=diagnostics, **cut)
