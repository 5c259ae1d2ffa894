"""The files on which the first release failed, and `inspect`."""

import numpy as np
import pytest
from typer.testing import CliRunner

from irfsim.cli.app import app
from irfsim.config.spec import load_spec
from irfsim.data.dataset import load_dataset


@pytest.mark.parametrize(
    "name",
    [
        *("comment-as-header/data.dat", "daily-holidays/data.csv", "stacked-header/data.csv"),
        *("event-dates-called-duplicates/data.csv", "event-dates-called-duplicates/hourly.csv"),
        *("index-becomes-variable/data.csv", "label-columns-before-date/data.csv"),
        *("stata-and-matlab-files/data.dta", "stata-and-matlab-files/data.mat"),
        *("missing-code-123456789/data.csv", "true-false-shock/data.csv"),
        *("xml-saved-as-xls/data.xls", "year-once-month-names/data.csv"),
        *("years-across-columns/data.csv", "instrument-gap/data.csv"),
    ],
)
def test_each_file_reads_as_its_clean_copy(shared, name):
    path = shared / "faults" / "files" / name
    spec = load_spec(path.with_name("spec.yaml"))
    options = spec.settings.data.model_copy(update={"zero_gaps": ("z",) * ("-gap" in name)})
    found, clean = (
        load_dataset(p, options, spec.roles()) for p in (path, path.with_name("clean.csv"))
    )
    assert found.names == clean.names
    np.testing.assert_array_equal(found.values, clean.values)


def test_inspect_shows_the_series_even_if_they_make_no_sample(workdir):
    rows = ["A title", "", "date,gdp,rate,note", "2001Q1,100,1,a", "2001Q2,110,,b"]
    (workdir / "a.csv").write_text("\n".join([*rows, "2001Q3,121,3,c", "2001Q4,120,4,d"]))
    (workdir / "s.yaml").write_text("data: {variables: [gdp, rate], transform: {gdp: 100 growth}}")
    result = CliRunner().invoke(app, ["inspect", "s.yaml", "--data", "a.csv"])
    shown = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert shown[:4] == [
        "a.csv: 3 series",
        "skipped line 1: A title",
        "",
        "Frequency: quarterly, 2001Q1 to 2001Q4",
    ]
    assert "gdp variable 2001Q1 2001Q4 4 0 100, 110, 121 100 growth 10, 10, -0.8264463" in shown
    assert "rate variable 2001Q1 2001Q4 3 1 1, 3, 4 level" in shown
    assert "Not used: note" in shown
    assert "a gap" in str(result.exception)
