"""What a spec hands to the estimators: unmodelled series, dates, the shock's span and panels."""

import re

import numpy as np
import pandas as pd
import pytest

from irfsim.config.spec import load_application
from irfsim.data.cautions import idle_series
from irfsim.errors import ConfigError

FRAME = pd.DataFrame(
    np.random.default_rng(2).normal(size=(60, 4)),
    columns=["z", "g", "y", "w"],
    index=pd.period_range("2000Q1", periods=60, freq="Q"),
)
OBSERVED = {"identification": "observed", "impulse": "z"}
STATE = {"impulse": "g", "state": {"kind": "threshold", "variable": "w"}}


def load(frame=FRAME, **keys):
    return load_application({"horizon": 4, "target": {"impulse": "g"}, **keys}, frame)


def notices(*arguments, **keys):
    return "\n".join(load(*arguments, **keys).dataset.notices)


def test_dummies_and_seasons_follow_the_dates_of_the_sample():
    dummies = ["2003Q2", "2005Q4..2006Q2", 2010]
    application = load(data={"start": "2001"}, dummies=dummies, seasonal=True)
    calendar = application.problem.calendar
    assert [calendar.rows(str(d)) for d in dummies] == [range(9, 10), range(19, 22), range(36, 40)]
    assert calendar.seasons == 4


def test_exogenous_series_are_read_and_spared_a_blanket_transform():
    application = load(exogenous=["w"], data={"transform": "diff"})
    assert (application.problem.names, application.problem.extras) == (("z", "g", "y"), ("w",))
    np.testing.assert_array_equal(application.samples.extras[0, :, 0], FRAME.w[1:])
    np.testing.assert_array_equal(application.samples.data[0, :, 2], FRAME.y.diff()[1:])
    assert any("exact name" in notice for notice in application.dataset.notices)


def test_a_state_variable_is_modelled_only_if_it_is_named_as_a_variable():
    assert load(target=STATE, data={"variables": ["g", "y"]}).problem.extras == ("w",)
    assert load(target=STATE).problem.extras == ("w",)
    assert load(target=STATE, data={"variables": ["g", "w"]}).problem.extras == ()
    assert load(target=STATE | {"responses": ["w"]}).problem.extras == ()


def test_outcomes_and_lags_lie_outside_the_shock_sample():
    frame = FRAME.assign(z=FRAME.z.mask(FRAME.index > "2012Q4").mask(FRAME.index == "2000Q3"))
    application = load(frame, target=OBSERVED, data={"shock_sample": ["2001Q2", None]})
    assert application.problem.shock_sample == range(5, 52)
    expected = FRAME.assign(z=FRAME.z["2001Q2":"2012Q4"])
    np.testing.assert_array_equal(application.samples.data[0], expected)


def test_several_instruments_share_one_span():
    frame = FRAME.assign(z=FRAME.z[4:], w=FRAME.w[:50])
    target = {"identification": "instrument", "instrument": ["z", "w", "g"], "impulse": "g"}
    application = load(frame, target=target)
    assert application.problem.names == ("z", "w", "g", "y")
    expected = FRAME.assign(z=FRAME.z[4:50], w=FRAME.w[4:50])[["z", "w", "g", "y"]]
    np.testing.assert_array_equal(application.samples.data[0], expected)


@pytest.mark.parametrize(
    ("column", "key"),
    [
        (np.arange(60) == 7, "`dummies: [2001Q4]`"),
        (np.arange(60) > 30, "`exogenous: [w]`"),
        (np.arange(60) % 4 == 1, "`seasonal: true`"),
        (np.arange(60) / 10, "`trend: linear`"),
        (np.arange(60) ** 2, "`trend: quadratic`"),
    ],
)
def test_a_modelled_term_names_its_key(column, key):
    frame = FRAME.assign(w=column * 1.0)
    assert key in notices(frame)
    assert key in notices(frame, data={"variables": ["g", "y"], "controls": ["w"]})
    assert "probably" not in notices(frame, exogenous=["w"]) + notices()


def test_cut_outcomes_and_a_misplaced_shock_name_their_keys():
    assert "shock_sample: [2000Q1, 2012Q2]" in notices(
        FRAME.assign(z=FRAME.z[:50]), target=OBSERVED
    )
    assert "contemporaneous: [y]" in notices(target=OBSERVED, data={"variables": ["y", "z", "g"]})
    assert "`" not in notices(target=OBSERVED, data={"variables": ["z", "y"]})


def test_a_series_that_varies_only_at_an_end_is_named():
    dataset = load(FRAME.assign(w=1.0 * (np.arange(60) == 2))).dataset
    assert idle_series(dataset, 4)[0].startswith("'w' is 0 in every period but 2000Q3")
    assert idle_series(dataset, 2) == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"dummies": ["1990Q1"]}, "dummies: '1990Q1' leaves no periods: the sample runs from"),
        ({"dummies": ["2005Q1..2004Q1"]}, "'2004Q1' leaves no periods"),
        ({"dummies": ["covid"]}, "'covid' is not a date"),
        ({"exogenous": ["oil"]}, "exogenous: no column 'oil'"),
        ({"exogenous": ["g"]}, "'g' is modelled"),
        ({"labels": {"gdp": "GDP"}}, "no series 'gdp'"),
        ({"data": {"shock_sample": [2001, 2005]}}, "needs an observed shock or an instrument"),
        ({"shock_sample": [2001, 2005]}, "goes under `data`"),
        ({"target": {"impulse": "g", "size": 2}}, "use `shock_size`"),
        (
            {"target": {"identification": "instrument", "instrument": "g", "impulse": "g"}},
            "use `identification: observed`",
        ),
    ],
)
def test_bad_specs(keys, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        load(**keys)
