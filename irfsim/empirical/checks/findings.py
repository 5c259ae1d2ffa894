"""Running the checks on a spec's data, so that each cause is stated once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from irfsim.config.entries import EstimatorEntry
from irfsim.config.spec import Application
from irfsim.core.cautions import Caution
from irfsim.core.estimator import Estimator, all_cautions
from irfsim.core.problem import Problem
from irfsim.empirical.checks.catalogue import CHECKS, DataCheck
from irfsim.empirical.checks.remedies import Change, accepted_change, has_topic
from irfsim.empirical.checks.subject import Subject, UncheckableError
from irfsim.empirical.fitting import Applied
from irfsim.runner.task import one_thread

Outcome = Literal["found", "clear", "unchecked", "always"]
"""`always` marks a caution that no check decides, and `unchecked` a check that could not run."""
_NO_KEY = "No key of this spec solves that."


@dataclass(frozen=True)
class Finding:
    topic: str
    outcome: Outcome
    entries: tuple[EstimatorEntry, ...]
    """The estimators that it concerns."""
    evidence: str = ""
    """What was measured, or why nothing could be, as a clause."""
    consequence: str = ""
    change: Change | None = None
    """A remedy that the spec accepts, if there is one."""

    @property
    def text(self) -> str:
        evidence = f"{self.evidence[0].upper()}{self.evidence[1:]}." if self.evidence else ""
        remedy = self.change.text if self.change else ""
        return " ".join(filter(None, (evidence, self.consequence, remedy)))


def findings(application: Application, results: Sequence[Applied]) -> list[Finding]:
    """For the results that did not fail. A check has one finding for each of its outcomes."""
    subjects = [Subject(application, each, results) for each in results if not each.failed]
    found: list[Finding] = []
    covered: set[tuple[str, str]] = set()
    with one_thread(), np.errstate(all="ignore"):
        for check in CHECKS:
            left = [s for s in subjects if (check.topic, s.applied.entry.label) not in covered]
            for each in _checked(check, left):
                found.append(each)
                if each.outcome == "found":
                    covered |= {(topic, e.label) for topic in check.covers for e in each.entries}
    return [*_doubts(subjects), *found, *_standing(application, subjects)]


def printed(found: Sequence[Finding]) -> list[Finding]:
    """Without the clear ones, and with one finding for all the checks that one cause prevented."""
    prevented: dict[str, list[Finding]] = {}
    for each in found:
        if each.outcome == "unchecked":
            prevented.setdefault(each.evidence, []).append(each)
    return [each for each in found if each.outcome in ("found", "always")] + [
        replace(
            group[0],
            entries=tuple(
                {entry.label: entry for each in group for entry in each.entries}.values()
            ),
            consequence=_unchecked([each.topic for each in group]),
        )
        for group in prevented.values()
    ]


def _unchecked(topics: Sequence[str]) -> str:
    risks = " or ".join(check.risk for check in CHECKS if check.topic in topics)
    return f"The data could therefore not be checked for {risks}."


def _concerns(check: DataCheck, estimator: Estimator, problem: Problem) -> bool:
    return check.concerns(estimator, problem) or has_topic(estimator, problem, check.topic)


def _measured(check: DataCheck, subject: Subject) -> tuple[Outcome, str]:
    try:
        evidence = check.evidence(subject)
    except UncheckableError as error:
        return "unchecked", str(error)
    except np.linalg.LinAlgError:
        return "unchecked", "a VAR in all the series is singular"
    return "found" if evidence.found else "clear", evidence.text


def _checked(check: DataCheck, subjects: Sequence[Subject]) -> Iterator[Finding]:
    groups: dict[Outcome, list[tuple[Subject, str]]] = {}
    for subject in subjects:
        if _concerns(check, subject.estimator, subject.problem):
            outcome, evidence = _measured(check, subject)
            groups.setdefault(outcome, []).append((subject, evidence))
    for outcome, group in groups.items():
        (first, evidence), entries = group[0], tuple(each.applied.entry for each, _ in group)
        finding = Finding(check.topic, outcome, entries, evidence)
        if outcome == "unchecked":
            finding = replace(finding, consequence=_unchecked([check.topic]))
        elif outcome == "found":
            change = _remedy(check, first, entries)
            honest = "" if change else f"{_NO_KEY} {check.otherwise}"
            finding = replace(
                finding, consequence=f"{check.consequence} {honest}".strip(), change=change
            )
        yield finding


def _remedy(check: DataCheck, subject: Subject, entries: Sequence[EstimatorEntry]) -> Change | None:
    """A remedy must pass the check itself, unless the check's remedies are `partial`."""

    def helps(old: Estimator, new: Estimator, problem: Problem) -> bool:
        if any(c.always for c in set(all_cautions(new, problem)) - set(all_cautions(old, problem))):
            return False
        if not _concerns(check, new, problem) or check.partial:
            return True
        entry = replace(subject.applied.entry, estimator=new)
        changed = replace(subject, applied=replace(subject.applied, entry=entry))
        return _measured(check, changed)[0] == "clear"

    change = accepted_change(subject.application, entries, check.remedies, helps)
    if change is None or not check.partial:
        return change
    return replace(change, text=f"{change.text} That reduces the problem, but may not remove it.")


def _standing(application: Application, subjects: Sequence[Subject]) -> Iterator[Finding]:
    """The cautions that hold on any data."""
    concerned: dict[Caution, list[EstimatorEntry]] = {}
    for subject in subjects:
        for caution in all_cautions(subject.estimator, subject.problem):
            if caution.always:
                concerned.setdefault(caution, []).append(subject.applied.entry)
    for caution, entries in concerned.items():
        yield _with_remedy(application, caution, entries)


def _with_remedy(
    application: Application, caution: Caution, entries: Sequence[EstimatorEntry]
) -> Finding:
    change = accepted_change(
        application,
        entries,
        caution.remedies,
        lambda _, new, problem: not has_topic(new, problem, caution.topic),
    )
    text = f"{caution.text} {_NO_KEY}" if caution.remedies and not change else caution.text
    return Finding(caution.topic, "always", tuple(entries), consequence=text, change=change)


def _doubts(subjects: Sequence[Subject]) -> Iterator[Finding]:
    """What the fits found themselves. Where their figures differ, the first one's are given."""
    groups: dict[tuple[str, int], list[tuple[EstimatorEntry, str]]] = {}
    for applied in (subject.applied for subject in subjects):
        topics = [caution.topic for caution in applied.doubts]
        for place, caution in enumerate(applied.doubts):
            key = caution.topic, topics[:place].count(caution.topic)
            groups.setdefault(key, []).append((applied.entry, caution.text))
    for (topic, _), group in groups.items():
        entries, texts = zip(*group, strict=True)
        whose = f" The details are those of '{entries[0].point_label}'."
        text = texts[0] + (whose if len(set(texts)) > 1 else "")
        yield Finding(topic, "found", entries, consequence=text)
