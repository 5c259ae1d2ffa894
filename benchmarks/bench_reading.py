"""Reading large files: two of 30 columns of 190 MB, and a panel of a million rows.

`python -m benchmarks.bench_reading` also prints each reading's peak memory.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions

_MEASURED = """
import sys, time
from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions
started = time.process_time()
load_dataset(sys.argv[1], DataOptions.model_validate_json(sys.argv[2]))
peak = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
print(f"{time.process_time() - started:.1f} s, {int(peak) / 1000:.0f} MB")
"""


def _files(folder: Path) -> Iterator[tuple[str, Path, DataOptions]]:
    random, path = np.random.default_rng(0), folder / "data.csv"
    rows = 845_000
    wide = {f"v{n}": random.normal(size=rows).round(4) for n in range(30)}
    csv.write_csv(pa.table(wide), path)
    name = f"Reading 2 of 30 columns of {path.stat().st_size / 1e6:.0f} MB of CSV"
    yield name, path, DataOptions(variables=("v3", "v17"))
    for units in (1250, 5000):
        order = random.permutation(200 * units)
        values = {name: random.normal(size=len(order)) for name in "xyz"}
        csv.write_csv(pa.table({"firm": order // 200, "period": order % 200 + 1, **values}), path)
        name = f"Reading a shuffled panel of {units:,} units by 200 periods"
        yield name, path, DataOptions(unit="firm", variables=("x", "y", "z"))


def _with_pandas(path: Path, options: DataOptions) -> pd.DataFrame:
    if options.unit is None:
        return pd.read_csv(path, usecols=options.variables)
    return pd.read_csv(path).pivot(index=options.unit, columns="period")


def _comparison(name: str, path: Path, options: DataOptions) -> Comparison:
    ours = cpu_seconds(lambda: load_dataset(path, options), 1, warm_up=False)
    baseline = cpu_seconds(lambda: _with_pandas(path, options), 1, warm_up=False)
    return Comparison(name, ours, baseline, "pandas, which checks no cell")


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        for case in _files(Path(folder)):
            yield _comparison(*case)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, path, options in _files(Path(scratch)):
            print(f"{name}: ", end="", flush=True)
            arguments = [str(path), options.model_dump_json(exclude_defaults=True)]
            subprocess.run([sys.executable, "-c", _MEASURED, *arguments], check=True)
