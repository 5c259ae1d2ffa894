"""Commands that use both cores. They are timed by the clock, so the machine must be idle."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import medians
from benchmarks.page import Cost, Row, table
from benchmarks.processes import irfsim, python, study

TITLE = "Waiting for estimates and runs"
_SPEC = "horizon: 12\ntarget: {identification: recursive, impulse: x}\n"


def _estimates(folder: Path, quick: bool) -> Iterator[Row]:
    spec, sample = folder / "spec.yaml", folder / "sample.csv"
    spec.write_text(_SPEC, encoding="utf-8")
    irfsim("simulate", "bivariate", "--out", sample)

    python("-m", "compileall", "-q", "irfsim")  # as installing does
    own = {} if quick else {"IRFSIM_CACHE_DIR": str(folder / "kernels")}

    def seconds() -> float:
        return irfsim("estimate", spec, "--data", sample, variables=own).clock

    yield Cost("`irfsim estimate`", seconds(), *medians(seconds, rounds=1 if quick else 5)).row()


def _workers(quick: bool) -> Iterator[Row]:
    config = {"extends": "choi_chudik"}
    few = config | {"replications": 8}
    study(few)

    def seconds(jobs: int) -> float:
        return study(few if quick else config, jobs).clock

    one, two = medians(partial(seconds, 1), partial(seconds, 2), rounds=1 if quick else 2)
    yield Cost("`irfsim run choi_chudik`", one, two).row()


def text(quick: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        return [
            "These are the wall-clock times of whole commands. `estimate` "
            "applies the standard set to two series, at 13 horizons.",
            table(
                ("Command", "The first time, which compiles", "Later", "Ratio"),
                _estimates(Path(folder), quick),
            ),
            table(("Command", "One worker", "Two workers", "Speed-up"), _workers(quick)),
        ]
