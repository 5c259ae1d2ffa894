"""Running a plan's missing tasks into a run directory."""

import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from irfsim.errors import RunError
from irfsim.runner.backends import WorkerLost, outcomes
from irfsim.runner.machine import usable_cores
from irfsim.runner.plan import Plan, Shard
from irfsim.runner.progress import duration, progress
from irfsim.store.writer import RunWriter, open_writer

_ATTEMPTS = 3
_WORTH_WORKERS = 2.0
"""Guessed seconds of work."""


@dataclass
class Execution:
    """One command's work on a run."""

    plan: Plan
    jobs: int | None
    """By default every usable core, unless the work is too little to be worth starting workers."""
    shard: Shard | None = None
    scheduler: str | None = None
    quiet: bool = False
    _tasks_done: int = 0
    _seconds: float = 0.0
    _failing: set[str] = field(default_factory=set)

    def run(self, path: Path, overwrite: bool = False) -> None:
        manifest, started = self.plan.manifest, time.monotonic()
        with open_writer(path, manifest, overwrite, self.shard) as writer:
            self.say(*self.plan.notices())
            try:
                self._until_done(writer)
            finally:
                if self._tasks_done:
                    writer.record(
                        {
                            "shard": self.shard,
                            "tasks": self._tasks_done,
                            "cpu_seconds": round(self._seconds, 2),
                            "wall_seconds": round(time.monotonic() - started, 2),
                            "versions": manifest.versions,
                            "hardware": manifest.hardware,
                        }
                    )
        part = "" if self.shard is None else "Shard {}/{}: ".format(*self.shard)
        if self._tasks_done:
            self.say(
                f"{part}Finished in {duration(time.monotonic() - started)}; results are in {path}."
            )
        else:
            self.say(f"{part}Nothing is missing from {path}.")

    def say(self, *lines: str) -> None:
        for line in () if self.quiet else lines:
            print(line, file=sys.stderr)

    def _until_done(self, writer: RunWriter) -> None:
        fruitless = 0
        while fruitless < _ATTEMPTS:
            before = self._tasks_done
            try:
                return self._attempt(writer)
            except WorkerLost:
                fruitless = fruitless + 1 if self._tasks_done == before else 1
                self.say("A worker died. Its unfinished tasks will be run again.")
            except MemoryError:
                break
        raise RunError(
            "workers keep dying, perhaps for lack of memory or in a plug-in. Finished work is kept "
            f"in {writer.path}. Repeat the command, with fewer --jobs, to resume."
        )

    def _attempt(self, writer: RunWriter) -> None:
        plan, done = self.plan, writer.inventory()
        self.say(*writer.notices)
        writer.notices.clear()
        count, total = 0, 0.0
        for task in plan.tasks(done, self.shard):
            count, total = count + 1, total + task.weight
        if not count:
            return
        jobs = min(self.jobs or (usable_cores() if total > _WORTH_WORKERS else 1), count)
        where = self.scheduler or f"{jobs} worker{'s' * (jobs > 1)}"
        resuming = ", resuming" if done and self.shard is None else ""
        self.say(f"{plan.manifest.name}: {plan.describe()}; on {where}{resuming}.")
        with (
            progress(plan.manifest.name, total, self.quiet) as advance,
            outcomes(plan.tasks(done, self.shard), jobs, self.scheduler) as finished,
        ):
            for outcome in finished:
                for payload in outcome.payloads:
                    writer.add(payload)
                self._tasks_done += 1
                self._seconds += outcome.seconds
                advance(outcome.weight)
                self._report_errors(outcome.errors)

    def _report_errors(self, errors: dict[str, str]) -> None:
        for label, error in errors.items():
            if self._failing.isdisjoint((label, error)):
                self.say(
                    f"Replications of '{label}' failed with an exception. The first:",
                    error,
                )
            self._failing |= {label, error}
