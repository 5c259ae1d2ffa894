"""`tabulate` and `report` as whole commands."""

import dataclasses
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import medians
from benchmarks.page import Cost, Row, at_most, duration, table
from benchmarks.processes import HERE, irfsim, release
from irfsim.store.chunks import DIAGNOSTICS, Key
from irfsim.store.manifest import MANIFEST
from irfsim.store.reader import StoredRun

TITLE = "Waiting for tables"
_FULL_SIZE, _REAL = 6000, 20


def _enlarged(source: Path, target: Path, count: int) -> Path:
    run = StoredRun(source)
    manifest, cells = run.manifest, []
    for folder in (manifest.keep, DIAGNOSTICS):
        (target / folder).mkdir(parents=True)
    for number in range(count):
        real = manifest.cells[number % len(manifest.cells)]
        cells.append(real.model_copy(update={"dgp": f"{real.dgp} {number}"}))
        for estimator in manifest.estimators_of(real):
            (payload,) = run.payloads(real, estimator)
            name = dataclasses.replace(payload.chunk, key=Key.of(cells[-1], estimator)).name
            (target / manifest.keep / name).write_bytes(payload.results)
            if payload.diagnostics:
                (target / DIAGNOSTICS / name).write_bytes(payload.diagnostics)
    enlarged = manifest.model_copy(update={"cells": cells})
    (target / MANIFEST).write_text(enlarged.model_dump_json(), encoding="utf-8")
    return target


def _rows(folder: Path, quick: bool) -> Iterator[Row]:
    # The release makes this run, since it cannot read results of later revisions.
    run, size = folder / "choi_chudik", ["--reps", 16] * quick
    irfsim(release(), "run", "choi_chudik", *size, "--jobs", 1, "--out", run)
    for command in ("tabulate", "report"):
        timers = (lambda c=c, do=command: irfsim(c, do, run).cpu for c in (HERE, release()))
        times = medians(*timers, rounds=1 if quick else 3)
        yield Cost(f"`{command}` after `choi_chudik`", *times, 0.25).row()
    few, size = folder / "few", ["--first-dgps", _REAL, "--reps", 8 if quick else 200]
    irfsim(HERE, "run", "li_plagborg_moller_wolf", *size, "--jobs", 1, "--out", few)
    large = _enlarged(few, folder / "large", _REAL if quick else _FULL_SIZE)
    seconds = irfsim(HERE, "report", large).cpu
    work = f"`report` on Li et al.'s {_FULL_SIZE:,} DGPs"
    yield work, duration(seconds), "", "", at_most(20, seconds, " s")


def text(quick: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        return [
            "CPU time of the whole command, start-up included, against the first release on the "
            f"same stored run. The large run repeats {_REAL} DGPs' real summaries under "
            f"{_FULL_SIZE:,} labels, since the cost of reading does not depend on the numbers.",
            table(("Command", "Now", "Release", "Ratio", "Aim"), _rows(Path(folder), quick)),
            "What `report` adds to `tabulate` is mostly Matplotlib's start-up and its layout of "
            "the figure.",
        ]
