"""Against the reference values of two small panels, which pyfixest and the authors' code match."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.estimators.panel.cases import fit, posed

ERRORS = {
    "unit": {"kind": "cluster", "by": "unit"},
    "time": {"kind": "cluster", "by": "period"},
    "twoway": {"kind": "cluster", "by": "both"},
    "dk": {"kind": "driscoll_kraay"},
}


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "methods" / "nonlinear" / "reference"


def series(folder, name):
    wide = pd.read_csv(folder / f"{name}.csv").set_index(["unit", "period"]).unstack()
    return {column: wide[column].reindex(columns=range(1, 31)).to_numpy() for column in "yxms"}


@pytest.mark.parametrize("name", ["panel_balanced", "panel_unbalanced"])
def test_estimates_and_every_kind_of_error(folder, name):
    data, expected = series(folder, name), pd.read_csv(folder / "panel_expected.csv")
    rows = expected[expected.file == name]
    assert len(rows) > 30
    for row in rows.itertuples():
        posing = posed([data], "xy", [row.horizon])
        options = {"effects": row.effects, "form": row.form, "lags": row.lags}
        options["bias_correction"] = "jackknife" if row.jackknife else "none"
        for column, interval in ERRORS.items():
            interval = interval | ({"lags": row.dk_lags} if column == "dk" else {})
            for prefix, rule in (("raw", "none"), ("se", "effects")):
                found = fit(*posing, interval=interval | {"small_sample": rule}, **options)
                np.testing.assert_allclose(
                    [found.estimate[0, 0, -1], found.se[0, 0, -1]],
                    [row.estimate, getattr(row, f"{prefix}_{column}")],
                    rtol=1e-8,
                    atol=1e-10,
                    err_msg=f"{prefix}_{column}: {row}",
                )


def test_a_common_shock_with_leverage_corrected_errors(folder):
    for row in pd.read_csv(folder / "panel_macro_expected.csv").fillna("").itertuples():
        found = fit(
            *posed([series(folder, row.file)], "my", [row.horizon], extras=["s"]),
            lags=2,
            lags_up_to_horizon=True,
            effects=row.effects,
            exposure=row.exposure or None,
            interval={"kind": "cluster", "by": "period", "small_sample": "hc2"},
        )
        upper = row.estimate + stats.t.ppf(0.975, row.df_hc2) * row.se_hc2
        np.testing.assert_allclose(
            [found.estimate[0, 0, -1], found.se[0, 0, -1], found.upper[0, 0, -1]],
            [row.estimate, row.se_hc2, upper],
            rtol=1e-8,
        )
