"""The switching and the kinked VAR."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.capabilities import Capabilities
from irfsim.core.dgp import DGP, DGPS
from irfsim.core.options import Vector, digest
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.state import State
from irfsim.core.streams import Streams
from irfsim.dgp.checks import UNIT_ROOT, explosive
from irfsim.dgp.innovations import Innovations, Instrument
from irfsim.dgp.nonlinear.exact import (
    exact_responses,
    shock_sizes,
    stationary_chances,
    variance_growth,
)
from irfsim.dgp.nonlinear.simulated import PATHS, long_path, simulated_responses
from irfsim.dgp.nonlinear.system import CHAIN, Regime, Regimes, RegimeSystem, Switch
from irfsim.dgp.truths import impulse_variable, true_quantity
from irfsim.errors import OptionError, suggest
from irfsim.kernels.var.dynamics import largest_root

_MOST_STATES_CHECKED = 20
_STATES_WITH_A_TRUTH = ("threshold", "logistic", "sign", "size")


class NonlinearVAR(DGP):
    """The truth is the mean response over the stationary histories of each of the target's
    regimes, to a shock of `target.size`, for each unit of that size."""

    capabilities = Capabilities(
        schemes=("observed", "recursive", "instrument"),
        quantities=("response", "multiplier"),
        reduced_form=False,
        parameters=False,
        state=True,
        panel=False,
        several_shocks=True,
        several_instruments=True,
    )

    variables: tuple[str, ...] = Field(min_length=1, max_length=100)
    """The variables' names, in the order of a recursive identification."""
    burn_in: int = Field(200, ge=0, le=100_000)
    """Periods simulated from zeros and discarded before the sample."""
    innovations: Innovations = Innovations()
    """The distribution of the shocks: normal by default, or Student's t."""
    instrument: Instrument = Instrument()
    """The instrument that is simulated under `instrument` identification."""
    truth_draws: int = Field(1_000_000, ge=10_000, le=100_000_000)
    """Histories behind a truth that has no closed form. Four times as many halve its error."""

    @abstractmethod
    def regime_pair(self) -> tuple[Regime, Regime]:
        """`low` and `high`."""

    def switch(self) -> Switch | None:
        return None

    @model_validator(mode="after")
    def _check_common(self) -> Self:
        if len(set(self.variables)) < len(self.variables):
            raise OptionError("variables", "a name is listed twice. Give each variable its own.")
        if self.innovations.break_at is not None:
            raise OptionError(("innovations", "break_at"), "this needs a linear DGP. Delete it.")
        if self.innovations.arch or self.innovations.garch:
            raise OptionError(
                "innovations", "this DGP's truth needs independent shocks. Delete arch and garch."
            )
        return self

    @cached_property
    def system(self) -> RegimeSystem:
        return RegimeSystem(self.variables, self.regime_pair(), self.switch(), self.innovations)

    def variable_names(self) -> tuple[str, ...]:
        return self.variables

    def default_target(self) -> dict[str, Any]:
        if not self._has_own_shock():
            return {}
        return {"identification": "observed", "impulse": self.variables[0]}

    def check(self, problem: Problem) -> None:
        super().check(problem)
        self.instrument.check(self.system.impacts.shape[2])
        for one in problem.each_shock():
            impulse_variable(one)
        if problem.identification == "recursive":
            self._check_recursive()
        if problem.observed and problem.target.scale == "unit":
            raise OptionError(
                ("target", "scale"),
                "the impact differs by regime, so no one size of the observed shock moves the "
                "impulse by one. Use `identification: instrument`, with `instrument: {noise: 0}` "
                "in the DGP.",
            )
        _check_experiment(problem)

    def simulate(self, problem: Problem, periods: int, streams: Streams) -> Samples:
        paths, shocks = self.system.simulate(streams, self.burn_in + periods)
        data, chain = paths[:, -periods:, :-1], paths[:, -periods:, -1:]
        if problem.has_external_series:
            external = shocks[:, :, self._shock(problem), None]
            if problem.instrumented:
                external = self.instrument.measure(
                    external[:, :, 0], shocks, streams, problem.externals
                )
            data = np.concatenate([external[:, -periods:], data], axis=2)
        return Samples(data, extras=chain if self.extra_names() else None)

    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        return np.concatenate([_truths(self, one)[0] for one in problem.each_shock()])

    def truth_se(self, problem: Problem, periods: int) -> np.ndarray | None:
        left_out = np.concatenate([_truths(self, one)[1:] for one in problem.each_shock()], axis=1)
        return left_out.std(axis=0) * np.sqrt(PATHS - 1) if len(left_out) else None

    def shock_size(self, problem: Problem) -> str:
        state, size = problem.state, shock_sizes(problem)[-1]
        sign = "±" if state and state.kind == "sign" else ""
        if state and state.kind == "size":
            taken = "the best piecewise linear fit to the mean response"
        elif size == 0:
            taken = "the marginal response"
        else:
            how = (
                "added to a random one" if problem.target.intervention == "add" else "against none"
            )
            taken = f"in proportion to a shock of {sign}{size:g} sd, {how}"
        if state and state.kind == "logistic":
            taken += "; low and high are its projection on 1 − F and F across histories"
        return f"{super().shock_size(problem)} (the truth is {taken})"

    def seconds(self, periods: int) -> float:
        return 1e-4 + 2e-9 * (self.burn_in + periods) * self.system.slopes.size

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        return {"largest root": float(largest_root(self.system.slopes).max())}

    def notices(self) -> list[str]:
        return explosive(largest_root(self.system.slopes).max())

    def truth_streams(self) -> Streams:
        """Independent of the study's seed and sample size."""
        return Streams(0, range(PATHS), f"truth/{digest(self.definition())}")

    def _has_own_shock(self) -> bool:
        return self.regime_pair()[0].shock_impact is not None

    def _shock(self, problem: Problem) -> int:
        return 0 if self._has_own_shock() else impulse_variable(problem)

    def _check_recursive(self) -> None:
        impacts = self.system.impacts
        diagonal = np.diagonal(impacts, axis1=1, axis2=2)
        if self._has_own_shock() or np.triu(impacts, 1).any() or diagonal.min() <= 0:
            raise OptionError(
                ("target", "identification"),
                "no ordering recovers the shock of a DGP with a `shock_impact`, or with an "
                "`impact` that is not a Cholesky factor. Use `observed` or `instrument`.",
            )


@lru_cache(maxsize=256)
def _truths(process: NonlinearVAR, problem: Problem) -> np.ndarray:
    """One shock's truth; if it is simulated, followed by its values without each path."""
    system, shock, plain = process.system, process._shock(problem), problem.without_state()
    exact = exact_responses(system, problem, shock)
    if exact is None:
        streams = process.truth_streams()
        versions = simulated_responses(system, problem, shock, process.truth_draws, streams)
    else:
        versions = exact[None]
    values = np.array([[true_quantity(plain, p) for p in each] for each in versions])
    if problem.state is not None:
        values = np.concatenate([values, np.diff(values, axis=1)], axis=1)
    return values.swapaxes(1, 2).reshape(len(versions), *problem.shape)


def _check_experiment(problem: Problem) -> None:
    target, state = problem.target, problem.state
    if target.size == 0 and target.intervention == "set":
        raise OptionError(("target", "size"), "a shock that is set to 0 is none. Give it a size.")
    if state is None:
        return
    if state.kind not in _STATES_WITH_A_TRUTH:
        raise OptionError(
            ("target", "state", "kind"),
            f"this DGP has no true response for a '{state.kind}' state. Use "
            f"{' or '.join(_STATES_WITH_A_TRUTH)}.",
        )
    if state.delay == 0:
        raise OptionError(
            ("target", "state", "delay"),
            "this DGP's true responses are for regimes that are set before the shock. Use a delay "
            "of 1 or more.",
        )
    if state.kind == "sign" and target.size is not None and target.size <= 0:
        raise OptionError(
            ("target", "size"), "the regimes give the shock its sign. Give a size above 0."
        )
    if state.kind == "size":
        for key in target.model_dump(include={"size", "intervention"}, exclude_defaults=True):
            raise OptionError(
                ("target", key), "a `size` state has slopes for shocks of every size. Delete this."
            )
        if not problem.observed:
            raise OptionError(("target", "state"), "a `size` state needs an `observed` shock.")
    if state.variable in problem.names[: problem.externals] and problem.instruments:
        raise OptionError(
            ("target", "state", "variable"),
            "this DGP has no truth by the instrument. Name another.",
        )


@DGPS.register
class SwitchingVAR(NonlinearVAR):
    """A VAR with two regimes, set by a Markov chain, a threshold or a logistic transition.

    The truth is the mean response over the stationary histories of each regime of `target.state`,
    or over all of them, with later regimes free to change. It is for a shock of `target.size`,
    divided by that size: exact under a Markov chain, and otherwise simulated.
    """

    kind: Literal["switching_var"] = "switching_var"
    regimes: Regimes
    """The equations in `low` and in `high`."""
    state: Switch
    """What sets the regime. `target.state` says what the estimators take it to be."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, regime in zip(("low", "high"), self.regime_pair(), strict=True):
            try:
                regime.check_shapes(len(self.variables))
            except OptionError as error:
                raise OptionError(("regimes", name, *error.path), error.message) from None
        if (self.regimes.low.shock_impact is None) != (self.regimes.high.shock_impact is None):
            raise OptionError("regimes", "give `shock_impact` in both regimes, or in neither.")
        if (series := self.state.variable) is not None and series not in self.variables:
            raise OptionError(
                ("state", "variable"), f"no variable '{series}'. {suggest(series, self.variables)}"
            )
        if set(self.extra_names()) & set(self.variables):
            raise OptionError("variables", f"'{CHAIN}' is the Markov chain's name. Choose another.")
        return self

    def regime_pair(self) -> tuple[Regime, Regime]:
        return self.regimes.low, self.regimes.high

    def switch(self) -> Switch:
        return self.state

    def extra_names(self) -> tuple[str, ...]:
        return (CHAIN,) if self.state.kind == "markov" else ()

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        low, high = largest_root(self.system.slopes).tolist()
        return {
            "largest root, low": low,
            "largest root, high": high,
            "mean weight on high": self._weight_on_high(),
        }

    def notices(self) -> list[str]:
        transition, slopes = self.system.transition, self.system.slopes
        if transition is not None and slopes.shape[2] <= _MOST_STATES_CHECKED:
            growth = variance_growth(transition, slopes)
            return [f"it has no finite variance (growth factor {growth:.4f})."] * (growth >= 1)
        return [
            f"its {name} regime is explosive on its own (largest root {radius:.4f})."
            for name, radius in zip(("low", "high"), largest_root(slopes), strict=True)
            if radius > 1 + UNIT_ROOT
        ]

    def _weight_on_high(self) -> float:
        if self.system.transition is not None:
            return float(stationary_chances(self.system.transition)[1])
        keys = self.state.model_dump(exclude_defaults=True)
        state = State(**keys | ({"standardize": False} if self.state.kind == "logistic" else {}))
        path = long_path(self.system, self.truth_draws, self.truth_streams().take([0]))[0]
        return float(
            state.weight(path[None, :, self.system.rule[0]])[0, -self.truth_draws :].mean()
        )


@DGPS.register
class KinkedVAR(Regime, NonlinearVAR):
    """A VAR on which positive and negative shocks have different effects.

    w[t] = c + A_1 w[t-1] + ... + A_p w[t-p] + b x[t] + k max(x[t], 0) + B e[t]. The truth is the
    mean response to a shock of `target.size`, divided by that size. With `state: {kind: sign}`, the
    slopes that a projection estimates are the truth under `intervention: set`.
    """

    capabilities = replace(NonlinearVAR.capabilities, schemes=("observed", "instrument"))

    kind: Literal["kinked_var"] = "kinked_var"
    shock_impact: Vector
    """b, the impact of the observed or instrumented shock x when it is negative."""
    positive_impact: Vector
    """k, the further impact of a positive x."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_shapes(len(self.variables))
        return self

    def regime_pair(self) -> tuple[Regime, Regime]:
        return self, self
