import json

import numpy as np
import pytest
from scipy.optimize import minimize

from irfsim.errors import ConfigError, OptionError
from tests.identification.common import (
    NAMES,
    PROCESS,
    column,
    fitted,
    least_squares,
    moving_average,
    reference,
    sample,
    us_data,
)
from tests.support import fit, simulate

CASES = {
    "variance": {"horizon": 20},
    "variance_19": {"horizon": 19},
    "summed_variance": {"objective": "summed_variance", "horizon": 20},
    "summed_share_zero_impact": {"objective": "summed_share", "horizon": 20, "zero_impact": True},
    "band": {"objective": "band", "periods": [6, 32]},
    "cumulated": {"horizon": 20},
}


def target(share, impulse="x", **keys):
    return {"identification": "max_share", "impulse": impulse, "share": share} | keys


@pytest.mark.parametrize("case", CASES)
def test_the_reference_values(shared, case):
    expected = json.loads(reference(shared, "max_share.json").read_text())[case]
    paths = np.array([expected["responses"][name] for name in NAMES])
    keys = {"impulse": "pi", "cumulate": ["pi"]} if case == "cumulated" else {}
    result = fitted(us_data(shared), target(CASES[case], **keys), paths.shape[1] - 1, lags=6)
    np.testing.assert_allclose(column(result), paths, atol=1e-6 if case == "band" else 1e-8)
    assert result.facts["Share attained"] == f"{expected['share']:.4g} (var)"
    ratio = expected["second_over_first_eigenvalue"]
    assert result.facts["Eigenvalue ratio"] == f"{ratio:.4g} (var)"


def test_no_other_shock_has_a_larger_mean_share():
    data = sample(units=(100, 0.01, 1))
    slopes, errors, _ = least_squares(data, 2)
    root = np.linalg.cholesky(errors.T @ errors / (len(errors) - 7))
    paths = moving_average(slopes, 6)[:, 1] @ root

    def loss(q):
        return -np.mean(np.cumsum((paths @ q) ** 2) / np.cumsum(np.square(paths).sum(1)) / (q @ q))

    q = minimize(loss, np.ones(3), tol=1e-12).x
    best = root @ q / np.linalg.norm(q) * np.sign((paths @ q).sum())
    found = column(fitted(data, target({"objective": "summed_share", "horizon": 6}, "pi"), lags=2))
    np.testing.assert_allclose(found[:, 0], best, rtol=1e-5)


@pytest.mark.parametrize("summed", [False, ["x"]], ids=["levels", "cumulated"])
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("root", [0.6, 1.0])
def test_the_scheme_at_the_population_is_the_truth(case, summed, root):
    from irfsim.core.reduced_form import ReducedForm

    slopes = np.array([[root, 0.3, -0.2], [0, 0.5, 0.1], [0, -0.4, 0.5]])
    process = PROCESS | {"coefficients": [slopes.tolist()]}
    _, problem, truth = simulate(process, target(CASES[case], cumulate=summed), 2, 10)
    impact = np.array(PROCESS["impact"])
    form = ReducedForm(slopes[None], np.linalg.cholesky(impact @ impact.T)[None], None)
    np.testing.assert_allclose(problem.scheme.impact(form, problem)[0], truth[:, 0], atol=1e-8)


def test_a_news_shock_has_an_impact_of_exactly_zero_in_every_draw():
    news = target({"horizon": 8, "zero_impact": True}, "pi")
    samples, problem, _ = simulate(PROCESS, news, 3, 200)
    for options in ({"kind": "var", "interval": "bootstrap"}, {"kind": "glp_bvar", "interval": {}}):
        found = fit(options, samples, problem)
        assert found.lower[0, 1, 0] == found.estimate[0, 1, 0] == found.upper[0, 1, 0] == 0
        assert 0 < found.lower[0, 1, 3] < found.upper[0, 1, 3]


def test_a_near_tie_is_cautioned_and_a_clear_winner_is_not():
    delayed = {"coefficients": [[[0, 1, 0], [0, 0, 0], [0, 0, 0]]], "impact": np.eye(3).tolist()}
    tied, clear = (sample(3000, process) for process in (PROCESS | delayed, PROCESS))
    assert "A second shock" in fitted(tied, target({"horizon": 4}), lags=1).cautions[0]
    assert not fitted(tied, target({"horizon": 0}), lags=1).cautions, "its remedy"
    assert not fitted(clear, target({"horizon": 4}), lags=1).cautions
    with pytest.raises(OptionError, match="two tie"):
        simulate(PROCESS | delayed, target({"horizon": 4}), 2, 10)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (target({}), "needs `horizon`"),
        (target({"objective": "band", "horizon": 3}), "takes `periods`"),
        (target({"objective": "band", "periods": [32, 6]}), "the shorter first"),
        (target({"horizon": 4, "zero_impact": True}, scale="unit"), "impact of zero"),
        (target({"horizon": 4}, responses=["pi"], cumulate=True), "whether 'x' is cumulated"),
    ],
)
def test_a_target_that_means_nothing_is_refused(keys, message):
    with pytest.raises(ConfigError, match=message):
        fitted(sample(), keys)


@pytest.mark.parametrize("interval", ["bootstrap", "credible"])
def test_draws_keep_the_estimates_sign_where_the_responses_sum_to_about_zero(interval):
    swinging = {"coefficients": [np.diag([-0.95, 0.2, 0.2]).tolist()], "impact": np.eye(3).tolist()}
    data = sample(process=PROCESS | swinging)
    keys = target({"horizon": 1})
    result = fitted(data, keys, lags=4, interval={"kind": interval, "draws": 200, "level": 0.99})
    assert 0.7 < column(result, "lower")[0, 0] < column(result)[0, 0]
