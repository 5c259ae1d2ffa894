"""Vector autoregressions from given matrices, perhaps with a moving-average part."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.dgp import DGPS, Invertibility
from irfsim.core.options import Matrix, Vector
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.dgp.checks import UNIT_ROOT, covariance_factor, explosive, require_length, require_shape
from irfsim.dgp.innovations import Exogenous
from irfsim.dgp.linear import LinearDGP
from irfsim.dgp.shocks import ShockEffects, traces_own_shock, true_shock
from irfsim.dgp.state_space.system import StateSpace
from irfsim.dgp.truths import impulse_variable
from irfsim.errors import OptionError
from irfsim.kernels.var.dynamics import filter_var, process_root


@DGPS.register
class VARProcess(LinearDGP):
    """A VAR(p) from given matrices: w[t] = c + A_1 w[t-1] + ... + A_p w[t-p] + u[t].

    The innovations are u[t] = B e[t], and column j of B is the impact of the shock to variable j.
    Unit roots are allowed.
    """

    kind: Literal["var"] = "var"
    variables: tuple[str, ...] = Field(min_length=1, max_length=500)
    """The variables' names, in the order of a recursive identification."""
    coefficients: tuple[Matrix, ...]
    """One matrix for each lag; a row is an equation."""
    covariance: Matrix | None = None
    """The covariance of the innovations, whose Cholesky factor is B; the identity by default."""
    impact: Matrix | None = None
    """B itself, in place of `covariance`. An observed, instrumented or sign-restricted shock is a
    column of it."""
    shock_direction: Vector | None = None
    """Makes the observed, instrumented or sign-restricted shock the one whose impact is
    proportional to this, and not a column of B."""
    intercept: Vector | None = None
    """c; zero by default."""
    initial_values: Matrix | None = None
    """One row for each lag, oldest first; zeros by default. They are not part of the sample, and
    with them `burn_in` defaults to 0."""
    first_means: Matrix | None = None
    """In place of `initial_values`, the forecast that they imply: the expected values of the first
    periods, one row for each lag. A calibration gives this, and so holds none of the data."""
    exogenous: dict[str, Exogenous] | None = None
    """By name, series that enter the equations and are not modelled. The truth holds them fixed."""

    @model_validator(mode="before")
    @classmethod
    def _no_burn_in_after_initial_values(cls, given: Any) -> Any:
        if isinstance(given, dict) and (given.get("initial_values") or given.get("first_means")):
            return {"burn_in": 0, **given}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = len(self.variables)
        if len(set(self.variables)) < size:
            raise OptionError("variables", "a name is listed twice. Give each variable its own.")
        for key in ("coefficients", "moving_average"):
            for lag, matrix in enumerate(getattr(self, key, ())):
                require_shape((key, lag), matrix, size, size)
        for one, other in (("covariance", "impact"), ("initial_values", "first_means")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise OptionError(other, f"give `{one}` or `{other}`, not both.")
        for key, rows in (
            ("covariance", size),
            ("impact", size),
            ("initial_values", len(self.coefficients)),
            ("first_means", len(self.coefficients)),
        ):
            if getattr(self, key) is not None:
                require_shape((key,), getattr(self, key), rows, size)
        for key in ("intercept", "shock_direction"):
            require_length(key, getattr(self, key), size)
        for name, series in (self.exogenous or {}).items():
            require_length(("exogenous", name, "effects"), series.effects, size)
            if name in (*self.variables, "shock", "instrument"):
                raise OptionError(("exogenous", name), "another series has this name. Rename it.")
        if self.shock_direction is not None and not any(self.shock_direction):
            raise OptionError("shock_direction", "the shock moves nothing. Give a non-zero entry.")
        if np.linalg.matrix_rank(self.impact_matrix()) < size and self.impact is not None:
            raise OptionError(
                "impact", "the matrix is singular. Give each shock its own direction."
            )
        return self

    def variable_names(self) -> tuple[str, ...]:
        return self.variables

    def extra_names(self) -> tuple[str, ...]:
        return tuple(sorted(self.exogenous or ()))

    def shock_count(self) -> int:
        return len(self.variables)

    def impact_matrix(self) -> np.ndarray:
        if self.covariance is not None:
            return covariance_factor("covariance", self.covariance)
        return np.eye(len(self.variables)) if self.impact is None else np.array(self.impact)

    def lag_matrices(self) -> np.ndarray:
        size = len(self.variables)
        return np.array(self.coefficients) if self.coefficients else np.zeros((1, size, size))

    def moving_average_matrices(self) -> np.ndarray:
        size = len(self.variables)
        return np.zeros((0, size, size))

    def shock_weights(self, problem: Problem) -> np.ndarray:
        if self.shock_direction is None:
            return np.eye(len(self.variables))[impulse_variable(problem)]
        weights = np.linalg.solve(self.impact_matrix(), self.shock_direction)
        return weights / np.linalg.norm(weights)

    def generate(self, shocks: np.ndarray, streams: Streams) -> np.ndarray:
        if not self.exogenous:
            return self.propagate(shocks)
        series, inputs = self.draw_exogenous(streams, shocks.shape[1:-1])
        return np.concatenate([self.propagate(shocks, inputs), series], axis=-1)

    def draw_exogenous(
        self, streams: Streams, shape: tuple[int, ...]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The exogenous series, and what they add to each equation."""
        given = sorted((self.exogenous or {}).items())
        paths = [one.draw(streams.child(f"exogenous/{name}"), *shape) for name, one in given]
        series = np.stack(paths, axis=-1)
        return series, series @ np.array([one.effects for _, one in given])

    def propagate(self, shocks: np.ndarray, inputs: np.ndarray | None = None) -> np.ndarray:
        """`inputs` are further terms of the equations."""
        errors = self._moving_average(shocks @ self.impact_matrix().T)
        if inputs is not None:
            errors += inputs
        slopes = np.hstack(list(self.lag_matrices()))
        if self.first_means:
            count, periods = len(self.first_means), errors.shape[1]
            means = np.zeros((1, count + periods, errors.shape[2]))
            means[0, :count], means[0, count:] = self.first_means, self.intercept or 0.0
            return filter_var(slopes, errors) + filter_var(slopes, means, count)[:, :periods]
        if self.intercept is not None:
            errors += self.intercept
        start = len(self.initial_values or ())
        if start:
            initial = np.broadcast_to(
                np.array(self.initial_values), (len(errors), start, errors.shape[2])
            )
            errors = np.concatenate([initial, errors], axis=1)
        return filter_var(slopes, errors, start)[:, start:]

    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        return self.responses(self._true_impact(problem, periods), problem.horizon, periods)

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        if not self._invertible():
            raise OptionError(
                "moving_average",
                "this part is not invertible, so the shocks are not the forecast errors and have "
                "no variance shares. Use `quantity: response`.",
            )
        return np.array(
            [self.responses(b, problem.horizon, periods) for b in self.impact_matrix().T]
        )

    def responses(self, impact: np.ndarray, horizon: int, periods: int) -> np.ndarray:
        """To a vector of innovations: (horizon + 1, variables)."""
        impulse = np.zeros((1, horizon + 1, len(self.variables)))
        impulse[0, 0] = impact
        paths, matrices = self._moving_average(impulse)[0], self.lag_matrices()
        for h in range(1, len(paths)):
            for lag, matrix in enumerate(matrices[:h], start=1):
                paths[h] += matrix @ paths[h - lag]
        return paths

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.scheme.gives_set and self.impact is None and self.shock_direction is None:
            raise OptionError(
                ("target", "identification"),
                "sign restrictions need a true shock to be scored against, and a covariance does "
                "not give one. Give the DGP an `impact` matrix or a `shock_direction`.",
            )
        if not problem.has_external_series and not self._invertible():
            raise OptionError(
                "moving_average",
                "this part is not invertible, so no ordering or restriction recovers the shock. "
                "Use `observed` or `instrument` identification.",
            )

    def keeps_shock(self, problem: Problem) -> bool:
        ordered = problem.scheme.kind == "recursive" and not np.triu(self.impact_matrix(), 1).any()
        return ordered or super().keeps_shock(problem)

    def notices(self) -> list[str]:
        return explosive(process_root(self.lag_matrices()))

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        return {"largest root": process_root(self.lag_matrices())}

    def invertibility(self, problem: Problem, periods: int) -> Invertibility | None:
        """The autoregressive part hides nothing, so the moving average alone decides."""
        matrices = self.moving_average_matrices()
        root = process_root(-matrices) if len(matrices) else 0.0
        if root <= 1 + UNIT_ROOT:
            return Invertibility(1.0, 1.0, root, 1.0)
        return StateSpace.varma(self.shock_matrices()).invertibility(self.shock_weights(problem))

    def shock_matrices(self) -> np.ndarray:
        """The coefficients of the equations on e[t], e[t-1], and so on."""
        identity = np.eye(len(self.variables))[None]
        return np.concatenate([identity, self.moving_average_matrices()]) @ self.impact_matrix()

    def _invertible(self) -> bool:
        matrices = self.moving_average_matrices()
        return not len(matrices) or process_root(-matrices) <= 1 + UNIT_ROOT

    def _moving_average(self, innovations: np.ndarray) -> np.ndarray:
        matrices = self.moving_average_matrices()
        errors = innovations.copy() if len(matrices) else innovations
        for lag, matrix in enumerate(matrices, start=1):
            errors[:, lag:] += innovations[:, :-lag] @ matrix.T
        return errors

    def _true_impact(self, problem: Problem, periods: int) -> np.ndarray:
        if traces_own_shock(problem):
            return self.impact_matrix() @ self.own_weights(problem)
        effects = self.wold(periods)
        return effects.impact @ true_shock(effects, problem)

    def wold(self, periods: int) -> ShockEffects:
        # The Cholesky factor of B B', without the loss of precision in that product.
        root = np.linalg.qr(self.impact_matrix().T).R.T
        root = root * np.sign(np.diag(root))
        return ShockEffects(
            root,
            lambda horizon: np.array([self.responses(b, horizon, periods) for b in root.T]),
            lambda: self._long_run_effects(root),
        )

    def _long_run_effects(self, impact: np.ndarray) -> np.ndarray:
        if process_root(self.lag_matrices()) > 1 - UNIT_ROOT:
            raise OptionError(
                ("target", "identification"),
                "a long-run restriction needs a stationary DGP. Write it in differences, and "
                "`cumulate` the responses.",
            )
        identity = np.eye(len(impact))
        moving = identity + self.moving_average_matrices().sum(axis=0)
        return np.linalg.solve(identity - self.lag_matrices().sum(axis=0), moving @ impact)


@DGPS.register
class VARMAProcess(VARProcess):
    """A VARMA(p, q): the `var` process with errors u[t] + M_1 u[t-1] + ... + M_q u[t-q]."""

    kind: Literal["varma"] = "varma"  # type: ignore[assignment]
    moving_average: tuple[Matrix, ...] = Field(min_length=1)
    """One matrix for each lag of the innovations."""

    def moving_average_matrices(self) -> np.ndarray:
        return np.array(self.moving_average)
