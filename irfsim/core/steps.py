"""Long loops count their steps here, so that an estimate on real data can show its progress."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(eq=False)
class Loop:
    noun: str
    """What it goes through, in the plural."""
    steps: int
    started: float
    done: int = 0


@dataclass
class Watcher:
    clock: Callable[[], float]
    after_step: Callable[[], None]
    loops: list[Loop] = field(default_factory=list)
    """Those that are under way, the outermost first."""


watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def counted(items: Sequence[Item], noun: str) -> Iterable[Item]:
    """The items, which should be about equally costly."""
    return items if (watching := watcher.get()) is None else _counting(items, noun, watching)


def _counting(items: Sequence[Item], noun: str, watching: Watcher) -> Iterator[Item]:
    watching.loops.append(loop := Loop(noun, len(items), watching.clock()))
    try:
        for item in items:
            yield item
            loop.done += 1
            watching.after_step()
    finally:
        watching.loops.remove(loop)
