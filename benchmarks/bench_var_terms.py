"""What a trend and dummies cost a VAR, against the same VAR without them."""

from collections.abc import Iterator

from benchmarks.measure import Comparison, cpu_seconds
from irfsim.core.samples import Samples
from tests.support import fit, simulate

TERMS = {"trend": "quadratic", "seasonal": 4, "dummies": ["150..153"]}
INTERVALS = {
    "no interval": (None, 256),
    "robust delta errors": ({"kind": "delta", "form": "robust"}, 64),
    "2,000 bootstrap draws": ({"kind": "bootstrap"}, 2),
}


def compare(series: int, words: str) -> Comparison:
    interval, count = INTERVALS[words]
    process = {"kind": "random_var", "size": series}
    samples, problem, _ = simulate(process, {"impulse": "x"}, 20, 200, count)

    def seconds(terms: dict) -> float:
        options = {"kind": "var", "interval": interval} | terms
        return cpu_seconds(lambda: fit(options, Samples(samples.data), problem), repeats=7) / count

    work = f"VAR(4) in {series} series with a quadratic trend, seasons and four pulses; {words}"
    return Comparison(work, seconds(TERMS), seconds({}), "the plain VAR", 0.5)


def comparisons() -> Iterator[Comparison]:
    return (compare(series, words) for series in (3, 6) for words in INTERVALS)
