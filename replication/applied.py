"""Write results/applied.md from the specs in configs/specs/.

Usage: python replication/applied.py DATA_FOLDER [OUT_FOLDER]

The data files may lie anywhere under that folder. tests/test_applied.py holds irfsim to the
same expected figures.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from irfsim.config.spec import Application, load_application
from irfsim.empirical.figure import draw
from irfsim.empirical.fitting import apply_entry, kept
from irfsim.empirical.pages import readable_facts
from irfsim.report import style
from irfsim.report.page_formats import markdown_facts, markdown_prose
from irfsim.workflows.estimation import apply_spec, shell_command

ROOT = Path(__file__).resolve().parent.parent
INTRODUCTION = """# Published specifications

Well-known applications, each stated by a shipped spec and run by `irfsim estimate`. The data do
not ship; each section says where they come from. The shaded bands are at 68% and 90%, unless
a legend says otherwise.
[Trends, dummies, multipliers and variance shares](../docs/specifications.md)
explains the keys. This page is written by

```sh
python replication/applied.py DATA_FOLDER
```"""
WORDS = {
    "estimate": "estimate",
    "se": "standard error",
    "lower": "lower bound",
    "upper": "upper bound",
    "first_stage_f": "first-stage F",
    "first_stage_hac_f": "HAC first-stage F",
    "first_stage_hc0_f": "robust F (HC0)",
    "first_stage_hc1_f": "robust F (HC1)",
    "variance_ratio_1": "variance ratio",
}


class Check(NamedTuple):
    estimator: str
    response: str
    horizon: int
    expected: str
    what: str = "estimate"


class Published(NamedTuple):
    files: tuple[str, ...]
    source: str
    """Where the expected figures come from."""
    checks: list[Check]


def path(estimator: str, response: str, what: str = "estimate", **values: str) -> list[Check]:
    """Checks at the horizons that the keys name, as in `h12`."""
    return [Check(estimator, response, int(h[1:]), value, what) for h, value in values.items()]


STATA = "Stata's, as recorded in the tests of LocalProjections.jl"
APPLICATIONS = {
    "ramey_monetary": Published(
        ("ramey2016_monetary_lp.csv",),
        "those of Ramey's workbook of results. The standard error at h = 36 is 0.83166551, here "
        "and in statsmodels",
        path("LP", "lip", h12="-1.456379", h36="-0.297259", h48="0.334945")
        + path("LP", "lip", "se", h12="0.499179", h36="0.831665", h48="0.773425"),
    ),
    "ramey_tax": Published(
        ("ramey2016_tax_lp.csv",),
        "from a separate least-squares calculation of this specification, not from the author",
        path("LP", "ly", h0="-0.740127", h8="-1.772364", h20="-0.530884")
        + path("LP", "ly", "se", h0="0.333983", h8="0.737820", h20="0.948198"),
    ),
    "ramey_zubairy": Published(
        ("ramey_zubairy_2018.csv",),
        f"{STATA}, and for the first stage from a separate least-squares calculation",
        path("LP-IV", "y", h0="1.306459420753", h8="0.6689611146745", h16="0.7096110638625")
        + path("LP-IV", "y", "first_stage_hac_f", h0="3.02", h8="16.23"),
    ),
    "ramey_zubairy_two_instruments": Published(
        ("ramey_zubairy_2018.csv",),
        STATA,
        path("LP-IV", "y", h8="0.4509452247638", h16="0.5591002357465"),
    ),
    "ramey_variance_shares": Published(
        ("ramey2016_government_lp.csv",),
        "those of Ramey's workbook of results",
        path("VAR", "g", h0="0.009620", h4="0.317504", h8="0.502481"),
    ),
    "covid": Published(
        ("fred_md_2022-04.csv",),
        "those of statsmodels",
        path("VAR", "UNRATE", h1="-0.0317317", h12="-0.1210977", h36="0.6911527"),
    ),
    "gertler_karadi_paper": Published(
        ("gk2015_VAR_data.csv", "gk2015_factor_data.csv"),
        "the R package varexternalinstrument's for the instrument's rows, and otherwise from a "
        "separate least-squares calculation",
        [
            Check("Instrument's rows", "gs1", 0, "0.1954914"),
            Check("All rows", "gs1", 0, "0.2475"),
            Check("All rows", "gs1", 0, "21.55", "first_stage_f"),
            Check("All rows", "gs1", 0, "17.64", "first_stage_hc0_f"),
        ],
    ),
    "kaenzig": Published(
        ("kaenzig2021_oil.csv",),
        "those printed in the paper's figure",
        [
            Check("Proxy VAR", "RPOIL", 0, "22.67", "first_stage_f"),
            Check("Proxy VAR", "RPOIL", 0, "10.55", "first_stage_hc1_f"),
        ],
    ),
    "blanchard_quah": Published(
        ("ramey2016_technology_lp.csv",),
        "what the restriction implies",
        path("VAR", "productivity <- hours", h40="0.0000"),
    ),
    "uhlig": Published(
        ("uhlig_2005.csv",),
        "from a separate calculation that enumerates the active restrictions. The journal's figure "
        "was not compared",
        path("VAR Identified set", "gdp", "lower", h0="-0.212475")
        + path("VAR Identified set", "gdp", "upper", h0="0.329410"),
    ),
    "blanchard_perotti": Published(
        ("ramey2016_tax_lp.csv",),
        "from a separate calculation by instrumental variables, as in the paper",
        path("VAR", "ltax <- ltax", h0="1.949369") + path("VAR", "ly <- ltax", h0="-0.130342"),
    ),
    "svars": Published(
        ("us_gap_inflation_rate.csv",),
        "those that svars prints",
        path("VAR", "x", h0="0.22412")
        + path("VAR", "pi", h0="0.11311")
        + path("VAR", "i", h0="0.70847")
        + path("VAR", "i", "variance_ratio_1", h0="1.244"),
    ),
}


def locate(folder: Path, name: str) -> Path:
    found = next(folder.rglob(name), None)
    if found is None:
        sys.exit(f"There is no {name} under {folder}.")
    return found


def computed(application: Application, check: Check) -> float:
    entry = next(
        e for e in application.spec.estimators if check.estimator in (e.point_label, e.label)
    )
    found = kept(application, apply_entry(application, entry))
    if check.what in ("estimate", "se", "lower", "upper"):
        row = application.problem.outputs.index(check.response)
        return float(getattr(found, check.what)[row, check.horizon])
    values = found.diagnostics[check.what][0]
    return float(values[check.horizon] if values.ndim else values)


def comparison(application: Application, published: Published) -> str:
    lines = [
        "| Estimator | Response | h | Figure | irfsim | Expected |",
        "|---|---|--:|---|--:|--:|",
    ]
    for check in published.checks:
        digits = len(check.expected.partition(".")[2])
        ours = f"{computed(application, check):z.{digits}f}"
        cells = check.estimator, f"`{check.response}`", check.horizon, WORDS[check.what]
        lines.append(f"| {' | '.join(map(str, cells))} | {ours} | {check.expected} |")
    return "\n".join([*lines, "", f"The expected figures are {published.source}."])


def section(name: str, folder: Path, out: Path) -> list[str]:
    published = APPLICATIONS[name]
    application = load_application(name, [locate(folder, file) for file in published.files])
    result, figure = apply_spec(application), f"figures/applied-{name}.svg"
    style.save_figure(draw(replace(result, title="")), out / figure)
    return [
        f"## {result.title}",
        *markdown_prose(application.spec.settings.notes),
        f"```sh\n{shell_command('estimate', name, published.files)}\n```",
        f"![{result.title}]({figure})",
        comparison(application, published),
        markdown_facts(list(readable_facts(result, tabulated=False).items())),
        *markdown_prose("\n\n".join(result.cautions)),
    ]


def main(folder: Path, out: Path = ROOT / "results") -> None:
    parts = [INTRODUCTION, *(part for name in APPLICATIONS for part in section(name, folder, out))]
    text = "\n\n".join(part.strip() for part in parts) + "\n"
    (out / "applied.md").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
