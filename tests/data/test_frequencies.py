"""Holidays, events and aggregation, against pandas."""

import numpy as np
import pandas as pd
import pytest

from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions
from irfsim.errors import DataError, OptionError

RANDOM = np.random.default_rng(7)


def frame(index, name):
    return pd.DataFrame({name: RANDOM.normal(size=len(index))}, index=index)


MONTHLY = frame(pd.date_range("2001-01-01", "2003-12-01", freq="MS"), "m")
QUARTERLY = frame(pd.period_range("2001Q1", "2003Q4", freq="Q"), "q")
DAILY = frame(pd.bdate_range("2001-01-02", "2003-12-31"), "d")
STEPS = [42, 41, 35, 20, 20, 20, 20, 70, 42, 0, 35, 49, 42, 28, 42, 56, 42]
EVENTS = frame(pd.Timestamp("2001-01-10") + pd.to_timedelta(np.cumsum(STEPS), "D"), "e")


def load(data, **options):
    return load_dataset(data, DataOptions(**options))


def test_holidays_are_skipped_before_a_difference():
    data = DAILY.copy()
    data.iloc[[10, 200, 201]] = np.nan
    dataset = load(data, transform="diff")
    np.testing.assert_array_equal(dataset.values, data.dropna().diff()[1:])
    assert "skipped 3 days without values as holidays, the first on 2001-01-16." in dataset.notices


def test_other_holes_in_daily_data_are_gaps():
    with pytest.raises(DataError, match="a gap: the value for 2002-03-01"):
        load(DAILY.mask(DAILY.index.to_series().between("2002-03", "2002-04"), axis=0))
    with pytest.raises(DataError, match="column 'e': a gap"):
        load(DAILY.assign(e=DAILY.d.mask(DAILY.index == "2002-03-01")))


def test_meetings_and_hours_are_periods():
    meetings = EVENTS[~EVENTS.index.duplicated()]
    np.testing.assert_array_equal(load(meetings).values, meetings)
    hours = frame(pd.date_range("2021-03-01", periods=60, freq="h"), "h")
    for data in (hours, hours.set_axis(hours.index.strftime("%d %b %Y %I:%M %p"))):
        dataset = load(data[::-1], start="2021-03-01 06:00", end="2021-03-02")
        assert dataset.span() == "2021-03-01 06:00 to 2021-03-02 23:00 (42 periods)"
        np.testing.assert_array_equal(dataset.values, hours[6:48])


def test_a_slip_in_monthly_dates_does_not_make_them_events():
    days = MONTHLY.index.where(MONTHLY.index != "2001-05-01", pd.Timestamp("2001-04-15"))
    with pytest.raises(DataError, match=r"duplicate date 2001-04.*read as monthly"):
        load(MONTHLY.set_axis(days))


@pytest.mark.parametrize("rule", ["sum", "mean", "last"])
def test_aggregation(rule):
    daily = DAILY.mask(DAILY.index.to_series().dt.day == 28, axis=0)
    dataset = load([QUARTERLY, MONTHLY[::-1], daily], aggregate=rule)
    expected = [one.resample("QS").agg(rule) for one in (MONTHLY, daily)]
    np.testing.assert_allclose(dataset.values, np.column_stack([QUARTERLY, *expected]))
    logs = load(np.exp(MONTHLY), frequency="annual", aggregate=rule, transform="log")
    np.testing.assert_allclose(logs.values, np.log(np.exp(MONTHLY).resample("YS").agg(rule)))


@pytest.mark.parametrize("data", [MONTHLY, DAILY])
def test_a_period_that_is_only_partly_covered_is_missing(data):
    part = data["2001-02":"2003-11"]
    assert load(part, frequency="quarterly", aggregate="mean").span()[:16] == "2001Q2 to 2003Q3"
    assert load(part, frequency="quarterly", aggregate="last").span()[:16] == "2001Q1 to 2003Q3"


def test_a_blanket_sum_hides_no_gap():
    holed = MONTHLY.drop(MONTHLY.index[7])
    with pytest.raises(DataError, match="no row for 2001-08"):
        load([holed, EVENTS], aggregate="sum")
    with pytest.raises(DataError, match=r"a gap.*2001Q3"):
        load([holed, QUARTERLY], aggregate="sum")


def test_events_join_monthly_data_with_zeros():
    expected = EVENTS.e.resample("MS").sum()
    assert (expected == 0).any()
    by_month = EVENTS.set_axis(EVENTS.index.to_period("M"))
    among_days = EVENTS.groupby(level=0).sum().asfreq("D")
    for events in (EVENTS, by_month, among_days):
        dataset = load([MONTHLY, events], aggregate={"e": "sum"})
        np.testing.assert_allclose(dataset.values.T, [MONTHLY.m[expected.index], expected])


def test_an_event_of_unknown_size_is_a_gap():
    events = EVENTS.copy()
    events.iloc[5] = np.nan
    with pytest.raises(DataError, match="a gap"):
        load([MONTHLY, events], aggregate="sum")
    dataset = load([MONTHLY, events], aggregate="sum", zero_gaps="e")
    np.testing.assert_allclose(dataset.values[:, 1], events.e.resample("MS").sum())


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([MONTHLY, EVENTS], {}, "is monthly and .* is dated by day. Set `aggregate`"),
        ([MONTHLY, EVENTS], {"aggregate": "mean"}, r"`aggregate: \{e: sum\}`"),
        (MONTHLY, {"frequency": "annual"}, "'m' is monthly, and not annual.*`aggregate`"),
        (QUARTERLY, {"frequency": "monthly"}, "is only quarterly"),
        (DAILY, {"aggregate": "sum"}, "`frequency: monthly`"),
        (MONTHLY, {"aggregate": {"n": "sum"}}, "no column 'n'"),
        (MONTHLY.to_numpy(), {"frequency": "annual"}, "has no dates"),
    ],
)
def test_errors_name_the_key(data, options, message):
    with pytest.raises((DataError, OptionError), match=message):
        load(data, **options)
