"""Results and arguments as they are met in a notebook."""

import datetime
import gc
import sys
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from matplotlib import pyplot

import irfsim
from irfsim.empirical import notebook
from tests.estimators.lp.cases import economy

NAME = "<b>$y$"
FRAME = economy(80)[["g", "y"]].rename(columns={"y": NAME})
FRAME.index = pd.period_range("1990Q1", periods=80, freq="Q")
ESTIMATORS = [{"kind": "var", "lags": 1, "interval": "delta"}, {"kind": "lp", "lags": 1}]
SPEC = {"horizon": 4, "target": {"impulse": "g"}, "estimators": ESTIMATORS}


@pytest.fixture(scope="module")
def fitted():
    return irfsim.fit(SPEC, FRAME, quiet=True)


@pytest.fixture(autouse=True)
def _no_figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def test_a_summary_is_a_string_that_shows_unquoted(fitted):
    printer, text, html = mock.Mock(), fitted.summary(), fitted.summary("html")
    text._repr_pretty_(printer, False)
    printer.text.assert_called_once_with(text.rstrip())
    assert isinstance(text, str) and not hasattr(text, "_repr_html_")
    assert html._repr_html_() == html and NAME not in html


def test_tables_stay_arrow_tables_and_show_as_html(fitted, monkeypatch):
    shell = mock.MagicMock()
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    formatter = shell.display_formatter.formatters["text/html"]
    formatter.for_type.return_value = None
    tables = [fitted.comparison(), fitted.regression(NAME, estimator="lp"), fitted.shocks()]
    tables.append(fitted.residuals(estimator="var"))
    html = formatter.for_type.call_args.args[1]
    assert {type(table) for table in tables} == {pa.Table}
    assert all("<table>" in html(table) and NAME not in html(table) for table in tables)
    assert html(tables[0][:2]) is None
    del tables
    gc.collect()
    assert not notebook._HTML_OF_TABLES


def test_a_caution_shows_once(fitted, capsys):
    (caution,) = fitted.cautions
    assert "largest root" in fitted._repr_html_()
    loud = irfsim.fit(SPEC, FRAME)
    assert capsys.readouterr().err.count(caution) == 1
    assert "largest root" not in loud._repr_html_()
    assert "largest root" in loud.summary("html")


def test_a_figure_belongs_to_pyplot_unless_it_is_saved(fitted, tmp_path):
    fitted.plot(tmp_path / "figure.svg")
    assert not pyplot.get_fignums()
    assert fitted.plot() is pyplot.gcf()


def test_chosen_responses_are_drawn_in_the_users_axes(fitted):
    _, axes = pyplot.subplots(1, 2)
    assert fitted.plot(ax=axes, responses=[NAME, "g"], estimators="lp") is axes
    assert [each.get_title() for each in axes] == [NAME, "g"]
    expected = fitted.to_pandas().query("estimator == 'lp' and response == @NAME").estimate
    np.testing.assert_array_equal(axes[0].lines[-1].get_ydata(), expected)
    with pytest.raises(irfsim.IrfsimError, match="2 panels, but `ax` has 1"):
        fitted.plot(ax=axes[0])
    with pytest.raises(irfsim.IrfsimError, match="no response is called 'x'"):
        fitted.plot(responses="x")


@pytest.mark.parametrize(
    "date",
    [
        pd.Timestamp,
        np.datetime64,
        datetime.date.fromisoformat,
        lambda day: pd.Period(day, "Q"),
        lambda day: pd.Period(day, "Q-MAR"),
        lambda day: pd.Period(day, "M"),
        lambda day: pd.Timestamp(day).to_datetime64().astype("datetime64[ns]"),
    ],
    ids=["Timestamp", "datetime64", "date", "quarter", "fiscal", "month", "nanoseconds"],
)
def test_dates_may_be_objects(date):
    def table(start, end, omit, dummy):
        data = {"start": start, "end": end, "omit": [omit]}
        estimators = [{"kind": "var", "lags": 1, "dummies": [dummy]}]
        return irfsim.estimate(SPEC | {"data": data, "estimators": estimators}, FRAME, quiet=True)

    given = map(date, ["1991-04-01", "2008-12-31", "2000-01-01", "1995-07-01"])
    assert table(*given).equals(table("1991Q2", "2008Q4", "2000Q1", "1995Q3"))


def test_inspect():
    text = irfsim.inspect(FRAME, {"data": {"start": pd.Period("1991", "Y")}})
    assert "Frequency: quarterly" in text and "Sample: 1991Q1 to 2009Q4" in text
    with pytest.raises(irfsim.IrfsimError, match="What was read:\nthe data"):
        irfsim.inspect(FRAME, {"data": {"start": 2050}})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: irfsim.fit(FRAME, SPEC), r"\(spec, data\)"),
        (lambda: irfsim.fit(FRAME, "gertler_karadi"), r"not a DataFrame.*\(spec, data\)"),
        (lambda: irfsim.estimate("data.csv", "spec.yaml"), r"\(spec, data\)"),
        (lambda: irfsim.advise(FRAME.to_dict("list"), SPEC), r"\(spec, data\)"),
        (lambda: irfsim.inspect(SPEC, FRAME), r"\(data, spec\)"),
        (lambda: irfsim.calibrate("spec.yaml", "data.csv"), r"\(data, spec\)"),
        (lambda: irfsim.fit(SPEC | {"lags": 2}, FRAME), r"estimators: \[{kind: var, lags: 2}\]"),
    ],
    ids=["fit", "name", "estimate", "advise", "inspect", "calibrate", "lags"],
)
def test_a_misplaced_argument_is_explained(call, message):
    with pytest.raises(irfsim.IrfsimError, match=message):
        call()


def test_a_variance_decomposition_has_one_table_for_each_variable():
    target = {"impulse": "all", "quantity": "variance_share"}
    spec = SPEC | {"target": target, "estimators": [{"kind": "var", "lags": 1}]}
    result = irfsim.fit(spec, FRAME.rename(columns={NAME: "y"}), quiet=True)
    lines = [line.split() for line in result.summary().splitlines()]
    assert lines.count(["h", "g", "shock", "y", "shock"]) == 2
    shares = result.to_pandas().query("horizon == 4").set_index("response").estimate
    assert ["4", *(f"{shares[f'y <- {shock}']:.3f}" for shock in "gy")] in lines
