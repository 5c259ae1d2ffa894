"""From a study to its manifest, and to the tasks that are still to do."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from irfsim.config.study import Case, Study
from irfsim.core.costs import guessed_seconds
from irfsim.core.estimator import all_cautions
from irfsim.core.options import digest
from irfsim.core.resolving import estimand
from irfsim.runner import machine
from irfsim.runner.memory import MemoryPlan
from irfsim.runner.task import TASK_SECONDS, Task
from irfsim.runner.truth_facts import TruthFacts
from irfsim.statistics.precision import Precision
from irfsim.statistics.summary import STATISTICS
from irfsim.store import corrections
from irfsim.store.agreement import stream_draws
from irfsim.store.chunks import Chunk, Key, gaps, usable
from irfsim.store.manifest import Cell, EstimatorRecord, Manifest

_TASK_REPLICATIONS = 2048
_TASK_ESTIMATES = 1_000_000

Shard = tuple[int, int]


class Plan:
    """The division into tasks depends on the study alone, so that shards agree on it."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._costs: dict[int, dict[int, float]] = {}
        self._truths = TruthFacts(study)
        settings = study.settings
        records = [
            EstimatorRecord(
                label=entry.label,
                design=digest(entry.estimator.definition()),
                code=entry.estimator.code_digest(),
                options=entry.estimator.model_dump(mode="json"),
                definition=entry.estimator.definition(),
                level=entry.estimator.interval_level(),
                tags=entry.tags,
            )
            for entry in study.estimators
        ]
        self.manifest = Manifest(
            name=settings.name,
            title=settings.title,
            notes=settings.notes,
            seed=settings.seed,
            replications=settings.replications,
            precision=settings.precision or {},
            keep=settings.keep,
            faults_stop=True,
            command=study.command,
            config=study.config,
            versions=machine.versions(),
            hardware=machine.hardware(),
            stream_draws=stream_draws(),
            estimators=records,
            cells=[self._cell(case) for case in study.cases],
            tables=study.tables,
            figures=study.figures,
            published=study.published,
        )
        for cell, record in self.manifest.pairs():
            if revision := len(corrections.reasons(self.manifest, cell, record)):
                cell.revisions[record.label] = revision
        self.memory = MemoryPlan(study, self.manifest, self.seconds)
        self.precision = self._precision()

    def _precision(self) -> Precision | None:
        if not (targets := self.manifest.precision):
            return None
        if all(STATISTICS[name].of_intervals or name == "joint_coverage" for name in targets):
            for case in self.study.cases:
                if all(self.manifest.estimators[i].level is None for i in case.estimators):
                    raise case.entry.block.place.error(
                        f"`precision` asks for {' and '.join(targets)}, but no estimator of the "
                        f"DGP '{case.entry.label}' has a confidence interval. Give one an "
                        "`interval`, or add a statistic such as `bias` to `precision`."
                    )
        return Precision(targets, self.manifest.replications)

    def _cell(self, case: Case) -> Cell:
        problem, dgp, kept = case.problem, case.entry.dgp, list(case.problem.horizons)
        estimators = [self.study.estimators[position] for position in case.estimators]
        reasons = {e.label: e.estimator.infeasibility(problem, case.periods) for e in estimators}
        cautions = {e.label: all_cautions(e.estimator, problem) for e in estimators}
        cautions = {label: found for label, found in cautions.items() if found}
        truth_se = dgp.truth_se(problem, case.periods)
        return Cell(
            dgp=case.entry.label,
            sample_size=case.periods,
            design=self._design(case, case.periods),
            code=dgp.code_digest(),
            kind=dgp.kind,
            identification=problem.identification,
            shock=dgp.shock_size(problem),
            responses=list(problem.outputs),
            horizons=[None] if problem.parameters else [*kept],
            truth=case.truth[:, kept].tolist(),
            truth_se=None if truth_se is None else truth_se[:, kept].tolist(),
            fixed=np.argwhere(dgp.fixed(problem)[:, kept]).tolist(),
            estimators=list(case.estimators),
            infeasible={label: reason for label, reason in reasons.items() if reason},
            cautions={label: [c.text for c in found] for label, found in cautions.items()},
            caution_topics={label: [c.topic for c in found] for label, found in cautions.items()},
            tags=case.entry.tags,
            **self._truths.of(case),
        )

    def _design(self, case: Case, periods: int) -> str:
        seed = self.study.settings.seed
        return digest([seed, case.entry.dgp.definition(), periods, estimand(case.problem)])

    @cached_property
    def _designs(self) -> dict[tuple[str, int], str]:
        return {(cell.dgp, cell.sample_size): cell.design for cell in self.manifest.cells}

    @cached_property
    def _cases(self) -> dict[str, Case]:
        return {case.entry.label: case for case in self.study.cases}

    def cell_design(self, dgp: str, periods: int) -> str:
        """The design of a DGP's cell, also at a sample size that the study lacks."""
        if (dgp, periods) not in self._designs:
            self._designs[dgp, periods] = self._design(self._cases[dgp], periods)
        return self._designs[dgp, periods]

    def describe(self) -> str:
        counts = {
            "DGP": len({cell.dgp for cell in self.manifest.cells}),
            "sample size": len(self.study.settings.sample_sizes),
            "estimator": len({record.label for record in self.manifest.estimators}),
            "replication": self.manifest.replications,
        }
        *parts, last = (f"{count:,} {noun}{'s' * (count > 1)}" for noun, count in counts.items())
        return ", ".join([*parts, f"up to {last}" if self.precision else last])

    def seconds(self, position: int, estimators: Sequence[int]) -> float:
        """The guess for simulating one replication and applying these estimators."""
        case, costs = self.study.cases[position], self.costs(position)
        return case.entry.dgp.seconds(case.periods) + sum(costs[i] for i in estimators)

    def costs(self, position: int) -> dict[int, float]:
        """The guessed seconds for one replication of a cell, by estimator."""
        if position not in self._costs:
            case = self.study.cases[position]
            self._costs[position] = dict.fromkeys(case.estimators, 0.0) | {
                i: guessed_seconds(estimator, case.problem, case.periods)
                for i, estimator in self.memory.feasible(position).items()
            }
        return self._costs[position]

    def task(self, position: int, estimators: Sequence[int], span: range) -> Task:
        case, manifest = self.study.cases[position], self.manifest
        return Task(
            manifest.seed,
            manifest.keep,
            manifest.cells[position],
            case.entry.dgp,
            case.problem,
            tuple((manifest.estimators[i], self.study.estimators[i].estimator) for i in estimators),
            span,
            len(span) * self.seconds(position, estimators),
            self.memory.batch(position),
        )

    def block_size(self, position: int, shards: int = 1) -> int:
        """Replications in one task: a few seconds' worth, and fewer if workers would idle."""
        manifest, problem = self.manifest, self.study.cases[position].problem
        if manifest.keep == "summaries":
            return manifest.replications
        estimators = manifest.cells[position].estimators
        seconds = self.seconds(position, estimators)
        spread = manifest.replications * len(manifest.cells) / (8 * shards)
        size = min(
            TASK_SECONDS / seconds,
            _TASK_REPLICATIONS,
            _TASK_ESTIMATES / (len(estimators) * math.prod(problem.shape)),
            spread if shards > 1 else max(spread, 0.1 / seconds),
        )
        return 2 ** int(math.log2(max(size, 1)))

    def tasks(
        self,
        done: Mapping[Key, list[Chunk]],
        shard: Shard | None = None,
        counts: Mapping[int, int] | None = None,
    ) -> Iterator[Task]:
        """The missing work, lazily, so that memory does not grow with the replications.

        Under `precision` it is that of the cells that have not stopped, up to their `counts` by
        position, or else up to the limit.
        """
        manifest, (index, shards), blocks_before = self.manifest, shard or (1, 1), 0
        # The dearest cells go first, so that no worker waits for a long task at the end.
        order = sorted(range(len(manifest.cells)), key=lambda i: -sum(self.costs(i).values()))
        for position in order:
            cell, missing = manifest.cells[position], {}
            count = (counts or {}).get(position, manifest.replications)
            if cell.replications is not None:
                continue
            if self.precision and manifest.keep == "summaries":
                task = self.task(position, cell.estimators, range(count))
                yield replace(task, precision=self.precision)
                continue
            for i in cell.estimators:
                chunks = done.get(Key.of(cell, manifest.estimators[i]), ()) if done else ()
                missing[i] = gaps(usable(chunks, manifest.keep, count), range(count))
            size = self.block_size(position, shards)
            starts = range(0, count, size)
            for start in starts[(index - 1 - blocks_before) % shards :: shards]:
                wanted = defaultdict(list)
                for i, spans in missing.items():
                    for span in spans:
                        if part := range(max(span.start, start), min(span.stop, start + size)):
                            wanted[part].append(i)
                for part, estimators in wanted.items():
                    for group in self.memory.groups(position, estimators):
                        yield self.task(position, group, part)
            blocks_before += len(starts)
