"""Finding each cell's number of replications under `precision`.

A cell is checked at a sequence of counts, each time on its first so many replications, whatever
else is stored. Kept draws are checked here, between rounds of tasks. Under `keep: summaries` a
cell is one task, which checks itself.
"""

import time
from collections.abc import Collection, Iterator
from pathlib import Path

from irfsim.errors import StoreError
from irfsim.runner.plan import Plan
from irfsim.runner.task import TaskResult
from irfsim.statistics.precision import Check, Precision
from irfsim.statistics.statistic import Replications
from irfsim.statistics.summary import needs_se
from irfsim.store.chunks import Chunk, Key, gaps
from irfsim.store.manifest import Cell, Manifest
from irfsim.store.reader import StoredRun
from irfsim.store.survey import Retry, survey
from irfsim.store.writer import RunWriter

_SAVING_INTERVAL = 5.0


def keep_counts(
    path: Path, manifest: Manifest, previous: Manifest | None, stale: Collection[Key], retry: Retry
) -> None:
    """Take over the counts that the same rule has found from results that still stand."""
    if not manifest.precision or previous is None or previous.precision != manifest.precision:
        return
    # The limit matters only to a cell that reaches it.
    limits = previous.replications, manifest.replications
    most = limits[0] if limits[0] == limits[1] else min(limits[0] - 1, limits[1])
    found = {_keys(previous, c): c for c in previous.cells if c.replications}
    for cell in manifest.cells:
        if (old := found.get(_keys(manifest, cell))) and previous.count(old) <= most:
            cell.replications, cell.largest_errors = old.replications, old.largest_errors
    done = survey(path, manifest, retry).done
    for cell in manifest.cells:
        span = range(manifest.count(cell))
        if any(key in stale or gaps(done.get(key, ()), span) for key in _keys(manifest, cell)):
            cell.replications, cell.largest_errors = None, {}


def _keys(manifest: Manifest, cell: Cell) -> frozenset[Key]:
    return frozenset(Key.of(cell, estimator) for estimator in manifest.estimators_of(cell))


class Stopping:
    """The cells whose count is still open, by their position in the study."""

    def __init__(self, plan: Plan, precision: Precision, writer: RunWriter) -> None:
        self._manifest, self._precision, self._writer = plan.manifest, precision, writer
        cells = plan.manifest.cells
        first = precision.first if plan.manifest.keep == "draws" else precision.limit
        self.counts = {i: first for i, cell in enumerate(cells) if cell.replications is None}
        """What each needs for its next check."""
        self.expected: dict[int, int] = {}
        """A guess at what it will need in the end."""
        self._positions = {(cell.dgp, cell.sample_size): i for i, cell in enumerate(cells)}
        self._saved = time.monotonic()

    def advance(self) -> dict[Key, list[Chunk]]:
        """Make every check that the stored draws allow, and return the open cells' chunks."""
        if self._manifest.keep == "summaries" or not self.counts:
            return {}
        run = StoredRun(self._writer.root)
        done: dict[Key, list[Chunk]] = {}
        for position in list(self.counts):
            cell = self._manifest.cells[position]
            own = {Key.of(cell, e): run.chunks(cell, e) for e in self._manifest.estimators_of(cell)}
            while count := self.counts.get(position):
                if any(gaps(chunks, range(count)) for chunks in own.values()):
                    done |= own
                    break
                self._follow(position, self._precision.check(count, self._first(run, cell, count)))
        return done

    def take(self, outcome: TaskResult) -> None:
        """Note where a task has stopped by itself, once its summaries are stored."""
        if outcome.stopped is not None:
            place, check = outcome.stopped
            self._follow(self._positions[place], check)

    def _follow(self, position: int, check: Check) -> None:
        if check.following is not None:
            self.counts[position] = check.following
            self.expected[position] = max(check.needed, check.following)
            return
        cell = self._manifest.cells[position]
        cell.replications, cell.largest_errors = check.replications, check.errors
        del self.counts[position]
        if time.monotonic() - self._saved > _SAVING_INTERVAL:  # a manifest can take megabytes
            self._writer.save_manifest()
            self._saved = time.monotonic()

    def _first(self, run: StoredRun, cell: Cell, count: int) -> Iterator[Replications]:
        se = needs_se(self._precision.targets)
        for estimator in self._manifest.estimators_of(cell):
            if se and estimator.level and run.predates(cell, estimator, "se"):
                raise StoreError(
                    f"`precision` needs the standard errors of '{estimator.label}', which an "
                    f"earlier release did not store in {self._writer.path}. Repeat the command "
                    'with --recompute "*", or without that statistic.'
                )
            draws = run.draws(cell, estimator, se).map(lambda values: values[:count])
            yield Replications(draws, *cell.truths())
