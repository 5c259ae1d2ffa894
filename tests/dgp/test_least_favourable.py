import json

import numpy as np
import pytest

from irfsim.core.dgp import DGPS
from irfsim.errors import OptionError
from tests.support import simulate

SECOND_ORDER = {
    "kind": "least_favourable",
    "variables": ["a", "b", "c"],
    "coefficients": [
        [[0.5, 0.1, 0.0], [0.2, 0.4, -0.1], [0.1, 0.3, 0.3]],
        [[0.1, 0.0, 0.1], [-0.2, 0.1, 0.0], [0.0, 0.1, 0.2]],
    ],
    "covariance": [[1.0, 0.3, 0.2], [0.3, 4.0, -0.5], [0.2, -0.5, 0.7]],
    "worst_impulse": "b",
    "worst_horizon": 5,
    "misspecification": 1.5,
}


def moving_average(process, lags):
    """The a_l, for shocks of unit variance."""
    impact = process.impact_matrix()
    return np.linalg.inv(impact) @ process.as_moving_average(1, lags) @ impact


def test_the_autoregression_has_its_closed_form():
    process = DGPS.build(
        {"kind": "least_favourable", "variables": ["y"], "coefficients": [[[0.5]]]}
        | {"worst_horizon": 2}
    )
    expected = [0.3536, -0.8839, 0.2652, 0.1326]
    np.testing.assert_allclose(moving_average(process, 4).ravel(), expected, atol=5e-5)
    assert process.worst_case.lp_variance == pytest.approx(1.25)
    assert process.worst_case.var_variance == pytest.approx(0.75)


def test_reference_values(shared):
    path = shared / "methods/inference/reference/least_favourable.json"
    for case in json.loads(path.read_text()):
        sd, names = np.sqrt(case["D"]), list("xy"[: len(case["D"])])
        process = DGPS.build(
            {"kind": "least_favourable", "variables": names, "misspecification": case["M"]}
            | {"coefficients": case["coefficients"], "impact": (case["H"] * sd).tolist()}
            | {"worst_horizon": case["horizon"], "worst_response": names[case["response"] - 1]}
        )
        found = sd[:, None] * moving_average(process, 12) / sd
        np.testing.assert_allclose(found, case["alpha_lags_1_to_12"], atol=1e-9)
        assert process.worst_case.lp_variance == pytest.approx(case["avar_lp"], rel=1e-9)
        assert process.worst_case.var_variance == pytest.approx(case["avar_var"], rel=1e-9)


def test_the_population_var_has_the_bound_for_its_bias():
    process, periods, lags = DGPS.build(SECOND_ORDER | {"burn_in": 0}), 10**10, 300
    assert np.linalg.norm(moving_average(process, lags)) == pytest.approx(1.5)
    impulses = np.zeros((3, lags, 3))
    impulses[:, 0] = np.eye(3)
    plain = DGPS.build(
        {key: SECOND_ORDER[key] for key in list(SECOND_ORDER)[1:4]} | {"kind": "var"}
    )
    weights = plain.propagate(process.perturb(impulses, periods)).transpose(1, 2, 0)
    moments = [np.einsum("lik,ljk->ij", weights[h:], weights[: lags - h]) for h in range(3)]
    past = np.block([[moments[0], moments[1]], [moments[1].T, moments[0]]])
    slopes = np.hstack(moments[1:]) @ np.linalg.inv(past)
    impact = np.linalg.cholesky(moments[0] - slopes @ past @ slopes.T)[:, 1]
    iterated = np.linalg.matrix_power(np.vstack([slopes, np.eye(3, 6)]), 5)[2, :3] @ impact
    truth = simulate(SECOND_ORDER, {"scale": "sd"}, 5, 10)[1]
    truth = process.truth(truth, periods)[0, 5]
    worst = process.worst_case
    bound = 1.5 * np.sqrt(worst.lp_variance - worst.var_variance)
    assert np.sqrt(periods) * (iterated - truth) == pytest.approx(bound, rel=1e-3)


def test_the_truth_is_the_response_of_the_simulated_process():
    _, problem, truth = simulate(SECOND_ORDER, {"scale": "sd"}, 6, 50)
    shocks = np.zeros((1, 150, 3))
    shocks[0, 120, 1] = 1.0
    assert problem.outputs == ("c",)
    np.testing.assert_allclose(DGPS.build(SECOND_ORDER).propagate(shocks)[0, 120:127, 2], truth[0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"coefficients": [[[1.0]]]}, "stationary"),
        ({"worst_horizon": 1, "coefficients": []}, "equivalent"),
        ({"impact": [[-1.0]]}, "recursive"),
        ({"worst_response": "z"}, "no variable 'z'"),
    ],
)
def test_a_process_without_a_worst_case_is_refused(change, words):
    options = {"kind": "least_favourable", "variables": ["y"], "coefficients": [[[0.5]]]}
    with pytest.raises(ValueError, match=words) as caught:
        DGPS.build(options | {"worst_horizon": 3} | change)
    assert isinstance(caught.value.errors()[0]["ctx"]["error"], OptionError)
