"""Set identification by sign, zero and narrative restrictions on one shock."""

from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from irfsim.core.cautions import Caution
from irfsim.core.options import Options
from irfsim.core.problem import Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.resolving import column_of
from irfsim.core.target import SCHEMES
from irfsim.errors import OptionError
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.sets.cones import Cones
from irfsim.kernels.var.dynamics import moving_average
from irfsim.kernels.var.identification import long_run_multiplier

_SIGNS = {"positive": 1, "negative": -1, "zero": 0}
_TIMELESS = ("long_run", "equation")
_MOST_CONDITIONS = 500


class Restriction(Options):
    """A sign or a zero for one variable's response, or the sign of the shock at a date."""

    sign: Literal["positive", "negative", "zero"]
    """`positive` and `negative` both allow zero."""
    variable: str | None = None
    """The variable that is restricted."""
    horizons: tuple[int, int] = (0, 0)
    """The first and the last horizon of the restriction, or a single horizon."""
    of: Literal["response", "cumulative", "long_run", "equation"] | None = None
    """What is restricted: the response, its sum up to each horizon, its sum over all horizons, or
    the variable's coefficient in the equation that defines the shock. The default is `cumulative`
    for a variable in `cumulate`, and otherwise `response`."""
    date: str | None = None
    """In place of `variable`, a period in which the shock itself has this sign: a narrative
    restriction. It needs real data."""

    @field_validator("horizons", mode="before")
    @classmethod
    def _first_and_last(cls, given: object) -> object:
        listed = given if isinstance(given, list | tuple) else [given]
        if len(listed) not in (1, 2):
            raise OptionError((), "give only the first and the last horizon, such as [0, 5].")
        return listed[0], listed[-1]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.variable is None) == (self.date is None):
            raise OptionError((), "give either the `variable` that is restricted, or a `date`.")
        if not 0 <= self.horizons[0] <= self.horizons[1] <= 1000:
            raise OptionError("horizons", "give two horizons from 0 to 1000, the earlier first.")
        if "horizons" in self.model_fields_set and (self.date or self.of in _TIMELESS):
            raise OptionError("horizons", "this restriction has no horizon. Delete the key.")
        if self.date is not None and (self.of or self.sign == "zero"):
            raise OptionError(
                "date", "a shock at a date is `positive` or `negative`, with no `of`."
            )
        return self


class Condition(NamedTuple):
    """One linear restriction on the shock."""

    of: str
    """As in `Restriction`, or `date`."""
    place: int
    """The variable's column, or the place among the dates."""
    horizon: int
    sign: int


@SCHEMES.register
class Signs(Scheme):
    """Sign, zero and narrative restrictions on one shock, which leave a set of responses.

    `impulse` names the shock, and restricts nothing.
    """

    gives_set: ClassVar[bool] = True

    kind: Literal["signs"] = "signs"
    restrictions: tuple[Restriction, ...] = Field(min_length=1)
    """Entries such as `{variable: pi, sign: negative, horizons: [0, 3]}` or
    `{date: 1979Q4, sign: positive}`."""

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        raise TypeError("sign restrictions leave a set of impacts: see `cones`")

    def conditions(self, problem: Problem) -> list[Condition]:
        found: dict[tuple[str, int, int], int] = {}
        dates = list(self.dates().values())
        for place, each in enumerate(self.restrictions):
            of: str
            if each.date is not None:
                of, index = "date", dates.index(each.date)
            else:
                index = column_of(each.variable, problem.names, ("restrictions", place, "variable"))
                summed = not each.of and problem.is_cumulated(problem.names[index])
                of = each.of or ("cumulative" if summed else "response")
            for horizon in range(each.horizons[0], each.horizons[1] + 1):
                key = "response" if of == "cumulative" and not horizon else of, index, horizon
                if found.setdefault(key, _SIGNS[each.sign]) != _SIGNS[each.sign]:
                    raise OptionError(
                        ("target", "restrictions", place),
                        f"an earlier restriction gives {each.variable or each.date} another sign"
                        f"{f' at horizon {horizon}' if horizon else ''}. Keep one of the two.",
                    )
        return [Condition(*key, sign) for key, sign in found.items()]

    def check(self, problem: Problem) -> None:
        conditions, where = self.conditions(problem), ("target", "restrictions")
        zeros, m = [each for each in conditions if not each.sign], len(problem.names)
        if len(zeros) == len(conditions):
            raise OptionError(
                where, "zeros alone cannot tell a shock from its opposite. Add at least one sign."
            )
        if len(zeros) >= m:
            raise OptionError(
                where,
                f"{len(zeros)} zeros leave no shock among {m} variables. Keep at most {m - 1}; "
                "each horizon counts as one.",
            )
        if len(conditions) > _MOST_CONDITIONS:
            raise OptionError(
                where, f"the limit is {_MOST_CONDITIONS} restrictions. Restrict fewer horizons."
            )
        rises = ("response", problem.impulse, problem.lead, 1) in conditions
        if problem.scale == "unit" and problem.quantity.has_scale and not rises:
            name, lead = problem.target.impulse, problem.lead
            raise OptionError(
                ("target", "impulse"),
                f"`scale: unit` divides by the response of '{name}' at horizon {lead}, which "
                "would reverse the signs unless that response is positive. Use `scale: sd`, or "
                f"the restriction {{variable: {name}, sign: positive, horizons: {lead}, of: "
                "response}.",
            )
        unmoved = ("response", problem.impulse, 0, 0) in zeros
        if problem.quantity.is_ratio and unmoved and 0 in problem.horizons:
            raise OptionError(
                ("target", "impulse"),
                f"a multiplier divides by the response of '{problem.target.impulse}', which is "
                "restricted to zero on impact. Leave 0 out of `horizons`.",
            )

    def dates(self) -> dict[tuple[str | int, ...], str]:
        listed = enumerate(self.restrictions)
        return {("restrictions", i, "date"): each.date for i, each in listed if each.date}

    def dated_rows(self, problem: Problem) -> list[int]:
        return [problem.calendar.rows(date).start for date in self.dates().values()]

    def rows(self, form: ReducedForm, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
        """The (batch, restrictions, m) rows Z and S. The shock with the impact `covariance_root`
        times a unit vector q meets the restrictions if Z q = 0 and S q >= 0."""
        conditions, root = self.conditions(problem), form.covariance_root
        kinds = {each.of for each in conditions}
        paths = moving_average(form.slopes, max(c.horizon for c in conditions)) @ root[:, None]
        tables = {"response": paths, "cumulative": np.cumsum(paths, axis=1)}
        if "long_run" in kinds:
            tables["long_run"] = (long_run_multiplier(form.slopes) @ root)[:, None]
        if "equation" in kinds:
            tables["equation"] = invert_lower(root).mT[:, None]
        if "date" in kinds:
            assert form.residuals is not None, "an estimator that lists this scheme gives them"
            tables["date"] = (form.residuals @ invert_lower(root).mT)[:, None]
        rows = np.stack([tables[c.of][:, c.horizon, c.place] for c in conditions], axis=1)
        signs = np.array([each.sign for each in conditions])
        return rows[:, signs == 0], (rows * signs[:, None])[:, signs != 0]

    def cones(self, form: ReducedForm, problem: Problem) -> Cones:
        return Cones.of(*self.rows(form, problem))

    def restricted_to_zero(self, problem: Problem) -> np.ndarray:
        """A mask of `problem.shape`: the results that are zero, and not rounding error."""
        mask, conditions = np.zeros(problem.shape, bool), set(self.conditions(problem))
        last = problem.horizon if problem.quantity.has_scale else 0
        for row, (column, summed) in enumerate(
            zip(problem.responses, problem.cumulate, strict=True)
        ):
            for horizon in range(last + 1):
                of = "cumulative" if summed and horizon else "response"
                mask[row, horizon] = (of, column, horizon, 0) in conditions
        return mask

    def seconds(self, problem: Problem, draws: int) -> float:
        entries = len(problem.outputs) * len(problem.horizons)
        return 2e-3 + 1e-4 * entries + draws * (3e-5 + 1e-6 * entries)

    def cautions(self, problem: Problem) -> list[Caution]:
        text = (
            "Sign restrictions identify a set of responses. The estimate is the median over "
            "uniformly drawn rotations, so its place in that set comes from the uniform prior, and "
            "its bias does not vanish as the sample grows."
        )
        return [Caution("set_identified", text)]

    def describe(self, problem: Problem) -> str:
        return "restricted so that " + "; ".join(_in_words(r, problem) for r in self.restrictions)


def response_rows(form: ReducedForm, problem: Problem) -> np.ndarray:
    """(batch, responses * kept horizons, m) rows g, such that each reported response is g'q."""
    paths = moving_average(form.slopes, problem.horizon) @ form.covariance_root[:, None]
    by_shock = problem.accumulate(paths[:, :, list(problem.responses)].swapaxes(1, 3))
    rows = np.moveaxis(by_shock[..., list(problem.horizons)], 1, 3)
    return rows.reshape(len(form), -1, rows.shape[3])


def _in_words(restriction: Restriction, problem: Problem) -> str:
    name, (first, last) = str(restriction.variable), restriction.horizons
    sign = {"positive": "≥ 0", "negative": "≤ 0", "zero": "= 0"}[restriction.sign]
    if restriction.date is not None:
        return f"the shock {sign} in {restriction.date}"
    if restriction.of == "long_run":
        return f"the long-run sum of {name} {sign}"
    if restriction.of == "equation":
        return f"the coefficient of {name} in the shock's equation {sign}"
    summed = restriction.of == "cumulative" or (not restriction.of and problem.is_cumulated(name))
    when = f"at horizons {first} to {last}" if first < last else f"at horizon {last}"
    return f"{'cumulated ' if summed else ''}{name} {sign} {when if last else 'on impact'}"
