"""The specs and samples on which no advice can be given."""

import numpy as np

from irfsim.config.messages import located
from irfsim.config.rivals import most_lags
from irfsim.config.spec import Application
from irfsim.core.estimator import Estimator
from irfsim.errors import DataError, OptionError

_SCHEMES = ("observed", "recursive", "instrument", "long_run")
_STILL_NEEDED = {
    "signs": " A fitted VAR has no true shock among those that the signs allow, so add one to that "
    "entry: `shock_direction` lists its impact on each variable. Leave out restrictions with a "
    "`date`.",
    "volatility": " A fitted VAR has no change in volatility, so add one to that entry, such as "
    "`innovations: {break_at: 0.5, variance_ratios: [4, 1]}` with a ratio for each variable. Leave "
    "`start` and `variable` out of the target's `volatility`.",
}
"""What a calibrated DGP lacks, by scheme."""
_QUANTITIES = ("response", "multiplier", "variance_share")
_STATES = ("threshold", "logistic", "sign", "size")
_MOST_PANEL_VALUES = 100_000


def require_supported(application: Application) -> None:
    with application.spec.about_data():
        _check_target(application)
        _check_sample_and_state(application)
        if application.problem.units is not None:
            _check_panel(application)
    for entry in application.spec.estimators:
        with located(entry.block, subject=f"estimator '{entry.point_label}'"):
            _check_design(entry.estimator)
    dataset, problem = application.dataset, application.problem
    span, size = application.samples.external_span(), len(problem.names)
    if most_lags(dataset) < 2:
        raise DataError(
            f"the sample, {dataset.span(span)}, is too short for advice on {size} series: that "
            f"needs {10 if problem.units else 4 * size + 4} periods. Use fewer variables or more "
            "periods."
        )


def _check_target(application: Application) -> None:
    problem = application.problem
    if problem.parameters:
        raise OptionError(
            ("target", "parameters"),
            "a fitted VAR has no true value for a model's parameters. Study the model's own "
            "DGP with `irfsim run`.",
        )
    if problem.identification not in _SCHEMES:
        raise OptionError(
            ("target", "identification"),
            f"`advise` has no candidates for '{problem.identification}'. To measure your own "
            "estimators, fit a DGP with `irfsim calibrate SPEC --data FILE --out dgp.yaml`. Then "
            "give `irfsim run` a study with your `target`, your `estimators` and `dgps: [{from: "
            f"dgp.yaml}}]`.{_STILL_NEEDED.get(problem.identification, '')}",
        )
    if problem.quantity.kind not in _QUANTITIES:
        raise OptionError(
            ("target", "quantity"),
            f"`advise` has no candidates for '{problem.quantity.kind}'. Ask for advice on the "
            "response.",
        )
    if problem.controls:
        raise OptionError(
            "controls",
            "`advise` simulates no wide panel. Make a DGP with `irfsim calibrate --kind "
            "factor_model`, and study it with `irfsim run`.",
        )
    if problem.instrumented and problem.quantity.kind == "variance_share":
        raise OptionError(
            ("target", "quantity"),
            "where the shock is not invertible, its share has no true value to compare with. Ask "
            "for advice on the response.",
        )
    if problem.instrumented and problem.scale == "sd":
        raise OptionError(
            ("target", "scale"),
            "where the shock is not invertible, its standard deviation has no true value to "
            "compare with. Use `scale: unit`.",
        )
    if len(problem.instruments) > 1:
        raise OptionError(
            ("target", "instrument"),
            "in a process fitted to the data, each instrument has a true response of its own. Ask "
            "for advice on one at a time.",
        )
    if problem.has_external_series and 0 in problem.responses:
        raise OptionError(("target", "responses"), f"for advice, leave out '{problem.names[0]}'.")


def _check_sample_and_state(application: Application) -> None:
    state = application.problem.state
    if application.problem.omitted:
        raise OptionError(
            "omit",
            "`advise` fits its DGPs to consecutive periods. Delete the key, and choose the periods "
            "with `start` and `end`.",
        )
    if state is not None and state.kind not in _STATES:
        raise OptionError(
            ("target", "state", "kind"),
            f"`advise` does not simulate a '{state.kind}' state. Use {' or '.join(_STATES)}.",
        )
    if state is not None and state.delay == 0:
        raise OptionError(
            ("target", "state", "delay"),
            "the DGPs of `advise` cannot show the bias from a state that the shock moves. Use a "
            "delay of 1 or more.",
        )


def _check_design(estimator: Estimator) -> None:
    keys = ["lags_of", "common", "same_sample"]
    keys += ["contemporaneous"] if estimator.kind == "panel_lp" else []
    for key in keys:
        if getattr(estimator, key, None):
            raise OptionError(
                key,
                "the DGPs and the rival estimators of `advise` do not allow for this key. Ask for "
                "advice without it.",
            )


def _check_panel(application: Application) -> None:
    problem, values = application.problem, application.dataset.values
    if values.size > _MOST_PANEL_VALUES:
        most = _MOST_PANEL_VALUES // int(np.prod(values.shape[1:]))
        raise OptionError(
            "unit",
            f"a study holds its residuals, and this panel has too many. Take at most {most:,} "
            "units, drawn at random.",
        )
    exposure = getattr(application.spec.estimators[0].estimator, "exposure", None)
    if exposure and not (problem.has_external_series and problem.names[0] in problem.common):
        raise OptionError(
            ("target", "identification"),
            "advice with an `exposure` needs an observed shock or an instrument that is common to "
            "all units.",
        )
