import csv

import numpy as np
import pytest
import yaml

from irfsim.config.sources import CALIBRATIONS
from irfsim.core.dgp import DGPS
from irfsim.core.streams import Streams
from tests.support import simulate

MODEL = {
    "kind": "factor_model",
    "factor_coefficients": [[[0.8]]],
    "factor_covariance": [[1.0]],
    "series": [
        {"name": name, "loadings": [loading], "ar": [0.3], "sd": 1.5}
        for name, loading in (("a", 1.0), ("b", 0.5), ("c", -1.0))
    ],
    "variables": ["c", "a"],
}


def test_each_shock_has_its_own_coefficient():
    process = DGPS.build(MODEL | {"arch": {"factors": 0.1, "series": {"a": 0.25, "b": 0.9}}})
    squares = process.draw_shocks(Streams(0, range(300)), 1000) ** 2
    found = [
        np.corrcoef(s[:, 1:].ravel(), s[:, :-1].ravel())[0, 1] for s in squares.T.swapaxes(1, 2)
    ]
    np.testing.assert_allclose(found, [0.1, 0, 0.25], atol=0.02)
    np.testing.assert_allclose(squares.mean(axis=(0, 1)), 1, atol=0.015)


def test_only_the_coefficients_in_use_key_the_results():
    plain, unused, other, used = (
        DGPS.build(MODEL | {"arch": arch}).definition()
        for arch in (None, *({"series": s} for s in ({"b": 0.1}, {"b": 0.2}, {"a": 0.2})))
    )
    assert "arch" not in plain
    assert unused == other != used


@pytest.mark.parametrize(
    ("column", "name"), [("stationary", "stock_watson"), ("levels", "stock_watson_levels")]
)
def test_the_shipped_coefficients_equal_independent_estimates(shared, column, name):
    with (shared / "methods/inference/reference/primer_arch.csv").open() as file:
        expected = {row["name"]: float(row[f"{column}_used"]) for row in csv.DictReader(file)}
    arch = yaml.safe_load((CALIBRATIONS / f"{name}_arch.yaml").read_text(encoding="utf-8"))["arch"]
    assert arch["factors"] == pytest.approx(expected["factor 1"], abs=0.002)
    for series, coefficient in arch["series"].items():
        assert coefficient == pytest.approx(expected[series], abs=0.002), series


@pytest.mark.parametrize("identification", ["recursive", "observed"])
def test_misspecification_is_what_four_lags_leave_predictable(identification):
    model = MODEL | {"factor_coefficients": [[[0.97]]], "factor_covariance": [[0.05]]}
    target = {"impulse": "c", "identification": identification}
    samples, problem, _ = simulate(model, target, 0, 100_000)
    data, size = samples.data[0], len(problem.names)
    lagged = np.hstack([data[60 - lag : -lag] for lag in range(1, 61)])
    gram, cross = lagged.T @ lagged, lagged.T @ data[60:]
    short, long = (
        data[60:].T @ data[60:] - cross[:k].T @ np.linalg.solve(gram[:k, :k], cross[:k])
        for k in (4 * size, 60 * size)
    )
    found = DGPS.build(model).statistics(problem, 240)["misspecification of a VAR(4)"]
    assert found**2 == pytest.approx(240 * (np.trace(np.linalg.solve(long, short)) - size), rel=0.1)
