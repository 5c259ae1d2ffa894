"""The point estimators against Li, Plagborg-Møller and Wolf's replication programs."""

import json

import numpy as np
import pytest

from tests.support import fit_data

CASES = [
    f"{model}_{scheme}"
    for model in ("stationary", "levels")
    for scheme in ("observed", "iv", "recursive")
]


def apply(shared, case, options):
    folder = shared / "methods" / "reference"
    table = np.genfromtxt(folder / f"{case}_data.csv", delimiter=",", names=True)
    expected = json.loads((folder / f"{case}_estimates.json").read_text())
    names = table.dtype.names
    target = {
        "identification": {"iv": "instrument"}.get(expected["scheme"], expected["scheme"]),
        "impulse": names[expected["normalising_column"] - 1],
        "responses": [names[expected["response_column"] - 1]],
        "scale": "unit",
        "instrument": "z" if expected["scheme"] == "iv" else None,
    }
    data = np.column_stack([table[name] for name in names])
    return fit_data(options, data, names, target, 20), expected


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", ["var", "bc_var", "lp", "bc_lp"])
def test_responses(shared, case, name):
    options = {"kind": name.removeprefix("bc_"), "bias_correction": name.startswith("bc_")}
    result, expected = apply(shared, case, options)
    wanted = np.array(expected["irf"][name])
    assert np.abs(result.estimate[0, 0] - wanted).max() < 1e-8 * np.abs(wanted).max()


@pytest.mark.parametrize("case", CASES)
def test_diagnostics(shared, case):
    result, expected = apply(shared, case, {"kind": "var", "diagnostics": True, "max_lags": 20})
    wanted = expected["diagnostics"]
    assert result.diagnostics["aic_lags"][0] == wanted["aic_lag"]
    assert result.diagnostics["autocorrelation_p"][0] == pytest.approx(
        wanted["lm_p_value"], abs=1e-8
    )
