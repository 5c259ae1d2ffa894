"""Regressors that are not modelled: trends, seasons, pulses and exogenous series."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, StrictBool, field_validator

from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.errors import OptionError, suggest

_POWERS = {"none": 0, "linear": 1, "quadratic": 2}


class TermCounts(NamedTuple):
    """How many columns of `Terms.term_values` there are of each kind, in their order."""

    powers: int = 0
    seasons: int = 0
    pulses: int = 0
    exogenous: int = 0


class Terms(Options):
    """Keys of a study or spec that apply to every estimator, unless it gives its own."""

    trend: Literal["none", "linear", "quadratic"] = "none"
    """A polynomial in time, in every regression."""
    seasonal: StrictBool | Annotated[int, Field(ge=2, le=366)] = False
    """Seasonal dummies: `true` takes the seasons from the dates; otherwise give their number."""
    dummies: tuple[str, ...] = ()
    """One pulse for each of these periods, such as `1975Q2` or `2020Q1..2020Q3`. Where there are
    no dates, periods are numbered from 1."""
    exogenous: tuple[str, ...] = ()
    """Series whose current values are regressors, and which are not modelled."""

    @field_validator("dummies", "exogenous", mode="before")
    @classmethod
    def _as_texts(cls, given: Any) -> Any:
        listed = given if isinstance(given, list | tuple) else [given]
        return [item if isinstance(item, dict | list | None) else str(item) for item in listed]

    def given_terms(self) -> tuple[str, ...]:
        """The keys that ask for a term."""
        fields = Terms.model_fields
        return tuple(key for key in fields if getattr(self, key) != fields[key].default)

    def check_terms(self, problem: Problem) -> None:
        self._seasons(problem)
        self.pulses(problem)
        available = (*problem.extras, *problem.controls)
        for position, name in enumerate(self.exogenous):
            if name in problem.names:
                message = (
                    f"'{name}' is modelled. Take it out of the variables, or out of this list."
                )
            elif name in self.exogenous[:position]:
                message = f"'{name}' is listed twice. List it once."
            elif name not in available:
                message = f"no unmodelled series '{name}'. {suggest(name, available)}"
            else:
                continue
            raise OptionError(("exogenous", position), message)

    def term_counts(self, problem: Problem) -> TermCounts:
        seasons, pulses = self._seasons(problem) - 1, len(self.pulses(problem))
        return TermCounts(_POWERS[self.trend], seasons, pulses, len(self.exogenous))

    def term_count(self, problem: Problem) -> int:
        """The columns of `term_values`. The constant is not one of them."""
        return sum(self.term_counts(problem))

    def term_values(self, samples: Samples, problem: Problem) -> np.ndarray:
        """(replications or 1, periods, terms); for a panel, with an axis of units or 1 between.

        A pulse outside a regression's rows is a column of zeros there: leave it out, and do not
        count it as a regressor.
        """
        rows = samples.start + np.arange(samples.periods)
        time, seasons = (rows + 1) / (rows[-1] + 1), self._seasons(problem)
        columns = [time**power for power in range(1, _POWERS[self.trend] + 1)]
        columns += [rows % seasons == season for season in range(1, seasons)]
        columns += [rows == pulse for pulse in self.pulses(problem)]
        columns += [samples.series(problem, name) for name in self.exogenous]
        shape = samples.data.shape[:-1]
        if not self.exogenous:
            shape = (*(1 for _ in shape[:-1]), samples.periods)
        values = np.empty((*shape, len(columns)))
        for place, column in enumerate(columns):
            values[..., place] = column
        return values

    def term_names(
        self, samples: Samples, problem: Problem, date: Callable[[int], str]
    ) -> list[str]:
        """Those of the columns of `term_values`. `date` names a row of the whole sample."""
        time = f"t/{samples.start + samples.periods}"
        names = [f"trend {time}", f"trend ({time})²"][: _POWERS[self.trend]]
        names += [f"season of {date(row)}" for row in range(1, self._seasons(problem))]
        names += [f"dummy {date(row)}" for row in self.pulses(problem)]
        return names + [f"{name}[t]" for name in self.exogenous]

    def describe_terms(self, problem: Problem) -> list[str]:
        words = [] if self.trend == "none" else [f"a {self.trend} trend"]
        if self.seasonal:
            words.append(f"dummies for {self._seasons(problem)} seasons")
        if self.dummies:
            words.append(f"a pulse in each of {', '.join(self.dummies)}")
        if self.exogenous:
            words.append(f"the current {', '.join(self.exogenous)}")
        return words

    def _seasons(self, problem: Problem) -> int:
        if self.seasonal is not True:
            return int(self.seasonal) or 1
        if (problem.calendar.seasons or 1) < 2:
            raise OptionError(
                "seasonal", "no dates give these data seasons. Give their number, such as 4."
            )
        return problem.calendar.seasons or 1

    def pulses(self, problem: Problem) -> list[int]:
        return sorted({row for span in self.dummies for row in problem.calendar.rows(span)})
