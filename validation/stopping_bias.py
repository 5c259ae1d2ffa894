"""How much stopping at a `precision` biases the statistic that decides when to stop.

    python -m validation.stopping_bias [RUNS]

prints the table in docs/statistics.md. Each case has one estimator and one horizon, so that the
statistic alone decides the count, and its draws come from a law whose statistic is known exactly.
"""

import sys
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from irfsim.core.estimates import Estimates
from irfsim.statistics.precision import Precision
from irfsim.statistics.statistic import Replications
from irfsim.statistics.summary import STATISTICS

LIMIT = 20_000
Errors = Callable[[np.random.Generator, int], np.ndarray]


class Experiment(NamedTuple):
    statistic: str
    exact: float
    target: float
    law: str = "normal"


LAWS: dict[str, Errors] = {
    "normal": lambda rng, count: rng.standard_normal(count),
    "exponential": lambda rng, count: rng.standard_exponential(count) - 1,
    "t(5)": lambda rng, count: rng.standard_t(5, count) * 0.6**0.5,
}
"""Of the estimation errors, each with mean zero and variance one."""
EXPERIMENTS = [
    *(Experiment("coverage", p, e) for e in (0.005, 0.01) for p in (0.7, 0.9, 0.95, 0.99)),
    *(Experiment("bias", 0, 0.02, law) for law in ("normal", "exponential")),
    *(Experiment("rmse", 1, 0.02, law) for law in ("normal", "t(5)")),
]


def stopped(experiment: Experiment, rng: np.random.Generator) -> tuple[int, float]:
    """The count at which one run stops, and its statistic there."""
    name, exact, target, law = experiment
    reach = NormalDist().inv_cdf((1 + exact) / 2) if name == "coverage" else 1.0
    precision, errors = Precision({name: target}, LIMIT), np.empty((0, 1, 1))
    count: int | None = precision.first
    while count is not None:
        errors = np.concatenate([errors, LAWS[law](rng, count - len(errors))[:, None, None]])
        found = Replications(Estimates(errors, errors - reach, errors + reach), np.zeros((1, 1)))
        count = precision.check(count, [found]).following
    return len(errors), STATISTICS[name].compute(found)[0].item()


def measure(experiment: Experiment, runs: int) -> tuple[float, float, float]:
    """The mean count, and the statistic's bias and root mean squared error over the runs."""
    rng = np.random.default_rng(0)
    counts, values = np.array([stopped(experiment, rng) for _ in range(runs)]).T
    misses = values - experiment.exact
    return counts.mean(), misses.mean(), np.sqrt(np.mean(misses**2))


def main(runs: int = 5000) -> None:
    print("| Statistic | Law | Exact | Target | Count | Bias | Bias / target | RMSE / target |")
    print("|---" * 8 + "|")
    for experiment in EXPERIMENTS:
        name, exact, target, law = experiment
        count, bias, rmse = measure(experiment, runs)
        print(
            f"| `{name}` | {law} | {exact} | {target} | {count:,.0f} | {bias:.4f} | "
            f"{bias / target:.2f} | {rmse / target:.2f} |"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
