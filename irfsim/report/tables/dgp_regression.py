"""Which features of a DGP predict an estimator's bias or dispersion."""

from difflib import get_close_matches
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.errors import IrfsimError, suggest
from irfsim.report.across.population import HEADS, TIE, Scaled
from irfsim.report.across.selection import AcrossTable
from irfsim.report.kinds import TABLES
from irfsim.report.selection import Members
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun


@TABLES.register
class DGPRegressionTable(AcrossTable):
    """Regressions of log scaled bias or dispersion on the DGPs' numeric tags.

    Each estimator has its own, pooled over DGPs and horizons, with a dummy for each horizon.
    Standard errors are clustered by DGP. Entries that are zero by construction are left out.
    """

    kind: Literal["dgp-regression"] = "dgp-regression"
    tags: tuple[str, ...] | None = Field(None, min_length=1)
    """The regressors, such as a family's category counts or swept values. A DGP that lacks one
    counts as zero. By default they are all the numeric tags that are not collinear."""
    measures: tuple[Scaled, ...] = Field(("bias", "sd"), min_length=1)
    """The outcomes."""

    def check_group(self, members: Members, records: dict[str, EstimatorRecord]) -> None:
        self._regressors([cell for cell, _ in members])

    def build(self, run: StoredRun) -> Table:
        populations, notes = self.populations(run)
        records = []
        for each in populations:
            names, regressors, dropped = self._regressors(each.cells)
            if dropped:
                notes.append(f"Absent, constant or collinear: {'; '.join(dropped)}.")
            for measure in dict.fromkeys(self.measures):
                fits = [_fit(values, regressors, each.clusters) for values in each.measure(measure)]
                records += [
                    {**each.keys, "outcome": HEADS[measure], "tag": name, "estimator": label}
                    | {"coefficient": float(slopes[row]), "coefficient_se": float(errors[row])}
                    for row, name in enumerate(names)
                    for label, (slopes, errors) in zip(each.estimators, fits, strict=True)
                ]
        note = (
            "The outcome is the logarithm of the scaled statistic, pooled over DGPs and horizons "
            "with a dummy for each horizon. Standard errors are clustered by DGP."
        )
        return self.table(
            run,
            populations,
            "Regressions on features of the DGPs",
            records,
            [Measure("coefficient", "Coefficient", 2)],
            [note, *dict.fromkeys(notes)],
            panels=("outcome",),
            rows=("tag",),
            columns=("estimator",),
        )

    def _regressors(self, cells: list[Cell]) -> tuple[list[str], np.ndarray, list[str]]:
        """The tags that add to the rank, their (cases, tags) values, and the other tags."""
        numeric = [
            {name: value for name, value in cell.tags.items() if not isinstance(value, str)}
            for cell in cells
        ]
        known = sorted({name for tags in numeric for name in tags})
        kept, dropped, design = [], [], np.ones((len(numeric), 1))
        for name in self.tags or known:
            wider = np.column_stack([design, [tags.get(name, 0) for tags in numeric]])
            if np.linalg.matrix_rank(wider) > design.shape[1]:
                kept.append(name)
                design = wider
            elif name not in known and get_close_matches(name, known, cutoff=0.85):
                raise IrfsimError(f"no DGP has a numeric tag '{name}'. {suggest(name, known)}")
            else:
                dropped.append(name)
        if not kept:
            raise IrfsimError(
                f"'{self.kind}' finds no numeric tag that varies across the DGPs. Run more of "
                "them, or `sweep` a number."
            )
        return kept, design[:, 1:], dropped


def _fit(
    values: np.ndarray, regressors: np.ndarray, clusters: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Slopes and their errors, for (horizons, cases) values and (cases, tags) regressors."""
    used = values > TIE
    rows = np.maximum(used.sum(axis=1, keepdims=True), 1)
    x = used[:, :, None] * (regressors - (used @ regressors / rows)[:, None])
    y = np.log(np.where(used, values, 1.0))
    y -= y.sum(axis=1, keepdims=True) / rows
    count, size = clusters[-1] + 1, regressors.shape[1]
    flat = x.reshape(-1, size)
    if np.linalg.matrix_rank(gram := flat.T @ flat) < size:
        return np.full(size, np.nan), np.full(size, np.nan)
    slopes = np.linalg.solve(gram, flat.T @ y.ravel())
    scores = np.zeros((count, size))
    np.add.at(scores, clusters, np.einsum("hct,hc->ct", x, y - x @ slopes))
    # The tags vary only between DGPs, so those are what the degrees of freedom count.
    correction = count / (count - size - 1) if count > size + 1 else np.nan
    return slopes, np.sqrt(correction * np.square(np.linalg.solve(gram, scores.T)).sum(axis=1))
