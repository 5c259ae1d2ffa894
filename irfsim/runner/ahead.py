"""Compiling kernels ahead of their use, and on several cores."""

import pickle
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import chain, zip_longest
from typing import Any

from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem
from irfsim.core.resolving import estimand
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import RunError
from irfsim.kernels import preparing
from irfsim.runner import machine, workers
from irfsim.runner.plan import Plan
from irfsim.runner.task import Task, one_thread

_MOST_HELPERS = 3
_NUMBERS = re.compile(r"[-+\d.,\[\] ]*\d[-+\d.,e\[\] ]*")


@contextmanager
def compiling_beside(
    estimators: Sequence[Estimator], samples: Samples, problem: Problem
) -> Iterator[None]:
    """For applying these estimators in order, in this process.

    Once a kernel has to be compiled, helpers on the other cores work through the list from its
    end, only to leave their kernels in the cache.
    """
    announce, started = preparing.preparation.announce, False
    later = [estimator for estimator in estimators[:0:-1] if not estimator.code_digest()]

    def start_helpers() -> None:
        import cloudpickle

        nonlocal started
        if not started and workers.can_start_processes():
            started, count = True, min(machine.usable_cores() - 1, len(later), _MOST_HELPERS)
            fork = workers.can_fork() and not any(e.code_digest() for e in estimators)
            with suppress(Exception):  # they only save time
                pipes = helpers.enter_context(workers.started(_apply_all, count, fork))
                for first, pipe in enumerate(pipes):
                    job = later[first::count], replace(samples), problem
                    pipe.send_bytes(cloudpickle.dumps((*job, preparing.preparation.kernel)))
        if announce is not None:
            announce()

    with ExitStack() as helpers, preparing.announcing(start_helpers):
        yield


class _Postponed(BaseException):
    """Not an `Exception`, which would pass for a failure of the compiler."""


def _apply_all(receive: Callable[[], bytes], send: Callable[[Any], None], turn: float) -> None:
    # `taken` is the kernel that the parent has started on.
    estimators, samples, problem, taken = pickle.loads(receive())
    preparing.preparation.kernel = ""

    def postpone_if_taken() -> None:
        nonlocal taken
        if preparing.preparation.kernel == taken and estimators:
            taken = ""
            estimators.insert(1, estimator)
            raise _Postponed

    with (
        preparing.announcing(postpone_if_taken),
        preparing.collecting_reasons() as in_vain,
        one_thread(),
    ):
        while estimators and not in_vain:
            estimator = estimators.pop(0)
            with suppress(Exception, _Postponed):  # the parent will meet any exception too
                estimator.apply(samples, problem, Streams(0, range(len(samples))))


def sample_tasks(plans: Iterable[Plan]) -> list[Task]:
    """One replication of each pairing of DGP and estimator that differs in more than numbers."""
    by_kind: dict[str, dict[Any, Task]] = {}
    for plan in plans:
        for position, case in enumerate(plan.study.cases):
            situation = _without_numbers([case.entry.dgp.kind, estimand(case.problem)[::2]])
            for i, estimator in plan.memory.feasible(position).items():
                tasks = by_kind.setdefault(estimator.kind, {})
                key = situation, _without_numbers(plan.manifest.estimators[i].definition)
                task = plan.task(position, [i], range(1))
                tasks[key] = min(tasks.get(key, task), task, key=lambda each: each.weight)
    # Neighbours are of different kinds, so that workers seldom compile the same kernel at once.
    mixed = chain.from_iterable(zip_longest(*(tasks.values() for tasks in by_kind.values())))
    return [task for task in mixed if task is not None]


def _without_numbers(value: Any) -> str:
    return _NUMBERS.sub("", repr(value))


def compile_for(plans: Iterable[Plan], jobs: int, compiling: Callable[[], None]) -> None:
    """Leave the plans' kernels in the cache, or raise `RunError`."""
    try:
        with ExitStack() as stack, preparing.collecting_reasons() as reasons:
            tasks = sample_tasks(plans)
            pool: workers.Workers = workers.ThisProcess()
            if (count := min(jobs, len(tasks), workers.MOST_WORKERS)) > 1:
                pool = stack.enter_context(workers.processes(count, plug_ins=True))
            for _ in pool.outcomes(tasks, compiling):
                if reasons:
                    raise RunError(reasons[0])
    except workers.WorkerLost:
        raise RunError(
            "a worker died, perhaps for lack of memory or in a plug-in. The kernels that were "
            "finished are kept. Repeat the command, with fewer --jobs, to compile the rest."
        ) from None
