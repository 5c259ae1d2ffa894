"""The options that fit tables and figures for a journal, and `typeset`."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import irfsim
from irfsim.report.kinds import FIGURES, TABLES
from irfsim.report.typeset import Typeset
from tests.report.test_output import pdflatex
from tests.studies import DGP, LONG, SHORT, study

ODD = "_50% $x^2$ &"
SWEPT = DGP | {"label": "rho=$rho", "coefficients": [[["$rho", 0], [0.5, 0.5]]]}
DESIGN = study(
    dgps=[SWEPT | {"sweep": {"rho": [-0.5, 0.3, 0.9]}}],
    estimators=[
        SHORT | {"label": "A", "interval": "delta"},
        LONG | {"label": ODD, "interval": "delta"},
        {"kind": "var", "label": "Mine", "sweep": {"lags": [2, 3]}},
    ],
    sample_sizes=[60],
    replications=30,
    horizon=2,
    typeset={"rho": r"$\rho$", "A": r"$\hat\theta_{A}$", "Mine": r"$\tilde\theta$", "lags": "$p$"},
)
CLAIM = {"claim": "c", "estimator": "A", "measure": "sd", "above": 0}
NEEDED = {"claims": {"claims": [CLAIM]}, "rmse-sweep": {"option": "lags"}, "sweep": {"x": "rho"}}
NEEDED["validity"] = {"show": "estimators"}
WITHOUT_DECIMALS = ("diagnostics", "failures", "parameters", "ranking")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("journal")


def shown(folder, **changes):
    return irfsim.run(DESIGN | changes, out=folder, jobs=1, quiet=True)


def latex(folder, **options):
    return irfsim.format_tables(shown(folder, tables=[options]), format="latex")


def figure(folder, **options):
    return irfsim.plot(shown(folder, figures=[options]), save=False)[0]


@pytest.mark.parametrize("kind", [k for k in TABLES.names() if k not in WITHOUT_DECIMALS])
def test_every_table_takes_the_options(folder, kind):
    options = {"digits": 5, "label": "tab:a_1", "monte_carlo_errors": False, "bold": False}
    text = latex(folder, kind=kind, notes=False, **options, **NEEDED.get(kind, {}))
    assert text.count(r"\label{tab:a_1}") == 1
    assert not re.search(r"textbf|scriptsize|parbox", text)
    decimals = {len(found) for found in re.findall(r"& (?:\$-\$)?\d+\.(\d+)(?= & |--)", text)}
    assert decimals == {5}


def test_the_defaults_have_errors_bold_and_notes(folder):
    text = latex(folder, kind="relative-rmse")
    assert re.search(r"& \d\.\d\d &  \{\\scriptsize \(\.\d\d+\)", text)
    assert all(word in text for word in (r"\textbf", "30 replications")) and r"\label" not in text


def test_a_study_gives_no_caution_about_the_coverage_that_it_measures(folder, capsys):
    text = irfsim.validate(DESIGN) + latex(folder, kind="coverage") + irfsim.format_tables(folder)
    assert "volatility" not in text + capsys.readouterr().err
    assert "volatility" in (folder / "manifest.json").read_text("utf-8")


def test_a_label_chooses_a_table_and_names_a_figures_file(folder, tmp_path):
    tables = [{"kind": "summary", "label": f"tab:{h}", "horizons": [h]} for h in (1, 2)]
    path = shown(folder, tables=tables, figures=["bias", {"kind": "bias", "label": "fig:b"}])
    assert set(irfsim.tabulate(path, "tab:2")["horizon"].to_pylist()) == {2}
    assert set(irfsim.tabulate(path, "summary")["horizon"].to_pylist()) == {0, 1, 2}
    assert irfsim.plot(path, "fig:b", out=tmp_path) == [tmp_path / "fig-b.png"]
    with pytest.raises(irfsim.IrfsimError, match="Did you mean 'tab:"):
        irfsim.tabulate(path, "tab:3")


def test_only_names_are_typeset_and_only_in_latex(folder):
    options = {"kind": "relative-rmse", "columns": ["rho"], "groups": {"all": [0, 2]}}
    text = latex(folder, **options)
    for words in (
        r"\caption{RMSE relative to $\hat\theta_{A}$}",
        r"{$\rho$ = $-$0.5}",
        r"$\tilde\theta$ $p$ = 2 &",
        r"\_50\% \$x\textasciicircum{}2\$ \& &",
        "A group's RMSE",
    ):
        assert words in text
    for format in ("text", "markdown", "html", "csv"):
        plain = irfsim.format_tables(folder, format=format)
        assert "theta" not in plain and "Mine lags=2" in plain and max(plain) < "\U000f0000"
    assert r"\caption{A rho \$}" in latex(folder, **options, title="A rho $")


@pytest.mark.parametrize("kind", ["best-method", "head-to-head", "ranking"])
def test_names_within_a_tables_text_are_typeset(folder, kind):
    assert r"$\hat\theta_{A}$" in latex(folder, kind=kind, notes=False)
    for format in ("text", "csv"):
        assert max(irfsim.format_tables(folder, format=format)) < "\U000f0000"


def test_one_label_is_not_typeset_inside_another():
    typeset = Typeset({"LP": "$L$"}, ["LP", "LP smooth", "Ridge LP"])
    found = [typeset.as_latex(typeset.mark(each)) for each in ("LP", "LP smooth", "Ridge LP")]
    assert found == ["$L$", "LP smooth", "Ridge LP"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles(folder, tmp_path):
    kinds = [kind for kind in TABLES.names() if kind not in ("diagnostics", "parameters")]
    path = shown(folder, tables=[{"kind": kind, **NEEDED.get(kind, {})} for kind in kinds])
    text = irfsim.format_tables(path, format="latex")
    assert not re.search(r"irfsim|texttt|manifest", text)
    pdflatex(tmp_path, text.replace(r"\end{table}", r"\end{table}\clearpage"))


@pytest.mark.parametrize("kind", FIGURES.names())
def test_every_figure_takes_the_options(folder, kind):
    options = {"size": [7, 6], "grid": [6, 2], "y_limits": [0.25, 0.75], "gridlines": True}
    drawn = figure(
        folder,
        kind=kind,
        title=False,
        notes=False,
        **options,
        **NEEDED.get(kind, {}) | ({"estimators": ["A"]} if kind == "mean-responses" else {}),
    )
    assert list(drawn.get_size_inches()) == [7, 6] and drawn.get_suptitle() == ""
    axes = drawn.axes[0]
    assert axes.get_ylim() == (0.25, 0.75) and axes.get_gridspec().ncols == 2
    assert axes.get_ygridlines()[0].get_visible()
    texts = [each.get_text() for each in drawn.findobj(lambda each: hasattr(each, "get_text"))]
    assert not any("Responses to" in text or max(text, default="") > "\uffff" for text in texts)


def test_a_log_axis_has_ticks_and_an_open_limit_follows_the_data(folder):
    drawn = figure(folder, kind="rmse", log="both", horizons=[1, 2], y_limits=[None, 0.4])
    axes = drawn.axes[0]
    low, high = axes.get_ylim()
    assert (axes.get_xscale(), axes.get_yscale(), high) == ("log", "log", 0.4)
    assert 0.05 < low < min(min(line.get_ydata()) for line in axes.lines)
    assert sum(low <= tick <= high for tick in axes.get_yticks()) > 1


def test_figures_typeset_names_and_keep_other_dollars(folder, tmp_path):
    options = {"kind": "responses", "dgps": ["rho=0.3"], "estimators": ["A", ODD], "title": "$a$"}
    drawn = figure(folder, **options)
    assert drawn.axes[0].get_title() == "$\\hat\\theta_{A}$\n$\\rho$ = 0.3"
    drawn.savefig(tmp_path / "edited.svg")
    texts = [
        text.strip() for text in ElementTree.parse(tmp_path / "edited.svg").getroot().itertext()
    ]
    assert {"$a$", ODD, "θ", "ρ"} <= set(texts)


def test_latex_beyond_matplotlib_serves_a_study_without_figures(folder):
    path = shown(folder, typeset={"A": r"\textsc{a}"})
    assert r"\textsc{a} &" in irfsim.format_tables(path, format="latex")
    (drawn,) = irfsim.plot(path, "bias", save=False)
    assert drawn.legends[0].get_texts()[0].get_text() == "A"


@pytest.mark.parametrize("keep", ["draws", "summaries"])
def test_notes_give_each_cells_count_under_precision(keep):
    run = Path(__file__).parent.parent / "fixtures" / "run_v2" / keep
    summary = irfsim.tabulate(run).to_pandas()
    counts = summary.n_ok + summary.n_failed
    for kind in ("coverage", "joint-coverage", "relative-mse", "across-dgps", "diagnostics"):
        text = " ".join(irfsim.format_tables(run, kind).split())
        assert f"{counts.min()} to {counts.max()} replications" in text
        assert "450 was too few for VAR(1) at T = 12." in text
    if keep == "draws":
        assert len(irfsim.draws(run)) == counts.sum()
