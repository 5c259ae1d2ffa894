"""Tables in GitHub's Markdown."""

import re

from irfsim.report.formats.text import fits
from irfsim.report.layout import Entry, TableBlock, blocks, notes, wrap
from irfsim.report.table import Table

_WIDTH = 135
_SPECIAL = re.compile(r"([\\`*\[\]<|&$~]|(?<![^\W_])_|_(?![^\W_])|^[#>])")


def escape_inline(text: str) -> str:
    return _SPECIAL.sub(r"\\\1", text)


def escape(text: str) -> str:
    return escape_inline(" ".join(text.split()))


def render(table: Table) -> str:
    shown = blocks(table)
    parts = [f"### {escape(table.title)}"]
    for block in shown:
        parts += [f"**{escape(block.title)}**"] if block.title else []
        parts += [_grid(part) for part in wrap(block, lambda part: fits(part, _WIDTH))]
    parts += [escape(note) for note in notes(table, shown, "Bold")]
    return "\n\n".join(parts) + "\n"


def _entry(entry: Entry) -> str:
    value = f"**{escape(entry.value)}**" if entry.best else escape(entry.value)
    se = f" ({entry.se})" if entry.se else ""
    printed = f" [{escape(entry.printed)}]" if entry.printed else ""
    return f"{value}{entry.marks}{se}{printed}"


def _grid(block: TableBlock) -> str:
    heads = [*block.stub_heads, *(", ".join(filter(None, head)) for head in block.heads)]
    rule = [":--"] * len(block.stub_heads)
    rule += [":--" if is_text else "--:" for is_text in block.text_columns()]
    rows = [list(map(escape, heads)), rule]
    for stub, entries in zip(block.stubs, block.entries, strict=True):
        rows.append([*map(escape, stub), *map(_entry, entries)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
