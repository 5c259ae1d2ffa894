"""The shipped specs of published applications, from the command line, to the printed digits.

results/applied.md says where each expected figure comes from.
"""

import csv
import io
import re
import runpy
from pathlib import Path

import pytest
import yaml
from scipy import stats
from typer.testing import CliRunner

import irfsim
from irfsim.cli.app import app

ROOT = Path(__file__).parent.parent
PAGE = runpy.run_path(str(ROOT / "replication" / "applied.py"))
APPLICATIONS = PAGE["APPLICATIONS"]


def estimate(spec, name, shared):
    """The CSV's rows by estimator, response and horizon, and the notes."""
    files = [f"--data={PAGE['locate'](shared, file)}" for file in APPLICATIONS[name].files]
    result = CliRunner().invoke(app, ["estimate", str(spec), *files, "--format", "csv"])
    assert result.exit_code == 0, result.output
    rows = csv.DictReader(io.StringIO(result.stdout))
    table = {(row["estimator"], row["response"], int(row["horizon"])): row for row in rows}
    return table, " ".join(result.stderr.split())


@pytest.mark.parametrize("name", APPLICATIONS)
def test_the_figures_are_reproduced(name, shared):
    table, notes = estimate(name, name, shared)
    if any(check.what.startswith("first_stage") for check in APPLICATIONS[name].checks):
        # The command line prints only one of the first-stage statistics.
        files = [PAGE["locate"](shared, file) for file in APPLICATIONS[name].files]
        notes += " ".join(irfsim.fit(name, files, quiet=True).facts.values())
    for check in APPLICATIONS[name].checks:
        digits = len(check.expected.partition(".")[2])
        label = next(key[0] for key in reversed(table) if key[0].startswith(check.estimator))
        row = table[label, check.response, check.horizon]
        if check.what in ("estimate", "lower", "upper"):
            found = float(row[check.what])
        elif check.what == "se":
            found = (float(row["upper"]) - float(row["estimate"])) / stats.norm.ppf(0.95)
        else:
            assert re.search(rf"\b{re.escape(check.expected)}\b", notes), check
            continue
        # One source figure was rounded twice, and past ten decimals programs differ by rounding.
        tolerance = 0.51 * 10 ** -min(digits, 10)
        assert found == pytest.approx(float(check.expected), abs=tolerance), check


def test_the_output_says_which_covariance_is_used(shared):
    notes = estimate("gertler_karadi_paper", "gertler_karadi_paper", shared)[1]
    assert "the instrument's 258 rows" in notes and "covariance of all rows" in notes


def test_a_single_long_run_shock_says_that_it_is_not_triangular(shared, tmp_path):
    spec = yaml.safe_load((ROOT / "configs" / "specs" / "blanchard_quah.yaml").read_text("utf-8"))
    spec["target"]["impulse"], spec["estimators"] = "hours", ["var"]
    (tmp_path / "single.yaml").write_text(yaml.safe_dump(spec))
    table, notes = estimate(tmp_path / "single.yaml", "blanchard_quah", shared)
    # The first release's number.
    assert float(table["var", "productivity", 40]["estimate"]) == pytest.approx(-0.1935054)
    assert "may move productivity in the long run" in notes and "`impulse: all`" in notes
