"""What a run directory holds, set against what its design asks for. Nothing is changed here.

Other programs read `draws/` as one data set, so it must hold each replication of the design once,
and nothing else. The writer carries out what a survey finds.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path

from irfsim.store.chunks import (
    DIAGNOSTICS,
    Chunk,
    Key,
    by_key,
    gaps,
    list_chunks,
    read_chunk,
    usable,
)
from irfsim.store.failures import has_errors
from irfsim.store.files import anchored
from irfsim.store.manifest import Cell, EstimatorRecord, Manifest
from irfsim.store.migration import is_current

SET_ASIDE = "set_aside"
"""What the design does not ask for now. It comes back when it does."""
SUPERSEDED = "superseded"
"""What has been computed again. It never comes back."""

Retry = Callable[[Cell, EstimatorRecord], bool]
"""Whether an entry's replications of status `error` are to be computed again."""


class Removal(Enum):
    """Why a chunk leaves the data set."""

    UNWANTED = auto()
    REPEATED = auto()
    DAMAGED = auto()
    EDITED = auto()
    CORRECTED = auto()
    RETRIED = auto()
    OLD_COLUMNS = auto()
    """It returns at once, with the present columns."""

    @property
    def folder(self) -> str:
        replaced = self in (Removal.EDITED, Removal.CORRECTED, Removal.RETRIED)
        return SUPERSEDED if replaced else SET_ASIDE


@dataclass
class Reappraisal:
    """What a review has found of the stored results, beyond what their names tell."""

    stale: set[Key]
    """To be computed again."""
    renamed: dict[Key, Key]
    """Still valid, but now under another key."""


@dataclass
class Survey:
    done: dict[Key, list[Chunk]] = field(default_factory=dict)
    """The replications that need no computing, in order."""
    leaving: dict[Chunk, Removal] = field(default_factory=dict)
    returning: list[tuple[Chunk, range]] = field(default_factory=list)
    """The wanted parts of chunks that are set aside, or are about to be."""
    strays: list[Path] = field(default_factory=list)
    """Whatever lies among the chunks and is not one."""
    orphans: list[Chunk] = field(default_factory=list)
    """Diagnostics without results: left by a kill, or being written by another shard."""
    with_errors: dict[str, None] = field(default_factory=dict)
    """The labels of the estimators that have replications of status `error`."""
    edited: dict[str, None] = field(default_factory=dict)
    """The labels of those with results that leave as `Removal.EDITED`."""


def survey(
    path: Path,
    manifest: Manifest,
    retry: Retry = lambda cell, estimator: False,
    trusted: Collection[Chunk] = (),
) -> Survey:
    """`trusted` chunks are known to be sound, and are not read again."""
    return _Surveyor(anchored(path), manifest, retry, trusted).run()


@dataclass
class _Surveyor:
    path: Path
    manifest: Manifest
    retry: Retry
    trusted: Collection[Chunk]
    found: Survey = field(default_factory=Survey)
    _old: set[Chunk] = field(default_factory=set)

    def run(self) -> Survey:
        keep, found = self.manifest.keep, self.found
        diagnostics = list_chunks(self.path / DIAGNOSTICS)
        listed = list_chunks(self.path / keep)
        present, aside = by_key(listed), by_key(list_chunks(self.path / SET_ASIDE / keep))
        slots = {}
        for cell, estimator in self.manifest.pairs() if present or aside else ():
            key = Key.of(cell, estimator)
            slots[key.slot] = cell, estimator
            if done := self._choose(cell, estimator, present.pop(key, []), aside.get(key, [])):
                found.done[key] = done
        for key, chunks in present.items():
            reason = _outdated(key, *slots[key.slot]) if key.slot in slots else Removal.UNWANTED
            found.leaving |= dict.fromkeys(chunks, reason)
            if reason is Removal.EDITED:
                found.edited[slots[key.slot][1].label] = None
        found.orphans = list(set(diagnostics).difference(listed))
        # A folder of such a name with no chunk in it may be the user's own.
        for name in (keep,) * bool(listed) + (DIAGNOSTICS,) * bool(diagnostics):
            found.strays += [p for p in (self.path / name).iterdir() if not Chunk.parse(p.name)]
        return found

    def _choose(
        self, cell: Cell, estimator: EstimatorRecord, present: list[Chunk], aside: list[Chunk]
    ) -> list[Chunk]:
        found, count = self.found, self.manifest.count(cell)
        kept = dict(self._cover(self.path, cell, estimator, present, range(count)))
        for chunk in present:
            if kept.get(chunk) != chunk.span:
                reason = Removal.UNWANTED if self._oversized(chunk, count) else Removal.REPEATED
                found.leaving.setdefault(chunk, reason)
            elif chunk in self._old:
                found.leaving[chunk] = Removal.OLD_COLUMNS
        found.returning += [(chunk, part) for chunk, part in kept.items() if chunk in found.leaving]
        done = [replace(chunk, start=part.start, stop=part.stop) for chunk, part in kept.items()]
        for gap in gaps(done, range(count)) if aside else ():
            for chunk, part in self._cover(self.path / SET_ASIDE, cell, estimator, aside, gap):
                found.returning.append((chunk, part))
                done.append(replace(chunk, start=part.start, stop=part.stop))
        return sorted(done, key=lambda chunk: chunk.start)

    def _oversized(self, chunk: Chunk, count: int) -> bool:
        return chunk.stop > count or not usable([chunk], self.manifest.keep, count)

    def _cover(
        self,
        root: Path,
        cell: Cell,
        estimator: EstimatorRecord,
        chunks: Iterable[Chunk],
        span: range,
    ) -> Iterator[tuple[Chunk, range]]:
        """Sound chunks, with the parts of them that fill as much of `span` as can be, once."""
        position = span.start
        for chunk in usable(chunks, self.manifest.keep, self.manifest.count(cell)):
            if not (part := range(max(chunk.start, position), min(chunk.stop, span.stop))):
                continue
            if (flaw := self._flaw(root, cell, estimator, chunk)) is None:
                position = part.stop
                yield chunk, part
            elif root == self.path:
                self.found.leaving[chunk] = flaw

    def _flaw(
        self, root: Path, cell: Cell, estimator: EstimatorRecord, chunk: Chunk
    ) -> Removal | None:
        if root == self.path and chunk in self.trusted:
            return None
        payload = read_chunk(root, self.manifest.keep, chunk)
        if payload is None:
            return Removal.DAMAGED
        if not is_current(self.manifest.keep, payload):
            self._old.add(chunk)
        if has_errors(cell, self.manifest.keep, payload):
            if self.retry(cell, estimator):
                return Removal.RETRIED
            self.found.with_errors[estimator.label] = None
        return None


def _outdated(key: Key, cell: Cell, estimator: EstimatorRecord) -> Removal:
    earlier = range(cell.revisions.get(estimator.label, 0))
    # A correction may be what gave the estimator a `code`.
    forms = (estimator, estimator.model_copy(update={"code": ""}))
    corrected = any(key == Key.of(cell, form, number) for number in earlier for form in forms)
    return Removal.CORRECTED if corrected else Removal.EDITED
