"""Finding a remedy that this very spec accepts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import yaml
from pydantic import ValidationError

from irfsim.config.document import as_document
from irfsim.config.entries import EstimatorEntry, estimator_entries
from irfsim.config.rivals import complete_periods, usual_lags
from irfsim.config.spec import Application
from irfsim.core.cautions import Remedy
from irfsim.core.estimator import Estimator, all_cautions
from irfsim.core.problem import Problem
from irfsim.core.target import Target
from irfsim.errors import IrfsimError, OptionError

Keys = dict[str, Any]


@dataclass(frozen=True)
class Change:
    """A remedy as it applies to one spec. Exactly one of `entry` and `target` is given."""

    text: str
    entry: Keys | None = None
    """A whole entry for `estimators`."""
    target: Keys | None = None
    """Keys that replace those of `target`."""
    label: str | None = None
    """The label of `entry`, if the spec has it already."""


def accepted_change(
    application: Application,
    entries: Sequence[EstimatorEntry],
    remedies: Sequence[Remedy],
    helps: Callable[[Estimator, Estimator, Problem], bool],
) -> Change | None:
    """The first remedy that is valid for one of the entries, and `helps(old, new, problem)`."""
    problem = application.problem
    if problem.state is not None:  # a linear estimator is no remedy for a state-dependent one
        entries = [entry for entry in entries if entry.estimator.models_state()] or entries
    for remedy in remedies:
        attempt, accepted = _new_target if remedy.of == "target" else _new_entry, []
        for entry in _candidates(entries, remedy):
            try:
                change, estimator, changed = attempt(application, entry, remedy)
            except (IrfsimError, OptionError, ValidationError):
                continue
            lost = entry.estimator.models_state() and not estimator.models_state()
            if not (lost and problem.state) and helps(entry.estimator, estimator, changed):
                accepted.append(change)
        if accepted:
            change = next((each for each in accepted if each.label), accepted[0])
            if {entry.method_label for entry in entries} == {change.label}:
                return None  # they have taken the remedy already
            return replace(change, text=f"{change.text} {remedy.limit}".strip())
    return None


def _candidates(entries: Sequence[EstimatorEntry], remedy: Remedy) -> Sequence[EstimatorEntry]:
    """Those of the remedy's own kind if there are any, since they keep all their options."""
    kind = remedy.keys.get("kind") if remedy.of == "estimator" else None
    return [entry for entry in entries if entry.estimator.kind == kind] or entries


def _new_target(
    application: Application, entry: EstimatorEntry, remedy: Remedy
) -> tuple[Change, Estimator, Problem]:
    old = application.problem.target.model_dump(mode="json", exclude_defaults=True)
    keys = {k: old.get(k, {}) | v if isinstance(v, dict) else v for k, v in remedy.keys.items()}
    target = Target.model_validate(old | keys)
    problem = replace(application.problem, target=target)
    problem = replace(problem, scale=keys.get("scale", problem.scale))
    problem.scheme.check(problem)
    for each in application.spec.estimators:
        each.estimator.check(problem)
    change = Change(f"Give `target` the key `{_flow(keys)[1:-1]}`.", target=keys)
    return change, entry.estimator, problem


def _new_entry(
    application: Application, entry: EstimatorEntry, remedy: Remedy
) -> tuple[Change, Estimator, Problem]:
    problem, settings = application.problem, application.spec.settings
    keys = _changed(application, entry.estimator, remedy)
    terms = settings.model_dump(mode="json", include=set(settings.given_terms()))
    own = entry.estimator.terms.model_dump(mode="json")
    keys |= {key: own[key] for key in terms}  # it may switch off a term of the spec
    keys = {key: value for key, value in keys.items() if value not in (None, terms.get(key))}
    (new,) = estimator_entries(as_document(terms | {"estimators": [keys]}, entry.block.place))
    new.estimator.check(problem)
    if reason := new.estimator.infeasibility(problem, complete_periods(application.dataset)):
        raise IrfsimError(reason)
    known = {
        _flow(_keys(each.estimator)): each.method_label for each in application.spec.estimators
    }
    label = known.get(_flow(_keys(new.estimator)))
    text = f"Prefer '{label}'." if label else f"Use `{_flow(keys)}` under `estimators`."
    return Change(text, entry=keys, label=label), new.estimator, problem


def _changed(application: Application, estimator: Estimator, remedy: Remedy) -> Keys:
    """The estimator's keys after the remedy, in which None deletes a key."""
    keys, new = _keys(estimator), dict(remedy.keys)
    old = keys.pop("interval", {})
    if remedy.of == "interval":
        interval, new = new, {}
    else:
        interval = new.pop("interval", {})
        interval = {"kind": interval} if isinstance(interval, str) else interval
    if new.get("kind", estimator.kind) != estimator.kind:
        lags = getattr(estimator, "lags", None)
        keys = {key: keys[key] for key in estimator.terms.given_terms()}
        keys["lags"] = lags if isinstance(lags, int) and lags else usual_lags(application.dataset)
    if "kind" in interval:
        old = {key: old[key] for key in ("level", "band") if key in old}
    interval = {"kind": None} | old | interval
    interval = {key: value for key, value in interval.items() if value is not None}
    brief = interval["kind"] if interval.keys() == {"kind"} else interval or None
    return {"kind": estimator.kind} | keys | new | {"interval": brief}


def _keys(estimator: Estimator) -> Keys:
    """As an entry of `estimators` with one interval."""
    keys, interval = estimator.without_interval().definition(), estimator.interval
    keys |= {"lags": lags} if (lags := getattr(estimator, "lags", None)) is not None else {}
    return keys if interval is None else keys | {"interval": interval.definition()}


def _flow(keys: Keys) -> str:
    return yaml.safe_dump(keys, default_flow_style=True, sort_keys=False, width=2**20).strip()


def has_topic(estimator: Estimator, problem: Problem, topic: str) -> bool:
    return any(caution.topic == topic for caution in all_cautions(estimator, problem))
