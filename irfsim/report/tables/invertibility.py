"""How far each DGP's variables reveal its shock."""

from typing import Literal

import pyarrow as pa

from irfsim.errors import OptionError
from irfsim.report.kinds import TABLES, TableKind
from irfsim.report.outline import Outline
from irfsim.report.selection import CellSelection
from irfsim.report.table import Measure, Table
from irfsim.store.reader import StoredRun

_MEASURES = (
    Measure("invertibility", "Invertibility", 4),
    Measure("recoverability", "Recoverability", 4),
    Measure("poor_mans_root", "Poor man's root", 4),
)
_MEANING = (
    "The degree of invertibility is the R² of the shock on the current and past variables, and "
    "that of recoverability adds the future ones. The shock is the one that the DGP names, if it "
    "names one. The poor man's root needs as many shocks as variables; below one, all are "
    "invertible."
)


@TABLES.register
class InvertibilityTable(CellSelection, TableKind):
    """The degrees of invertibility and of recoverability of each linear DGP's shock."""

    kind: Literal["invertibility"] = "invertibility"

    def check(self, study: Outline) -> None:
        super().check(study)
        if not any(cell.invertibility or not cell.responses for cell, _ in self.cells(study)):
            raise OptionError(
                "kind",
                "the study records no degree of invertibility. If its DGPs are linear, `irfsim "
                "describe CONFIG` computes it.",
            )

    def build(self, run: StoredRun) -> Table:
        cells = [cell for cell, _ in self.cells(run)]
        known = {(c.dgp, c.sample_size): c.invertibility for c in cells if c.invertibility}
        # Most DGPs are the same at every sample size, and then one panel is enough.
        varies = len({(dgp, one) for (dgp, _), one in known.items()}) > len({d for d, _ in known})
        first = next(iter(known))[1]
        records = [
            {"dgp": dgp, "sample_size": periods, "invertibility": one.degree}
            | {"recoverability": one.recoverability, "poor_mans_root": one.root}
            for (dgp, periods), one in known.items()
            if varies or periods == first
        ]
        data, notes = pa.Table.from_pylist(records), [_MEANING]
        if left_out := len({cell.dgp for cell in cells} - {dgp for dgp, _ in known}):
            notes.append(
                f"DGPs left out: {left_out:,}. Not every kind has such a degree, and of a "
                "family only the first members are shown."
            )
        measures = tuple(m for m in _MEASURES if data[m.column].null_count < len(data))
        title, panels = self.title or "Invertibility", ("sample_size",) if varies else ()
        return Table(title, data, ("dgp",), measures or _MEASURES, (), panels, tuple(notes))
