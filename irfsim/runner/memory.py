"""What a study's work needs of the memory, and how much of it can be done at once."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from irfsim.config.study import Case, Study
from irfsim.core.costs import costs_of
from irfsim.core.estimator import Estimator
from irfsim.kernels.lanes import LANES
from irfsim.runner import machine
from irfsim.store.manifest import Manifest

_BATCH_VALUES = 1_000_000
_USUAL_BATCH, _LARGEST_BATCH = 256, 1024
_BATCH_SECONDS = 1.5
"""Guessed. Quick work gets a larger batch than usual, up to this, to spread NumPy's overhead."""
_BATCH_BYTES = 256e6
_COPIES = 3
"""Of a data set: the simulation's own, the sample, and its standardised form."""
_SUMMARISING = 10
"""Arrays the size of the estimates, held at once while their statistics are computed."""
_SUMMARY_BYTES = 1e9
"""Above this, a cell's estimators are summarised one by one, each simulating for itself."""
_PROCESS_BYTES = 300e6
"""What a worker takes before any work."""


def in_words(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size / 1e3:.0f} kB"


def _values(case: Case) -> int:
    problem = case.problem
    width = len(problem.names) + len(problem.controls) + len(problem.extras)
    return width * case.periods * (problem.units or 1)


def _regression_bytes(case: Case, estimator: Estimator, count: int) -> float:
    """For an estimator with no figure of its own: the least that one with its lags has taken."""
    lags, columns = getattr(estimator, "lags", 0), len(case.problem.names)
    width = min(lags * columns, case.periods) if isinstance(lags, int) else 0
    return 8 * (12 * width**2 + 10 * case.periods * columns) * -(-count // LANES)


def _batch_bytes(case: Case, estimators: Iterable[Estimator], count: int) -> float:
    """The peak while `count` data sets are simulated and fitted."""
    fits = (
        costs_of(e).memory(case.problem, case.periods, count) or _regression_bytes(case, e, count)
        for e in estimators
    )
    return 8 * _COPIES * count * _values(case) + max(fits, default=0)


class MemoryPlan:
    """Cells are named by their position in the study."""

    def __init__(
        self, study: Study, manifest: Manifest, seconds: Callable[[int, Sequence[int]], float]
    ) -> None:
        """`seconds` guesses the time of one replication of a cell, for some of its estimators."""
        self._study, self._manifest, self._seconds = study, manifest, seconds
        self._batches: dict[int, int] = {}

    def feasible(self, position: int) -> dict[int, Estimator]:
        """The estimators that have work to do in a cell."""
        cell = self._manifest.cells[position]
        entries = {i: self._study.estimators[i] for i in cell.estimators}
        return {i: e.estimator for i, e in entries.items() if e.label not in cell.infeasible}

    def batch(self, position: int) -> int:
        """Data sets to handle at once. No result depends on it."""
        if position not in self._batches:
            case, estimators = self._study.cases[position], self.feasible(position).values()
            quick = int(_BATCH_SECONDS / self._seconds(position, case.estimators))
            most = min(max(quick, _USUAL_BATCH), _LARGEST_BATCH, _BATCH_VALUES // _values(case))
            size = max(most // LANES * LANES, 1)
            allowed = max(_BATCH_BYTES, 1.25 * _batch_bytes(case, estimators, 1))
            while size > 1 and _batch_bytes(case, estimators, size) > allowed:
                size = size // 16 * 8 or size // 2
            self._batches[position] = size
        return self._batches[position]

    def groups(self, position: int, estimators: Sequence[int]) -> list[Sequence[int]]:
        """The estimators that go into one task together."""
        together = self._manifest.precision  # they all decide where the cell stops
        if not together and self._summary_bytes(position, estimators) > _SUMMARY_BYTES:
            return [[i] for i in estimators]
        return [estimators]

    def _summary_bytes(self, position: int, estimators: Sequence[int]) -> float:
        """Exact quantiles need all of a cell's estimates at once."""
        manifest = self._manifest
        if manifest.keep != "summaries":
            return 0.0
        rows, horizons = manifest.cells[position].shape
        held = sum(9 if manifest.estimators[i].level is None else 33 for i in estimators)
        return manifest.replications * rows * horizons * (2 * held + 8 * _SUMMARISING)

    def _task_bytes(self, position: int) -> tuple[float, float]:
        """The peaks of fitting, and of summarising."""
        case, estimators = self._study.cases[position], self.feasible(position).values()
        groups = self.groups(position, case.estimators)
        summarising = max(self._summary_bytes(position, group) for group in groups)
        return _batch_bytes(case, estimators, self.batch(position)), summarising

    @cached_property
    def _largest(self) -> int:
        return max(range(len(self._study.cases)), key=lambda i: max(self._task_bytes(i)))

    @property
    def worker_bytes(self) -> float:
        """What a worker needs for the largest task."""
        return _PROCESS_BYTES + max(self._task_bytes(self._largest))

    def workers_that_fit(self) -> int:
        return max(int(min(machine.total_memory() / self.worker_bytes, 1e6)), 1)

    def require_room(self) -> None:
        """Refuse a study of which some task cannot fit on this machine."""
        if self.worker_bytes <= (limit := machine.process_memory()):
            return
        case, (fitting, summarising) = (
            self._study.cases[self._largest],
            self._task_bytes(self._largest),
        )
        sizes = {i: _batch_bytes(case, [e], 1) for i, e in self.feasible(self._largest).items()}
        block, where = case.entry.block, f"DGP '{case.entry.label}' at T = {case.periods:,}"
        what, remedy = f"one data set of {where}", "fewer periods, variables, lags or horizons"
        if summarising > fitting:
            what = f"summarising every replication of {where}"
            remedy = "`keep: draws`, fewer replications, responses or horizons"
        elif sizes:
            entry = self._study.estimators[max(sizes, key=sizes.__getitem__)]
            block, what = entry.block, f"'{entry.label}' on {what}"
        raise block.place.error(
            f"{what} needs about {in_words(self.worker_bytes)} of memory, and a process here may "
            f"have {in_words(limit)}. Use {remedy}, or a larger machine."
        )
