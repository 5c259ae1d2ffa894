"""YAML for people to read and edit, which `read_document` reads back exactly."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

_PLAIN = re.compile(r"[A-Za-z_][\w.=/()+-]*( [\w.=/()+-]+)*", re.ASCII)
_RESERVED = ("true", "false", "null", "yes", "no", "on", "off", "y", "n")
_WIDTH = 100


def to_yaml(document: Mapping[str, Any], comment: str = "") -> str:
    """What fits a line stays on one, as does each row of a matrix."""
    head = [f"# {line}".rstrip() for line in comment.splitlines()]
    return "\n".join([*head, *_block(document, 0)]) + "\n"


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_inline(k)}: {_inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):
        if _PLAIN.fullmatch(value) and value.lower() not in _RESERVED:
            return value
        return json.dumps(value, ensure_ascii=not value.isprintable())
    # YAML 1.1 readers take 1e-05 for text.
    return re.sub(r"^(-?\d)e", r"\1.0e", json.dumps(value))


def _block(value: Any, indent: int) -> Iterator[str]:
    listed = not isinstance(value, Mapping)
    for key, item in enumerate(value) if listed else value.items():
        head = " " * indent + ("-" if listed else f"{_inline(key)}:")
        line = f"{head} {_inline(item)}"
        nested = isinstance(item, Mapping) or (
            isinstance(item, list | tuple)
            and any(isinstance(part, Mapping | list | tuple) for part in item)
        )
        if (
            isinstance(item, str)
            and re.fullmatch(r"\S.*\n(.*\n)*.*\S\n", item)
            and item.replace("\n", "").isprintable()
        ):
            yield f"{head} |"
            yield from (" " * (indent + 2) * bool(row) + row for row in item.splitlines())
        elif not nested or len(line) <= _WIDTH:
            yield line
        elif listed:
            first, *rest = _block(item, indent + 2)
            yield from (f"{head} {first.lstrip()}", *rest)
        else:
            yield from (head, *_block(item, indent + 2))
