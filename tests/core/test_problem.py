"""Targets with several shocks, instruments, regimes and unmodelled terms."""

import numpy as np
import pytest
from pydantic import ValidationError

from irfsim.core.calendar import Calendar
from irfsim.core.estimates import Estimates, SetShape
from irfsim.core.resolving import empirical_problem, estimand
from irfsim.core.samples import Samples
from irfsim.core.state import State
from irfsim.core.target import Target
from irfsim.core.terms import Terms
from irfsim.errors import OptionError


def problem(columns="zgy", extras=(), **target):
    return empirical_problem(Target(**target), range(3), list(columns), extras=extras)


def test_rows_run_over_shocks_then_responses_then_regimes():
    found = problem("gy", impulse="all", state={"kind": "sign"}, responses=["y"])
    assert found.outputs == tuple(
        f"y <- {shock} | {regime}"
        for shock in "gy"
        for regime in ("negative", "positive", "difference")
    )
    assert [one.shock for one in found.each_shock()] == [0, 1]


def test_a_variable_called_all_keeps_its_name():
    found = problem(["x", "all"], impulse="all")
    assert (found.outputs, found.shock) == (("x", "all"), 1)


def test_the_impulse_can_be_a_second_instrument_and_stays_a_variable():
    keys = {"identification": "instrument", "impulse": "g", "quantity": "multiplier"}
    found = problem("gyzw", instrument=["z", "g", "w"], **keys)
    assert (found.names, found.instruments) == (tuple("zwgy"), (0, 2, 1))
    assert (found.variables, found.outputs) == (range(2, 4), ("y",))


def test_what_the_quantity_fixes():
    shares = problem("gy", impulse="all", quantity="variance_share").fixed()
    assert shares[:, 0].tolist() == [True, False, True, False] and not shares[:, 1:].any()
    own = problem("gy", impulse="g", quantity="multiplier", responses=["g", "y"]).fixed()
    assert own.tolist() == [[True] * 3, [False] * 3]


def test_each_new_key_changes_the_estimand():
    changes = [{}, {"quantity": "variance_share"}, {"size": 2}, {"intervention": "set"}]
    changes += [{"state": {"kind": "size", "threshold": value}} for value in (1, 2)]
    estimands = {repr(estimand(problem(impulse="g", **keys))) for keys in changes}
    assert len(estimands) == len(changes)


def test_a_state_dated_after_the_shock_is_refused():
    with pytest.raises(ValidationError, match="depends on the shock"):
        State(kind="threshold", variable="y", delay=-1)


def test_regime_weights_use_only_the_past():
    series = np.array([[1.0, 5, -9, 2, 2, 7]])
    state = State(kind="threshold", variable="y", window=2, threshold=1)
    np.testing.assert_array_equal(state.weight(series), [[np.nan, np.nan, 1, 0, 0, 1]])
    logistic = State(kind="logistic", variable="y").weight(series)[0, 1:]
    expected = 1 / (1 + np.exp(-1.5 * series[0, :-1] / series.std(ddof=1)))
    np.testing.assert_allclose(logistic, expected)


def test_terms_keep_their_dates_when_the_sample_is_cut():
    found = problem(impulse="g", extras=["oil"])
    terms = Terms(seasonal=4, dummies=[6, "2..3"], exogenous="oil")
    samples = Samples(np.zeros((2, 8, 3)), extras=np.arange(16.0).reshape(2, 8, 1))
    whole = terms.term_values(samples, found)
    assert whole.shape == (2, 8, terms.term_count(found))
    assert whole[0, :, 3:6].argmax(axis=0).tolist() == [1, 2, 5]
    cut = terms.term_values(samples.take(slice(None), slice(3, 8)), found)
    np.testing.assert_array_equal(cut, whole[:, 3:])


def test_a_date_needs_dated_data():
    assert Calendar(4, (("1975Q2", range(9, 10)),)).rows("1975Q2") == range(9, 10)
    with pytest.raises(OptionError, match="no dates"):
        Terms(dummies=["1975Q2"]).check_terms(problem(impulse="g"))


def test_two_rays_cover_what_lies_outside_their_bounds():
    ones = np.ones((1, 1, 2))
    shapes = np.array([[[SetShape.INTERVAL, SetShape.TWO_RAYS]]])
    sets = Estimates(ones, -ones, ones, set_shape=shapes)
    assert sets.covers(np.zeros((1, 2))).tolist() == [[[True, False]]]
    assert sets.covers(np.full((1, 2), 3.0)).tolist() == [[[False, True]]]
