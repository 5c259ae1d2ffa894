"""Commands that use both cores. They are timed by the clock, so the machine must be idle."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import medians
from benchmarks.page import Cost, Row, at_least, duration, ratio, table
from benchmarks.processes import HERE, irfsim, python, release, study

TITLE = "Waiting for estimates and runs"
_SPEC = "horizon: 12\ntarget: {identification: recursive, impulse: x}\n"


def _estimates(folder: Path, quick: bool) -> Iterator[Row]:
    spec, sample = folder / "spec.yaml", folder / "sample.csv"
    spec.write_text(_SPEC, encoding="utf-8")
    irfsim(HERE, "simulate", "bivariate", "--out", sample)

    def seconds(code: Path, cache: Path) -> float:
        own = {} if quick else {"IRFSIM_CACHE_DIR": str(cache), "NUMBA_CACHE_DIR": str(cache)}
        return irfsim(code, "estimate", spec, "--data", sample, variables=own).clock

    timers = []
    for name, code in (("now", HERE), ("release", release())):
        python(code, "-m", "compileall", "-q", "irfsim")  # as installing does
        timers.append(partial(seconds, code, folder / name))
    yield Cost("The first `estimate`, which compiles", *medians(*timers, rounds=1), 0.5).row()
    yield Cost("A later `estimate`", *medians(*timers, rounds=1 if quick else 5), 0.7).row()


def _workers(quick: bool) -> Iterator[Row]:
    config = {"extends": "choi_chudik"}
    few = config | {"replications": 8}
    study(few)

    def seconds(jobs: int) -> float:
        return study(few if quick else config, jobs).clock

    one, two = medians(partial(seconds, 1), partial(seconds, 2), rounds=1 if quick else 2)
    times = duration(one), duration(two)
    yield "`irfsim run choi_chudik`", *times, ratio(one / two), at_least(1.85, one / two)


def text(quick: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        return [
            "Time by the clock of the whole command, which needs an idle machine. `estimate` "
            "applies each version's standard set to two series, at 13 horizons.",
            table(("Command", "Now", "Release", "Ratio", "Aim"), _estimates(Path(folder), quick)),
            table(("Command", "One worker", "Two workers", "Ratio", "Aim"), _workers(quick)),
        ]
