"""How far relative accuracy varies among DGPs of one design."""

from collections import defaultdict
from dataclasses import replace
from statistics import median
from typing import Any, ClassVar, Literal

import pyarrow as pa
from pydantic import Field

from irfsim.core.text import matches
from irfsim.errors import OptionError
from irfsim.report.kinds import TABLES
from irfsim.report.layout import number
from irfsim.report.outline import Outline
from irfsim.report.published import printed_figures
from irfsim.report.table import Measure, Table
from irfsim.report.tables.relative import RelativeMSE
from irfsim.store.reader import StoredRun

_KEYS = ("dgp", "sample_size", "estimator", "response", "horizon", "benchmark")


@TABLES.register
class RelativeMSERange(RelativeMSE):
    """The range of relative MSE over DGPs, such as many draws of a random design.

    The CSV form also has the median. A study's printed relative MSEs are set beside the ranges.
    """

    kind: Literal["relative-mse-range"] = "relative-mse-range"  # type: ignore[assignment]
    pools_dgps: ClassVar[bool] = True

    pools: dict[str, str] = Field({"all": "*"}, min_length=1)
    """A name for each set of DGPs, and a pattern for their labels; `*` matches any text."""

    def check(self, study: Outline) -> None:
        super().check(study)
        dgps = {cell.dgp for cell, _ in self.cells(study)}
        for position, (name, pattern) in enumerate(self.pools.items()):
            may_be_later = position and study.config.get("first_dgps")
            if not may_be_later and not any(matches(dgp, pattern) for dgp in dgps):
                raise OptionError(
                    ("pools", name), f"the pool '{name}' matches no DGP. Change '{pattern}'."
                )

    def build(self, run: StoredRun) -> Table:
        options = {key: value for key, value in self if key not in ("kind", "pools")}
        each = RelativeMSE(**options).build(run)
        pooled: dict[tuple[Any, ...], list[float]] = defaultdict(list)
        records = each.data.to_pylist()
        for name, pattern in self.pools.items():
            for record in (record for record in records if matches(record["dgp"], pattern)):
                ratios = pooled[name, *(record[key] for key in _KEYS[1:])]
                ratios += [] if record["relative_mse"] is None else [record["relative_mse"]]
        rows = [dict(zip(_KEYS, key, strict=True)) | self._spread(v) for key, v in pooled.items()]
        table = replace(
            each,
            title=self.title or f"Range over DGPs of {each.title}",
            data=pa.Table.from_pylist(rows),
            measures=(Measure("range", "Range"),),
            notes=(
                f"{each.notes[0]} A range covers the DGPs on which the estimator has a result.",
            ),
        )
        return self._beside_printed(table, run)

    def _spread(self, ratios: list[float]) -> dict[str, Any]:
        if not ratios:
            return {"n_dgps": 0, "lowest": None, "median": None, "highest": None, "range": None}
        low, high = min(ratios), max(ratios)
        digits = 2 if self.digits is None else self.digits
        return {
            "n_dgps": len(ratios),
            "lowest": low,
            "median": median(ratios),
            "highest": high,
            "range": f"{number(low, digits)}–{number(high, digits)}",
        }

    def _beside_printed(self, table: Table, run: StoredRun) -> Table:
        published = run.manifest.published
        if published is None or self.benchmark != Outline.of(run).benchmark:
            return table
        shown, verdicts, rows = [], [], table.data.to_pylist()
        for row, printed in zip(
            rows, printed_figures(rows, published, "relative_mse"), strict=True
        ):
            inside = self._contains(row, printed)
            shown.append(f"{printed} out" if inside is False else printed)
            verdicts += [] if inside is None else [inside]
        if not verdicts:
            return table
        tally = (
            f"{sum(verdicts)} of the {len(verdicts)} figures in {published.source} that can be "
            "compared lie within the range, to rounding; the others are marked 'out'."
        )
        return replace(
            table,
            data=table.data.append_column("printed", pa.array(shown)),
            measures=(*table.measures, Measure("printed", "Printed")),
            notes=(*table.notes, tally),
        )

    def _contains(self, row: dict[str, Any], printed: str) -> bool | None:
        if not (row["n_dgps"] and printed.replace(".", "", 1).isdecimal()):
            return None
        decimals = len(printed.partition(".")[2])
        return round(row["lowest"], decimals) <= float(printed) <= round(row["highest"], decimals)
