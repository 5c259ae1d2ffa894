"""Checking a study's `tables`, `figures` and `typeset` before any of it runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from irfsim.config import entries
from irfsim.config.document import Block
from irfsim.config.entries import Case, DGPEntry, EstimatorEntry
from irfsim.config.messages import located
from irfsim.config.settings import Settings
from irfsim.core.estimator import Estimator, all_cautions
from irfsim.core.registry import Registry
from irfsim.errors import ConfigError, IrfsimError, OptionError
from irfsim.estimators.plugin import PluginEstimator
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.reported import OwnInterval
from irfsim.report.contents import file_name
from irfsim.report.outline import Outline
from irfsim.store.manifest import Cell, EstimatorRecord


@dataclass(frozen=True)
class WantedDiagnostic:
    """A diagnostic that an entry of `tables` names."""

    block: Block
    path: tuple[str | int, ...]
    name: str | None
    pairings: set[tuple[str, int, str]]
    """The DGP, the sample size and the estimator of each result that may hold it."""
    binding: bool
    """Whether its absence is an error, and not a notice."""

    def error(self, message: str) -> ConfigError:
        return _placed(self.block, OptionError(self.path, message))


@dataclass
class Remaining:
    """What the checks of `tables` and `figures` leave to the caller."""

    notices: list[str] = field(default_factory=list)
    diagnostics: list[WantedDiagnostic] = field(default_factory=list)


def outline(
    document: Block,
    settings: Settings,
    cases: list[Case],
    later: list[DGPEntry],
    estimators: list[EstimatorEntry],
    config: dict[str, Any],
) -> Outline:
    """With only the fields that the checks read. `first_dgps` leaves some DGPs for `later`."""
    kinds = [block.get("kind") for block in entries.blocks(document, "tables")]
    cells, degrees = [], {}
    for case in cases:
        problem, entry, kept = case.problem, case.entry, list(case.problem.horizons)
        cell = _cell(entry, case.periods, case.estimators, [None] if problem.parameters else kept)
        cell.identification = problem.identification
        cell.responses, cell.truth = list(problem.outputs), case.truth[:, kept].tolist()
        # Only whether there is a degree matters, so a family's first member serves for all.
        if "invertibility" in kinds and id(entry.block) not in degrees:
            with np.errstate(all="ignore"):
                degrees[id(entry.block)] = entry.dgp.invertibility(problem, case.periods)
        cell.invertibility = degrees.get(id(entry.block))
        if "validity" in kinds:
            cell.caution_topics = {
                each.label: [caution.topic for caution in all_cautions(each.estimator, problem)]
                for each in (estimators[i] for i in case.estimators)
            }
        cells.append(cell)
    for entry in later:
        chosen, horizons = entry.estimators(estimators), settings.kept_horizons()
        cells += [_cell(entry, periods, chosen, horizons) for periods in settings.sample_sizes]
    records = [
        EstimatorRecord(
            label=entry.label,
            design="",
            options={"kind": entry.estimator.kind},
            level=entry.estimator.interval_level(),
            tags=entry.tags,
        )
        for entry in estimators
    ]
    with_se = {entry.label for entry in estimators if _gives_se(entry.estimator)}
    return Outline(cells, records, settings.keep, config, with_se)


def _cell(
    entry: DGPEntry, periods: int, estimators: Sequence[int], horizons: Sequence[int | None]
) -> Cell:
    blank: Any = {"design": "", "identification": "", "shock": "", "responses": [], "truth": []}
    return Cell(
        dgp=entry.label,
        sample_size=periods,
        horizons=list(horizons),
        estimators=list(estimators),
        tags=entry.tags,
        **blank,
    )


def _gives_se(estimator: Estimator) -> bool:
    interval = estimator.interval
    if isinstance(estimator, PluginEstimator) and isinstance(interval, OwnInterval | None):
        return estimator.function.returns_se
    return isinstance(interval, WaldInterval) or (interval is not None and interval.studentized)


def checked(
    registry: Registry[Any], document: Block, key: str, study: Outline, remaining: Remaining
) -> list[dict[str, Any]]:
    """The definitions of the entries under `key`. Options that do nothing get a notice, and so
    do the inherited entries that do not suit this study, which may never ask for them."""
    listed = list(entries.blocks(document, key))
    definitions, notices = [], remaining.notices
    binding = not (is_inherited(document, key) or study.config.get("first_dgps"))
    for block in listed:
        display = entries.build(registry, block)
        try:
            display.check(study)
        except (OptionError, IrfsimError) as mistake:
            if not is_inherited(document, key):
                raise _placed(block, mistake) from None
            notices.append(f"{_placed(block, mistake)} Or give this config its own `{key}`.")
        else:
            notices += (str(_placed(block, each)) for each in display.idle_options(study))
            for path, name, pairings in display.named_diagnostics(study):
                shown = {(cell.dgp, cell.sample_size, record.label) for cell, record in pairings}
                remaining.diagnostics.append(WantedDiagnostic(block, path, name, shown, binding))
        definitions.append(display.definition())
    _check_labels(registry, listed, definitions)
    return definitions


def is_inherited(document: Block, key: str) -> bool:
    return document.places.get(key, document.place).file != document.place.file


def _placed(block: Block, mistake: OptionError | IrfsimError) -> ConfigError:
    try:
        with located(block):
            raise mistake if isinstance(mistake, OptionError) else OptionError((), str(mistake))
    except ConfigError as error:
        return error


def _check_labels(
    registry: Registry[Any], listed: list[Block], definitions: list[dict[str, Any]]
) -> None:
    """A label chooses one entry on the command line, and may become the name of a file."""
    names = [file_name(definition).lower() for definition in definitions]
    for position, (block, definition) in enumerate(zip(listed, definitions, strict=True)):
        if (label := definition.get("label")) is None:
            continue
        name, others = names[position], names[:position] + names[position + 1 :]
        if label in registry.kinds() and label != definition["kind"]:
            problem = f"'{label}' is another kind of {registry.noun}"
        elif name in others:
            problem = f"another {registry.noun} is called '{label}' too, or nearly so"
        elif registry.noun == "figure" and (stem := re.sub(r"-\d+$", "", name)) in others:
            problem = f"the files of the figure '{stem}' may be numbered in the same way"
        else:
            continue
        raise block.places["label"].error(f"label: {problem}. Choose another label.")
