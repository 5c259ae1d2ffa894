"""Bringing a series to a lower frequency, by its sum, its mean or its last value."""

import numpy as np

from irfsim.data.options import Aggregate
from irfsim.data.periods import Dates, Frequency

_WEEK, _LONG_WEEKEND = 7, 4


def lower_periods(dates: Dates, target: Frequency) -> np.ndarray:
    if dates.days is not None:
        return target.periods(dates.days)
    return dates.periods * dates.frequency.value // target.value


def spacing(days: np.ndarray) -> float:
    """The usual number of days from one date to the next."""
    steps = np.diff(np.unique(days))
    return float(np.median(steps)) if len(steps) else np.inf


def are_events(dates: Dates, target: Frequency) -> bool:
    """Whether rows come when something happens, and not for each day, week or month."""
    return dates.frequency is target if dates.days is None else spacing(dates.days) > _WEEK


def aggregated(
    values: np.ndarray,
    dates: Dates,
    slots: np.ndarray,
    periods: np.ndarray,
    units: int,
    target: Frequency,
    rule: Aggregate,
) -> np.ndarray:
    """(units, periods), where `slots` gives each value's flat position in that."""
    present, size = ~np.isnan(values), units * len(periods)
    counts = np.bincount(slots[present], minlength=size)
    result = np.full(size, np.nan)
    order = np.argsort(dates.periods, kind="stable")
    order = order[present[order]]
    last = np.full(size, -1)
    np.maximum.at(last, slots[order], np.arange(len(order)))
    filled = counts > 0
    if rule == "last":
        result[filled] = values[order[last[filled]]]
    else:
        totals = np.bincount(slots[present], values[present], minlength=size)[filled]
        result[filled] = totals / counts[filled] if rule == "mean" else totals
    table = result.reshape(units, -1)
    events = are_events(dates, target)
    if dates.days is None and not events:
        parts = target.value // dates.frequency.value
        complete = counts == parts
        if rule == "last":
            complete[filled] = dates.periods[order[last[filled]]] % parts == parts - 1
        result[~complete] = np.nan
    elif dates.days is not None and spacing(dates.days[present]) <= _WEEK:
        _drop_partial_ends(table, dates.days[present], slots[present], periods, target, rule)
    else:
        if rule == "sum":
            table[inner_gaps(table)] = 0
        if events:  # an event whose value is not known
            result[slots[~present]] = np.nan
    return table


def inner_gaps(table: np.ndarray) -> np.ndarray:
    """The missing values between the first and last ones of each unit."""
    present = ~np.isnan(table)
    begun = np.logical_or.accumulate(present, axis=-1)
    return ~present & begun & np.logical_or.accumulate(present[..., ::-1], axis=-1)[..., ::-1]


def _drop_partial_ends(
    table: np.ndarray,
    days: np.ndarray,
    slots: np.ndarray,
    periods: np.ndarray,
    target: Frequency,
    rule: Aggregate,
) -> None:
    """Daily or weekly data that begin late in a period, or end early in one, do not give it."""
    slack, units = max(spacing(days), _LONG_WEEKEND), slots // len(periods)
    first, last = np.full(len(table), days.max()), np.full(len(table), days.min())
    np.minimum.at(first, units, days)
    np.maximum.at(last, units, days)
    table[target.first_days(periods + 1) - 1 > last[:, None] + slack] = np.nan
    if rule != "last":
        table[target.first_days(periods) < first[:, None] - slack] = np.nan
