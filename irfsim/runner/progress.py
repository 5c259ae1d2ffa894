"""Progress on standard error: a bar on a terminal, plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LINE_INTERVAL = 10.0


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.1f} s"


@contextmanager
def progress(name: str, total: float, quiet: bool) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the weight of each finished task."""
    if quiet:
        yield lambda weight: None
    elif sys.stderr.isatty():
        with _bar(name, total) as advance:
            yield advance
    else:
        yield _lines(name, total)


def _lines(name: str, total: float) -> Callable[[float], None]:
    started = time.monotonic()
    done, shown = 0.0, started - _LINE_INTERVAL + 2

    def advance(weight: float) -> None:
        nonlocal done, shown
        done, now = done + weight, time.monotonic()
        # The interval grows, so that a week's log stays short.
        if now - shown >= max(_LINE_INTERVAL, (now - started) / 20):
            shown, left = now, (now - started) * max(total - done, 0) / done
            print(f"{name}: {done / total:.0%} done, {duration(left)} remaining", file=sys.stderr)

    return advance


@contextmanager
def _bar(name: str, total: float) -> Iterator[Callable[[float], None]]:
    from rich import progress as rich
    from rich.console import Console

    with rich.Progress(
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TimeRemainingColumn(),
        rich.TextColumn("remaining"),
        console=Console(stderr=True),
        speed_estimate_period=600,
        transient=True,
    ) as bar:
        identifier = bar.add_task(name, total=total)
        yield lambda weight: bar.advance(identifier, weight)
