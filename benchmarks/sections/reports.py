"""`tabulate` and `report` as whole commands."""

import dataclasses
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.page import Row, duration, megabytes, ratio, table
from benchmarks.processes import irfsim, python
from irfsim.store.chunks import DIAGNOSTICS, Key
from irfsim.store.manifest import MANIFEST
from irfsim.store.reader import StoredRun

TITLE = "Waiting for tables"
_FULL_SIZE, _REAL = 6000, 20
_WITH_PANDAS = """
import sys, pandas
keys = ["dgp", "sample_size", "estimator", "response", "horizon"]
labels = ["dgp", "estimator", "response"]
draws = pandas.read_parquet(sys.argv[1], columns=[*keys, "estimate"], read_dictionary=labels)
draws.groupby(keys, observed=True).estimate.agg(["mean", "var"])
"""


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
    run = folder / "choi_chudik"
    irfsim("run", "choi_chudik", *(["--reps", 16] if quick else []), "--out", run)
    baseline = python("-c", _WITH_PANDAS, run / "draws").cpu
    for command in ("tabulate", "report"):
        usage = irfsim(command, run)
        times = duration(usage.cpu), duration(baseline), ratio(baseline / usage.cpu)
        yield f"`{command}` after `choi_chudik`", megabytes(usage.megabytes), *times
    few, size = folder / "few", ["--first-dgps", _REAL, "--reps", 8 if quick else 200]
    irfsim("run", "li_plagborg_moller_wolf", *size, "--out", few)
    usage = irfsim("report", _enlarged(few, folder / "large", _REAL if quick else _FULL_SIZE))
    work = f"`report` on Li et al.'s {_FULL_SIZE:,} DGPs"
    yield work, megabytes(usage.megabytes), duration(usage.cpu), "", ""


def text(quick: bool) -> list[str]:
    heads = ("Command", "Memory", "Time", "pandas", "Speed-up")
    with tempfile.TemporaryDirectory() as folder:
        return [
            "These are the CPU times of whole commands, start-up included. The pandas script reads "
            "the same draws, and computes only the mean and the variance behind each entry. The "
            f"large run repeats {_REAL} DGPs' real summaries under {_FULL_SIZE:,} labels, since "
            "the cost of reading does not depend on the numbers.",
            table(heads, _rows(Path(folder), quick)),
            "What `report` adds to `tabulate` is mostly Matplotlib's start-up and its layout of "
            "the figure.",
        ]
