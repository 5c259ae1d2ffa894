"""How time and memory grow with a study or a file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import yaml
from pyarrow import csv

from benchmarks.page import Row, duration, megabytes, ratio, table
from benchmarks.processes import Usage, irfsim, python, study

TITLE = "Growth and memory"
_FACTOR = "li_plagborg_moller_wolf"
_PANEL_SPEC = {
    "horizon": 10,
    "data": {"unit": "firm", "period": "period", "variables": ["x", "y"]},
    "target": {"identification": "observed", "impulse": "x"},
}
_READ = """
import sys
from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions
load_dataset(sys.argv[1], DataOptions(variables=("v3", "v17")))
"""
_READ_WITH_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], usecols=['v3', 'v17'])"


def _grown(work: str, change: str, before: Usage, after: Usage) -> Row:
    times = duration(before.cpu), duration(after.cpu), ratio(after.cpu / before.cpu)
    memory = f"{before.megabytes:,.0f} to {megabytes(after.megabytes)}"
    return work, change, *times, memory


def _studies(quick: bool) -> Iterator[Row]:
    def run(name: str, replications: int, **changes: object) -> Usage:
        return study({"extends": name, "replications": 8 if quick else replications, **changes})

    run("choi_chudik", 8)  # compiles the kernels, if need be
    sizes = (run("choi_chudik", count) for count in (2000, 10_000))
    yield _grown("`choi_chudik`", "2,000 to 10,000 replications", *sizes)
    run(_FACTOR, 8, first_dgps=1)
    work, base = f"`{_FACTOR}`, 4 DGPs by 500", run(_FACTOR, 500, first_dgps=4)
    yield _grown(work, "4 to 20 DGPs", base, run(_FACTOR, 500, first_dgps=20))
    longer = run(_FACTOR, 500, first_dgps=4, sample_sizes=[2000])
    yield _grown(work, "T = 200 to 2,000", base, longer)


def _panels(folder: Path, quick: bool) -> Row:
    spec, file, random = folder / "spec.yaml", folder / "panel.csv", np.random.default_rng(0)
    spec.write_text(yaml.safe_dump(_PANEL_SPEC), encoding="utf-8")

    def estimate(units: int) -> Usage:
        rows = random.permutation(200 * (20 if quick else units))
        rows = rows[: len(rows) * 19 // 20]
        x, noise = random.normal(size=(2, len(rows)))
        columns = {"firm": rows // 200, "period": rows % 200 + 1, "x": x, "y": x + noise}
        csv.write_csv(pa.table(columns), file)
        return irfsim("estimate", spec, "--data", file)

    estimate(20)
    work = "`estimate` on a shuffled panel of 200 periods, with 5% of its rows missing"
    return _grown(work, "1,000 to 5,000 units", estimate(1000), estimate(5000))


def _peaks(folder: Path, quick: bool) -> Iterator[Row]:
    def row(work: str, usage: Usage) -> Row:
        return work, duration(usage.cpu), megabytes(usage.megabytes)

    for name, size, changes in (
        ("kilian_kim", "64 replications", {"replications": 64}),
        ("kilian_kim_var12", "2 replications", {"replications": 2}),
        ("dinh_nibbering_wong", "16 replications", {"replications": 16}),
        (f"{_FACTOR}_2024", "one DGP at full size", {"first_dgps": 1}),
    ):
        config = {"extends": name, **changes}
        few = study(config | {"replications": 1})
        yield row(f"`{name}`, {size}", few if quick else study(config))
    yield row("Planning Li et al.'s 6,000 DGPs", irfsim("validate", _FACTOR))
    random, file, rows = np.random.default_rng(0), folder / "wide.csv", 1000 if quick else 845_000
    csv.write_csv(pa.table({f"v{n}": random.normal(size=rows).round(4) for n in range(30)}), file)
    work = f"Reading 2 of 30 columns of {megabytes(file.stat().st_size / 1e6)} of CSV"
    yield row(work, python("-c", _READ, file))
    yield row("The same by pandas, which checks no cell", python("-c", _READ_WITH_PANDAS, file))


def text(quick: bool) -> list[str]:
    heads = ("Work", "Change", "Time before", "Time after", "Ratio", "Memory")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            "CPU time and peak memory of the whole command, on one worker. Start-up is included, "
            "so a time that is proportional to the size grows by a little less than it.",
            table(heads, [*_studies(quick), _panels(folder, quick)]),
            table(("Work", "Time", "Memory"), _peaks(folder, quick)),
        ]
