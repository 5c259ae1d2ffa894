"""Whether each interval holds its level, and if not, whether its cautions say why."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.options import Options
from irfsim.core.text import matches
from irfsim.errors import OptionError
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

MISSES = (0.4, 1.8)
"""The accepted rates of missing the truth, over the nominal one: 0.98 to 0.91 at 95%."""
SIGNIFICANCE = 0.05
"""Of the test at each end of that range, shared among a pairing's responses and horizons."""
MOST_LACKING = 0.01
"""The share of replications that may have no interval."""


class Reason(Options):
    """Why an interval may fail, and the caution that says so."""

    name: str
    """A few words, for the tables."""
    topic: str | None = None
    """The topic of the estimator's caution, such as `weak_instrument`. A run's manifest lists the
    topics under `caution_topics`."""
    caution: str | None = Field(None, min_length=1)
    """In place of `topic`, a phrase that the caution must contain."""
    dgps: tuple[str, ...] = ("*",)
    """The labels of the DGPs in which it can be the cause; `*` matches any text."""
    covers: Literal["less", "more", "either"] = "either"
    """On which side of the level it puts the coverage."""
    on_impact: bool = True
    """Whether it can be the cause at horizon 0."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.topic is None) == (self.caution is None):
            raise OptionError((), "give either the `topic` of a caution, or a phrase as `caution`.")
        return self

    def explains(self, excess: float, horizon: int | None) -> bool:
        other_side = "less" if excess > 0 else "more"
        return self.covers != other_side and (self.on_impact or horizon != 0)

    def applies(self, cell: Cell, estimator: EstimatorRecord) -> str | None:
        """The caution, if there is one and this is a DGP that it speaks of."""
        if not any(matches(cell.dgp, pattern) for pattern in self.dgps):
            return None
        texts = cell.cautions.get(estimator.label, [])
        if self.caution is not None:
            return next((text for text in texts if self.caution in text), None)
        topics = cell.caution_topics.get(estimator.label, [])
        return texts[topics.index(self.topic)] if self.topic in topics else None


class Failure(NamedTuple):
    distance: float
    """From the nominal level."""
    text: str


@dataclass(frozen=True)
class Verdict:
    """On one estimator in one DGP at one sample size."""

    dgp: str
    sample_size: int
    estimator: str
    replications: int
    lowest: float
    highest: float
    failures: dict[str | None, Failure]
    """The worst that each reason explains, and under None the worst that none does."""
    cautions: dict[str, str]
    """Those that could explain a failure, by the name of their reason."""
    judged: bool = True
    """Whether the interval is held to its level."""


def is_band(record: EstimatorRecord) -> bool:
    """Whether its level holds at all horizons at once."""
    return (record.options.get("interval") or {}).get("band", "pointwise") != "pointwise"


def pooled_label(dgp: str, pool: str | None) -> str:
    return " ".join(word for word in dgp.split(" ") if not word.startswith(f"{pool}="))


def accepted_range(level: float) -> tuple[float, float]:
    return max(1 - MISSES[1] * (1 - level), 0.0), 1 - MISSES[0] * (1 - level)


def p_values(covered: np.ndarray, count: np.ndarray, level: float) -> np.ndarray:
    """Exact and one-sided, against the nearer end of the accepted range; Bonferroni's for all."""
    from scipy.special import bdtr

    low, high = accepted_range(level)
    return covered.size * np.minimum(
        bdtr(covered, count, low), bdtr(count - covered, count, 1 - high)
    )


def verdicts(
    run: StoredRun,
    cells: Iterable[tuple[Cell, list[EstimatorRecord]]],
    reasons: Sequence[Reason],
    pool: str | None = None,
    digits: int = 2,
) -> list[Verdict]:
    """Cells whose labels differ only in the swept value `pool` count as one."""
    pooled: dict[tuple[str, int, str], list[tuple[Cell, EstimatorRecord]]] = defaultdict(list)
    for cell, records in cells:
        dgp = pooled_label(cell.dgp, pool)
        for record in (record for record in records if record.level):
            pooled[dgp, cell.sample_size, record.label].append((cell, record))
    found = (_verdict(run, key, pairs, reasons, digits) for key, pairs in pooled.items())
    return [verdict for verdict in found if verdict is not None]


def _is_uniform(cell: Cell, record: EstimatorRecord) -> bool:
    """Whether it is a band of uniform rotations, whose coverage tends to 0 or 1."""
    return cell.is_set_identified and record.options["interval"].get("prior") == "uniform"


def _is_for_set(cell: Cell, record: EstimatorRecord) -> bool:
    """Whether it is to cover the whole identified set, at least as often as its level says."""
    return cell.identified_set is not None and not _is_uniform(cell, record)


def _counts(run: StoredRun, cell: Cell, record: EstimatorRecord, joint: bool) -> np.ndarray:
    """Replications that cover, that have bounds, and that were run: (3, responses, horizons)."""
    share, count = ("joint_coverage", "n_joint") if joint else ("coverage", "n_intervals")
    if _is_for_set(cell, record):
        share = "set_coverage"
    tries = "n_ok", "n_failed", "n_empty"
    summary = run.summary(cell, record, (share, count, *tries))
    covered = np.nan_to_num(summary[share] * summary[count]).round()
    counts = np.array([covered, np.nan_to_num(summary[count]), sum(summary[n] for n in tries)])
    counts[:, run.unscored(cell, record)] = 0
    return (counts.max(axis=2, keepdims=True) if joint else counts).astype(int)


def _verdict(
    run: StoredRun,
    key: tuple[str, int, str],
    pairs: list[tuple[Cell, EstimatorRecord]],
    reasons: Sequence[Reason],
    digits: int,
) -> Verdict | None:
    """None if nothing is stored yet, or nothing is estimated."""
    cell, record = pairs[0]
    assert record.level is not None
    joint = is_band(record)
    counts = np.sum([_counts(run, *pair, joint) for pair in pairs], axis=0)
    if not (scored := counts[2] > 0).any():
        return None
    covered, bounded, tried = counts[:, scored]
    coverage, lacking = covered / np.maximum(bounded, 1), 1 - bounded / tried
    cautions = {r.name: text for r in reasons if (text := r.applies(cell, record))}
    failures: dict[str | None, Failure] = {}
    if lacking.max() > MOST_LACKING:
        failures[None] = Failure(1.0, f"no bounds in {lacking.max():.0%}")
    rejected = p_values(covered, bounded, record.level) < SIGNIFICANCE
    if cell.is_set_identified:
        rejected &= (coverage < record.level) & (not _is_uniform(cell, record))
    for rate, (row, column) in zip(coverage[rejected], np.argwhere(scored)[rejected], strict=True):
        excess, horizon = float(rate - record.level), None if joint else cell.horizons[column]
        causes = (r.name for r in reasons if r.name in cautions and r.explains(excess, horizon))
        when = "" if horizon is None else f" at h = {horizon}"
        failure = Failure(abs(excess), f"{rate:.{digits}f} for {cell.responses[row]}{when}")
        reason = next(causes, None)
        failures[reason] = max(failures.get(reason, failure), failure)
    extremes = float(coverage.min()), float(coverage.max())
    return Verdict(
        *key, int(tried.max()), *extremes, failures, cautions, not _is_uniform(cell, record)
    )
