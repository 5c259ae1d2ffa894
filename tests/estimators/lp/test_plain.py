"""Local projections and their robust errors, against statsmodels and plain formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.fft import dct
from statsmodels.api import OLS

from irfsim.kernels.inference.long_run_variance import bartlett_sum, cosine_sum
from tests.intervals.common import apply, errors, series
from tests.reference.var import design, least_squares, plain_bartlett, plain_var, weight_derivatives


def regressors(data, lags, shock, intercept=True):
    return np.column_stack([design(data, lags, intercept), data[lags:, : shock + 1]])


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("lags", [0, 3])
@pytest.mark.parametrize(
    "interval", [{"kind": "hc1"}, {"kind": "newey_west"}, {"kind": "newey_west", "lags": 7}]
)
def test_estimates_and_errors_equal_statsmodels(interval, lags, intercept):
    data = series()
    options = {"kind": "lp", "lags": lags, "intercept": intercept, "interval": interval}
    ours, x = apply(options, data, scale="unit"), regressors(data, lags, 1, intercept)
    for h in range(6):
        model = OLS(data[lags + h :, 2], x[: len(x) - h])
        hac = {"maxlags": interval.get("lags", h), "use_correction": True}
        robust = {"cov_type": "HAC", "cov_kwds": hac}
        theirs = model.fit(**({"cov_type": "HC1"} if interval["kind"] == "hc1" else robust))
        assert ours.estimate[0, 2, h] == pytest.approx(theirs.params[-1], rel=1e-9)
        assert errors(ours)[2, h] == pytest.approx(theirs.bse[-1], rel=1e-9)


def test_cosine_interval_equals_the_plain_formula():
    data = series()
    options = {"kind": "lp", "lags": 1, "interval": {"kind": "ewc", "level": 0.9}}
    x, y = regressors(data, 1, 1)[:-5], data[6:, 2]
    scores = np.linalg.pinv(x)[-1] * (y - x @ least_squares(x, y))
    freedom = round(0.4 * 114 ** (2 / 3))
    variance = np.mean(dct(scores)[1 : freedom + 1] ** 2) / 2 * 114 / 108
    found = errors(apply(options, data, scale="unit"), stats.t.ppf(0.95, freedom))[2, 5]
    assert found == pytest.approx(np.sqrt(variance), rel=1e-9)


@pytest.mark.parametrize("lags", [0, 1, 5, 18, 19, 20, 100])
def test_long_run_sums_equal_double_sums(lags):
    scores = np.random.default_rng(0).standard_normal((7, 20))
    assert_allclose(bartlett_sum(scores, lags), [plain_bartlett(each, lags) for each in scores])
    count = min(lags + 1, 19)
    assert_allclose(cosine_sum(scores, count), np.mean(dct(scores)[:, 1 : count + 1] ** 2, 1) / 2)


@pytest.mark.parametrize(
    "target",
    [
        {"scale": "sd"},
        {"scale": "unit", "lead": 1},
        {"identification": "instrument", "instrument": "a"},
        {"identification": "instrument", "instrument": "a", "lead": 2, "cumulate": True},
    ],
)
def test_errors_of_ratios_and_sums_equal_the_infinitesimal_jackknife(target):
    data, shock = series(80), 0 if "instrument" in target else 1
    x, lead = regressors(data, 2, shock), target.get("lead", 0)

    def statistic(weights):
        slopes = [least_squares(x[: 78 - h], data[2 + h :], weights[: 78 - h]) for h in range(4)]
        paths = np.array(slopes)[:, -1]
        if target.get("scale") == "sd":
            net = x[:, -1] - x[:, :-1] @ least_squares(x[:, :-1], x[:, -1], weights)
            return paths[:, 2] * np.sqrt(np.average(net**2, weights=weights) * 78 / 71)
        ratio = paths[:, 2] / paths[lead, 1]
        return ratio.cumsum() if target.get("cumulate") else ratio

    result = apply(
        {"kind": "lp", "lags": 2, "interval": {"kind": "newey_west"}},
        data,
        3,
        responses=["c"],
        **target,
    )
    assert_allclose(result.estimate[0, 0], statistic(np.ones(78)), rtol=1e-9)
    scores, rows = weight_derivatives(statistic, 78), 78 - np.arange(4)
    variances = [plain_bartlett(scores[:, h], max(h, lead)) for h in range(4)]
    assert_allclose(errors(result)[0] ** 2, variances * rows / (rows - x.shape[1]), rtol=1e-6)


@pytest.mark.parametrize("kind", ["var", "lp", "jorda_lp"])
def test_first_stage_f_is_a_squared_t_ratio(kind):
    data = series()
    result = apply(
        {"kind": kind, "lags": 2}, data, identification="instrument", instrument="a", lead=1
    )
    theirs = OLS(data[3:, 1], regressors(data, 2, 0)[:-1]).fit()
    assert_allclose(result.diagnostics["first_stage_f"], theirs.tvalues[-1] ** 2)


@pytest.mark.parametrize("intercept", [True, False])
def test_bias_correction_equals_the_plain_recursion(intercept):
    data = series(91)
    options = {"kind": "lp", "lags": 2, "intercept": intercept}
    expected = apply(options, data).estimate[0].copy()
    c = regressors(data, 2, 0, intercept=False)
    c, n = c - intercept * c.mean(axis=0), len(c)
    moments = [c[: n - j].T @ c[j:] / (n - j - 1) for j in range(6)]
    weights = [intercept + np.trace(np.linalg.solve(moments[0], moment)) for moment in moments]
    for h in range(1, 6):
        expected[:, h] += sum(weights[j] * expected[:, h - j] for j in range(1, h + 1)) / (n - h)
    assert_allclose(apply(options | {"bias_correction": True}, data).estimate[0], expected, 1e-9)


def test_lag_augmentation_adds_a_lag_to_the_chosen_order():
    data = series()
    result = apply({"kind": "lp", "lags": "bic", "lag_augmentation": True}, data)
    more = int(result.diagnostics["lags"][0]) + 1
    assert_allclose(result.estimate, apply({"kind": "lp", "lags": more}, data).estimate)


def jorda_regression(data, q, h, first=None):
    x = design(np.vstack([data, data[:1]]), q)[:-h]
    skip = 0 if first is None else first - q
    return x[skip:], data[q - 1 + h + skip :]


def jorda_order(data, h, most):
    values = []
    for q in range(1, most + 1):
        x, y = jorda_regression(data, q, h, first=most)
        u = y - x @ least_squares(x, y)
        values.append(np.linalg.slogdet(u.T @ u)[1] + 2 * q * y.shape[1] ** 2 / len(y))
    return 1 + int(np.argmin(values))


@pytest.mark.parametrize("scale", ["sd", "unit"])
def test_jordas_form_and_equation_11(scale):
    data = series(seed=3, persistence=0.7)
    options = {"kind": "jorda_lp", "lags": "aic", "max_lags": 4, "interval": {"kind": "kilian_kim"}}
    result = apply(options, data, 12, scale=scale)
    orders = [jorda_order(data, max(h, 1), 4) for h in range(13)]
    assert result.diagnostics["lags"][0].tolist() == orders
    assert len(set(orders)) > 1
    _, residuals, covariance = plain_var(data, orders[0])

    def impact(covariance):
        column = np.linalg.cholesky(covariance)[:, 1]
        return column / column[1] if scale == "unit" else column

    root = np.linalg.cholesky(covariance)
    moves = [1e-5 * (np.outer(a, b) + np.outer(b, a)) for a in root.T for b in root.T]
    changes = np.array([impact(covariance + s) - impact(covariance - s) for s in moves]) / 2e-5
    b, impact_variance = impact(covariance), changes.T @ changes / (2 * len(residuals))
    assert errors(result)[2, 0] ** 2 == pytest.approx(impact_variance[2, 2], rel=1e-6)
    for h in range(1, 13):
        x, y = jorda_regression(data, orders[h], h)
        coefficients = least_squares(x, y[:, 2])
        slopes, u = coefficients[1:4], y[:, 2] - x @ coefficients
        variance = b @ np.linalg.inv(x.T @ x)[1:4, 1:4] @ b * plain_bartlett(u, h) / len(u)
        assert result.estimate[0, 2, h] == pytest.approx(slopes @ b, rel=1e-8)
        expected = variance + slopes @ impact_variance @ slopes
        assert errors(result)[2, h] ** 2 == pytest.approx(expected, rel=1e-6)


def test_jordas_sandwich_equals_the_infinitesimal_jackknife():
    data = series(80)

    def statistic(weights):
        x = design(data, 2)
        u = data[2:] - x @ least_squares(x, data[2:], weights[2:])
        b = np.linalg.cholesky((u.T * weights[2:]) @ u / weights[2:].mean() / 71)[:, 1]
        slopes = [least_squares(*jorda_regression(data, 2, h), weights[1:-h]) for h in (1, 2, 3)]
        return np.cumsum([b[2], *(b @ each[1:4, 2] for each in slopes)])

    options = {"kind": "jorda_lp", "lags": 2, "interval": {"kind": "newey_west"}}
    result = apply(options, data, 3, responses=["c"], cumulate=True)
    scores, rows = weight_derivatives(statistic, 80), 79 - np.arange(4)
    variances = [plain_bartlett(scores[:, h], h) for h in range(4)]
    assert_allclose(errors(result)[0] ** 2, variances * rows / (rows - 7), rtol=1e-6)


def test_projections_equal_the_var_at_the_first_horizons():
    var, lp, jorda = (
        apply({"kind": kind}, series()).estimate for kind in ("var", "lp", "jorda_lp")
    )
    assert_allclose(lp[..., 0], var[..., 0])
    assert_allclose(jorda[..., :2], var[..., :2])
