"""Trends, seasons, pulses and exogenous series among the essential controls."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irfsim.errors import OptionError
from tests.estimators.many_controls.cases import IDENTIFICATIONS, KINDS, drawn, economy
from tests.reference.many_controls import Stages, subspace_loop
from tests.support import fit

TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": [1, 60, 117], "exogenous": ["oil"]}
OPTIONS = {"lags": 2, "long_run_horizon": 2} | TERMS
T = np.arange(120)
OIL = np.random.default_rng(5).standard_normal((2, 120, 1))


def posed(identification, replications=1, **target):
    samples, problem = economy(identification, replications=replications, **target)
    return replace(samples, extras=OIL[:replications]), replace(problem, extras=("oil",))


def columns(item=0):
    dummies = [*(s == T % 4 for s in (1, 2, 3)), *(p == T + 1 for p in TERMS["dummies"])]
    return np.column_stack([T / 100, (T / 100) ** 2, OIL[item], *dummies])


@pytest.mark.parametrize("first_stage_lags", [True, False])
@pytest.mark.parametrize("identification", IDENTIFICATIONS)
def test_base_and_subspace_agree_with_least_squares(identification, first_stage_lags):
    samples, problem = posed(identification, replications=2)
    options = OPTIONS | {"first_stage_lags": first_stage_lags}
    plain = {"lags": 2, "reach": 2, "first_stage_lags": first_stage_lags}
    for item, own, subsets in (
        (1, {"kind": "base_lp"}, [[]]),
        (0, {"kind": "subspace_lp", "dimension": 3, "draws": 4}, drawn(12, 3, 4)),
    ):
        data, panel = samples.data[item], samples.controls[item]
        expected = subspace_loop(data, panel, problem, subsets, terms=columns(item), **plain)
        if identification == "long_run":
            expected /= expected[problem.responses.index(problem.impulse), 0]
        found = fit(options | own, samples, problem).estimate[item]
        assert_allclose(found, expected, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("kind", [{"kind": "base_lp"}, {"kind": "subspace_lp", "dimension": 0}])
def test_the_shocks_size_counts_only_the_pulses_within_the_rows(kind):
    samples, problem = posed("recursive", scale="sd")
    stage = Stages(samples.data[0], samples.controls[0], problem, [], 2, terms=columns())
    found = fit(OPTIONS | kind, samples, problem).estimate[0]
    assert_allclose(found, stage.slopes() * stage.shock_sd(), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("kind", [{"kind": "base_lp"}, {"kind": "subspace_lp", "dimension": 0}])
@pytest.mark.parametrize("interval", ["hc1", "volatility_robust"])
def test_the_errors_are_those_of_lp(kind, interval):
    samples, problem = posed("observed")
    options = {"lags": 2, "interval": interval} | TERMS
    found, lp = (fit(options | each, samples, problem) for each in (kind, {"kind": "lp"}))
    assert_allclose([found.estimate, found.se], [lp.estimate, lp.se], rtol=1e-6)


@pytest.mark.parametrize(
    "kind",
    [
        *({"kind": kind} for kind in KINDS if kind != "lasso_lp"),
        {"kind": "base_lp", "interval": {"kind": "bootstrap", "draws": 24}},
    ],
)
def test_an_added_trend_changes_nothing(kind):
    samples, problem = posed("recursive")
    moved = replace(samples, data=samples.data + T[:, None] * [0.01, 3, 0.001, -0.1])
    found, expected = (fit(OPTIONS | kind, each, problem) for each in (moved, samples))
    assert np.isfinite(found.estimate).all()
    assert_allclose(found.estimate, expected.estimate, rtol=1e-6, atol=1e-8)
    if "interval" in kind:
        assert np.isfinite(found.upper).all()
        assert_allclose(found.upper, expected.upper, rtol=1e-4, atol=1e-8)


def test_the_lasso_takes_all_but_pulses():
    samples, problem = posed("recursive")
    options = OPTIONS | {"kind": "lasso_lp"}
    assert np.isfinite(fit(options | {"dummies": []}, samples, problem).estimate).all()
    with pytest.raises(OptionError, match="nothing forecasts a pulse"):
        fit(options, samples, problem)


def test_a_control_can_be_exogenous_but_not_in_a_bootstrap():
    samples, problem = economy("observed")
    options = {"kind": "base_lp", "lags": 2, "exogenous": ["g3"]}
    found, lp = (fit(options | {"kind": k}, samples, problem) for k in ("base_lp", "lp"))
    assert_allclose(found.estimate, lp.estimate, rtol=1e-7)
    with pytest.raises(OptionError, match="'g3' cannot also be exogenous"):
        fit(options | {"interval": "bootstrap"}, samples, problem)
