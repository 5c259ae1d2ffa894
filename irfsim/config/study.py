"""A config, checked from end to end and resolved into cells."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.config import displays, entries
from irfsim.config.document import Block, Place, as_document
from irfsim.config.entries import Case, DGPEntry, EstimatorEntry
from irfsim.config.messages import located
from irfsim.config.published import read_published
from irfsim.config.settings import CommonSettings, Settings
from irfsim.config.sources import STUDIES, ConfigSource, open_config
from irfsim.core import shell
from irfsim.core.problem import Problem
from irfsim.core.target import Target, quantity_of
from irfsim.core.terms import Terms
from irfsim.core.text import matches
from irfsim.errors import OptionError, suggest
from irfsim.report.kinds import FIGURES, TABLES
from irfsim.report.outline import Outline
from irfsim.store.manifest import Published

MAX_CELLS = 200_000
FLAGS = {"replications": "--reps", "seed": "--seed", "first_dgps": "--first-dgps"}


@dataclass(frozen=True)
class Study:
    settings: Settings
    cases: list[Case]
    estimators: list[EstimatorEntry]
    tables: list[dict[str, Any]]
    figures: list[dict[str, Any]]
    published: Published | None
    config: dict[str, Any]
    """The config with its includes and overrides applied."""
    command: str
    notices: list[str]
    """Of the mistakes in `tables` and `figures` that do not stop it."""
    diagnostics: list[displays.WantedDiagnostic]
    outline: Outline


def load_study(source: ConfigSource, **overrides: int | None) -> Study:
    """Read and check a config. `overrides` replace the keys of `FLAGS`."""
    document = open_config(source)
    file = document.place.file
    command = ["irfsim", "run", file.stem if file.resolve().parent == STUDIES else file.name]
    for key, value in overrides.items():
        if value is not None and value != document.get(key):
            document.put(key, value, Place(Path(FLAGS[key])))
            command += [FLAGS[key], str(value)]
    with located(document):
        settings = Settings.model_validate(document)
    estimators = entries.estimator_entries(document)
    dgp_blocks = entries.dgp_blocks(document)
    dgps = list(itertools.islice(entries.dgp_entries(dgp_blocks), MAX_CELLS + 1))
    _check_patterns(estimators, [entry.label for entry in dgps])
    stored_dgps = _with_file_copies(dgp_blocks, dgps)
    dgps, later = dgps[: settings.first_dgps], dgps[settings.first_dgps or len(dgps) :]
    if len(dgps) * len(settings.sample_sizes) > MAX_CELLS:
        raise document.places["dgps"].error(
            f"DGPs times sample sizes is over the limit of {MAX_CELLS:,}. Split the study."
        )
    cases = [case for entry in dgps for case in _cases(document, settings, entry, estimators)]
    published = None
    if settings.published:
        published = read_published(settings.published, document.places["published"])
    config = {**document.without("published"), "dgps": stored_dgps}
    config |= {"seed": settings.seed, "replications": settings.replications}
    study = displays.outline(document, settings, cases, later, estimators, config)
    remaining = displays.Remaining()
    tables = displays.checked(TABLES, document, "tables", study, remaining)
    figures = displays.checked(FIGURES, document, "figures", study, remaining)
    complete = not (later or displays.is_inherited(document, "typeset"))
    with located(document):
        study.typeset.check(in_figures=bool(figures), complete=complete)
    return Study(
        settings,
        cases,
        estimators,
        tables,
        figures,
        published,
        config,
        shell.join(command),
        remaining.notices,
        remaining.diagnostics,
        study,
    )


def _with_file_copies(blocks: list[Block], dgps: list[DGPEntry]) -> list[dict[str, Any]]:
    """The entries of `dgps`, in a form that runs without the files that they name."""
    stored = [dict(block) for block in blocks]
    for entry in dgps:
        if copies := entry.dgp.file_copies():
            stored[entry.position]["copies"] = stored[entry.position].get("copies", {}) | copies
    return stored


def horizons_for(target: Target, settings: CommonSettings, document: Block) -> tuple[int, ...]:
    if not settings.kept_horizons() and not target.parameters:
        raise document.place.error("the key 'horizon' is missing. Add the last one to estimate.")
    return settings.kept_horizons() or (0,)


def _check_patterns(estimators: list[EstimatorEntry], labels: list[str]) -> None:
    for entry in estimators:
        for pattern in entry.patterns or ():
            if not any(matches(label, pattern) for label in labels):
                place = entry.block.places["dgps"]
                raise place.error(f"dgps: no DGP is called '{pattern}'. {suggest(pattern, labels)}")


def _target_block(document: Block, entry: DGPEntry) -> Block:
    block = as_document(entry.dgp.default_target(), entry.block.place)
    for holder in (document, entry.block):
        if holder.get("target"):
            block = holder["target"].over(block)
    return block


def _check_size(target: Target) -> None:
    """A linear DGP takes a size too, so that one target serves it and a nonlinear one."""
    quantity = quantity_of(target)
    if target.parameters or not (quantity.has_scale or quantity.is_ratio):
        what = "parameters have" if target.parameters else f"a {quantity.noun} has"
        for key in target.model_dump(include={"size", "intervention"}, exclude_defaults=True):
            raise OptionError(("target", key), f"{what} no shock of a given size. Delete the key.")


def _check_dummies(terms: Terms, problem: Problem, periods: int) -> None:
    for position, span in enumerate(terms.dummies):
        if problem.calendar.rows(span).stop > periods:
            raise OptionError(
                ("dummies", position),
                f"'{span}' runs past a sample of {periods} periods. Give an earlier period.",
            )


def _within_shock_sample(
    problem: Problem, document: Block, settings: Settings, entry: DGPEntry
) -> Problem:
    holder = entry.block if entry.block.get("shock_sample") else document
    if holder is not document:
        with located(holder):
            settings = Settings.model_validate({**document, "shock_sample": holder["shock_sample"]})
    if not settings.shock_sample:
        return problem
    if not problem.has_external_series:
        raise holder.places["shock_sample"].error(
            f"shock_sample: the DGP '{entry.label}' has no observed shock or instrument under "
            f"'{problem.identification}'. Delete the key, or change the identification."
        )
    first, last = settings.shock_sample
    return replace(problem, shock_sample=range(first - 1, last))


def _cases(
    document: Block, settings: Settings, entry: DGPEntry, estimators: list[EstimatorEntry]
) -> list[Case]:
    dgp, target_block = entry.dgp, _target_block(document, entry)
    with located(target_block, subject="target"):
        target = Target.model_validate(target_block)
    chosen = entry.estimators(estimators)
    with located(entry.block, target_block, f"DGP '{entry.label}'"):
        problem = dgp.pose(target, horizons_for(target, settings, document))
        _check_size(target)
        dgp = dgp.for_estimators(problem, [estimators[i].estimator for i in chosen])
        entry = replace(entry, dgp=dgp)
        dgp.check(problem)
        with np.errstate(all="ignore"):
            truths = [dgp.truth(problem, periods) for periods in settings.sample_sizes]
            population = dgp.identified_set(problem)
        if not np.isfinite(np.array(truths)[..., list(problem.horizons)]).all():
            raise OptionError((), "its true response is not finite. Check its parameters.")
    problem = _within_shock_sample(problem, document, settings, entry)
    if not chosen:
        raise entry.block.place.error(
            f"no estimator runs on the DGP '{entry.label}'. Add it to an estimator's `dgps`."
        )
    entries.require_distinct_labels([estimators[i] for i in chosen])
    for other in (estimators[i] for i in chosen):
        with located(other.block, target_block, f"estimator '{other.label}'"):
            other.estimator.check(problem)
            _check_dummies(other.estimator.terms, problem, min(settings.sample_sizes))
    return [
        Case(entry, periods, problem, truth, chosen, population)
        for periods, truth in zip(settings.sample_sizes, truths, strict=True)
    ]
