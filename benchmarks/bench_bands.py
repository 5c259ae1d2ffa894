"""What a sup-t band adds to its bootstrap, and an Anderson-Rubin set to the delta method."""

import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.dgp import DGPS
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target

_BIVARIATE = {"kind": "var", "variables": ["x", "y"], "coefficients": [[[0.9, 0], [0.5, 0.5]]]}
_OIL_SIZED = {"kind": "var", "variables": ["x", "y", "w"], "coefficients": []}
_MOST_BYTES = 250e6
"""Half of a worker's 500 MB; the libraries take the rest."""


def _work(
    dgp: dict[str, Any], identification: str, periods: int, count: int, options: dict[str, Any]
) -> Callable[[], object]:
    process, streams = DGPS.build(dgp), Streams(1, range(count))
    problem = process.pose(Target(identification=identification, impulse="x"), range(21))
    data, estimator = process.simulate(problem, periods, streams).data, ESTIMATORS.build(options)
    return lambda: estimator.apply(Samples(data), problem, streams)


def _seconds(work: Callable[[], object]) -> float:
    seconds = cpu_seconds(work)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    if peak > _MOST_BYTES:
        raise MemoryError(f"the arrays took {peak / 1e6:.0f} MB")
    return seconds


def comparisons() -> Iterator[Comparison]:
    for kind in ("var", "lp"):
        ours, pointwise = (
            _seconds(_work(_BIVARIATE, "recursive", 200, 8, {"kind": kind, "lags": 1} | each)) / 8
            for each in (
                {"interval": {"kind": "bootstrap", "band": band}} for band in ("sup_t", "pointwise")
            )
        )
        work = f"sup-t band of a {kind.upper()}(1), 2,000 draws, 21 horizons"
        yield Comparison(work, ours, pointwise, "its pointwise bootstrap", 1 / 2)
    for name, options, delta in (
        ("proxy VAR(24)", {"kind": "var", "lags": 24, "instrument": "proxy"}, {"kind": "delta"}),
        ("internal VAR(4)", {"kind": "var", "lags": 4}, {"kind": "delta", "form": "robust"}),
        ("LP-IV(4)", {"kind": "lp", "lags": 4}, {"kind": "hc1"}),
    ):
        ours, wald = (
            _seconds(_work(_OIL_SIZED, "instrument", 380, 64, options | {"interval": each})) / 64
            for each in ("anderson_rubin", delta)
        )
        work = f"Anderson-Rubin sets of a {name}, 3 responses, 21 horizons"
        yield Comparison(work, ours, wald, "its robust delta interval", 1 / 1.5)
