"""What all linear processes share: shocks, instruments, deterministic terms and the truth."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from irfsim.core.calendar import Calendar, first_after_break
from irfsim.core.capabilities import Capabilities
from irfsim.core.dgp import DGP
from irfsim.core.options import Vector
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.dgp.innovations import Innovations, Instrument
from irfsim.dgp.shocks import ShockEffects, traces_own_shock
from irfsim.dgp.short_run import short_run_cautions
from irfsim.dgp.signs import last_restricted, population_set, sign_cautions
from irfsim.dgp.truths import impulse_variable, in_every_row, true_divisor, true_quantity
from irfsim.errors import OptionError, suggest
from irfsim.identification.short_run import ShortRun
from irfsim.identification.signs import Signs
from irfsim.identification.volatility import ChangeInVolatility


class LinearDGP(DGP):
    """A linear filter of independent unit-variance shocks."""

    capabilities = Capabilities(
        schemes=("observed", "instrument", "signs", "volatility"),
        quantities=("response", "multiplier", "variance_share"),
        reduced_form=True,
        parameters=False,
        state=True,
        panel=False,
        several_shocks=True,
        several_instruments=True,
    )

    burn_in: int = Field(100, ge=0, le=100_000)
    """Periods simulated and discarded before the sample."""
    innovations: Innovations = Innovations()
    """The distribution of the shocks; normal by default."""
    instrument: Instrument = Instrument()
    """The instrument that is simulated under `instrument` identification. Several differ only in
    their draws of noise."""
    trend: dict[str, Annotated[Vector, Field(min_length=1, max_length=2)]] | None = None
    """By variable, [b] or [b, c]: b t + c t^2 is added to it in the sample's period t, from 1."""
    seasonal: dict[str, Annotated[Vector, Field(min_length=2)]] | None = None
    """By variable, a pattern that repeats from the sample's first period and is added to it."""

    @abstractmethod
    def shock_count(self) -> int:
        """How many shocks drive the process."""

    @abstractmethod
    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        """(replications, periods, shocks) -> (replications, periods, variables, then controls)"""

    @abstractmethod
    def shock_weights(self, problem: Problem) -> np.ndarray:
        """The unit vector that combines the shocks into the observed or instrumented one."""

    @abstractmethod
    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        """Responses to a target shock of one standard deviation: (horizon + 1, variables)."""

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        """For a variance share: the (shocks, horizon + 1, variables) responses to uncorrelated
        shocks of unit variance that make up the forecast errors."""
        raise TypeError(f"'{self.kind}' lists a quantity that needs its forecast errors")

    def wold(self, periods: int) -> ShockEffects:
        """The responses to the forecast errors of a VAR in the variables, in Cholesky's order."""
        raise TypeError(f"'{self.kind}' lists a scheme that needs its Wold representation")

    def own_weights(self, problem: Problem) -> np.ndarray:
        """`shock_weights`, unless a change in volatility picks the shock."""
        if isinstance(problem.scheme, ChangeInVolatility):
            rank = problem.scheme.volatility.rank
            return np.eye(self.shock_count())[self.innovations.ranked(rank)]
        return self.shock_weights(problem)

    def keeps_shock(self, problem: Problem) -> bool:
        """Whether the target's shock is the same one whatever the shocks' variances are."""
        own = traces_own_shock(problem) and self.truth_kind(problem) != "population"
        return own and np.count_nonzero(self.own_weights(problem)) == 1

    def pose(self, target: Target, horizons: Sequence[int]) -> Problem:
        problem = super().pose(target, horizons)
        return replace(problem, calendar=Calendar(break_at=self.innovations.break_at))

    def draw_shocks(self, streams: Streams, periods: int) -> np.ndarray:
        """(replications, periods, shocks), the burn-in among the periods."""
        return self.innovations.draw(streams, periods, self.shock_count())

    def generate(self, shocks: np.ndarray, streams: Streams) -> np.ndarray:
        """`propagate` with whatever else is random, and with the unmodelled series last."""
        return self.propagate(shocks)

    def check(self, problem: Problem) -> None:
        super().check(problem)
        self.instrument.check(self.shock_count())
        self.check_terms()
        scheme, ratios = problem.scheme, self.innovations.variance_ratios
        for path in [*scheme.dates(), *[("volatility", "variable")] * bool(scheme.marker())]:
            raise OptionError(("target", *path), "this needs real data. Delete it in a study.")
        if ratios is not None and len(ratios) != (count := self.shock_count()):
            raise OptionError(
                ("innovations", "variance_ratios"), f"expected {count} ratios, one for each shock."
            )
        if scheme.gives_set:
            self.wold(0)  # it raises the reason, if a VAR in these variables has no limit
        if isinstance(scheme, ChangeInVolatility):
            self._check_volatility()
        elif ratios is not None:
            sized = problem.scale == "sd" or problem.quantity.needs_every_shock
            if problem.parameters or sized or not self.keeps_shock(problem):
                raise OptionError(
                    ("innovations", "break_at"),
                    "the target's true value differs before and after the break. Use "
                    "`identification: volatility`, or trace one of the DGP's own shocks with "
                    "`identification: observed` or `scale: unit`.",
                )

    def _check_volatility(self) -> None:
        if self.shock_count() != len(self.variable_names()):
            raise OptionError(
                ("target", "identification"),
                f"a change in volatility identifies as many shocks as there are variables, and "
                f"this DGP has {self.shock_count()} for {len(self.variable_names())}. Use another "
                "DGP, or another identification.",
            )
        if self.innovations.break_at is None:
            raise OptionError(
                "innovations",
                "`identification: volatility` needs a break. Add `innovations` with `break_at` and "
                "`variance_ratios`.",
            )

    def cautions(self, problem: Problem) -> list[str]:
        if isinstance(problem.scheme, Signs) and not problem.parameters:
            own = self.true_paths(replace(problem, horizons=(last_restricted(problem),)), 0)
            return sign_cautions(self.wold(0), own, problem)
        with suppress(OptionError):
            if isinstance(problem.scheme, ShortRun) and not problem.parameters:
                return short_run_cautions(self.wold(0), problem)
        return []

    def identified_set(self, problem: Problem) -> np.ndarray | None:
        bounded = problem.quantity.kind == "response" and problem.scale == "sd"
        if not (isinstance(problem.scheme, Signs) and bounded) or problem.parameters:
            return None
        bounds = population_set(self.wold(0), problem)
        return bounds if problem.state is None else problem.state.spread(bounds)

    def check_terms(self) -> None:
        for key in ("trend", "seasonal"):
            for name in getattr(self, key) or ():
                if name not in (names := self.variable_names()):
                    raise OptionError((key, name), f"no variable '{name}'. {suggest(name, names)}")

    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        def one_shock(one: Problem) -> np.ndarray:
            errors = partial(self.forecast_errors, one, periods)
            paths = self.true_paths(one, periods)
            if isinstance(one.scheme, ChangeInVolatility):
                paths = _raising_impulse(paths, one)
            return true_quantity(one, paths, errors)

        return in_every_row(problem, one_shock)

    def simulate(self, problem: Problem, periods: int, streams: Streams) -> Samples:
        shocks = self.draw_shocks(streams, self.burn_in + periods)
        if (share := self.innovations.break_at) is not None:
            first = self.burn_in + first_after_break(share, periods)
            shocks[..., first:, :] *= np.sqrt(self.innovations.variance_ratios or 1.0)
        series = self.generate(shocks, streams)[..., self.burn_in :, :]
        ends = np.cumsum([len(self.variable_names()), len(self.control_names())])
        data, controls, extras = np.split(series, ends, axis=-1)
        if self.trend or self.seasonal:
            data = data + self._deterministic(periods)
        if problem.has_external_series:
            shock = shocks @ self.shock_weights(problem)
            if problem.instrumented:
                external = self.instrument.measure(shock, shocks, streams, problem.externals)
            elif problem.target.scale == "unit":
                size = true_divisor(problem, self.true_paths(problem, periods))
                external = shock[..., None] * size
            else:
                external = shock[..., None]
            data = np.concatenate([external[..., self.burn_in :, :], data], axis=-1)
        return Samples(data, controls if controls.size else None, extras if extras.size else None)

    def _deterministic(self, periods: int) -> np.ndarray:
        names, time = self.variable_names(), np.arange(1.0, periods + 1)
        terms = np.zeros((periods, len(names)))
        for name, coefficients in (self.trend or {}).items():
            terms[:, names.index(name)] += np.polynomial.polynomial.polyval(
                time, (0, *coefficients)
            )
        for name, pattern in (self.seasonal or {}).items():
            terms[:, names.index(name)] += np.resize(pattern, periods)
        return terms


def _raising_impulse(paths: np.ndarray, problem: Problem) -> np.ndarray:
    impact = paths[0, impulse_variable(problem)]
    if not abs(impact) > 1e-12 * np.abs(paths[0]).max():
        raise OptionError(
            ("target", "impulse"),
            f"the shock is signed to raise '{problem.target.impulse}', which it does not move on "
            "impact. Name another variable.",
        )
    return paths * np.sign(impact) + 0.0
