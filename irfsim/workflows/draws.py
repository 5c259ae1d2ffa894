"""A run's draws as one tidy table."""

import numpy as np
import pyarrow as pa

from irfsim.errors import StoreError
from irfsim.report.outline import Outline
from irfsim.store import arrays, codec
from irfsim.store.migration import upgraded
from irfsim.workflows.reporting import RunSource, opened


def draws(run: RunSource = None) -> pa.Table:
    """Every stored estimate of a run, by default the latest, as one tidy table.

    It has the columns of the run's `draws/`, then `truth`, the true response, and then a column
    for each swept name. Under sign restrictions, `set_lower` and `set_upper` bound the population's
    identified set. A failed estimate is a row whose `status` is not `ok`. The run must have
    `keep: draws`, and the whole table is held in memory.
    """
    with opened(run) as stored:
        if stored.manifest.keep != "draws":
            raise StoreError(f"{stored.path} keeps summaries. Run the study with `keep: draws`.")
        study, pairings, parts = Outline.of(stored), list(stored.pairs()), []
        sets = any(cell.identified_set for cell in study.cells)
        for (cell, estimator), keys in zip(pairings, study.keys(pairings, ()), strict=True):
            truth, swept = np.ravel(cell.truth), study.swept_columns([keys])
            truths = {"truth": truth}
            if sets:
                bounds = np.array(cell.identified_set or [[[np.nan]]] * 2)
                truths["set_lower"], truths["set_upper"] = bounds
            for payload in stored.payloads(cell, estimator):
                part = codec.unpack(upgraded("draws", payload).results)[0]
                # A chunk is ordered by replication, and may run past the count that is asked for.
                part = part[: (stored.replications(cell) - payload.chunk.start) * len(truth)]
                for name, values in truths.items():
                    part = part.append_column(name, arrays.floats(np.resize(values, len(part))))
                for name, value in swept.items():
                    part = part.append_column(name, pa.repeat(value[0], len(part)))
                parts.append(part)
        if not parts:
            raise StoreError(f"{stored.path} has no draws yet. Repeat the `irfsim run` command.")
        return pa.concat_tables(parts)
