"""What the VAR-based estimators share: the system's variables and its identification."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.core.cautions import Caution
from irfsim.core.costs import Costs
from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.samples import Samples
from irfsim.core.target import Scale
from irfsim.errors import OptionError, suggest
from irfsim.identification.proxy import Proxy, comovement
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.algebra.components import principal_components
from irfsim.kernels.var.dynamics import residuals


@dataclass(frozen=True)
class System:
    """The series that enter a VAR. The column numbers of `problem` refer to `data`."""

    data: np.ndarray
    problem: Problem
    proxy: np.ndarray | None = None
    """(batch, periods): an instrument that stays outside the VAR, perhaps NaN at the ends."""
    raises_impulse: bool = False
    """Whether the proxy's shock is signed to raise the impulse variable on impact."""

    def form(
        self, intercept: np.ndarray, slopes: np.ndarray, covariance: np.ndarray
    ) -> ReducedForm:
        """VARs in the units of the data, one for each data set or many for a single one."""
        form = ReducedForm(slopes, cholesky(covariance), None)
        if self.proxy is not None:
            errors = residuals(self.data, intercept, slopes)
            return replace(form, comovement=comovement(self.proxy, errors))
        if rows := self.scheme.dated_rows(self.problem):
            lags = slopes.shape[2] // slopes.shape[1]
            windows = (self.data[:, row - lags : row + 1] for row in rows)
            errors = np.concatenate([residuals(w, intercept, slopes) for w in windows], axis=1)
            return replace(form, residuals=errors)
        return form

    def impact(
        self, intercept: np.ndarray, slopes: np.ndarray, covariance: np.ndarray
    ) -> np.ndarray:
        """The (batch, m) impact of a unit-variance shock, given each item's reduced form."""
        return self.scheme.impact(self.form(intercept, slopes, covariance), self.problem)

    @property
    def scheme(self) -> Scheme:
        if self.proxy is not None:
            return Proxy(raises_impulse=self.raises_impulse)
        return self.problem.scheme

    def with_proxy_outside(self, raises_impulse: bool = False) -> "System":
        """The system without its column 0, which becomes the proxy."""
        problem = self.problem
        shifted = replace(
            problem,
            names=problem.names[1:],
            shock=problem.impulse - 1,
            impulse=problem.impulse - 1,
            responses=tuple(column - 1 for column in problem.responses),
        )
        return System(self.data[:, :, 1:], shifted, self.data[:, :, 0], raises_impulse)


class SystemEstimator(Estimator, Costs):
    """An estimator that fits one system of equations and identifies the shock within it."""

    instrument: Literal["internal", "proxy"] = "internal"
    """Under `instrument` identification: order the instrument first in the system, or keep it
    outside and identify the shock by its covariance with the residuals."""
    sign: Literal["instrument", "impulse"] = "instrument"
    """What a proxy's shock of one standard deviation raises on impact."""
    controls: int | tuple[str, ...] = 0
    """Controls to add to the system, after the variables: their names, or how many."""
    factors: int = Field(0, ge=0)
    """How many principal components of the controls to add to the system."""
    scale: Scale | None = None
    """Scale the shock in this way, whatever the target says."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        available = len(problem.controls)
        for key, count in (("controls", self.controls), ("factors", self.factors)):
            if isinstance(count, int) and not 0 <= count <= available:
                raise OptionError(
                    key, f"the data have {available} controls. Choose from 0 to {available}."
                )
        for name in () if isinstance(self.controls, int) else self.controls:
            if name not in problem.controls:
                hint = suggest(name, problem.controls)
                raise OptionError("controls", f"no control '{name}'. {hint}")
        if self.uses_controls() and problem.scheme.lists_variables:
            raise OptionError(
                "controls" if self.controls else "factors",
                f"'{problem.identification}' has restrictions only for the target's variables. "
                "Delete this key, or list the series among the variables.",
            )
        if self.sign == "impulse" and self.instrument != "proxy":
            raise OptionError("sign", "only a VAR with `instrument: proxy` has a sign to choose.")
        internal = problem.instrumented and not self.uses_proxy(problem)
        if internal and problem.quantity.needs_every_shock:
            raise OptionError(
                "kind",
                "an instrument among the regressors does not reveal the shock's share of a "
                "variance, since its own noise dilutes it. Use a VAR with `instrument: proxy`.",
            )
        if self.scale and not problem.quantity.has_scale:
            raise OptionError("scale", f"a {problem.quantity.noun} has no scale. Delete the key.")
        if self.scale and problem.scheme.gives_set:
            problem.scheme.check(replace(problem, scale=self.scale))
        if internal and problem.scale == "sd" and self.scale is None:
            raise OptionError(
                "kind",
                "an instrument among the regressors does not reveal the shock's standard "
                "deviation. Use `scale: unit`, or a VAR with `instrument: proxy`.",
            )
        if self.uses_proxy(problem) and 0 in problem.responses:
            raise OptionError("instrument", "a proxy has no response. Drop it from `responses`.")

    def cautions(self, problem: Problem) -> list[Caution]:
        return self.scheme(problem).cautions(problem)

    def scale_for(self, problem: Problem) -> str:
        return self.scale or problem.scale

    def uses_controls(self) -> bool:
        return bool(self.controls or self.factors)

    def uses_proxy(self, problem: Problem) -> bool:
        return self.instrument == "proxy" and problem.instrumented

    def scheme(self, problem: Problem) -> Scheme:
        if self.uses_proxy(problem):
            return Proxy(raises_impulse=self.sign == "impulse")
        return problem.scheme

    def system_size(self, problem: Problem) -> int:
        added = len(self._added_controls(problem)) + self.factors
        return len(problem.names) - self.uses_proxy(problem) + added

    def system(self, samples: Samples, problem: Problem) -> System:
        data, panel = samples.data, samples.controls
        added = self._added_controls(problem)
        if panel is not None and added:
            data = np.concatenate([data, panel[:, :, added]], axis=2)
        if panel is not None and self.factors:
            factors = samples.shared(
                ("components", self.factors), lambda: principal_components(panel, self.factors)
            )
            data = np.concatenate([data, factors], axis=2)
        names = self.system_names(problem)
        system = System(data, replace(problem, names=names, scale=self.scale or problem.scale))
        if self.uses_proxy(problem):
            return system.with_proxy_outside(self.sign == "impulse")
        return system

    def system_names(self, problem: Problem) -> tuple[str, ...]:
        """Those of the series, with any proxy, and then of the added controls and factors."""
        added = (problem.controls[column] for column in self._added_controls(problem))
        return (*problem.names, *added, *(f"factor {n + 1}" for n in range(self.factors)))

    def _added_controls(self, problem: Problem) -> list[int]:
        if isinstance(self.controls, int):
            return list(range(self.controls))
        return [problem.controls.index(name) for name in self.controls]
