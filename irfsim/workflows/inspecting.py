"""What was read from a user's data, before anything is estimated."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import fill, shorten

import numpy as np

from irfsim.config.spec import load_spec
from irfsim.data.aggregation import inner_gaps
from irfsim.data.choosing import Choice, Roles, choose
from irfsim.data.columns import Column
from irfsim.data.dataset import dataset_of
from irfsim.data.grid import as_text
from irfsim.data.layouts.listing import Contents
from irfsim.data.reading import Frame

_HEADS = ("Series", "Role", "From", "To", "Values", "Gaps", "First values", "Transform", "Becomes")
_SHOWN = 3
_WIDTH = 100


def inspection(files: Sequence[str], source: str | None) -> Iterator[str]:
    """In parts, so that the series are shown even if they then fail to make a sample."""
    spec = load_spec(source or {})
    options, roles = spec.settings.data, spec.roles()
    with spec.about_data():
        choice = choose(files, options, roles)
        yield "\n\n".join(
            [
                "\n".join(line for one in choice.frame.contents for line in _source(one)),
                _calendar(choice.frame),
                _aligned([_HEADS, *_rows(choice, roles)]),
                *filter(None, [_unused(choice)]),
            ]
        )
        told = len(choice.notices)
        yield from (f"Notice: {notice}" for notice in choice.notices)
        if source is not None:
            dataset = dataset_of(choice, options, roles, spec.block("data").place.file.parent)
            yield from (f"Notice: {notice}" for notice in dataset.notices[told:])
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


def _calendar(frame: Frame) -> str:
    units = ", ".join([*frame.units[:_SHOWN], *["..."] * (len(frame.units) > _SHOWN)])
    text = f"Frequency: {frame.frequency}, {frame.label(0)} to {frame.label(-1)}"
    return text + f"\nUnits: {len(frame.units):,} ({units})" * bool(units)


def _rows(choice: Choice, roles: Roles) -> Iterator[tuple[str, ...]]:
    special = dict.fromkeys(roles.externals, "shock" if roles.shock else "instrument")
    groups = {"variable": choice.columns, "unmodelled": choice.extras, "control": choice.controls}
    for role, columns in groups.items():
        for column in columns:
            yield column.name, special.get(column.name, role), *_summary(column)


def _summary(column: Column) -> tuple[str, ...]:
    raw, frame = np.atleast_2d(column.series.values), column.frame
    present = np.flatnonzero(~np.isnan(raw).all(axis=0))
    span = [frame.label(int(present[end])) if len(present) else "" for end in (0, -1)]
    counts = (f"{np.count_nonzero(mask):,}" for mask in (~np.isnan(raw), inner_gaps(raw)))
    words = str(column.transform)
    return *span, *counts, _first(raw), words, _first(column.values) * (words != "level")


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
    more = [f"and {len(names) - 20:,} more"] * (len(names) > 20)
    return fill(f"Not used: {', '.join([*names[:20], *more])}", _WIDTH) if names else ""
