"""One DGP: some series of a dynamic factor model."""

from contextlib import suppress
from functools import lru_cache
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.dgp import DGPS, Invertibility
from irfsim.core.options import Vector, digest
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.dgp.checks import UNIT_ROOT, explosive
from irfsim.dgp.factor.model import FactorModel, FactorSeries, Selection
from irfsim.dgp.factor.statistics import misspecification, persistence
from irfsim.dgp.factor.system import FactorSystem
from irfsim.dgp.linear import LinearDGP
from irfsim.dgp.shocks import ShockEffects, traces_own_shock, true_shock
from irfsim.dgp.truths import impulse_variable
from irfsim.errors import OptionError
from irfsim.kernels.state_space.factor_panel import factor_panel
from irfsim.kernels.state_space.kalman import InnovationsForm
from irfsim.kernels.var.dynamics import filter_var


@lru_cache(maxsize=8192)
def _series_digest(series: FactorSeries) -> str:
    return digest([series.name, series.loadings, series.ar, series.sd])


@DGPS.register
class FactorProcess(FactorModel, LinearDGP):
    """Some series of a dynamic factor model: x[t] = Lambda f[t] + v[t], with f a VAR.

    Each v is an autoregression of its own. The observed or instrumented shock is the combination
    of factor innovations that moves the target's impulse most on impact. The recursive and
    long-run targets are those of the variables' VAR(infinity), found by the Kalman filter (Li,
    Plagborg-Møller and Wolf 2022, Section 3 and Appendix C). Take the parameters `from:
    stock_watson`, `stock_watson_persistent`, `stock_watson_levels` or a calibration of your own.
    """

    kind: Literal["factor_model"] = "factor_model"
    variables: Selection = Field("all", min_length=1)
    """The observed series, in the order of a recursive identification."""
    controls: Selection = ()
    """Further series, for the estimators that take a wide panel. Variables are left out of it."""
    shock: Vector | None = None
    """The shock as weights on e[t], where eta[t] = chol(factor_covariance) e[t]; they are scaled
    to unit length. By default it is the one that moves the impulse most."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = len(self.factor_covariance)
        if self.shock is not None and (len(self.shock) != size or not any(self.shock)):
            raise OptionError("shock", f"expected {size} weights, one a factor and not all zero.")
        if not self.observed():
            raise OptionError("variables", "this selects no series. Name at least one.")
        self.panel()
        return self

    def observed(self) -> tuple[FactorSeries, ...]:
        return self.select(self.variables, "variables")

    def panel(self) -> tuple[FactorSeries, ...]:
        """The series of `Samples.controls`."""
        if not self.controls:
            return ()
        taken = self.variable_names()
        return tuple(s for s in self.select(self.controls, "controls") if s.name not in taken)

    def definition(self) -> dict[str, Any]:
        """Only the series in use count, so neither the others nor the groups key the results."""
        hashed = {*FactorModel.model_fields, "variables", "controls"}
        rest = self.model_dump(
            mode="json", exclude_defaults=True, include=set(FactorProcess.model_fields) - hashed
        )
        if (arch := self._own_arch()) is not None:
            rest["arch"] = arch.tolist()
        return rest | {
            "factors": FactorSystem(self, self.observed()).factors.digest,
            "variables": [_series_digest(series) for series in self.observed()],
            "controls": [_series_digest(series) for series in self.panel()],
        }

    def variable_names(self) -> tuple[str, ...]:
        return tuple(series.name for series in self.observed())

    def control_names(self) -> tuple[str, ...]:
        return tuple(series.name for series in self.panel())

    def control_categories(self) -> tuple[str, ...]:
        categories = tuple(series.category for series in self.panel())
        return categories if all(categories) else ()

    def shock_count(self) -> int:
        return len(self.factor_covariance) + len(self.observed()) + len(self.panel())

    def draw_shocks(self, streams: Streams, periods: int) -> np.ndarray:
        return self.innovations.draw(streams, periods, self.shock_count(), self._own_arch())

    def shock_weights(self, problem: Problem) -> np.ndarray:
        direction = self._direction(FactorSystem(self, self.observed()), problem)
        return np.pad(direction, (0, self.shock_count() - len(direction)))

    def propagate(self, shocks: np.ndarray) -> np.ndarray:
        system = FactorSystem(self, (*self.observed(), *self.panel()))
        factors = system.factors
        paths = filter_var(
            factors.slopes, shocks[:, :, : factors.count] @ factors.covariance_root.T
        )
        own = shocks[:, :, factors.count :] * system.sd
        return factor_panel(paths, system.loadings, system.ar, own)

    def true_paths(self, problem: Problem, periods: int) -> np.ndarray:
        system = FactorSystem(self, self.observed())
        if traces_own_shock(problem):
            return system.responses(self._direction(system, problem), problem.horizon)
        form = _filter(system)
        effects = self._effects(system, form)
        impact = effects.impact @ true_shock(effects, problem)
        return system.wold_responses(form, impact, problem.horizon)

    def wold(self, periods: int) -> ShockEffects:
        system = FactorSystem(self, self.observed())
        return self._effects(system, _filter(system))

    def _effects(self, system: FactorSystem, form: InnovationsForm) -> ShockEffects:
        root = np.linalg.cholesky(form.covariance)
        return ShockEffects(
            root,
            lambda horizon: np.array([system.wold_responses(form, b, horizon) for b in root.T]),
            lambda: self._long_run_effects(form) @ root,
        )

    def forecast_errors(self, problem: Problem, periods: int) -> np.ndarray:
        """Those given the past of the variables, and of the shock if it is observed."""
        system = FactorSystem(self, self.observed())
        observed = problem.observed
        form = _filter(system, (self._direction(system, problem), 0.0) if observed else None)
        impacts = np.linalg.cholesky(form.covariance).T
        return np.array([system.wold_responses(form, b, problem.horizon) for b in impacts])

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if self.arch and (self.innovations.arch or self.innovations.garch):
            raise OptionError(
                "innovations", "`arch` gives each shock its own variance. Delete the common one."
            )

    def notices(self) -> list[str]:
        return explosive(self._radius())

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        system = FactorSystem(self, self.observed())
        form, direction = _filter(system), self._direction(system, problem)
        impact = system.responses(direction, 0)[0]
        observed = direction if problem.observed else None
        whole = form if observed is None else _filter(system, (observed, 0.0))
        found = persistence(system, form) | misspecification(system, whole, periods, observed)
        found["invertibility"] = float(impact @ np.linalg.solve(form.covariance, impact))
        if self.instrument.contamination or self.instrument.censoring:
            return found
        noise, position = self.instrument.noise, impulse_variable(problem)
        error = _filter(system, (direction, noise)).covariance[position, position]
        explained = impact[position] ** 2 / ((1 + noise**2) * error)
        found["IV first-stage F"] = float(periods * explained / (1 - explained))
        return found

    def invertibility(self, problem: Problem, periods: int) -> Invertibility | None:
        """That of the shock that would be observed. Any other truth is the limit of a VAR."""
        system = FactorSystem(self, self.observed())
        with suppress(OptionError):
            form = _filter(system)
            each = (self._direction(system, one) for one in problem.each_shock())
            degree, recoverability = min(system.explained(form, shock) for shock in each)
            scored = degree if traces_own_shock(problem) else None
            return Invertibility(degree, recoverability, None, scored)
        return None

    def _long_run_effects(self, form: InnovationsForm) -> np.ndarray:
        """Of the innovations, without each series' own autoregression, which rescales its row."""
        if self._radius() > 1 - UNIT_ROOT:
            raise OptionError(
                ("target", "identification"),
                "a long-run restriction needs a stationary model. Use one in differences, and "
                "`cumulate` the responses.",
            )
        resolvent = np.linalg.solve(np.eye(len(form.gain)) - form.transition, form.gain)
        return np.eye(len(form.covariance)) + form.observation @ resolvent

    def _own_arch(self) -> np.ndarray | None:
        if self.arch is None:
            return None
        own = [self.arch.series.get(one.name, 0.0) for one in (*self.observed(), *self.panel())]
        return np.array([self.arch.factors] * len(self.factor_covariance) + own)

    def _radius(self) -> float:
        return FactorSystem(self, self.observed()).radius()

    def _direction(self, system: FactorSystem, problem: Problem) -> np.ndarray:
        """The shock, as a unit vector of the factors' orthogonal shocks."""
        if self.shock:
            direction = np.array(self.shock)
        else:
            direction = system.loadings[impulse_variable(problem)] @ system.factors.covariance_root
        if not direction.any():
            raise OptionError(
                ("target", "impulse"),
                f"'{problem.target.impulse}' loads on no factor. Choose another, or set `shock`.",
            )
        return direction / np.sqrt(direction @ direction)


def _filter(
    system: FactorSystem, instrument: tuple[np.ndarray, float] | None = None
) -> InnovationsForm:
    try:
        return system.innovations(instrument)
    except np.linalg.LinAlgError:
        raise OptionError(
            "variables",
            "the Kalman filter of these series has no steady state. Drop a series that the others "
            "determine almost exactly, or one that is explosive.",
        ) from None
