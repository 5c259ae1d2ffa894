"""The processes and targets of the study, by subject, and what is tried on each."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import get_args

from irfsim.core.interval import BANDS, Interval
from irfsim.core.target import QUANTITIES, SCHEMES, Scale
from validation.interval_validity.forms import Entry, default_form, estimators, family, forms

_WITH_OPTIONS = ("max_share", "short_run", "signs", "volatility")
"""The schemes that `_schemes` sets up."""
IDENTIFICATIONS = list(dict.fromkeys(["observed", "recursive", "instrument", *SCHEMES.names()]))
IDENTIFICATIONS = [name for name in IDENTIFICATIONS if name not in _WITH_OPTIONS]
"""The others, in the order of the page."""
ERRORS = {"normal": {}, "GARCH": {"arch": 0.1, "garch": 0.8}}

_SLOPES = [[0.5, 0.2], [0.3, 0.4]]
_THREE = {
    "kind": "var",
    "variables": ["e", "x", "y"],
    "coefficients": [[[0, 0, 0], [0.2, *_SLOPES[0]], [-0.2, *_SLOPES[1]]]],
    "impact": [[1, 0, 0], [0.8, 1, 0], [0.4, 0.5, 1]],
}
# Only the first shock has a cumulative effect on x.
_TWO = {
    "kind": "var",
    "variables": ["x", "y"],
    "coefficients": [_SLOPES],
    "impact": [[0.9, -0.3], [0.42, 0.9]],
}
_PANEL = _TWO | {"kind": "panel_var", "units": 20}
# `varx` and `jlp` take the variables to hold all that an observed shock leaves behind.
_OBSERVED = {"coefficients": [[[0, 0, 0], *([0, *row] for row in _SLOPES)]]}
_LONG_RUN_MODEL = {
    "function": "interval_validity_model.py:matrices",
    "parameters": {"rho": 0.5, "effect": 2},
    "observables": ["x", "y"],
    "shocks": ["permanent", "transitory"],
    "identification": "long_run",
}

Forms = Callable[[str, type[Interval]], list[Entry]]
"""The forms of an interval to try on the estimator of this name."""

_EVERY_FORM = ("var", "var proxy", "lp", "jorda_lp", "varx", "shock_lp")
"""One estimator for each class of bootstrap. The class's code is the same for the others."""


def every_form(estimator: str, model: type[Interval]) -> list[Entry]:
    if model.needs != "model" or estimator in _EVERY_FORM:
        return forms(model)
    return [] if estimator.startswith("panel_lp ") else [default_form(model)]


def usual_forms(estimator: str, model: type[Interval]) -> list[Entry]:
    """Every formula, and each bootstrap's default."""
    if model.needs != "model":
        return forms(model)
    return [] if estimator == "glp_bvar proxy" else [default_form(model)]


def _formulas(estimator: str, model: type[Interval]) -> list[Entry]:
    slow = model.needs == "regressions" and estimator != "base_lp"
    return [] if slow or "draws" in model.model_fields else forms(model)


def _with_terms(estimator: str, model: type[Interval]) -> list[Entry]:
    slow = model.needs == "regressions" or (estimator == "base_lp" and model.needs == "model")
    return [] if slow else usual_forms(estimator, model)


def _bands(estimator: str, model: type[Interval]) -> list[Entry]:
    """With as many draws as a band over four horizons asks for."""
    form = default_form(model, draws=320)
    if model.needs == "model" and estimator not in _EVERY_FORM:
        return []
    return [form | {"band": band} for band in BANDS.kinds() if band != "pointwise"]


def _of_sets(estimator: str, model: type[Interval]) -> list[Entry]:
    """The shortest interval over a few dozen posterior sets would be too short."""
    if model.needs == "set":
        return []
    return [form | ({"draws": 400} if "draws" in form else {}) for form in forms(model)]


def _censored(estimator: str, model: type[Interval]) -> list[Entry]:
    own = default_form(model) | {"resampling": "block", "censored": True}
    return usual_forms(estimator, model) + [own] * ("censored" in model.model_fields)


@dataclass(frozen=True)
class Setting:
    """One target on one process, which is run with each of `ERRORS`."""

    subject: str
    name: str
    target: Entry
    kinds: tuple[str, ...]
    forms: Forms = usual_forms
    variants: tuple[str, ...] | None = ("proxy",)
    """None for all of them."""
    options: Entry = field(default_factory=dict)
    """For every estimator."""
    changes: Entry = field(default_factory=dict)
    """To the process."""
    keys: Entry = field(default_factory=dict)
    """Of the DGP's entry."""

    def dgp(self, errors: str, burn_in: int | str = 100) -> Entry:
        """An observed shock is the first of three series, so that it is no whole innovation."""
        identification = self.target["identification"]
        three = identification in ("observed", "recursive")
        innovations = self.changes.get("innovations", {}) | ERRORS[errors]
        shocks = {"innovations": innovations, "burn_in": burn_in}
        process = (_THREE if three else _TWO) | self.changes | shocks
        target = {"impulse": "x", "responses": ["x", "y"]} | self.target
        if "parameters" in target:
            process = {"kind": "model", "model": "svar2"} | self.changes | shocks
            target = self.target
        elif identification == "observed" and process["kind"] == "var":
            process = {"kind": "augmented_var", "process": process | _OBSERVED}
            target["impulse"] = "e"
        label = f"{self.subject}: {self.name}, {errors}"
        return {"label": label, "target": target} | self.keys | process


_FAMILIES = {
    "var": "VARs",
    "lp": "Projections",
    "distributed_lags": "Distributed lags",
    "many_controls": "Many controls",
    "shrinkage": "Shrinkage",
    "matching": "Matching",
    "panel": "Panels",
}
_MAIN = ("var", "svar_iv", "lp")
_INSTRUMENT = {"identification": "instrument"}


ROUNDS = {"formula": 8, "draws": 3, "slow": 1, "wild": 1}
"""How many independent cells a pairing is run on, by its cost. The tables pool them."""


def rounds(estimator: Entry, interval: Entry) -> int:
    if interval.get("resampling") == "wild":
        return ROUNDS["wild"]
    drawn = interval["kind"] in ("bootstrap", "block_bootstrap") or "draws" in interval
    package = family(estimator["kind"])
    if drawn:
        return ROUNDS["slow" if package in ("many_controls", "shrinkage", "panel") else "draws"]
    return ROUNDS["draws" if package in ("many_controls", "panel") else "formula"]


def settings() -> Iterator[Setting]:
    """Some are refused by every estimator; those are left out of the config."""
    yield from _responses()
    yield from _quantities()
    yield from _specifications()
    yield from _states()
    yield from _instruments()
    yield from _schemes()
    for identification in ("recursive", "instrument"):
        target = {"identification": identification, "scale": "unit"}
        kinds = _EVERY_FORM
        yield Setting("Bands", identification, target, kinds, _bands)
    yield Setting("Bands", "panel", _INSTRUMENT, ("panel_lp",), _bands, changes=_PANEL)


def _responses() -> Iterator[Setting]:
    packages = dict.fromkeys([*_FAMILIES, *map(family, estimators())])
    for package, identification, scale in itertools.product(
        packages, IDENTIFICATIONS, get_args(Scale)
    ):
        target: Entry = {"identification": identification, "scale": scale}
        options: Entry = {}
        changes = _on_panel(identification) if package == "panel" else {}
        if package == "matching" and identification == "long_run":
            target["parameters"], changes = ["rho", "effect"], {"model": _LONG_RUN_MODEL}
            options = changes | {"bounds": {"rho": [0, 0.85], "effect": [0, 5]}}
        elif package == "matching":
            target["parameters"] = ["alpha_delta", "delta", "beta0"]
        yield Setting(
            _FAMILIES.get(package, package),
            f"{identification} {scale}",
            target,
            tuple(kind for kind in estimators() if family(kind) == package),
            every_form,
            None,
            options,
            changes,
        )


def _on_panel(identification: str) -> Entry:
    return _PANEL | ({"impact": [[1, 0], [0.5, 1]]} if identification == "recursive" else {})


def _quantities() -> Iterator[Setting]:
    for quantity, identification in itertools.product(QUANTITIES.names(), IDENTIFICATIONS):
        if quantity != "response":
            subject = f"{quantity.replace('_', ' ').capitalize()}s"
            target = {"identification": identification, "quantity": quantity}
            target["responses"] = ["y"] if quantity == "multiplier" else ["x", "y"]
            yield Setting(subject, identification, target, (*_MAIN, "glp_bvar"))
    target = {"identification": "recursive", "quantity": "multiplier", "responses": ["y"]}
    changes = _on_panel("recursive")
    yield Setting(
        "Panel multipliers", "recursive", target, ("panel_lp",), _formulas, changes=changes
    )
    for identification in ("recursive", "long_run"):
        target = {"identification": identification, "impulse": "all"}
        yield Setting("All shocks", identification, target, _MAIN)
    every = tuple(estimators())
    for name, target in {
        "cumulated": {"identification": "recursive", "scale": "unit", "cumulate": True},
        "lead": _INSTRUMENT | {"lead": 1},
    }.items():
        yield Setting("Sums and leads", name, target, every, _formulas)


def _specifications() -> Iterator[Setting]:
    added = {"trend": {"x": [0.01], "y": [-0.02, 0.00001]}, "seasonal": {"y": [1, 0, -2, 1]}}
    terms = {"trend": "quadratic", "seasonal": 4, "dummies": ["100", "200..201"]}
    for name in IDENTIFICATIONS:
        on = partial(Setting, name=name, target={"identification": name}, kinds=_MAIN)
        effects = [0.5, -0.5] if name in ("instrument", "long_run") else [0, 0.5, -0.5]
        outside = {"exogenous": {"w": {"effects": effects, "persistence": 0.5}}}
        kinds = (*_MAIN, "jorda_lp", "base_lp")
        yield on("Trends and dummies", kinds=kinds, forms=_with_terms, options=terms, changes=added)
        yield on("Exogenous series", options={"exogenous": ["w"]}, changes=outside)
    for name in ("observed", "instrument"):
        on = partial(Setting, name=name, target={"identification": name}, kinds=_MAIN)
        yield on("Shock lags", kinds=("lp", "shock_lp", "alp"), options={"shock_lags": 0})
        yield on("Long differences", kinds=("lp",), options={"form": "long"})
        yield on("Shock sample", keys={"shock_sample": [51, 400]})


def _states() -> Iterator[Setting]:
    for state, identification in itertools.product(
        (
            {"kind": "threshold", "variable": "y"},
            {"kind": "logistic", "variable": "y"},
            {"kind": "sign"},
            {"kind": "size", "threshold": 1},
        ),
        ("observed", "recursive", "instrument"),
    ):
        target = {"identification": identification, "scale": "unit", "state": state}
        yield Setting("States", f"{state['kind']} {identification}", target, ("lp",))
    state = {"kind": "threshold", "variable": "y"}
    target = _INSTRUMENT | {"quantity": "multiplier", "responses": ["y"], "state": state}
    yield Setting("States", "threshold multiplier", target, ("lp",))


def _instruments() -> Iterator[Setting]:
    multiplier = {"quantity": "multiplier", "responses": ["y"]}
    two, weak = _INSTRUMENT | {"instrument": ["z", "v"]}, {"instrument": {"noise": 12}}
    for name, quantity in (("response", {}), ("multiplier", multiplier)):
        yield Setting("Two instruments", name, two | quantity, _MAIN)
        yield Setting("Weak instrument", name, _INSTRUMENT | quantity, _MAIN, changes=weak)
    censored = {"instrument": {"noise": 0.5, "censoring": 0.7}}
    yield Setting(
        "Censored instrument", "response", _INSTRUMENT, _MAIN, _censored, changes=censored
    )


def _schemes() -> Iterator[Setting]:
    kinds = ("var", "glp_bvar", "minnesota_bvar", "var_average", "bayesian_lp")
    on = partial(Setting, kinds=kinds, forms=every_form, variants=("corrected",))
    for name, share in {
        "variance": {"horizon": 4},
        "band": {"objective": "band", "periods": [6, 32]},
    }.items():
        yield on("Max-share", name, {"identification": "max_share", "share": share})
    short_run = {"identification": "short_run"}
    elasticity = {"a": [[1, 0.3], ["free", 1]]}
    yield on("Short-run restrictions", "exactly identified", short_run | elasticity)
    rows = {"b": [["free", 0, 0], [0, "free", 0], ["free", "free", "free"]]}
    three = _THREE | {"impact": [[1, 0, 0], [0, 1, 0], [0.4, 0.5, 1]]}
    yield on("Short-run restrictions", "over-identified", short_run | rows, changes=three)
    change = {"innovations": {"break_at": 0.5, "variance_ratios": [4, 0.5]}}
    volatility = {"identification": "volatility"}
    yield on("Change in volatility", "rank 1", volatility, variants=("gls",), changes=change)
    signs = [{"variable": name, "sign": "positive"} for name in "xy"]
    for name, restrictions, changes in (
        ("on impact", signs, {}),
        ("three periods", [each | {"horizons": [0, 2]} for each in signs], {}),
        ("with a zero", [*signs, {"variable": "e", "sign": "zero"}], _THREE),
    ):
        target = {"identification": "signs", "restrictions": restrictions}
        yield on("Sign restrictions", name, target, forms=_of_sets, variants=(), changes=changes)
