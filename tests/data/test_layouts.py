"""Tables as statistical offices lay them out give the tidy table's numbers."""

import numpy as np
import pandas as pd
import pytest

from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions
from irfsim.errors import DataError, OptionError

VALUES = np.round(np.random.default_rng(3).normal(50, 9, (24, 3)), 2)
NAMES = ("Avalon", "Lyonesse", "Ys")
YEARS = range(1996, 2020)
QUARTERS = [(2001 + i // 4, i % 4 + 1) for i in range(24)]
MONTHS = pd.period_range("2001-01", periods=24, freq="M")
ANNUAL = "1996 to 2019 (24 annual periods)"
QUARTERLY = "2001Q1 to 2006Q4 (24 quarterly periods)"
MONTHLY = "2001-01 to 2002-12 (24 monthly periods)"
UNDATED = "periods 1 to 24 (24 in all)"


def line(*cells, sep=","):
    return sep.join(map(str, cells))


def down(starts, sep=","):
    return [line(*start, *row, sep=sep) for start, row in zip(starts, VALUES, strict=True)]


def across(heads):
    rows = (line(n, n[:2].upper(), "GDP", *v) for n, v in zip(NAMES, VALUES.T, strict=True))
    return [line("Country", "Code", "Indicator", *heads), *rows]


def assert_tidy(dataset, span, names=NAMES):
    assert (dataset.names, dataset.span()) == (names, span)
    np.testing.assert_array_equal(dataset.values, VALUES[:, : len(names)])


@pytest.mark.parametrize(
    "form", ["{0}", "{0} [YR{0}]", "YR{0}", "X{0}", "{0}*", "{0} (p)", "{0}²", "{0}.0", "{0} 1/"]
)
def test_years_across_the_columns(load, form):
    rows = across(form.format(year) for year in YEARS)
    assert_tidy(load(rows), ANNUAL)
    notes = ["", "Source: an office, 2020", "* provisional"]
    assert_tidy(load(['"Last updated","2020-03-01"', "", *rows, *notes]), ANNUAL)


def test_other_periods_across_the_columns(load):
    assert_tidy(load(across(f"{y}-Q{q}" for y, q in QUARTERS)), QUARTERLY)
    assert_tidy(load(across(MONTHS.strftime("%YM%m"))), MONTHLY)
    for years in ([y if q == 1 else "" for y, q in QUARTERS], [y for y, _ in QUARTERS]):
        assert_tidy(
            load([line("", "", "", *years), *across(f"Q{q}" for _, q in QUARTERS)]), QUARTERLY
        )
    frame = pd.DataFrame(VALUES.T, index=NAMES, columns=YEARS)
    assert_tidy(load_dataset(frame.iloc[:, ::-1]), ANNUAL)
    assert_tidy(load([line(*YEARS), *(line(*v) for v in VALUES.T)]), ANNUAL, ("y1", "y2", "y3"))


def test_a_workbook_with_flags_between_its_periods(tmp_path):
    rows = [["Real GDP"], ["Last update", "12/03/2020"], []]
    rows += [["TIME", *(cell for year in YEARS for cell in (str(year), None))], ["GEO"]]
    rows += [[n, *(c for v in vs for c in (v, "p"))] for n, vs in zip(NAMES, VALUES.T, strict=True)]
    rows += [[], ["Special value"], [":", "not available"]]
    pd.DataFrame(map(pd.Series, rows)).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    assert_tidy(load_dataset(tmp_path / "a.xlsx"), ANNUAL)
    options = DataOptions(where={"GEO": "Avalon"})
    assert_tidy(load_dataset(tmp_path / "a.xlsx", options), ANNUAL, NAMES[:1])


def test_eurostats_packed_labels_and_flags(load):
    rows = [line("unit,geo\\TIME_PERIOD", *(f"{y} " for y in [*YEARS, 2020]), sep="\t")]
    for unit, scale in (("EUR", 1), ("PC", 2)):
        for name, values in zip(NAMES, scale * VALUES.T, strict=True):
            cells = (f"{value} {'bp'[: i % 3]}" for i, value in enumerate(values))
            rows.append(line(f"{unit},{name}", *cells, ": c", sep="\t"))
    assert_tidy(load(rows, where={"unit": "EUR"}), ANNUAL)
    assert load(rows).names[::3] == ("EUR.Avalon", "PC.Avalon")


def test_keys_name_and_pick_rows(load):
    rows = across(YEARS)
    assert_tidy(load(rows, series="Code", variables=["AV", "LY"]), ANNUAL, ("AV", "LY"))
    with pytest.raises(OptionError, match=r"named by 'Country'.*`series`.*Country, Code"):
        load(rows, variables=["AV"])
    with pytest.raises(OptionError, match="has 'LX' under 'Code'"):
        load(rows, where={"Code": "LX"})
    with pytest.raises(OptionError, match=r"no column 'code'.*Did you mean 'Code'"):
        load(rows, where={"code": "LY"})
    with pytest.raises(DataError, match="line 3: found 28 cells, not 27"):
        load([row.replace("Lyonesse", "Lyonesse, Rep.") for row in rows])


def test_vintages_beside_dates_stay_series(load):
    rows = ["date,2018,2019,2020", *down([month] for month in MONTHS)]
    assert_tidy(load(rows), MONTHLY, ("2018", "2019", "2020"))


def test_a_row_for_each_year(load):
    for heads, span in (
        (MONTHS[:12].strftime("%b"), MONTHLY),
        (["Q1", "Q2", "Q3", "Q4"], QUARTERLY),
    ):
        table = VALUES[:, 0].reshape(-1, len(heads))
        rows = [
            line("Year", *heads, "Annual"),
            *(line(2001 + i, *r, 7) for i, r in enumerate(table)),
        ]
        assert_tidy(load(rows), span, ("value",))
    assert load(rows, variables=["Q2"]).values[:, 0].tolist() == table[:, 1].tolist()


def stacked(periods, measures=("IDX",)):
    rows = [
        line("DF", name, name.upper(), measure, "Q", period, (1 + n) * value, "E" * (i % 5 == 0), 0)
        for n, measure in enumerate(measures)
        for name, values in zip(NAMES, VALUES.T, strict=True)
        for i, (period, value) in enumerate(zip(periods, values, strict=True))
    ]
    return ["FLOW,AREA,Area,MEASURE,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,UNIT_MULT", *rows]


@pytest.mark.parametrize(
    ("periods", "span"), [(YEARS, ANNUAL), ([f"{y}-Q{q}" for y, q in QUARTERS], QUARTERLY)]
)
def test_long_format(load, periods, span):
    assert_tidy(load(stacked(periods)), span)
    rows = stacked(periods, ("IDX", "PCT"))
    assert_tidy(load(rows, where={"MEASURE": "IDX"}), span)
    names = ("Avalon.IDX", "Lyonesse.IDX")
    shuffled = [rows[0], *np.random.default_rng(0).permutation(rows[1:])]
    assert_tidy(load(shuffled, variables=names), span, names)
    one = {"AREA": "Avalon", "MEASURE": "IDX"}
    assert_tidy(load(rows, where=one, variables=["OBS_VALUE"]), span, ("OBS_VALUE",))
    with pytest.raises(DataError, match=r"line 74: duplicate date .* first given at line 2"):
        load(rows, series="AREA")


def test_stacked_series_that_do_not_overlap_are_not_spliced(load):
    rows = stacked(YEARS)
    rows[13:25] = [row.replace("IDX", "NEW") for row in rows[13:25]]
    assert load(rows, variables=["Avalon.NEW"]).span() == "2008 to 2019 (12 annual periods)"


def test_several_frequencies_in_one_file(load):
    head = ["Title,Output,Prices,Jobs", line("CDID", *NAMES), "Release date,23-12-2024,,"]
    periods = (YEARS, (f"{y} Q{q}" for y, q in QUARTERS), MONTHS.strftime("%Y %b").str.upper())
    rows = head + [row for kind in periods for row in down([period] for period in kind)]
    with pytest.raises(DataError, match=r"annual and quarterly and monthly.*`frequency: monthly`"):
        load(rows)
    for frequency, span in (("annual", ANNUAL), ("quarterly", QUARTERLY), ("monthly", MONTHLY)):
        assert_tidy(load(rows, frequency=frequency, variables=NAMES), span)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ([",Avalon,,", ",,Lyonesse,", ",,,Ys"], NAMES),
        (["Prices,,,", ",Avalon,,", ",,Lyonesse,Ys", ",(%),(%),(%)"], NAMES),
        ([",US,,UK", ",gdp,cpi,gdp"], ("US gdp", "cpi", "UK gdp")),
        ([",US,US,UK", ",gdp,cpi,gdp", "date,,,"], ("US gdp", "cpi", "UK gdp")),
        (["date,gdp,gdp,cpi", ",real,nominal,all"], ("gdp real", "gdp nominal", "cpi")),
    ],
)
def test_headers_of_several_rows(load, header, names):
    assert_tidy(load([*header, *down([month] for month in MONTHS)]), MONTHLY, names)


def test_a_year_given_once(load):
    once = [(m.year if m.month == 1 else "", m.strftime("%B")) for m in MONTHS]
    assert_tidy(load(["A table;;;;", line("", "", *NAMES, sep=";"), *down(once, ";")]), MONTHLY)
    together = ([f"{year} {month[:3]}".strip()] for year, month in once)
    assert_tidy(load([line("Zeit", *NAMES), *down(together)]), MONTHLY)
    quarters = [(y if q == 1 else "", ("I", "II", "III", "IV")[q - 1]) for y, q in QUARTERS]
    assert_tidy(load([line("jaar", "kwartaal", *NAMES), *down(quarters)]), QUARTERLY)


@pytest.mark.parametrize(
    "comment",
    [
        ["/* three words", "one two three", "*/"],
        ["/* one */"],
        ["* three words"],
        ["Source: Some Office"],
        ["Quarterly national accounts"],
        ["<2001 Q1 >"],
    ],
)
def test_a_comment_is_never_the_header(load, comment):
    assert_tidy(load([*comment, line(*NAMES, sep=" "), *down([()] * 24, " ")]), UNDATED)


def test_units_under_the_names_are_not_the_header(load):
    assert_tidy(load([line(*NAMES, sep=" "), "bn percent index", *down([()] * 24, " ")]), UNDATED)


@pytest.mark.parametrize("head", ["t", "obs", "when", ""])
def test_a_time_column_is_never_a_variable(load, head):
    fractions = ([y + (q - 1) / 4] for y, q in QUARTERS)
    assert_tidy(load([line(head, *NAMES), *down(fractions)]), QUARTERLY)
    assert_tidy(load([line(head, *NAMES), *down([year] for year in YEARS)]), ANNUAL)


INDEXES = {
    "year and quarter": pd.MultiIndex.from_tuples(QUARTERS),
    "fractional years": [y + (q - 1) / 4 for y, q in QUARTERS],
    "every third": range(0, 72, 3),
    "reversed": range(23, -1, -1),
    "shuffled": np.random.default_rng(0).permutation(24),
    "concatenated": [*range(12), *range(12)],
    "seconds": np.arange(24) / 10,
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_frame_and_its_files_agree(tmp_path, index):
    frame = pd.DataFrame(VALUES, columns=NAMES, index=index)
    frame.to_csv(tmp_path / "a.csv")
    frame.to_parquet(tmp_path / "a.parquet")
    datasets = [load_dataset(data) for data in (frame, tmp_path / "a.csv", tmp_path / "a.parquet")]
    for dataset in datasets:
        assert (dataset.names, dataset.frequency) == (NAMES, datasets[0].frequency)
        np.testing.assert_array_equal(dataset.values, VALUES)


@pytest.mark.parametrize("dropped", [[7], [3, 6, 8, 11, 14, 15, 19]])
def test_dropped_rows_are_a_gap_in_a_frame_and_in_its_files(tmp_path, dropped):
    frame = pd.DataFrame(VALUES, columns=NAMES).drop(dropped)
    frame.to_csv(tmp_path / "a.csv")
    frame.to_parquet(tmp_path / "a.parquet")
    for data in (frame, tmp_path / "a.csv", tmp_path / "a.parquet"):
        with pytest.raises(DataError, match="a gap: there is no row"):
            load_dataset(data)
    assert len(load_dataset(frame.reset_index(drop=True)).values) == 24 - len(dropped)


@pytest.mark.parametrize(
    ("heads", "span"),
    [
        ([y + (q - 1) / 4 for y, q in QUARTERS], QUARTERLY),
        (MONTHS.strftime("%Y%m"), MONTHLY),
        ([f"gdp_{year}" for year in YEARS], ANNUAL),
        ([f"{year}{' forecast' * (year > 2016)}" for year in YEARS], ANNUAL),
    ],
)
def test_periods_across_as_numbers_or_among_words(load, heads, span):
    assert_tidy(load(across(heads)), span)


def test_labels_given_once_or_last_and_repeated_heads(load):
    rows = across(YEARS)
    assert_tidy(load([*rows[:2], rows[0], *rows[2:]]), ANNUAL)
    with pytest.raises(DataError, match="line 5: a second row of periods"):
        load([*rows, *across(range(1972, 1996))])
    last = (line(*v, name) for name, v in zip(NAMES, VALUES.T, strict=True))
    assert_tidy(load([line(*YEARS, "name"), *last]), ANNUAL)
    starts = zip((("US", "gdp"), ("", "cpi"), ("UK", "gdp")), VALUES.T, strict=True)
    rows = [line("", "", *YEARS), *(line(*start, *v) for start, v in starts)]
    assert_tidy(load(rows), ANNUAL, ("US.gdp", "US.cpi", "UK.gdp"))


def test_what_only_looks_like_periods_across(load):
    assert_tidy(load(["Sample,1990,1991", line(*NAMES), *down([()] * 24)]), UNDATED)
    vintages = ("v2001", "v2002", "v2003")
    assert_tidy(load([line("t", *vintages), *down([i] for i in range(1, 25))]), UNDATED, vintages)
    assert_tidy(load([line(*vintages), *down([()] * 24)], variables=vintages), UNDATED, vintages)


def test_a_doubtful_header_gets_a_notice(load):
    for top in (["# three, plain, words"], ["three, plain, words", line(*NAMES)]):
        assert "names from line 1" in load([*top, *down([()] * 24)]).notices[0]


def test_days_as_numbers_in_an_index(load):
    days = pd.bdate_range("2020-01-20", periods=24).strftime("%Y%m%d")
    span = "2020-01-20 to 2020-02-20 (24 periods)"
    assert_tidy(load([line("", *NAMES), *down([day] for day in days)]), span)
