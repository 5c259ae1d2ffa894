"""YAML read into dicts and lists that remember where each entry was written.

Scalars follow YAML 1.2, not PyYAML's 1.1: `1e4` is a number, while `no`, `010` and `1:20` stay
text until a field says what they are.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from irfsim.core.text import decode
from irfsim.errors import ConfigError
from irfsim.plugins.python import GivenFunction

MAX_BYTES = 5_000_000
MAX_DEPTH = 20
MAX_VALUES = 500_000

_TOO_DEEP = f"nesting is over the limit of {MAX_DEPTH} levels. Flatten it."
_SYNTAX_REMEDIES = {
    "\t": "Indent with spaces, not tabs.",
    "```": "Delete the lines of backticks.",
    "": "Check the indentation, brackets and quotes.",
}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9_]{0,30})")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+\.[0-9]*|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_TEXT_KEYS = ("name", "title", "label", "benchmark", "impulse")


@dataclass(frozen=True)
class Place:
    file: Path
    line: int | None = None

    def __str__(self) -> str:
        return str(self.file) if self.line is None else f"{self.file}, line {self.line}"

    def error(self, message: str) -> ConfigError:
        return ConfigError(f"{self}: {message}")


class Block(dict[str, Any]):
    """A mapping, with the place of each key."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.places: dict[str, Place] = {}

    def put(self, key: str, value: Any, place: Place) -> None:
        self[key], self.places[key] = value, place

    def over(self, base: "Block") -> "Block":
        """These entries, and those of `base` that they do not replace."""
        merged = Block(self.place)
        for source in (base, self):
            merged.update(source)
            merged.places.update(source.places)
        return merged

    def without(self, *keys: str) -> "Block":
        rest = self.over(Block(self.place))
        for key in keys:
            rest.pop(key, None)
        return rest


class Items(list[Any]):
    """A list, with the place of each item."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.places: list[Place] = []

    def put(self, value: Any, place: Place) -> None:
        self.append(value)
        self.places.append(place)


def read_document(path: Path) -> Block:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise Place(path, 1).error(
                f"the file is over the limit of {MAX_BYTES // 10**6} MB. Use `sweep` or a family "
                "of DGPs in place of a long list."
            )
        return parse_document(decode(raw), path)
    except OSError as error:
        raise Place(path).error(
            f"cannot read the file: {error.strerror}. Check the path."
        ) from None
    except UnicodeDecodeError:
        raise Place(path, 1).error("this is not a text file. Save it as UTF-8.") from None


def parse_document(text: str, path: Path) -> Block:
    # Pasted text often has no-break spaces and typographic minus signs.
    text = text.replace("\u00a0", " ")
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        document = _Builder(path).build(events)
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark if "flow" in (error.context or "") else error.problem_mark
        line = mark.line + 1 if mark else 1
        content = "".join(text.split("\n")[line - 1 : line])
        remedy = next(advice for clue, advice in _SYNTAX_REMEDIES.items() if clue in content)
        # The parser has a limit of its own, which it meets as it looks ahead.
        if "nesting depth" in (error.problem or ""):
            raise Place(path, line).error(_TOO_DEEP) from None
        raise Place(path, line).error(f"invalid YAML: {error.problem}. {remedy}") from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise Place(path, line).error("a control character is not allowed. Delete it.") from None
    if not isinstance(document, Block):
        raise Place(path, 1).error("expected `key: value` lines. `irfsim init` writes an example.")
    return document


def as_document(value: Any, place: Place) -> Any:
    """A config given as Python objects, NumPy arrays included."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        block = Block(place)
        for key, item in value.items():
            # Other YAML parsers read the key `null` as None.
            block.put("null" if key is None else str(key), as_document(item, place), place)
        return block
    if isinstance(value, list | tuple | range):
        items = Items(place)
        for item in value:
            items.put(as_document(item, place), place)
        return items
    if callable(value):
        return GivenFunction.of(value)
    return str(value) if isinstance(value, Path) else value


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    number = text.replace("\u2212", "-")
    if _INTEGER.fullmatch(number):
        return int(number.replace("_", ""))
    return float(number) if _FLOAT.fullmatch(number) else text


class _Builder:
    """Builds from parser events, so that depth and size are checked before they can do harm."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0
        self._deepest = 0

    def build(self, events: Iterable[Any]) -> Any:
        self._events = iter(events)
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._node(event, 1)
                if documents and value is not None:
                    raise self._place(event).error("a second document starts here. Delete `---`.")
                documents += [] if value is None else [value]
        return documents[0] if documents else None

    def _place(self, event: Any) -> Place:
        return Place(self._path, event.start_mark.line + 1)

    def _count(self, place: Place, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise place.error(_TOO_DEEP)
        if self._values > MAX_VALUES:
            raise place.error(
                f"the file expands past the limit of {MAX_VALUES:,} values. Use fewer aliases."
            )

    def _node(self, event: Any, depth: int, text: bool = False) -> Any:
        place = self._place(event)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise place.error(
                    f"no anchor '&{event.anchor}' is complete above. Define it first."
                )
            value, size, height = self._anchors[event.anchor]
            self._count(place, size, depth + height)
            return value
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise place.error(f"YAML tags are not supported. Delete '{event.tag}'.")
        values_before, deepest_before, self._deepest = self._values, self._deepest, 0
        self._count(place, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if text or event.style or event.tag else _scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = Items(place)
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                value.put(self._node(item, depth + 1), self._place(item))
        else:
            value = self._block(place, depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _block(self, start: Place, depth: int) -> Block:
        block = Block(start)
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            place, key = self._place(event), self._node(event, depth + 1, text=True)
            if not isinstance(key, str):
                raise place.error("a key must be a word. Put quotes around it.")
            if key in block:
                raise place.error(
                    f"duplicate key '{key}', first given on line {block.places[key].line}. "
                    "Delete one of the two."
                )
            block.put(key, self._node(next(self._events), depth + 1, key in _TEXT_KEYS), place)
        merged = block.pop("<<", [])
        for base in merged if isinstance(merged, list) else [merged]:
            if not isinstance(base, Block):
                raise block.places["<<"].error("`<<` merges mappings only. Point it at one.")
            block = block.over(base)
        return block
