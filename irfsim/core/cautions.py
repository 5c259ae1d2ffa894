"""A reason why a result may mislead, and the changes to a spec that help."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Remedy:
    """New values for some keys of a spec."""

    of: Literal["estimator", "interval", "target"]
    """Whose keys they are. A `kind` replaces the estimator or the interval."""
    keys: dict[str, Any]
    limit: str = ""
    """A sentence on what the change leaves unsolved, or what it costs."""


@dataclass(frozen=True)
class Caution:
    """Code decides by the topic, and never by the wording."""

    topic: str
    """A lasting name for the cause, such as `weak_instrument`."""
    text: str
    """Whole sentences that give the consequence."""
    remedies: tuple[Remedy, ...] = field(default=(), compare=False)
    """The best first. On real data, the first one that the spec accepts is printed."""
    always: bool = True
    """Whether it holds on any data. Otherwise it is a known weakness, which on real data is left
    to the check of its topic in `empirical/checks`."""


def caution_if(applies: object, topic: str, text: str, *remedies: Remedy) -> list[Caution]:
    return [Caution(topic, text, remedies)] if applies else []


def weakness_if(applies: object, topic: str, text: str) -> list[Caution]:
    """A caution that holds only on some data."""
    return [Caution(topic, text, always=False)] if applies else []
