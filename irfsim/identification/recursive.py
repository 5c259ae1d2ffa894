"""Identification by ordering."""

from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.identification.scheme import SCHEMES, Impact, ReducedForm, Scheme


@SCHEMES.register
class Recursive(Scheme):
    """A column of the Cholesky factor. An observed shock or an internal instrument comes first."""

    kind: Literal["recursive"] = "recursive"

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return np.ascontiguousarray(form.covariance_root[:, :, problem.shock])

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        later = np.arange(impact.vector.shape[1]) - impact.problem.shock
        return gradient @ impact.fit.covariance_root * ((np.sign(later) + 1) / 2)

    def description(self, problem: Problem) -> str:
        if problem.impulses:
            return "recursive, in the order of the series"
        name = problem.names[problem.shock]
        if problem.has_external_series:
            return f"the innovation of {name}, ordered first"
        earlier = ", ".join(problem.names[: problem.shock])
        return f"the innovation of {name}, ordered " + (f"after {earlier}" if earlier else "first")
