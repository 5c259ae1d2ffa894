"""The standard estimators, for a spec that names none."""

from dataclasses import replace
from typing import Any

import numpy as np

from irfsim.calibration.var_sample import longest_order
from irfsim.config.document import Place, as_document
from irfsim.config.entries import EstimatorEntry, estimator_entries
from irfsim.core.problem import Problem
from irfsim.core.terms import Terms
from irfsim.data.dataset import Dataset
from irfsim.errors import IrfsimError, OptionError

Entry = dict[str, Any]

ROBUST = {"kind": "volatility_robust"}
"""The analytic interval that holds under changing volatility."""
ANDERSON_RUBIN = {"kind": "anderson_rubin"}
_PLAIN: dict[str, Entry] = {"var": {"kind": "delta", "form": "robust"}, "lp": {"kind": "hc1"}}
"""In place of `ROBUST`, where that cannot serve."""
_PERSISTENT = 0.8
"""Below this median autocorrelation, the BVAR shrinks towards white noise."""


def complete_periods(dataset: Dataset) -> int:
    """Those with every series; in a panel, for some unit."""
    complete = ~np.isnan(dataset.values).any(axis=-1)
    return int(np.atleast_2d(complete).any(axis=0).sum())


def most_lags(dataset: Dataset) -> int:
    """As many as leave two rows for each regressor, and a panel's units most of their periods."""
    rows = int(np.sum(~np.isnan(dataset.values).any(axis=-1)))
    most = longest_order(rows, len(dataset.names))
    return min(most, complete_periods(dataset) // 5) if dataset.units else most


def usual_lags(dataset: Dataset) -> int:
    """A year's worth and at least 2, or 4 without a calendar; fewer in a short sample."""
    usual = max(dataset.frequency.per_year or 4, 2)
    return max(min(usual, 2 * most_lags(dataset) // 3), 1)


def bvar(dataset: Dataset, problem: Problem, lags: int) -> Entry:
    series = dataset.columns(problem.names[problem.variables.start :]).T
    with np.errstate(all="ignore"):
        correlations = [np.corrcoef(one[1:], one[:-1])[0, 1] for one in series]
    persistence = np.median(np.nan_to_num(correlations))
    stationary = problem.identification == "long_run" or persistence < _PERSISTENT
    return {"kind": "glp_bvar", "lags": lags} | (
        {"prior_mean": "white_noise"} if stationary else {}
    )


def panel_forms(problem: Problem, lags: int) -> list[tuple[str, Entry, str, Entry]]:
    """The name and options of each estimate, and those of its interval.

    Errors are never clustered by unit under a common shock, whose information comes from time.
    """
    plain = {"kind": "panel_lp", "lags": lags}
    estimates = {"FE": plain, "SPJ": plain | {"bias_correction": "jackknife"}}
    by_period = {"kind": "cluster", "by": "period"}
    common = problem.names[problem.shock] in problem.common
    intervals: dict[str, Entry] = (
        {"by period": by_period, "by period (HC2)": by_period | {"small_sample": "hc2"}}
        if common
        else {"by unit": {"kind": "cluster", "by": "unit"}, "two-way": by_period | {"by": "both"}}
    )
    intervals["Driscoll-Kraay"] = {"kind": "driscoll_kraay"}
    return [
        (f"{name} LP({lags})", options, method, interval)
        for name, options in estimates.items()
        for method, interval in intervals.items()
    ]


def standard_estimators(
    dataset: Dataset, problem: Problem, place: Place, terms: Terms
) -> list[EstimatorEntry]:
    """Those of the usual rivals that can serve the problem at this sample size."""
    lags = usual_lags(dataset)
    if problem.units is not None:
        common = problem.names[problem.shock] in problem.common
        errors = {"kind": "cluster", "by": "period" if common else "both"}
        plain = {"kind": "panel_lp", "lags": lags, "interval": errors}
        if common and problem.quantity.kind == "response" and not problem.instrumented:
            plain["interval"] = errors | {"small_sample": "hc2"}
        jackknife = plain | {"bias_correction": "jackknife", "interval": errors}
        return serving({"FE LP": plain, "SPJ LP": jackknife}, dataset, problem, place, terms)
    var = {"kind": "var", "lags": lags, "interval": ROBUST}
    lp = {"kind": "lp", "lags": lags, "interval": ROBUST}
    rivals: dict[str, Entry] = {
        "VAR": var,
        "BC VAR": var | {"bias_correction": True},
        "AIC VAR": var | {"lags": "aic", "max_lags": lags},
        "BVAR": bvar(dataset, problem, lags) | {"interval": {"kind": "credible", "draws": 400}},
        "LP": lp,
        "BC LP": lp | {"bias_correction": True},
        "Pen LP": {"kind": "penalized_lp", "lags": lags, "scale_free": True},
    }
    if problem.scheme.gives_set:
        return _with_sets(lags, dataset, problem, place, terms)
    if problem.state is not None:
        rivals = {label: rivals[label] for label in ("LP", "BC LP", "VAR")}
    elif problem.instrumented:
        rivals["Proxy SVAR"] = var | {"instrument": "proxy"}
    found = serving(rivals, dataset, problem, place, terms)
    if problem.state is not None or not problem.instrumented:
        return found
    # Under labels of their own, since a reader of bounds must know that these can be a gap.
    for point in [entry.label for entry in found if entry.label in ("LP", "Proxy SVAR")]:
        label = f"{point} Anderson-Rubin"
        robust = {label: rivals[point] | {"interval": ANDERSON_RUBIN}}
        sets = serving(robust, dataset, problem, place, terms)
        found += [replace(entry, origin=(point, label)) for entry in sets]
    return found


def _with_sets(
    lags: int, dataset: Dataset, problem: Problem, place: Place, terms: Terms
) -> list[EstimatorEntry]:
    """One VAR, whose bands show what the uniform prior adds to the identified set."""
    uniform = {"kind": "credible", "label": "uniform prior"}
    robust = {"kind": "credible", "prior": "robust", "label": "robust"}
    for intervals in ([uniform, robust, "identified_set"], [uniform]):
        var = {"kind": "var", "lags": lags, "intervals": intervals}
        if found := serving({"VAR": var}, dataset, problem, place, terms):
            break
    return found


def serving(
    rivals: dict[str, Entry], dataset: Dataset, problem: Problem, place: Place, terms: Terms
) -> list[EstimatorEntry]:
    """The entries, by label, that can have the terms and serve the problem at this sample size."""
    keys = terms.model_dump(mode="json", include=set(terms.given_terms()))
    periods, found = complete_periods(dataset), []
    for label, options in rivals.items():
        forms = [options]
        if (interval := options.get("interval", {})).get("kind") == ROBUST["kind"]:
            forms.append(options | {"interval": interval | _PLAIN[options["kind"]]})
            # Some schemes have no standard errors, and a corrected bootstrap can take minutes.
            drawn = None if options.get("bias_correction") else "bootstrap"
            forms += [options | {"interval": drawn}] if options["kind"] == "var" else []
        for form in forms:
            document = as_document({**keys, "estimators": [{"label": label, **form}]}, place)
            try:
                entries = estimator_entries(document)
                for entry in entries:
                    entry.estimator.check(problem)
            except (IrfsimError, OptionError):
                continue
            found += [] if entry.estimator.infeasibility(problem, periods) else entries
            break
    return found
