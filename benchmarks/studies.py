"""Where each shipped study spends its time."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import cpu_seconds
from irfsim.config.sources import STUDIES, shipped
from irfsim.config.study import Case, Study, load_study
from irfsim.runner.progress import duration
from irfsim.runner.task import data_streams

HEADS = ("Study", "One data set", "Full size, one core", "Largest costs")
_CELLS = 6
_BATCH_SECONDS = 0.15


def _profile(study: Study, case: Case) -> dict[str, float]:
    """CPU seconds for one data set. Shared work counts for the first estimator that needs it."""
    entries = [study.estimators[position] for position in case.estimators]
    guess = sum(entry.estimator.seconds(case.problem, case.periods) for entry in entries)
    count = min(max(8 * round(_BATCH_SECONDS / guess / 8), 8 if guess < 0.1 else 1), 256)
    streams = data_streams(1, case.entry.dgp, case.periods, range(count))
    simulate = partial(case.entry.dgp.simulate, case.problem, case.periods, streams)
    costs = {"simulation": cpu_seconds(simulate, repeats=1)}
    samples = simulate()
    for entry in entries:
        if entry.estimator.seconds(case.problem, case.periods) < 0.1:
            entry.estimator.apply(samples.take([0]), case.problem, streams.take([0]))
        apply = partial(entry.estimator.apply, samples, case.problem, streams)
        costs[entry.label] = cpu_seconds(apply, repeats=1, warm_up=False)
    return {label: seconds / count for label, seconds in costs.items()}


def profiles() -> Iterator[tuple[str, ...]]:
    for name in shipped(STUDIES):
        study = load_study(name)
        cases = study.cases[:: -(-len(study.cases) // _CELLS)]
        costs: Counter[str] = Counter()
        for case in cases:
            costs.update(_profile(study, case))
        each = costs.total() / len(cases)
        full = each * len(study.cases) * study.settings.replications
        top = ", ".join(
            f"{label} {cost / costs.total():.0%}" for label, cost in costs.most_common(2)
        )
        yield f"`{name}`", f"{1e3 * each:,.2f} ms", duration(full), top
