"""At the ends of a set, the textbook test of the instrument just rejects."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

from irfsim.core.estimates import SetShape
from irfsim.errors import OptionError
from tests.estimators.lp.cases import INSTRUMENT, THRESHOLD, economy, lp
from tests.estimators.panel.cases import drawn, fit, posed
from tests.reference.projections import ahead, lagged, least_squares
from tests.support import cautions

D = economy(300)
SET = {"kind": "anderson_rubin", "level": 0.9}
PANEL = {"identification": "instrument", "impulse": "x", "instrument": "z"}


@pytest.mark.parametrize("quantity", ["response", "multiplier"])
def test_each_regime_has_its_own_set(quantity):
    target = INSTRUMENT | {"state": THRESHOLD, "quantity": quantity, "responses": ["g", "y"]}
    result = lp(D, target, range(3), same_sample=True, common=["y"], interval=SET | {"lags": 3})
    high, summed = (D["slack"].shift() > 0.2) * 1.0, quantity == "multiplier"
    switching = [D["one"], *lagged(D, "zg", 2)]
    controls = [*switching, *(each * high for each in switching), *lagged(D, "y", 2)]
    for regime in (0, 1):
        for end in (result.lower[0, 3 + regime, 2], result.upper[0, 3 + regime, 2]):
            outcome = ahead(D["y"], 2, summed) - end * ahead(D["g"], 2 * summed, summed)
            instruments = [D["z"] * (1 - high), D["z"] * high]
            slopes, covariance, _ = least_squares(outcome, instruments, controls, 3)
            statistic = slopes[regime] ** 2 / covariance[regime, regime]
            assert stats.chi2.sf(statistic, 1) == pytest.approx(0.1)


def test_the_difference_combines_the_regimes_sets_by_bonferroni():
    target = INSTRUMENT | {"state": THRESHOLD, "responses": ["y"]}
    own, wide = (lp(D, target, interval=SET | {"level": level}) for level in (0.9, 0.95))
    np.testing.assert_allclose(own.lower[0, 2], wide.lower[0, 1] - wide.upper[0, 0])
    np.testing.assert_allclose(own.upper[0, 2], wide.upper[0, 1] - wide.lower[0, 0])
    useless = D.assign(z=D["z"].where(D["slack"].shift() > 0.2, D["oil"].to_numpy()[::-1]))
    weak = lp(useless, target, interval=SET | {"band": "bonferroni"})
    assert (weak.set_shape[0, 1] == SetShape.INTERVAL).all()
    assert (weak.set_shape[0, 2] == SetShape.LINE).all()


@pytest.mark.parametrize(
    "errors",
    [
        {"kind": "cluster"},
        {"kind": "cluster", "by": "both", "critical": "normal"},
        {"kind": "driscoll_kraay", "lags": 2},
        {"kind": "ewc"},
    ],
    ids=str,
)
def test_a_panels_set_inverts_the_test_with_its_errors(errors):
    series, options = drawn(gaps=True, units=20), {"lags": 0, "effects": "both"}
    result = fit(
        *posed([series], "zxy", [2], **PANEL), **options, interval=SET | {"errors": errors}
    )
    for end in (result.lower[0, 0, 2], result.upper[0, 0, 2]):
        net = np.full(series["y"].shape, np.nan)
        net[:, :-2] = series["y"][:, 2:] - end * series["x"][:, :-2]
        reduced = posed([series | {"y": net}], "zy", [0])
        test = fit(*reduced, **options, interval=errors | {"level": 0.9})
        assert min(abs(test.lower[0, 0, 0]), abs(test.upper[0, 0, 0])) < 1e-9


@pytest.mark.parametrize(
    ("options", "state", "message"),
    [
        ({"bias_correction": "jackknife"}, None, "jackknife"),
        ({}, {"kind": "threshold", "variable": "w"}, "Drop `state`"),
        ({"interval": SET | {"errors": {"kind": "cluster", "level": 0.8}}}, None, "out of"),
        (
            {"interval": SET | {"errors": {"kind": "driscoll_kraay", "kernel": "uniform"}}},
            None,
            "uni",
        ),
    ],
    ids=["jackknife", "state", "level", "uniform"],
)
def test_a_panel_refuses_what_is_not_one_ratio(options, state, message):
    samples, problem = posed([drawn()], "zxy", [0], ("w",), **PANEL, state=state)
    with pytest.raises((OptionError, ValidationError), match=message):
        fit(samples, problem, **{"interval": SET} | options)


def test_a_common_instrument_is_not_clustered_by_unit_in_silence():
    _, problem = posed([drawn()], "mxy", **PANEL | {"instrument": "m"})
    (text,) = cautions({"kind": "panel_lp", "interval": SET}, problem)
    assert "common to all units" in text


def test_an_exact_first_stage_gives_the_usual_interval():
    """On impact, the impulse variable of a recursive multiplier is its own instrument."""
    batch = [drawn(seed=seed) for seed in range(12)]
    posing = posed(batch, "xy", [0], identification="recursive", quantity="multiplier")
    found, usual = (fit(*posing, interval=kind) for kind in ("anderson_rubin", "cluster"))
    np.testing.assert_allclose(found.lower, usual.lower, equal_nan=False)
