"""What was read from a user's data, before anything is estimated."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import fill, shorten
from typing import Any

import numpy as np

from irfsim.config.sources import ConfigSource, refuse_swapped
from irfsim.config.spec import load_spec
from irfsim.data.aggregation import inner_gaps
from irfsim.data.choosing import Choice, Roles, choose
from irfsim.data.columns import Column
from irfsim.data.dataset import dataset_of
from irfsim.data.grid import as_text
from irfsim.data.layouts.listing import Contents
from irfsim.data.reading import Frame
from irfsim.data.wording import listed
from irfsim.empirical.notebook import displayed_text
from irfsim.errors import IrfsimError

_HEADS = ("Series", "Role", "From", "To", "Values", "Gaps", "First values", "Transform", "Becomes")
_SHOWN = 3
_WIDTH = 100
_MOST_SERIES, _MOST_NOTICES = 30, 15


def inspect(data: Any, spec: ConfigSource | None = None) -> str:
    """What is read from your data and what is skipped, as `irfsim inspect` prints it.

    `data` and `spec` are as for `fit`. The spec may have only its `data` block.
    """
    refuse_swapped(spec, data, "data, spec")
    parts: list[str] = []
    try:
        parts.extend(inspection(data, spec))
    except IrfsimError as error:
        if parts:
            error.add_note("\n".join(["", "What was read:", *parts]))
        raise
    return displayed_text("\n".join(parts) + "\n")


def inspection(files: Any, source: ConfigSource | None) -> Iterator[str]:
    """In parts, so that the series are shown even if they then fail to make a sample."""
    spec = load_spec(source or {})
    options, roles = spec.settings.data, spec.roles()
    with spec.about_data():
        choice = choose(files, options, roles)
        yield "\n\n".join(
            [
                "\n".join(line for one in choice.frame.contents for line in _source(one)),
                _calendar(choice.frame),
                "\n".join(line for one in choice.frame.contents for line in _roles(one)),
                _series(choice, roles),
                *filter(None, [_unused(choice)]),
            ]
        )
        told = len(choice.notices)
        yield from _notices(choice.notices)
        if source is None:
            whole = slice(0, len(choice.frame.periods))
            yield from _notices([text for c in choice.columns if (text := c.typo(whole))])
        else:
            dataset = dataset_of(choice, options, roles, spec.block("data").place.file.parent)
            yield from _notices(dataset.notices[told:])
            yield f"Sample: {dataset.span()}"


def _source(contents: Contents) -> Iterator[str]:
    grid = contents.grid
    yield f"{grid.name}: {len(contents.names):,} series"
    runs = [
        [row for _, row in run]
        for _, run in groupby(enumerate(contents.skipped), lambda pair: pair[1] - pair[0])
    ]
    for run in runs[:10]:
        first = grid.place(grid.lines[run[0]]).rpartition(", ")[2]
        lines = f"{first} to {grid.lines[run[-1]]}" if len(run) > 1 else first
        text = " ".join(as_text(cell) for cell in grid.rows[run[0]])
        yield f"  skipped {lines}: {shorten(text, 70, placeholder=' ...')}"
    if len(runs) > 10:
        yield f"  and {sum(map(len, runs[10:]))} more"


def _notices(notices: Sequence[str]) -> Iterator[str]:
    yield from (f"Notice: {notice}" for notice in notices[:_MOST_NOTICES])
    if len(notices) > _MOST_NOTICES:
        yield f"There are {len(notices) - _MOST_NOTICES:,} more notices, which `estimate` prints."


def _calendar(frame: Frame) -> str:
    text = f"Frequency: {frame.frequency}, {frame.label(0)} to {frame.label(-1)}"
    if not frame.units:
        return text
    return f"{text}\nUnits: {len(frame.units):,} ({listed(frame.units, _SHOWN)})"


def _roles(contents: Contents) -> Iterator[str]:
    yield f"Rows and columns of {contents.grid.name}"
    yield f"  rows: {contents.rows}"
    for role, titles in contents.columns.items():
        if titles:
            yield _names(f"  {role}", titles)


def _names(role: str, names: Sequence[str]) -> str:
    """The last name shows how far a long list reaches."""
    end = f", up to {names[-1]}" if len(names) > 20 else ""
    return fill(f"{role}: {listed(names, 20)}{end}", _WIDTH, subsequent_indent="    ")


def _series(choice: Choice, roles: Roles) -> str:
    """A table of the first series, and the names of the others by role."""
    special = dict.fromkeys(roles.externals, "shock" if roles.shock else "instrument")
    groups = {"variable": choice.columns, "unmodelled": choice.extras, "control": choice.controls}
    series = [(special.get(c.name, role), c) for role, columns in groups.items() for c in columns]
    rows = [(column.name, role, *_summary(column)) for role, column in series[:_MOST_SERIES]]
    others: dict[str, list[str]] = {}
    for role, column in series[_MOST_SERIES:]:
        others.setdefault(f"Further {role} series", []).append(column.name)
    return "\n".join([_aligned([_HEADS, *rows]), *(_names(*pair) for pair in others.items())])


def _summary(column: Column) -> tuple[str, ...]:
    raw, frame = np.atleast_2d(column.series.values), column.frame
    present = np.flatnonzero(~np.isnan(raw).all(axis=0))
    span = [frame.label(int(present[end])) if len(present) else "" for end in (0, -1)]
    counts = (f"{np.count_nonzero(mask):,}" for mask in (~np.isnan(raw), inner_gaps(raw)))
    words = str(column.transform)
    return *span, *counts, _first(raw), words, "" if words == "level" else _first(column.values)


def _first(values: np.ndarray) -> str:
    return ", ".join(f"{value:.7g}" for value in values[~np.isnan(values)][:_SHOWN])


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [min(max(map(len, column)), _WIDTH // 2) for column in columns]
    padded = [[text.ljust(w) for text in column] for column, w in zip(columns, widths, strict=True)]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _unused(choice: Choice) -> str:
    used = {column.name for column in (*choice.columns, *choice.extras, *choice.controls)}
    names = [name for name in choice.frame.names if name not in used]
    return _names("Not used", names) if names else ""
