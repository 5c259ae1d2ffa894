"""The periods that a spec's dates, and its series' missing ends, leave."""

from collections.abc import Sequence

import numpy as np

from irfsim.data import dates
from irfsim.data.columns import Column
from irfsim.data.options import DataOptions
from irfsim.data.periods import Frequency
from irfsim.data.reading import Frame
from irfsim.errors import DataError, OptionError

MIN_PERIODS = 3


def between(
    frequency: Frequency,
    periods: np.ndarray,
    bounds: Sequence[str | None],
    keys: Sequence[str],
    within: str = "the data run",
) -> slice:
    """The positions from a first date to a last. Errors are laid at the two dates' `keys`."""
    ends = [0, len(periods)]
    first, final = (frequency.label(int(period)) for period in periods[[0, -1]])
    covered = f"{within} from {first} to {final}"
    for last, (key, text) in enumerate(zip(keys, bounds, strict=True)):
        if text is not None:
            try:
                period = dates.bound(text, frequency, bool(last))
            except ValueError:
                form = first.removeprefix("period ")
                if key in ("omit", "dummies"):
                    form += f", or a range like {form}..{final.removeprefix('period ')}"
                raise OptionError(
                    key, f"cannot read '{text}': {covered}. Write it like {form}."
                ) from None
            ends[last] = int(np.searchsorted(periods, period + last))
            if ends[1] <= ends[0]:
                raise OptionError(key, f"'{text}' leaves no periods: {covered}. Change the date.")
    return slice(*ends)


def ends_of(text: str) -> tuple[str, str]:
    """The first and last date of a period, or of a range written `first..last`."""
    first, dots, last = (part.strip() for part in text.partition(".."))
    return first, last if dots else first


def omitted_periods(frame: Frame, options: DataOptions) -> np.ndarray:
    """Whether `omit` names each period of the frame."""
    omitted = np.zeros(len(frame.periods), bool)
    for text in options.omit:
        omitted[between(frame.frequency, frame.periods, ends_of(text), ("omit",) * 2)] = True
    return omitted


def window(frame: Frame, options: DataOptions) -> slice:
    """From `start` to `end`, less any omitted periods at either end."""
    dated = between(frame.frequency, frame.periods, (options.start, options.end), ("start", "end"))
    left = dated.start + np.flatnonzero(~omitted_periods(frame, options)[dated])
    if not len(left):
        raise OptionError("omit", "this leaves no period in the sample. Omit fewer periods.")
    return slice(int(left[0]), int(left[-1]) + 1)


def shock_window(frame: Frame, options: DataOptions, sample: slice) -> slice:
    """The part of the sample that `shock_sample` leaves."""
    bounds, keys = options.shock_sample or (None, None), ("shock_sample",) * 2
    part = between(frame.frequency, frame.periods[sample], bounds, keys, "the sample runs")
    return slice(sample.start + part.start, sample.start + part.stop)


def extent(column: Column, window: slice) -> tuple[int, int]:
    """The first and last position in the window at which a series has a value, in any unit."""
    frame = column.frame
    present = window.start + np.flatnonzero(np.atleast_2d(column.present)[:, window].any(axis=0))
    if not len(present):
        raise DataError(
            f"{column.series.grid.name}: the column '{column.name}' has no values from "
            f"{frame.label(window.start)} to {frame.label(window.stop - 1)}. Leave it out, or "
            "change the dates."
        )
    return int(present[0]), int(present[-1])


def common_span(columns: Sequence[Column], window: slice, notices: list[str]) -> slice:
    """The window without the periods at its ends in which some series is missing."""
    frame = columns[0].frame
    spans = {column.name: extent(column, window) for column in columns}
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
