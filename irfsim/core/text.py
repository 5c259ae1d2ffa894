"""Users' text: decoding their files, matching names to their patterns, and writing a level."""

import codecs
import re
import unicodedata
from fnmatch import fnmatchcase

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def _as_latin(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252")


def decode(raw: bytes) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or Windows' Latin-1.

    Raises `UnicodeDecodeError` for a file that is none of these.
    """
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:400]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise
        # Only the bytes that are not UTF-8, for a file that two editors have had.
        text = _UNDECODED.sub(_as_latin, raw.decode("utf-8", "surrogateescape"))
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def matches(name: str, pattern: str) -> bool:
    """A shell pattern, or the name itself even if it has brackets in it."""
    return name == pattern or fnmatchcase(name, pattern)


def percent(level: float) -> str:
    """A nominal level, as labels and notes give it."""
    return f"{100 * level:.10g}%"


def with_level(name: str, level: float) -> str:
    """An interval's label. An identified set has the level 0, which is not shown."""
    return f"{name} {percent(level)}".strip() if level else name
