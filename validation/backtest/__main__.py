"""Judge `advise` on known processes, and write the results page. Run it by `make backtest`."""

import argparse
import json
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from irfsim.advice.decision import Rule
from irfsim.store.locations import file_stem
from validation.backtest.collect import (
    MOST_DATA_SETS,
    Process,
    advise_on,
    known_processes,
    true_scores,
)
from validation.backtest.judge import Case
from validation.backtest.page import results_page

DATA_SETS = {"tuning": 4, "held out": 6}


def _stored(path: Path, compute: Callable[..., Any], *arguments: Any) -> Any:
    if not path.exists():
        scratch = path.with_suffix(".part")
        scratch.write_text(json.dumps(compute(*arguments)), encoding="utf-8")
        scratch.replace(path)
    return json.loads(path.read_text(encoding="utf-8"))


def cases_of(process: Process, folder: Path, data_sets: int, jobs: int, rule: Rule) -> list[Case]:
    """Whatever `folder` lacks is computed."""
    folder = folder / file_stem(process.name)
    folder.mkdir(parents=True, exist_ok=True)
    parallel, stored = Parallel(jobs), delayed(_stored)
    records = parallel(
        stored(folder / f"advice_{number}.json", advise_on, process, number)
        for number in range(data_sets)
    )
    listed = {
        each["key"]: each["entries"]
        for record in records
        for each in (*record["candidates"].values(), record["simple_estimate"])
        if each
    }
    scores = parallel(
        stored(folder / f"truth_{key}.json", true_scores, process, entries)
        for key, entries in listed.items()
    )
    truths = {
        key: {name: np.array(values) for name, values in each.items()}
        for key, each in zip(listed, scores, strict=True)
    }
    return [Case(record, truths, number, rule) for number, record in enumerate(records)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("--data-sets", type=int, help=f"for each DGP; by default {DATA_SETS}")
    parser.add_argument("--half", choices=["tuning", "held out"], help="both by default")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--scores", type=Path, default=Path("results/runs/advice_backtest"))
    parser.add_argument("--resume", action="store_true", help="keep the scores that are there")
    flags = parser.parse_args()
    if flags.data_sets is not None and not 1 <= flags.data_sets <= MOST_DATA_SETS:
        parser.error(f"--data-sets must be from 1 to {MOST_DATA_SETS}.")
    processes = [each for each in known_processes() if flags.half in (None, each.half)]
    cases = {}
    for process in processes:
        if not flags.resume:
            shutil.rmtree(flags.scores / file_stem(process.name), ignore_errors=True)
        count = flags.data_sets or DATA_SETS[process.half]
        cases[process.name] = cases_of(process, flags.scores, count, flags.jobs, Rule())
        print(f"{process.name}: done", file=sys.stderr)
    flags.page.write_text(results_page(processes, cases), encoding="utf-8")


if __name__ == "__main__":
    main()
