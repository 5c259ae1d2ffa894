"""The options of `lp`, and the regression that they describe."""

from functools import lru_cache
from typing import ClassVar, Literal

from irfsim.core.problem import Problem
from irfsim.errors import OptionError
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.projection_options import CONSTANT, TREND, ProjectionOptions
from irfsim.regression.design import Design, Outcome, Term


class Specification(ProjectionOptions, LaggedEstimator):
    """The series of a design are the system's, then the terms, then those that only `lags_of`
    names, and then the two of a state."""

    criteria: ClassVar[tuple[str, ...]] = ("aic", "aic_adjusted", "bic", "hq")

    instrument: Literal["internal"] = "internal"
    """An instrument is always a regressor, and its lags are controls."""
    bias_correction: bool = False
    """Remove the first-order bias by Herbst and Johannsen's formula."""
    lag_augmentation: bool = False
    """Control for one more lag than `lags`; the bootstrap's VAR does without it."""
    form: Literal["levels", "long"] = "levels"
    """`long` explains y[t+h] - y[t-1], with the variables among the controls in differences."""
    interact: Literal["all", "shock", "none"] = "all"
    """What differs between the regimes of `target.state`: every coefficient, or the shock's and
    the constant. `none` is the linear projection. Under `sign` or `size` only the shock's does."""

    @classmethod
    def fewest_lags(cls) -> int:
        return 0

    def check_specification(self, problem: Problem) -> None:
        if not problem.has_external_series:
            if self.shock_lags is not None:
                raise OptionError(
                    "shock_lags", "a recursive shock has the lags of its variable. Use `lags`."
                )
            if self.form == "long":
                raise OptionError(
                    "form",
                    "a recursive shock needs the lagged level. Use `form: levels`, or an observed "
                    "shock or an instrument.",
                )
        self.check_controls(problem, self.modelled(problem))
        self._check_lags_of()
        self._check_common_constant(problem)
        if problem.state and not problem.state.from_history and len(problem.instruments) > 1:
            raise OptionError(
                ("target", "instrument"), f"a '{problem.state.kind}' state splits one. Name one."
            )
        if self.scale == "sd" and self.two_stage(problem):
            raise OptionError("scale", "two-stage least squares has a unit scale. Delete the key.")
        beyond = {
            "a state": problem.state is not None,
            "long differences": self.form == "long",
            "two-stage least squares": self.two_stage(problem),
            "a sample with the gaps of `data.omit`": bool(problem.omitted),
        }
        for what in (what for what, asked in beyond.items() if asked and self.bias_correction):
            raise OptionError(
                "bias_correction", f"the formula does not hold for {what}. Delete the key."
            )

    def _check_lags_of(self) -> None:
        if self.lags_of and not isinstance(self.lags, int):
            raise OptionError(
                "lags",
                "a criterion chooses one lag length for all series, and does not allow for "
                "`lags_of`. Give a number.",
            )
        if self.lags_of and self.lag_augmentation:
            raise OptionError(
                "lag_augmentation",
                "`lags_of` gives exact lag lengths. Delete this key, and add the further lag to "
                "`lags` and to each length in `lags_of`.",
            )

    def _check_common_constant(self, problem: Problem) -> None:
        if CONSTANT not in self.common:
            return
        if not self.intercept:
            raise OptionError("common", "`intercept: false` leaves no constant. Take it out.")
        switching = self.interact == "all" and problem.state and problem.state.from_history
        if switching and (self.trend != "none" or self.seasonal) and TREND not in self.common:
            raise OptionError(
                "common",
                "with one constant but a trend or seasonal dummies for each regime, the estimates "
                f"would depend on the date from which time is counted. List `{TREND}` too.",
            )

    def modelled(self, problem: Problem, m: int | None = None) -> list[str]:
        """The names of the system's m series, by default `system_size`."""
        return list(self.system_names(problem))[:m]

    def two_stage(self, problem: Problem) -> bool:
        """Whether each horizon has its own first stage."""
        return problem.quantity.kind == "multiplier" or len(problem.instruments) > 1

    def assumes_surprise(self, lags: int) -> bool:
        """Whether the controls leave out some of the past, so that it may not predict the shock."""
        fewer = self.shock_lags is not None and self.shock_lags < max(lags, 1)
        return fewer or self.form == "long"

    def fitted_horizons(self, problem: Problem) -> list[int]:
        every = self.bias_correction or any(problem.cumulate)
        return list(range(problem.horizon + 1) if every else problem.horizons)

    def current(self, problem: Problem) -> tuple[int, ...]:
        """The columns whose values at t are controls."""
        named = (problem.names.index(name) for name in self.contemporaneous)
        return tuple(sorted({*range(problem.shock), *named}))

    def lag_length(self, problem: Problem, name: str, lags: int) -> int:
        """How many lags of a series are controls, if the lag order is `lags`."""
        if self.shock_lags is not None and name in problem.names[: problem.externals]:
            return self.shock_lags
        return self.lags_of.get(name, lags + self.lag_augmentation)

    def span(self, problem: Problem, lags: int, window: range) -> range:
        """The dates that have a state, and a shock with its lags, if it is known in `window`."""
        externals = problem.names[: problem.externals]
        first = window.start + max(
            (self.lag_length(problem, name, lags) for name in externals), default=0
        )
        return range(max(first, problem.state.reach if problem.state else 0), window.stop)

    def outcome(self, problem: Problem, column: int, held: int = -1) -> Outcome:
        differenced = self.form == "long" and column >= problem.externals
        return Outcome(column, problem.quantity.kind == "multiplier", differenced, held)

    def design(self, problem: Problem, lags: int, m: int | None = None) -> Design:
        """For m series, by default `system_size`. Under `two_stage` the last outcome is the
        impulse variable."""
        names, state, terms = self.modelled(problem, m), problem.state, self.term_counts(problem)
        m, long, unmodelled = len(names), self.form == "long", self.lagged_only(names)
        outcomes = [self.outcome(problem, column) for column in problem.responses]
        if self.two_stage(problem):
            held = -1 if problem.quantity.kind == "multiplier" else problem.lead
            outcomes.append(self.outcome(problem, problem.impulse, held))
        orders = [self.lag_length(problem, name, lags) for name in names]
        orders += [0] * sum(terms) + [self.lags_of[name] for name in unmodelled]
        controls = _lagged(tuple(orders), range(problem.externals, m if long else 0))
        controls += tuple(Term(column, 0, long) for column in self.current(problem))
        controls += tuple(Term(m + place) for place in range(sum(terms)))
        shocks = problem.instruments or (problem.shock,)
        if state is None:
            interest = tuple(self._shock(problem, column) for column in shocks)
            return _design(tuple(outcomes), interest, controls, self.intercept)
        low, high = len(orders), len(orders) + 1
        if not state.from_history:
            return _design(tuple(outcomes), (Term(low), Term(high)), controls, self.intercept)
        interest = tuple(self._shock(problem, c, weight) for weight in (low, high) for c in shocks)
        # What `common` calls each series. A dummy for one period cannot have two coefficients.
        called = [*names, *[TREND] * (terms.powers + terms.seasons), *[None] * terms.pulses]
        called += [*self.exogenous, *unmodelled]
        switching = [
            term
            for term in controls
            if self.interact == "all" and called[term.column] not in (None, *self.common)
        ]
        # The controls and their products with F span the same as their products with 1 - F and F.
        controls += (Term(high),) * (self.intercept and CONSTANT not in self.common)
        controls += tuple(term._replace(times=high) for term in switching)
        return _design(tuple(outcomes), interest, controls, self.intercept)

    def _shock(self, problem: Problem, column: int, times: int | None = None) -> Term:
        """The impulse variable may be an instrument, and is then differenced like the others."""
        return Term(column, 0, self.form == "long" and column >= problem.externals, times)


_design = lru_cache(maxsize=256)(Design)
"""Equal designs are one object, whose cached properties are then computed once."""


@lru_cache(maxsize=256)
def _lagged(orders: tuple[int, ...], differenced: range) -> tuple[Term, ...]:
    return tuple(
        Term(column, lag, column in differenced)
        for lag in range(1, max(orders) + 1)
        for column, order in enumerate(orders)
        if lag <= order
    )
