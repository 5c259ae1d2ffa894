"""A solved structural model as a data-generating process."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.dgp import DGPS
from irfsim.core.problem import Problem
from irfsim.dgp.checks import UNIT_ROOT
from irfsim.dgp.linear import LinearDGP
from irfsim.dgp.truths import orthogonal_shock
from irfsim.errors import OptionError
from irfsim.kernels.var.dynamics import filter_var
from irfsim.models.choice import ModelChoice, require_known

_LOST = 1e-8


@DGPS.register
class ModelProcess(ModelChoice, LinearDGP):
    """A linear rational-expectations model, built in or your own.

    The solution is x[t] = P x[t-1] + Q e[t], and the data are y[t] = H x[t], in deviations from
    the steady state. Under `recursive` and `long_run`, the true shock is the combination of the
    model's shocks that satisfies the restrictions in the model itself, and variance shares are
    those of the forecast errors of someone who sees every shock.
    """

    kind: Literal["model"] = "model"
    variables: tuple[str, ...] | None = Field(None, min_length=1)
    """The observables to keep, in the order of a recursive identification; all by default."""
    shock: str | None = None
    """The shock that is observed or instrumented; by default the impulse variable's own."""
    measurement_error: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """By variable, the standard deviation of white noise that is added to it."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        model, names = self.structure(), self.variable_names()
        if len(set(names)) < len(names):
            raise OptionError("variables", "a name is listed twice. List each once.")
        require_known(("variables",), "observable", names, model.observables)
        require_known(("measurement_error",), "variable", self.measurement_error, names)
        require_known(("shock",), "shock", [self.shock] if self.shock else [], model.shocks)
        return self

    @cached_property
    def _state_space(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """P, Q and H, with a further state and shock for each measurement error."""
        from scipy.linalg import block_diag

        model, names = self.structure(), self.variable_names()
        solution = model.solve(self.values)
        noisy = [name in self.measurement_error for name in names]
        sizes = [self.measurement_error[name] for name in names if name in self.measurement_error]
        observe = solution.observe[0, 0, [model.observables.index(name) for name in names]]
        return (
            np.pad(solution.transition[0, 0], (0, len(sizes))),
            block_diag(solution.impact[0, 0], *sizes),
            np.hstack([observe, np.eye(len(names))[:, noisy]]),
        )

    def variable_names(self) -> tuple[str, ...]:
        return self.variables or self.structure().observables

    def shock_count(self) -> int:
        return len(self.structure().shocks) + len(self.measurement_error)

    def default_target(self) -> dict[str, Any]:
        return {"identification": self.structure().identification}

    def check(self, problem: Problem) -> None:
        known = self.structure().parameters
        require_known(("target", "parameters"), "parameter", problem.parameters, known)
        self.check_features(problem)
        self.check_terms()

    def notices(self) -> list[str]:
        shocks, variables = self.shock_count(), len(self.variable_names())
        if shocks >= variables:
            return []
        return [
            f"{shocks} shocks drive its {variables} variables, so a VAR in all of them is "
            "singular. Keep fewer `variables`, or add `measurement_error`."
        ]

    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        transition, impact, observe = self._state_space
        return filter_var(transition, shocks @ impact.T) @ observe.T

    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        if problem.parameters:
            return np.array([[self.value_of(name)] for name in problem.parameters])
        return super().truth(problem, periods)

    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        impulse = np.zeros((1, problem.horizon + 1, self.shock_count()))
        impulse[0, 0] = self.shock_weights(problem)
        return self.propagate(impulse)[0]

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        impulses = np.zeros((self.shock_count(), problem.horizon + 1, self.shock_count()))
        impulses[:, 0] = np.eye(self.shock_count())
        return self.propagate(impulses)

    def shock_weights(self, problem: Problem) -> np.ndarray:
        if problem.has_external_series:
            return np.eye(self.shock_count())[self._external_shock(problem)]
        transition, impact, observe = self._state_space
        position = problem.impulse_variable()
        if problem.identification == "recursive":
            effects = observe @ impact
            weights = orthogonal_shock(effects, position, triangular=True)
        else:
            if np.abs(np.linalg.eigvals(transition)).max() > 1 - UNIT_ROOT:
                raise OptionError(
                    ("target", "identification"),
                    "a long-run restriction needs a stationary model. Write it in differences.",
                )
            effects = observe @ np.linalg.solve(np.eye(len(transition)) - transition, impact)
            weights = orthogonal_shock(effects, position, problem.triangular)
        if not np.linalg.norm(weights) > _LOST * np.abs(effects).max():
            raise OptionError(
                ("target", "impulse"),
                f"under '{problem.identification}' the model leaves no shock to this variable. "
                "Choose another, or use `observed` identification.",
            )
        return weights / np.linalg.norm(weights)

    def _external_shock(self, problem: Problem) -> int:
        model = self.structure()
        if self.shock is not None:
            return model.shocks.index(self.shock)
        column = model.observables.index(self.variable_names()[problem.impulse_variable()])
        if column not in model.anchors:
            raise OptionError(
                "shock",
                f"no shock belongs to '{problem.target.impulse}'. Set `shock` to one of: "
                f"{', '.join(model.shocks)}.",
            )
        return model.anchors.index(column)
