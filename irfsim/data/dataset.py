"""The sample that a spec asks for: trimmed to its dates, and checked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.data.categories import categories_of
from irfsim.data.choosing import Choice, Roles, choose
from irfsim.data.columns import Column
from irfsim.data.grid import split_sheet
from irfsim.data.options import Controls, DataOptions
from irfsim.data.periods import Frequency
from irfsim.data.reading import Frame
from irfsim.data.spans import common_span, extent, shock_window, window
from irfsim.errors import DataError, OptionError


@dataclass(frozen=True)
class Dataset:
    """Series over consecutive periods. Only instruments, and a shock with a `shock_sample`, can be
    NaN, at their ends, and values that `omit` leaves out. In a panel any value can be."""

    names: tuple[str, ...]
    values: np.ndarray
    """(periods, names), or (units, periods, names)"""
    frequency: Frequency
    periods: np.ndarray
    files: dict[str, str]
    """The SHA-256 of each file, by its name without the folder."""
    notices: tuple[str, ...] = ()
    differenced: tuple[str, ...] = ()
    control_names: tuple[str, ...] = ()
    controls: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    """(periods, control_names)"""
    categories: tuple[str, ...] = ()
    """Of the controls, or of all the series of a panel."""
    extra_names: tuple[str, ...] = ()
    extras: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    """The unmodelled series, laid out as `values`."""
    units: tuple[str, ...] = ()
    """A panel's units."""
    shock_sample: range | None = None
    """The rows of the shock or instruments, if the spec limits them."""
    omitted: tuple[str, ...] = ()
    """The dates of `data.omit`, if they leave a gap within the sample."""

    def columns(self, names: Sequence[str]) -> np.ndarray:
        return self.values[..., [self.names.index(name) for name in names]]

    def common(self) -> tuple[str, ...]:
        """The series of a panel that are the same for every unit in each period."""
        found = []
        for names, values in ((self.names, self.values), (self.extra_names, self.extras)):
            for column, name in enumerate(names if self.units else ()):
                series = values[..., column]
                if not (np.fmax.reduce(series) > np.fmin.reduce(series)).any():
                    found.append(name)
        return tuple(found)

    @property
    def step(self) -> int:
        """The years in a period, if the data have a row every few years. Otherwise it is 1."""
        annual = self.frequency is Frequency.ANNUAL and len(self.periods) > 1
        return int(self.periods[1] - self.periods[0]) if annual else 1

    def label(self, row: int) -> str:
        return self.frequency.label(int(self.periods[row]))

    def span(self, part: slice = slice(None)) -> str:
        """Such as '1960Q1 to 2007Q4 (192 quarterly periods)'."""
        periods = self.periods[part]
        first, last = (self.frequency.label(int(period)) for period in periods[[0, -1]])
        kind = f"{self.frequency} " if self.frequency.value > 0 else ""
        text = f"{first} to {last} ({len(periods)} {kind}periods)"
        if self.step > 1:
            text = f"{first} to {last} ({len(periods)} periods of {self.step} years)"
        if self.frequency is Frequency.NUMBERED:
            text = f"periods {periods[0]} to {periods[-1]} ({len(periods)} in all)"
        if not self.units:
            return text
        complete = np.count_nonzero(~np.isnan(self.values[:, part]).any(axis=-1))
        return f"{len(self.units):,} units, {text}, with {complete:,} complete rows"


def load_dataset(
    data: Any,
    options: DataOptions | None = None,
    roles: Roles | None = None,
    directory: Path = Path(),
) -> Dataset:
    """Read `data` and take what `options` ask for, with the series that have `roles`.

    Raises `DataError`, or `OptionError` with a path into the options or the target.
    """
    options, roles = options or DataOptions(), roles or Roles()
    return dataset_of(choose(data, options, roles), options, roles, directory)


def dataset_of(choice: Choice, options: DataOptions, roles: Roles, directory: Path) -> Dataset:
    frame, columns = choice.frame, [*choice.columns, *choice.extras]
    limited = options.shock_sample is not None and bool(roles.externals)
    shorter = [c for c in columns if c.name in (roles.externals if limited else roles.instruments)]
    required = [column for column in columns if column not in shorter] or columns
    if frame.units:
        sample = _panel_span(choice, window(frame, options))
        span = shock_window(frame, options, sample)
    else:
        sample = common_span(required, window(frame, options), choice.notices)
        span = common_span(shorter, shock_window(frame, options, sample), []) if shorter else sample
        for column in columns:
            if fault := column.fault(
                span if column in shorter else sample, column.name in roles.externals
            ):
                raise DataError(fault)
        if roles.shock and not limited:
            choice.notices.extend(_outcomes_cut(columns, roles.shock, window(frame, options)))
    for column in shorter:
        column.values[..., : span.start] = column.values[..., span.stop :] = np.nan
    dataset = _dataset(choice, choice.columns, sample)
    if any(column.omitted[sample].any() for column in (*columns, *choice.controls)):
        dataset = replace(dataset, omitted=options.omit)
    if limited:
        rows = range(span.start - sample.start, span.stop - sample.start)
        dataset = replace(dataset, shock_sample=rows)
    if options.controls is None:
        return dataset
    controls = _complete(choice.controls, options.controls, sample, choice.notices)
    control_names = tuple(column.name for column in controls)
    return replace(
        dataset,
        notices=tuple(choice.notices),
        control_names=control_names,
        controls=_stacked(controls, sample),
        categories=_categories(frame, options, control_names, directory),
    )


def load_panel(data: Any, options: DataOptions, directory: Path = Path()) -> Dataset:
    """The variables and the controls as one wide panel, in which any series can have gaps.

    Periods at the ends are trimmed until more than half of the series are present.
    """
    if options.unit is not None:
        raise OptionError("unit", "a factor model takes a column for each series. Delete the key.")
    choice = choose(data, options, Roles())
    frame, names = choice.frame, [column.name for column in choice.columns]
    columns = [*choice.columns, *(c for c in choice.controls if c.name not in names)]
    dated = window(frame, options)
    shares = np.mean([column.present[dated] for column in columns], axis=0)
    covered = dated.start + np.flatnonzero(shares > 0.5)
    if not len(covered):
        raise DataError(f"{frame.grids[0].name}: most series are missing. Change the dates.")
    sample = slice(int(covered[0]), int(covered[-1]) + 1)
    _allow_gaps(columns, sample, choice.notices)
    dataset = _dataset(choice, columns, sample)
    return replace(dataset, categories=_categories(frame, options, dataset.names, directory))


def _allow_gaps(columns: Sequence[Column], sample: slice, notices: list[str]) -> None:
    for column in columns:
        if typo := column.typo(sample):
            raise DataError(typo)
        if column.transform.undefined(column.series.values[..., sample]).any():
            notices.append(f"'{column.name}' counts as missing where its transform is undefined.")


def _panel_span(choice: Choice, dated: slice) -> slice:
    """Every period in which some unit has a value: a regression picks its own complete rows."""
    columns = [*choice.columns, *choice.extras]
    firsts, lasts = zip(*(extent(column, dated) for column in columns), strict=True)
    sample = slice(min(firsts), max(lasts) + 1)
    _allow_gaps(columns, sample, choice.notices)
    for column in columns:
        if constant := column.constant(sample):
            raise DataError(constant)
    return sample


def _outcomes_cut(columns: Sequence[Column], shock: str, dated: slice) -> list[str]:
    ends = {column.name: extent(column, dated) for column in columns}
    first, last = ends.pop(shock)
    beyond = min((end for _, end in ends.values()), default=last) - last
    if beyond <= 0:
        return []
    frame = columns[0].frame
    bounds = ", ".join(frame.label(end).removeprefix("period ") for end in (first, last))
    return [
        f"the outcomes are cut where the shock '{shock}' ends, {beyond} period{'s' * (beyond > 1)} "
        f"before they do. To let a projection use them, add `shock_sample: [{bounds}]` to `data`."
    ]


def _stacked(columns: Sequence[Column], sample: slice) -> np.ndarray:
    return np.stack([column.values[..., sample] for column in columns], axis=-1)


def _dataset(choice: Choice, columns: list[Column], sample: slice) -> Dataset:
    frame, values = choice.frame, _stacked([*columns, *choice.extras], sample)
    units = frame.units
    if units:
        occupied = ~np.isnan(values).all(axis=(1, 2))
        values, units = values[occupied], tuple(np.array(units)[occupied].tolist())
    return Dataset(
        tuple(column.name for column in columns),
        np.ascontiguousarray(values[..., : len(columns)]),
        frame.frequency,
        frame.periods[sample],
        {Path(grid.name).name: grid.sha256 for grid in frame.grids if grid.sha256},
        tuple(choice.notices),
        tuple(column.name for column in columns if column.transform.reach),
        extra_names=tuple(column.name for column in choice.extras),
        extras=values[..., len(columns) :],
        units=units,
    )


def _categories(
    frame: Frame, options: DataOptions, names: Sequence[str], directory: Path
) -> tuple[str, ...]:
    folders = [directory, *(split_sheet(grid.name)[0].parent for grid in frame.grids)]
    originals = {new: old for old, new in options.rename.items()}
    source = options.controls.categories if options.controls else None
    return categories_of(names, source, folders, originals)


def _complete(
    panel: list[Column], options: Controls, sample: slice, notices: list[str]
) -> list[Column]:
    kept: list[Column] = []
    dropped: list[Column] = []
    for column in panel:
        fault = column.fault(sample)
        if error := column.typo(sample) or (options.incomplete == "error" and fault):
            raise DataError(error)
        (dropped if fault else kept).append(column)
    if dropped:
        listed = ", ".join(column.name for column in dropped)
        notices.append(
            f"left out controls that are incomplete or constant in the sample: {listed}."
        )
    if not kept:
        raise OptionError("controls", "no control is complete within the sample. Change the dates.")
    return kept
