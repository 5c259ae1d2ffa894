"""The population statistics of a study's DGPs."""

import numpy as np
import pyarrow as pa

from irfsim.config.messages import located
from irfsim.config.sources import ConfigSource
from irfsim.config.study import Case, load_study
from irfsim.core.notices import show_notices
from irfsim.errors import IrfsimError
from irfsim.report.across.selection import group_of
from irfsim.report.dgp_statistics import (
    Description,
    each_dgp_table,
    quantile_table,
    shape_statistics,
)
from irfsim.report.table import Table
from irfsim.runner.notices import abridged
from irfsim.runner.task import one_thread

_LISTED_DGPS = 8


def describe(
    config: ConfigSource,
    *,
    first_dgps: int | None = None,
    by: str | None = None,
    each: bool | None = None,
) -> pa.Table:
    """The statistics of a config's DGPs and of their true responses, as tidy data.

    With `each` there is a row for every DGP, with its swept values. Without it there are quantiles
    across the DGPs, split by the tag `by`. By default a few DGPs are listed and many are summed up.
    """
    return description_table(config, first_dgps=first_dgps, by=by, each=each).data


def description_table(
    config: ConfigSource,
    *,
    first_dgps: int | None = None,
    by: str | None = None,
    each: bool | None = None,
) -> Table:
    """What `irfsim describe` prints."""
    with one_thread():
        study = load_study(config, first_dgps=first_dgps)
        descriptions = [describe_case(case, by) for case in study.cases]
    if not any(one.statistics or any(one.shapes.values()) for one in descriptions):
        raise IrfsimError(
            f"the DGPs of {study.settings.name} have no statistics, and no response to describe."
        )
    if each is None:
        each = by is None and len({one.dgp for one in descriptions}) <= _LISTED_DGPS
    notices = dict.fromkeys(text for case in study.cases for text in _notices(case))
    show_notices(abridged(list(notices)), quiet=False)
    if each:
        return study.outline.with_swept(each_dgp_table(descriptions))
    return quantile_table(descriptions)


def _notices(case: Case) -> list[str]:
    dgp = case.entry.dgp
    return [f"DGP '{case.entry.label}': {n}" for n in (*dgp.notices(), *dgp.cautions(case.problem))]


def describe_case(case: Case, by: str | None = None) -> Description:
    entry = case.entry
    group = group_of(entry.label, entry.tags, by)
    with located(entry.block, subject=f"DGP '{entry.label}'"), np.errstate(all="ignore"):
        statistics = entry.dgp.statistics(case.problem, case.periods)
        if revealed := entry.dgp.invertibility(case.problem, case.periods):
            statistics |= revealed.statistics()
        errors = entry.dgp.truth_se(case.problem, case.periods)
    if errors is not None:
        statistics["truth's largest standard error"] = errors[:, list(case.problem.horizons)].max()
    traced = entry.dgp.shock_size(case.problem)
    return Description(entry.label, case.periods, group, statistics, response_shapes(case), traced)


def response_shapes(case: Case) -> dict[str, dict[str, float]]:
    """The statistics of each true response. A true parameter is its own statistic."""
    problem, kept = case.problem, list(case.problem.horizons)
    return {
        name: {name: float(path[0])} if problem.parameters else shape_statistics(path[kept], kept)
        for name, path in zip(problem.outputs, case.truth, strict=True)
    }
