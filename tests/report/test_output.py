"""Formats, printed figures, figures and pages."""

import csv
import io
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pyarrow as pa
import pytest

import irfsim
from irfsim.report.formats.latex_text import escape, requirement
from irfsim.report.published import beside_published
from irfsim.report.render import render
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import Published
from tests.studies import DGP, LONG, SHORT, study

LABELS = ["=1+1 <b>&amp;", "_50% [a|b] $x^2$ #\\{}~ ρ"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    design = study(
        title="</title><script>x</script>",
        notes="A <i>note</i> with `a<b`.\n- an item",
        dgps=[DGP | {"label": '@dgp, "one"'}],
        estimators=[SHORT | {"label": LABELS[0]}, LONG | {"label": LABELS[1]}],
        horizon=12,
        tables=["summary", "relative-rmse"],
        figures=["rmse"],
    )
    return irfsim.run(design, out=tmp_path_factory.mktemp("output"), jobs=1, quiet=True)


def test_text_fits_100_columns(run):
    text = irfsim.format_tables(run)
    assert max(map(len, text.splitlines())) <= 100
    assert all(f"h = {h}" in text for h in range(13))


def test_csv_has_full_precision_and_no_formulas(run):
    rows = list(csv.DictReader(io.StringIO(irfsim.format_tables(run, "summary", format="csv"))))
    assert {row["estimator"] for row in rows} == {f"'{LABELS[0]}", LABELS[1]}
    assert {row["dgp"] for row in rows} == {'\'@dgp, "one"'}
    assert [float(row["bias"]) for row in rows] == irfsim.tabulate(run)["bias"].to_pylist()


def test_markdown_rows_keep_their_columns(run):
    for grid in re.findall(r"(?:^\|.*\n)+", irfsim.format_tables(run, format="markdown"), re.M):
        assert len({len(re.findall(r"(?<!\\)\|", line)) for line in grid.splitlines()}) == 1
        assert r"\<b>" in grid


def test_latex_escapes_labels(run):
    text = irfsim.format_tables(run, format="latex")
    assert r"=1+1 $<$b$>$\&amp;" in text
    assert r"\_50\% {[}a$|$b{]} \$x\textasciicircum{}2\$ \#\textbackslash{}\{\}" in text
    assert text.isascii()


def pdflatex(folder, body, preamble=""):
    preamble += r"\usepackage[margin=1in]{geometry}\usepackage{booktabs}"
    source = (
        rf"\documentclass{{article}}{preamble}\begin{{document}}" + f"\n{body}\\end{{document}}"
    )
    (folder / "t.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    result = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert result.returncode == 0, result.stdout[-1000:]
    return result.stdout


def labelled(*labels):
    data = pa.table({"estimator": labels, "loss": [1.0] * len(labels)})
    return Table("Loss", data, ("estimator",), (Measure("loss", "Loss"),))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(run, tmp_path):
    assert b"Overfull" not in pdflatex(tmp_path, irfsim.format_tables(run, format="latex"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_character_compiles_or_says_what_it_needs(tmp_path):
    blocks = ((0x21, 0x400), (0x1E00, 0x2300))
    texts = [escape(f"a{chr(code)}") for block in blocks for code in range(*block)]
    plain = [text for text in texts if not requirement(text)]
    assert len(plain) > 900
    pdflatex(tmp_path, "\n\n".join(plain))


def test_latex_says_what_it_needs():
    assert render(labelled("ą đ « ϕ", "θ̂ ế"), "latex").isascii()
    assert render(labelled("Møller"), "latex").startswith(r"\begin{table}")
    assert re.match(r"% .*\\usepackage\[T2A\]\{fontenc\}", render(labelled("ВВП й"), "latex"))
    assert re.match(r"% .*XeLaTeX.*U\+4EA7", render(labelled("产出"), "latex"))


@pytest.mark.parametrize("label", ["x;=1+1", 'x;"@a"', "x\t+1", "x\n-a", "x; =1"])
def test_no_formula_appears_when_csv_is_split_another_way(label):
    cells = re.split(r"[;\t\n]", render(labelled(label), "csv"))
    assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)


def test_the_report_is_self_contained_and_labels_stay_text(run):
    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)
            links.extend(value for key, value in attributes if key in ("src", "href"))

        def handle_data(self, data):
            texts.append(data)

    tags, links, texts = set(), [], []
    Reader().feed(irfsim.write_report(run).read_text(encoding="utf-8"))
    assert not tags & {"script", "i", "link"}
    assert all(link.startswith(("#", "data:")) for link in links)
    assert any(link.startswith("data:image") for link in links)
    assert {*LABELS, "a<b", "an item", "Failures", "Reproduction"} <= set(texts)


def test_figures_come_in_three_formats_with_labels_as_text(run, tmp_path):
    for format, start in {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml"}.items():
        (path,) = irfsim.plot(run, format=format, out=tmp_path)
        assert path.read_bytes().startswith(start)
    assert set(LABELS) <= set(ElementTree.parse(path).getroot().itertext())
    assert irfsim.plot(run, "bias", out=tmp_path / "b.pdf") == [tmp_path / "b.pdf"]


def test_a_markdown_report_links_its_figures(run, tmp_path):
    text = irfsim.write_report(run, out=tmp_path / "a page.md").read_text(encoding="utf-8")
    (link,) = re.findall(r"!\[.*\]\((.*)\)", text)
    assert (tmp_path / link).is_file()
    assert str(run) not in text


def test_displays_of_dgps_past_first_dgps_are_passed_over(tmp_path):
    each = [{"kind": "summary", "dgps": [label], "title": label} for label in ("a", "b")]
    design = study(dgps=[DGP | {"label": "a"}, DGP | {"label": "b"}], tables=each)
    text = irfsim.format_tables(irfsim.run(design, out=tmp_path, first_dgps=1, quiet=True))
    assert [line for line in text.splitlines() if line in ("a", "b")] == ["a"]


TABLE = Table(
    "Loss",
    pa.table(
        {
            "estimator": ["A", "B", "C", "D"],
            "loss": [1.0, 0.5, 250.0, 2.0],
            "loss_se": [0.01, 0.01, 9.0, 0.1],
            "n_failed": [0, 0, 3, 0],
        }
    ),
    ("estimator",),
    (Measure("loss", "Loss", 2, "lowest"),),
)


def test_the_best_entry_and_failures_are_marked():
    assert render(TABLE).splitlines()[4:7] == [
        "A            1.00  (.01)",
        "B            0.50* (.01)",
        "C          250.00‡ (9.00)",
    ]


def test_printed_figures_are_judged_by_both_monte_carlo_errors():
    printed = {"A": "1.04", "B": "0.55", "C": ">100"}
    figures = [{"measure": "loss", "estimator": e, "printed": p} for e, p in printed.items()]
    figures[1]["tolerance"] = "0.06"
    table = beside_published(TABLE, Published(source="X", replications=100, figures=figures), 100)
    # Three standard errors of the difference, and rounding, allow 0.047.
    assert table.data["loss_agrees"].to_pylist() == [True, False, True, None]
    assert "2 of 3 entries agree" in table.notes[0]
    assert "1 of the 1 with a stated tolerance" in table.notes[0]
    assert "[0.55≠]" in render(table)
    # With more replications in the cell, the same error of ours implies a larger one of theirs.
    table = beside_published(
        TABLE, Published(source="X", replications=100, figures=figures), 100, {(None, None): 400}
    )
    assert table.data["loss_agrees"][1].as_py()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"table": "relative-rsme"}, "Did you mean 'relative-rmse'"),
        ({"table": "relative-mse", "benchmark": "nobody"}, "no estimator is called"),
        ({"table": "coverage"}, "has an interval"),
        ({"horizons": [40]}, "no horizon 40"),
        ({"published": True}, "names no `published`"),
    ],
)
def test_a_table_that_cannot_be_made_says_why(run, options, words):
    with pytest.raises(irfsim.IrfsimError, match=words):
        irfsim.format_tables(run, **options)


def test_tables_load_no_estimator():
    """Those imports would add a fifth to the time of `tabulate`."""
    code = "import sys, irfsim.workflows.reporting; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "irfsim.report" in loaded and "irfsim.estimators" not in loaded
