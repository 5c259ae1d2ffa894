"""Progress on standard error: a bar on a terminal, plain lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_LINE_INTERVAL = 10.0

Show = Callable[[float, float], None]
"""Takes the share that is done and the seconds left."""


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.1f} s"


@dataclass
class Pace:
    """The time left, from the tasks' own clocks, which leave out starting up and compiling."""

    total: float
    done: float = 0.0
    busy_seconds: float = 0.0

    def add(self, weight: float, busy_seconds: float) -> None:
        self.done += weight
        self.busy_seconds += busy_seconds

    def seconds_left(self, workers: int) -> float:
        return self.busy_seconds / self.done * max(self.total - self.done, 0) / workers


@contextmanager
def progress(name: str, quiet: bool) -> Iterator[Show]:
    if quiet:
        yield lambda share, left: None
    elif sys.stderr.isatty():
        with _bar(name) as show:
            yield show
    else:
        yield _lines(name)


def _lines(name: str) -> Show:
    started = time.monotonic()
    shown = started - _LINE_INTERVAL + 2

    def show(share: float, left: float) -> None:
        nonlocal shown
        now = time.monotonic()
        # The interval grows, so that a week's log stays short.
        if now - shown >= max(_LINE_INTERVAL, (now - started) / 20):
            shown = now
            print(f"{name}: {share:.0%} done, {duration(left)} remaining", file=sys.stderr)

    return show


@contextmanager
def _bar(name: str) -> Iterator[Show]:
    from rich import progress as rich
    from rich.console import Console

    with rich.Progress(
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task(name, total=1, left="")
        yield lambda share, left: bar.update(
            task, completed=share, left=f"{duration(left)} remaining"
        )
