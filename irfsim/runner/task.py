"""What a worker does: simulate some replications of one cell, estimate, and encode."""

import gc
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from irfsim.core.allocator import keep_freed_memory
from irfsim.core.dgp import DGP
from irfsim.core.estimates import Estimates, Status
from irfsim.core.estimator import Estimator
from irfsim.core.options import digest
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.shared_context import SharedContext
from irfsim.core.streams import Streams
from irfsim.kernels.lanes import LANES
from irfsim.kernels.preparing import preparation
from irfsim.plugins.interpreter import seconds_waited
from irfsim.runner.faults import OutOfMemory, describe, raise_if_machine_fault
from irfsim.runner.machine import one_accelerate_thread
from irfsim.statistics.precision import Check, Precision
from irfsim.statistics.statistic import Replications
from irfsim.store.chunks import Payload
from irfsim.store.codec import encode
from irfsim.store.manifest import Cell, EstimatorRecord, Keep

TASK_SECONDS = 3.0
_SMALLEST_PIECE = 0.25
"""Guessed seconds, of the largest task and of the smallest that is split."""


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
    batch: int
    """How many replications to simulate and fit at once."""
    precision: Precision | None = None
    """If given, the task is a whole cell, and ends where this rule stops it."""


@dataclass(frozen=True)
class TaskResult:
    payloads: list[Payload]
    errors: dict[str, str]
    """First tracebacks, by estimator label."""
    weight: float
    seconds: float
    """Of the CPU, and of waiting for R or Matlab."""
    busy_seconds: float
    """By the clock, without those spent on compiling and loading kernels."""
    compiled: bool
    machine: dict[str, Any] | None = None
    """The `versions` and `hardware` of a worker on another machine."""
    stopped: tuple[tuple[str, int], Check] | None = None
    """Of a task with `precision`: its DGP and sample size, and its last check."""
    not_kept: str = ""
    """Why the kernels that a worker compiled for the task are not kept."""


def joined(tasks: Iterable[Task], total: float, workers: int) -> Iterator[Task]:
    """Neighbouring tasks as one, up to a full batch, since NumPy's overhead is the same for fewer
    replications. Each local worker still gets several."""
    heaviest = min(TASK_SECONDS, total / (2 * workers)) if workers else 0.0
    held = None
    for task in tasks:
        if (
            held is not None
            and (held.cell, held.estimators) == (task.cell, task.estimators)
            and held.span.stop == task.span.start
            and len(held.span) + len(task.span) <= task.batch
            and held.weight + task.weight <= heaviest
        ):
            span = range(held.span.start, task.span.stop)
            held = replace(held, span=span, weight=held.weight + task.weight)
        else:
            yield from [held] if held else []
            held = task
    yield from [held] if held else []


def tapered(tasks: Iterable[Task], total: float, workers: int) -> Iterator[Task]:
    """The last tasks in ever smaller pieces, so that the workers finish together."""
    if workers < 2:  # none are local under a scheduler
        yield from tasks
        return
    for task in tasks:
        pieces = [task]
        while pieces:
            piece = pieces.pop()
            large = piece.weight > max(total / (2 * workers), _SMALLEST_PIECE)
            if large and piece.keep == "draws" and len(piece.span) >= 2 * LANES:
                half = len(piece.span) // (2 * LANES) * LANES
                for span in (piece.span[half:], piece.span[:half]):
                    weight = piece.weight * len(span) / len(piece.span)
                    pieces.append(replace(piece, span=span, weight=weight))
            else:
                total -= piece.weight
                yield piece


def data_streams(seed: int, dgp: DGP, periods: int, replications: range) -> Streams:
    return Streams(seed, replications, f"{digest(dgp.data_definition())}/{periods}")


@cache
def _thread_pools(scipy_loaded: bool) -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def _limit_threads() -> Iterator[None]:
    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be limited)
    with _thread_pools("scipy.linalg" in sys.modules).limit(limits=1), one_accelerate_thread():
        yield


_ONE_THREAD = SharedContext(_limit_threads)


def one_thread() -> SharedContext:
    """A context with one BLAS thread: more would compete for the cores, and change rounding."""
    return _ONE_THREAD


def execute(task: Task, turn: float = 0.0) -> TaskResult:
    """Workers start `turn` of the way through the estimators, and so compile different kernels."""
    keep_freed_memory()
    first = int(turn * len(task.estimators))
    try:
        with one_thread():
            turned = task.estimators[first:] + task.estimators[:first]
            return _execute(replace(task, estimators=turned))
    except Exception as error:
        raise_if_machine_fault(error)
        raise


def _execute(task: Task) -> TaskResult:
    cpu, compiled = time.thread_time() + seconds_waited(), preparation.compiled
    clock = time.monotonic() - preparation.seconds
    span, stopped = task.span, None
    if task.precision is None:
        batches = _run_batches(task, span)
    else:
        batches, check = _run_until_precise(task, task.precision)
        span, stopped = range(check.replications), ((task.cell.dgp, task.cell.sample_size), check)
    payloads, errors = [], {}
    for (record, _), draws in zip(task.estimators, _by_estimator(batches), strict=True):
        payloads.append(encode(task.cell, record, task.keep, span, draws))
        if draws.error:
            errors[record.label] = draws.error
    busy = time.monotonic() - preparation.seconds - clock
    return TaskResult(
        payloads,
        errors,
        task.weight,
        time.thread_time() + seconds_waited() - cpu,
        busy,
        preparation.compiled > compiled,
        stopped=stopped,
    )


def _by_estimator(batches: list[list[Estimates]]) -> Iterator[Estimates]:
    return map(Estimates.concatenate, zip(*batches, strict=True))


def _run_until_precise(task: Task, precision: Precision) -> tuple[list[list[Estimates]], Check]:
    batches, span = [], range(precision.first)
    while True:
        batches += _run_batches(task, span)
        found = (Replications(draws, *task.cell.truths()) for draws in _by_estimator(batches))
        if (check := precision.check(span.stop, found)).following is None:
            return batches, check
        span = range(span.stop, check.following)


def _run_batches(task: Task, whole: range) -> list[list[Estimates]]:
    batches, start, size = [], 0, task.batch
    while span := whole[start : start + size]:
        try:
            batches.append(_run_batch(task, span))
            start += len(span)
        except OutOfMemory:
            if len(span) == 1:
                raise
            size = len(span) // 2
        gc.collect(1)  # samples and the fits that they share refer to each other
    return batches


def _run_batch(task: Task, span: range) -> list[Estimates]:
    periods = task.cell.sample_size
    streams = data_streams(task.seed, task.dgp, periods, span)
    try:
        with np.errstate(all="ignore"):
            samples = task.dgp.simulate(task.problem, periods, streams)
    except Exception as error:
        raise_if_machine_fault(error)
        if len(span) == 1:
            failed = Estimates.failed((1, *task.cell.shape), Status.ERROR, describe(error))
            return [failed] * len(task.estimators)
        return list(_by_estimator([_run_batch(task, span[i : i + 1]) for i in range(len(span))]))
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
    except Exception as error:
        raise_if_machine_fault(error)
        if len(samples) == 1:
            return Estimates.failed((1, *problem.shape), Status.ERROR, describe(error))
    return Estimates.concatenate(
        [
            _isolating(apply, samples.take([i]), streams.take([i]), problem)
            for i in range(len(samples))
        ]
    )


def _kept_horizons(draws: Estimates, problem: Problem) -> Estimates:
    if len(problem.horizons) == problem.horizon + 1:
        return draws
    kept = list(problem.horizons)
    diagnostics = {n: v[:, kept] if v.ndim == 2 else v for n, v in draws.diagnostics.items()}
    return replace(draws.map(lambda values: values[..., kept]), diagnostics=diagnostics)
