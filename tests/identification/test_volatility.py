import json

import numpy as np
import pytest
from scipy.linalg import eigh

from irfsim.core.estimator import ESTIMATORS
from irfsim.core.streams import Streams
from irfsim.errors import ConfigError, DataError, OptionError
from tests.identification.common import (
    BREAK,
    IMPACT,
    NAMES,
    PROCESS,
    column,
    fitted,
    least_squares,
    moving_average,
    reference,
    sample,
    us_data,
)
from tests.support import fit, simulate

BROKEN = PROCESS | BREAK


def target(impulse="i", **change):
    return {"identification": "volatility", "impulse": impulse, "volatility": change}


@pytest.mark.parametrize(
    ("case", "weighting", "error"), [("ols", "none", 1e-8), ("gls", "gls", 1e-6)]
)
def test_the_reference_values(shared, case, weighting, error):
    expected = json.loads(reference(shared, "volatility.json").read_text())[case]
    for rank in (1, 2, 3):
        paths = np.array([expected["responses"][f"shock{rank}"][name] for name in NAMES])
        keys = target(start="1979Q3", rank=rank)
        result = fitted(us_data(shared), keys, paths.shape[1] - 1, lags=6, weighting=weighting)
        np.testing.assert_allclose(column(result), paths * np.sign(paths[2, 0]), atol=error)
        assert result.facts[f"Variance ratio {rank}"] == f"{expected['ratios'][rank - 1]:.4g} (var)"
    assert "52 are in the first regime and 117" in result.facts["Rows"]


def test_gls_with_terms_and_scattered_regimes_is_that_of_the_stacked_system():
    data = sample(150, BROKEN, (100, 1, 0.01))
    later = (np.arange(150) >= 60) & (np.arange(150) % 10 > 0)
    _, errors, design = least_squares(data, 1, np.arange(150.0))
    kept = np.arange(1, 150) != 99  # a dummy variable in period 100 drops it
    outcomes, design = np.column_stack([data[n] for n in NAMES])[1:][kept], design[kept]
    errors, regimes = errors[kept], (~later[1:][kept], later[1:][kept])
    for _ in range(100):
        covariances = [errors[rows].T @ errors[rows] / rows.sum() for rows in regimes]
        parts = [
            (np.linalg.inv(s), design[r], outcomes[r])
            for s, r in zip(covariances, regimes, strict=True)
        ]
        gram = sum(np.kron(w, x.T @ x) for w, x, _ in parts)
        stacked = np.linalg.solve(gram, sum((x.T @ y @ w).T.ravel() for w, x, y in parts))
        errors = outcomes - design @ stacked.reshape(3, -1).T
    impact = np.linalg.inv(eigh(*covariances[::-1])[1].T)[:, 1]
    expected = moving_average(stacked.reshape(3, -1)[:, 1:4], 8) @ (impact * np.sign(impact[2]))
    keys = {"trend": "linear", "dummies": ["100"]}
    result = fitted(
        data | {"d": 1.0 * later}, target(variable="d", rank=2), keys=keys, lags=1, weighting="gls"
    )
    np.testing.assert_allclose(column(result), expected.T, rtol=1e-6)


def test_the_break_scales_the_shocks_from_its_share_of_the_sample():
    observed = {"identification": "observed", "impulse": "i"}
    calm, broken = (simulate(each, observed, 0, 50)[0].data[0, :, 0] for each in (PROCESS, BROKEN))
    np.testing.assert_allclose(broken / calm, [1] * 20 + [np.sqrt(5)] * 30)


@pytest.mark.parametrize(("rank", "shock", "sign"), [(1, 2, 1), (2, 0, 1), (3, 1, -1)])
def test_the_truth_is_the_shock_of_that_rank_signed_to_raise_the_impulse(rank, shock, sign):
    samples, problem, truth = simulate(BROKEN, target(rank=rank), 2, 20_000)
    np.testing.assert_allclose(truth[:, 0], sign * np.array(IMPACT)[:, shock])
    np.testing.assert_allclose(fit({"kind": "var"}, samples, problem).estimate[0], truth, atol=0.05)


@pytest.mark.parametrize(
    ("weighting", "interval"),
    [
        ("none", {"kind": "bootstrap"}),
        ("gls", {"kind": "bootstrap"}),
        ("gls", {"kind": "credible"}),
    ],
)
def test_the_draws_have_the_spread_of_the_estimates(weighting, interval):
    samples, problem, _ = simulate(BROKEN, target(), 3, 1000, 300)
    options = {"kind": "var", "lags": 1, "weighting": weighting}
    spread = fit(options, samples, problem).estimate.std(axis=0)
    interval = interval | {"level": 0.6827, "draws": 160}
    found = fit(options | {"interval": interval}, samples.take(slice(12)), problem)
    np.testing.assert_allclose((found.upper - found.lower).mean(axis=0) / 2, spread, rtol=0.2)
    alone = ESTIMATORS.build(options | {"interval": interval})
    last = alone.apply(samples.take([11]), problem, Streams(0, [11], "estimator"))
    np.testing.assert_array_equal(last.lower[0], found.lower[11])


@pytest.mark.parametrize("weighting", ["none", "gls"])
def test_the_shock_series_has_variance_one_and_then_its_ratio(weighting):
    result = fitted(sample(200, BROKEN), target(start=81), weighting=weighting)
    squares = np.square(result.shocks()["i"].to_numpy())
    assert squares[:76].mean() == pytest.approx(1)
    assert f"{squares[76:].mean():.4g} (var)" == result.facts["Variance ratio 1"]


def test_only_a_weak_change_is_cautioned():
    data = sample(500, BROKEN)
    assert "Use a date at which" in fitted(data, target(start=451)).cautions[0]
    assert not fitted(data, target(start=201)).cautions
    assert "mixed or swapped" in fitted(sample(500), target(start=201)).cautions[0]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {}, "say when the volatility changes"),
        ({"start": 999}, {}, "volatility.start: '999' leaves no periods"),
        ({"start": 80, "rank": 4}, {}, "there are 3 shocks"),
        ({"variable": "x"}, {}, "must be 0 in the first regime"),
        ({"start": 80}, {"interval": {"kind": "bootstrap", "resampling": "wild"}}, "wild draws"),
        ({"start": 80}, {"interval": "delta"}, "has no formula"),
        ({"start": 80}, {"bias_correction": True}, "does not support a change"),
        ({"start": 80}, {"kind": "glp_bvar"}, "does not support identification 'volatility'"),
        ({"start": 7}, {}, "a regime has 2 observations, and needs 4"),
        ({"start": 190}, {"weighting": "gls"}, "a regime has 11 observations, and needs 17"),
    ],
)
def test_what_cannot_be_estimated_is_refused(change, options, message):
    with pytest.raises((ConfigError, DataError), match=message):
        fitted(sample(), target(**change), **options)


@pytest.mark.parametrize(
    ("process", "keys", "message"),
    [
        (PROCESS, target(), "needs a break"),
        (BROKEN, target(start=50), "needs real data"),
        (BROKEN, {"impulse": "i", "scale": "unit"}, "differs before and after"),
        (BROKEN, {"identification": "instrument", "impulse": "i", "scale": "sd"}, "differs before"),
        (
            PROCESS | {"innovations": {"break_at": 0.5, "variance_ratios": [2, 2, 1]}},
            target(),
            "shares",
        ),
        (
            PROCESS | {"innovations": {"break_at": 0.5, "variance_ratios": [2]}},
            target(),
            "3 ratios",
        ),
    ],
)
def test_a_study_without_one_truth_is_refused(process, keys, message):
    with pytest.raises(OptionError, match=message):
        simulate(process, keys, 2, 50)


@pytest.mark.parametrize("interval", ["bootstrap", "credible"])
def test_draws_keep_the_estimates_sign_where_the_impulse_hardly_moves(interval):
    data = sample(400, PROCESS | BREAK | {"impact": np.eye(3).tolist()})
    result = fitted(data, target("x", start=161), lags=1, interval={"kind": interval, "draws": 200})
    ends = np.array([column(result, name)[2, 0] for name in ("lower", "upper")])
    assert (ends * np.sign(column(result)[2, 0]) > 0.7).all()
