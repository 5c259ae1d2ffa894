"""Identification by ordering: of the variables, or of a shock or an instrument ahead of them."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.problem import ImpactRestrictions, Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.target import SCHEMES
from irfsim.identification.impact import DifferentiableScheme, Impact


class Ordering(DifferentiableScheme):
    """The impact is the column `problem.shock` of the residual covariance's Cholesky factor."""

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return np.ascontiguousarray(form.covariance_root[:, :, problem.shock])

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        later = np.arange(impact.vector.shape[1]) - impact.problem.shock
        return gradient @ impact.fit.covariance_root * ((np.sign(later) + 1) / 2)

    def describe(self, problem: Problem) -> str:
        name, earlier = problem.names[problem.shock], ", ".join(problem.names[: problem.shock])
        return f"the innovation of {name}, ordered " + (f"after {earlier}" if earlier else "first")


@SCHEMES.register
class Recursive(Ordering):
    """Cholesky identification: the shock does not move the earlier variables on impact."""

    from_reduced_form: ClassVar[bool] = True
    several_shocks: ClassVar[bool] = True

    kind: Literal["recursive"] = "recursive"

    def fixed(self, problem: Problem) -> ImpactRestrictions:
        return ImpactRestrictions(tuple(range(problem.shock)), () if problem.shock else (0,))

    def describe(self, problem: Problem) -> str:
        if problem.impulses:
            return "recursive, in the order of the series"
        return super().describe(problem)


@SCHEMES.register
class ObservedShock(Ordering):
    """The shock is a series in the data. A VAR orders it first."""

    external: ClassVar[Literal["shock"]] = "shock"

    kind: Literal["observed"] = "observed"


@SCHEMES.register
class ExternalInstrument(Ordering):
    """An external instrument is correlated with the shock, and with no other (LP-IV, proxy SVAR).

    A VAR orders the instrument first, unless it has `instrument: proxy`.
    """

    external: ClassVar[Literal["instrument"]] = "instrument"

    kind: Literal["instrument"] = "instrument"
