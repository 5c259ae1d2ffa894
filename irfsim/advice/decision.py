"""The rule that turns evidence into a choice of estimate and of interval."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from irfsim.advice.evidence import Evidence
from irfsim.advice.scenarios import WEIGHTS, scenario_of

LONGEST = 10.0
"""An unbounded set counts as so many times the shortest interval."""
_MOST_FAILURES = 0.05
"""A candidate is out if it fails this much more often than the steadiest, in any process."""
_BIAS_SHARE = 0.5
"""Of the squared error. There bias equals standard deviation, and 95% intervals cover 0.83."""
_WORTHWHILE = 0.97


@dataclass(frozen=True)
class Rule:
    level: float = 0.95
    bias_weight: float = 0.5
    """The loss is this times the squared bias, plus the rest of one times the variance."""
    shortfall: float = 0.23
    """An interval holds down to the level less this times sqrt(level (1 - level)): 0.90 at 0.95."""
    errors: float = 1.5
    """How many Monte Carlo standard errors a simulated coverage may lie below that."""
    misspecification: float = 1.0
    """The bound M on the moving-average errors that a VAR must survive."""
    tie: float = 0.02
    """If none holds, take the shortest of those whose lowest coverage is so near the best. A
    default is kept unless its expected coverage is lower than that one's by more than this."""
    weights: Mapping[str, float] = field(default_factory=lambda: WEIGHTS)

    @property
    def floor(self) -> float:
        return self.level - self.shortfall * float(np.sqrt(self.level * (1 - self.level)))


@dataclass(frozen=True)
class Decision:
    """Its arrays have one entry for each candidate of the evidence."""

    evidence: Evidence
    rule: Rule
    as_estimate: np.ndarray
    """Which candidates can be recommended as the estimate."""
    as_interval: np.ndarray
    stretch: np.ndarray
    """How much longer each interval is in the simulation than with all its draws."""
    projections: np.ndarray
    """Which candidates are least-squares projections, and so free of local bias."""
    defaults: np.ndarray
    """Which candidates a rule of thumb would take. If none holds they are preferred, because the
    nearest in a noisy worst case then tends to cover less than they do."""

    @cached_property
    def weights(self) -> np.ndarray:
        """Of the processes. A scenario's are equal."""
        scenarios = [scenario_of(label) for label in self.evidence.processes]
        sizes = Counter(scenarios)
        weights = np.array([self.rule.weights[name] / sizes[name] for name in scenarios])
        return weights / weights.sum()

    @cached_property
    def steady(self) -> np.ndarray:
        failed = self.evidence.failed
        excess = failed - failed.min(axis=1, keepdims=True)
        return (excess <= _MOST_FAILURES).all(axis=0) & np.isfinite(self.root_loss).all(axis=0)

    @cached_property
    def root_loss(self) -> np.ndarray:
        """(processes, candidates): of the whole path, as a geometric mean over the responses."""
        evidence, weight = self.evidence, self.rule.bias_weight
        bias, variance = map(evidence.over_horizons, (evidence.squared_bias, evidence.variance))
        # A bias within Monte Carlo error of zero must not make the loss vanish.
        loss = weight * np.maximum(bias, variance / 1000) + (1 - weight) * variance
        with np.errstate(divide="ignore"):
            return np.exp(np.log(loss).mean(axis=-1) / 2)

    @cached_property
    def regrets(self) -> np.ndarray:
        """`root_loss` over the least in its process."""
        able = self.as_estimate & self.steady
        return self.root_loss / self.root_loss[:, able].min(axis=1, keepdims=True)

    @cached_property
    def loss(self) -> np.ndarray:
        return self.weights @ self.regrets

    @cached_property
    def estimate(self) -> int:
        return _least(self.loss, self.as_estimate & self.steady)

    @cached_property
    def _path_lengths(self) -> np.ndarray:
        return self.evidence.over_horizons(self.evidence.length) / self.stretch[:, None]

    def relative_length(self, lengths: np.ndarray) -> np.ndarray:
        """(processes, candidates, rows) lengths, averaged as ratios to the shortest interval's."""
        shortest = self._path_lengths[:, self.as_interval].min(axis=1, keepdims=True)
        with np.errstate(invalid="ignore", divide="ignore"):
            ratios = np.where(np.isinf(lengths), LONGEST, np.minimum(lengths / shortest, LONGEST))
            return np.exp(self.weights @ np.log(ratios).mean(axis=-1))

    @cached_property
    def length(self) -> np.ndarray:
        return self.relative_length(self._path_lengths)

    @cached_property
    def lowest(self) -> np.ndarray:
        """The lowest coverage in any process, response and group of horizons."""
        return np.fmin.reduce(self.evidence.coverage, axis=(0, 2, 3))

    @cached_property
    def least_favourable(self) -> np.ndarray:
        """Each interval's normal coverage under the worst bias, for its worst response and group.

        What an estimate saves on a projection's variance it risks as squared bias, times M^2
        (Montiel Olea, Plagborg-Møller, Qian and Wolf 2025). One process cannot be the worst for
        every candidate and horizon, so this goes by the formula, at the average variance ratio.
        """
        from scipy.special import ndtr, ndtri

        variance, usable = self.evidence.variance, self.projections & self.steady
        if not usable.any():
            return np.full(len(usable), self.rule.level)
        with np.errstate(all="ignore"):
            logs = np.log(variance[:, usable].min(axis=1, keepdims=True) / variance)
            ratio = np.fmax.reduce(np.exp(np.tensordot(self.weights, logs, 1)), axis=(1, 2))
        bias = self.rule.misspecification * np.sqrt(np.maximum(ratio - 1, 0))
        critical = ndtri((1 + self.rule.level) / 2)
        return ndtr(critical - bias) - ndtr(-critical - bias)

    @cached_property
    def survives(self) -> np.ndarray:
        """The variance ratios are noisy, so the formula may fall short by half as much again."""
        return self.least_favourable >= self.rule.floor - (self.rule.level - self.rule.floor) / 2

    @cached_property
    def holds(self) -> np.ndarray:
        evidence, rule = self.evidence, self.rule
        # With few replications the allowance would let anything pass.
        allowance = np.minimum(rule.errors * evidence.coverage_se, 1.25 * (rule.level - rule.floor))
        simulated = np.fmin.reduce(evidence.coverage + allowance, axis=(0, 2, 3))
        return (simulated >= rule.floor) & self.survives

    @cached_property
    def interval(self) -> int | None:
        able = self.as_interval & self.steady & np.isfinite(self.lowest)
        if not able.any():
            return None
        if (able & self.holds).any():
            return _least(self.length, able & self.holds)
        lowest = np.minimum(self.lowest, self.least_favourable)
        nearest = _least(self.length, able & (lowest >= lowest[able].max() - self.rule.tie))
        expected = np.fmin.reduce(np.tensordot(self.weights, self.evidence.coverage, 1), (1, 2))
        defaults = able & self.defaults & (expected >= expected[nearest] - self.rule.tie)
        return _least(-expected, defaults) if defaults.any() else nearest

    def coverage_range(self, candidate: int) -> np.ndarray:
        """(groups, 2): the lowest and the highest coverage over the processes and responses."""
        coverage = self.evidence.coverage[:, candidate]
        return np.stack([end.reduce(coverage, axis=(0, 1)) for end in (np.fmin, np.fmax)], axis=1)

    def expected_coverage(self, candidate: int) -> tuple[np.ndarray, np.ndarray]:
        """(rows, groups): the weighted mean over the processes, and its Monte Carlo error."""
        evidence = self.evidence
        variance = np.tensordot(self.weights**2, evidence.coverage_se[:, candidate] ** 2, 1)
        return np.tensordot(self.weights, evidence.coverage[:, candidate], 1), np.sqrt(variance)

    def worst_case(self, candidate: int) -> tuple[int, int, int]:
        """The process, row and group in which an interval covers least."""
        coverage = self.evidence.coverage[:, candidate]
        process, row, group = np.unravel_index(np.nanargmin(coverage), coverage.shape)
        return int(process), int(row), int(group)

    def could_win(self, twin: int) -> bool:
        """Whether a dearer interval about the estimate of `twin` is worth simulating: its bias
        leaves it a chance to hold, and its errors leave room to be shorter than the present one."""
        from scipy.special import ndtri

        if not self.survives[twin]:
            return False
        evidence = self.evidence
        squares = evidence.squared_bias + evidence.variance
        shares = np.fmax.reduce(evidence.squared_bias / squares, axis=(0, 2, 3))
        if self.interval is None or not self.holds[self.interval]:
            return bool(shares[twin] <= max(_BIAS_SHARE, np.nanmin(shares) + 0.05))
        ideal = 2 * ndtri((1 + self.rule.level) / 2) * evidence.over_horizons(np.sqrt(squares))
        shorter = self.relative_length(ideal)[twin] < _WORTHWHILE * self.length[self.interval]
        return bool(shares[twin] <= _BIAS_SHARE and shorter)


def _least(values: np.ndarray, among: np.ndarray) -> int:
    return int(np.flatnonzero(among)[np.argmin(values[among])])
