import json

import numpy as np
import pytest

from irfsim.core.dgp import DGPS
from irfsim.core.reduced_form import ReducedForm
from irfsim.errors import ConfigError, OptionError
from tests.identification.common import (
    NAMES,
    PROCESS,
    column,
    fitted,
    least_squares,
    reference,
    sample,
    us_data,
)
from tests.support import fit, simulate

F = "free"
FISCAL = {"a": [[1, 0, -2.08], [0, 1, 0], [F, F, 1]], "b": [[F, F, 0], [0, F, 0], [0, 0, F]]}
CYCLIC = {"a": [[1, 0, F], [F, 1, 0], [0, F, 1]]}
OVERIDENTIFIED = {"a": [[1, 0, 0], [0, 1, 0], [F, F, 1]]}
LOWER = [[F, 0, 0], [F, F, 0], [F, F, F]]
RECURSIVE = {
    "b": {"b": LOWER},
    "a": {"a": LOWER, "b": np.eye(3).tolist()},
    "both": {"a": [[1, 0, 0], [F, 1, 0], [F, F, 1]]},
}


def target(pattern, **keys):
    return {"identification": "short_run", "impulse": "all"} | pattern | keys


@pytest.mark.parametrize("case", ["overidentified", "cyclic", "b_model"])
def test_the_reference_values(shared, case):
    expected = json.loads(reference(shared, "short_run.json").read_text())[case]
    pattern = {
        key: [[F if x is None else x for x in row] for row in expected[f"{key}_pattern"]]
        for key in "ab"
    }
    paths = np.array([expected["responses"][shock][name] for shock in NAMES for name in NAMES])
    result = fitted(us_data(shared), target(pattern), paths.shape[1] - 1, lags=6)
    np.testing.assert_allclose(column(result, rows=9), paths, atol=1e-6)
    assert any("another solution" in each for each in result.cautions) == (case == "cyclic")
    if expected["overidentifying"]:
        assert result.facts["Overidentification statistic"] == f"{expected['lr']:.4g} (var)"


@pytest.mark.parametrize("form", RECURSIVE)
@pytest.mark.parametrize("quantity", ["response", "variance_share"])
def test_a_triangular_pattern_is_cholesky_identification_in_every_draw(form, quantity):
    data, keys = sample(units=(1e3, 1, 1e-3)), {"impulse": "all", "quantity": quantity}
    intervals = [{"kind": kind, "draws": 40} for kind in ("bootstrap", "credible")]
    found = fitted(data, target(RECURSIVE[form], **keys), intervals=intervals)
    expected = fitted(data, keys, intervals=intervals)
    for name in ("estimate", "lower", "upper"):
        np.testing.assert_allclose(column(found, name, 9), column(expected, name, 9), rtol=1e-7)


@pytest.mark.parametrize("units", [(1, 1, 1), (30, 0.01, 10), (0.05, 1, 1)])
@pytest.mark.parametrize("kind", ["var", "minnesota_bvar"])
def test_a_fixed_elasticity_is_in_the_units_of_the_data(units, kind):
    """Blanchard and Perotti's model has a closed form, by instrumental variables."""
    data = sample(units=units)
    errors = least_squares(data, 2)[1]
    tax, spending, output = errors.T
    instruments = np.column_stack([tax - 2.08 * output, spending])
    effects = np.linalg.solve(instruments.T @ errors[:, :2], instruments.T @ output)
    shock = instruments[:, 0] - spending * (spending @ instruments[:, 0]) / (spending @ spending)
    size = np.sqrt(shock @ shock / (len(errors) - 7))
    expected = np.array([1, 0, effects[0]]) * size / (1 - 2.08 * effects[0])
    found = column(fitted(data, target(FISCAL, impulse="x"), kind=kind, lags=2))
    np.testing.assert_allclose(found[:, 0], expected, rtol=1e-8)


def test_shares_sum_to_one_though_the_restrictions_are_rejected():
    for options in ({"kind": "var"}, {"kind": "glp_bvar", "draws": 0}):
        result = fitted(
            sample(2000),
            target({"a": [[1, 0, 0], [F, 1, 0], [0, 0, 1]]}, quantity="variance_share"),
            **options,
        )
        np.testing.assert_allclose(column(result, rows=9).reshape(3, 3, -1).sum(axis=0), 1)
        assert "rejects the over-identifying" in result.cautions[0]


@pytest.mark.parametrize(
    ("words", "before", "after"),
    [
        ("Free more entries", [[1, 0, 0], [F, 1, 0], [0, 0, 1]], RECURSIVE["both"]["a"]),
        ("Add a restriction", CYCLIC["a"], [[1, 0, 0], [F, 1, 0], [0, F, 1]]),
    ],
)
def test_the_remedy_removes_the_caution(words, before, after):
    a = np.array([[1, 0, 0.3], [0.8, 1, 0], [0, 0.9, 1]])
    data = sample(2000, PROCESS | {"impact": np.linalg.inv(a).tolist()})
    assert words in " ".join(fitted(data, target({"a": before})).cautions)
    assert words not in " ".join(fitted(data, target({"a": after})).cautions)


def test_the_test_of_true_restrictions_has_its_size():
    process = PROCESS | {"impact": [[1, 0, 0], [0, 2, 0], [0.5, -1, 1]]}
    samples, problem, truth = simulate(process, target(OVERIDENTIFIED), 0, 400, 400)
    np.testing.assert_allclose(truth.reshape(3, 3).T, process["impact"], atol=1e-8)
    p_values = fit({"kind": "var", "lags": 1}, samples, problem).diagnostics["overidentification_p"]
    assert abs((p_values < 0.2).mean() - 0.2) < 3 * np.sqrt(0.16 / 400)


@pytest.mark.parametrize("pattern", [FISCAL, CYCLIC, OVERIDENTIFIED, RECURSIVE["a"]])
@pytest.mark.parametrize("seed", range(2))
def test_the_scheme_at_the_population_is_the_truth(pattern, seed):
    impact = np.eye(3) + 0.2 * np.random.default_rng(seed).normal(size=(3, 3))
    process = PROCESS | {"impact": (impact * [[3], [0.1], [1]]).tolist()}
    _, problem, truth = simulate(process, target(pattern), 0, 10)
    root = np.linalg.cholesky(np.array(process["impact"]) @ np.transpose(process["impact"]))
    found = problem.scheme.solution(ReducedForm(np.zeros((1, 3, 3)), root[None], None))
    np.testing.assert_allclose(found.impact[0], truth.reshape(3, 3).T, atol=1e-7)
    cautions = " ".join(DGPS.build(process).cautions(problem))
    assert ("two solutions" in cautions) == found.tied[0] == (pattern is CYCLIC)
    assert ("are false" in cautions) == (pattern is OVERIDENTIFIED)


def test_a_covariance_that_the_pattern_cannot_give_is_no_estimate():
    pattern = {"b": [[F, 5, 0], [F, F, 0], [F, F, F]]}  # x would have a variance of 25 or more
    samples, problem, _ = simulate(
        PROCESS | {"impact": np.diag([9, 9, 9]).tolist()}, target(pattern), 1, 200, 2
    )
    small = type(samples)(samples.data * np.array([1, 0.1])[:, None, None])
    assert fit({"kind": "var"}, small, problem).status[:, 0, 0].tolist() == [0, 4]
    with pytest.raises(OptionError, match="no A and B of this pattern"):
        simulate(PROCESS, target(pattern), 1, 10)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ({}, "needs the matrix"),
        ({"a": [[1, 0], [F, 1]]}, "expected 3 rows of 3 entries, for x, pi, i"),
        ({"a": [[1, F, F], [F, 1, F], [0, 0, 1]]}, "7 entries"),
        ({"b": [[F, F, 0], [F, F, 0], [0, 0, F]]}, "rank condition"),
        ({"b": [[0, F, 0], [F, F, 0], [0, 0, F]]}, "equation of 'x'"),
        ({"a": [[1, 1, 0], [1, 1, 0], [F, F, 1]]}, "singular"),
        ({"a": [[1, 0, 0], ["?", 1, 0], [F, F, 1]]}, r"a\[2\]\[1\].*'free'"),
    ],
)
def test_a_pattern_that_identifies_nothing_is_refused(pattern, message):
    with pytest.raises(ConfigError, match=message):
        fitted(sample(), target(pattern))


@pytest.mark.parametrize("size", [0.05, 1, 30])
def test_fixed_variances_give_the_regression_coefficients_however_badly_they_fit(size):
    """The first equation has nothing to estimate."""
    data = sample(units=(size,) * 3)
    errors = least_squares(data, 2)[1]
    a = np.eye(3)
    for row in (1, 2):
        a[row, :row] = -np.linalg.lstsq(errors[:, :row], errors[:, row])[0]
    pattern = RECURSIVE["both"] | {"b": np.eye(3).tolist()}
    result = fitted(data, target(pattern), 0, lags=2, interval={"kind": "bootstrap", "draws": 40})
    np.testing.assert_allclose(column(result, rows=9).reshape(3, 3), np.linalg.inv(a).T, atol=1e-8)
    assert result.facts["Failed draws"] == "0 (var)"
