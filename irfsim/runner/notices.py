"""What a user should know of a study before any work starts."""

from irfsim.report.remarks import dgp_cautions
from irfsim.runner.plan import Plan
from irfsim.runner.progress import duration

_LONG_TASK_SECONDS = 1800


def study_notices(plan: Plan) -> list[str]:
    notices: dict[str, None] = dict.fromkeys(plan.study.notices)
    for case, cell in zip(plan.study.cases, plan.manifest.cells, strict=True):
        if case.periods == plan.study.settings.sample_sizes[0]:
            notices |= dict.fromkeys(f"DGP '{cell.dgp}': {n}" for n in case.entry.dgp.notices())
        for entry in (plan.study.estimators[position] for position in case.estimators):
            reason = cell.infeasible.get(entry.label)
            if not reason and (
                lost := entry.estimator.infeasible_horizons(case.problem, case.periods)
            ):
                reason = f"from horizon {min(lost)} on"
            if reason:
                where = f"DGP '{cell.dgp}' at T = {cell.sample_size}"
                notices[f"'{entry.label}' is infeasible for {where} ({reason})."] = None
    notices = dict.fromkeys(dgp_cautions(plan.manifest.cells)) | notices
    if plan.manifest.keep == "summaries":
        cells = enumerate(plan.manifest.cells)
        dearest = max(plan.seconds(position, cell.estimators) for position, cell in cells)
        seconds = dearest * plan.manifest.replications
        if seconds > _LONG_TASK_SECONDS:
            notice = (
                f"Under `keep: summaries` a cell is one task, here of perhaps "
                f"{duration(seconds)}. `keep: draws` would share it out, and resume within it."
            )
            notices = {notice: None} | notices
    return abridged(list(notices))


def abridged(listed: list[str]) -> list[str]:
    return listed if len(listed) <= 20 else [*listed[:20], f"... and {len(listed) - 20:,} more."]
