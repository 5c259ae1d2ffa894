"""Long-format panels: values go by unit and period, never by row."""

import numpy as np
import pandas as pd
import pytest

from irfsim.data.choosing import Roles
from irfsim.data.dataset import load_dataset
from irfsim.data.options import DataOptions
from irfsim.errors import DataError, OptionError

RANDOM = np.random.default_rng(8)
INDEX = pd.MultiIndex.from_product([range(1, 61), range(1, 41)], names=["id", "t"])
FULL = pd.DataFrame(RANDOM.normal(size=(len(INDEX), 2)), index=INDEX, columns=["y", "x"])
PANEL = FULL.sample(frac=0.9, random_state=0)
CUBE = PANEL.reindex(INDEX).to_numpy().reshape(60, 40, 2)


def load(data, roles=None, **options):
    return load_dataset(data, DataOptions(**{"unit": "id"} | options), roles)


def test_a_shuffled_panel_with_gaps(tmp_path):
    PANEL.to_csv(tmp_path / "a.csv")
    for data in (PANEL, PANEL.reset_index(), tmp_path / "a.csv"):
        dataset = load(data)
        assert dataset.span() == "60 units, periods 1 to 40 (40 in all), with 2,160 complete rows"
        np.testing.assert_array_equal(dataset.values, CUBE)
    renamed = PANEL.reset_index().rename(columns={"t": "wave"}).assign(founded="1990-01-01")
    np.testing.assert_array_equal(load(renamed, period="wave").values, CUBE)


def test_transforms_stay_within_a_unit_and_stop_at_a_gap():
    values = load(PANEL, transform={"y": "diff", "x": "cumsum"}, start=2).values
    np.testing.assert_array_equal(values[..., 0], np.diff(CUBE[..., 0]))
    begun = ~np.isnan(CUBE[:, 0, 1])
    np.testing.assert_array_equal(values[begun, :, 1], np.cumsum(CUBE[begun, :, 1], axis=1)[:, 1:])


def test_a_common_shock_from_a_second_file_and_an_exposure():
    panel = PANEL.reset_index().assign(year=lambda f: f.pop("t") + 1979, s=lambda f: f.id / 10)
    shock = pd.DataFrame({"year": range(1980, 2010), "z": RANDOM.normal(size=30)})
    dataset = load([panel, shock], Roles("z", unmodelled=("s",)), variables=["y"])
    assert (dataset.names, dataset.common()) == (("z", "y"), ("z",))
    np.testing.assert_array_equal(dataset.values[7, :, 0], [*shock.z, *[np.nan] * 10])
    np.testing.assert_array_equal(np.nanmax(dataset.extras, axis=(1, 2)), np.arange(1, 61) / 10)


def test_panels_from_stacked_series_and_from_periods_across():
    stacked = PANEL.rename(lambda t: t + 1979, level="t").rename_axis(["id", "year"], axis=0)
    stacked = stacked.rename_axis("name", axis=1).stack().rename("value")
    for data in (stacked.reset_index(), stacked.unstack("year").reset_index()):
        np.testing.assert_array_equal(load(data, variables=["y", "x"]).values, CUBE)


def test_faults_of_a_panel():
    rows = FULL.reset_index()
    with pytest.raises(DataError, match=r"row 2401: duplicate date period 3 for the unit '2'.* 43"):
        load(pd.concat([rows, rows[42:43]]))
    with pytest.raises(DataError, match="row 1001: 'id' is empty"):
        load(rows.assign(id=rows.id.mask(rows.index == 1000)))
    with pytest.raises(DataError, match="row 1001, column 'y': 'oops' is not a number"):
        load(rows.assign(y=rows.y.astype(object).mask(rows.index == 1000, "oops")))
    with pytest.raises(DataError, match="name its column of units under `unit`"):
        load(rows, unit=None)
    with pytest.raises(OptionError, match="no column 'firm'"):
        load(rows, unit="firm")
    with pytest.raises(OptionError, match="column of periods"):
        load(rows.rename(columns={"t": "wave"}))
