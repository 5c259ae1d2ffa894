"""Whether the estimators record the diagnostics that a study's tables name.

An estimator's diagnostics depend on its options and on the target, and a plug-in names its own. So
they are found by estimating on one simulated data set.
"""

from collections.abc import Callable, Iterable

from irfsim.core.estimates import Status
from irfsim.errors import suggest
from irfsim.runner.plan import Plan
from irfsim.runner.task import Task, TaskResult
from irfsim.store.chunks import Payload
from irfsim.store.codec import decode_diagnostics
from irfsim.store.failures import has_status

_MOST_CELLS = 3
"""Tried for each estimator and diagnostic."""
_NONE = "Use an option that gives one, such as `lags: aic`, or delete this table."


def check_diagnostics(
    plan: Plan, compute: Callable[[list[Task]], Iterable[TaskResult]]
) -> list[str]:
    """Raise `ConfigError` if a diagnostic is surely absent, and give a notice if it may be."""
    manifest, notices = plan.manifest, []
    tried: dict[tuple[int, int], Payload] = {}
    for wanted in plan.study.diagnostics:
        # DGPs that share a kind, an identification and the responses give the same diagnostics.
        distinct: dict[int, dict[tuple[str, ...], int]] = {}
        for position, cell in enumerate(manifest.cells):
            for i in cell.estimators:
                if (cell.dgp, cell.sample_size, manifest.estimators[i].label) in wanted.pairings:
                    alike = cell.kind, cell.identification, *cell.responses
                    distinct.setdefault(i, {}).setdefault(alike, position)
        pairs = [(p, i) for i, own in distinct.items() for p in [*own.values()][:_MOST_CELLS]]
        names: set[str] = set()
        sure = wanted.binding and all(len(own) <= _MOST_CELLS for own in distinct.values())
        for position, i in pairs:
            cell, record = manifest.cells[position], manifest.estimators[i]
            if (position, i) not in tried:
                (outcome,) = compute([plan.task(position, [i], range(1))])
                (tried[position, i],) = outcome.payloads
            payload = tried[position, i]
            if payload.diagnostics:
                names |= {name for name, _ in decode_diagnostics(payload, 1)}
            if wanted.name in names or (names and wanted.name is None):
                break
            sure &= not record.code and has_status(cell, manifest.keep, payload, Status.OK)
        else:
            what = f"the diagnostic '{wanted.name}'" if wanted.name else "any diagnostic"
            hint = suggest(wanted.name or "", sorted(names)) if names else _NONE
            if pairs and sure:
                raise wanted.error(f"none of the estimators shown records {what}. {hint}")
            if pairs:
                text = f"on a trial data set, none of the estimators shown recorded {what}. {hint}"
                notices.append(str(wanted.error(text)))
    return notices
