"""Running a plan's missing tasks into a run directory."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from irfsim.core.estimates import Status
from irfsim.errors import RunError
from irfsim.kernels.preparing import COMPILING
from irfsim.plugins.interpreter import stop_interpreters
from irfsim.runner import machine, workers
from irfsim.runner.cluster import cluster
from irfsim.runner.faults import OutOfMemory
from irfsim.runner.memory import in_words
from irfsim.runner.notices import study_notices
from irfsim.runner.plan import Plan, Shard
from irfsim.runner.progress import Pace, duration, progress
from irfsim.runner.review import Review
from irfsim.runner.stopping import Stopping, keep_counts
from irfsim.runner.task import Task, TaskResult, joined, tapered
from irfsim.runner.wanted_diagnostics import check_diagnostics
from irfsim.store.chunks import Chunk, Key, read_chunk
from irfsim.store.counts import describe_counts
from irfsim.store.failures import has_status
from irfsim.store.manifest import Manifest
from irfsim.store.survey import Reappraisal
from irfsim.store.writer import RunWriter, open_writer, retry_rule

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
    brief: bool = False
    """Show only the progress, for a caller that sums up the run itself."""
    all_failed: bool = False
    """Set by `run`: whether the directory holds results, and no estimate among them."""
    _local_workers: int = 0
    _tasks_done: int = 0
    _seconds: float = 0.0
    _said: set[str] = field(default_factory=set)
    _machines: list[dict[str, Any]] = field(default_factory=list)
    """Those of a cluster's workers."""

    def run(self, review: Review, overwrite: bool = False, retry_errors: bool = False) -> None:
        plan, path, started = self.plan, review.path, time.monotonic()

        def before_run(previous: Manifest | None) -> Reappraisal:
            found = review.before_run(previous, self._replay)
            retry = retry_rule(plan.manifest, previous, retry_errors)
            keep_counts(path, plan.manifest, previous, found.stale, retry)
            return found

        with open_writer(
            path, plan.manifest, overwrite, self.shard, retry_errors, plan.cell_design, before_run
        ) as writer:
            self.say(*([] if self.brief else study_notices(plan)))
            self._say_once(review.notices)
            try:
                self._until_done(writer, review)
            finally:
                self._record(writer, time.monotonic() - started)
                if plan.precision:
                    writer.save_manifest()
            self.all_failed = self._nothing_estimated(writer)
        self._pass_on_notices(writer)
        if self.brief:
            return
        part = "" if self.shard is None else "Shard {}/{}: ".format(*self.shard)
        if self._tasks_done:
            self.say(
                f"{part}Finished in {duration(time.monotonic() - started)}; results are in {path}."
            )
        else:
            self.say(f"{part}Nothing is missing from {path}.")
        self.say(*describe_counts(plan.manifest))
        if writer.with_errors:
            self.say(
                f"Some replications of {', '.join(map(repr, writer.with_errors))} are stored as "
                "errors. If the cause is mended, --retry-errors computes them again."
            )

    def say(self, *lines: str) -> None:
        for line in () if self.quiet else lines:
            print(line, file=sys.stderr)

    def _say_once(self, notices: list[str]) -> None:
        self.say(*(notice for notice in notices if notice not in self._said))
        self._said.update(notices)

    def _replay(self, tasks: list[Task]) -> list[TaskResult]:
        """In a worker of its own, so that a crash spares this process."""
        for _ in range(_ATTEMPTS):
            with suppress(workers.WorkerLost), self._workers(1, 0.0) as pool:
                return list(pool.outcomes(tasks, self._say_compiling))
        raise RunError(
            "workers keep dying as they repeat a stored replication, perhaps in a plug-in. Nothing "
            "was changed. `irfsim check` tries each plug-in in irfsim's own process."
        )

    def _pass_on_notices(self, writer: RunWriter) -> None:
        self.say(*writer.notices)
        writer.notices.clear()

    def _record(self, writer: RunWriter, wall_seconds: float) -> None:
        if self._tasks_done:
            own = {"versions": writer.manifest.versions, "hardware": writer.manifest.hardware}
            writer.record(
                {
                    "shard": self.shard,
                    "tasks": self._tasks_done,
                    "cpu_seconds": round(self._seconds, 2),
                    "wall_seconds": round(wall_seconds, 2),
                    **next(iter(self._machines), own),
                    **({"workers": self._machines} if self._machines else {}),
                }
            )

    def _until_done(self, writer: RunWriter, review: Review) -> None:
        kept, fruitless = f"Finished work is kept in {writer.path}.", 0
        while fruitless < _ATTEMPTS:
            before = self._tasks_done
            try:
                return self._attempt(writer, review)
            except workers.WorkerLost:
                fruitless = fruitless + 1 if self._tasks_done == before else 1
                self.say("A worker died. Its unfinished tasks will be run again.")
            except OutOfMemory as error:
                raise RunError(f"{error} {kept} {self._memory_remedy()}") from None
            except RunError as error:
                if "Finished work" in str(error):
                    raise
                raise RunError(f"{error}\n{kept} Repeat the command to resume.") from None
        raise RunError(
            "workers keep dying, perhaps for lack of memory or in a plug-in. "
            f"{kept} {self._memory_remedy()}"
        )

    def _memory_remedy(self) -> str:
        fewer = ", with fewer --jobs," if self._local_workers > 1 else " with more memory"
        return f"Repeat the command{fewer} to resume."

    def _attempt(self, writer: RunWriter, review: Review) -> None:
        plan = self.plan
        stopping = Stopping(plan, plan.precision, writer) if plan.precision else None
        done = stopping.advance() if stopping else writer.inventory()
        self._pass_on_notices(writer)
        count, total = 0, 0.0
        for task in plan.tasks(done, self.shard):
            count, total = count + 1, total + task.weight
        if not count:
            return
        pace, starting = Pace(total), self._workers(count, total)
        jobs = self._local_workers
        where = self.scheduler or f"{jobs} worker{'s' * (jobs > 1)}"
        resuming = ", resuming" if any(done.values()) and self.shard is None else ""
        self.say(f"{plan.manifest.name}: {plan.describe()}; on {where}{resuming}.")
        with starting as pool, progress(plan.manifest.name, self.quiet) as show:
            compute = partial(pool.outcomes, compiling=self._say_compiling)
            self._say_once(check_diagnostics(plan, compute))
            for tasks in self._rounds(done, stopping, pace):
                for outcome in compute(tasks):
                    self._store(writer, outcome)
                    if stopping:
                        stopping.take(outcome)
                    pace.add(outcome.weight, outcome.busy_seconds)
                    show(pace.done / pace.total, pace.seconds_left(pool.count))
            review.after_run(compute)
        self._say_once(review.notices)

    def _rounds(
        self, done: dict[Key, list[Chunk]], stopping: Stopping | None, pace: Pace
    ) -> Iterator[Iterator[Task]]:
        """All the tasks at once or, under `precision`, those up to each cell's next check."""
        plan, jobs = self.plan, self._local_workers

        def sized(tasks: Iterator[Task], total: float) -> Iterator[Task]:
            return tapered(joined(tasks, total, jobs), total, jobs)

        if stopping is None:
            yield sized(plan.tasks(done, self.shard), pace.total)
        while stopping and stopping.counts:
            now, in_all = (
                sum(task.weight for task in plan.tasks(done, counts=counts))
                for counts in (stopping.counts, stopping.expected)
            )
            pace.total = pace.done + in_all
            yield sized(plan.tasks(done, counts=stopping.counts), now)
            done = stopping.advance()

    def _workers(self, tasks: int, seconds: float) -> AbstractContextManager[workers.Workers]:
        if self.scheduler is not None:
            return cluster(self.scheduler)
        wanted = self.jobs or (machine.usable_cores() if seconds > _WORTH_WORKERS else 1)
        wanted = min(wanted, tasks, workers.MOST_WORKERS if workers.can_start_processes() else 1)
        self._local_workers = min(wanted, self.plan.memory.workers_that_fit())
        if self._local_workers < wanted:
            size = in_words(self.plan.memory.worker_bytes)
            self.say(f"A worker needs about {size}: the memory holds {self._local_workers}.")
        # A plug-in may crash its process, so it gets one of its own unless --jobs 1 says not to.
        plug_ins = any(cell.code or e.code for cell, e in self.plan.manifest.pairs())
        apart = plug_ins and self.jobs != 1 and workers.can_start_processes()
        if self._local_workers > 1 or apart:
            stop_interpreters()  # those that validated the config
            return workers.processes(self._local_workers, plug_ins)
        return nullcontext(workers.ThisProcess())

    def _store(self, writer: RunWriter, outcome: TaskResult) -> None:
        for payload in outcome.payloads:
            writer.add(payload)
        self._tasks_done += 1
        self._seconds += outcome.seconds
        if outcome.machine and outcome.machine not in self._machines:
            self._machines.append(outcome.machine)
        for label, error in outcome.errors.items():
            if self._said.isdisjoint((label, error)):
                self.say(f"Replications of '{label}' failed with an exception. The first:", error)
            self._said |= {label, error}
            writer.with_errors[label] = None

    def _say_compiling(self) -> None:
        if COMPILING not in self._said:
            self._said.add(COMPILING)
            self.say(COMPILING)

    def _nothing_estimated(self, writer: RunWriter) -> bool:
        # A shard may have been dealt only cells that are infeasible.
        if self.shard is not None and self.shard[1] > 1 and not writer.with_errors:
            return False
        keep, done = writer.manifest.keep, writer.inventory()
        for cell, estimator in writer.manifest.pairs():
            for chunk in done.get(Key.of(cell, estimator), ()):
                payload = read_chunk(writer.root, keep, chunk)
                results = Status.OK, Status.EMPTY
                if payload and any(has_status(cell, keep, payload, each) for each in results):
                    return False
        return bool(done)
