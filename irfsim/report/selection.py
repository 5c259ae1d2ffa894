"""Choosing the part of a run that a table or figure shows."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import pyarrow as pa
from pydantic import Field, field_validator, model_validator

from irfsim.core.notices import notify
from irfsim.core.text import matches, percent
from irfsim.errors import EmptySelection, OptionError, StoreError, suggest
from irfsim.report.kinds import Display, TableKind
from irfsim.report.outline import Outline, Pairing
from irfsim.report.remarks import listing, replication_counts
from irfsim.report.sweeps import KEYS
from irfsim.report.table import Measure, Table
from irfsim.store import arrays
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

Members = list[tuple[Cell, list[EstimatorRecord]]]
Groups = dict[Any, list[int]]
"""Positions in a cell's horizons, by horizon or by the name of a group."""


def require_label(key: str, label: str, labels: Sequence[str]) -> None:
    if label not in labels:
        raise OptionError(key, f"no estimator is called '{label}'. {suggest(label, labels)}")


def require_benchmark(label: str, cells: Iterable[Cell], study: Outline) -> None:
    require_label("benchmark", label, study.labels)
    for cell in cells:
        if all(study.estimators[position].label != label for position in cell.estimators):
            raise OptionError(
                "benchmark",
                f"the benchmark '{label}' does not run on the DGP '{cell.dgp}'. Choose another "
                "`benchmark`, or leave that DGP out with `dgps`.",
            )


def require_key(option: str, key: str, known: Collection[str], study: Outline) -> None:
    if key not in known:
        renamed = [column for column, name in study.swept.items() if name == key != column]
        hint = f"The swept '{key}' is called '{renamed[0]}'." if renamed else suggest(key, known)
        raise OptionError(option, f"'{key}' is neither a key here nor a swept name. {hint}")


def unmatched(
    path: tuple[str | int, ...], patterns: Iterable[str], dgps: Sequence[str]
) -> Iterator[OptionError]:
    """An error for each pattern that matches none of these labels."""
    for pattern in (each for each in patterns if not any(matches(dgp, each) for dgp in dgps)):
        yield OptionError(path, f"no DGP is called '{pattern}'. {suggest(pattern, dgps)}")


def unkept(horizons: Iterable[int], study: Outline) -> Iterator[OptionError]:
    """An error for each horizon that the study does not keep."""
    for horizon in horizons:
        if horizon not in study.horizons:
            yield OptionError("horizons", f"there is no horizon {horizon}. {_kept(study)}")


def _kept(study: Outline) -> str:
    if not (kept := study.horizons):
        return "Delete the key."
    if kept[-1] - kept[0] >= len(kept):
        return f"The study keeps {', '.join(map(str, kept))}."
    return f"The study keeps {kept[0]} to {kept[-1]}."


class CellSelection(Display):
    may_be_empty: ClassVar[bool] = False

    dgps: tuple[str, ...] | None = Field(None, min_length=1)
    """Show only the DGPs with these labels; `*` matches any text."""
    estimators: tuple[str, ...] | None = Field(None, min_length=1)
    """Show only the estimators with these labels."""
    sample_sizes: tuple[int, ...] | None = Field(None, min_length=1)
    """Show only these sample sizes."""

    def check(self, study: Outline) -> None:
        for label in self.estimators or ():
            require_label("estimators", label, study.labels)
        sizes = dict.fromkeys(cell.sample_size for cell in study.cells)
        for size in (size for size in self.sample_sizes or () if size not in sizes):
            listed = ", ".join(map(str, sizes))
            raise OptionError("sample_sizes", f"there is no sample size {size}. Use {listed}.")
        if not next(self.cells(study), None) and not self.may_be_empty:
            raise OptionError(
                "estimators", "none of these runs on the DGPs that are shown. Change `dgps`."
            )

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        return unmatched(("dgps",), self.dgps or (), [cell.dgp for cell in study.cells])

    def cells(self, run: StoredRun | Outline) -> Iterator[tuple[Cell, list[EstimatorRecord]]]:
        study = run if isinstance(run, Outline) else Outline.of(run)
        cells = study.cells
        if self.dgps:
            cells = [cell for cell in cells if any(matches(cell.dgp, p) for p in self.dgps)]
        if not cells:
            hint = suggest((self.dgps or ("",))[0], [cell.dgp for cell in study.cells])
            raise EmptySelection(f"the `dgps` of '{self.kind}' match no DGP. {hint}")
        shown = [
            r if not self.estimators or r.label in self.estimators else None
            for r in study.estimators
        ]
        for cell in filter(self.shows, cells):
            if records := [record for i in cell.estimators if (record := shown[i]) is not None]:
                yield cell, records

    def shows(self, cell: Cell) -> bool:
        return not self.sample_sizes or cell.sample_size in self.sample_sizes

    def pairings(self, run: StoredRun | Outline) -> list[Pairing]:
        return [(cell, record) for cell, records in self.cells(run) for record in records]

    def replications(self, run: StoredRun) -> str:
        """How many each cell has, as in `1,000`."""
        return replication_counts(run, [cell for cell, _ in self.cells(run)])

    def nominal_levels(self, run: StoredRun, of_tests: bool = False) -> str:
        records = (record for _, record in self.pairings(run))
        levels = {
            r.label: percent(1 - r.level if of_tests else r.level) for r in records if r.level
        }
        mark = Outline.of(run).typeset.mark
        # The labels of `intervals` already end in their levels.
        nominal = ", ".join(
            f"{mark(label.removesuffix(f' {level}'))} {level}" for label, level in levels.items()
        )
        if len(set(levels.values())) == 1:
            nominal = next(iter(levels.values()))
        return f"Nominal {'size' if of_tests else 'level'}: {nominal or 'none'}."

    def require_interval(self, study: Outline) -> None:
        if all(record.level is None for _, record in self.pairings(study)):
            raise OptionError(
                (),
                f"no estimator that '{self.kind}' shows has an interval. Add one to the config, "
                "such as `interval: {kind: delta}` on a `var`.",
            )

    def require_sets(self, study: Outline, option: str, statistic: str) -> None:
        if not any(cell.is_set_identified for cell in study.cells):
            raise OptionError(option, f"`{statistic}` needs `identification: signs`. Change it.")

    def require_se(self, study: Outline, option: str, what: str) -> None:
        labels = {record.label for _, record in self.pairings(study) if record.level}
        if labels.isdisjoint(labels if study.with_se is None else study.with_se):
            raise OptionError(
                option,
                f"{what} needs standard errors, and no estimator that is shown has them. Use an "
                "interval such as `delta` or `hc1`, or have a plug-in return `se`.",
            )

    def require_stored_se(self, run: StoredRun) -> None:
        """Name the estimators whose intervals came without standard errors. Some must have them."""
        lacking, some = dict[str, bool](), False
        for cell, record in (pair for pair in self.pairings(run) if pair[1].level):
            mean, coverage = run.summary(cell, record, ("average_se", "coverage")).values()
            some |= not np.isnan(mean).all()
            if np.isnan(mean).all() and not np.isnan(coverage).all():
                column = "se" if run.manifest.keep == "draws" else "average_se"
                label = f"'{record.label}'"
                lacking[label] = lacking.get(label) or run.predates(cell, record, column)
        if not lacking:
            return
        sentence = f"{run.path} has no standard errors of {listing(list(lacking))}."
        if any(lacking.values()):
            sentence += ' Earlier releases stored none: repeat `irfsim run` with --recompute "*".'
        if not some:
            raise StoreError(sentence)
        notify([sentence])

    def require_draws(self, study: Outline, option: str = "kind", what: str = "") -> None:
        if study.keep != "draws":
            raise OptionError(
                option,
                f"{what or repr(self.kind)} needs each draw, and the study keeps summaries. Run "
                "it with `keep: draws`.",
            )

    def require_responses(self, cells: Iterable[Cell]) -> None:
        if cell := next((cell for cell in cells if cell.horizons == [None]), None):
            raise OptionError(
                "kind",
                f"'{self.kind}' shows responses, and for the DGP '{cell.dgp}' the study estimates "
                "parameters. Use the table `parameters` or `summary`, or the figure `sweep`.",
            )


class ResponseSelection(CellSelection):
    responses: tuple[str, ...] | None = Field(None, min_length=1)
    """Show only these responses, or these parameters of a model."""

    def check(self, study: Outline) -> None:
        if self.responses:
            cells = [c for c, _ in self.model_copy(update={"responses": None}).cells(study)]
            known = dict.fromkeys(name for cell in cells for name in cell.responses)
            for name in self.responses if cells and all(cell.responses for cell in cells) else ():
                if name not in known:
                    hint = suggest(name, known)
                    raise OptionError("responses", f"no response is called '{name}'. {hint}")
        super().check(study)

    def shows(self, cell: Cell) -> bool:
        return super().shows(cell) and bool(self.response_rows(cell) or not cell.responses)

    def response_rows(self, cell: Cell) -> list[int]:
        return [i for i, name in enumerate(cell.responses) if name in (self.responses or (name,))]


class Arranged(ResponseSelection):
    """A table or a figure whose keys can be put in rows and columns."""

    rows: tuple[str, ...] | None = Field(None, min_length=1)
    """The keys down the side: `dgp`, `sample_size`, `estimator`, `response`, `horizon`, or a swept
    name."""
    columns: tuple[str, ...] | None = None
    """The keys across the top. The remaining keys make a table's panels, or further figures."""

    @field_validator("rows", "columns", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check_layout(self) -> Self:
        keys = (*(self.rows or ()), *(self.columns or ()))
        if len(set(keys)) < len(keys):
            raise OptionError("columns", "a key is used twice. Put each in one place.")
        return self

    def keys(self, study: Outline) -> tuple[str, ...]:
        """Those that `rows` and `columns` may name."""
        return *KEYS, *study.swept

    def check(self, study: Outline) -> None:
        super().check(study)
        for option, keys in (("rows", self.rows), ("columns", self.columns)):
            for key in keys or ():
                require_key(option, key, self.keys(study), study)


class ArrangedTable(Arranged, TableKind):
    """A table with a record for each DGP, sample size, estimator and response."""

    own_keys: ClassVar[tuple[str, ...]] = KEYS[:-1]
    default_rows: ClassVar[tuple[str, ...]] = ("estimator",)
    default_columns: ClassVar[tuple[str, ...]] = ()

    def keys(self, study: Outline) -> tuple[str, ...]:
        return *self.own_keys, *(() if self.pools_dgps else study.swept)

    def arranged(
        self, title: str, data: pa.Table, measures: Sequence[Measure], notes: Sequence[str]
    ) -> Table:
        rows = self.rows or tuple(k for k in self.default_rows if k not in (self.columns or ()))
        columns = self.columns
        if columns is None:
            columns = tuple(key for key in self.default_columns if key not in rows)
        panels = tuple(key for key in self.own_keys if key not in (*rows, *columns))
        title = self.title or title
        return Table(title, data, rows, tuple(measures), columns, panels, tuple(notes))


class HorizonSelection(Arranged):
    horizons: tuple[int, ...] | None = Field(None, min_length=1)
    """Show only these horizons."""
    groups: dict[str, tuple[Annotated[int, Field(ge=0)], int]] | None = Field(None, min_length=1)
    """Pool horizons, by name and inclusive range: `{short: [0, 2], long: [3, 8]}`."""

    @model_validator(mode="after")
    def _check_horizons(self) -> Self:
        if self.horizons and self.groups:
            raise OptionError("groups", "give `horizons` or `groups`, not both.")
        return self

    def check(self, study: Outline) -> None:
        super().check(study)
        for error in unkept(self.horizons or (), study):
            raise error
        for name, (first, last) in (self.groups or {}).items():
            if not any(first <= h <= last for h in study.horizons) or last > study.horizons[-1]:
                raise OptionError(("groups", name), f"no range {first} to {last}. {_kept(study)}")

    def groups_note(self, study: Outline) -> str:
        ranges = [
            f"{study.typeset.mark(name)} {first}–{last}"
            for name, (first, last) in (self.groups or {}).items()
            if name != f"{first}-{last}"
        ]
        return f"Horizons: {', '.join(ranges)}." if ranges else ""

    def horizon_groups(self, cell: Cell) -> Groups:
        numbered = list(enumerate(cell.horizons))
        if self.groups is None or cell.horizons == [None]:
            return {h: [i] for i, h in numbered if h is None or h in (self.horizons or (h,))}
        return {
            name: [i for i, h in numbered if h is not None and first <= h <= last]
            for name, (first, last) in self.groups.items()
        }


class ByHorizon(HorizonSelection, ArrangedTable):
    """A table with a record for each DGP, sample size, estimator, response and horizon."""

    own_keys: ClassVar[tuple[str, ...]] = KEYS
    default_columns: ClassVar[tuple[str, ...]] = ("horizon",)

    def records(
        self, cell: Cell, estimator: EstimatorRecord, values: dict[str, np.ndarray]
    ) -> pa.RecordBatch:
        """Tidy rows from arrays of shape (responses, groups)."""
        groups = list(self.horizon_groups(cell))
        count = len(cell.responses) * len(groups)
        horizons = groups * len(cell.responses)
        columns = {
            "dgp": [cell.dgp] * count,
            "sample_size": np.full(count, cell.sample_size),
            "estimator": [estimator.label] * count,
            "response": [name for name in cell.responses for _ in groups],
            "horizon": arrays.strings(horizons)
            if self.groups
            else arrays.integers(horizons, np.int32),
            **values,
        }
        batch = arrays.table(columns).to_batches()[0]
        if not self.responses:
            return batch
        return batch.filter(arrays.numbers(np.isin(columns["response"], self.responses)))

    def table(
        self,
        run: StoredRun,
        title: str,
        records: list[pa.RecordBatch],
        measures: Sequence[Measure],
        notes: Sequence[str] = (),
    ) -> Table:
        # A count that an earlier release did not store is NaN there, and an integer elsewhere.
        parts = [pa.Table.from_batches([each]) for each in records]
        data = pa.concat_tables(parts, promote_options="permissive").combine_chunks()
        study = Outline.of(run)
        facts = f"{self.replications(run)} replications. {self.groups_note(study)}".strip()
        notes = (*notes, *_set_notes(run, self.pairings(run)), *_failure_note(data, study))
        return self.arranged(title, data, measures, (facts, *notes))


def _set_notes(run: StoredRun, pairings: Sequence[Pairing]) -> list[str]:
    restricted = [pair for pair in pairings if pair[0].is_set_identified]
    if not restricted:
        return []
    note = (
        "Under sign restrictions the estimate is the median over uniform rotations, whose bias "
        "does not vanish as the sample grows."
    )
    if most := max(run.summary(*pair, ["n_empty"])["n_empty"].max() for pair in restricted):
        note += (
            f" The estimated set is empty in up to {most:,} of a cell's replications. There is "
            "then no estimate, and an interval that is empty too counts as not covering."
        )
    return [note]


def without_interval(records: list[pa.RecordBatch]) -> list[str]:
    """A note, if some estimates have no interval."""
    lost = 0
    for batch in records:
        empty = batch["n_empty"].to_numpy() if "n_empty" in batch.column_names else 0
        lost = max(lost, (batch["n_ok"].to_numpy() + empty - batch["n_intervals"].to_numpy()).max())
    return (
        [f"Up to {lost:,} estimates of an entry have no interval and are left out."] if lost else []
    )


def _failure_note(data: pa.Table, study: Outline, limit: int = 8) -> list[str]:
    keys = ["estimator", "dgp", "sample_size"]
    counts = arrays.to_numpy(data["n_failed"])
    worst: dict[tuple[Any, ...], int] = {}
    for row in np.flatnonzero(counts).tolist():
        key = tuple(data[name][row].as_py() for name in keys)
        worst[key] = max(worst.get(key, 0), int(counts[row]))
    mark = study.typeset.mark
    listed = [f"{mark(e)} in {mark(d)}, T = {t}: {count:,}" for (e, d, t), count in worst.items()]
    more = f"; and {len(listed) - limit:,} more" if len(listed) > limit else ""
    text = f"Failed replications, at the worst horizon: {'; '.join(listed[:limit])}{more}."
    return [text] if listed else []
