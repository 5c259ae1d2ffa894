"""Bad options are refused, and bad data get a status."""

import numpy as np
import pytest

from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.samples import Samples
from irfsim.errors import OptionError
from tests.estimators.distributed_lags.cases import (
    EACH_KIND,
    OBSERVED,
    TRIVARIATE,
    name,
    with_interval,
)
from tests.support import fit, fit_data, simulate

every_kind = pytest.mark.parametrize("options", EACH_KIND, ids=name)
either_shock = pytest.mark.parametrize("identification", ["observed", "recursive"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "vardl", "variables": 41}, "the data have 40 variables"),
        ({"kind": "adl", "variables": 6}, "over 5,000 ways to choose 5 covariates from 39"),
        ({"kind": "alp", "variables": ["q1", "qq2"]}, "no variable 'qq2'"),
        ({"kind": "alp", "variables": ["shock"]}, "no variable 'shock'"),
        ({"kind": "vardl", "variables": ["q1", "q1"]}, "listed twice"),
    ],
)
def test_bad_variables(options, message):
    samples, problem, _ = simulate({"kind": "random_var", "size": 40}, OBSERVED, 2, 10)
    with pytest.raises(OptionError, match=message):
        fit(options, samples, problem)


def test_the_shock_is_not_a_response():
    target = {"identification": "observed", "impulse": "e", "responses": ["e"]}
    with pytest.raises(OptionError, match="Drop 'e'"):
        fit_data({"kind": "dl"}, np.ones((20, 2)), "ex", target, 2)


def test_a_search_too_wide_for_memory_is_announced():
    _, problem, _ = simulate({"kind": "random_var", "size": 100}, OBSERVED, 2, 10)
    estimator = ESTIMATORS.build({"kind": "vardl", "variables": 2, "max_lags": 20})
    assert "over the limit of 1,500" in estimator.infeasibility(problem, 1000)


def test_only_the_horizons_without_enough_rows_are_infeasible():
    samples, problem, _ = simulate({"kind": "random_var", "size": 12}, OBSERVED, 8, 30)
    assert (
        ESTIMATORS.build({"kind": "adl"}).infeasibility(problem, 30) == "22 regressors on 21 rows"
    )
    status = fit({"kind": "alp"}, samples, problem).status
    assert status[0, 0].tolist() == [Status.OK] * 7 + [Status.INFEASIBLE] * 2


@every_kind
@either_shock
def test_short_samples_give_a_number_or_infeasible(options, identification):
    target = {"identification": identification, "impulse": "b", "cumulate": ["a"]}
    for periods in (2, 3, 5, 7, 8, 10, 13, 17, 20, 21, 24):
        samples, problem, _ = simulate(TRIVARIATE, target, 6, periods)
        status = fit(with_interval(options, 20), samples, problem).status
        assert set(status.ravel()) <= {Status.OK, Status.INFEASIBLE}, periods
    assert not status.any()


@every_kind
@either_shock
@pytest.mark.parametrize(
    ("value", "reason"),
    [(np.nan, Status.NOT_FINITE), (np.inf, Status.NOT_FINITE), (1e200, Status.NOT_FINITE)],
)
def test_one_bad_number_fails_only_its_data_set(options, identification, value, reason):
    target = {"identification": identification, "impulse": "b", "responses": ["c"]}
    samples, problem, _ = simulate(TRIVARIATE, target, 3, 60, 3)
    data, options = samples.data.copy(), with_interval(options, 20)
    data[1, 30, -1] = value
    result, clean = fit(options, Samples(data), problem), fit(options, samples, problem)
    assert (result.status[1] == reason).all()
    assert np.array_equal(result.upper[::2], clean.upper[::2])


@every_kind
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("constant", [0.0, 0.1])
def test_a_constant_shock_or_response_is_singular(options, column, constant):
    data = np.random.default_rng(1).standard_normal((60, 4))
    data[:, column] = constant
    target = {"identification": "observed", "impulse": "e", "responses": ["a"]}
    assert (
        fit_data(with_interval(options, 20), data, "eabc", target, 3).status == Status.SINGULAR
    ).all()


@pytest.mark.parametrize("kind", ["adl", "shock_lp", "vardl"])
def test_a_search_passes_over_degenerate_covariates(kind):
    data = simulate(TRIVARIATE, {"identification": "observed", "impulse": "a"}, 3, 80)[0].data[0]
    padded = np.column_stack([data, 2 * data[:, 1], np.full(80, 0.3)])
    target = {"identification": "observed", "impulse": "e", "responses": ["a"]}
    options = {"kind": kind, "variables": 2}
    np.testing.assert_allclose(
        fit_data(options, padded, "eabcdk", target, 3).estimate,
        fit_data(options, data, "eabc", target, 3).estimate,
        atol=1e-12,
    )
    assert (fit_data({"kind": kind}, padded, "eabcdk", target, 3).status == Status.SINGULAR).all()


@pytest.mark.parametrize("options", EACH_KIND[2:], ids=name)
def test_an_explosion_that_drowns_the_shock_is_singular(options):
    explosive = {"kind": "var", "variables": ["x", "y"], "coefficients": [[[1.4, 0], [0.3, 0.5]]]}
    samples, problem, _ = simulate(explosive, OBSERVED | {"impulse": "x"}, 3, 150, 4)
    assert (fit(options, samples, problem).status == Status.SINGULAR).all()
