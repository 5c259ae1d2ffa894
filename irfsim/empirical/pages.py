"""Estimates together with their facts and cautions, in each format."""

from dataclasses import replace
from html import escape

import pyarrow as pa

from irfsim.empirical.first_stage import OTHER_STATISTICS
from irfsim.empirical.results import ROBUST_F, Estimation
from irfsim.errors import IrfsimError
from irfsim.report import page_formats
from irfsim.report.formats import markdown
from irfsim.report.layout import BLANK
from irfsim.report.render import render
from irfsim.report.table import Measure, Table
from irfsim.store import arrays

_FORMATS = ("text", "markdown", "latex", "html")
_MOST_ROWS = 60
_NOTEBOOK_STYLE = """<style>
.irfsim table { font-variant-numeric: tabular-nums; margin: .5em 0 1em; }
.irfsim caption { caption-side: top; text-align: left; font-weight: bold; }
.irfsim .grid { overflow-x: auto; } .irfsim .text { text-align: left; }
.irfsim .value { text-align: right; white-space: nowrap; padding-right: 0; }
.irfsim .head { text-align: right; } .irfsim .span { text-align: center; }
.irfsim .note { font-size: 90%; margin: .2em 0; }
</style>"""


def summary(result: Estimation, table: Table, comparison: Table | None, format: str) -> str:
    if format not in _FORMATS:
        raise IrfsimError(f"cannot write a summary as '{format}'. Use {', '.join(_FORMATS)}.")
    shown, total = len(set(table.data["horizon"].to_pylist())), len(result.horizons)
    notes = (*readable_notes(result), *result.cautions)
    if shown < total and format == "text":
        notes = (f"{shown} of {total} horizons; `--horizons` chooses, and CSV has all.", *notes)
    if comparison is None or format == "latex":
        tables = [replace(table, notes=notes)]
    else:
        # In a terminal, what comes last is what is read.
        tables = [table, replace(comparison, notes=(*comparison.notes, "", *notes))]
    return in_html(*tables) if format == "html" else "\n".join(render(t, format) for t in tables)


def in_html(*tables: Table, opening: str = "") -> str:
    """Tables with their styles, after any `opening` in plain text."""
    parts = [f"<pre>{escape(opening)}</pre>"] if opening else []
    text = "\n".join([*parts, *(render(each, "html") for each in tables)])
    return f'<div class="irfsim">{_NOTEBOOK_STYLE}\n{text}</div>'


def listing(title: str, data: pa.Table, keys: int) -> Table:
    """Numbers as they are, after so many columns of keys, with the metadata as notes."""
    notes = [f"{k.decode()}: {text.decode()}." for k, text in data.schema.metadata.items()]
    heads, long = data.column_names, len(data) > _MOST_ROWS
    shown = pa.concat_tables([data[:5], data[-5:]]) if long else data
    columns = {}
    for place, values in enumerate(column.to_pylist() for column in shown.columns):
        texts = [BLANK if x is None else str(x) if place < keys else f"{x:.5g}" for x in values]
        columns[heads[place] if place < keys else str(place)] = texts[:5] + ["…"] * long + texts[5:]
    if long:
        notes.insert(0, f"There are {len(data):,} rows, and `to_pandas()` gives them all.")
    measures = tuple(Measure(str(n), heads[n], preformatted=True) for n in range(keys, len(heads)))
    return Table(title, arrays.table(columns), tuple(heads[:keys]), measures, notes=tuple(notes))


def readable_facts(result: Estimation, tabulated: bool = True) -> dict[str, str]:
    """Without what another fact, or the table if the estimates are `tabulated`, already says."""
    facts = result.statements()
    if "Interval" in facts:
        facts.pop("Intervals", None)
    if facts.get("Series") == facts["Variables"]:
        del facts["Series"]
    for head in OTHER_STATISTICS:
        facts.pop(head, None)
    if result.first_stage and not result.first_stages:
        facts[ROBUST_F] = result.first_stage
    elif result.first_stages and tabulated:
        facts[ROBUST_F] = f"at its lowest {result.first_stage}; by horizon, in the table"
    return facts


def readable_notes(result: Estimation, tabulated: bool = True) -> tuple[str, ...]:
    """A line for each fact, and one for all the by-products."""
    facts = readable_facts(result, tabulated)
    lines = [f"{name}: {text}." for name, text in facts.items() if name in result.facts]
    rest = " ".join(f"{name}: {text}." for name, text in facts.items() if name not in result.facts)
    return (*lines, rest) if rest else tuple(lines)


def markdown_page(
    result: Estimation, notes: str, figure: str | None, tables: list[Table], command: str
) -> str:
    """`figure` is a link to the figure's file."""
    parts = [f"# {markdown.escape(result.title)}", *page_formats.markdown_prose(notes)]
    parts.append(page_formats.markdown_facts(list(readable_facts(result).items())))
    parts += page_formats.markdown_prose("\n\n".join(result.cautions))
    parts += [f"![{markdown.escape(result.title)}]({figure})"] if figure else []
    parts += [render(table, "markdown").strip() for table in tables]
    return "\n\n".join([*parts, f"```sh\n{command}\n```"])
