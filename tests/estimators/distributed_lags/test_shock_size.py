"""Bounds on a response to one standard deviation allow for the error of that size."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from tests.support import fit, simulate

VAR = {
    "kind": "var",
    "variables": ["x", "y"],
    "coefficients": [[[0.5, 0.0], [0.3, 0.4]]],
    "covariance": [[1, 0.9], [0.9, 1]],
}


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "shock_lp", "interval": "hc1"},
        {"kind": "jlp", "interval": "newey_west"},
        {"kind": "varx", "interval": {"kind": "bootstrap", "draws": 96}},
        {"kind": "varx", "interval": {"kind": "bootstrap", "draws": 96, "method": "hall"}},
    ],
)
def test_the_impact_is_covered(options):
    target = {"identification": "observed", "impulse": "x", "responses": ["y"]}
    samples, problem, truth = simulate(VAR, target, 1, 300, 250)
    # As for a data file, where the shock's size is not known.
    result = fit(options, samples, replace(problem, scale="sd"))
    assert_allclose(result.covers(truth).mean(axis=0), 0.945, atol=0.05)
