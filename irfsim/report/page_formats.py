"""A report as one self-contained HTML file, or as Markdown with its figures beside it."""

import base64
import re
from collections.abc import Iterator
from html import escape
from typing import TYPE_CHECKING
from urllib.parse import quote

from irfsim.report.formats import html, markdown
from irfsim.report.page import Page
from irfsim.report.style import figure_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = """
body { font: 16px/1.5 Georgia, serif; color: #1b1b1b; background: #fff; max-width: 68rem;
       margin: 2rem auto; padding: 0 1rem; }
h1 { line-height: 1.2; } h2 { border-bottom: 1px solid #ccc; margin-top: 2.5rem; }
p, li, dl { max-width: 50rem; } nav a { margin-right: 1.2rem; color: #0b5c96; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1.2rem; }
dt { font-weight: bold; } dd { margin: 0; }
.grid { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font: 13.5px/1.35 system-ui, sans-serif;
        font-variant-numeric: tabular-nums; border-block: 1.5px solid #222; }
caption { text-align: left; font-style: italic; padding-bottom: .25rem; white-space: nowrap; }
th, td { padding: .15rem .55rem; text-align: right; white-space: nowrap; vertical-align: top; }
thead tr:last-child th { border-bottom: 1px solid #222; } tbody th { font-weight: normal; }
tbody tr:hover { background: #f2f5f8; } .text { text-align: left; } td.text { white-space: normal; }
.head, .span { text-align: center; } .span { border-bottom: 1px solid #aaa; }
.value { padding-right: 0; } .annex { text-align: left; padding-left: .25rem; }
.se { color: #666; font-size: 85%; } .printed { color: #0b5c96; }
.note { font-size: 13.5px; color: #444; margin: .3rem 0; }
img { max-width: 100%; display: block; margin: 1.5rem 0; }
pre { background: #f5f5f2; padding: .8rem; overflow-x: auto; font-size: 13px; }
"""


def _paragraphs(notes: str) -> Iterator[tuple[bool, str]]:
    """Paragraphs and list items, each with whether it is an item."""
    for part in re.split(r"\n\s*\n|\n(?=\s*- )", notes):
        if text := " ".join(part.split()):
            yield text.startswith("- "), text.removeprefix("- ")


def _html_prose(notes: str) -> str:
    parts = []
    for is_item, text in _paragraphs(notes):
        marked = re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))
        parts.append(f"<ul><li>{marked}</li></ul>" if is_item else f"<p>{marked}</p>")
    return "".join(parts).replace("</ul><ul>", "")


def _html_facts(facts: list[tuple[str, str]]) -> str:
    return "<dl>" + "".join(f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in facts) + "</dl>"


def html_image(name: str, figure: "Figure") -> str:
    return (
        f'<img alt="{escape(figure.get_suptitle() or name)}" src="data:image/svg+xml;base64,'
        f'{base64.b64encode(figure_bytes(figure, "svg")).decode()}">'
    )


def _items(sentences: list[str]) -> str:
    return "\n".join(f"- {' '.join(sentence.split())}" for sentence in sentences)


def as_html(page: Page) -> str:
    images = [html_image(*each) for each in page.figures]
    opening = "".join(
        f"<h2>{escape(section.title)}</h2>{_html_prose(section.prose)}"
        + "".join(html_image(*each) for each in section.figures)
        for section in page.opening
    )
    design, tables = _html_facts(page.design), {"Tables": "".join(map(html.render, page.tables))}
    sections = {
        "Cautions": _html_prose(_items(page.cautions)),
        **(
            tables | {"Design": design}
            if page.estimators is None
            else {"Design": design + html.render(page.estimators)} | tables
        ),
        "Figures": "".join(images),
        "Failures": html.render(page.failures),
        "Reproduction": f"<pre>{escape(page.commands)}</pre>{_html_facts(page.provenance)}"
        f"<details><summary>The full config</summary><pre>{escape(page.config)}</pre></details>",
    }
    sections = {name: body for name, body in sections.items() if body}
    links = "".join(f'<a href="#{name.lower()}">{name}</a> ' for name in sections)
    body = "\n".join(f'<h2 id="{n.lower()}">{n}</h2>\n{text}' for n, text in sections.items())
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(page.title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(page.title)}</h1><nav>{links}</nav>{opening}{_html_prose(page.notes)}\n"
        f"{body}</body></html>\n"
    )


def markdown_prose(notes: str) -> list[str]:
    parts: list[str] = []
    for is_item, text in _paragraphs(notes):
        pieces = re.split(r"(`[^`]+`)", text)
        line = "".join(p if i % 2 else markdown.escape_inline(p) for i, p in enumerate(pieces))
        if is_item and parts and parts[-1].startswith("- "):
            parts[-1] += f"\n- {line}"
        else:
            parts.append(f"- {line}" if is_item else line)
    return parts


def markdown_facts(facts: list[tuple[str, str]]) -> str:
    return "\n".join(f"- **{name}:** {markdown.escape(value)}" for name, value in facts)


def as_markdown(page: Page, stem: str) -> tuple[str, dict[str, bytes]]:
    """The text, and the figures' files by their paths relative to it."""
    files = {}

    def image(name: str, figure: "Figure") -> str:
        path = f"figures/{stem}-{name}.svg"
        files[path] = figure_bytes(figure, "svg")
        return f"![{markdown.escape(figure.get_suptitle() or name)}]({quote(path)})"

    images = [image(*each) for each in page.figures]
    parts = [f"# {markdown.escape(page.title)}"]
    for section in page.opening:
        parts += [f"## {markdown.escape(section.title)}", *markdown_prose(section.prose)]
        parts += [image(*each) for each in section.figures]
    parts += markdown_prose(page.notes)
    parts += ["## Cautions", *markdown_prose(_items(page.cautions))] if page.cautions else []
    design = ["## Design", markdown_facts(page.design)]
    tables = ["## Tables", *map(markdown.render, page.tables)]
    if page.estimators is None:
        parts += [*tables, *design]
    else:
        parts += [*design, markdown.render(page.estimators), *tables]
    parts += ["## Figures", *images] if images else []
    parts += ["## Failures", markdown.render(page.failures)]
    parts += ["## Reproduction", f"```sh\n{page.commands}\n```", markdown_facts(page.provenance)]
    return "\n\n".join(part.strip() for part in parts) + "\n", files
