"""The limits that Li, Plagborg-Møller and Wolf derive for their analytical examples."""

import numpy as np
import pytest

from tests.support import fit, simulate

PERIODS, REPLICATIONS = 10_000, 500
H = np.arange(6)


def assert_limits(samples, problem, truth, kind, bias, variance):
    estimates = fit({"kind": kind, "lags": 1, "intercept": False}, samples, problem).estimate
    errors, sd = np.sqrt(PERIODS) * (estimates - truth)[:, 0], np.sqrt(variance)
    assert (np.abs(errors.mean(axis=0) - bias) < 4 * sd / np.sqrt(REPLICATIONS)).all()
    np.testing.assert_allclose(errors.std(axis=0), sd, rtol=4 / np.sqrt(2 * REPLICATIONS))


@pytest.mark.parametrize(("rho", "alpha", "noise"), [(0.6, 1, 1.0), (0.9, 5, 0.8)])
def test_propositions_1_and_f1(rho, alpha, noise):
    dgp = {"kind": "local_arma", "rho": rho, "noise_drift": [alpha], "noise_sd": noise}
    samples, problem, truth = simulate(dgp, {}, H[-1], PERIODS, REPLICATIONS)
    np.testing.assert_allclose(truth[0], rho**H)
    s2 = noise**2
    total = (1 + s2) / (1 - rho**2)
    assert_limits(
        samples, problem, truth, "lp", 0, total * (1 - rho ** (2 * H + 2)) - rho ** (2 * H)
    )
    bias = rho ** (H - 1.0) * (H - 1) * alpha * s2 / (total - 1)
    variance = rho ** (2.0 * H - 2) * (1 + s2) * (1 + (H - 1) ** 2 / (total - 1))
    assert_limits(
        samples, problem, truth, "var", bias * (H > 0), variance * (H > 0) + rho ** (2 * H) * s2
    )

    ratios = []
    for y in samples.data[:, :, 1]:
        lags = np.column_stack([y[1:-1], y[:-2]])
        inverse = np.linalg.inv(lags.T @ lags)
        slopes = inverse @ (lags.T @ y[2:])
        ratios.append(slopes[1] / np.sqrt(np.var(y[2:] - lags @ slopes) * inverse[1, 1]))
    assert np.mean(ratios) == pytest.approx(-rho * alpha * s2 / (1 + s2), abs=4 / REPLICATIONS**0.5)
    assert np.std(ratios) == pytest.approx(1, abs=4 / (2 * REPLICATIONS) ** 0.5)


def test_the_limits_with_a_unit_root():
    tau, alpha = 0.5, 2
    dgp = {"kind": "local_arma", "rho": 1, "shock_ma": [tau], "shock_drift": [0, alpha]}
    samples, problem, truth = simulate(dgp | {"burn_in": 0}, {}, H[-1], PERIODS, REPLICATIONS)
    np.testing.assert_allclose(truth[0], 1 + tau * (H >= 1) + alpha / PERIODS**0.5 * (H >= 2))
    direct = (1 + (H - 1) * (1 + tau) ** 2) * (H >= 1) + H + 1
    assert_limits(samples, problem, truth, "lp", 0, direct)
    iterated = np.where(H >= 2, (1 + tau) ** 2 + 2, direct)
    assert_limits(samples, problem, truth, "var", -alpha * (H >= 2), iterated)
