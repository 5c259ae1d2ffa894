"""Choi and Chudik's DGPs and studies."""

import csv
import io

import numpy as np
import pytest

from irfsim.config.study import load_study
from irfsim.core.dgp import DGPS
from irfsim.workflows.reporting import format_tables
from irfsim.workflows.running import run
from tests.estimators.distributed_lags.cases import OBSERVED, calibration
from tests.support import simulate

STUDIES = ["choi_chudik", "choi_chudik_world_output", "choi_chudik_us_macro"]


@pytest.mark.parametrize("size", [1, 2, 6, 12])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_random_var_obeys_the_papers_bounds(size, seed):
    options = {"kind": "random_var", "size": size, "seed": seed}
    process = DGPS.build(options).process()
    slopes = process.lag_matrices()[0]
    long_run = np.linalg.solve(np.eye(size) - slopes, process.impact_matrix())
    assert np.diag(slopes).min() >= 0.2
    assert np.abs(slopes).sum(axis=1).max() <= 0.98
    assert long_run.min() >= 0.2 and long_run.max() <= 1 + 1e-12
    assert simulate(options, OBSERVED, 1000, 5)[2].sum() == pytest.approx(1, abs=1e-7)


def test_the_draw_follows_its_own_seed_only():
    def truth(own, study):
        return simulate({"kind": "random_var", "seed": own}, OBSERVED, 4, 5, seed=study)[2]

    assert np.array_equal(truth(1, 1), truth(1, 2))
    assert not np.allclose(truth(1, 1), truth(2, 1))


def test_the_funds_rates_true_response():
    expected = [1, 1.290, 1.161, 0.976, 0.735, 0.549, 0.504, 0.234, 0.169]
    np.testing.assert_allclose(load_study(STUDIES[2]).cases[0].truth[0], expected, atol=5e-4)


@pytest.mark.parametrize("stem", ["us_macro", "world_output"])
def test_the_calibrations_are_least_squares_fits_to_their_data(shared, stem):
    import pandas as pd
    from statsmodels.tsa.api import VAR

    shipped = calibration(stem)
    if stem == "us_macro":
        data = pd.read_csv(shared / "data/jorda2005_monthly.csv", index_col="date")
    else:
        levels = pd.read_csv(shared / "data/gvar2016_log_real_gdp.csv", index_col="date")
        data = 100 * levels.diff().loc["1980Q3":"2015Q2"]
    fitted = VAR(data[shipped["variables"]].to_numpy()).fit(len(shipped["coefficients"]))
    np.testing.assert_allclose(shipped["coefficients"], fitted.coefs, atol=1e-6)
    np.testing.assert_allclose(shipped["covariance"], fitted.sigma_u, atol=1e-8)


@pytest.mark.parametrize("study", STUDIES)
def test_the_studies_have_the_papers_rows(study):
    families = [f"{kind} s={s}" for kind in ("ADL", "LP", "ALP") for s in "12n"]
    systems = ["ARDL", "VARDL s=2", "VARDL s=3", "VARDL s=n", "JLP", "VARX"]
    loaded = load_study(study)
    labels = {entry.label for entry in loaded.estimators}
    assert labels == {"Parsimonious", "DL", *families, *systems}
    assert {figure["estimator"] for figure in loaded.published.figures} <= labels


def test_the_range_table_spans_each_pools_ratios(tmp_path):
    (tmp_path / "printed.csv").write_text(
        "dgp,estimator,measure,printed\nsmall,dl,relative_mse,99.0\nlarge,dl,relative_mse,>100\n"
    )
    (tmp_path / "study.yaml").write_text("""
        replications: 40
        sample_sizes: 60
        horizon: 2
        dgps: [{kind: random_var, sweep: {size: [2, 3], seed: [1, 2, 3]}}]
        target: {identification: observed, responses: [x]}
        estimators: [varx, dl]
        published: {source: A paper, file: printed.csv}
        tables:
          - {kind: relative-mse, groups: {all: [0, 2]}}
          - kind: relative-mse-range
            groups: {all: [0, 2]}
            pools: {small: size=2*, large: size=3*}
    """)
    run(tmp_path / "study.yaml", out=tmp_path / "run", jobs=1)
    each, ranges = (
        [
            row
            for row in csv.DictReader(
                io.StringIO(format_tables(tmp_path / "run", table=kind, format="csv"))
            )
            if row["estimator"] == "dl"
        ]
        for kind in ("relative-mse", "relative-mse-range")
    )
    for row, members in zip(ranges, (each[:3], each[3:]), strict=True):
        spread = [float(row[key]) for key in ("lowest", "median", "highest")]
        assert spread == sorted(float(member["relative_mse"]) for member in members)
    assert [row["printed"] for row in ranges] == ["99.0 out", ">100"]
