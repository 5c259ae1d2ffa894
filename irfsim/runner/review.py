"""Making sure that stored results still hold, before a run adds to them.

Hashes show a change to the config, and to the files that irfsim knows of. For anything else, such
as a data file that is not listed or a new version of a package, it computes a little again.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from irfsim.core.estimator import has_user_code
from irfsim.core.text import matches
from irfsim.errors import IrfsimError, StoreError, suggest
from irfsim.runner.plan import Plan
from irfsim.runner.task import Task, TaskResult
from irfsim.store.agreement import agree, same_streams, with_other_truth
from irfsim.store.chunks import Chunk, Key, by_key, list_chunks, read_chunk
from irfsim.store.codec import Specimen, decode_specimen
from irfsim.store.manifest import Cell, EstimatorRecord, Manifest
from irfsim.store.survey import SET_ASIDE, Reappraisal

Compute = Callable[[list[Task]], Iterable[TaskResult]]


class Pair(NamedTuple):
    """Positions among a manifest's cells and estimators."""

    cell: int
    estimator: int


@dataclass
class Review:
    plan: Plan
    path: Path
    recompute: Collection[str] = ()
    """Labels of estimators or DGPs whose results are to be computed again in any case."""
    notices: list[str] = field(default_factory=list)
    _replayed: set[Pair] = field(default_factory=set)
    _errors: dict[Pair, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        entries, cells = self.plan.study.estimators, self.plan.manifest.cells
        self._users = {i for i, entry in enumerate(entries) if has_user_code(entry.estimator)}
        self._stale_estimators: set[int] = set()
        self._stale_dgps: set[str] = set()
        for pattern in self.recompute:
            estimators = {
                i
                for i, entry in enumerate(entries)
                if matches(entry.label, pattern) or matches(entry.point_label, pattern)
            }
            dgps = {cell.dgp for cell in cells if matches(cell.dgp, pattern)}
            if not (estimators or dgps):
                hint = suggest(pattern, [*(e.label for e in entries), *(c.dgp for c in cells)])
                raise IrfsimError(f"--recompute: no estimator or DGP is called '{pattern}'. {hint}")
            self._stale_estimators |= estimators
            self._stale_dgps |= set() if estimators else dgps

    def before_run(self, previous: Manifest | None, compute: Compute) -> Reappraisal:
        """What must be computed again. Raises `StoreError` if the run cannot go on."""
        renamed: dict[Key, Key] = {}
        if previous is not None:
            self._compare_streams(previous)
            self._compare_truths(previous)
            renamed = self._from_earlier_release(previous)
        stored = self._specimens({new: old for old, new in renamed.items()})
        first = {pair: found[0] for pair, found in self._replay(stored, compute).items()}
        differing = {p: stored[p] for p in stored if not agree(stored[p].values, first[p])}
        # Twice in one worker, since two new workers would agree on a function that keeps a state.
        repeats = self._replay(differing, compute, times=2)
        varying = {p for p in differing for again in repeats[p] if not agree(first[p], again)}
        self._say_unrepeatable(varying)
        self._blame(differing.keys() - varying, stored.keys() - differing.keys())
        stale = {self._key(pair) for pair in self._stale_pairs()}
        return Reappraisal(stale, {old: new for old, new in renamed.items() if new not in stale})

    def after_run(self, compute: Compute) -> None:
        """Give notice of a plug-in that does not repeat what it has just computed."""
        self._stale_estimators, self._stale_dgps = set(), set()
        stored = {p: found for p, found in self._specimens({}).items() if p not in self._replayed}
        now = self._replay(stored, compute)
        self._say_unrepeatable({p for p in stored if not agree(stored[p].values, now[p][0])})

    def _compare_streams(self, previous: Manifest) -> None:
        manifest = self.plan.manifest
        if not same_streams(previous, manifest.stream_draws):
            before, now = (each.versions.get("numpy") for each in (previous, manifest))
            raise StoreError(
                f"{self.path} was made with other random numbers: NumPy {before} drew them, and "
                f"this is NumPy {now}. Nothing was changed. Install that version, or use --out for "
                "a new directory, or --overwrite to delete those results."
            )

    def _compare_truths(self, previous: Manifest) -> None:
        cases = {(case.entry.label, case.periods): case for case in self.plan.study.cases}
        for old, cell in with_other_truth(previous, self.plan.manifest):
            case = cases[cell.dgp, cell.sample_size]
            with np.errstate(all="ignore"):
                again = case.entry.dgp.truth(case.problem, case.periods)
            if agree(cell.truth, again[:, list(case.problem.horizons)]):
                self._stale_dgps.add(cell.dgp)
                self._say(f"The true responses of the DGP '{cell.dgp}' have changed.")
            else:
                cell.truth = old.truth
                self._say(
                    f"The true responses of the DGP '{cell.dgp}' are not reproducible, so the "
                    "stored ones are kept. Give their simulation a fixed seed."
                )

    def _from_earlier_release(self, previous: Manifest) -> dict[Key, Key]:
        """They hashed a plug-in's own file alone, and their results stay if a replay agrees."""
        manifest, renamed = self.plan.manifest, {}
        if previous.stream_draws is not None or manifest.keep != "draws":
            return {}
        coded = [(c, e) for c, e in previous.pairs() if c.code or e.code]
        before = {Key.of(*pair).slot: pair for pair in coded}
        for cell, estimator in manifest.pairs() if before else ():
            if pair := before.get((key := Key.of(cell, estimator)).slot):
                codes = zip((cell.code, estimator.code), (pair[0].code, pair[1].code), strict=True)
                same = all(now.startswith(old) if old else not now for now, old in codes)
                if same and pair[0].revisions == cell.revisions and Key.of(*pair) != key:
                    renamed[Key.of(*pair)] = key
        return renamed

    def _specimens(self, old_keys: dict[Key, Key]) -> dict[Pair, Specimen]:
        """A stored replication of every estimator on each user's DGP, of each user's estimator on
        one built-in DGP, and of all such results that are coming back after being set aside."""
        manifest, found, covered = self.plan.manifest, {}, set()
        pairs = [
            Pair(position, i)
            for position, cell in enumerate(manifest.cells)
            for i in (cell.estimators if cell.code else self._users.intersection(cell.estimators))
            if cell.dgp not in self._stale_dgps and i not in self._stale_estimators
        ]
        roots = (self.path, self.path / SET_ASIDE) if pairs else ()
        listings = [(root, by_key(list_chunks(root / manifest.keep))) for root in roots]
        for pair in pairs:
            cell, key = manifest.cells[pair.cell], self._key(pair)
            key, subject = old_keys.get(key, key), (cell.code and cell.dgp, pair.estimator)
            root, chunks = next(((r, k[key]) for r, k in listings if key in k), (self.path, []))
            wanted = subject not in covered or root != self.path
            if wanted and (specimen := self._best(root, cell, chunks)):
                found[pair] = specimen
                if root == self.path and specimen.has_estimates:
                    covered.add(subject)
        return found

    def _best(self, root: Path, cell: Cell, chunks: Sequence[Chunk]) -> Specimen | None:
        """The first that has estimates, or else one that failed."""
        keep, specimen = self.plan.manifest.keep, None
        for payload in filter(None, (read_chunk(root, keep, chunk) for chunk in chunks)):
            if (specimen := decode_specimen(cell, keep, payload)) and specimen.has_estimates:
                break
        return specimen

    def _replay(
        self, stored: dict[Pair, Specimen], compute: Compute, times: int = 1
    ) -> dict[Pair, list[np.ndarray]]:
        manifest, grouped, found = self.plan.manifest, defaultdict(list), defaultdict(list)
        for pair, specimen in stored.items():
            grouped[pair.cell, specimen.replication].append(pair.estimator)
        tasks = [self.plan.task(c, each, range(r, r + 1)) for (c, r), each in grouped.items()]
        pairs = {self._key(pair): pair for pair in stored}
        for outcome in compute(tasks * times) if tasks else ():
            for payload in outcome.payloads:
                cell, estimator = self._named(pair := pairs[payload.chunk.key])
                again = decode_specimen(cell, manifest.keep, payload)
                assert again is not None
                found[pair].append(again.values)
                if estimator.label in outcome.errors and stored[pair].has_estimates:
                    self._errors[pair] = outcome.errors[estimator.label]
        self._replayed |= stored.keys()
        return found

    def _blame(self, changed: set[Pair], unchanged: set[Pair]) -> None:
        for pair in sorted(changed & self._errors.keys()):
            cell, estimator = self._named(pair)
            label = estimator.label if pair.estimator in self._users else cell.dgp
            raise StoreError(
                f"'{estimator.label}' on the DGP '{cell.dgp}' now fails in a replication for which "
                f"{self.path} holds a result:\n{self._errors[pair]}\nNothing was changed. Fix the "
                f'cause, or replace those results with --recompute "{label}".'
            )
        for words, dgp, position in self._suspects(changed, unchanged):
            self._stale_dgps |= {dgp} if dgp else set()
            self._stale_estimators |= set() if position is None else {position}
            self._say(
                f"{words} no longer gives the stored result for the same replication. A file that "
                "it reads or a package that it uses has changed."
            )
        # Results that rest on a changed plug-in are stale, and have not been replayed.
        self._replayed -= set(self._stale_pairs())

    def _suspects(
        self, differing: set[Pair], agreeing: set[Pair]
    ) -> Iterator[tuple[str, str | None, int | None]]:
        """For each difference: its cause in words, and the DGP and the estimator it may lie in."""
        for pair in sorted(differing):
            cell, estimator = self._named(pair)
            by_built_in = any(
                p.cell == pair.cell and p.estimator not in self._users for p in differing
            )
            if by_built_in:
                yield f"The DGP '{cell.dgp}'", cell.dgp, None
            elif not cell.code or any(p.cell == pair.cell for p in agreeing):
                yield f"The estimator '{estimator.label}'", None, pair.estimator
            else:
                words = f"The DGP '{cell.dgp}' or the estimator '{estimator.label}'"
                yield words, cell.dgp, pair.estimator

    def _say_unrepeatable(self, varying: set[Pair]) -> None:
        for words, _, _ in self._suspects(varying, self._replayed - varying):
            self._say(
                f"{words} is not reproducible: it gives different results for the same "
                "replication. Its results are kept, but they depend on how the work was divided, "
                "and a change to a file that is not under `files` would go unnoticed. In Python, "
                "draw random numbers from the argument `rng`."
            )

    def _stale_pairs(self) -> Iterator[Pair]:
        if self._stale_dgps or self._stale_estimators:
            for position, cell in enumerate(self.plan.manifest.cells):
                for i in cell.estimators:
                    if cell.dgp in self._stale_dgps or i in self._stale_estimators:
                        yield Pair(position, i)

    def _named(self, pair: Pair) -> tuple[Cell, EstimatorRecord]:
        return self.plan.manifest.cells[pair.cell], self.plan.manifest.estimators[pair.estimator]

    def _key(self, pair: Pair) -> Key:
        return Key.of(*self._named(pair))

    def _say(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
