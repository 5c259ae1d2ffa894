"""Timing against a baseline in the same run.

A benchmark is a module `bench_*.py` with a function `comparisons()` that yields `Comparison`s.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

from irfsim.runner.task import one_thread


@dataclass(frozen=True)
class Comparison:
    """CPU seconds of one core for the same unit of work."""

    work: str
    ours: float
    baseline: float
    baseline_name: str
    target: float | None = None
    """The ratio aimed at."""

    @property
    def ratio(self) -> float:
        return self.baseline / self.ours


def cpu_seconds(work: Callable[[], object], repeats: int = 3, warm_up: bool = True) -> float:
    """The least CPU time of several calls, with one BLAS thread."""
    with one_thread():
        if warm_up:
            work()
        times = []
        for _ in range(repeats):
            started = time.process_time()
            work()
            times.append(time.process_time() - started)
    return min(times)
