"""The first release's benchmarks, timed there and here."""

import subprocess
from collections.abc import Iterator
from functools import partial

from benchmarks import workloads
from benchmarks.measure import medians
from benchmarks.page import Cost, Row, table
from benchmarks.processes import HERE, RELEASE, release, start

TITLE = "Against the first release"
_ROUNDS = 5
_MOST = {"six": 0.5}


def _seconds(process: subprocess.Popen[str], name: str) -> float:
    print(name, file=process.stdin, flush=True)
    if not (answer := process.stdout.readline()):
        raise RuntimeError(f"'{name}' failed: see the error above")
    return float(answer)


def _rows(quick: bool) -> Iterator[Row]:
    script = [workloads.__file__, *["--quick"] * quick]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with start(HERE, *script, **pipes) as ours, start(release(), *script, **pipes) as theirs:
        for name, (work, _) in workloads.WORKLOADS.items():
            timers = (partial(_seconds, process, name) for process in (ours, theirs))
            times = medians(*timers, rounds=1 if quick else _ROUNDS)
            yield Cost(work, *times, _MOST.get(name, 1.1)).row()


def text(quick: bool) -> list[str]:
    return [
        f"CPU time of the same work here and at commit {RELEASE}, for one data set unless stated. "
        f"Two processes take turns, and each time is the median of {_ROUNDS}.",
        table(("Work", "Now", "Release", "Ratio", "Aim"), _rows(quick)),
    ]
