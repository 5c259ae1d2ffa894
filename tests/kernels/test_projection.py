"""The projection's kernel against least squares by the SVD, one horizon at a time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from irfsim.kernels.lanes import pack
from irfsim.kernels.projection.deviation import inverse_deviation, log_precision_scores
from irfsim.kernels.projection.products import regressor_offsets
from irfsim.kernels.projection.regression import Divisor, Outcome, ProjectionLayout, project_layout
from irfsim.kernels.var.fit import fit_lanes
from irfsim.kernels.var.lagged import lag_matrix, standardize
from tests.reference.projections import by_svd

PERIODS, M = 120, 4
LEVELS = [Outcome(column) for column in range(M)]


def walks(count=3):
    return standardize(np.random.default_rng(0).normal(size=(count, PERIODS, M)).cumsum(axis=1))[0]


def layout(offsets, first, stop=PERIODS, intercept=True, var_lags=-1):
    return ProjectionLayout(np.array(offsets), intercept, first, stop, np.array([0]), var_lags)


def of_var(lags, intercept=True):
    return layout(regressor_offsets(M, lags, 2), lags, PERIODS, intercept, lags)


def lags_and_shock(*lags):
    """The lags of each column in turn, then column 1 at t."""
    return [*(column - lag * M for column, own in enumerate(lags) for lag in own), 1]


# With 7 lags the factor is downdated. With 2 it is not, and with none no sums are shifted.
LAYOUTS = {
    "7 lags": of_var(7),
    "2 lags": of_var(2),
    "no lags": of_var(0),
    "no intercept": of_var(7, intercept=False),
    "uneven lags": layout(lags_and_shock(range(1, 10), range(1, 13), [0, 1, 3, 4], [2]), 14),
    "same rows": layout(lags_and_shock(*[range(1, 8)] * M), 7, stop=PERIODS - 20),
    "rows that shrink later": layout(lags_and_shock(*[range(1, 8)] * M), 7, stop=PERIODS - 5),
}


def project(data, rows, horizons, outcomes=LEVELS, keep="weights", divisor=None):
    contrasts = np.ones((len(data), 1, 1))
    return project_layout(pack(data), rows, contrasts, horizons, outcomes, keep, divisor)


def plain(series, rows, h, outcomes):
    """The last slopes, their weights and the residuals, with zeros outside the rows."""
    t = np.arange(rows.first, min(rows.stop, PERIODS - max(h, *(o.held for o in outcomes))))
    x = np.column_stack([0 * t + rows.intercept, series.ravel()[t[:, None] * M + rows.offsets]])
    y = []
    for column, summed, differenced, held in outcomes:
        last = h if held < 0 else held
        base = differenced * series[t - 1, column]
        y.append(sum(series[t + j, column] - base for j in range(0 if summed else last, last + 1)))
    coefficients, weights, residuals = by_svd(x, np.transpose(y))
    dated = np.zeros((1 + len(outcomes), PERIODS))
    dated[:, t] = np.vstack([weights[-1], residuals.T])
    return coefficients[-1], dated[0], dated[1:]


def assert_plain(data, rows, horizons, outcomes=LEVELS, tolerance=1e-10):
    found = project(data, rows, horizons, outcomes)
    for item, series in enumerate(data):
        for place, h in enumerate(horizons):
            slopes, weights, residuals = plain(series, rows, h, outcomes)
            for own, expected in (
                (found.slopes[item, place, :, 0], slopes),
                (found.weights[item, place, 0], weights),
                (found.inverse_gram[item, place, 0, 0], weights @ weights),
                (found.by_period[item, place], residuals),
            ):
                assert_allclose(own, expected, rtol=0, atol=tolerance * np.abs(expected).max())


@pytest.mark.parametrize("horizons", [range(21), [3, 4, 9, 20]], ids=["all", "some"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_projections_equal_least_squares(name, horizons):
    assert_plain(walks(2), LAYOUTS[name], horizons)


@pytest.mark.parametrize("count", [1, 2, 3, 6])
def test_outcomes_may_be_summed_differenced_or_held(count):
    built = [Outcome(0, True), Outcome(2, False, True), Outcome(3, True, True), Outcome(2)]
    outcomes = [*built, Outcome(1, held=4), Outcome(0, True, held=3)][:count]
    assert_plain(walks(1), of_var(7), [1, 2, 6, 7], outcomes)


@pytest.mark.parametrize("column", [0, 1], ids=["control", "shock"])
@pytest.mark.parametrize("noise", [1e-2, 3e-3, 1e-3, 1e-4])
def test_nearly_collinear_data_lose_no_more_digits_than_cross_products_must(column, noise):
    data = walks()
    data[:, :, column] = data[:, :, 3 * (1 - column)] + noise * np.diff(
        data[..., column], prepend=0
    )
    assert_plain(data, of_var(7), range(0, 21, 4), tolerance=2e-12 / noise**2)


@pytest.mark.parametrize("column", [0, 1], ids=["control", "shock"])
def test_nearly_collinear_data_take_no_short_cut(column):
    """Their last bits are those of new sums, which a held outcome always has."""
    data = walks()
    data[:, :, column] = data[:, :, 3 * (1 - column)] + 1e-4 * data[:, :, column]
    found = project(data, of_var(7), [9], [Outcome(2), Outcome(2, held=9)]).slopes
    assert_array_equal(found[:, :, 0], found[:, :, 1])


def test_a_factor_is_not_downdated_past_the_loss_of_a_regressor():
    """Rounding would leave a small pivot where a new factor finds none."""
    data = walks(8)
    data[:, :-10, 1] = data[:, :-10, 0]
    rows = layout(lags_and_shock(range(9), [], range(1, 9), range(1, 9)), 8)
    slopes = project(data, rows, range(14), LEVELS[2:]).slopes
    assert np.isfinite(slopes[:, :10]).all() and np.isnan(slopes[:, 10:]).all()


def with_a_dummy(late):
    """Column 3 is a dummy for the tenth period from the end, in the data sets that are `late`."""
    data = walks(len(late))
    data[:, :, 3] = np.arange(PERIODS) == np.where(late, PERIODS - 10, 50)[:, None]
    return data


def test_a_dummy_drops_out_with_its_period():
    rows = layout(lags_and_shock(*[range(1, 9)] * 3, [0]), 8)
    assert_plain(with_a_dummy([False, True]), rows, range(14), LEVELS[:3])


def test_a_required_regressor_that_drops_out_gives_nan_from_then_on():
    rows = layout([*lags_and_shock(*[range(1, 9)] * 3), 3], 8)
    found = project(with_a_dummy([False, True]), rows, range(14), LEVELS[:1])
    expected = [[False] * 14, [False] * 10 + [True] * 4]
    assert_array_equal(np.isnan(found.slopes[:, :, 0, 0]), expected)
    assert_array_equal(np.isnan(found.inverse_gram[:, :, 0, 0]), expected)


@pytest.mark.parametrize("lags", [2, 7])
def test_no_bit_depends_on_the_neighbours_or_on_what_else_is_asked_for(lags):
    data, rows = walks(10), of_var(lags)
    data[1, :, 2] = data[1, :, 0]
    data[2, :, 1] = data[2, :, 0] + 1e-4 * data[2, :, 1]
    data[3, :-9, 3] *= 1e-4
    data[4, 30] = np.nan
    whole = project(data, rows, range(21))
    assert_array_equal(project(data, rows, range(21), keep="nothing").slopes, whole.slopes)
    for item in (0, 1, 2, 3, 4, 9):
        alone = project(data[[item]], rows, [5, 6, 20], LEVELS[2:3])
        assert_array_equal(alone.slopes[0, :, 0], whole.slopes[item, [5, 6, 20], 2])
        assert_array_equal(alone.by_period[0, :, 0], whole.by_period[item, [5, 6, 20], 2])


@pytest.mark.parametrize("divided", [False, True])
def test_squares_are_those_of_the_scores(divided):
    data, rows, generator = walks(9), of_var(2), np.random.default_rng(1)
    divisor = Divisor(generator.normal(size=9), divided * generator.normal(size=(9, PERIODS)))
    found = project(data, rows, [1, 8], keep="squares", divisor=divisor if divided else None)
    for item in (0, 8):
        slopes, weights, residuals = plain(data[item], rows, 8, LEVELS)
        scores = weights * residuals - np.outer(slopes / divisor.value[item], divisor.scores[item])
        assert_allclose(found.squares[item, 1], np.square(scores).sum(axis=1), rtol=1e-10)


def test_horizons_must_increase():
    with pytest.raises(ValueError, match="must increase"):
        project(walks(), of_var(2), [3, 3])


@pytest.mark.parametrize("shock", [0, 2])
def test_the_deviation_of_a_shock_and_its_scores(shock):
    data = walks(9)
    fit, rows = fit_lanes(pack(data), 9, 3), PERIODS - 3
    x = np.hstack([lag_matrix(data[8], 3), data[8, 3:, :shock]])
    squares = np.square(by_svd(x, data[8, 3:, shock])[2])
    assert_allclose(inverse_deviation(fit, shock)[8] ** -2, squares.sum() / (rows - 1 - 3 * M))
    expected = np.r_[0, 0, 0, 1 / rows - squares / squares.sum()]
    assert_allclose(log_precision_scores(fit, shock)[8], expected, atol=1e-12)
