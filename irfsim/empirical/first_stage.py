"""How strong a user's instrument is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from irfsim.config.rivals import usual_lags
from irfsim.config.spec import Application
from irfsim.core.streams import Streams
from irfsim.empirical.fitting import Applied
from irfsim.empirical.results import ROBUST_F
from irfsim.empirical.tables import spaced
from irfsim.regression.cautions import WEAK_F
from irfsim.report.layout import BLANK

_MOST_HORIZONS = 25
_ROBUST, _PLAIN, _WALD = "first_stage_robust_f", "first_stage_f", "first_stage_wald"
_HEADS = {
    _ROBUST: ROBUST_F,
    "first_stage_hc0_f": "Robust F of the impulse's residual on the instrument, HC0",
    "first_stage_hc1_f": "Robust F of the impulse's residual on the instrument, HC1",
    _PLAIN: "First-stage F",
    _WALD: "Wald statistic of the instrument",
}
OTHER_STATISTICS = tuple(head for head in _HEADS.values() if head != ROBUST_F)
"""The headings of the facts that programs can read, and that are not printed."""
_REMARKS = {
    _PLAIN: "; this assumes homoskedastic errors",
    _WALD: "; an Anderson-Rubin set is bounded if this exceeds its chi-squared critical value",
}

Statistics = dict[str, np.ndarray]


@dataclass(frozen=True)
class FirstStageF:
    """The one first-stage F that is printed: the robust F, at its lowest over a spec's estimators,
    the kept horizons of a multiplier, and the regimes of a state."""

    value: float
    source: str
    """The estimators that have this value, and for a multiplier the horizon."""

    @property
    def weak(self) -> bool:
        return self.value < WEAK_F

    def __str__(self) -> str:
        return f"{_one(self.value, False, True)} ({self.source})"


def first_stage(application: Application, results: Sequence[Applied]) -> FirstStageF | None:
    """None without an instrument or a statistic."""
    horizons = list(application.problem.horizons)
    found = []
    for label, statistics in _statistics(application, results):
        values = statistics.get(_ROBUST, np.full(1, np.nan))
        kept = values[0, horizons] if values.ndim > 1 else values
        if not np.isnan(kept).all():
            when = f", at h = {horizons[np.nanargmin(kept)]}" if values.ndim > 1 else ""
            found.append((float(np.nanmin(kept)), label, when))
    if not found:
        return None
    lowest, _, when = min(found)
    labels = dict.fromkeys(label for value, label, _ in found if round(value - lowest, 2) == 0)
    return FirstStageF(lowest, ", ".join(labels) + when)


def first_stage_facts(application: Application, results: Sequence[Applied]) -> dict[str, str]:
    """The robust F comes first, and says whether the instrument is weak."""
    found: dict[str, dict[str, dict[str, None]]] = {name: {} for name in _HEADS}
    for label, statistics in _statistics(application, results):
        for name, values in statistics.items():
            judged = name == (_ROBUST if _ROBUST in statistics else _PLAIN)
            if name != _PLAIN or values.ndim == 1 or judged:
                text = _text(values, application.problem.horizons, name == _PLAIN, judged)
                found[name].setdefault(text, {})[label] = None
    return {
        _HEADS[name]: "; ".join(f"{text} ({', '.join(labels)})" for text, labels in texts.items())
        + _REMARKS.get(name, "")
        for name, texts in found.items()
        if texts
    }


def strength_by_horizon(
    application: Application, results: Sequence[Applied]
) -> dict[str, list[str]]:
    """By estimator, for a multiplier: the robust F at each kept horizon."""
    return {
        label: [
            _one(value, False, True)
            for value in own[_ROBUST][0, list(application.problem.horizons)]
        ]
        for label, own in _statistics(application, results)
        if _ROBUST in own and own[_ROBUST].ndim > 1
    }


def _one(value: float, plain: bool, judged: bool) -> str:
    if np.isnan(value):
        return BLANK
    text = f"{value:.4g}" if plain else f"{value:.2f}"
    return f"{text}, weak" if judged and value < WEAK_F else text


def _text(values: np.ndarray, horizons: Sequence[int], plain: bool, judged: bool) -> str:
    if values.ndim == 1:
        return _one(values[0], plain, judged)
    shown = spaced(horizons, _MOST_HORIZONS)
    return "; ".join(f"h = {h}: {_one(values[0, h], plain, judged)}" for h in shown)


def _statistics(
    application: Application, results: Sequence[Applied]
) -> list[tuple[str, Statistics]]:
    problem = application.problem
    if not problem.instrumented or problem.parameters:
        return []
    found = [(each.entry, _present(each.estimates.diagnostics)) for each in results]
    # One fit's intervals can differ in their robust F, since that is HAC where the errors are.
    variants: dict[str, set[bytes]] = {}
    for entry, statistics in found:
        variants.setdefault(entry.point_label, set()).add(
            statistics.get(_ROBUST, np.empty(0)).tobytes()
        )
    labelled = [
        (entry.method_label if len(variants[entry.point_label]) > 1 else entry.point_label, own)
        for entry, own in found
    ]
    lacking = {_ROBUST, _PLAIN}.difference(*(statistics for _, statistics in found))
    if _ROBUST in lacking and not problem.units:
        label, usual = application.samples.shared("usual first stage", lambda: _usual(application))
        labelled.append((label, {name: usual[name] for name in usual if name in lacking}))
    return labelled


def _present(diagnostics: Statistics) -> Statistics:
    found = {n: v for n, v in diagnostics.items() if not np.isnan(v).all()}
    if "first_stage_hac_f" in found:
        found[_ROBUST] = found["first_stage_hac_f"]
    return {name: found[name] for name in _HEADS if name in found}


def _usual(application: Application) -> tuple[str, Statistics]:
    """For estimators that report none: that of a local projection with the usual lags."""
    from irfsim.estimators.lp.estimator import LP

    lags, problem = usual_lags(application.dataset), application.problem.without_state()
    target = problem.target.model_copy(update={"quantity": "response"})
    impact = replace(problem, target=target, scale="unit", horizons=tuple(range(problem.lead + 1)))
    settings = application.spec.settings
    terms = {key: getattr(settings, key) for key in settings.given_terms()}
    result = LP(lags=lags, **terms).apply(application.samples, impact, Streams(0, range(1)))
    return f"with {lags} lags of every series", _present(result.diagnostics)
