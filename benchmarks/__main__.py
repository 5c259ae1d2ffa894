"""Measure some sections of docs/benchmarks.md, or all, and rewrite them."""

import argparse
import importlib
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.page import sections_of
from benchmarks.processes import HERE
from irfsim.runner.machine import hardware, versions

SECTIONS = (
    "baselines",
    "limit",
    "applied",
    "options",
    "plugins",
    "dsge",
    "signs",
    "reports",
    "waiting",
    "growth",
    "reading",
)
_HEAD = """# Benchmarks

This page gives the speed and the memory use of irfsim, and how each figure was measured.
`make bench` measures everything on Linux, and `make bench SECTIONS="applied options"` only those
sections. The two sides of a ratio take turns in the same run on an otherwise idle machine, and
compilation is not timed unless a row says so. On a virtual machine a time can move by a factor of
two between runs, and a ratio by less. Each study's own CPU time is on its
[results page](../results/README.md)."""


def _conditions(name: str) -> str:
    commit = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], cwd=HERE, text=True)
    software = ", ".join(f"{each} {versions()[each]}" for each in ("python", "numpy", "numba"))
    return (
        f"*Measured by `make bench SECTIONS={name}` at commit {commit.strip()}, on {hardware()}, "
        f"under a load average of {os.getloadavg()[0]:.1f}, with {software}.*"
    )


def _title(name: str) -> str:
    return importlib.import_module(f"benchmarks.sections.{name}").TITLE


def _rewrite(page: Path, name: str, text: str) -> None:
    kept = sections_of(page.read_text("utf-8")) if page.exists() else {}
    kept[_title(name)] = text
    parts = [_HEAD]
    for each in SECTIONS:
        missing = f"Not measured yet: `make bench SECTIONS={each}` fills this in."
        parts += [f"## {_title(each)}", kept.get(_title(each), missing)]
    page.write_text("\n\n".join(parts) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}")
    parser.add_argument("--page", type=Path, default=HERE / "docs" / "benchmarks.md")
    parser.add_argument("--quick", action="store_true", help="try tiny sizes, and write nothing")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"no section '{unknown.pop()}'. Choose from {', '.join(SECTIONS)}.")
    for name in given.sections or SECTIONS:
        before, conditions = sum(os.times()[:4]), _conditions(name)
        parts = importlib.import_module(f"benchmarks.sections.{name}").text(given.quick)
        print(f"{name} took {sum(os.times()[:4]) - before:.0f} s of CPU", file=sys.stderr)
        if not given.quick:
            _rewrite(given.page, name, "\n\n".join([*parts, conditions]))


if __name__ == "__main__":
    main()
