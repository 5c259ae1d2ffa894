"""Two published panels, from the command line."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

import irfsim
from irfsim.cli.app import app


def test_romer_and_romers_figure(shared):
    folder = shared / "methods" / "nonlinear"
    data = folder / "data" / "romer_romer_2017_panel.csv"
    command = ["estimate", "romer_romer_2017", "--data", str(data), "--format", "csv"]
    found = pd.read_csv(io.StringIO(CliRunner().invoke(app, command).stdout))
    found["se"] = (found.upper - found.estimate) / stats.norm.ppf(0.975)
    expected = pd.read_csv(folder / "reference" / "romer_romer_expected.csv")
    expected = expected.sort_values(["estimator", "horizon"])
    ours = found[["estimate", "se"]]
    np.testing.assert_allclose(ours, expected[["estimate", "raw_unit"]], rtol=1e-8)
    np.testing.assert_allclose(ours, expected[["figure_estimate", "figure_se"]], atol=0.001)


@pytest.mark.parametrize(
    ("correction", "printed"), [("none", (-4.507, 0.936)), ("jackknife", (-7.893, 1.506))]
)
def test_cerra_and_saxenas_crises_in_long_differences(shared, correction, printed):
    """The figures are read from Mei, Sheng and Shi's (2026) figure, at ten years."""
    interval = {"kind": "cluster", "small_sample": "none", "critical": "normal"}
    estimator = {"kind": "panel_lp", "lags": 4, "form": "long", "bias_correction": correction}
    spec = {
        "horizons": [10],
        "data": {"unit": "country", "period": "year", "variables": ["crisis", "output"]},
        "target": {"identification": "observed", "impulse": "crisis"},
        "estimators": [estimator | {"interval": interval}],
    }
    data = shared / "methods" / "nonlinear" / "data" / "cerra_saxena_2008_panel.csv"
    (row,) = irfsim.estimate(spec, data, quiet=True).to_pylist()
    error = (row["upper"] - row["estimate"]) / stats.norm.ppf(0.975)
    assert (row["estimate"], error) == pytest.approx(printed, abs=0.001)
