"""Tables for a terminal of 100 columns."""

import textwrap

from irfsim.report.layout import Entry, TableBlock, blocks, notes, wrap
from irfsim.report.table import Table

WIDTH = 100
_GAP = "  "
_TEXT_WIDTH = 48


def render(table: Table) -> str:
    shown = blocks(table)
    parts = [textwrap.fill(table.title, WIDTH)]
    parts += ["\n".join(lines(part)) for block in shown for part in wrap(block, fits)]
    under = notes(table, shown, "*")
    parts += ["\n".join(textwrap.fill(note, WIDTH, subsequent_indent="  ") for note in under)]
    return "\n\n".join(filter(None, parts)) + "\n"


def fits(block: TableBlock, width: int = WIDTH) -> bool:
    return max(map(len, lines(block)[bool(block.title) :])) <= width


def _column(entries: list[Entry]) -> list[str]:
    """Values, marks, errors and printed figures, each aligned down the column."""
    if any(entry.is_text for entry in entries):
        return [entry.value for entry in entries]
    parts = [
        (
            entry.value,
            "*" * entry.best + entry.marks,
            f" ({entry.se})" if entry.se else "",
            f" [{entry.printed}]" if entry.printed else "",
        )
        for entry in entries
    ]
    value, marks, se, printed = (max(map(len, part)) for part in zip(*parts, strict=True))
    return [f"{a:>{value}}{b:<{marks}}{c:<{se}}{d:<{printed}}" for a, b, c, d in parts]


def lines(block: TableBlock) -> list[str]:
    stubs = len(block.stub_heads)
    columns = [list(column) for column in zip(*block.stubs, strict=True)]
    columns += [_column(list(column)) for column in zip(*block.entries, strict=True)]
    textual = [True] * stubs + block.text_columns()
    last = [*block.stub_heads, *(head[-1] for head in block.heads)]
    widths = [
        max(len(head), min(max(map(len, column)), _TEXT_WIDTH if text else WIDTH))
        for head, column, text in zip(last, columns, textual, strict=True)
    ]
    upper = [block.header_spans(line) for line in range(len(block.heads[0]) - 1)]
    for spans in upper:
        position = stubs
        for head, span in spans:
            widths[position] += max(len(head) - _span(widths[position : position + span]), 0)
            position += span

    def row(cells: list[str]) -> list[str]:
        folded = [
            textwrap.wrap(cell, width) if len(cell) > width else [cell]
            for cell, width in zip(cells, widths, strict=True)
        ]
        return [
            _GAP.join(
                f"{''.join(cell[depth : depth + 1]):{'<' if text else '>'}{width}}"
                for cell, width, text in zip(folded, widths, textual, strict=True)
            )
            for depth in range(max(map(len, folded)))
        ]

    result = [textwrap.fill(block.title, WIDTH)] if block.title else []
    for spans in upper:
        cells, position = [" " * width for width in widths[:stubs]], stubs
        for head, span in spans:
            width = _span(widths[position : position + span])
            cells.append(
                f" {head} ".center(width, "-")
                if span > 1 and len(head) + 2 <= width
                else head.rjust(width)
            )
            position += span
        result.append(_GAP.join(cells))
    result += [*row(last), "-" * _span(widths)]
    result += [line for cells in zip(*columns, strict=True) for line in row(list(cells))]
    return [line.rstrip() for line in result]


def _span(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)
