"""What `irfsim.fit` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from irfsim.config.document import Place, as_document
from irfsim.config.intervals import listed_intervals
from irfsim.config.messages import located
from irfsim.config.spec import Application
from irfsim.core.notices import notify, show_notices
from irfsim.core.problem import Row
from irfsim.core.text import with_level
from irfsim.empirical import figure, notebook, pages, statements, var_against_lp
from irfsim.empirical.checks.findings import Finding, findings
from irfsim.empirical.first_stage import first_stage, strength_by_horizon
from irfsim.empirical.fitting import Applied, apply_entry, failures, kept
from irfsim.empirical.progress import Progress
from irfsim.empirical.regressions import WITH_REGRESSIONS, Behind, choose
from irfsim.empirical.results import ConfidenceBand, Curve, Estimation
from irfsim.empirical.tables import brief_table, full_table, spaced
from irfsim.errors import IrfsimError
from irfsim.report import style
from irfsim.report.table import Table

_PERIODS = {1: "months", 3: "quarters", 6: "half-years", 12: "years"}
_NAMES = {
    "anderson_rubin": "Anderson-Rubin",
    "bonferroni": "Bonferroni",
    "driscoll_kraay": "Driscoll-Kraay",
    "ewc": "EWC",
    "hc1": "HC1",
    "identified_set": "identified set",
    "newey_west": "Newey-West",
    "sidak": "Šidák",
    "sup_t": "sup-t",
    "volatility_robust": "volatility-robust",
}
_COMPARED_HORIZONS = 5
_CALL = Place(Path("interval()"))


class Fitted:
    """A spec's estimators, fitted to data. Printing it gives what `irfsim estimate` prints."""

    def __init__(self, application: Application, results: Sequence[Applied], quiet: bool) -> None:
        self._application, self._results, self._quiet = application, results, quiet
        self._printed: set[str] = set()
        show_notices(failures(application, results), quiet)

    def _print_cautions(self) -> None:
        notify(self.cautions)
        self._printed = set(self.cautions)

    @property
    def facts(self) -> dict[str, str]:
        """The sample, the shock, and what each estimator used and found, by heading."""
        return self._estimation.statements()

    @property
    def cautions(self) -> list[str]:
        """Why an estimate or interval may mislead here, and what to use instead."""
        return list(self._estimation.cautions)

    def interval(
        self,
        kind: str | Mapping[str, Any] | Sequence[str | Mapping[str, Any]] | None = None,
        *,
        estimators: str | Sequence[str] | None = None,
        **options: Any,
    ) -> "Fitted":
        """The same fits with other intervals. Nothing is refitted, and this result is unchanged.

        `kind` and `options` are those of an entry of `intervals`, so `level` and `band` may be
        lists; or give such an entry, or a list of them. Without a kind, each estimator's own
        methods take the options. An estimator that cannot have a kind goes without it, and keeps
        its intervals if it can have none. `estimators` keeps only those with these labels.
        """
        labels = [curve.label for curve in self._estimation.only(_listed(estimators)).curves]
        asked = [kind] if isinstance(kind, str | Mapping | int | float | None) else kind
        if any(isinstance(each, int | float) for each in asked):
            raise IrfsimError(f"the first argument is the kind. Write `interval(level={kind})`.")
        wanted = [{"kind": each} if isinstance(each, str) else dict(each or {}) for each in asked]
        results, refusals, changed, progress = [], [], False, Progress(self._quiet)
        for label in labels:
            before = [each for each in self._results if each.entry.point_label == label]
            after, reasons = self._with_intervals(
                before, [each | options for each in wanted], progress
            )
            results += after or before
            refusals += reasons
            changed |= bool(after)
        if not changed:
            raise IrfsimError(
                "\n".join(refusals) or "give a kind of interval, such as 'bootstrap'."
            )
        show_notices(refusals, self._quiet)
        fitted = Fitted(self._application, results, self._quiet)
        fitted._printed = self._printed
        return fitted

    def _with_intervals(
        self, before: list[Applied], wanted: list[dict[str, Any]], progress: Progress
    ) -> tuple[list[Applied], list[str]]:
        """One fit's new results, and why any were refused."""
        first, problem = before[0], self._application.problem
        label, estimator = first.entry.point_label, first.entry.estimator.without_interval()
        own = [i.definition() for each in before if (i := each.entry.estimator.interval)]
        accepted, reasons = [], []
        for options in wanted:
            if "kind" not in options and not own:
                continue
            # An identified set has no level or band to change.
            changed = [e if e["kind"] == "identified_set" else e | options for e in own]
            for entry in [options] if "kind" in options else changed:
                block = as_document({"intervals": [entry]}, _CALL)
                try:
                    for each in listed_intervals(block, estimator):
                        with located(as_document({"interval": entry}, _CALL)):
                            estimator.with_intervals([each.interval])[0].check(problem)
                except IrfsimError as error:
                    reasons.append(f"'{label}': {str(error).removeprefix(f'{_CALL}: ')}")
                else:
                    accepted += [] if entry in accepted else [entry]
        if not accepted:
            return [], reasons
        listed = listed_intervals(as_document({"intervals": accepted}, _CALL), estimator)
        estimators, streams = estimator.with_intervals([each.interval for each in listed]), None
        was_listed = "intervals" in first.entry.estimator.definition()
        if not was_listed and not any("kind" in options for options in wanted):
            # On the draws of the spec's `interval`, so that new levels nest with the old.
            estimators = [estimator.model_copy(update={"interval": e.interval}) for e in listed]
            streams = first.streams
        results = []
        for each, one in zip(listed, estimators, strict=True):
            method = f"{label} {each.name}"
            named = with_level(method, each.interval.level) if len(listed) > 1 else label
            new = replace(first.entry, label=named, estimator=one, origin=(label, method))
            with progress.estimating(new):
                results.append(apply_entry(self._application, new, first.fit, streams))
        return results, reasons

    def to_arrow(self) -> pa.Table:
        """The columns estimator, response, horizon, estimate, lower, upper, status, se and shape.

        Where `shape` is `two_rays`, the set is everything *outside* the bounds.
        """
        return self._estimation.data()

    def to_pandas(self) -> Any:
        """`to_arrow` as a data frame, with the facts in its `attrs`."""
        try:
            frame = self.to_arrow().to_pandas()
        except ImportError:
            raise IrfsimError("this needs pandas. Install it, or use `to_arrow`.") from None
        frame.attrs.update(self.facts)
        return frame

    def plot(
        self,
        path: str | Path | None = None,
        *,
        estimators: str | Sequence[str] | None = None,
        separate: bool = False,
        responses: str | Sequence[str] | None = None,
        ax: Any = None,
    ) -> Any:
        """A Matplotlib figure, also saved if `path` names a PNG, PDF or SVG file.

        The estimators are overlaid, unless each is to have `separate` panels. `responses` keeps
        only those series. `ax` is your own axes to draw in, or an array with one for each panel,
        and is then returned in place of the figure. Without `path` or `ax` the figure belongs to
        pyplot, so that `plt.show()` shows it.
        """
        result = self._estimation.only(_listed(estimators)).of_responses(_listed(responses))
        drawn = figure.draw(result, separate, ax)
        if path is not None:
            style.save_figure(drawn, Path(path))
        elif ax is None:
            notebook.hand_to_pyplot(drawn)
        return drawn if ax is None else ax

    def regression(
        self,
        response: str,
        horizon: int = 0,
        *,
        estimator: str | None = None,
        shock: str | None = None,
    ) -> pa.Table:
        """The regression behind an estimate, with the columns term, coefficient and se.

        It is a projection's regression for this series and horizon, or a VAR's equation for this
        series. `estimator` is the label of an `lp`, `panel_lp` or `var`, and `shock` names a
        projection's shock; each is needed only if there are several. The table's `schema.metadata`
        states the outcome, the method, the kind of standard errors and the observations.
        """
        behind = Behind(self._application, choose(self._results, estimator, WITH_REGRESSIONS))
        return _listing("Regression", behind, behind.regression(response, horizon, shock), 1)

    def residuals(
        self, horizon: int = 0, *, estimator: str | None = None, shock: str | None = None
    ) -> pa.Table:
        """The residuals of those regressions by `period`, and in a panel by `unit` too.

        A VAR has a column for each of its series, and a projection one for each response. A
        projection's residual is dated at the shock, and not at the outcome.
        """
        behind = Behind(self._application, choose(self._results, estimator, WITH_REGRESSIONS))
        keys = 2 if self._application.problem.units else 1
        return _listing("Residuals", behind, behind.residuals(horizon, shock), keys)

    def shocks(self, *, estimator: str | None = None) -> pa.Table:
        """A VAR's identified shocks by `period`, in standard deviations, with a column for each.

        A positive value has the reported responses, apart from their scale and `shock_size`.
        """
        behind = Behind(self._application, choose(self._results, estimator, ("var",)))
        return _listing("Identified shocks", behind, behind.shocks(), 1)

    def summary(
        self,
        format: str = "text",
        *,
        horizons: Sequence[int] | None = None,
        misspecification: float = 1.0,
    ) -> str:
        """The estimates with their facts and cautions, as `text`, `markdown`, `latex` or `html`.

        Text and HTML show about a screen for each response, unless `horizons` are given. All but
        LaTeX add the `comparison`, if there is one.
        """
        text = self._summary(self._estimation, format, horizons, misspecification)
        return notebook.displayed_text(text, format)

    def _summary(
        self,
        result: Estimation,
        format: str,
        horizons: Sequence[int] | None = None,
        misspecification: float = 1.0,
    ) -> str:
        brief = horizons is None and format in ("text", "html")
        table = brief_table(result) if brief else full_table(result, horizons)
        compared = self._comparison(
            misspecification, horizons or spaced(result.horizons, _COMPARED_HORIZONS)
        )
        return pages.summary(result, table, compared, format)

    def comparison(self, misspecification: float = 1.0) -> pa.Table:
        """A VAR against the projection with the same lags: the ratio of their standard errors,
        Hausman's test, and the VAR's worst coverage and bias-aware interval for this bound."""
        compared = self._comparison(misspecification)
        if compared is None:
            raise IrfsimError(var_against_lp.NO_PAIR)
        data = compared.data.drop_columns(["pair", "name"])
        return notebook.displayed_table(data, lambda: pages.in_html(compared))

    def _comparison(self, bound: float, horizons: Sequence[Any] | None = None) -> Table | None:
        return var_against_lp.comparison(self._application, self._results, bound, horizons)

    def __repr__(self) -> str:
        return self.summary().rstrip()

    def _repr_html_(self) -> str:
        """Without the cautions that `fit` has just printed, which would show twice."""
        fresh = [caution for caution in self.cautions if caution not in self._printed]
        if len(fresh) < len(self.cautions):
            fresh.append("The cautions that `fit` printed apply. `.cautions` lists them.")
        return self._summary(replace(self._estimation, cautions=tuple(fresh)), "html")

    @cached_property
    def _findings(self) -> list[Finding]:
        return findings(self._application, self._results)

    @cached_property
    def _estimation(self) -> Estimation:
        return estimation(self._application, self._results, self._findings)


def _listing(noun: str, behind: Behind, data: pa.Table, keys: int) -> pa.Table:
    title, copy = f"{noun} of {behind.applied.entry.point_label}", data[:]
    # The copy lets the table itself be freed.
    return notebook.displayed_table(data, lambda: pages.in_html(pages.listing(title, copy, keys)))


def _listed(labels: str | Sequence[str] | None) -> Sequence[str] | None:
    return [labels] if isinstance(labels, str) else labels


def estimation(
    application: Application, results: Sequence[Applied], found: Sequence[Finding]
) -> Estimation:
    problem, settings = application.problem, application.spec.settings
    fits: dict[str, list[Applied]] = {}
    for applied in results:
        fits.setdefault(applied.entry.point_label, []).append(applied)
    return Estimation(
        settings.title or statements.title(application),
        tuple(Row(name, "", "", False) for name in problem.parameters) or problem.rows,
        (None,) if problem.parameters else problem.horizons,
        [_curve(application, label, each) for label, each in fits.items()],
        statements.facts(application, results),
        statements.by_products(results),
        tuple(statements.cautions(found, results)),
        "" if problem.quantity.has_scale else problem.quantity.axis,
        settings.labels,
        settings.units,
        _PERIODS.get(application.dataset.frequency.value * application.dataset.step, ""),
        strength_by_horizon(application, results),
        problem.quantity.kind == "variance_share" and len(problem.impulses) > 1,
        str(first_stage(application, results) or ""),
    )


def _curve(application: Application, label: str, results: list[Applied]) -> Curve:
    bands, several = [], len({each.entry.method_label for each in results}) > 1
    for applied in results:
        entry, found = applied.entry, kept(application, applied)
        if (level := entry.estimator.interval_level()) is None:
            continue
        band = entry.estimator.interval.band if entry.estimator.interval else "pointwise"
        method = entry.method_label.removeprefix(label).strip() if several else band
        method = " ".join(_NAMES.get(word, word) for word in method.split())
        blank = np.full(found.estimate.shape, np.nan)
        lower, upper = (blank if each is None else each for each in (found.lower, found.upper))
        method = "" if method == "pointwise" else method
        bands.append(
            ConfidenceBand(entry.label, method, level, lower, upper, found.se, found.set_shape)
        )
    # An interval that raised an exception leaves the others their estimate.
    point = kept(application, next((each for each in results if each.fit), results[0]))
    assert point.status is not None
    linear = application.problem.state is not None and not results[0].entry.estimator.models_state()
    return Curve(label, point.estimate, point.status, tuple(bands), linear)
