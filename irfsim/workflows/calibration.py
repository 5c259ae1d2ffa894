"""Turning data into a DGP."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.advice.source import source_of
from irfsim.calibration.factor_model import FactorFit, FactorPanel, fit_factor_model
from irfsim.calibration.resampling import FittedVar, Source
from irfsim.calibration.stock_watson import Variant, fit_stock_watson
from irfsim.calibration.var_calibration import calibrate_var, fit_checked
from irfsim.calibration.var_sample import VarSample, leading_events
from irfsim.config.document import Block, Place, as_document
from irfsim.config.messages import located
from irfsim.config.sources import ConfigSource, refuse_swapped
from irfsim.config.spec import load_application, load_spec
from irfsim.config.writing import to_yaml
from irfsim.core import shell
from irfsim.core.calendar import date_text
from irfsim.core.dgp import DGP, DGPS
from irfsim.core.notices import show_notices
from irfsim.core.options import Options
from irfsim.data.dataset import Dataset, load_dataset, load_panel
from irfsim.data.options import DataOptions
from irfsim.errors import IrfsimError, OptionError
from irfsim.workflows.estimation import shell_command

PERSISTENT_ROOT = 0.95
_FLAGS = Place(Path("calibrate"))
_OPTIONS_OF = {
    "var": ("lags", "initial_values", "residuals"),
    "factor_model": ("lags", "factors", "variant", "rank"),
    "stock_watson": ("variant",),
}


class _Model(Options):
    kind: Literal["var", "factor_model", "stock_watson"] = "var"
    lags: int | None = Field(None, ge=1, le=200)
    initial_values: bool = False
    residuals: Literal["normal", "resampled"] = "normal"
    factors: int = Field(6, ge=1)
    variant: Variant = "stationary"
    rank: int | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in sorted(self.model_fields_set - {"kind", *_OPTIONS_OF[self.kind]}):
            raise OptionError(
                key, f"the kind '{self.kind}' has no such option. Change one of them."
            )
        return self


def calibrate(
    data: Any,
    spec: ConfigSource | None = None,
    *,
    kind: str = "var",
    variables: Sequence[str] | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    transform: str | Mapping[str, str] | None = None,
    lags: int | None = None,
    initial_values: bool = False,
    factors: int | None = None,
    variant: str | None = None,
    rank: int | None = None,
    credit: str | None = None,
    quiet: bool = False,
    residuals: str | None = None,
) -> dict[str, Any]:
    """Fit a DGP to data, and return it as an entry for a config's `dgps`.

    `data` is as for `estimate`. `variables`, `start`, `end` and `transform` replace those keys of
    the `data` block of `spec`, if there is one. The rest are the flags of `irfsim calibrate`.
    """
    refuse_swapped(spec, data, "data, spec")
    start, end = date_text(start), date_text(end)
    selection = _given(variables=variables, start=start, end=end, transform=transform)
    choices = _given(
        kind=None if kind == "var" else kind,
        lags=lags,
        initial_values=initial_values or None,
        residuals=residuals,
        factors=factors,
        variant=variant,
        rank=rank,
    )
    with located(choices):
        model = _Model.model_validate(choices)
    if model.kind == "stock_watson":
        if selection or spec is not None:
            raise IrfsimError(
                "the workbook's own codes choose and transform its series. Drop yours."
            )
        entry, record, notices = _stock_watson(data, model)
    else:
        block = selection if spec is None else selection.over(load_spec(spec).block("data"))
        directory = block.places.get("controls", _FLAGS).file.parent
        with located(block):
            options = DataOptions.model_validate(block)
            if options.omit:
                raise OptionError(
                    "omit",
                    "`calibrate` fits a DGP to consecutive periods. Delete the key, and choose "
                    "the periods with `start` and `end`.",
                )
            if model.residuals == "resampled":
                entry, dataset, notices = _resampled(data, spec, block, model)
            else:
                fit = _var if model.kind == "var" else _factor_model
                entry, dataset, notices = fit(data, options, directory, model)
        if spec is not None and "drift" not in entry:
            notices += _dropped_terms(spec)
        record = {"files": dataset.files, "sample": dataset.span()}
    process = DGPS.build(entry)
    assert isinstance(process, DGP)
    show_notices([*notices, *(f"the fitted DGP: {text}" for text in process.notices())], quiet)
    if record["files"]:
        record["command"] = _command(spec, record["files"], selection | choices)
    record["files"] = [{"name": name, "sha256": sha} for name, sha in record["files"].items()]
    provenance = {key: value for key, value in (record | {"credit": credit}).items() if value}
    return {"provenance": provenance, **entry}


def as_yaml(entry: dict[str, Any]) -> str:
    return to_yaml(entry, "A calibrated DGP. List it in a config's `dgps` as {from: THIS_FILE}.")


def _dropped_terms(spec: ConfigSource) -> list[str]:
    keys = ", ".join(f"`{key}`" for key in load_spec(spec).settings.given_terms())
    remedy = "A time series' VAR keeps them with --residuals resampled, if the spec has a `target`."
    return [f"this DGP is without the spec's {keys}. {remedy}"] if keys else []


def _given(**options: Any) -> Block:
    return as_document({key: value for key, value in options.items() if value is not None}, _FLAGS)


def _var(
    data: Any, options: DataOptions, directory: Path, model: _Model
) -> tuple[dict[str, Any], Dataset, list[str]]:
    if options.unit is not None:
        raise OptionError("unit", "a panel needs its own residuals. Add --residuals resampled.")
    dataset = load_dataset(data, options.model_copy(update={"controls": None}))
    notices = [*dataset.notices, *["a VAR leaves out the controls."] * bool(options.controls)]
    return calibrate_var(dataset, model.lags or 4, model.initial_values), dataset, notices


def _resampled(
    data: Any, spec: ConfigSource | None, selection: Block, model: _Model
) -> tuple[dict[str, Any], Dataset, list[str]]:
    """With a spec, the DGP keeps its shock or instrument, its terms, its state and its panel."""
    source: Source
    if spec is None or not load_spec(spec).block("target"):
        options = DataOptions.model_validate(selection.without("controls"))
        if options.unit is not None:
            raise OptionError("unit", "a panel's DGP needs its shock. Give the spec a `target`.")
        dataset = load_dataset(data, options)
        values = dataset.values[None]
        terms = np.empty((*values.shape[:2], 0))
        source = Source(VarSample(dataset.names, values, terms, leading_events(values, 1)))
    else:
        # The estimators stay, since a panel's effects are theirs.
        document = load_spec(spec).document | {"data": selection.without("controls")}
        horizon = {} if "horizons" in document else {"horizon": 20}
        application = load_application(horizon | document, data)
        if len(application.problem.instruments) > 1:
            raise IrfsimError("a resampled DGP holds one instrument. Name one in the spec.")
        dataset, source = application.dataset, source_of(application)
    lags, notices = model.lags or 4, list(dataset.notices)
    if not dataset.units:
        fit_checked(source.sample.values[0], source.sample.names, lags)
    entry = source.entry(FittedVar.least_squares(source.sample, lags))
    if not (model.initial_values or dataset.units or "drift" in entry):
        entry = {"burn_in" if k == "initial_values" else k: v for k, v in entry.items()}
        entry["burn_in"] = 100
    notices.append("the DGP holds the residuals, from which your data can be rebuilt.")
    return entry, dataset, notices


def _factor_model(
    data: Any, options: DataOptions, directory: Path, model: _Model
) -> tuple[dict[str, Any], Dataset, list[str]]:
    dataset = load_panel(data, options, directory)
    panel = FactorPanel(
        dataset.values,
        dataset.names,
        [dataset.frequency.label(int(period)) for period in dataset.periods],
        dict(zip(dataset.names, dataset.categories, strict=False)),
        dataset.differenced,
    )
    levels = model.variant == "levels"
    fit = fit_factor_model(panel, model.factors, model.lags or 2, levels=levels, rank=model.rank)
    if model.variant == "persistent":
        fit = fit.with_radius(PERSISTENT_ROOT)
    return fit.entry(), dataset, [*dataset.notices, *_left_out(fit)]


def _stock_watson(data: Any, model: _Model) -> tuple[dict[str, Any], dict[str, Any], list[str]]:
    path = data[0] if isinstance(data, list | tuple) and len(data) == 1 else data
    if not isinstance(path, str | Path):
        raise IrfsimError("the kind 'stock_watson' reads one file. Give only hom_fac_1.xlsx.")
    fit = fit_stock_watson(path, model.variant)
    dates = fit.panel.dates
    record = {
        "files": {Path(path).name: hashlib.sha256(Path(path).read_bytes()).hexdigest()},
        "sample": f"{dates[0]} to {dates[-1]} ({len(dates)} quarterly periods)",
    }
    return fit.entry(), record, _left_out(fit)


def _left_out(fit: FactorFit) -> list[str]:
    return [f"left out '{name}': {reason}." for name, reason in fit.left_out.items()]


def _command(spec: ConfigSource | None, files: Mapping[str, str], flags: dict[str, Any]) -> str:
    """The command that repeats this, in the folder of the files."""
    words = []
    for key, value in flags.items():
        flag = f"--{key.replace('_', '-')}"
        if isinstance(value, dict):
            for name, text in value.items():
                words += [flag, str(text) if name == "*" else f"{name}={text}"]
        elif isinstance(value, list):
            words += [flag, ",".join(map(str, value))]
        else:
            words += [flag] if value is True else [flag, str(value)]
    return f"{shell_command('calibrate', spec, files)} {shell.join(words)}".strip()
