"""A spec: what to estimate from a user's data, and with which estimators."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.config import entries
from irfsim.config.document import Block, Place, as_document
from irfsim.config.entries import EstimatorEntry
from irfsim.config.messages import located
from irfsim.config.rivals import standard_estimators, usual_lags
from irfsim.config.settings import CommonSettings, Settings
from irfsim.config.sources import STUDIES, ConfigSource, open_config, refuse_swapped, shipped
from irfsim.config.study import horizons_for, load_study
from irfsim.core.calendar import Calendar
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.resolving import empirical_problem
from irfsim.core.samples import Samples
from irfsim.core.target import Target, quantity_of, scheme_of
from irfsim.core.terms import Terms
from irfsim.data.cautions import misplaced_shock, modelled_terms
from irfsim.data.choosing import UNMODELLED, Roles
from irfsim.data.dataset import Dataset, load_dataset
from irfsim.data.options import DataOptions
from irfsim.data.spans import between, ends_of
from irfsim.errors import OptionError, suggest

SPECS = STUDIES / "specs"


class SpecSettings(CommonSettings):
    """What `estimate` and `advise` do with a data file."""

    data: DataOptions = DataOptions()
    """The columns, dates and transforms."""
    target: Target = Target()
    """What to estimate."""
    shock_size: float = 1.0
    """Multiply the target's shock, and so every response, by this: 0.25, or -1 to turn it over."""
    labels: dict[str, str] = Field(default_factory=dict)
    """What figures and tables call each series, such as `{gdp: Real GDP}`."""
    units: dict[str, str] = Field(default_factory=dict)
    """The unit of each series' response, for the figures' axes, such as `{gdp: percent}`."""
    estimators: tuple[Any, ...] = ()
    """The estimators. By default, a standard set of VARs and local projections."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shock_size == 0 or (self.shock_size != 1 and self.target.parameters):
            raise OptionError("shock_size", "this needs responses, and a size other than 0.")
        if self.shock_size != 1 and not quantity_of(self.target).has_scale:
            raise OptionError("shock_size", "only a response has a size. Delete the key.")
        for key in sorted({"size", "intervention"} & self.target.model_fields_set):
            raise OptionError(
                ("target", key), "this defines a DGP's truth. To rescale, use `shock_size`."
            )
        if self.data.shock_sample and scheme_of(self.target).external is None:
            raise OptionError(
                ("data", "shock_sample"),
                "this needs an observed shock or an instrument. Use `start` and `end`.",
            )
        if self.target.instruments == (self.target.impulse,):
            raise OptionError(
                ("target", "instrument"),
                f"'{self.target.impulse}' cannot be both the impulse and its only instrument. If "
                "it is the shock itself, use `identification: observed`.",
            )
        return self


@dataclass(frozen=True)
class Spec:
    settings: SpecSettings
    estimators: list[EstimatorEntry]
    document: Block
    notices: tuple[str, ...]

    def block(self, key: str) -> Block:
        return self.document.get(key) or Block(self.document.places.get(key, self.document.place))

    @contextmanager
    def about_data(self) -> Iterator[None]:
        """Report a bad option of `data` or `target` at its line."""
        with located(self.block("data"), self.block("target")):
            try:
                yield
            except OptionError as error:
                if error.path[:1] != (UNMODELLED,):
                    raise
                block, key = self._unmodelled()[str(error.path[1])]
                raise block.places.get(key, block.place).error(f"{key}: {error}") from None

    def roles(self) -> Roles:
        target = self.settings.target
        impulses = (target.impulse,) if isinstance(target.impulse, str) else target.impulse or ()
        # Giving a series a lag length does not stop it from being a variable.
        lagged = [name for name, (_, key) in self._unmodelled().items() if key == "lags_of"]
        return Roles(
            next(iter(impulses), None) if scheme_of(target).external == "shock" else None,
            tuple(name for name in target.instruments if name not in impulses),
            tuple(self._unmodelled()),
            (*impulses, *(target.responses or ()), *lagged),
        )

    def term_holders(self) -> list[tuple[Terms, Block]]:
        """The terms of the spec itself and of each estimator, with the block that gives them."""
        own = [(entry.estimator.terms, entry.block) for entry in self.estimators]
        return [(self.settings, self.document), *own]

    def _unmodelled(self) -> dict[str, tuple[Block, str]]:
        """Each series that may be read and not modelled, with the key that first names it."""
        found: dict[str, tuple[Block, str]] = {}
        for terms, block in self.term_holders():
            for name in terms.exogenous:
                found.setdefault(name, (block, "exogenous"))
        if (state := self.settings.target.state) and state.variable:
            found.setdefault(state.variable, (self.block("target"), "state"))
        if marker := scheme_of(self.settings.target).marker():
            found.setdefault(marker, (self.block("target"), "volatility"))
        for entry in self.estimators:
            if exposure := getattr(entry.estimator, "exposure", None):
                found.setdefault(exposure, (entry.block, "exposure"))
        for entry in self.estimators:
            for name in getattr(entry.estimator, "lags_of", ()):
                found.setdefault(name, (entry.block, "lags_of"))
        return found


@dataclass(frozen=True)
class Application:
    """A spec together with its data."""

    spec: Spec
    dataset: Dataset
    problem: Problem

    @cached_property
    def samples(self) -> Samples:
        """The data as a batch of one."""
        dataset = self.dataset
        return Samples(
            dataset.columns(self.problem.names)[None],
            dataset.controls[None] if dataset.control_names else None,
            dataset.extras[None] if dataset.extra_names else None,
        )


def load_spec(source: ConfigSource) -> Spec:
    """A study's config serves too, for a sample that `irfsim simulate` drew from it."""
    if isinstance(source, str) and not (Path(source).is_file() or Path(f"{source}.yaml").is_file()):
        source = shipped(SPECS).get(source, source)
    document = open_config(source)
    if "dgps" in document:
        return _from_study(source, document)
    of_studies = (
        Settings.model_fields.keys() - SpecSettings.model_fields - DataOptions.model_fields.keys()
    )
    unused = [key for key in document if key in of_studies]
    notices = (f"only a study uses {', '.join(unused)}; ignored here.",) if unused else ()
    document = document.without(*unused, *(k for k, value in document.items() if value is None))
    for key in document:
        for holder, model in (("data", DataOptions), ("target", Target)):
            if key in model.model_fields:
                raise document.places[key].error(f"'{key}' goes under `{holder}`. Move it there.")
        if key not in SpecSettings.model_fields:
            _refuse_estimator_key(key, document)
    with located(document):
        settings = SpecSettings.model_validate(document)
    estimators = entries.estimator_entries(document)
    for entry in estimators:
        if entry.patterns:
            raise entry.block.places["dgps"].error("dgps: real data have no DGP. Delete the key.")
    entries.require_distinct_labels(estimators)
    return Spec(settings, estimators, document, notices)


def _refuse_estimator_key(key: str, document: Block) -> None:
    kinds = ESTIMATORS.kinds()
    having = [kind for kind in ("var", "lp", "panel_lp") if key in kinds[kind].model_fields]
    if having and key != "kind":
        value = document[key] if isinstance(document[key], str | int) else "..."
        raise document.places[key].error(
            f"'{key}' is a key of each estimator. Move it into an entry of `estimators`, as in "
            f"`estimators: [{{kind: {having[0]}, {key}: {value}}}]`."
        )


def _from_study(source: ConfigSource, config: Block) -> Spec:
    """A study names the variable whose shock is observed; a spec names the shock's column."""
    study = load_study(source, first_dgps=1)
    case = study.cases[0]
    problem = case.problem
    target = problem.target.model_dump(exclude_defaults=True, exclude={"size", "intervention"})
    if problem.observed:
        target |= {"impulse": problem.names[0], "scale": None, "lead": 0}
    elif problem.instrumented:
        target["instrument"] = [problem.names[column] for column in problem.instruments]
    data: dict[str, Any] = {"variables": problem.names}
    if problem.units is not None:
        data |= {"unit": "unit", "period": "period"}
    if problem.shock_sample is not None:
        data["shock_sample"] = study.settings.shock_sample
    if problem.controls:
        categories: dict[str, list[str]] = {}
        for name, category in zip(problem.controls, problem.categories, strict=False):
            categories.setdefault(category, []).append(name)
        data["controls"] = {"columns": problem.controls, "categories": categories or None}
    keys = {"name": study.settings.name, "seed": study.settings.seed, "horizons": problem.horizons}
    keys |= {key: getattr(study.settings, key) for key in study.settings.given_terms()}
    document = as_document(keys | {"data": data, "target": target}, Place(config.place.file))
    notice = f"taking the variables, target and estimators of the study's DGP '{case.entry.label}'."
    estimators = [study.estimators[position] for position in case.estimators]
    return Spec(SpecSettings.model_validate(document), estimators, document, (notice,))


def load_application(source: ConfigSource, data: Any) -> Application:
    """Read and check a spec and its data, and check each estimator against them."""
    refuse_swapped(source, data, "spec, data")
    spec = load_spec(source)
    settings, target = spec.settings, spec.settings.target
    horizons = horizons_for(target, settings, spec.document)
    with spec.about_data():
        directory = spec.block("data").place.file.parent
        dataset = load_dataset(data, settings.data, spec.roles(), directory)
        others = (dataset.control_names, dataset.categories, dataset.extra_names)
        problem = empirical_problem(target, horizons, dataset.names, *others)
        if not problem.variables:
            raise OptionError("target", "the data have only the shock's column. Add a variable.")
    problem = replace(
        problem,
        units=len(dataset.units) or None,
        common=dataset.common(),
        shock_sample=dataset.shock_sample,
        calendar=_calendar(spec, dataset),
        omitted=dataset.omitted,
    )
    if problem.state is not None and problem.state.variable is not None:
        with spec.about_data():
            samples = Application(spec, dataset, problem).samples
            problem.state.check_series(samples.series(problem, problem.state.variable))
    with located(spec.document):
        settings.check_terms(problem)
        _check_captions(settings, (*problem.names, *problem.extras))
    for entry in spec.estimators:
        with located(entry.block, spec.block("target"), f"estimator '{entry.label}'"):
            entry.estimator.check(problem)
    notices = spec.notices + dataset.notices
    notices += (*modelled_terms(dataset, problem), *misplaced_shock(settings.data, problem))
    if not spec.estimators:
        standard = standard_estimators(dataset, problem, spec.document.place, settings)
        spec = replace(spec, estimators=standard)
        lags = usual_lags(dataset)
        notices += (f"the spec names no estimators, so this is the standard set ({lags} lags).",)
    return Application(spec, replace(dataset, notices=notices), problem)


def _calendar(spec: Spec, dataset: Dataset) -> Calendar:
    spans = {}
    for terms, block in spec.term_holders():
        for text in terms.dummies:
            bounds, keys = ends_of(text), ("dummies",) * 2
            with located(block):
                if not any(character.isdigit() for character in text):
                    raise OptionError(
                        "dummies",
                        f"'{text}' is not a date. For a dummy that is a column of the data, write "
                        f"`exogenous: [{text}]`.",
                    )
                rows = between(dataset.frequency, dataset.periods, bounds, keys, "the sample runs")
                if rows == slice(0, len(dataset.periods)):
                    raise OptionError(
                        "dummies", f"'{text}' covers the whole sample. Give a shorter range."
                    )
            spans[text] = range(rows.start, rows.stop)
    scheme = scheme_of(spec.settings.target)
    with located(spec.block("target")):
        for path, text in scheme.dates().items():
            try:
                rows = between(
                    dataset.frequency, dataset.periods, (text,) * 2, ("",) * 2, "the sample runs"
                )
            except OptionError as error:
                raise OptionError(path, error.message) from None
            spans[text] = range(rows.start, rows.stop)
        marked = _marked(dataset, name) if (name := scheme.marker()) else ()
    return Calendar(dataset.frequency.per_year, tuple(spans.items()), marked)


def _marked(dataset: Dataset, name: str) -> tuple[int, ...]:
    known = name in dataset.extra_names
    values = dataset.extras[..., dataset.extra_names.index(name)] if known else np.empty(0)
    if set(np.unique(values)) != {0, 1}:
        raise OptionError(
            ("volatility", "variable"),
            f"'{name}' must be 0 in the first regime and 1 in the second, and not be among the "
            "variables. Name such a column, or give the date as `start`.",
        )
    return tuple(np.flatnonzero(values).tolist())


def _check_captions(settings: SpecSettings, names: tuple[str, ...]) -> None:
    for key in ("labels", "units"):
        for name in getattr(settings, key):
            if name not in names:
                raise OptionError((key, name), f"no series '{name}'. {suggest(name, names)}")
