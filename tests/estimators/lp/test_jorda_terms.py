"""`jorda_lp` with a trend, seasons, pulses and an exogenous series, against least squares."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from irfsim.errors import OptionError
from tests.estimators.lp.cases import INSTRUMENT, RECURSIVE, economy, posed
from tests.reference.projections import ahead, lagged, least_squares, wald_f
from tests.support import fit

D = economy()
TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": [1, 60, 138], "exogenous": ["oil"]}
JORDA = {"kind": "jorda_lp", "lags": 2} | TERMS


def unmodelled(frame):
    t = pd.Series(np.arange(len(frame), dtype=float))
    dummies = [*(t % 4 == s for s in (1, 2, 3)), *(t + 1 == p for p in TERMS["dummies"])]
    return [frame.one, t / 100, (t / 100) ** 2, frame.oil, *(1.0 * each for each in dummies)]


def test_the_slopes_are_those_of_least_squares_and_the_impact_is_the_vars():
    samples, problem = posed([D], {"impulse": "g"})
    found = fit(JORDA, samples, problem).estimate[0]
    impact = fit(JORDA | {"kind": "var"}, samples, problem).estimate[0, :, 0]
    assert_allclose(found[:, 0], impact)
    controls = [*unmodelled(D), *lagged(D, ["g", "y"], 1)]
    for row, name in enumerate(["g", "y"]):
        for h in range(1, 5):
            slopes = least_squares(ahead(D[name], h), [D.g, D.y], controls)[0]
            assert_allclose(found[row, h], slopes @ impact, rtol=1e-7)


def test_the_errors_count_only_the_pulses_within_the_rows():
    """The last variable's unit shock has a known impact, so its errors are one regression's."""
    samples, problem = posed([D], RECURSIVE | {"scale": "unit", "responses": ["g"]})
    found = fit(JORDA | {"interval": "hc1"}, samples, problem).se[0, 0]
    controls = [D.g, *unmodelled(D), *lagged(D, ["g", "y"], 1)]
    for h in range(1, 5):
        variance = least_squares(ahead(D.g, h), [D.y], controls)[1][0, 0]
        assert_allclose(found[h], np.sqrt(variance), rtol=1e-7)


@pytest.mark.parametrize("kind", ["jorda_lp", "var"])
def test_the_first_stage_at_a_lead_is_the_projections(kind):
    samples, problem = posed([D], INSTRUMENT | {"lead": 3})
    found, lp = (fit(JORDA | {"kind": k}, samples, problem).diagnostics for k in (kind, "lp"))
    assert_allclose(found["first_stage_f"], lp["first_stage_f"])
    if kind == "jorda_lp":
        controls = [*unmodelled(D), *lagged(D, ["z", "g", "y"], 2)]
        assert_allclose(found["first_stage_robust_f"], wald_f(ahead(D.g, 3), [D.z], controls))


@pytest.mark.parametrize("interval", ["volatility_robust", "kilian_kim"])
def test_added_trends_and_seasons_change_neither_orders_nor_bounds(interval):
    t = np.arange(len(D))
    moved = D.assign(g=D.g + 0.01 * t + (t % 4 == 1), y=D.y - 0.02 * t**2)
    options = JORDA | {"lags": "aic", "max_lags": 4, "interval": interval}
    found = fit(options, *posed([D, moved], {"impulse": "g"}))
    assert_array_equal(*found.diagnostics["lags"])
    assert np.isfinite(found.upper).all()
    assert_allclose(*found.upper, rtol=1e-6)


def test_the_bootstrap_of_tuples_refuses_them():
    with pytest.raises(OptionError, match=r"no place for `trend`.*newey_west"):
        fit(JORDA | {"interval": "bootstrap"}, *posed([D], RECURSIVE))
