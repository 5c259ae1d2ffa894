"""A decision as plain data: what `--format json` prints, and all that the words are made from."""

from typing import Any

import numpy as np

from irfsim.advice.adviser import Adviser
from irfsim.advice.candidates import Candidate
from irfsim.advice.decision import Decision
from irfsim.advice.evidence import horizon_groups
from irfsim.advice.files import Answer
from irfsim.advice.risks import find_risks, own_results
from irfsim.advice.scenarios import SCENARIOS, scenario_of
from irfsim.empirical.first_stage import first_stage

_KINDS = {
    "var": "VAR",
    "lp": "local projection",
    "panel_lp": "panel local projection",
    "glp_bvar": "Bayesian VAR",
    "penalized_lp": "penalized local projection",
}


def build_answer(adviser: Adviser, decision: Decision) -> Answer:
    compared = [adviser.by_label[label] for label in decision.evidence.candidates]
    best = compared[decision.estimate]
    band = None if decision.interval is None else compared[decision.interval]
    estimate, entries = best.as_estimate(), [candidate.entry for candidate in compared]
    if estimate != best.entry:
        while any(entry["label"] == estimate["label"] and entry != estimate for entry in entries):
            estimate["label"] += " estimate"
    groups = list(horizon_groups(adviser.application.problem.horizons).values())
    weights: dict[str, float] = {}
    for label, weight in zip(decision.evidence.processes, decision.weights, strict=True):
        weights[scenario_of(label)] = weights.get(scenario_of(label), 0.0) + float(weight)
    results = own_results(adviser.application)
    strength = first_stage(adviser.application, results)
    return {
        "report": band.entry if band else estimate,
        "estimate": estimate,
        "interval": band and band.entry,
        "holds": decision.interval is not None and bool(decision.holds[decision.interval]),
        "coverage": [
            {"estimator": candidate.label, "horizons": group, "low": low, "high": high}
            for place, candidate in enumerate(compared)
            for group, (low, high) in zip(
                groups, decision.coverage_range(place).round(4).tolist(), strict=True
            )
            if np.isfinite(low)
        ],
        "estimators": entries + [estimate] * (estimate not in entries),
        "risks": find_risks(adviser, results),
        "first_stage_f": strength and strength.value,
        "has_state": adviser.application.problem.state is not None,
        "level": decision.rule.level,
        "least_coverage": decision.rule.floor,
        "bias_weight": decision.rule.bias_weight,
        "scenarios": [
            {"name": name, "weight": round(weight, 4), "description": SCENARIOS[name].description}
            for name, weight in weights.items()
        ],
        "processes": len(decision.weights),
        "standard_set": not adviser.application.spec.settings.estimators,
        "candidates": [_scores(adviser, decision, place) for place in range(len(compared))],
        "not_simulated": [c.label for c in adviser.candidates if c not in compared],
    }


def _scores(adviser: Adviser, decision: Decision, place: int) -> dict[str, Any]:
    evidence, problem = decision.evidence, adviser.application.problem
    candidate = adviser.by_label[evidence.candidates[place]]
    scores = {
        "estimator": candidate.label,
        "estimate_label": candidate.point_label,
        "estimate_in_words": _in_words(candidate),
        "own": candidate.is_own,
        "ignores_state": problem.state is not None and not candidate.estimator.capabilities.state,
        "as_estimate": bool(decision.as_estimate[place] & decision.steady[place]),
        "is_estimate": place == decision.estimate,
        "is_interval": place == decision.interval,
        "loss": _number(decision.loss[place]),
        "loss_by_process": _numbers(decision.regrets[:, place]),
        "failed": _number(evidence.failed[:, place].max()),
    }
    if candidate.estimator.interval is None or np.isnan(decision.lowest[place]):
        return scores
    process, row, group = decision.worst_case(place)
    expected, errors = decision.expected_coverage(place)
    weakest = np.unravel_index(np.nan_to_num(expected, nan=np.inf).argmin(), expected.shape)

    def case(coverage: np.ndarray, error: np.ndarray, cell: tuple[Any, ...]) -> dict[str, Any]:
        return {
            "response": problem.outputs[cell[0]],
            "horizons": list(horizon_groups(problem.horizons).values())[cell[1]],
            "coverage": _number(coverage[cell]),
            "se": _number(error[cell]),
        }

    worst = evidence.coverage[process, place], evidence.coverage_se[process, place], (row, group)
    return scores | {
        "interval_in_words": candidate.estimator.interval.description(),
        "level": candidate.level,
        "holds": bool(decision.holds[place]) if decision.as_interval[place] else None,
        "least_favourable": _number(decision.least_favourable[place]),
        "survives": bool(decision.survives[place]),
        "length": _number(decision.length[place]),
        "lowest_by_process": _numbers(np.fmin.reduce(evidence.coverage[:, place], axis=(1, 2))),
        "expected": case(expected, errors, weakest),
        "worst_case": {"scenario": scenario_of(evidence.processes[process])} | case(*worst),
    }


def _in_words(candidate: Candidate) -> str:
    entry = candidate.estimator.definition()
    kind = _KINDS.get(entry["kind"], f"{entry['kind']} estimator")
    corrections: dict[Any, str] = {True: "bias-corrected", "jackknife": "jackknifed"}
    words = [
        "a",
        corrections.get(entry.get("bias_correction"), ""),
        "proxy" * (entry.get("instrument") == "proxy"),
        kind,
    ]
    lags = getattr(candidate.estimator, "lags", None)
    if isinstance(lags, int):
        words.append(f"with {lags} lag{'s' * (lags != 1)}")
    elif lags in ("aic", "bic", "hq"):
        words.append(f"with lags by the {lags.upper()}")
    return " ".join(filter(None, words))


def _number(value: float) -> float | None:
    return round(float(value), 4) if np.isfinite(value) else None


def _numbers(values: np.ndarray) -> list[float | None]:
    return [_number(value) for value in values]
