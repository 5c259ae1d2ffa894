"""MATLAB's files: the vectors and matrices of one length, as columns."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.data.formats.frames import from_columns
from irfsim.data.grid import Grid
from irfsim.errors import DataError, suggest

_DATENUMS = (600_000, 800_000)
"""MATLAB counts days from the year 0: these are the years 1642 and 2190."""


def from_matlab(raw: bytes, path: Path, only: str | None, abridge: bool) -> Grid:
    """`only` names a variable or a struct, whose length then sets the number of periods."""
    arrays = dict(_flattened(_load(raw, path)))
    chosen = {k: v for k, v in arrays.items() if only in (None, k) or k.startswith(f"{only}.")}
    if only is not None and not chosen:
        raise DataError(f"{path}: no variable '{only}'. {suggest(only, arrays)}")
    numeric = {k: v for k, v in chosen.items() if v.dtype.kind in "fiub" and v.ndim in (1, 2)}
    lengths = Counter(max(v.shape) for v in numeric.values() if v.size and max(v.shape) > 2)
    if not lengths:
        raise DataError(
            f"{path}: found no numeric vector or matrix. Tables and timetables cannot be read: "
            "save them with `writetable`."
        )
    count = max(lengths)
    if only is not None:
        chosen = {k: v for k, v in arrays.items() if k in chosen or _tells_time(k, v, count)}
    used = {k: v for k, v in chosen.items() if v.ndim in (1, 2) and count in v.shape}
    short = Counter(name.rpartition(".")[2] for name in used)
    columns = []
    for name, array in used.items():
        last = name.rpartition(".")[2]
        columns += _columns(last if short[last] == 1 else name, array, count, arrays)
    left = [name for name in chosen if name not in used]
    notice = (
        f"left out what is not {count} long: {', '.join(left[:10])}{', ...' * (len(left) > 10)}. "
        f"To take one of those, write '{path.name}#NAME'."
    )
    grid = from_columns(columns, f"{path}#{only}" if only else str(path), abridge)
    return replace(grid, notices=(notice,) * bool(left))


def _load(raw: bytes, path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    if raw.startswith(b"MATLAB 7.3"):
        raise DataError(f"{path}: this is MATLAB's format 7.3. Save it again with `-v7`.")
    try:
        with warnings.catch_warnings(action="ignore"):
            return loadmat(io.BytesIO(raw), simplify_cells=True)
    except Exception as error:  # a damaged file fails in any number of ways
        raise DataError(f"{path}: cannot read the MATLAB file ({error}). Save it again.") from None


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value if isinstance(value, np.ndarray) else np.empty(())


def _is_text(array: np.ndarray) -> bool:
    return array.ndim == 1 and all(isinstance(item, str) for item in array)


def _tells_time(name: str, array: np.ndarray, count: int) -> bool:
    return array.shape == (count,) and bool(re.search(r"date|time|year|month|quarter", name, re.I))


def _columns(
    name: str, array: np.ndarray, count: int, arrays: Mapping[str, np.ndarray]
) -> list[tuple[str, Any]]:
    """A matrix's columns take their names from the one list of as many texts, if there is one."""
    if array.ndim == 1:
        numeric = array.dtype.kind in "fiu" and _tells_time(name, array, count)
        if numeric and _DATENUMS[0] < array.min() and array.max() < _DATENUMS[1]:
            return [(name, [date.fromordinal(int(day) - 366) for day in array])]
        return [(name, array)]
    series = array.T if len(array) == count else array
    lists = [v for v in arrays.values() if v.shape == (len(series),) and _is_text(v)]
    alike = [v for v in arrays.values() if sorted(v.shape) == sorted(array.shape)]
    heads = [f"{name}{number}" for number in range(1, len(series) + 1)]
    return list(zip(lists[0] if len(lists) == len(alike) == 1 else heads, series, strict=True))
