"""The sample that a spec asks for: chosen, transformed, trimmed and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.data import dates
from irfsim.data.categories import categories_of
from irfsim.data.columns import Column, matches, transformed
from irfsim.data.grid import split_sheet
from irfsim.data.options import Controls, DataOptions
from irfsim.data.reading import Frame, read_frame
from irfsim.errors import DataError, OptionError, suggest

MIN_PERIODS = 3


@dataclass(frozen=True)
class Dataset:
    """Complete series over consecutive periods. Only an instrument can be NaN, at its ends."""

    names: tuple[str, ...]
    values: np.ndarray
    """(periods, names)"""
    frequency: dates.Frequency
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

    def columns(self, names: Sequence[str]) -> np.ndarray:
        return self.values[:, [self.names.index(name) for name in names]]

    def span(self, part: slice = slice(None)) -> str:
        """Such as '1960Q1 to 2007Q4 (192 quarterly periods)'."""
        periods = self.periods[part]
        if self.frequency is dates.Frequency.NUMBERED:
            return f"periods {periods[0]} to {periods[-1]} ({len(periods)} in all)"
        first, last = (self.frequency.label(int(period)) for period in periods[[0, -1]])
        kind = f"{self.frequency} " if self.frequency.value else ""
        return f"{first} to {last} ({len(periods)} {kind}periods)"


def load_dataset(
    data: Any,
    options: DataOptions | None = None,
    *,
    shock: str | None = None,
    instrument: str | None = None,
    directory: Path = Path(),
) -> Dataset:
    """Read `data` and take what `options` ask for.

    The columns `shock` and `instrument` are taken too. The instrument may cover a shorter span.
    Raises `DataError`, or `OptionError` with a path into the options or the target.
    """
    options = options or DataOptions()
    frame = _renamed(read_frame(data, options.decimal, options.missing), options.rename)
    notices = list(frame.notices)
    names = _chosen(frame, options, {"impulse": shock, "instrument": instrument}, notices)
    columns = transformed(frame, names, options.transform, (), shock or instrument)
    required = [column for column in columns if column.name != instrument] or columns
    sample = _common_span(required, _window(frame, options), notices)
    for column in columns:
        span = sample if column in required else _common_span([column], sample, [])
        if fault := column.fault(span):
            raise DataError(fault)
    if options.controls is None:
        return _dataset(frame, columns, sample, notices)
    panel = _complete(_controls(frame, options.controls, names), options.controls, sample, notices)
    control_names = tuple(column.name for column in panel)
    return replace(
        _dataset(frame, columns, sample, notices),
        control_names=control_names,
        controls=np.column_stack([column.values[sample] for column in panel]),
        categories=_categories(frame, options, control_names, directory),
    )


def load_panel(data: Any, options: DataOptions, directory: Path = Path()) -> Dataset:
    """The variables and the controls as one panel, in which any series can have gaps.

    Periods at the ends are trimmed until more than half of the series are present.
    """
    frame = _renamed(read_frame(data, options.decimal, options.missing), options.rename)
    notices = list(frame.notices)
    names = _chosen(frame, options, {}, notices)
    columns = transformed(frame, names, options.transform, ())
    if options.controls is not None:
        columns += [c for c in _controls(frame, options.controls, names) if c.name not in names]
    window = _window(frame, options)
    shares = np.mean([column.present[window] for column in columns], axis=0)
    covered = window.start + np.flatnonzero(shares > 0.5)
    if not len(covered):
        raise DataError(f"{frame.grids[0].name}: most series are missing. Change the dates.")
    sample = slice(int(covered[0]), int(covered[-1]) + 1)
    for column in columns:
        if typo := column.typo(sample):
            raise DataError(typo)
        if column.transform.undefined(column.series.values[sample]).any():
            notices.append(f"'{column.name}' counts as missing where its transform is undefined.")
    dataset = _dataset(frame, columns, sample, notices)
    return replace(dataset, categories=_categories(frame, options, dataset.names, directory))


def _dataset(frame: Frame, columns: list[Column], sample: slice, notices: list[str]) -> Dataset:
    return Dataset(
        tuple(column.name for column in columns),
        np.column_stack([column.values[sample] for column in columns]),
        frame.frequency,
        frame.periods[sample],
        {Path(grid.name).name: grid.sha256 for grid in frame.grids if grid.sha256},
        tuple(notices),
        tuple(column.name for column in columns if column.transform.reach),
    )


def _categories(
    frame: Frame, options: DataOptions, names: Sequence[str], directory: Path
) -> tuple[str, ...]:
    folders = [directory, *(split_sheet(grid.name)[0].parent for grid in frame.grids)]
    originals = {new: old for old, new in options.rename.items()}
    source = options.controls.categories if options.controls else None
    return categories_of(names, source, folders, originals)


def _renamed(frame: Frame, rename: Mapping[str, str]) -> Frame:
    for old in rename:
        _require(frame, old, ("rename", old))
    series = {rename.get(name, name): one for name, one in frame.series.items()}
    if len(series) < len(frame.series):
        raise OptionError("rename", "two columns would have the same name. Choose another.")
    return replace(frame, series=series)


def _require(frame: Frame, name: str, path: tuple[str | int, ...]) -> None:
    files = " and ".join(grid.name for grid in frame.grids)
    if name not in frame.series:
        namesakes = [f"'{other}'" for other in frame.series if other.endswith(f".{name}")]
        if len(namesakes) > 1:
            raise OptionError(path, f"the files differ on '{name}'. Use {' or '.join(namesakes)}.")
        raise OptionError(path, f"no column '{name}' in {files}. {suggest(name, frame.series)}")
    if reason := frame.series[name].unusable:
        raise OptionError(path, f"the column '{name}' of {files} {reason}. Choose another.")


def _chosen(
    frame: Frame, options: DataOptions, external: dict[str, str | None], notices: list[str]
) -> list[str]:
    for position, name in enumerate(options.variables or ()):
        _require(frame, name, ("variables", position))
    for key, column in external.items():
        if column is not None:
            _require(frame, column, ("target", key))
    if options.variables:
        added = [name for name in external.values() if name and name not in options.variables]
        return [*added, *options.variables]
    for name, series in frame.series.items():
        if series.unusable == "is there twice":
            raise DataError(f"{series.grid.name}: two columns are called '{name}'. Rename one.")
        if series.unusable:
            notices.append(f"{series.grid.name}: left out '{name}', which {series.unusable}.")
    names = [name for name, series in frame.series.items() if not series.unusable]
    if not names:
        raise DataError(f"{frame.grids[0].name}: no column holds numbers, dates aside. Check it.")
    return names


def _window(frame: Frame, options: DataOptions) -> slice:
    ends = [0, len(frame.periods)]
    covered = f"the data run from {frame.label(0)} to {frame.label(-1)}"
    for last, (key, text) in enumerate((("start", options.start), ("end", options.end))):
        if text is not None:
            try:
                period = dates.bound(text, frame.frequency, bool(last))
            except ValueError:
                form = frame.label(0).removeprefix("period ")
                raise OptionError(
                    key, f"cannot read '{text}': {covered}. Write it like {form}."
                ) from None
            ends[last] = int(np.searchsorted(frame.periods, period + last))
            if ends[1] <= ends[0]:
                raise OptionError(key, f"this leaves no periods: {covered}. Widen the range.")
    return slice(*ends)


def _common_span(columns: Sequence[Column], window: slice, notices: list[str]) -> slice:
    """The window without the periods at its ends in which some series is missing."""
    frame, spans = columns[0].frame, {}
    for column in columns:
        present = window.start + np.flatnonzero(column.present[window])
        if not len(present):
            raise DataError(
                f"{column.series.grid.name}: the column '{column.name}' has no values from "
                f"{frame.label(window.start)} to {frame.label(window.stop - 1)}. Leave it out, or "
                "change the dates."
            )
        spans[column.name] = int(present[0]), int(present[-1])
    late, early = max(spans, key=lambda n: spans[n][0]), min(spans, key=lambda n: spans[n][1])
    first, last = spans[late][0], spans[early][1]
    begins, ends = (
        f"'{late}' begins in {frame.label(first)}",
        f"'{early}' ends in {frame.label(last)}",
    )
    if last - first + 1 < MIN_PERIODS:
        raise DataError(
            f"{frame.series[late].grid.name}: the sample is too short: {begins} and {ends}. Use "
            "more periods, or other columns."
        )
    for count, end, why in (
        (first - window.start, "start", begins),
        (window.stop - 1 - last, "end", ends),
    ):
        if count:
            notices.append(f"trimmed {count} period{'s' * (count > 1)} at the {end}: {why}.")
    return slice(first, last + 1)


def _controls(frame: Frame, options: Controls, used: Sequence[str]) -> list[Column]:
    usable = [name for name, series in frame.series.items() if not series.unusable]
    for key, patterns in (("columns", options.columns), ("exclude", options.exclude)):
        for position, pattern in enumerate(patterns):
            if not any(matches(name, pattern) for name in usable):
                _require(frame, pattern, ("controls", key, position))
    names = dict.fromkeys(
        name
        for pattern in options.columns
        for name in usable
        if (name == pattern or (matches(name, pattern) and name not in used))
        and not any(matches(name, excluded) for excluded in options.exclude)
    )
    return transformed(frame, list(names), options.transform, ("controls",))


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
