"""The registered estimators and intervals, in each form that bears on coverage."""

import itertools
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError

from irfsim.core.estimator import ESTIMATORS, Estimator
from irfsim.core.interval import Interval
from irfsim.errors import OptionError

Entry = dict[str, Any]

LEFT_OUT = ("plugin",)
"""A plug-in is whatever its function is. Its bootstrap is that of the other estimators."""

DRAWS = 39
"""The fewest whose extremes are the 2.5% and 97.5% quantiles under `quantiles: weibull`."""

_FITTED: dict[str, Entry] = {
    # One series of a VAR(1) is not an autoregression of finite order.
    "ardl": {"lags": 4, "shock_lags": 4, "identification_lags": 1},
    "vardl": {"shock_lags": 0},
    "dl": {"identification_lags": 1},
    "parsimonious": {"identification_lags": 1},
    "factor_lp": {"factors": 1},
    "subspace_lp": {"dimension": 1},
    "lasso_lp": {"forecasts": 10},
    "var_average": {"max_lags": 2},
    "matching": {"model": "svar2", "lags": 2, "horizon": 2},
}
_VARIANTS: dict[str, Entry] = {
    "proxy": {"instrument": "proxy"},
    "corrected": {"bias_correction": True},
    "augmented": {"lag_augmentation": True},
    "scale-free": {"scale_free": True},
    "jackknife": {"bias_correction": "jackknife"},
    "gls": {"weighting": "gls"},
    "time effects": {"effects": "both"},
}
_NOT_CROSSED = ("kind", "band", "quantiles", "start", "critical", "small_sample", "kernel")
"""Choices that are one and the same in large samples, and `band`, which is a subject."""


def family(kind: str) -> str:
    """The package that defines a kind."""
    return ESTIMATORS.kinds()[kind].__module__.split(".")[2]


def estimators() -> dict[str, Entry]:
    """Each kind by its name, with the lags of the true process."""
    return {
        kind: _fitted(kind, model)
        for kind, model in ESTIMATORS.kinds().items()
        if kind not in LEFT_OUT
    }


def _fitted(kind: str, model: type[Estimator]) -> Entry:
    lags = {"lags": 1} if "lags" in model.model_fields else {}
    return {"kind": kind} | lags | _FITTED.get(kind, {})


def variants(kind: str) -> Iterator[tuple[str, Entry]]:
    """Each option that the kind takes, and that changes its estimate."""
    entry = estimators()[kind]
    plain = ESTIMATORS.build(entry)
    for name, options in _VARIANTS.items():
        try:
            if ESTIMATORS.build(entry | options) != plain:
                yield name, options
        except (ValidationError, OptionError):
            continue


def default_form(model: type[Interval], draws: int = DRAWS) -> Entry:
    """An interval as it is when only its kind is named, but for the number of draws."""
    fields = model.model_fields
    entry: Entry = {"kind": fields["kind"].default}
    entry |= {key: draws for key in ("draws", "bias_draws") if key in fields}
    return entry | ({"quantiles": "weibull"} if "quantiles" in fields else {})


def forms(model: type[Interval]) -> list[Entry]:
    """Every accepted combination of an interval's choices, the default first."""
    choices = {
        key: sorted(get_args(field.annotation), key=lambda value: value != field.default)
        for key, field in model.model_fields.items()
        if get_origin(field.annotation) is Literal and key not in _NOT_CROSSED
    }
    found = []
    for values in itertools.product(*choices.values()):
        chosen = {k: v for k, v in zip(choices, values, strict=True) if v != choices[k][0]}
        try:
            interval = model.model_validate(default_form(model) | chosen)
        except (ValidationError, OptionError):
            continue
        if "errors" not in chosen or interval.needs != "model" or interval.studentized:
            found.append(default_form(model) | chosen)
    return found


def name_of(model: type[Interval], form: Entry) -> str:
    """The kind and its choices. Defaults that differ between estimators are spelt out."""
    interval, unnamed = model.model_validate(form), default_form(model)
    keys = [key for key in ("form", "by", "resampling", "method") if key in model.model_fields]
    keys += [key for key in form if key not in (*keys, *unnamed, "band")]
    values = ((key, getattr(interval, key)) for key in keys)
    return " ".join([interval.kind, *(key if v is True else str(v) for key, v in values)])
