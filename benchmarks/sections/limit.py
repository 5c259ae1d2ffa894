"""The five headline speeds, against the machine's limit and against batched NumPy."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks import operations
from benchmarks.batched import distributed_lags, matching, shrinkage, subspace, var
from benchmarks.measure import in_turn
from benchmarks.page import Row, duration, ratio, table
from benchmarks.sections.baselines import matching_normals
from benchmarks.workloads import SIX, WORKLOADS, Fits, Options, bootstrap, workload
from irfsim.config.study import load_study
from irfsim.core.streams import Streams
from irfsim.kernels.projection.subsets import some_subsets

TITLE = "Against batched NumPy and the machine's limit"
_SIDE = 1024
_METHOD = """\
The limit is the work's floating-point operations over one core's rate in a product of two
1,024 by 1,024 matrices, timed in turn with the work. `benchmarks/operations.py` counts the leading
terms of irfsim's own algorithms: 2T for a sum of T products, k³/3 for a Cholesky factor, k² for a
triangular solve, and 2m² for each lag in a step of a VAR. Random numbers, gathering, Python and
Parquet take time and count for nothing, so the shares are rough, and lowest where the matrices are
smallest.

- Choi and Chudik: the simulation, a sum for each pair of series and lag, and a factor for each
  candidate model.
- A bootstrap draw: one VAR's simulation, sums, factor and responses, and 4m⁴p² for its correction.
- The six estimators: a factor for each horizon and fold; the posterior's factor, and a solve and a
  path for each draw; the factor of the VAR(20), and a solve for each row and order.
- Subspaces: for each subset, two factors, their solves, and its products with the controls.
- Matching: at horizon h and covariance rank r, 2hr for each of 129 grid points and about 8hr² to
  whiten. Iterations count once."""


@dataclass(frozen=True)
class Headline:
    operations: float
    """In a unit of the work."""
    part: str
    """What the batched code covers."""
    ours: Callable[[], object]
    batched: Callable[[], object]
    """Both do that part, for `units` units."""
    units: int
    gap: float


def _gap(ours: np.ndarray, theirs: np.ndarray, most: float = 1e-6) -> float:
    usual = np.nanmedian(np.abs(ours))
    np.testing.assert_allclose(theirs, ours, rtol=most, atol=most * usual)
    return float(np.nanmax(np.abs(theirs - ours) / (usual + np.abs(ours))))


def _estimates(work: Fits) -> np.ndarray:
    return np.array([fit.estimate[:, 0] for fit in work()])


def _singular(options: Options) -> bool:
    return options == {"kind": "vardl"}


def _choi_chudik(quick: bool) -> Headline:
    study, count, total, cells = load_study("choi_chudik"), 8 if quick else 256, 0.0, []
    every = [entry.estimator.definition() for entry in study.estimators]
    covered = [options for options in every if not _singular(options)]
    for case in study.cases:
        dgp, problem = case.entry.dgp, case.problem
        sizes = dgp.size, case.periods, dgp.burn_in, problem.horizon
        total += operations.observed_shock_cell(every, *sizes)
        feasible = [study.estimators[at].estimator for at in case.estimators]
        kept = [e for e in feasible if e.definition() in covered]
        kept = [e for e in kept if not e.infeasibility(problem, case.periods)]
        samples = dgp.simulate(problem, case.periods, Streams(1, range(count)))
        cells.append(Fits(samples, problem, kept))

    def ours() -> np.ndarray:
        return np.concatenate([_estimates(cell) for cell in cells])

    def batched() -> np.ndarray:
        found = []
        for cell in cells:
            options = [estimator.definition() for estimator in cell.estimators]
            found += distributed_lags.estimate(options, cell.samples.data, cell.problem.horizon)
        return np.array(found)

    part = "the estimates, but for VARDL s=n, whose regressors are collinear"
    return Headline(total, part, ours, batched, count, _gap(ours(), batched()))


def _bootstrap(quick: bool) -> Headline:
    draws = 1000
    work = bootstrap("var", 1, draws).first(1 if quick else 16)
    data, horizon = work.samples.data, work.problem.horizon

    def batched() -> np.ndarray:
        pairs = zip(data, work.streams(), strict=True)
        return np.array([var.bootstrap(one, horizon, draws, random) for one, random in pairs])

    (found,) = work()
    gap = _gap(np.hstack([found.lower, found.upper]), batched()[..., 1])
    total = operations.var_draw(*data.shape[1:], 1, horizon)
    return Headline(total, "all, with 1,000 draws", work, batched, work.units, gap)


def _six(quick: bool) -> Headline:
    work = workload("six", quick)
    data, problem = work.samples.data[:64], work.problem

    def batched(draws: int) -> np.ndarray:
        roles = problem.responses[0], problem.impulse, problem.horizon
        # Larger batches leave the cache, and are slower.
        batches = np.array_split(data, -(-len(data) // 16))
        return np.hstack([shrinkage.six_estimators(each, *roles, draws) for each in batches])

    undrawn = [e | {"draws": 0} if e["kind"] == "minnesota_bvar" else e for e in SIX]
    gap = _gap(_estimates(Fits.of(work.samples, problem, *undrawn).first(len(data))), batched(0))
    total = operations.six_estimators(*data.shape[1:], problem.horizon)
    part = "all; the BVAR's draws differ, so its check is of the posterior mean"
    return Headline(total, part, work.first(len(data)), partial(batched, 100), len(data), gap)


def _subspace(quick: bool) -> Headline:
    work = workload("subspace", quick).first(1 if quick else 4)
    samples, problem = work.samples, work.problem

    def batched() -> np.ndarray:
        sets = zip(samples.data, samples.controls, work.streams(), strict=True)
        return np.array(
            [subspace.responses(y, x, problem, some_subsets(100, 50, 1000, r)) for y, x, r in sets]
        )

    outcomes = (problem.shape[0] + 1) * problem.shape[1]
    total = 1000 * operations.subspace(100, 50, problem.horizon - 2, outcomes)
    return Headline(total, "all", work, batched, work.units, _gap(work()[0].estimate, batched()))


def _matching(quick: bool) -> Headline:
    work = workload("hall", quick)

    def batched() -> tuple[np.ndarray, np.ndarray]:
        return matching.table(work.samples.data[:, :, 0], matching_normals(work))

    found, ranks = batched()
    ours = _estimates(work)[..., 0].T
    # Of two valleys that are almost as deep, the baseline's grid can pick the shallower.
    apart = np.abs(found - ours) > 0.1
    np.testing.assert_array_less(apart.mean(), 0.001)
    part = f"all; {apart.sum()} of {apart.size:,} searches, left out of the gap, ended elsewhere"
    gap = _gap(ours[~apart], found[~apart], 1e-4)
    total = operations.matching(ranks, work.estimators[0].draws)
    return Headline(total, part, work, batched, work.units, gap)


_HEADLINES = {
    "choi_chudik": _choi_chudik,
    "var_1": _bootstrap,
    "six": _six,
    "subspace": _subspace,
    "hall": _matching,
}


def _rows(quick: bool) -> Iterator[tuple[Row, Row]]:
    matrix = np.random.default_rng(0).standard_normal((3, _SIDE, _SIDE))
    product = partial(np.matmul, *matrix)
    for name, build in _HEADLINES.items():
        whole, line, work = workload(name, quick), build(quick), WORKLOADS[name][0]
        times = in_turn(whole, product, line.ours, line.batched, rounds=1 if quick else 3)
        seconds, rate = times[0] / whole.units, 2 * _SIDE**3 / times[1]
        ours, batched = (each / line.units for each in times[2:])
        count = f"{float(f'{line.operations:.2g}'):,.0f}"
        share = f"{line.operations / rate / seconds:.1%}"
        yield (
            (work, duration(seconds), count, f"{rate / 1e9:.0f} GFLOP/s", share),
            (
                work,
                line.part,
                duration(ours),
                duration(batched),
                ratio(batched / ours),
                f"{line.gap:.0e}",
            ),
        )


def text(quick: bool) -> list[str]:
    limits, batched = zip(*_rows(quick), strict=True)
    return [
        "The README's five speeds, in CPU time of one core. The NumPy code in "
        "`benchmarks/batched/` works on many data sets, draws or subspaces at once, and shares "
        "cross-products and factors between nested models. Both sides are timed on the part that "
        "it covers, with the same data. The gap is the largest difference between their results, "
        "over that result's size plus the median size.",
        table(("Work", "Part", "irfsim", "Batched NumPy", "Speed-up", "Gap"), batched),
        table(("Work", "irfsim", "Operations", "The core's rate", "Share of the limit"), limits),
        _METHOD,
    ]
