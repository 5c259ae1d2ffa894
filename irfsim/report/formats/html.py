"""Tables in HTML."""

from html import escape

from irfsim.report.formats.text import fits
from irfsim.report.layout import Entry, TableBlock, blocks, notes, wrap
from irfsim.report.table import Table

_WIDTH = 145


def render(table: Table) -> str:
    shown = blocks(table)
    parts = [f"<h3>{escape(table.title)}</h3>"]
    parts += [_grid(part) for block in shown for part in wrap(block, lambda p: fits(p, _WIDTH))]
    parts += [f'<p class="note">{escape(n)}</p>' for n in notes(table, shown, "Bold")]
    return "\n".join(parts) + "\n"


def _entry(entry: Entry) -> str:
    value = f"<b>{escape(entry.value)}</b>" if entry.best else escape(entry.value)
    se = f' <span class="se">({entry.se})</span>' if entry.se else ""
    printed = f' <span class="printed">[{escape(entry.printed)}]</span>' if entry.printed else ""
    if entry.is_text:
        return f'<td colspan="2" class="text">{value}</td>'
    # Two cells, so that the values line up whatever follows them.
    return f'<td class="value">{value}</td><td class="annex">{entry.marks}{se}{printed}</td>'


def _grid(block: TableBlock) -> str:
    depth, is_text = len(block.heads[0]), block.text_columns()
    head = []
    for line in range(depth):
        stubs = block.stub_heads if line == depth - 1 else [""] * len(block.stub_heads)
        cells = [f'<th class="text">{escape(stub)}</th>' for stub in stubs]
        for column, (text, span) in enumerate(block.header_spans(line)):
            kind = "span" if line < depth - 1 else "text" if is_text[column] else "head"
            cells.append(f'<th colspan="{2 * span}" class="{kind}">{escape(text)}</th>')
        head.append(f"<tr>{''.join(cells)}</tr>")
    body = [
        "<tr>"
        + "".join(f'<th scope="row" class="text">{escape(text)}</th>' for text in stub)
        + "".join(map(_entry, entries))
        + "</tr>"
        for stub, entries in zip(block.stubs, block.entries, strict=True)
    ]
    caption = f"<caption>{escape(block.title)}</caption>" if block.title else ""
    return (
        f'<div class="grid"><table>{caption}<thead>{"".join(head)}</thead>'
        f"<tbody>{''.join(body)}</tbody></table></div>"
    )
