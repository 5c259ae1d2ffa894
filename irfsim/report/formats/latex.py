"""Tables in LaTeX. They need the booktabs package, and say so if they need more."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from irfsim.report.formats.latex_text import escape, requirement
from irfsim.report.formats.text import fits
from irfsim.report.layout import Entry, TableBlock, blocks, notes, wrap
from irfsim.report.table import Table

_WIDTH = 88
_ROWS_PER_PAGE = 44
_NOTE_CHARACTERS = 500
"""Notes of this length take the whole width of the page."""


def render(table: Table) -> str:
    table = _without_lone_response(table)
    shown = blocks(table)
    parts = [p for b in shown for wide in wrap(b, lambda p: fits(p, _WIDTH)) for p in _pages(wide)]
    floats: list[list[TableBlock]] = [[]]
    for part in parts:
        if floats[-1] and sum(len(b.stubs) + 3 for b in (*floats[-1], part)) > _ROWS_PER_PAGE + 3:
            floats.append([])
        floats[-1].append(part)
    lines = []
    for number, contents in enumerate(floats):
        caption = escape(table.title) + (" (continued)" if number else "")
        lines += [r"\begin{table}[htbp]", r"\centering\footnotesize\setlength{\tabcolsep}{4pt}"]
        lines += [r"\addtocounter{table}{-1}"] if number else []
        label = rf"\label{{{table.label}}}" if table.label and not number else ""
        lines.append(rf"\caption{{{caption}}}{label}\smallskip")
        for _, alike in itertools.groupby(contents, lambda b: (b.stub_heads, b.heads)):
            lines += [r"\sbox0{%", *_tabular(list(alike)), r"}\usebox0\par\medskip"]
        if contents is floats[-1] and (under := notes(table, shown, "Bold")):
            lines.append(_notes_box(" ".join(under)))
        lines += [r"\end{table}", *([r"\clearpage"] if len(floats) > 1 else [])]
    source = "\n".join(lines) + "\n"
    if table.naming.typeset:
        source = table.naming.typeset.as_latex(source)
    return f"% {needed}\n{source}" if (needed := requirement(source)) else source


def _without_lone_response(table: Table) -> Table:
    """A study's only response goes in the notes, where it would otherwise head every panel."""
    names = set(table.data["response"].to_pylist()) if "response" in table.panels else ()
    if len(names) != 1:
        return table
    note = f"All entries are for {table.naming.value('response', *names)}."
    panels = tuple(key for key in table.panels if key != "response")
    return replace(table, panels=panels, notes=(*table.notes, note))


def _notes_box(text: str) -> str:
    """As wide as the last grid, which is in box 0, unless that would take too many lines."""
    least = rf"{min(max(len(text) / _NOTE_CHARACTERS, 0.4), 1):.2f}\linewidth"
    return rf"\parbox{{\ifdim\wd0>{least}\wd0\else{least}\fi}}{{\scriptsize {_note(text)}}}"


def _note(text: str) -> str:
    """With `keys` in typewriter type."""
    parts = re.split(r"`([^`]+)`", text)
    return "".join(
        rf"\texttt{{{escape(part)}}}"
        if position % 2
        else " " * part.startswith(" ") + escape(part) + " " * part.endswith(" ")
        for position, part in enumerate(parts)
    )


def _pages(block: TableBlock) -> Iterator[TableBlock]:
    for start in range(0, len(block.stubs), _ROWS_PER_PAGE):
        rows = slice(start, start + _ROWS_PER_PAGE)
        yield replace(block, stubs=block.stubs[rows], entries=block.entries[rows])


def _number(text: str) -> str:
    return escape(re.sub(r"(?<![\w.])-", "−", text))


def _entry(entry: Entry) -> str:
    value = escape(entry.value) if entry.is_text else _number(entry.value)
    value = rf"\textbf{{{value}}}" if entry.best else value
    se = rf" {{\scriptsize ({entry.se})}}" if entry.se else ""
    printed = f" {{[}}{_number(entry.printed)}{{]}}" if entry.printed else ""
    return f"{value} & {escape(entry.marks)}{se}{printed}"


def _spanning(count: int, alignment: str, content: str) -> str:
    return rf"\multicolumn{{{count}}}{{{alignment}}}{{{content}}}"


def _tabular(panels: list[TableBlock]) -> list[str]:
    first = panels[0]
    stubs, depth = len(first.stub_heads), len(first.heads[0])
    # An entry takes two columns, so that the values line up whatever follows them.
    pairs = ["l@{}l" if is_text else r"r@{\,}l" for is_text in first.text_columns()]
    columns, count = "l" * stubs + "".join(pairs), stubs + 2 * len(pairs)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule"]
    for line in range(depth - 1):
        cells, rules, position = [""] * stubs, "", stubs + 1
        for head, span in first.header_spans(line):
            cells.append(_spanning(2 * span, "c", escape(head)))
            rules += rf"\cmidrule(lr){{{position}-{position + 2 * span - 1}}}"
            position += 2 * span
        lines += [" & ".join(cells) + r" \\", rules]
    heads = [_spanning(2, "c", escape(head[-1])) for head in first.heads]
    lines.append(" & ".join([*map(escape, first.stub_heads), *heads]) + r" \\")
    for block in panels:
        lines.append(r"\midrule")
        if block.title:
            lines.append(_spanning(count, "l", rf"\emph{{{escape(block.title)}}}") + r" \\")
        is_grouped = stubs > 1 and not all(stub[0] for stub in block.stubs)
        for row, (stub, entries) in enumerate(zip(block.stubs, block.entries, strict=True)):
            if is_grouped and row and stub[0]:
                lines.append(r"\addlinespace[2pt]")
            lines.append(" & ".join([*map(escape, stub), *map(_entry, entries)]) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}%"]
