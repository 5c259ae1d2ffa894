import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from irfsim.intervals import averaged
from irfsim.intervals.averaged import block_variance
from tests.estimators.many_controls.cases import IDENTIFICATIONS, drawn, economy
from tests.reference.many_controls import Stages, least_squares
from tests.support import fit

BLOCKS = {"kind": "block_bootstrap"}


def _fitted(identification, interval):
    """Three subsets' stages, our standard errors, and the divisor that scales the slopes."""
    samples, problem = economy(identification, horizon=3, responses=("b", "c"), cumulate=("c",))
    options = {"kind": "subspace_lp", "lags": 2, "dimension": 5, "draws": 3, "long_run_horizon": 1}
    result = fit(options | {"interval": {"level": 0.9, **interval}}, samples, problem)
    assert_allclose(result.upper - result.estimate, result.estimate - result.lower, atol=1e-12)
    stages = [
        Stages(samples.data[0], samples.controls[0], problem, s, 2, 1) for s in drawn(12, 5, 3)
    ]
    divisor = np.mean([s.slopes()[0, 0] for s in stages]) if identification == "long_run" else 1
    return stages, (result.upper - result.estimate)[0] / norm.ppf(0.95), abs(divisor)


@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_buckland_bands_follow_from_statsmodels_newey_west_errors(identification):
    from statsmodels.api import OLS

    stages, errors, divisor = _fitted(identification, {"kind": "buckland"})
    for horizon in range(4):
        hac = {"cov_type": "HAC", "cov_kwds": {"maxlags": horizon, "use_correction": False}}
        fits = [OLS(*stage.second(1, horizon)).fit(**hac) for stage in stages]
        slopes, own = np.array([(each.params[0], each.bse[0]) for each in fits]).T
        expected = np.mean(np.hypot(own, slopes - slopes.mean())) / divisor
        assert errors[1, horizon] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("horizon", "block_length"), [(0, None), (3, None), (1, 7)])
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_bootstrap_bands_match_literal_refitting(identification, horizon, block_length):
    stages, errors, divisor = _fitted(identification, BLOCKS | {"block_length": block_length})
    length, rows = block_length or max(horizon, 1), len(stages[0].second(1, horizon)[0])
    starts = np.random.default_rng(0).integers(rows - length + 1, size=(10_000, rows // length + 1))
    order = (starts[:, :, None] + np.arange(length)).reshape(len(starts), -1)[:, :rows]
    draws = 0
    for stage in stages:
        outcome, regressors = stage.second(1, horizon)
        fitted = regressors @ least_squares(regressors, outcome)
        draws += (fitted + (outcome - fitted)[order]) @ np.linalg.pinv(regressors)[0] / len(stages)
    assert errors[1, horizon] == pytest.approx(draws.std() / divisor, rel=0.025)


@pytest.mark.parametrize("strip_values", [1, 10**6])
@pytest.mark.parametrize("length", [2, 3, 6])
def test_the_block_variance_is_that_of_every_possible_draw(length, strip_values, monkeypatch):
    monkeypatch.setattr(averaged, "_STRIP_VALUES", strip_values)
    influence, residuals = np.random.default_rng(1).standard_normal((2, 3, 7))
    draws = [
        np.sum(influence * residuals[:, np.add.outer(starts, range(length)).ravel()[:7]])
        for starts in itertools.product(range(8 - length), repeat=-(-7 // length))
    ]
    assert block_variance(influence, residuals, length) == pytest.approx(np.var(draws), rel=1e-12)


def test_a_block_as_long_as_the_sample_loses_the_band_and_keeps_the_estimate():
    samples, problem = economy("recursive", responses=("c",))
    result = fit({"kind": "base_lp", "interval": BLOCKS | {"block_length": 500}}, samples, problem)
    assert np.isnan(result.lower).all() and np.isfinite(result.estimate).all()


def test_entries_that_hold_by_construction_are_exact():
    samples, problem = economy("recursive", responses=("a", "b"))
    result = fit({"kind": "subspace_lp", "draws": 9, "interval": BLOCKS}, samples, problem)
    for values in (result.estimate, result.lower, result.upper):
        assert values[0, :, 0].tolist() == [0, 1]
