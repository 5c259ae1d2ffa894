"""Run every benchmark and write the page: `python -m benchmarks [FILE]`."""

import importlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks import scaling, studies
from irfsim.runner.machine import hardware, versions

_COMPARISON_HEADS = ("Work", "irfsim", "Baseline", "Its time", "Ratio", "Aim")


def _time(seconds: float) -> str:
    unit, scale = next(
        (u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= s
    )
    return f"{seconds / (scale or 1e-9):.3g} {unit}"


def _comparisons() -> Iterator[tuple[str, ...]]:
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        for each in importlib.import_module(f"benchmarks.{path.stem}").comparisons():
            aim = (
                ""
                if each.target is None
                else f"{each.target:,.0f}" + " (missed)" * (each.ratio < each.target)
            )
            yield (
                each.work,
                _time(each.ours),
                each.baseline_name,
                _time(each.baseline),
                f"{each.ratio:,.0f}",
                aim,
            )


def _grid(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
    for row in rows:
        lines.append(f"| {' | '.join(row)} |")
        print(lines[-1], file=sys.stderr)
    return "\n".join(lines)


def page() -> str:
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    parts = [
        "# Benchmarks",
        f"Written by `make bench` on {hardware()}, with {software}. Compilation is not timed. "
        "On a shared virtual machine a ratio can move by nearly a factor of two between runs.",
        "## Against plain code",
        "CPU time of one core, with irfsim and its baseline timed in the same run. The plain NumPy "
        "baselines are the slow twins that the tests compare results with.",
        _grid(_COMPARISON_HEADS, _comparisons()),
        "## Growth",
        "Wall time of the whole `irfsim run` command, start-up included, on two workers unless "
        "stated. Memory is the peak of the largest process.",
        _grid(scaling.GROWTH_HEADS, scaling.growth()),
        "## Memory",
        _grid(scaling.MEMORY_HEADS, scaling.memory()),
        "## The shipped studies",
        "CPU time to simulate one data set and apply every estimator, averaged over up to six "
        "cells, and extrapolated to the config's full size. Storage is not included.",
        _grid(studies.HEADS, studies.profiles()),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    text = page()
    if len(sys.argv) > 1:
        Path(sys.argv[1]).write_text(text, encoding="utf-8")
    else:
        print(text)
