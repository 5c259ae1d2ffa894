"""Estimates laid out for reading."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from irfsim.core.estimates import SetShape, Status
from irfsim.core.problem import Row
from irfsim.empirical.results import ROBUST_F, ConfidenceBand, Curve, Estimation
from irfsim.errors import IrfsimError
from irfsim.report.formats.text import fits
from irfsim.report.layout import BLANK, blocks, number
from irfsim.report.table import Measure, Table
from irfsim.store import arrays

_SCREEN = 25
"""Rows for one response."""
_MOST_COLUMNS, _FEWEST_COLUMNS = 9, 3
_STEPS = (1, 2, 4, 6, 8, 12, 16, 24, 48, 120, 240, 600)
_ROUND_STEPS = (1, 2, 5, 10, 20, 50, 100, 250, 500)
_VALUE = (Measure("value", "estimate", preformatted=True),)


def spaced(horizons: Sequence[Any], most: int) -> list[Any]:
    """At most so many: evenly spaced, in whole years where that suits, and with the last."""
    if len(horizons) <= most:
        return list(horizons)
    last = len(horizons) - 1
    steps = sorted(step for step in {*_STEPS, *_ROUND_STEPS} if -(-last // step) < most)
    step = next((step for step in steps[:3] if last % step == 0), steps[0])
    return [*horizons[:last:step], horizons[last]]


def full_table(result: Estimation, horizons: Sequence[int] | None = None) -> Table:
    """A panel for each response, with the horizons down the side and the estimators across."""
    for horizon in horizons or ():
        if horizon not in result.horizons:
            kept = f"The spec keeps {result.horizons[0]} to {result.horizons[-1]}."
            kept = "Parameters have none." if result.horizons == (None,) else kept
            raise IrfsimError(f"there is no horizon {horizon}. {kept}")
    table = _table(result, list(dict.fromkeys(horizons or result.horizons)), False)
    if result.horizons == (None,):
        return replace(table, rows=("response", "estimator"), columns=("part",), panels=())
    return table


def brief_table(result: Estimation) -> Table:
    """About a screen for each response. If the estimators do not fit side by side, they go down
    the side, with as many horizons as fit across."""
    if result.horizons == (None,):
        return full_table(result)
    shown = spaced(result.horizons, _SCREEN)
    table = _table(result, shown, False)
    if not all(map(fits, blocks(table))):
        for most in range(_MOST_COLUMNS, _FEWEST_COLUMNS - 1, -1):
            shown = spaced(result.horizons, most)
            table = _table(result, shown, True)
            table = replace(table, rows=table.columns, columns=("horizon",))
            if all(map(fits, blocks(table))):
                break
    return table


def _table(result: Estimation, horizons: list[Any], compact: bool) -> Table:
    places = [result.horizons.index(horizon) for horizon in horizons]
    records = []
    for position, row in enumerate(result.rows):
        curves = [curve for curve in result.curves if curve.has(row)]
        digits = _digits(np.array([curve.estimate[position] for curve in curves]), compact)
        digits = 3 if result.decomposition else digits
        unit = None if result.axis else result.units.get(row.response)
        suffix = ", cumulated" * row.cumulated + f" ({unit})" * bool(unit)
        records += [
            _heads(result, row, curve, suffix) | {"horizon": horizon, "part": part, "value": text}
            for curve in curves
            for horizon, place in zip(horizons, places, strict=True)
            for part, text in _parts(curve, (position, place), digits, compact)
        ]
    if not any(curve.bands for curve in result.curves):
        records = [record | {"part": None} for record in records]
    records += [
        {"response": ROBUST_F, "estimator": label, "horizon": horizon}
        | {"part": None, "value": texts[place]}
        for label, texts in result.first_stages.items()
        for horizon, place in zip(horizons, places, strict=True)
    ]
    data = arrays.table_of_rows(records)
    across = "shock" if result.decomposition else "estimator"
    return Table(result.title, data, ("horizon",), _VALUE, (across, "part"), ("response",))


def _heads(result: Estimation, row: Row, curve: Curve, suffix: str) -> dict[str, Any]:
    """The panel and the column of a row's estimates. A decomposition has the shocks across."""
    if not result.decomposition:
        return {"response": result.heading(row) + suffix, "estimator": curve.label}
    panel = result.heading(replace(row, shock="")) + suffix
    panel += f" ({curve.label})" * (len(result.curves) > 1)
    return {"response": panel, "shock": f"{result.name(row.shock)} shock"}


def _digits(estimates: np.ndarray, compact: bool) -> int:
    """Three decimals, or what it takes to show three digits of the largest estimate."""
    sizes = np.abs(estimates[np.isfinite(estimates)])
    if not sizes.any():
        return 3
    needed = 2 - int(np.floor(np.log10(sizes.max())))
    return int(np.clip(needed, 0, 9)) if compact or needed > 3 else 3


def _parts(
    curve: Curve, entry: tuple[int, int], digits: int, compact: bool
) -> Iterator[tuple[str, str]]:
    estimate = number(float(curve.estimate[entry]), digits)
    yield (
        "" if compact else "estimate",
        "empty" if curve.status[entry] == Status.EMPTY else estimate,
    )
    for bands in curve.methods():
        # A simultaneous band repeats the standard errors of its method.
        if bands[0].se is not None and not compact and len(curve.bands) == 1:
            yield "s.e.", number(float(bands[0].se[entry]), digits)
        for band in reversed(bands):
            yield band.caption, confidence_set(band, entry, digits)


def confidence_set(band: ConfidenceBand, entry: tuple[int, int], digits: int) -> str:
    if np.isnan(band.lower[entry]):
        return BLANK
    lower, upper = (number(float(bound[entry]), digits) for bound in (band.lower, band.upper))
    shape = SetShape.INTERVAL if band.shape is None else band.shape[entry]
    if shape == SetShape.TWO_RAYS:
        return f"(-∞, {lower}] ∪ [{upper}, ∞)"
    return f"{'(' if '∞' in lower else '['}{lower}, {upper}{')' if '∞' in upper else ']'}"
