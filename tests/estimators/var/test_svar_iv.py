import numpy as np
import pytest

from irfsim.core.estimates import Status
from tests.estimators.shrinkage.cases import IMPACT, SLOPES, run, sample
from tests.estimators.shrinkage.published import gap
from tests.reference import shrinkage as plain

SVAR = {"kind": "svar_iv", "lags": 2}


def shortened(data, start, stop):
    data[:, :start, 0] = data[:, stop:, 0] = np.nan
    return data


@pytest.mark.parametrize(("start", "stop"), [(0, 90), (25, 90), (2, 60), (30, 75)])
def test_the_var_uses_periods_that_the_instrument_lacks(start, stop):
    data = shortened(sample(), start, stop)
    ours = run(SVAR, data, "instrument", responses=["c"])
    response, first_stage_f = plain.svar_iv(data[0], 3, 1, 6, 2)
    assert gap(ours.estimate[0, 0], response) < 1e-9
    assert ours.diagnostics["first_stage_f"] == pytest.approx(first_stage_f)


@pytest.mark.parametrize(("start", "stop"), [(40, 50), (0, 0)])
def test_too_short_an_instrument_is_infeasible(start, stop):
    result = run(SVAR, shortened(sample(), start, stop), "instrument")
    assert (result.status == Status.INFEASIBLE).all()


@pytest.mark.parametrize("fault", ["gap", "constant", "predictable"])
def test_a_useless_instrument_gets_a_status(fault):
    data = sample()
    if fault == "gap":
        data[:, 40, 0] = np.nan
    else:
        data[:, :, 0] = 1.0 if fault == "constant" else np.roll(data[:, :, 1], 1, axis=1)
    assert run(SVAR, data, "instrument").status.all()


def test_a_shock_of_one_standard_deviation():
    ours = run(SVAR, sample(20_000), "instrument", 0, scale="sd")
    assert gap(ours.estimate[0, :, 0], IMPACT[:, 0]) < 0.06


@pytest.mark.parametrize(
    ("interval", "start"),
    [
        ({"kind": "bootstrap", "draws": 200}, 0),
        ({"kind": "bootstrap", "draws": 200, "resampling": "block", "block_length": 5}, 100),
        ({"kind": "delta"}, 100),
    ],
)
def test_intervals_cover(interval, start):
    data = shortened(sample(300, 150), start, 300)
    options = {"kind": "svar_iv", "lags": 1, "interval": interval | {"level": 0.8}}
    result = run(options, data, "instrument", 2, responses=["b", "c"])
    truth = np.transpose([np.linalg.matrix_power(SLOPES, h) @ IMPACT[:, 0] for h in range(3)])[1:]
    assert 0.72 < np.mean((result.lower <= truth) & (truth <= result.upper)) < 0.87
