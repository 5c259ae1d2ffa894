"""What all five kinds promise: invariances, sensible possible controls, and clear refusals."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pydantic import ValidationError

from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from tests.estimators.many_controls.cases import (
    IDENTIFICATIONS,
    KINDS,
    economy,
    fiscal,
    with_categories,
)
from tests.reference.many_controls import Stages, least_squares
from tests.support import fit

every_kind = pytest.mark.parametrize("kind", KINDS)
CLOSE = {"rtol": 1e-7, "atol": 1e-9}


def _options(kind, **more):
    return {"kind": kind, "lags": 2, "long_run_horizon": 3, **more}


@every_kind
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_units_and_the_order_of_the_controls_do_not_matter(kind, identification):
    samples, problem = economy(identification, width=8, responses=("c",))
    panel = samples.controls[:, :, ::-1] * 10.0 ** np.arange(-4, 4) + 3
    changed = Samples(samples.data * [1, 1e3, 1e-2, 7] - 50, panel)
    before, after = (fit(_options(kind), each, problem).estimate for each in (samples, changed))
    assert_allclose(after, before * (7 if identification == "observed" else 700), **CLOSE)


@every_kind
@pytest.mark.parametrize("identification", ["instrument", "long_run"])
def test_a_result_does_not_depend_on_its_batch(kind, identification):
    samples, problem, _ = fiscal(identification, 90, replications=3, controls=21)
    more = {"draws": 30} if kind == "subspace_lp" else {}
    estimator = ESTIMATORS.build(_options(kind, interval={"kind": "block_bootstrap"}, **more))
    streams = Streams(0, range(3))
    together = estimator.apply(samples, problem, streams)
    alone = estimator.apply(samples.take([2]), problem, streams.take([2]))
    assert np.isfinite(alone.upper).all()
    assert_array_equal(alone.estimate[0], together.estimate[2])
    assert_array_equal(alone.upper[0], together.upper[2])


@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_keeping_some_horizons_changes_none(identification):
    samples, problem = economy(identification, cumulate=("a",))
    options = _options("subspace_lp", draws=9, interval={"kind": "buckland"})
    whole, part = (fit(options, samples, p) for p in (problem, replace(problem, horizons=(2, 5))))
    assert_allclose(part.upper[..., [2, 5]], whole.upper[..., [2, 5]], **CLOSE)


def test_without_a_panel_further_lags_are_the_possible_controls():
    samples, problem = economy("instrument")
    bare, problem = Samples(samples.data), replace(problem, controls=())
    ours = fit(_options("subspace_lp", control_lags=2, dimension=8), bare, problem)
    assert_allclose(
        ours.estimate, fit(_options("base_lp", lags=4), bare, problem).estimate, **CLOSE
    )


def test_variables_named_as_controls_cease_to_be_essential():
    samples, problem = economy("recursive", responses=("c",))
    named = _options("subspace_lp", controls=["z", "a"], control_lags=2)
    everything = fit(named | {"dimension": 6}, samples, problem).estimate
    assert_allclose(everything, fit(_options("base_lp"), samples, problem).estimate, **CLOSE)
    pair = replace(problem, names=("b", "c"), shock=0, impulse=0, responses=(1,))
    expected = fit(_options("base_lp"), Samples(samples.data[:, :, 2:]), pair).estimate
    assert_allclose(fit(named | {"dimension": 0}, samples, problem).estimate, expected, **CLOSE)


def test_categories_select_controls_and_slow_ones_enter_at_date_t():
    samples, problem = economy("recursive", width=5, responses=("c",))
    options = _options("subspace_lp", controls=["group 1"], slow_controls=["g0"], dimension=4)
    result = fit(options, samples, with_categories(problem, [2, 3]))
    stage = Stages(samples.data[0], samples.controls[0], problem, [2, 3, 4], 2)
    outcome, regressors = stage.second(0, 0)
    slopes = least_squares(np.column_stack([regressors, samples.controls[0, stage.t, 0]]), outcome)
    assert result.estimate[0, 0, 0] == pytest.approx(slopes[0], rel=1e-8)


@pytest.mark.parametrize("kind", ["subspace_lp", "lasso_lp", "ocmt_lp"])
def test_constant_duplicate_and_essential_series_in_the_panel_are_harmless(kind):
    samples, problem = economy("instrument", width=4)
    panel = samples.controls.copy()
    panel[:, :, 1], panel[:, :, 2], panel[:, :, 3] = 0.1, 2 * panel[:, :, 0], samples.data[:, :, 1]
    options = _options(kind) | ({"dimension": 4} if kind == "subspace_lp" else {})
    result = fit(options, Samples(samples.data, panel), problem)
    subset = [0] if result.diagnostics["dimension"][0] else []
    expected = Stages(samples.data[0], samples.controls[0], problem, subset, 2).slopes()
    assert_allclose(result.estimate[0], expected, **CLOSE)


@every_kind
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_bad_data_get_a_status_and_spare_their_neighbours(kind, identification):
    samples, problem = economy(identification, replications=5, width=6)
    data, panel = samples.data.copy(), samples.controls.copy()
    data[0, 50, 1], data[1, :, problem.shock], panel[2, 9, 0] = np.nan, 0.1, np.inf
    data[3] *= 1e200
    status = fit(_options(kind), Samples(data, panel), problem).status[:, 0, 1]
    panel_status = Status.OK if kind == "base_lp" else Status.NOT_FINITE
    expected = [Status.NOT_FINITE, Status.SINGULAR, panel_status, Status.NOT_FINITE, Status.OK]
    assert status.tolist() == expected


@every_kind
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_every_short_sample_is_estimated_or_gets_a_status(kind, identification):
    samples, problem = economy(identification, width=6, horizon=2)
    options = _options(kind, interval={"kind": "block_bootstrap"}) | (
        {"dimension": "bic"} if kind == "subspace_lp" else {}
    )
    found = [
        fit(options, samples.take([0], slice(periods)), problem).status.max()
        for periods in (*range(2, 26), 60)
    ]
    assert found[0] == Status.INFEASIBLE and found[-1] == Status.OK
    assert set(found) <= {Status.OK, Status.INFEASIBLE, Status.SINGULAR}


def test_selecting_more_controls_than_rows_is_infeasible():
    samples, problem, _ = fiscal("long_run", 60, max_noise=0.2)
    assert (fit(_options("ocmt_lp"), samples, problem).status == Status.INFEASIBLE).all()


@pytest.mark.parametrize(
    ("identification", "options", "message"),
    [
        ("recursive", {"dimension": 13}, "there are 12 possible controls"),
        ("recursive", {"controls": ["g01"]}, "no control 'g01'. Did you mean"),
        ("recursive", {"controls": ["b"]}, "'b' identifies the shock"),
        ("instrument", {"controls": ["z"]}, "'z' identifies the shock"),
        ("recursive", {"slow_controls": ["a"]}, "no control 'a'"),
        ("instrument", {"slow_controls": ["g0"]}, "needs `identification: recursive`"),
        ("recursive", {"by_category": True}, "have no categories"),
        ("instrument", {"scale": "sd"}, "does not identify the shock's standard deviation"),
        ("recursive", {"scale": "sum"}, "needs `identification: long_run`"),
        ("recursive", {"kind": "factor_lp", "factors": 13}, "there are 12 series"),
        ("recursive", {"draws": 10**9}, "less than or equal to 20000"),
    ],
)
def test_bad_options_are_refused(identification, options, message):
    with pytest.raises((OptionError, ValidationError), match=message):
        fit({"kind": "subspace_lp"} | options, *economy(identification))


def test_limits_that_depend_on_the_panel():
    samples, problem = economy("recursive", width=30)
    with pytest.raises(OptionError, match="3,000 possible controls are over the limit"):
        fit({"kind": "lasso_lp", "control_lags": 100}, samples, problem)
    options = {"kind": "subspace_lp", "by_category": True, "dimension": 2}
    with pytest.raises(OptionError, match="2 controls cannot cover 3 categories"):
        fit(options, samples, with_categories(problem, [10, 10, 10]))
