"""The entries of a config's lists: DGPs, estimators, tables and figures."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from irfsim.config.document import Block, as_document
from irfsim.config.intervals import listed_intervals
from irfsim.config.messages import located
from irfsim.config.settings import Period
from irfsim.config.sources import CALIBRATIONS, include
from irfsim.config.sweep import expand
from irfsim.config.terms import with_terms
from irfsim.core.dgp import DGP, DGPS, DGPFamily, Tags
from irfsim.core.estimator import ESTIMATORS, Estimator, JointOverHorizons
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.registry import Member, Registry
from irfsim.core.text import matches, with_level
from irfsim.errors import suggest
from irfsim.plugins.user_code import UserCode


class _EntryKeys(Options):
    label: str | None = Field(None, min_length=1, max_length=200)
    """The entry's name in tables and in the stored results."""
    sweep: dict[str, list[Any]] | None = None
    """Repeat the entry for every combination of these values. A name sets the option so called,
    or stands wherever the entry says `$name`."""


class DGPKeys(_EntryKeys):
    """The keys that any entry of `dgps` can have."""

    target: dict[str, Any] | None = None
    """Keys that override the study's `target` for this entry."""
    shock_sample: tuple[Period, Period] | None = None
    """In place of the study's `shock_sample`, for this entry."""
    provenance: Any = None
    """Where the parameters come from. It is kept in the manifest and has no other effect."""


class EstimatorKeys(_EntryKeys):
    """The keys that any entry of `estimators` can have."""

    dgps: tuple[str, ...] | None = Field(None, min_length=1)
    """Run only on the DGPs with these labels; `*` matches any text. Entries for different DGPs
    may share a label."""
    intervals: tuple[Any, ...] | None = Field(None, min_length=1)
    """Several intervals from one fit, in place of `interval`. The `level` or `band` of each may be
    a list, and it may have a `label`. Every combination is stored under a label of its own, such
    as `VAR delta 68%`."""


@dataclass(frozen=True)
class DGPEntry:
    label: str
    dgp: DGP
    tags: Tags
    block: Block
    position: int = 0
    """The place in `dgps` of the entry that it comes from."""

    def estimators(self, listed: list["EstimatorEntry"]) -> tuple[int, ...]:
        """The positions of those that run on it."""
        return tuple(i for i, entry in enumerate(listed) if entry.runs_on(self.label))


@dataclass(frozen=True)
class EstimatorEntry:
    label: str
    estimator: Estimator
    tags: Tags
    block: Block
    patterns: tuple[str, ...] | None = None
    origin: tuple[str, str] | None = None
    """For one of `intervals`: its label without the interval, and without only the level."""

    @property
    def point_label(self) -> str:
        """Shared by the entries that have one point estimate."""
        return self.origin[0] if self.origin else self.label

    @property
    def method_label(self) -> str:
        """Shared by the entries that differ only in their level."""
        return self.origin[1] if self.origin else self.label

    def runs_on(self, dgp: str) -> bool:
        return self.patterns is None or any(matches(dgp, pattern) for pattern in self.patterns)


@dataclass(frozen=True)
class Case:
    """One DGP at one sample size."""

    entry: DGPEntry
    periods: int
    problem: Problem
    truth: np.ndarray
    estimators: tuple[int, ...]
    """Positions in `Study.estimators`."""
    identified_set: np.ndarray | None = None


def blocks(document: Block, key: str) -> Iterator[Block]:
    """The entries under `key`. A bare word stands for `{kind: word}`."""
    items = document.get(key, ())
    for item, place in zip(items, getattr(items, "places", ()), strict=True):
        if isinstance(item, str):
            item = as_document({"kind": item}, place)
        if not isinstance(item, Block):
            raise place.error(f"{key}: expected an entry such as {{kind: ...}}.")
        yield item


def build(registry: Registry[Member], block: Block, shared: tuple[str, ...] = ()) -> Member:
    """The component of an entry. The `shared` keys belong to the entry, not the component."""
    component = registry.kinds().get(str(block.get("kind")))
    known = (*component.allowed_keys(block), *shared) if component else ()
    for key in block if component else ():
        if key not in known:
            others = [kind for kind, each in registry.kinds().items() if key in each.model_fields]
            hint = suggest(key, known)
            hint += f" It is a key of {' and '.join(others)}." * (0 < len(others) <= 3)
            raise block.places[key].error(f"unknown key '{key}'. {hint}")
    directory = block.places.get("kind", block.place).file.parent
    with located(block):
        return registry.build(block.without(*shared), {"directory": directory})


def _shared_keys(model: type[_EntryKeys], block: Block) -> Any:
    with located(block):
        return model.model_validate({k: v for k, v in block.items() if k in model.model_fields})


def _is_option(registry: Registry[Any], shared: type[_EntryKeys], entry: Block, name: str) -> bool:
    """Whether a swept name is one of a plug-in's `options`, and not a key of its entry."""
    kind, options = registry.kinds().get(str(entry.get("kind"))), entry.get("options")
    if kind is None or not issubclass(kind, UserCode) or not isinstance(options, Block | None):
        return False
    return name in (options or ()) or name not in (*kind.model_fields, *shared.model_fields)


def _with_levels_listed(entry: Block) -> Block:
    """A plug-in's list of levels, as `intervals`."""
    if entry.get("kind") != "plugin" or not isinstance(entry.get("level"), list):
        return entry
    place, listed = entry.places["level"], entry.without("level")
    if entry.get("interval") is not None or entry.get("intervals") is not None:
        raise place.error("level: list the levels under `intervals`, with each method.")
    listed.put("intervals", as_document([{"kind": "own", "level": entry["level"]}], place), place)
    return listed


def dgp_blocks(document: Block) -> list[Block]:
    return [include(entry, "from", CALIBRATIONS) for entry in blocks(document, "dgps")]


def dgp_entries(listed: list[Block]) -> Iterator[DGPEntry]:
    labels: set[str] = set()
    is_option = partial(_is_option, DGPS, DGPKeys)
    points = ((i, *point) for i, entry in enumerate(listed) for point in expand(entry, is_option))
    for position, block, tags in points:
        label = _shared_keys(DGPKeys, block).label
        built = build(DGPS, block, (*DGPKeys.model_fields, "from"))
        if isinstance(built, DGPFamily):
            with located(block):
                members = {f"{label or ''} {n}".strip(): d for n, d in built.members().items()}
            tags = tags if label is None else {"family": label} | tags
        else:
            members = {label or built.kind: built}
        for name, dgp in members.items():
            if name in labels:
                place = block.places.get("label", block.place)
                raise place.error(f"two DGPs are called '{name}'. Give each its own `label`.")
            labels.add(name)
            yield DGPEntry(name, dgp, dgp.tags() | tags, block, position)


def estimator_entries(document: Block) -> list[EstimatorEntry]:
    """One for each point of a sweep, and within it for each of `intervals`."""
    is_option = partial(_is_option, ESTIMATORS, EstimatorKeys)
    points = [
        (_with_levels_listed(block), tags)
        for entry in blocks(document, "estimators")
        for block, tags in expand(entry, is_option)
    ]
    entries = []
    for block, tags in points:
        keys, whole = _shared_keys(EstimatorKeys, block), with_terms(block, document)
        estimator = build(ESTIMATORS, whole, tuple(EstimatorKeys.model_fields))
        if (last := _unkept_horizon(document)) and isinstance(estimator, JointOverHorizons):
            estimator = estimator.with_last_horizon(last)
        entries.append(
            EstimatorEntry(keys.label or estimator.kind, estimator, tags, whole, keys.dgps)
        )
    uses = Counter(entry.label for entry in entries)
    labelled = [
        replace(entry, label=_descriptive_label(block))
        if uses[entry.label] > 1 and "label" not in block
        else entry
        for entry, (block, _) in zip(entries, points, strict=True)
    ]
    return [each for entry in labelled for each in _by_interval(entry)]


def _unkept_horizon(document: Block) -> int | None:
    """`horizon`, if `horizons` stops short of it. Both have been validated."""
    kept, last = document.get("horizons"), document.get("horizon")
    if not kept or last is None:
        return None
    return int(float(last)) if float(last) > max(map(float, kept)) else None


def _by_interval(entry: EstimatorEntry) -> list[EstimatorEntry]:
    if entry.block.get("intervals") is None:
        return [entry]
    listed = listed_intervals(entry.block, entry.estimator)
    estimators = entry.estimator.with_intervals([each.interval for each in listed])
    entries = []
    for each, estimator in zip(listed, estimators, strict=True):
        # A fault of `interval` is then reported at this one's line.
        block = entry.block.without("intervals")
        block.put("interval", each.block, each.block.place)
        method = f"{entry.label} {each.name}"
        label = with_level(method, each.interval.level)
        origin = (entry.label, method)
        entries.append(replace(entry, label=label, estimator=estimator, block=block, origin=origin))
    return entries


def _descriptive_label(block: Block) -> str:
    options = block.without("kind", *EstimatorKeys.model_fields)
    words = [f"{k}={v.get('kind', '') if isinstance(v, dict) else v}" for k, v in options.items()]
    return " ".join([block["kind"], *words])


def require_distinct_labels(entries: list[EstimatorEntry]) -> None:
    seen = set()
    for entry in entries:
        if entry.label in seen:
            place = entry.block.places.get("label", entry.block.place)
            raise place.error(
                f"two estimators are called '{entry.label}'. Give each its own `label`."
            )
        seen.add(entry.label)
