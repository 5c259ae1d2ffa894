"""The bootstrap engine, its two models, and the estimators' use of them."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

from irfsim.core.streams import Streams
from irfsim.intervals.bootstrap import Bootstrap, DrawnEstimate
from irfsim.intervals.distributions import Draws
from irfsim.intervals.tuples import ImpactSampler, TupleBootstrap, TupleModel
from irfsim.intervals.var_model import VarModel
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import unpack
from tests.intervals.common import BIVARIATE, apply, series
from tests.reference.var import design, least_squares, plain_paths, plain_pope, plain_var
from tests.studies import plugin
from tests.support import fit, simulate


def generator():
    return np.random.default_rng(7)


def resampled(residuals, count=19, **options):
    return unpack(Bootstrap(**options).resample(residuals, generator(), count), count)


@pytest.mark.parametrize("length", [1, 4])
def test_blocks_are_runs_of_rows_less_their_means(length):
    residuals = series(23, 2)
    scheme = Bootstrap(resampling="block", block_length=length)
    starts = unpack(scheme.block_starts(23, generator(), 19), 19)
    assert (starts.min(), starts.max()) == (0, 23 - length)
    blocks = np.array([residuals[start : start + length] for start in range(24 - length)])
    expected = (blocks - blocks.mean(axis=0))[starts].reshape(19, -1, 2)[:, :23]
    found = resampled(residuals, resampling="block", block_length=length)
    assert_allclose(found, expected, atol=1e-12)
    assert np.array_equal(resampled(residuals), found) == (length == 1)


def test_wild_multipliers_are_standard_normal_and_shared_by_a_row():
    residuals = series(50, 2)
    multipliers = resampled(residuals, 2000, resampling="wild") / residuals
    assert_allclose(multipliers[..., 0], multipliers[..., 1])
    moments = [np.mean(multipliers**power) for power in (1, 2, 4)]
    assert_allclose(moments, [0, 1, 3], atol=0.01, rtol=0.03)
    assert np.abs(np.corrcoef(multipliers[..., 0].T) - np.eye(50)).max() < 0.1


@dataclass
class Fixed:
    """A model whose draws are given."""

    values: np.ndarray
    truth: np.ndarray | None
    size = 20_000

    def draw(self, scheme, generator, count):
        drawn, self.values = self.values[:count], self.values[count:]
        return drawn


@pytest.mark.parametrize("center", [None, np.array([3.0])])
@pytest.mark.parametrize("method", ["efron", "hall", "percentile_t"])
def test_bounds_follow_their_definitions(method, center):
    values = generator().exponential(size=(99, 1))
    scheme = Bootstrap(draws=99, level=0.8, method=method)
    estimate = DrawnEstimate(np.array([2.0]), np.array([0.5]))
    found = scheme.run(Fixed(values, center), lambda v: DrawnEstimate(v, 1 + v), None, estimate)
    found = found.pointwise(0.8)
    gaps = values - (2.0 if center is None else 3.0)
    low, high = np.quantile(gaps, [0.1, 0.9], method="hazen")
    t_low, t_high = np.quantile(gaps / (1 + values), [0.1, 0.9], method="hazen")
    expected = {
        "efron": (2 + low, 2 + high),
        "hall": (2 - high, 2 - low),
        "percentile_t": (2 - t_high / 2, 2 - t_low / 2),
    }
    assert_allclose([found.lower.item(), found.upper.item()], expected[method])


def test_failed_draws_are_counted_and_too_many_void_the_bounds():
    values = generator().standard_normal((100, 2))
    values[:10, 0] = values[:11, 1] = np.nan
    draws = Draws(values)
    (lower,), (upper,), _ = draws.pointwise(0.95)
    assert_allclose(
        [lower[0], upper[0]], np.quantile(values[10:, 0], [0.025, 0.975], method="hazen")
    )
    assert np.isnan(lower[1])
    assert draws.failed.tolist() == [10, 11]


@np.errstate(invalid="ignore")
def test_a_singular_draw_fails_though_its_standard_error_is_zero():
    values = np.ones((20, 2))
    values[0, 1] = np.nan
    estimate = DrawnEstimate(np.ones(2), np.zeros(2))
    scheme = Bootstrap(draws=20, method="percentile_t")
    found = scheme.run(Fixed(values, None), lambda v: DrawnEstimate(v, np.zeros(2)), None, estimate)
    assert found.failed.tolist() == [0, 1]


def test_few_draws_give_their_extremes_and_the_worst_entrys_failures():
    values = generator().standard_normal((20, 2))
    values[0, 1] = np.nan
    found = Bootstrap(draws=20).run(
        Fixed(values, None), DrawnEstimate, None, DrawnEstimate(np.zeros(2))
    )
    (lower,), (upper,), _ = found.pointwise(0.99)
    assert_allclose([lower, upper], [np.nanmin(values, axis=0), np.nanmax(values, axis=0)])
    assert found.diagnostics["failed_draws"] == 1


def test_a_block_is_at_most_half_of_the_rows():
    def upper(length):
        scheme = {"kind": "bootstrap", "draws": 20, "resampling": "block", "block_length": length}
        return apply({"kind": "var", "lags": 1, "interval": scheme}, series(41)).upper

    assert np.array_equal(upper(1000), upper(20)) and not np.array_equal(upper(20), upper(19))


@pytest.mark.parametrize(
    ("errors", "interval"),
    [("hc1", {"kind": "delta", "form": "robust"}), ("volatility_robust",) * 2],
)
def test_a_vars_t_ratios_use_the_errors_that_are_named(errors, interval):
    scheme = {"kind": "bootstrap", "draws": 20, "method": "percentile_t", "errors": errors}
    drawn, plain = (apply({"kind": "var", "interval": i}, series()) for i in (scheme, interval))
    assert_allclose(drawn.se, plain.se)


@pytest.mark.parametrize("keep_intercept", [False, True])
def test_var_draws_obey_the_model(keep_intercept):
    data = series(60)
    batch, scale = Batch.scaled(data[None])
    scaled = data / scale
    slopes = plain_pope(scaled, 2)
    model = VarModel.fitted(batch, 0, slopes, keep_intercept)
    draws = model.draw(Bootstrap(), generator(), 43).data + scaled.mean(axis=0)
    x = design(scaled, 2)
    intercept = (scaled[2:] - x[:, 1:] @ slopes.T).mean(axis=0)
    if keep_intercept:
        intercept = least_squares(x, scaled[2:])[0]
    innovations = resampled(plain_var(scaled, 2)[1] * np.sqrt(58 / 51), 43)
    for draw, expected in zip(draws, innovations, strict=True):
        assert (
            np.abs(design(np.vstack([scaled, scaled[:1]]), 2) - design(draw, 2)[0])
            .max(axis=1)
            .min()
            < 1e-12
        )
        assert_allclose(
            draw[2:] - intercept - design(draw, 2, False) @ slopes.T, expected, atol=1e-9
        )


def test_kilians_bootstrap_corrects_every_draw():
    data = series(60, 2, persistence=0.8)
    scheme = {"kind": "bootstrap", "draws": 60}
    result = apply({"kind": "var", "lags": 2, "bias_correction": True, "interval": scheme}, data)
    batch, scale = Batch.scaled(data[None])
    model = VarModel.fitted(batch, 0, plain_pope(data / scale, 2))
    draws = model.draw(Bootstrap(), Streams(0, [0], "estimator")[0], 60).data * scale
    paths = [
        plain_paths(plain_pope(draw, 2), np.linalg.cholesky(plain_var(draw, 2)[2])[:, 1], 5)
        for draw in draws
    ]
    expected = np.quantile(paths, [0.025, 0.975], axis=0, method="hazen")
    assert_allclose([result.lower[0], result.upper[0]], expected, rtol=1e-6)


def test_projection_bootstrap_is_centered_on_the_var():
    data = series(70, 1, persistence=0.7)
    scheme = {"kind": "bootstrap", "draws": 40, "resampling": "wild"}
    options = {"kind": "lp", "lags": 0, "lag_augmentation": True, "interval": scheme}
    result = apply(options, data, 4, impulse="a", scale="unit")

    def regress(sample):
        x, y = design(sample, 2)[:-3], sample[5:, 0]
        coefficients = least_squares(x, y)
        return coefficients[1], np.linalg.norm(np.linalg.pinv(x)[1] * (y - x @ coefficients))

    slopes = plain_pope(data, 1)
    model = VarModel.fitted(Batch.scaled(data[None])[0], 0, slopes)
    draws = model.draw(Bootstrap(resampling="wild"), Streams(0, [0], "estimator")[0], 40).data
    ratios = [(slope - slopes.item() ** 4) / error for slope, error in map(regress, draws)]
    slope, error = regress(data)
    expected = slope - error * np.quantile(ratios, [0.975, 0.025], method="hazen")
    assert_allclose([result.lower[0, 0, 4], result.upper[0, 0, 4]], expected, rtol=1e-8)


def test_any_estimators_bootstrap_is_centered_on_a_bias_corrected_var(tmp_path):
    """An estimate of zero errs by minus the VAR's response, which Hall's bounds add back."""
    source = "import numpy\ndef estimate(data, horizon):\n    return numpy.zeros((2, horizon + 1))"
    data, interval = series(60, 2, persistence=0.7), {"kind": "bootstrap", "draws": 20, "lags": 2}
    options = plugin(tmp_path, source, interval=interval)
    del options["label"]
    found = apply(options, data, impulse="a")
    impact = np.linalg.cholesky(plain_var(data, 2)[2])[:, 0]
    expected = plain_paths(plain_pope(data, 2), impact, 5)
    assert_allclose([found.lower[0], found.upper[0]], [expected, expected], rtol=1e-7)


@pytest.mark.parametrize("intercept", [True, False])
def test_tuple_draws_equal_regressions_on_the_drawn_rows(intercept):
    data, horizons, orders = series(70), np.array([1, 2, 5, 6]), np.array([3, 2, 4, 2])
    model = TupleModel(data, horizons, orders, np.array([2, 0]), 0, intercept)
    found = model.draw(TupleBootstrap(), generator(), 11)
    starts = unpack(TupleBootstrap().block_starts(68, generator(), 11), 11)
    for slopes, blocks in zip(found, starts, strict=True):
        drawn = 1 + (blocks[:, None] + np.arange(4)).ravel()
        for place, (h, q) in enumerate(zip(horizons, orders, strict=True)):
            rows = drawn[(drawn >= q - 1) & (drawn + h < 70)]
            x = design(data, q, intercept)[rows - q + 1]
            expected = least_squares(x, data[rows + h][:, [2, 0]])[intercept : intercept + 3].T
            assert_allclose(slopes[place], expected, rtol=1e-7)


def test_tuple_bias_is_the_mean_draw_less_the_estimate():
    model = TupleModel(series(50), np.array([1, 3]), np.array([1, 1]), np.array([0]), 0, True)
    scheme, slopes = TupleBootstrap(bias_draws=30), np.ones((2, 1, 3))
    expected = model.draw(scheme, generator(), 30).mean(axis=0) - 1
    assert_allclose(scheme.bias(model, generator(), slopes), expected)


def test_drawn_impacts_have_the_wishart_variance_and_redraws_are_counted():
    root = np.array([[2.0, 0.0], [1.0, 3.0]])
    sampler = ImpactSampler(root, 400, 0)
    expected = np.array([4 / 2, 1 / 2 + 9]) / 400
    assert_allclose(sampler.draw(generator(), 20_000).var(axis=0), expected, rtol=0.04)
    assert sampler.redrawn == 0
    sampler = ImpactSampler(root, 6, 0)
    assert np.isfinite(sampler.draw(generator(), 500)).all()
    assert sampler.redrawn > 0


@pytest.mark.parametrize(
    ("options", "scheme", "target"),
    [
        ({"kind": "var"}, {"method": "percentile_t"}, {"identification": "long_run"}),
        ({"kind": "var", "instrument": "proxy"}, {}, {"identification": "instrument"}),
        ({"kind": "var"}, {"resampling": "block", "block_length": 5, "method": "hall"}, {}),
        ({"kind": "lp"}, {}, {"identification": "instrument", "cumulate": True}),
        ({"kind": "jorda_lp"}, {"bias_draws": 50}, {"cumulate": True}),
    ],
)
def test_coverage_is_near_nominal_in_large_samples(options, scheme, target):
    samples, problem, truth = simulate(
        BIVARIATE, {"impulse": "x", "responses": ["y"]} | target, 2, 250, 200
    )
    interval = {"kind": "bootstrap", "draws": 96, "level": 0.8} | scheme
    result = fit(options | {"lags": 1, "interval": interval}, samples, problem)
    coverage = ((result.lower <= truth) & (truth <= result.upper)).mean(axis=0)
    assert_allclose(coverage, 0.8, atol=0.09)
