"""Against plain code and closed forms, at sizes and options other than the papers'."""

import numpy as np
import pytest
from scipy import optimize, stats

from irfsim.estimators.shrinkage.glp_bvar import GLPBVAR
from irfsim.estimators.shrinkage.penalized_lp import penalty_grid
from irfsim.kernels.shrinkage.draws import _back_substitute, draw_normal_inverse_wishart
from irfsim.kernels.shrinkage.normals import standard_normal
from irfsim.kernels.shrinkage.search import maximize
from irfsim.kernels.shrinkage.simplex import simplex_weights
from tests.estimators.shrinkage.cases import run, sample
from tests.estimators.shrinkage.published import gap
from tests.reference import shrinkage as plain

ROLES = {"observed": (0, 0), "recursive": (2, 2), "instrument": (0, 1)}
"""The columns of the shock and of the series that moves by one."""
SMALL = {
    "kind": "glp_bvar",
    "lags": 2,
    "dummies": False,
    "intercept_variance": 1e5,
    "tightness_mode": 0.4,
    "tightness_sd": 0.2,
    "draws": 0,
    "covariance": "residuals",
}
PROXY = {"instrument": "proxy", "scale": "sd"}


def assert_twins(estimator, twin, identification, periods=91, horizon=6):
    data, (shock, impulse) = sample(periods), ROLES[identification]
    ours = run(estimator, data, identification, horizon, responses=["c", "a"], scale="unit")
    for row, column in enumerate((3, 1)):
        theirs = twin(data[0], shock, column, impulse, horizon)
        np.testing.assert_allclose(ours.estimate[0, row], theirs, atol=1e-9)


@pytest.mark.parametrize("identification", ROLES)
def test_minnesota_bvar(identification):
    options = {"lags": 3, "draws": 0, "own_variance": 0.5, "cross_variance": 0.002}
    assert_twins(
        {"kind": "minnesota_bvar", "prior_mean": "random_walk", **options},
        lambda *roles: plain.minnesota_bvar(*roles, 3, 0, random_walk=True, own=0.5, cross=0.002),
        identification,
    )


@pytest.mark.parametrize("identification", ROLES)
@pytest.mark.parametrize(("lags", "folds", "horizon"), [(2, 3, 7), (0, 4, 3), (1, 5, 1)])
def test_penalized_lp(identification, lags, folds, horizon):
    assert_twins(
        {"kind": "penalized_lp", "lags": lags, "folds": folds},
        lambda *roles: plain.penalized_lp(*roles, penalty_grid(91), lags, folds),
        identification,
        horizon=horizon,
    )


def test_penalized_lp_solves_the_stacked_regression():
    data, horizon, penalty = sample(60), 8, 300.0
    x, y = plain.design(data[0], 1)
    basis, differences = plain.spline(horizon)
    blocks = [np.hstack([np.sqrt(penalty) * differences, np.zeros((len(differences), 45))])]
    for h in range(horizon + 1):
        rows = slice(len(y) - h)
        blocks.append(np.hstack([np.outer(y[rows, 0], basis[h]), np.kron(np.eye(9)[h], x[rows])]))
    outcome = np.concatenate([np.zeros(len(differences)), *(y[h:, 2] for h in range(horizon + 1))])
    expected = basis @ np.linalg.lstsq(np.vstack(blocks), outcome)[0][: horizon + 3]
    ours = run({"kind": "penalized_lp", "lags": 1, "penalty": penalty}, data, "observed", horizon)
    assert gap(ours.estimate[0, 1], expected) < 1e-9


@pytest.mark.parametrize(
    ("identification", "target"),
    [("recursive", {}), ("instrument", {"lead": 1, "cumulate": True}), ("observed", {})],
)
def test_penalized_lp_lies_between_lp_and_a_quadratic(identification, target):
    loose, tight, least_squares = (
        run({"lags": 2, **options}, sample(), identification, **target).estimate
        for options in (
            {"kind": "penalized_lp", "penalty": 1e-12},
            {"kind": "penalized_lp", "penalty": 1e18},
            {"kind": "lp"},
        )
    )
    assert gap(loose, least_squares) < 1e-9
    assert np.abs(np.diff(tight, 3 + bool(target))).max() < 1e-9


@pytest.mark.parametrize("identification", ROLES)
@pytest.mark.parametrize(("periods", "most", "horizon"), [(91, 5, 9), (70, 7, 3), (45, 1, 4)])
def test_var_average(identification, periods, most, horizon):
    assert_twins(
        {"kind": "var_average", "lags": 1, "max_lags": most},
        lambda *roles: plain.var_average(*roles, 1, most),
        identification,
        periods,
        horizon,
    )


def test_var_average_scales_a_news_shock_by_the_averaged_response():
    options = {"kind": "var_average", "lags": 2, "max_lags": 4}
    paths = run(options, sample(), "recursive", responses=["b", "c"]).estimate[0]
    news = run(options, sample(), "recursive", responses=["c"], scale="unit", lead=2).estimate[0]
    np.testing.assert_allclose(news[0], paths[1] / paths[0, 2], rtol=1e-12)


def test_simplex_weights_are_as_good_as_a_general_solver():
    gaps, penalties = np.random.default_rng(0).standard_normal((2, 11, 6))
    gaps[:, 1] = gaps[:, 0]
    for d, k, weights in zip(gaps, penalties, simplex_weights(gaps, penalties), strict=True):
        found = optimize.minimize(
            lambda w, d=d, k=k: (w @ d) ** 2 - 2 * w @ k,
            np.full(6, 1 / 6),
            bounds=[(0, 1)] * 6,
            constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
            tol=1e-12,
        )
        assert weights.min() >= 0
        assert weights.sum() == pytest.approx(1)
        assert (weights @ d) ** 2 - 2 * weights @ k == pytest.approx(found.fun, abs=1e-7)


@pytest.mark.parametrize(("lags", "walk"), [(1, True), (3, True), (2, False)])
def test_glp_posterior(lags, walk):
    data = sample(60)
    ours = GLPBVAR(lags=lags, prior_mean="random_walk" if walk else "white_noise").posterior(data)
    theirs, fitted = plain.glp(data[0], lags, walk, walk), ours.fitted
    np.testing.assert_allclose(fitted.hyperparameters[0], theirs["hyperparameters"], rtol=1e-4)
    assert fitted.log_objective[0] == pytest.approx(theirs["objective"], abs=1e-7)
    assert fitted.degrees_of_freedom == theirs["freedom"]
    assert gap(ours.coefficients[0].T, theirs["coefficients"]) < 1e-4
    assert gap(fitted.scatter_root[0] @ fitted.scatter_root[0].T, theirs["scatter"]) < 1e-4
    assert gap(ours.spread()[0] @ ours.spread()[0].T, np.linalg.inv(theirs["precision"])) < 1e-4


@pytest.mark.parametrize("identification", ["instrument", "long_run"])
@pytest.mark.parametrize("added", [0, 16])
def test_small_and_medium_bvar(identification, added):
    data, panel = sample(), np.random.default_rng(1).standard_normal((1, 90, 20))
    ours = run(SMALL | PROXY | {"controls": added}, data, identification, controls=panel)
    proxy = data[0, :, 0] if identification == "instrument" else None
    system = np.hstack([data[0, :, int(proxy is not None) :], panel[0, :, :added]])
    coefficients = plain.small_bvar(system, 2)
    impact = plain.unit_variance_impact(system, coefficients, proxy=proxy)
    theirs = plain.path(coefficients, impact, 6).T
    assert gap(ours.estimate[0], theirs[: ours.estimate.shape[1]]) < 1e-5


@pytest.mark.parametrize("identification", ["instrument", "long_run"])
def test_bayesian_lp(identification):
    data, options = sample(), {"kind": "bayesian_lp", "lags": 2, **PROXY}
    ours = run(options, data, identification, 4).estimate[0]
    proxy = data[0, :, 0] if identification == "instrument" else None
    theirs = plain.bayesian_lp(data[0, :, int(proxy is not None) :], 4, 2, proxy)
    assert gap(ours, theirs.T) < 1e-5


@pytest.mark.parametrize("identification", ["recursive", "long_run"])
def test_credible_interval_holds_the_posterior_quantiles(identification):
    data, interval = sample(60), {"kind": "credible", "level": 0.8, "draws": 6000}
    options = {"kind": "glp_bvar", "lags": 2, "interval": interval}
    ours = run(options, data, identification, 3, responses=["c"], cumulate=True)
    drawn = []
    for b, covariance in plain.glp_draws(plain.glp(data[0], 2), 2000, np.random.default_rng(0)):
        impact = np.linalg.cholesky(covariance)[:, 2]
        if identification == "long_run":
            impact = plain.unit_variance_impact(data[0], b, covariance)
        drawn.append(plain.path(b, impact, 3)[:, 3].cumsum())
    np.testing.assert_allclose((drawn < ours.lower[0]).mean(axis=0), 0.1, atol=0.03)
    np.testing.assert_allclose((drawn > ours.upper[0]).mean(axis=0), 0.1, atol=0.03)
    alone = run(
        options | {"interval": None}, data, identification, 3, responses=["c"], cumulate=True
    )
    np.testing.assert_array_equal(ours.estimate, alone.estimate)


def test_draws_under_a_proxy_centre_on_the_plug_in():
    options, data = {"kind": "glp_bvar", "lags": 1, **PROXY}, sample(1500, 2)
    drawn, plug_in = (run(options | {"draws": n}, data, "instrument", 2) for n in (300, 0))
    assert gap(drawn.estimate, plug_in.estimate) < 0.015


def test_normal_variates():
    values = standard_normal(np.random.default_rng(0), 4_000_000)
    edges = np.concatenate([[-np.inf], np.linspace(-4.4, 4.4, 177), [np.inf]])
    expected = len(values) * np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(np.histogram(values, edges)[0], expected).pvalue > 1e-3
    assert abs(np.mean(values[1:] * values[:-1])) < 4 / np.sqrt(len(values))
    assert abs(np.corrcoef(values[1:] ** 2, values[:-1] ** 2)[0, 1]) < 4 / np.sqrt(len(values))


@pytest.mark.parametrize("size", [1, 4, 7, 14])
def test_normal_draws_solve_the_triangular_system(size):
    matrix = np.random.default_rng(1).standard_normal((size, size)) + 5 * np.eye(size)
    noise = standard_normal(np.random.default_rng(2), size, 24)
    expected = np.linalg.solve(np.triu(matrix), noise)
    _back_substitute(matrix, noise.reshape(size, 3, 8))
    np.testing.assert_allclose(noise, expected, atol=1e-12)


def test_inverse_wishart_draws_have_the_exact_moments():
    rng, freedom = np.random.default_rng(0), 12
    root = np.array([[2.0, 0, 0], [1, 1, 0], [-1, 0.5, 1.5]])
    mean, spread = rng.standard_normal((3, 2)), np.array([[1.0, 0.5], [0, 2]])
    drawn, roots = draw_normal_inverse_wishart(mean, spread, root, freedom, 100_000, rng)
    expected = root @ root.T / (freedom - 3 - 1)
    assert gap(np.einsum("ikd,jkd->ij", roots, roots) / 100_000, expected) < 0.01
    assert gap(drawn.mean(axis=2), mean) < 0.02
    assert gap(np.cov(drawn.reshape(6, -1)), np.kron(expected, spread @ spread.T)) < 0.03


def test_search_climbs_from_a_convex_region_and_reports_failure():
    peaks = np.array([[2.0, -1.0], [0.3, 0.1], [np.nan, 0.0]])

    def objective(items, points):
        x, y = np.moveaxis(points - peaks[items, None], 2, 0)
        return 1 / (1 + x**2 + x * y + 2 * y**2)

    found, converged = maximize(objective, np.zeros((3, 2)))
    np.testing.assert_allclose(found[:2], peaks[:2], atol=1e-5)
    assert converged.tolist() == [True, True, False]
