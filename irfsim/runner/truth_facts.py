"""What a run records about each cell's truth, so that its tables can say it."""

from collections import Counter
from typing import Any

import numpy as np

from irfsim.config.study import Case, Study
from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem

_MEMBERS = 20
"""Invertibility takes a Kalman filter, which would slow the planning of a family of thousands."""
_INVERTIBLE = 0.9999


class TruthFacts:
    """Ask for the cases in the study's order."""

    def __init__(self, study: Study) -> None:
        self._estimators = study.estimators
        self._seen: Counter[tuple[int, int]] = Counter()

    def of(self, case: Case) -> dict[str, Any]:
        """The fields of `Cell` that concern the truth."""
        dgp, problem = case.entry.dgp, case.problem
        facts: dict[str, Any] = {"truth_kind": dgp.truth_kind(problem)}
        facts["dgp_cautions"] = dgp.cautions(problem)
        if case.identified_set is not None and np.isnan(case.identified_set).any():
            facts["dgp_cautions"].append("no shock meets the restrictions in the population.")
        elif case.identified_set is not None:
            facts["identified_set"] = case.identified_set[..., list(problem.horizons)].tolist()
        # The members of a family share their block, and the points of a sweep do not.
        family = id(case.entry.block), case.periods
        self._seen[family] += 1
        if self._seen[family] > _MEMBERS:
            return facts
        with np.errstate(all="ignore"):
            found = dgp.invertibility(problem, case.periods)
        lacking = found is not None and found.scored is not None and found.scored < _INVERTIBLE
        entries = [self._estimators[position] for position in case.estimators] if lacking else []
        needing = [each.label for each in entries if _needs_invertibility(each.estimator, problem)]
        return facts | {"invertibility": found, "need_invertibility": needing}


def _needs_invertibility(estimator: Estimator, problem: Problem) -> bool:
    """Whether it takes the shock to be a combination of the variables' forecast errors. With
    controls it sees more than the variables, and their degree of invertibility does not apply."""
    from_residuals = estimator.uses_proxy(problem) or not problem.has_external_series
    return from_residuals and not estimator.uses_controls()
