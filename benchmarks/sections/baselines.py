"""irfsim against plain code and other packages."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from benchmarks.measure import in_turn
from benchmarks.page import Row, duration, ratio, table
from benchmarks.plain import papers, projections, var
from benchmarks.plain.matching import plain_table
from benchmarks.workloads import WORKLOADS, Fits, Replications, simulated, workload
from irfsim.config.study import load_study
from irfsim.core.samples import Samples
from tests.estimators.many_controls.cases import drawn as drawn_subsets
from tests.estimators.panel.cases import drawn, posed
from tests.reference.many_controls import subspace_loop

TITLE = "Against plain code and other packages"
_HORIZONS = range(11)
_THREE_SERIES = {
    "kind": "var",
    "variables": ["x", "y", "w"],
    "coefficients": [[[0.6, 0.1, 0.0], [0.4, 0.3, 0.1], [0.0, -0.3, 0.4]]],
}


@dataclass(frozen=True)
class Baseline:
    name: str
    run: Callable[[], object]
    units: float = 1
    """How many of the work's units a call does."""


Contest = tuple[str, Fits | Replications, list[Baseline]]


def _each(function: Callable, data: np.ndarray, *arguments: object) -> Callable[[], list]:
    return lambda: [function(one, *arguments) for one in data]


def _bootstraps(quick: bool) -> Iterator[Contest]:
    for lags, draws in ((1, 200), (12, 24)):
        ours = workload(f"var_{lags}", quick)
        data, horizon = ours.samples.data[:8], ours.problem.horizon
        loop = _each(var.var_bootstrap, data, lags, horizon, draws)
        others = [Baseline("NumPy, with eigenvalues", loop, draws * len(data))]
        yield WORKLOADS[f"var_{lags}"][0], ours, others
        batched = partial(var.tuple_bootstrap, data[0], lags, horizon, draws)
        others = [Baseline("NumPy, batched over draws", batched, draws)]
        yield WORKLOADS[f"lp_{lags}"][0], workload(f"lp_{lags}", quick), others


def _one_at_a_time(quick: bool) -> Iterator[Contest]:
    loop = partial(papers.observed_shock_replication, load_study("choi_chudik"))
    others = [Baseline("plain NumPy, which stores nothing", loop)]
    yield WORKLOADS["choi_chudik"][0], workload("choi_chudik", quick), others
    for name in ("stationary", "levels"):
        ours = workload(name, quick)
        data = ours.samples.data[:32]
        loop = _each(var.var_and_lp, data, 4, ours.problem.horizon)
        others = [Baseline("plain NumPy, without the LP's correction", loop, len(data))]
        yield WORKLOADS[name][0], ours, others
    for name, plain in (("six", papers.six_estimators), ("glp", papers.glp_bvar)):
        ours = workload(name, quick)
        loop = _each(plain, ours.samples.data[:2], ours.problem)
        yield WORKLOADS[name][0], ours, [Baseline("plain NumPy", loop, 2)]


def matching_normals(work: Fits) -> np.ndarray:
    """The draws of the AR(2)'s coefficients that irfsim takes."""
    estimator, periods = work.estimators[0], work.samples.data.shape[1]
    streams = estimator.own_streams(work.streams(), periods)
    return streams.standard_normal(estimator.draws, 3)[:, :, :2]


def _matching(name: str, quick: bool) -> Contest:
    ours = workload(name, quick)
    few = ours.first(1 if quick else 4)
    count, expected = few.units, np.hstack([fit.estimate[:, 0] for fit in few()])
    normals = matching_normals(few) if name == "hall" else [None] * count

    def loop() -> None:
        pairs = zip(few.samples.data[:, :, 0], normals, strict=True)
        found = [plain_table(y, z) for y, z in pairs]
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-4)

    baseline = Baseline("a vectorised grid and `minimize_scalar`", loop, count)
    return WORKLOADS[name][0], ours, [baseline]


def _many_controls(quick: bool) -> Iterator[Contest]:
    subsets = drawn_subsets(100, 50, 2 if quick else 50)
    for name in ("subspace_iv", "subspace"):
        ours = workload(name, quick)
        sample = ours.samples.data[0], ours.samples.controls[0], ours.problem
        expected = subspace_loop(*sample, subsets[:2], lags=2, reach=2, first_stage_lags=False)
        np.testing.assert_allclose(papers.subspace_loop(*sample, subsets[:2]), expected, rtol=1e-6)
        loop = partial(papers.subspace_loop, *sample, subsets)
        words = f"a NumPy loop over the normal equations, scaled up from {len(subsets)} subspaces"
        yield WORKLOADS[name][0], ours, [Baseline(words, loop, len(subsets) / 1000)]
    ours = workload("lasso", quick)
    paths = partial(papers.lasso_windows, ours.samples, ours.problem)
    yield WORKLOADS["lasso"][0], ours, [Baseline("scikit-learn's `lasso_path`", paths)]


def _panels(quick: bool) -> Iterator[Contest]:
    batch = [drawn(50, 120, seed=seed) for seed in range(2 if quick else 80)]
    for lags in (0, 2):
        options = {"kind": "panel_lp", "lags": lags, "effects": "both", "interval": "cluster"}
        given = batch[0]["x"], batch[0]["y"], _HORIZONS, lags
        others = [
            Baseline("puremacro's `panel_lp`", projections.panel_puremacro(*given)),
            Baseline("plain NumPy", partial(projections.panel_loop, *given)),
        ]
        work = f"Panel LP, N = 50, T = 120, 11 horizons, {lags} lags, both effects, clustered"
        yield work, Fits.of(*posed(batch, "xy", _HORIZONS), options), others


def _states(quick: bool) -> Contest:
    target = {"identification": "observed", "impulse": "x", "responses": ["y"]}
    target["state"] = {"kind": "threshold", "variable": "y"}
    exact, problem = simulated(_THREE_SERIES, target, _HORIZONS[-1], 240, 2 if quick else 256)
    # Without noise the lags would be collinear, which puremacro refuses.
    data = exact.data + 0.3 * np.random.default_rng(0).standard_normal(exact.data.shape)
    ours = Fits.of(Samples(data), problem, {"kind": "lp", "lags": 2, "interval": "newey_west"})
    given = data[0], _HORIZONS, 2
    others = [
        Baseline("puremacro's `lp_state_dep`", projections.state_puremacro(*given)),
        Baseline("plain NumPy", partial(projections.state_loop, *given)),
    ]
    return "State-dependent LP, T = 240, 4 series, 11 horizons, 2 lags, Newey-West", ours, others


def _rows(quick: bool) -> Iterator[Row]:
    contests = chain(
        _one_at_a_time(quick),
        _bootstraps(quick),
        (_matching(name, quick) for name in ("hall", "hall_delta")),
        _many_controls(quick),
        _panels(quick),
        [_states(quick)],
    )
    for work, ours, others in contests:
        first, *times = in_turn(ours, *(each.run for each in others), rounds=1 if quick else 3)
        seconds = first / ours.units
        shown = work, duration(seconds)
        for other, total in zip(others, times, strict=True):
            theirs = total / other.units
            yield *shown, other.name, duration(theirs), ratio(theirs / seconds)
            shown = "", ""


def text(quick: bool) -> list[str]:
    return [
        "CPU time of one core, for one data set unless stated. irfsim takes a batch of data sets, "
        "as in a study, and the baselines take one at a time. The matching loops are checked in "
        "the run to give irfsim's estimates to 1e-4, and the plain code for the other papers' "
        "tables is what the tests compare results with.",
        table(("Work", "irfsim", "Baseline", "Its time", "Speed-up"), _rows(quick)),
    ]
