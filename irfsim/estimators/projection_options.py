"""The options that `lp` and `panel_lp` share: the controls and observations of a projection."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from irfsim.core.estimator import JointOverHorizons
from irfsim.core.problem import Problem
from irfsim.core.terms import Terms
from irfsim.errors import OptionError, suggest
from irfsim.estimators.lagged import MOST_LAGS

CONSTANT, TREND = "constant", "trend"


class ProjectionOptions(Terms, JointOverHorizons):
    """Keys that mean the same for a time series and for a panel."""

    shock_lags: int | None = Field(None, ge=0, le=MOST_LAGS)
    """The lags of the observed shock or the instruments; by default as many as of the variables."""
    lags_of: dict[str, Annotated[int, Field(ge=0, le=MOST_LAGS, strict=True)]] = Field(
        default_factory=dict
    )
    """A lag length for each series named, such as `{y: 2, oil: 3}`, in place of `lags`. A series
    that is not among the variables is not modelled, and only its lags are controls."""
    contemporaneous: tuple[str, ...] = ()
    """Variables whose current values are controls, and which therefore do not move on impact."""
    common: tuple[str, ...] = ()
    """Under `target.state`, the controls that have the same coefficients in both regimes:
    `constant`, `trend` for all other deterministic terms, and series by name."""
    same_sample: bool = False
    """Use the same observations at every horizon: those that have an outcome at all of them."""

    def with_last_horizon(self, horizon: int) -> Self:
        """Only under `same_sample` do the estimates depend on the last horizon."""
        return super().with_last_horizon(horizon) if self.same_sample else self

    def lagged_only(self, modelled: Sequence[str]) -> list[str]:
        """The series of `lags_of` that are not modelled, in an order that the config cannot set."""
        return sorted(self.lags_of.keys() - set(modelled))

    def imposed(self, problem: Problem) -> np.ndarray:
        """`Problem.fixed`, with the impact responses of the `contemporaneous` variables."""
        imposed = problem.fixed()
        if self.contemporaneous:
            imposed[:, 0] |= [row.response in self.contemporaneous for row in problem.rows]
        return imposed

    def check_controls(self, problem: Problem, modelled: Sequence[str]) -> None:
        """`modelled` names the series that have `lags` lags by default."""
        variables = problem.names[problem.externals :]
        for position, name in enumerate(self.contemporaneous):
            if name in (problem.names[problem.impulse], *problem.names[: problem.externals]):
                raise OptionError(
                    ("contemporaneous", position),
                    f"'{name}' identifies the shock, and cannot be held fixed. Take it out.",
                )
        _require_listed("contemporaneous", self.contemporaneous, variables, "variable")
        available = (*problem.names, *problem.extras, *problem.controls)
        shocks = problem.names[: problem.externals] or (problem.names[problem.shock],)
        for name in self.lags_of:
            if name not in available:
                message = f"no series '{name}'. {suggest(name, available)}"
            elif name in shocks and self.shock_lags is not None:
                message = f"`shock_lags` sets the lags of '{name}' too. Delete one of the two."
            else:
                continue
            raise OptionError(("lags_of", name), message)
        if self.common:
            self._check_common(problem, (*modelled, *self.exogenous, *self.lags_of))

    def _check_common(self, problem: Problem, series: Sequence[str]) -> None:
        if problem.state is None:
            raise OptionError(
                "common",
                "this key is for a projection with the regimes of `target.state`. Delete it.",
            )
        _require_listed("common", self.common, (CONSTANT, TREND, *series), "control")
        for position, name in enumerate(self.common):
            if name in (CONSTANT, TREND) and name in series:
                raise OptionError(
                    ("common", position),
                    f"'{name}' is both a series and a deterministic term. Give the series another "
                    "name, as with `data.rename`.",
                )


def _require_listed(key: str, names: Sequence[str], choices: Sequence[str], noun: str) -> None:
    for position, name in enumerate(names):
        if name in names[:position]:
            raise OptionError((key, position), f"'{name}' is listed twice. List it once.")
        if name not in choices:
            raise OptionError((key, position), f"no {noun} '{name}'. {suggest(name, choices)}")
