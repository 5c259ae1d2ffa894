"""Local projections: outcomes ahead of t on an intercept and on series at or before t.

At horizon h, with x[t] the regressors, y[t] an outcome and sums over that horizon's periods t,

    G = sum x[t] x[t]',    b = inv(G) sum x[t] y[t+h],    u[t] = y[t+h] - x[t]' b.

A contrast c has the weights w[t] = c' inv(G) x[t], for which c'b = sum w[t] y[t+h], and the scores
w[t] u[t], whose sum behaves as the estimation error of c'b.

Neither sum is formed anew at each horizon. G loses one period, and its Cholesky factor is
downdated. Most of the second sum follows from the previous horizon's, by `shift_moments`. A data
set with nearly collinear regressors takes neither short cut: it gets new sums and a new factor,
which also decides which regressors are lost. No data set depends on its neighbours in the lanes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from irfsim.kernels.algebra.cholesky import downdate, factor, solve_factored_rows
from irfsim.kernels.algebra.tiles import Span
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, pack, splat, store, unpack, where_greater
from irfsim.kernels.projection.products import (
    MomentPlan,
    fill_any_gram,
    fill_fitted,
    fill_moments,
    gather,
    moment_plan,
    shift_moments,
)
from irfsim.kernels.var.fit import fill_gram

Keep = Literal["nothing", "residuals", "scores", "weights", "squares"]
"""What to keep besides the slopes. `weights` keeps the residuals too. `scores`, and `squares` for
just their sum of squares, need a single contrast."""

_FEWEST_TO_DOWNDATE = 24
"""With fewer regressors, a new factor is too cheap to be worth saving."""
_NEAR_COLLINEAR = 5e-7
"""A control is nearly collinear when the earlier ones leave less than this share of its sum of
squares. Rounding may then reach the ninth digit of a slope."""
_NEAR_COLLINEAR_OF_INTEREST = 1e-5
"""The same for a regressor of interest, whose own slope is the first to suffer."""


class Outcome(NamedTuple):
    """What is explained at horizon h: by default y[t+h]."""

    column: int
    summed: bool = False
    """y[t] + ... + y[t+h]"""
    differenced: bool = False
    """Each y is measured from y[t-1]."""
    held: int = -1
    """A horizon that stands for h in every regression, as in a first stage."""


class ProjectionLayout(NamedTuple):
    """The rows and regressors of the projections."""

    offsets: np.ndarray
    """Of the regressors after the intercept, as in `products`, those of interest last."""
    intercept: bool
    first: int
    stop: int
    """The end of the rows, at any horizon that the data allow."""
    required: np.ndarray
    """The places, among those of interest, of the regressors that may not be collinear."""
    var_lags: int = -1
    """Their number if the regressors are all lags of all columns, then the first of w[t]: such
    cross-products have a faster kernel."""


class Divisor(NamedTuple):
    """An estimate d that the slopes are divided by, with its scores s[t]."""

    value: np.ndarray
    """(batch,)"""
    scores: np.ndarray
    """(batch, periods)"""


@dataclass(frozen=True)
class Projections:
    """The regressions at each horizon; NaN where the others explain a required regressor."""

    slopes: np.ndarray
    """(batch, horizons, outcomes, width): the coefficients of interest."""
    inverse_gram: np.ndarray
    """(batch, horizons, contrasts, contrasts): C inv(G) C'."""
    by_period: np.ndarray
    """(batch, horizons, outcomes, periods): the residuals or the scores, and zero outside a
    horizon's rows."""
    weights: np.ndarray = field(default_factory=lambda: np.empty(0))
    """(batch, horizons, contrasts, periods)"""
    squares: np.ndarray = field(default_factory=lambda: np.empty(0))
    """(batch, horizons, outcomes): the sum of (w[t] u[t])^2. With a `Divisor` it is the sum of
    (w[t] u[t] - s[t] b / d)^2 for the last slope b, which is d^2 times the variance of b / d."""


class _Schedule(NamedTuple):
    """Which regressions to run."""

    earliest: int
    """The first horizon that is asked for."""
    places: np.ndarray
    """For each horizon from 0 to the last: its place among those asked for, or -1."""
    stops: np.ndarray
    """For each such horizon: the end of its rows."""
    column: np.ndarray
    """This and the next three hold the fields of each `Outcome`."""
    summed: np.ndarray
    differenced: np.ndarray
    held: np.ndarray
    plain: np.ndarray
    """Whether an outcome is y[t+h] itself."""


class _Scratch(NamedTuple):
    """In lanes: one group's regressions at one horizon, with k regressors."""

    gram: np.ndarray
    """(k or more, k or more): G."""
    downdated: np.ndarray
    """(k, k): the lower factor of G, in the lanes in which its last pivot is not NaN."""
    lower: np.ndarray
    """(k, k): the factor in every lane, if `downdated` does not serve them all."""
    least: np.ndarray
    """(k,): the squared pivots below which the regressors are nearly collinear."""
    near: np.ndarray
    """(1,): positive in the lanes in which the regressors are nearly collinear."""
    row: np.ndarray
    """(k,): room for x[t], or for one outcome's sums."""
    moments: np.ndarray
    """(outcomes, k): the sums of x[t] y[t+h]."""
    solved: np.ndarray
    """(contrasts + outcomes, k): each inv(G) c, then each b."""
    built: np.ndarray
    """(outcomes, periods, 1): the outcomes that are summed, differenced or held, dated at t."""
    paths: np.ndarray
    """(contrasts + outcomes, periods): each w[t], then each u[t] or w[t] u[t]; zero outside the
    rows."""


class _Results(NamedTuple):
    """What `Projections` is made of. An array that is not wanted is empty."""

    solved: np.ndarray
    """In lanes, (groups, horizons, contrasts + outcomes, width): the end of `_Scratch.solved`."""
    squares: np.ndarray
    """In lanes."""
    by_period: np.ndarray
    weights: np.ndarray
    scored: bool
    """Whether the residuals are multiplied by the first contrast's weights."""


@compiled
def _copy_lower(source: np.ndarray, flag: float, target: np.ndarray) -> None:
    """Copy the lower triangle, in the lanes in which `flag` is positive."""
    for i in range(len(target)):
        for j in range(i + 1):
            entry = where_greater(flag, 0.0, load(source, (i, j)), load(target, (i, j)))
            store(target, (i, j), entry)


@compiled
def _set_limits(gram: np.ndarray, controls: int, least: np.ndarray) -> None:
    """least = the squared pivots below which each regressor is nearly collinear."""
    for j in range(len(least)):
        share = _NEAR_COLLINEAR if j < controls else _NEAR_COLLINEAR_OF_INTEREST
        store(least, j, share * load(gram, (j, j)))


@compiled
def _near_collinear(lower: np.ndarray, least: np.ndarray) -> float:
    """1 in the lanes in which a squared pivot is below `least` but not zero, else 0."""
    flag = splat(0.0)
    for j in range(len(lower)):
        pivot = load(lower, (j, j))
        unless_lost = where_greater(pivot, 0.0, 1.0, flag)
        flag = where_greater(load(least, j), pivot * pivot, unless_lost, flag)
    return flag


@compiled
def _blend(source: np.ndarray, flag: float, target: np.ndarray) -> None:
    """Copy a vector, in the lanes in which `flag` is positive."""
    for j in range(len(target)):
        store(target, j, where_greater(flag, 0.0, load(source, j), load(target, j)))


@compiled
def _positive(lanes: np.ndarray) -> int:
    """In how many lanes a number is positive."""
    count = 0
    for lane in range(LANES):
        count += lanes[lane] > 0
    return count


@compiled
def _remove_row(row: np.ndarray, gram: np.ndarray) -> None:
    """gram -= row row', in the lower triangle."""
    for i in range(len(row)):
        for j in range(i + 1):
            store(gram, (i, j), load(gram, (i, j)) - load(row, i) * load(row, j))


@compiled
def _build_outcome(
    series: np.ndarray,
    column: int,
    summed: int,
    differenced: int,
    leads: Span,
    rows: Span,
    out: np.ndarray,
) -> None:
    """out[t] = the outcome at the last of the `leads`. A sum must hold the leads before them."""
    for h in range(leads[0] if summed else leads[1] - 1, leads[1]):
        for t in range(rows[0], rows[1]):
            base = where_greater(differenced, 0, load(series, (t - differenced, column)), 0.0)
            earlier = where_greater(summed * h, 0, load(out, (t, 0)), 0.0)
            store(out, (t, 0), load(series, (t + h, column)) - base + earlier)


@compiled
def _fill_right_sides(contrasts: np.ndarray, moments: np.ndarray, out: np.ndarray) -> None:
    """Each contrast, with zeros for the controls, then each outcome's moments."""
    count, controls = len(contrasts), out.shape[1] - contrasts.shape[1]
    for i in range(len(out)):
        for j in range(out.shape[1]):
            if i >= count:
                value = load(moments, (i - count, j))
            else:
                value = splat(0.0) if j < controls else load(contrasts, (i, j - controls))
            store(out, (i, j), value)


@compiled
def _keep_interest(
    solved: np.ndarray, lower: np.ndarray, required: np.ndarray, out: np.ndarray
) -> None:
    """out = the last columns of `solved`, and NaN where a required regressor is lost."""
    controls, flag = len(lower) - out.shape[1], splat(0.0)
    for j in required:
        flag = where_greater(load(lower, (controls + j, controls + j)), 0.0, flag, np.nan)
    for i in range(len(out)):
        for j in range(out.shape[1]):
            store(out, (i, j), load(solved, (i, controls + j)) + flag)


@compiled
def _fill_errors(
    outcome: np.ndarray, ahead: int, weights: np.ndarray, rows: Span, path: np.ndarray
) -> None:
    """In place: turn fitted values into the residuals of outcome[t, ahead], or into its scores if
    `weights` is not empty."""
    for t in range(rows[0], rows[1]):
        error = load(outcome, (t, ahead)) - load(path, t)
        store(path, t, error * load(weights, t) if len(weights) else error)


@compiled
def _clear(paths: np.ndarray, start: int, stop: int) -> None:
    for i in range(len(paths)):
        for t in range(start, stop):
            store(paths, (i, t), splat(0.0))


@compiled
def _sum_squares(scores: np.ndarray, ratio: float, other: np.ndarray) -> float:
    """The sum of (scores[t] - ratio other[t])^2, without the second term if `other` is empty."""
    # Two totals take turns, so that an addition need not wait for the one before.
    even = odd = splat(0.0)
    for t in range(len(scores)):
        score = load(scores, t) - ratio * load(other, t) if len(other) else load(scores, t)
        even, odd = odd, even + score * score
    return even + odd


@compiled
def _unpack_paths(paths: np.ndarray, group: int, place: int, out: np.ndarray) -> None:
    """Copy (n, periods) paths from their lanes to the group's out[:, place], unless it is empty."""
    for i in range(len(paths) if out.size else 0):
        path = paths[i]
        for lane in range(min(LANES, len(out) - group * LANES)):
            target = out[group * LANES + lane, place, i]
            for t in range(len(path)):
                target[t] = path[t, lane]


@compiled
def _project(
    groups: np.ndarray,
    layout: ProjectionLayout,
    schedule: _Schedule,
    plan: MomentPlan,
    contrasts: np.ndarray,
    divisor: Divisor,
    scratch: _Scratch,
    out: _Results,
) -> None:
    """The module's formulas, for (groups, periods, m, LANES) series.

    `contrasts`, (groups, n, width), and `divisor` are in lanes. The steps are called from here and
    not from each other, since each level of calls is compiled over again.
    """
    offsets, intercept, first, _, required, var_lags = layout
    earliest, places, stops, column, summed, differenced, held, plain = schedule
    gram, downdated, lower, least, near, row, moments, solved, built, paths = scratch
    (periods, m), (count, width), size = groups.shape[1:3], contrasts.shape[1:3], len(lower)
    by_period = out.by_period.size + out.squares.size > 0
    last_pivot = downdated[size - 1, size - 1]
    for group in range(len(groups)):
        series, done = groups[group], -1
        if var_lags < 0:
            gram_stop = stops[earliest]
            fill_any_gram(series, offsets, plan.every, intercept, (first, gram_stop), gram)
        else:
            gram_stop = periods
            fill_gram(series, var_lags, intercept, gram)
        stop = gram_stop
        _set_limits(gram, size - width, least)
        store(downdated, (size - 1, size - 1), splat(np.nan))
        if size >= _FEWEST_TO_DOWNDATE:
            _copy_lower(gram, splat(1.0), downdated)
            factor(downdated, size, size)

        for h in range(len(places)):
            rows, place = (first, stops[h]), places[h]
            if place < 0 and not plan.anew[h]:
                continue

            # The sums of x[t] y[t+h].
            for r in range(len(moments)):
                sums, own = moments[r], built[r]
                if plain[r]:
                    ahead, anew = h * m + column[r], plan.order[: plan.anew[h]]
                    if h:
                        same_rows = stops[h] == stops[h - 1]
                        shift_moments(series, offsets, plan.links, ahead, rows, same_rows, sums)
                    fill_moments(series, offsets, anew, series, ahead, rows, sums)
                elif place >= 0:
                    leads = (done + 1, h + 1) if held[r] < 0 else (0, held[r] + 1)
                    _build_outcome(series, column[r], summed[r], differenced[r], leads, rows, own)
                    fill_moments(series, offsets, plan.every, own, 0, rows, sums)
            if place < 0:
                continue
            done = h

            # The factor of G: downdated in the lanes that allow it, and new in the others.
            while stop > stops[h] and _positive(last_pivot):
                stop -= 1
                gather(series, stop, offsets, intercept, row)
                downdate(downdated, 0 if intercept else 1, row, least)
            root, served = downdated, _positive(last_pivot)
            if served < LANES:
                while gram_stop > stops[h]:
                    gram_stop -= 1
                    gather(series, gram_stop, offsets, intercept, row)
                    _remove_row(row, gram)
                root = lower
                _copy_lower(gram, splat(1.0), root)
                factor(root, size, size)
                if served:
                    _copy_lower(downdated, load(downdated, (size - 1, size - 1)), root)
            store(near, 0, _near_collinear(root, least))

            # The coefficients, from new sums in the lanes that are nearly collinear.
            _fill_right_sides(contrasts[group], moments, solved)
            for r in range(len(moments) if _positive(near[0]) else 0):
                if plain[r]:
                    fill_moments(series, offsets, plan.every, series, h * m + column[r], rows, row)
                    _blend(row, load(near, 0), solved[count + r])
            # Only residuals and weights need the coefficients of the controls.
            solve_factored_rows(root, solved, 0 if by_period else size - width)
            _keep_interest(solved, root, required, out.solved[group, place])
            if not by_period:
                continue

            # The weights, and the residuals or the scores.
            fill_fitted(series, offsets, solved, rows, paths)
            _clear(paths, 0, first)
            _clear(paths, stops[h], periods)
            weights = paths[0][: periods if out.scored else 0]
            for r in range(len(moments)):
                source, ahead, path = built[r], 0, paths[count + r]
                if plain[r]:
                    source, ahead = series, h * m + column[r]
                _fill_errors(source, ahead, weights, rows, path)
                if out.squares.size:
                    slope = load(out.solved, (group, place, count + r, width - 1))
                    ratio = slope / load(divisor.value, group)
                    total = _sum_squares(path, ratio, divisor.scores[group])
                    store(out.squares, (group, place, r), total)
            _unpack_paths(paths[:count], group, place, out.weights)
            _unpack_paths(paths[count:], group, place, out.by_period)


@lru_cache(maxsize=256)
def _schedule(
    horizons: tuple[int, ...], outcomes: tuple[Outcome, ...], periods: int, stop: int
) -> _Schedule:
    if any(later <= h for h, later in pairwise([-1, *horizons])):
        raise ValueError("the horizons must increase, from 0 up")
    column, summed, differenced, held = np.array(outcomes, np.int64).reshape(-1, 4).T.copy()
    places = np.full(horizons[-1] + 1, -1, np.int64)
    places[list(horizons)] = range(len(horizons))
    stops = np.minimum(stop, periods - np.maximum(np.arange(len(places)), held.max(initial=0)))
    plain = (summed == 0) & (differenced == 0) & (held < 0)
    return _Schedule(int(horizons[0]), places, stops, column, summed, differenced, held, plain)


def project_layout(
    series: np.ndarray,
    layout: ProjectionLayout,
    contrasts: np.ndarray,
    horizons: Sequence[int],
    outcomes: Sequence[Outcome],
    keep: Keep = "nothing",
    divisor: Divisor | None = None,
) -> Projections:
    """Project (groups, periods, m, LANES) series of about unit scale, at increasing horizons.

    `contrasts`, (batch, n, width), are combinations of the last `width` coefficients. Collinear
    regressors are dropped, unless they are required. `divisor` is for `Projections.squares`.
    """
    groups, periods, m, _ = series.shape
    count, n, width = contrasts.shape
    schedule = _schedule(tuple(horizons), tuple(outcomes), periods, layout.stop)
    if schedule.stops[-1] <= layout.first:
        raise ValueError("the last horizon has no rows")
    plan = moment_plan(tuple(layout.offsets.tolist()), m, tuple(horizons))
    k, steps, r = len(layout.offsets) + 1, len(horizons), len(outcomes)
    full = max(k, 1 + (layout.var_lags + 1) * m)
    shapes = (full, full), (k, k), (k, k), (k,), (1,), (k,), (r, k), (n + r, k), (r, periods, 1)
    scratch = _Scratch(*_allocate(*shapes, (n + r, periods)))
    out = _Results(
        solved=np.empty((groups, steps, n + r, width, LANES)),
        squares=np.empty((groups, steps, r if keep == "squares" else 0, LANES)),
        by_period=np.empty((count, steps, r, 0 if keep in ("nothing", "squares") else periods)),
        weights=np.empty((count, steps, n, periods if keep == "weights" else 0)),
        scored=keep in ("scores", "squares"),
    )
    if divisor is None:
        packed = Divisor(np.ones((groups, LANES)), np.empty((groups, 0, LANES)))
    else:
        packed = Divisor(pack(divisor.value), pack(divisor.scores))
    _project(series, layout, schedule, plan, pack(contrasts), packed, scratch, out)
    solved = unpack(out.solved, count)
    inverse_gram = (solved[:, :, :n, None] * contrasts[:, None, None]).sum(axis=4)
    squares = unpack(out.squares, count) if keep == "squares" else np.empty(0)
    slopes = np.ascontiguousarray(solved[:, :, n:])
    return Projections(slopes, inverse_gram, out.by_period, out.weights, squares)


def _allocate(*shapes: tuple[int, ...]) -> list[np.ndarray]:
    """`empty_lanes` of each shape, at the cost of one call."""
    ends = list(accumulate(map(math.prod, shapes), initial=0))
    memory = empty_lanes(ends[-1])
    spans = zip(pairwise(ends), shapes, strict=True)
    return [memory[start:stop].reshape(*shape, LANES) for (start, stop), shape in spans]
