"""From a spec and its data to a decision, in two rounds of simulation."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from irfsim.advice.candidates import Candidate, build_candidates
from irfsim.advice.decision import Decision, Rule
from irfsim.advice.evidence import Evidence, Scoring
from irfsim.advice.lags import LagOrders
from irfsim.advice.scenarios import VOLATILE, Findings, build_scenarios
from irfsim.advice.source import source_of
from irfsim.advice.study import study_config, study_notes
from irfsim.calibration.resampling import Source
from irfsim.calibration.var_calibration import fit_checked
from irfsim.config.rivals import most_lags, usual_lags
from irfsim.config.spec import Application
from irfsim.core.streams import Streams
from irfsim.errors import DataError
from irfsim.store.reader import StoredRun

Simulate = Callable[[dict[str, Any]], StoredRun]
"""Runs what is missing of a study's config."""


@dataclass(frozen=True)
class Adviser:
    application: Application
    rule: Rule
    ladder: LagOrders
    source: Source
    dgps: dict[str, dict[str, Any]]
    findings: Findings
    candidates: list[Candidate]

    @classmethod
    def prepare(cls, application: Application, rule: Rule, directory: Path) -> Self:
        """`directory` is where the study and the recommended spec will be written."""
        dataset, problem, spec = application.dataset, application.problem, application.spec
        own = max(_lags(entry.estimator) for entry in spec.estimators)
        ladder = LagOrders.build(usual_lags(dataset), own, problem.horizon, most_lags(dataset))
        source = source_of(application)
        if problem.units is None and not source.sample.events:
            fit_checked(source.sample.values[0], problem.names, ladder.longest)
        generator = Streams(spec.settings.seed, range(1), "advice")[0]
        try:
            with np.errstate(divide="raise", invalid="raise"):
                dgps, findings = build_scenarios(source, problem, ladder, generator)
        except (np.linalg.LinAlgError, FloatingPointError):
            raise DataError(
                f"a VAR with {ladder.longest} lags leaves some series of {dataset.span()} no "
                "errors to resample. Look for one that is constant after those first periods, or "
                "that lags, trends and dummies fit exactly, and leave it out."
            ) from None
        candidates = build_candidates(application, ladder, rule.level, directory)
        return cls(application, rule, ladder, source, dgps, findings, candidates)

    def decide(
        self, simulate: Simulate, reps: int, command: str = "", stored: Collection[str] = ()
    ) -> Decision:
        """The cheap candidates first, and then those of the dear ones that could still win.

        The first round keeps any whose labels are `stored`, so that a repeat sets nothing aside.
        """
        notes = study_notes(self.application, list(self.dgps), self.findings, command)
        scoring = Scoring.of(self.application.problem)

        def run(candidates: list[Candidate]) -> StoredRun:
            return simulate(study_config(self.application, self.dgps, candidates, notes, reps))

        def judged(results: StoredRun, candidates: list[Candidate]) -> Decision:
            return self.decision(Evidence.of_run(results, scoring, [c.label for c in candidates]))

        cheap = [candidate for candidate in self.candidates if candidate.twin is None]
        kept = [c for c in self.candidates if c.twin and c.label in stored]
        results = run(cheap + kept)
        first = judged(results, cheap)
        if not (first.as_estimate & first.steady).any():
            raise DataError(
                "no candidate estimates this target in the simulations, so there is nothing to "
                "advise. `irfsim tabulate --table failures` shows any failures."
            )
        labels, unsettled = first.evidence.candidates, not (first.holds & first.as_interval).any()
        dear = [
            candidate
            for candidate in self.candidates
            if candidate.twin
            and candidate.allows_for_volatility == self._needs_volatility
            and (
                first.could_win(labels.index(candidate.twin))
                or (unsettled and self._is_default(candidate))
            )
        ]
        if dear != kept:
            results = run(cheap + dear)
        return judged(results, cheap + dear) if dear else first

    def decision(self, evidence: Evidence) -> Decision:
        chosen = [self.by_label[label] for label in evidence.candidates]
        # A linear estimator has no regimes, which flatters it in these linear processes.
        linear = self.application.problem.state is None
        able = np.array([linear or c.estimator.capabilities.state for c in chosen])
        cheap = np.array([candidate.twin is None for candidate in chosen])
        at_level = np.array([candidate.level == self.rule.level for candidate in chosen])
        stretch = np.array([candidate.stretch for candidate in chosen])
        projections = able & np.array([c.estimator.kind in ("lp", "panel_lp") for c in chosen])
        defaults = np.array([self._is_default(candidate) for candidate in chosen])
        masks = able & cheap, able & at_level, stretch, projections, defaults
        return Decision(evidence, self.rule, *masks)

    def _is_default(self, candidate: Candidate) -> bool:
        """The corrected projection with the usual lags, bootstrapped or, in a panel, clustered."""
        estimator, interval = candidate.estimator, candidate.estimator.interval
        return (
            estimator.kind in ("lp", "panel_lp")
            and bool(getattr(estimator, "bias_correction", None))
            and _lags(estimator) == self.ladder.usual
            and interval is not None
            and interval.kind in ("bootstrap", "cluster")
        )

    @property
    def _needs_volatility(self) -> bool:
        """If so, bootstraps that ignore it must lose; if not, those that allow for it only cost."""
        return self.application.problem.scale == "sd" and self.findings.volatility_p < VOLATILE

    @cached_property
    def by_label(self) -> dict[str, Candidate]:
        return {candidate.label: candidate for candidate in self.candidates}


def _lags(estimator: Any) -> int:
    lags = getattr(estimator, "lags", 0)
    return lags if isinstance(lags, int) else getattr(estimator, "max_lags", 0)
