"""Identification by a long-run restriction."""

from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.identification.scheme import SCHEMES, Impact, ReducedForm, Scheme
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.identification import long_run_impact


@SCHEMES.register
class LongRun(Scheme):
    """The only shock with a cumulative effect on the impulse variable (Blanchard and Quah)."""

    kind: Literal["long_run"] = "long_run"

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return long_run_impact(form.slopes, form.covariance, problem.impulse)

    def description(self, problem: Problem) -> str:
        return f"the only one with a long-run effect on the sum of {problem.names[problem.impulse]}"

    def cautions(self, problem: Problem) -> list[str]:
        if problem.impulse == 0:
            return []
        name, first = problem.names[problem.impulse], problem.names[0]
        return [
            f"Under `long_run` this is the only shock with a long-run effect on {name}, and it may "
            f"move {first} in the long run too. For Blanchard and Quah's shock, which leaves the "
            f"earlier variables unmoved, write `impulse: [{name}]` or `impulse: all`."
        ]

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        return gradient @ impact.fit.covariance_root - impact.along(gradient)

    def slope_gradient(
        self, impact: Impact, slopes: np.ndarray, gradient: np.ndarray
    ) -> np.ndarray:
        count, m, width = slopes.shape
        b, fit = impact.vector[:, :, None], impact.fit
        total = np.eye(m) - slopes.reshape(count, m, -1, m).sum(axis=2)
        # The impact is NaN wherever the long-run matrix does not exist.
        exists = np.isfinite(b).all(axis=1)[..., None]
        multiplier = np.linalg.inv(np.where(exists, total, np.eye(m)))
        right = gradient @ (fit.covariance - b @ b.mT) @ multiplier.mT
        left = invert_lower(fit.covariance_root).mT @ impact.direction
        return left[:, None] * np.tile(right, width // m)[:, :, None, :]
