"""A spec: what to estimate from a user's data, and with which estimators."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from pydantic import model_validator

from irfsim.config import entries
from irfsim.config.document import Block, Place, as_document
from irfsim.config.entries import EstimatorEntry
from irfsim.config.messages import located
from irfsim.config.rivals import standard_estimators, usual_lags
from irfsim.config.settings import CommonSettings, Settings
from irfsim.config.sources import STUDIES, ConfigSource, open_config, shipped
from irfsim.config.study import horizons_for, load_study
from irfsim.core.problem import Problem, empirical_problem
from irfsim.core.target import Target
from irfsim.data.dataset import Dataset, load_dataset
from irfsim.data.options import DataOptions
from irfsim.errors import OptionError

SPECS = STUDIES / "specs"


class SpecSettings(CommonSettings):
    """What `estimate` and `advise` do with a data file."""

    data: DataOptions = DataOptions()
    """The columns, dates and transforms."""
    target: Target = Target()
    """What to estimate."""
    shock_size: float = 1.0
    """Multiply the target's shock, and so every response, by this: 0.25, or -1 to turn it over."""
    estimators: tuple[Any, ...] = ()
    """The estimators. By default, a standard set of VARs and local projections."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shock_size == 0 or (self.shock_size != 1 and self.target.parameters):
            raise OptionError("shock_size", "this needs responses, and a size other than 0.")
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
            yield


@dataclass(frozen=True)
class Application:
    """A spec together with its data."""

    spec: Spec
    dataset: Dataset
    problem: Problem


def load_spec(source: ConfigSource) -> Spec:
    """A study's config serves too, for a sample that `irfsim simulate` drew from it."""
    if isinstance(source, str) and not (Path(source).is_file() or Path(f"{source}.yaml").is_file()):
        source = shipped(SPECS).get(source, source)
    document = open_config(source)
    if "dgps" in document:
        return _from_study(source, document)
    unused = [k for k in document if k in Settings.model_fields.keys() - SpecSettings.model_fields]
    notices = (f"only a study uses {', '.join(unused)}; ignored here.",) if unused else ()
    document = document.without(*unused, *(k for k, value in document.items() if value is None))
    for key in document:
        for holder, model in (("data", DataOptions), ("target", Target)):
            if key in model.model_fields:
                raise document.places[key].error(f"'{key}' goes under `{holder}`. Move it there.")
    with located(document):
        settings = SpecSettings.model_validate(document)
    estimators = entries.estimator_entries(document)
    for entry in estimators:
        if entry.patterns:
            raise entry.block.places["dgps"].error("dgps: real data have no DGP. Delete the key.")
    entries.require_distinct_labels(estimators)
    return Spec(settings, estimators, document, notices)


def _from_study(source: ConfigSource, config: Block) -> Spec:
    """A study names the variable whose shock is observed; a spec names the shock's column."""
    study = load_study(source, first_dgps=1)
    case = study.cases[0]
    problem = case.problem
    target = problem.target.model_dump(exclude_defaults=True)
    if problem.identification == "observed":
        target |= {"impulse": problem.names[0], "scale": None, "lead": 0}
    elif problem.identification == "instrument":
        target["instrument"] = problem.names[0]
    data: dict[str, Any] = {"variables": problem.names}
    if problem.controls:
        categories: dict[str, list[str]] = {}
        for name, category in zip(problem.controls, problem.categories, strict=False):
            categories.setdefault(category, []).append(name)
        data["controls"] = {"columns": problem.controls, "categories": categories or None}
    keys = {"name": study.settings.name, "seed": study.settings.seed, "horizons": problem.horizons}
    document = as_document(keys | {"data": data, "target": target}, Place(config.place.file))
    notice = f"taking the variables, target and estimators of the study's DGP '{case.entry.label}'."
    estimators = [study.estimators[position] for position in case.estimators]
    return Spec(SpecSettings.model_validate(document), estimators, document, (notice,))


def load_application(source: ConfigSource, data: Any) -> Application:
    """Read and check a spec and its data, and check each estimator against them."""
    spec = load_spec(source)
    settings, target = spec.settings, spec.settings.target
    horizons = horizons_for(target, settings, spec.document)
    with spec.about_data():
        dataset = load_dataset(
            data,
            settings.data,
            shock=target.impulse if target.identification == "observed" else None,
            instrument=target.instrument,
            directory=spec.block("data").place.file.parent,
        )
        problem = empirical_problem(
            target, horizons, dataset.names, dataset.control_names, dataset.categories
        )
        if not problem.variables:
            raise OptionError("target", "the data have only the shock's column. Add a variable.")
    for entry in spec.estimators:
        with located(entry.block, spec.block("target"), f"estimator '{entry.label}'"):
            entry.estimator.check(problem)
    notices = spec.notices + dataset.notices
    if not spec.estimators:
        spec = replace(spec, estimators=standard_estimators(dataset, problem, spec.document.place))
        lags = usual_lags(dataset)
        notices += (f"the spec names no estimators, so this is the standard set ({lags} lags).",)
    return Application(spec, replace(dataset, notices=notices), problem)
