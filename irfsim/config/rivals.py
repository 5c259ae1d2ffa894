"""The standard estimators, for a spec that names none."""

from typing import Any

import numpy as np

from irfsim.config.document import Place, as_document
from irfsim.config.entries import EstimatorEntry, estimator_entries
from irfsim.core.problem import Problem
from irfsim.data.dataset import Dataset
from irfsim.data.var_spread import longest_order
from irfsim.errors import OptionError

_PERSISTENT = 0.8
"""Below this median autocorrelation, the BVAR shrinks towards white noise."""


def _complete_rows(dataset: Dataset) -> np.ndarray:
    return dataset.values[~np.isnan(dataset.values).any(axis=1)]


def usual_lags(dataset: Dataset) -> int:
    """A year's worth and at least 2, or 4 without a calendar; fewer in a short sample."""
    months = dataset.frequency.value
    affordable = 2 * longest_order(*_complete_rows(dataset).shape) // 3
    return max(min(max(12 // months, 2) if months > 0 else 4, affordable), 1)


def standard_estimators(dataset: Dataset, problem: Problem, place: Place) -> list[EstimatorEntry]:
    """Those of the usual rivals that can serve the problem at this sample size."""
    lags = usual_lags(dataset)
    series = dataset.columns(problem.names[problem.variables.start :]).T
    persistence = np.median([np.corrcoef(one[1:], one[:-1])[0, 1] for one in series])
    stationary = problem.identification == "long_run" or persistence < _PERSISTENT
    prior = {"prior_mean": "white_noise"} if stationary else {}
    var = {"kind": "var", "lags": lags, "interval": {"kind": "delta"}}
    lp = {"kind": "lp", "lags": lags, "interval": {"kind": "hc1"}}
    credible = {"interval": {"kind": "credible", "draws": 400}}
    rivals: dict[str, dict[str, Any]] = {
        "VAR": var,
        "BC VAR": var | {"bias_correction": True},
        "AIC VAR": var | {"lags": "aic", "max_lags": lags},
        "BVAR": {"kind": "glp_bvar", "lags": lags, **prior, **credible},
        "LP": lp,
        "BC LP": lp | {"bias_correction": True},
        "Pen LP": {"kind": "penalized_lp", "lags": lags},
    }
    if problem.identification == "instrument":
        rivals["Proxy SVAR"] = var | {"instrument": "proxy"}
    listed = [{"label": label, **options} for label, options in rivals.items()]
    entries = estimator_entries(as_document({"estimators": listed}, place))
    return [entry for entry in entries if _serves(entry, problem, len(_complete_rows(dataset)))]


def _serves(entry: EstimatorEntry, problem: Problem, periods: int) -> bool:
    try:
        entry.estimator.check(problem)
    except OptionError:
        return False
    return not entry.estimator.infeasibility(problem, periods)
