"""Tables of what happened along the way: failures, and what the estimators chose."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

import numpy as np
import pyarrow as pa

from irfsim.errors import IrfsimError, OptionError, suggest
from irfsim.report.kinds import TABLES, NamedDiagnostic, TableKind
from irfsim.report.outline import Outline
from irfsim.report.selection import CellSelection, unkept
from irfsim.report.table import Measure, Table
from irfsim.store import arrays
from irfsim.store.reader import StoredRun

_MOST_VALUES = 30
_QUANTILES = {"q10": 0.1, "median": 0.5, "q90": 0.9}


@TABLES.register
class FailuresTable(CellSelection, TableKind):
    """Failed replications, by reason."""

    kind: Literal["failures"] = "failures"
    may_be_empty: ClassVar[bool] = True

    def build(self, run: StoredRun) -> Table:
        records = []
        for cell, estimators in self.cells(run):
            for estimator in estimators:
                counts = run.failures(cell, estimator)
                details = {"infeasible": cell.infeasible.get(estimator.label)}
                if "error" in counts:
                    details["error"] = (run.first_error(cell, estimator) or "?").splitlines()[-1]
                records += [
                    (cell.dgp, cell.sample_size, estimator.label, why, n, details.get(why))
                    for why, n in counts.items()
                ]
        text, whole = arrays.strings, arrays.integers
        types: dict[str, Any] = {
            "dgp": text,
            "sample_size": whole,
            "estimator": text,
            "reason": text,
        }
        types |= {"replications": whole, "detail": text}
        columns = {n: to([r[i] for r in records]) for i, (n, to) in enumerate(types.items())}
        note = f"Counts are out of {self.replications(run)}, at the worst horizon."
        return Table(
            self.title or "Failed replications",
            arrays.table(columns),
            ("dgp", "sample_size", "estimator", "reason"),
            (Measure("replications", "Replications"), Measure("detail", "Detail")),
            notes=(note if records else "No replication failed.",),
        )


@TABLES.register
class DiagnosticsTable(CellSelection, TableKind):
    """What the estimators chose or measured: lag orders, horizons, penalties, first-stage F.

    If every value is one of a few whole numbers, the table gives the share of each. Otherwise it
    gives the mean and quantiles.
    """

    kind: Literal["diagnostics"] = "diagnostics"
    name: str | None = None
    """The diagnostic to show, such as `lags`; all of them by default."""
    horizons: tuple[int, ...] | None = None
    """For a diagnostic that varies with the horizon, show only these."""

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        yield from super().idle_options(study)
        yield from unkept(self.horizons or (), study)

    def named_diagnostics(self, study: Outline) -> Iterator[NamedDiagnostic]:
        yield NamedDiagnostic(("name",) if self.name else (), self.name, self.pairings(study))

    def build(self, run: StoredRun) -> Table:
        shares: list[dict[str, Any]] | None = []
        moments, names = [], set()
        for cell, estimators in self.cells(run):
            for estimator in estimators:
                for (name, horizon), (values, weights) in run.diagnostics(cell, estimator).items():
                    names.add(name)
                    if name != (self.name or name):
                        continue
                    if horizon is not None and horizon not in (self.horizons or (horizon,)):
                        continue
                    keys = {"dgp": cell.dgp, "sample_size": cell.sample_size, "name": name}
                    keys |= {"estimator": estimator.label, "horizon": horizon}
                    moments.append(keys | _moments(values, weights))
                    counted = _shares(values, weights)
                    if shares is not None:
                        shares += (keys | c for c in counted)
                        shares = shares if counted else None
        if not moments:
            hint = suggest(self.name or "", sorted(names)) if names else "Try `lags: aic`."
            raise IrfsimError(f"{run.path} has no diagnostic {self.name or 'to show'}. {hint}")
        title = self.title or f"Distribution of {self.name or 'diagnostics'}".replace("_", " ")
        panels, rows = ("dgp", "sample_size", "name"), ("estimator", "horizon")
        notes = (f"{self.replications(run)} replications.",)
        if shares and len({share["value"] for share in shares}) <= _MOST_VALUES:
            data = pa.Table.from_pylist(_completed(shares))
            return Table(
                title, data, rows, (Measure("share", "Share", 2),), ("value",), panels, notes
            )
        heads = {"mean": "Mean", "q10": "10%", "median": "Median", "q90": "90%"}
        measures = tuple(Measure(column, head, 2) for column, head in heads.items())
        return Table(title, pa.Table.from_pylist(moments), rows, measures, (), panels, notes)


def _moments(values: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    count, mean = weights.sum(), np.average(values, weights=weights)
    variance = np.average((values - mean) ** 2, weights=weights)
    moments = {"mean": mean, "mean_se": np.sqrt(variance / max(count - 1, 1))}
    for name, probability in _QUANTILES.items():
        step = 2 * np.sqrt(probability * (1 - probability) / count)
        around = np.clip([probability - step, probability, probability + step], 0, 1)
        low, middle, high = np.quantile(values, around, weights=weights, method="inverted_cdf")
        moments |= {name: middle, f"{name}_se": (high - low) / 4}
    return {name: float(value) for name, value in moments.items()}


def _shares(values: np.ndarray, weights: np.ndarray) -> list[dict[str, Any]]:
    distinct, positions = np.unique(values, return_inverse=True)
    if len(distinct) > _MOST_VALUES or (distinct % 1 != 0).any():
        return []
    shares = np.bincount(positions, weights) / weights.sum()
    errors = np.sqrt(np.maximum(shares * (1 - shares), 0) / weights.sum())
    return [
        {"value": int(value), "share": float(share), "share_se": float(error)}
        for value, share, error in zip(distinct, shares, errors, strict=True)
    ]


def _completed(shares: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Every row gets every value that its diagnostic takes, in order."""
    keys = ("dgp", "sample_size", "name", "estimator", "horizon")
    rows: dict[tuple[Any, ...], dict[int, dict[str, Any]]] = {}
    taken: dict[str, set[int]] = {}
    for share in shares:
        rows.setdefault(tuple(share[key] for key in keys), {})[share["value"]] = share
        taken.setdefault(share["name"], set()).add(share["value"])
    return [
        found.get(value)
        or dict(zip(keys, row, strict=True)) | {"value": value, "share": 0.0, "share_se": 0.0}
        for row, found in rows.items()
        for value in sorted(taken[row[2]])
    ]
