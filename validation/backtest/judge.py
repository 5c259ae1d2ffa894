"""The advice on each data set, the simple rule and every fixed choice, against the truth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from irfsim.advice.decision import LONGEST, Decision, Rule
from irfsim.advice.evidence import Evidence

ADVICE, SIMPLE = "advise", "the simple rule"
_NEAREST = [
    ("Proxy SVAR", "VAR"),
    ("Proxy BVAR", "BVAR"),
    ("robust bootstrap", "robust"),
]
"""Changes to a fixed choice, made in turn until it names a candidate."""


@dataclass(frozen=True)
class Case:
    """One data set. A `method` is `ADVICE`, `SIMPLE`, or a fixed choice such as `BVAR(short)`."""

    record: dict[str, Any]
    truths: dict[str, dict[str, np.ndarray]]
    """By the key of a candidate's entries."""
    number: int
    rule: Rule

    @cached_property
    def decision(self) -> Decision:
        stored, names = self.record["evidence"], ("processes", "candidates")
        evidence = Evidence(**{k: v if k in names else np.array(v) for k, v in stored.items()})
        masks = {key: np.array(values) for key, values in self.record["masks"].items()}
        return Decision(evidence, self.rule, **masks)

    @property
    def warned(self) -> bool:
        """Whether the answer prints a warning or a caution about the recommended interval."""
        return not self.decision.holds[self.decision.interval] or self.record["cautioned"]

    def label(self, method: str, role: str = "interval") -> str:
        """The candidate that a method takes as its `interval` or its `estimate`."""
        if method == ADVICE:
            return self.decision.evidence.candidates[getattr(self.decision, role)]
        if method == SIMPLE:
            return str(self.record["simple_interval"])
        labels = {each["rule"]: label for label, each in self.record["candidates"].items()}
        for name, nearest in _NEAREST:
            method = method if method in labels else method.replace(name, nearest)
        return str(labels[method])

    def truth(self, label: str) -> dict[str, np.ndarray]:
        return self.truths[self.record["candidates"][label]["key"]]

    def over_responses(self, values: np.ndarray) -> np.ndarray:
        """(rows, groups) -> (groups,)"""
        counts = self.decision.evidence.counts
        return np.where(counts > 0, values * counts, 0).sum(axis=0) / counts.sum(axis=0)

    def coverage(self, method: str) -> np.ndarray:
        """(rows, groups): the true coverage, NaN where nothing is scored."""
        return self.truth(self.label(method))["coverage"]

    def lowest_coverage(self, method: str) -> float:
        """Over the groups of horizons, of the mean over the responses."""
        return float(self.over_responses(self.coverage(method)).min())

    def covered(self) -> float:
        """The share of true responses inside the recommended band on this very data set."""
        covered, counts = self.truth(self.label(ADVICE))["covered"], self.decision.evidence.counts
        return float(np.nansum(covered[self.number] * counts) / counts.sum())

    def rmse(self, method: str, role: str = "estimate") -> float:
        """Over the best candidate's."""

        def absolute(truth: dict[str, np.ndarray]) -> float:
            squares = truth["squared_bias"] + truth["variance"]
            return float(np.exp(np.log(self.decision.evidence.over_horizons(squares)).mean() / 2))

        best = min(absolute(self.truth(label)) for label in self.record["candidates"])
        if method == SIMPLE:
            return absolute(self.truths[self.record["simple_estimate"]["key"]]) / best
        return absolute(self.truth(self.label(method, role))) / best

    def length(self, method: str) -> float:
        """Over the shortest candidate's, as in the decision."""
        lengths = {
            label: self.decision.evidence.over_horizons(self.truth(label)["length"])
            / each["stretch"]
            for label, each in self.record["candidates"].items()
        }
        shortest = np.fmin.reduce(list(lengths.values()))
        ratios = np.minimum(lengths[self.label(method)] / shortest, LONGEST)
        return float(np.exp(np.log(ratios).mean()))

    def ranges(self, method: str) -> np.ndarray:
        """(3, cells): the stated range's ends and the true coverage, by response and group."""
        evidence = self.decision.evidence
        low, high = self.decision.coverage_range(evidence.candidates.index(self.label(method))).T
        return np.array(np.broadcast_arrays(low, high, self.coverage(method)))[
            :, evidence.counts > 0
        ]

    def diagnosis(self, method: str) -> tuple[float, float]:
        """The coverage that is stated for an interval's weakest response and group of horizons,
        and its true coverage where that is lowest."""
        place = self.decision.evidence.candidates.index(self.label(method))
        stated = self.decision.expected_coverage(place)[0]
        return float(np.nanmin(stated)), float(np.nanmin(self.coverage(method)))

    @property
    def own(self) -> list[str]:
        return [label for label in self.record["candidates"] if label.startswith("own ")]


Cases = dict[str, list[Case]]
"""By DGP."""


class MeanAndError(NamedTuple):
    value: float
    se: float


def mean(cases: Cases, figure: Callable[[Case], float]) -> MeanAndError:
    """Over the data sets and then the DGPs, with the error that comes from the data sets."""
    values = [np.array([figure(case) for case in each], float) for each in cases.values()]
    variances = [each.var(ddof=1) / len(each) if len(each) > 1 else np.nan for each in values]
    value = np.mean([each.mean() for each in values])
    return MeanAndError(float(value), float(np.sqrt(np.sum(variances)) / len(values)))


def time_series(cases: Cases) -> Cases:
    """The DGPs without a panel or a state, in which the simple rule has an estimate."""
    return {name: each for name, each in cases.items() if each[0].record["simple_estimate"]}


def every(cases: Cases) -> list[Case]:
    return [case for each in cases.values() for case in each]


def coverage(cases: list[Case], method: str) -> float:
    """The lowest over the groups of horizons, of the mean over the data sets and responses."""
    groups = np.mean([case.over_responses(case.coverage(method)) for case in cases], axis=0)
    return float(groups.min())
