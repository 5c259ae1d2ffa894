"""What the DGPs of a solved model share: its named shocks, and the choice among three truths."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from irfsim.core.dgp import Invertibility
from irfsim.core.estimator import Estimator, has_user_code
from irfsim.core.problem import Problem
from irfsim.dgp.linear import LinearDGP
from irfsim.dgp.shocks import ShockEffects, traces_own_shock, true_shock
from irfsim.dgp.state_space.system import StateSpace
from irfsim.errors import OptionError
from irfsim.models.choice import require_known

_ALIKE = 1e-4
"""Two truths that differ by less than this share of the response count as the same."""


class SolvedProcess(LinearDGP):
    """A state-space process with named observables and shocks."""

    full_rank_ordering: ClassVar[bool] = True
    """Whether `truth: model` refuses an ordering if the impact matrix lacks full row rank."""

    variables: tuple[str, ...] | None = Field(None, min_length=1)
    """The observables to keep, in the order of a recursive identification; by default all of them,
    or a Dynare model's `varobs`."""
    shock: str | None = None
    """The model's shock that is observed, instrumented or sign-restricted, or whose response is
    the truth under `truth: shock`."""
    measurement_error: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """By variable, the standard deviation of white noise that is added to it, after any
    transform."""
    scored: Literal["model", "population", "shock"] = Field("model", alias="truth")
    """What the estimates are scored against. `model`: the combination of the model's shocks that
    satisfies the identifying restrictions. `population`: the limit of a VAR with ever more lags
    and observations. `shock`: the response to the shock that `shock` names."""
    limit_of: Literal["proxy", "internal"] | None = None
    """Whose limit `truth: population` is under `instrument` identification: a proxy VAR's, or that
    of LP-IV and a VAR with the instrument inside. By default the study's estimators decide."""

    @abstractmethod
    def shock_names(self) -> tuple[str, ...]:
        """The model's shocks, without the measurement errors."""

    @abstractmethod
    def without_errors(self) -> StateSpace:
        """The process of `variable_names`, before measurement error."""

    def unnamed_shock(self, problem: Problem) -> str:
        """The observed or instrumented shock, if the config names none."""
        raise self._no_shock(f"`identification: {problem.identification}`")

    def check_names(self, observables: Collection[str]) -> None:
        names = self.variable_names()
        if len(set(names)) < len(names):
            raise OptionError("variables", "a name is listed twice. List each once.")
        require_known(("variables",), "observable", names, observables)
        require_known(("measurement_error",), "variable", self.measurement_error, names)
        require_known(("shock",), "shock", [self.shock] if self.shock else [], self.shock_names())

    @cached_property
    def system(self) -> StateSpace:
        sizes = [self.measurement_error.get(name, 0.0) for name in self.variable_names()]
        return self.without_errors().with_errors(np.array(sizes))

    def data_definition(self) -> dict[str, Any]:
        return {k: v for k, v in self.definition().items() if k not in ("scored", "limit_of")}

    def shock_count(self) -> int:
        return len(self.shock_names()) + len(self.measurement_error)

    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        return self.system.propagate(shocks)

    def shock_weights(self, problem: Problem) -> np.ndarray:
        name = self.shock or self.unnamed_shock(problem)
        return np.eye(self.shock_count())[self.shock_names().index(name)]

    def for_estimators(self, problem: Problem, estimators: Sequence[Estimator]) -> Self:
        if self.scored != "population" or not problem.instrumented or self.limit_of:
            return self
        proxies = {estimator.uses_proxy(problem) for estimator in estimators}
        # What a user's own code does with the instrument is not known.
        if len(proxies) != 1 or any(map(has_user_code, estimators)):
            return self
        return self.model_copy(update={"limit_of": "proxy" if all(proxies) else "internal"})

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.parameters and self.scored != "model":
            raise OptionError("truth", "a parameter has only one true value. Delete the key.")
        if traces_own_shock(problem) and not problem.has_external_series:
            self._check_own_shock(problem)
        elif self.scored == "shock" and not self.shock:
            raise self._no_shock("`truth: shock`")
        if self.scored == "shock" and problem.impulses:
            raise OptionError(
                ("target", "impulse"),
                "`truth: shock` traces one shock. Name one variable, and give each further shock "
                "an entry of its own in `dgps`.",
            )
        if self.limit_of and not problem.instrumented:
            raise OptionError("limit_of", "this key needs `identification: instrument`. Delete it.")
        if self.scored == "population" and problem.instrumented:
            self._check_instrument_limit()
        if self.scored == "shock" and not (
            traces_own_shock(problem) or self._other_truths(problem)
        ):
            # The scheme identifies nothing in this model, and this raises the reason.
            self._under("population").truth(problem, 0)

    def _check_own_shock(self, problem: Problem) -> None:
        scheme = f"`identification: {problem.identification}`"
        if self.scored == "population":
            raise OptionError(
                "truth", f"under {scheme} the truth is the model's own shock. Delete the key."
            )
        if problem.scheme.gives_set and not self.shock:
            raise self._no_shock(scheme)
        if self.shock not in (None, traced := self._own_name(problem)):
            raise OptionError(
                "shock", f"the target's `rank` picks '{traced}'. Change it, or delete this key."
            )

    def _own_name(self, problem: Problem) -> str:
        return self.shock_names()[int(self.own_weights(problem).argmax())]

    def wold(self, periods: int) -> ShockEffects:
        system = self.system.wold
        return ShockEffects(system.on_impact, system.responses, partial(self._long_run, system))

    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        system, weights = self._traced(problem)
        impulse = np.zeros((1, problem.horizon + 1, len(weights)))
        impulse[0, 0] = weights
        return system.propagate(impulse)[0]

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        system = self.system
        if self.scored == "population" and problem.observed:
            joint = system.with_shock_observed(self.shock_weights(problem))
            system = joint.wold.keeping(slice(-1))
        elif self.scored == "population":
            system = system.wold
        return system.responses(problem.horizon)

    def fixed(self, problem: Problem) -> np.ndarray:
        """The named shock need not obey the zeros that the scheme imposes on the estimates."""
        imposed = problem.fixed()
        if self.scored != "shock" or traces_own_shock(problem):
            return imposed
        truth, obeying = self.truth(problem, 0), next(iter(self._other_truths(problem).values()))
        return imposed & (np.abs(truth - obeying) <= 1e-10 * np.nanmax(np.abs(truth)))

    def truth_kind(self, problem: Problem) -> str:
        return "" if problem.parameters else self.scored

    def shock_size(self, problem: Problem) -> str:
        if problem.parameters:
            return ""
        return f"{super().shock_size(problem)} (truth: {self.scored}, {self._in_words(problem)})"

    def notices(self) -> list[str]:
        shocks, variables = self.shock_count(), len(self.variable_names())
        if self.system.singular:
            cause = f"{shocks} shocks drive its {variables} variables"
            cause = cause if shocks < variables else "an identity ties its variables"
            return [
                f"{cause}, so a VAR in all of them is singular. Keep fewer `variables`, or add "
                "`measurement_error`."
            ]
        if self.system.overdifferenced:
            return [
                "its moving average has a unit root, as when a stationary series is differenced. A "
                "VAR then approaches its limit, and the degree of invertibility that irfsim "
                "reports, only with hundreds of lags. Observe such series in levels."
            ]
        return []

    def cautions(self, problem: Problem) -> list[str]:
        if problem.parameters:
            return []
        found = [] if traces_own_shock(problem) else self._differences(problem)
        found += super().cautions(problem)
        if self.system.explained(np.zeros(self.shock_count()))[0] is None:
            found.append(
                "its degree of invertibility is unknown, because rounding error defeats the Kalman "
                "filter. A little `measurement_error`, or one difference less, avoids that."
            )
        return found

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        return {"largest root": (self.system.stationary or self.system).radius}

    def invertibility(self, problem: Problem, periods: int) -> Invertibility:
        """That of the named shock, or else of the least invertible shock of `truth: model`."""
        system, named, mixed = self.system, None, None
        if self.shock or (traces_own_shock(problem) and not problem.parameters):
            named = system.explained(self.own_weights(problem))
        if not problem.parameters:
            with suppress(OptionError):
                shocks = (self._under("model")._traced(one)[1] for one in problem.each_shock())
                shocks = (each / np.linalg.norm(each) for each in shocks)
                mixed = min(map(system.explained, shocks), key=lambda pair: pair[0] or 0.0)
        scored = named if self.scored == "shock" else None if self._is_var_limit(problem) else mixed
        degree, recoverability = named or mixed or (None, None)
        root = system.poor_mans_root()
        return Invertibility(degree, recoverability, root, scored[0] if scored else None)

    def _under(self, truth: str) -> Self:
        self.system  # noqa: B018 (computed now, so that the copy shares it)
        return self.model_copy(update={"scored": truth})

    def _other_truths(self, problem: Problem) -> dict[str, np.ndarray]:
        """Those that exist for this target."""
        names = ["model", "population"]
        if self.shock and not problem.impulses:
            names.append("shock")
        found = {}
        for name in (name for name in names if name != self.scored):
            with suppress(OptionError), np.errstate(all="ignore"):
                found[name] = self._under(name).truth(problem, 0)
        return found

    def _differences(self, problem: Problem) -> list[str]:
        """How the other truths differ from the one that is scored."""
        own, others = self.truth(problem, 0), self._other_truths(problem)
        gaps = [
            f"`truth: {name}`, {self._under(name)._in_words(problem)}, gives {gap}."
            for name, other in others.items()
            if (gap := _largest_gap(problem, own, other))
        ]
        opening = f"the truths differ, and the estimates are scored against `truth: {self.scored}`."
        found = [" ".join([opening, *gaps])] if gaps else []
        if self.scored == "shock" and problem.scale == "sd" and problem.quantity.has_scale:
            identified = self._under(list(others)[-1])
            system, weights = identified._traced(problem)
            if weights @ self._loadings(system, problem) < -_ALIKE:
                found.append(
                    f"the shock that '{problem.identification}' identifies is negatively "
                    f"correlated with '{self.shock}', so the estimates and the truth have opposite "
                    "signs by convention. Set `scale: unit` in the target to sign both alike."
                )
        return found

    def _is_var_limit(self, problem: Problem) -> bool:
        by_var = self.limit_of == "proxy" or not problem.has_external_series
        return self.scored == "population" and by_var

    def _traced(self, problem: Problem) -> tuple[StateSpace, np.ndarray]:
        """The process that the truth refers to, and the unit vector of its shocks."""
        system = self.system.wold if self._is_var_limit(problem) else self.system
        named = None
        if self.shock or traces_own_shock(problem):
            loadings = self._loadings(system, problem)
            named = loadings / size if (size := np.linalg.norm(loadings)) > 1e-8 else None
        if traces_own_shock(problem) or self.scored == "shock":
            if named is None:
                raise OptionError(
                    "truth",
                    "the shock moves no variable on impact, so a proxy VAR has no limit. Use "
                    "`truth: shock`.",
                )
            return system, named
        effects = ShockEffects(
            system.on_impact,
            system.responses,
            partial(self._long_run, system),
            solved=system is self.system,
            named=named,
            full_rank=self.full_rank_ordering,
        )
        return system, true_shock(effects, problem)

    def _loadings(self, system: StateSpace, problem: Problem) -> np.ndarray:
        """The correlations of the named shock with the shocks of the model or of its Wold form."""
        weights = self.own_weights(problem)
        if system is self.system:
            return weights
        return np.linalg.solve(system.on_impact, self.system.on_impact @ weights)

    def _long_run(self, system: StateSpace) -> np.ndarray:
        if system is not self.system and self.system.overdifferenced:
            raise OptionError(
                "variables",
                "no shock has a lasting effect on some combination of these series, so a VAR's "
                "long-run restriction has no limit. Observe stationary series in levels.",
            )
        return system.long_run()

    def _in_words(self, problem: Problem) -> str:
        scheme = problem.identification
        if not traces_own_shock(problem) and self.scored == "model":
            return f"the combination of the model's shocks that satisfies the {scheme} restrictions"
        if not problem.has_external_series and self.scored == "population":
            return f"the limit of a VAR with {scheme} identification"
        shock = f"the model's shock '{self._own_name(problem)}'"
        return f"the limit of a proxy VAR for {shock}" if self._is_var_limit(problem) else shock

    def _no_shock(self, reason: str) -> OptionError:
        names = ", ".join(self.shock_names())
        return OptionError(
            "shock", f"{reason} needs a named shock. Set `shock` to one of: {names}."
        )

    def _check_instrument_limit(self) -> None:
        if self.instrument.persistence or self.instrument.contamination:
            raise OptionError(
                "truth",
                "the limit is not computed for an instrument with `persistence` or "
                "`contamination`. Use `truth: shock`.",
            )
        if not self.limit_of:
            raise OptionError(
                "truth",
                "with an instrument, a proxy VAR has one limit, and LP-IV and a VAR with the "
                "instrument inside have another. Choose by adding `limit_of: proxy` or `limit_of: "
                "internal`.",
            )


def _largest_gap(problem: Problem, own: np.ndarray, other: np.ndarray) -> str:
    """Where two truths differ most beside the size of the response, or nothing if they agree."""
    kept = list(problem.horizons)
    own, other = own[:, kept], other[:, kept]
    sizes = np.maximum(np.abs(own), np.abs(other)).max(axis=1, keepdims=True)
    gaps = np.abs(own - other) / np.maximum(sizes, 1e-6 * (sizes.max() or 1.0))
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    if not gaps[row, column] > _ALIKE:
        return ""
    pair = np.array([own[row, column], other[row, column]])
    ours, theirs = np.where(np.abs(pair) > 1e-10 * sizes[row], pair, 0.0)
    return f"{theirs:.4g} and not {ours:.4g} for {problem.outputs[row]} at horizon {kept[column]}"
