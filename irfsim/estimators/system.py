"""What the VAR-based estimators share: the system's variables and its identification."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.estimator import Estimator
from irfsim.core.fit import Fit
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.target import IDENTIFICATIONS, Identification, Scale
from irfsim.errors import OptionError, suggest
from irfsim.identification.long_run import LongRun
from irfsim.identification.proxy import Proxy, comovement
from irfsim.identification.recursive import Recursive
from irfsim.identification.scheme import ReducedForm, Scheme
from irfsim.identification.triangular import Triangular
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

    def impact(
        self, intercept: np.ndarray, slopes: np.ndarray, covariance: np.ndarray
    ) -> np.ndarray:
        """The (batch, m) impact of a unit-variance shock, given each item's reduced form."""
        form = ReducedForm(slopes, cholesky(covariance))
        if self.proxy is not None:
            errors = residuals(self.data, intercept, slopes)
            form = replace(form, comovement=comovement(self.proxy, errors))
        return self.scheme.impact(form, self.problem)

    @property
    def scheme(self) -> Scheme:
        return scheme_for(self.problem, self.proxy is not None, self.raises_impulse)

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


def scheme_for(problem: Problem, proxy: bool, raises_impulse: bool = False) -> Scheme:
    """The scheme that a VAR uses for the problem's identification."""
    if proxy:
        return Proxy(raises_impulse=raises_impulse)
    if problem.triangular:
        return Triangular()
    return LongRun() if problem.identification == "long_run" else Recursive()


class SystemEstimator(Estimator):
    """An estimator that fits one system of equations and identifies the shock within it."""

    identifications: ClassVar[tuple[Identification, ...]] = IDENTIFICATIONS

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
        if self.sign == "impulse" and self.instrument != "proxy":
            raise OptionError("sign", "only a VAR with `instrument: proxy` has a sign to choose.")
        internal = problem.identification == "instrument" and not self.uses_proxy(problem)
        if internal and problem.quantity == "variance_share":
            raise OptionError(
                "kind",
                "an instrument among the regressors does not reveal the shock's share of a "
                "variance, since its own noise dilutes it. Use a VAR with `instrument: proxy`.",
            )
        if self.scale and problem.quantity != "response":
            name = problem.quantity.replace("_", " ")
            raise OptionError("scale", f"a {name} has no scale. Delete the key.")
        if internal and problem.scale == "sd" and self.scale is None:
            raise OptionError(
                "kind",
                "an instrument among the regressors does not reveal the shock's standard "
                "deviation. Use `scale: unit`, or a VAR with `instrument: proxy`.",
            )
        if self.uses_proxy(problem) and 0 in problem.responses:
            raise OptionError("instrument", "a proxy has no response. Drop it from `responses`.")

    def cautions(self, problem: Problem, fit: Fit | None = None) -> list[str]:
        return self.scheme(problem).cautions(problem) + super().cautions(problem, fit)

    def scale_for(self, problem: Problem) -> str:
        return self.scale or problem.scale

    def uses_controls(self) -> bool:
        return bool(self.controls or self.factors)

    def uses_proxy(self, problem: Problem) -> bool:
        return self.instrument == "proxy" and problem.identification == "instrument"

    def scheme(self, problem: Problem) -> Scheme:
        return scheme_for(problem, self.uses_proxy(problem), self.sign == "impulse")

    def system_size(self, problem: Problem) -> int:
        added = len(self._added_controls(problem)) + self.factors
        return len(problem.names) - self.uses_proxy(problem) + added

    def system(self, samples: Samples, problem: Problem) -> System:
        data, panel = samples.data, samples.controls
        added = self._added_controls(problem)
        names = problem.names + tuple(problem.controls[column] for column in added)
        if panel is not None and added:
            data = np.concatenate([data, panel[:, :, added]], axis=2)
        if panel is not None and self.factors:
            factors = samples.shared(
                ("components", self.factors), lambda: principal_components(panel, self.factors)
            )
            data = np.concatenate([data, factors], axis=2)
            names += tuple(f"factor {number + 1}" for number in range(self.factors))
        system = System(data, replace(problem, names=names, scale=self.scale or problem.scale))
        if self.uses_proxy(problem):
            return system.with_proxy_outside(self.sign == "impulse")
        return system

    def _added_controls(self, problem: Problem) -> list[int]:
        if isinstance(self.controls, int):
            return list(range(self.controls))
        return [problem.controls.index(name) for name in self.controls]
