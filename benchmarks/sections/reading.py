"""How the time of reading a file grows with it, and what it costs to refuse an oversized input."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow as pa
import yaml
from pyarrow import csv, parquet
from scipy.io import savemat

from benchmarks.page import Row, duration, megabytes, ratio, table
from benchmarks.processes import Usage, irfsim, python

TITLE = "Reading data"
_TARGET = {"identification": "recursive", "impulse": "v0"}
_REFUSE = """
import sys
from irfsim.cli.app import main
try:
    main()
except SystemExit as stop:
    sys.exit(stop.code != 2)
sys.exit("the input was not refused")
"""


def _monthly_file(file: Path, periods: int, series: int) -> list[str]:
    """Writes the file, and returns its dates."""
    dates = (np.datetime64("1900-01") + np.arange(periods)).astype(str).tolist()
    values = np.random.default_rng(0).normal(size=(series, periods)).round(4)
    csv.write_csv(pa.table({"date": dates} | {f"v{n}": v for n, v in enumerate(values)}), file)
    return dates


def _growth(folder: Path, quick: bool) -> Iterator[Row]:
    file, spec, scale = folder / "data.csv", folder / "spec.yaml", 10 if quick else 1

    def inspect(series: int) -> Usage:
        _monthly_file(file, 200, series // scale)
        return irfsim("inspect", "--data", file)

    def estimate(dummies: int, estimators: list[dict[str, object]]) -> Usage:
        dates = _monthly_file(file, 1000 // scale, 3)[20::2][: dummies // scale]
        keys = {"horizon": 12, "target": _TARGET, "dummies": dates, "estimators": estimators}
        spec.write_text(yaml.safe_dump(keys), encoding="utf-8")
        return irfsim("estimate", spec, "--data", file)

    def row(work: str, change: str, before: Usage, after: Usage) -> Row:
        times = duration(before.cpu), duration(after.cpu)
        return work, change, *times, ratio(after.cpu / before.cpu), megabytes(after.megabytes)

    yield row("`inspect`, 200 periods", "500 to 5,000 columns", inspect(500), inspect(5000))
    for name, estimators in (
        ("a VAR(4)", [{"kind": "var", "lags": 4, "interval": "delta"}]),
        ("an LP(4)", [{"kind": "lp", "lags": 4, "interval": "hc1"}]),
        ("the standard set", []),
    ):
        estimate(10, estimators)  # compiles the kernels, if need be
        usages = (estimate(count, estimators) for count in (40, 400))
        yield row(f"`estimate` with {name}, 1,000 periods", "40 to 400 dummies", *usages)


def _refusals(folder: Path) -> Iterator[Row]:
    def row(what: str, *arguments: object) -> Row:
        usage = python("-c", _REFUSE, *arguments)
        return what, duration(usage.cpu), megabytes(usage.megabytes)

    study = folder / "study.yaml"
    study.write_text("extends: bivariate\ndummies: ['1..1000000000']", encoding="utf-8")
    yield row("A study with a billion dummies", "validate", study)
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    book.active["AX1048576"] = "note"
    book.save(folder / "stray.xlsx")
    parquet.write_table(pa.table({"x": np.zeros(30_000_000, "i1")}), folder / "long.parquet")
    savemat(folder / "long.mat", {"x": np.zeros(8_000_000)}, do_compression=True)
    for what, name in (
        ("A workbook with a stray cell at AX1048576", "stray.xlsx"),
        ("A Parquet file of 30 million rows", "long.parquet"),
        ("A MATLAB file of 8 million rows", "long.mat"),
    ):
        yield row(what, "inspect", "--data", folder / name)


def text(quick: bool) -> list[str]:
    heads = ("Work", "Change", "Time before", "Time after", "Ratio", "Memory after")
    with tempfile.TemporaryDirectory() as name:
        return [
            "These are the CPU time and peak memory of the whole command, start-up included.",
            table(heads, _growth(Path(name), quick)),
            "A small file can describe a huge table. Each of these inputs is refused with a "
            "message, before the table is built.",
            table(("Input", "Time", "Memory"), _refusals(Path(name))),
        ]
