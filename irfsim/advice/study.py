"""The Monte Carlo study behind a piece of advice, as a config."""

from typing import Any

from irfsim.advice.candidates import Candidate
from irfsim.advice.evidence import horizon_groups
from irfsim.advice.scenarios import SCENARIOS, WEIGHTS, Findings, scenario_of
from irfsim.config.rivals import Entry
from irfsim.config.spec import Application
from irfsim.core.problem import Problem

_MOST_DRAWN = 8


def study_config(
    application: Application,
    dgps: dict[str, dict[str, Any]],
    candidates: list[Candidate],
    notes: str,
    reps: int,
) -> dict[str, Any]:
    settings, problem = application.spec.settings, application.problem
    target = problem.target.model_dump(mode="json", exclude_defaults=True)
    if problem.has_external_series and problem.quantity.kind == "response":
        target["scale"] = problem.scale
    observed = problem.observed
    if observed and problem.state and problem.state.variable == problem.names[0]:
        target["state"]["variable"] = "shock"
    window = problem.shock_sample
    pooled = {
        "groups": horizon_groups(problem.horizons),
        "weights": {scenario_of(label): WEIGHTS[scenario_of(label)] for label in dgps},
    }
    own = [candidate for candidate in candidates if candidate.is_own][:_MOST_DRAWN]
    drawn = {"dgps": [next(iter(dgps)), "long lags: *"], "estimators": [c.label for c in own]}
    files = " and ".join(application.dataset.files)
    return {
        "name": f"{settings.name}_advice",
        "title": f"Advice: {settings.title or files or settings.name}",
        "notes": notes,
        "seed": settings.seed,
        "replications": reps,
        "sample_sizes": [application.samples.periods],
        "horizon": problem.horizon,
        **({"horizons": list(problem.horizons)} if settings.horizons else {}),
        **({"shock_sample": [window.start + 1, window.stop]} if window else {}),
        "target": {"identification": problem.identification} | target,
        "estimators": [undated(candidate.simulated(), problem) for candidate in candidates],
        "tables": [
            {"kind": "ranking", **pooled},
            {"kind": "scores", **pooled},
            *({"kind": "scores", "by_scenario": name, **pooled} for name in ("rmse", "coverage")),
        ],
        "figures": [
            {"kind": kind, **drawn}
            for kind in ("rmse", *["coverage"] * any(candidate.level for candidate in own))
        ],
        "dgps": [{"label": label, **dgp} for label, dgp in dgps.items()],
    }


def undated(entry: Entry, problem: Problem) -> Entry:
    """Simulated periods have numbers and no calendar."""
    changed: Entry = {}
    if entry.get("seasonal") is True:
        changed["seasonal"] = problem.calendar.seasons
    if isinstance(entry.get("dummies"), list):
        spans = map(problem.calendar.rows, entry["dummies"])
        changed["dummies"] = [f"{rows.start + 1}..{rows.stop}" for rows in spans]
    return entry | changed


def study_notes(
    application: Application, labels: list[str], findings: Findings, command: str
) -> str:
    dataset, problem = application.dataset, application.problem
    files = ", ".join(f"{name} (SHA-256 {sha[:12]})" for name, sha in dataset.files.items())
    span = dataset.span(application.samples.external_span())
    names = dict.fromkeys(map(scenario_of, labels))
    paragraphs = [
        application.spec.settings.notes.strip(),
        f"The DGPs are fitted to {', '.join(problem.names)} of {files or 'the data'}, over {span}. "
        "They are linear, they resample their own residuals, and any explosive root is shrunk "
        "away. The scenarios are:",
        "\n".join(f"- {name}: {SCENARIOS[name].description}." for name in names),
        *(f"The scenario '{name}' is left out: {why}." for name, why in findings.discarded.items()),
        "A bootstrap or credible interval with `quantiles: weibull` is simulated with few draws. "
        "That keeps its coverage, and adds up to a tenth to its length in the tables below.",
        command and f"`{command}` wrote this study's config and ran it.",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"
