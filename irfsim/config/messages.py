"""Turning validation failures into messages that name the file, the line and the remedy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from irfsim.config.document import Block, Items, Place
from irfsim.errors import ConfigError, OptionError, suggest

_EXPECTED = {
    "tuple_type": "expected a list, such as [a, b]",
    "list_type": "expected a list, such as [a, b]",
    "dict_type": "expected `key: value` entries",
    "model_type": "expected `key: value` entries",
    "model_attributes_type": "expected `key: value` entries, such as {kind: ...}",
    "int_parsing": "expected a whole number",
    "int_type": "expected a whole number",
    "int_from_float": "expected a whole number",
    "float_parsing": "expected a number",
    "float_type": "expected a number",
    "bool_parsing": "expected true or false",
    "string_type": "expected text",
    "too_short": "the list is too short; add an entry",
}


@contextmanager
def located(block: Block, target: Block | None = None, subject: str = "") -> Iterator[None]:
    """Report a bad option of `block` at its line. Paths under "target" point into `target`."""
    try:
        yield
    except OptionError as error:
        raise _report(block, target, subject, [(error.path, error.message)]) from None
    except ValidationError as error:
        raise _report(block, target, subject, [_explain(e) for e in error.errors()]) from None


def _explain(error: Any) -> tuple[tuple[str | int, ...], str]:
    path, kind, context = error["loc"], error["type"], error.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, OptionError):
        return (*path, *cause.path), cause.message
    if cause is not None:
        return path, str(cause)
    if kind == "missing":
        return path[:-1], f"the key '{path[-1]}' is missing. Add it."
    if kind == "union_tag_not_found":
        return path, "the key 'kind' is missing. Add it."
    if kind == "union_tag_invalid":
        choices = [tag.strip("' ") for tag in context["expected_tags"].split(",")]
        hint = suggest(context["tag"], choices)
        return (*path, "kind"), f"no kind '{context['tag']}' here. {hint}"
    expected = _EXPECTED.get(kind) or error["msg"].replace("Input should be", "expected")
    given = error["input"]
    if isinstance(given, dict | list):
        return path, f"{expected}."
    return path, f"{expected}, not {'an empty value' if given is None else repr(given)[:60]}."


def _report(
    block: Block,
    target: Block | None,
    subject: str,
    problems: Sequence[tuple[tuple[str | int, ...], str]],
) -> ConfigError:
    found: dict[tuple[Place, str], list[str]] = {}
    for path, message in problems:
        if target is not None and path[:1] == ("target",):
            place, keys = _follow(target, path[1:], "target")
        else:
            place, keys = _follow(block, path, "")
        found.setdefault((place, keys), []).append(message)
    # A union of types fails once for each member; the deepest failure is the one meant.
    deepest = [
        (where, messages)
        for where, messages in found.items()
        if not any(keys.startswith((f"{where[1]}.", f"{where[1]}[")) for _, keys in found)
    ]
    lines = [
        ": ".join(filter(None, [str(place), subject, keys, _either(messages)]))
        for (place, keys), messages in deepest[:5]
    ]
    return ConfigError("\n".join(lines))


def _either(messages: list[str]) -> str:
    distinct = list(dict.fromkeys(messages))
    if len(distinct) > 1 and all(m.startswith("expected ") and ", not " in m for m in distinct):
        options = [m.removeprefix("expected ").rpartition(", not ")[0] for m in distinct]
        return f"expected {', or '.join(options)}, not {distinct[0].rpartition(', not ')[2]}"
    return " ".join(distinct)


def _follow(block: Block, path: Sequence[str | int], keys: str) -> tuple[Place, str]:
    """The deepest place on `path` that the document has. Other steps are pydantic's own."""
    node: Any = block
    place = block.place
    for step in path:
        if isinstance(node, Block) and isinstance(step, str) and step in node:
            place, node, keys = node.places[step], node[step], f"{keys}.{step}".lstrip(".")
        elif isinstance(node, Items) and isinstance(step, int) and step < len(node):
            place, node, keys = node.places[step], node[step], f"{keys}[{step + 1}]"
    return place, keys
