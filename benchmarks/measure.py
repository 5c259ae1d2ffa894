"""Timing pieces of work against each other, in one run."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from irfsim.runner.task import one_thread


def cpu_seconds(work: Callable[[], object]) -> float:
    """Of one call, with one BLAS thread."""
    with one_thread():
        started = time.process_time()
        work()
        return time.process_time() - started


def medians(*timers: Callable[[], float], rounds: int) -> list[float]:
    """The timers take turns, so that a change in the machine's speed falls on all alike."""
    times = [[timer() for timer in timers] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def in_turn(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The CPU seconds of each, after a first call that compiles and imports."""
    for work in works:
        cpu_seconds(work)
    return medians(*(partial(cpu_seconds, work) for work in works), rounds=rounds)
