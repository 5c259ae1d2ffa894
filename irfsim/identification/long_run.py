"""Identification by long-run restrictions."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.cautions import Caution, caution_if
from irfsim.core.problem import Problem, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.target import SCHEMES
from irfsim.identification.impact import DifferentiableScheme, Impact
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.identification import (
    long_run_impact,
    long_run_multiplier,
    triangular_rotation,
)


@SCHEMES.register
class LongRun(DifferentiableScheme):
    """The only shock with a cumulative effect on the impulse variable (Blanchard and Quah)."""

    from_reduced_form: ClassVar[bool] = True
    several_shocks: ClassVar[bool] = True

    kind: Literal["long_run"] = "long_run"

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        return long_run_impact(form.slopes, form.covariance, problem.impulse)

    def describe(self, problem: Problem) -> str:
        return f"the only one with a long-run effect on the sum of {problem.names[problem.impulse]}"

    def for_several_shocks(self) -> Scheme:
        return Triangular()

    def notes(self, problem: Problem) -> dict[str, str]:
        return {
            "Long run": f"this is the only shock with a cumulative effect on "
            f"{problem.target.impulse}; `impulse: all` gives Blanchard and Quah's triangular system"
        }

    def cautions(self, problem: Problem) -> list[Caution]:
        name, first = problem.names[problem.impulse], problem.names[0]
        return caution_if(
            problem.impulse > 0,
            "long_run_shock",
            f"Under `long_run` this is the only shock with a long-run effect on {name}, and it may "
            f"move {first} in the long run too. For Blanchard and Quah's shock, which leaves the "
            f"earlier variables unmoved, write `impulse: [{name}]` or `impulse: all`.",
        )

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


class Triangular(DifferentiableScheme):
    """Each shock raises the sum of its own variable in the long run, and no earlier one's.

    The impacts are B = L Q, with Q orthogonal, such that the long-run effects P = inv(I - A) B are
    lower triangular, A being the sum of the slopes. With X = inv(B) dB, the covariance gives
    X + X' = inv(B) dS inv(B)', and the zeros of P give X = -inv(B) dA P above the diagonal.
    """

    from_reduced_form: ClassVar[bool] = True

    kind: Literal["triangular"] = "triangular"

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        impacts = form.covariance_root @ triangular_rotation(form.slopes, form.covariance_root)
        return impacts[:, :, problem.impulse].copy()

    def describe(self, problem: Problem) -> str:
        return "long-run effects are triangular, in the order of the series (Blanchard and Quah)"

    def notes(self, problem: Problem) -> dict[str, str]:
        return {"Long run": "each shock has no cumulative effect on the variables before its own"}

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        root = impact.fit.covariance_root
        rotation = triangular_rotation(impact.slopes, root)
        later = np.arange(root.shape[1]) - impact.problem.impulse
        return (gradient @ root @ rotation * ((np.sign(later) + 1) / 2)) @ rotation.mT

    def slope_gradient(
        self, impact: Impact, slopes: np.ndarray, gradient: np.ndarray
    ) -> np.ndarray:
        root, j = impact.fit.covariance_root, impact.problem.impulse
        rotation = triangular_rotation(slopes, root)
        impacts, inverse = root @ rotation, rotation.mT @ invert_lower(root)
        effects, weights = (long_run_multiplier(slopes) @ impacts).mT, gradient @ impacts
        later = weights[..., j + 1 :] @ effects[:, j + 1 :]
        earlier = weights[..., :j] @ inverse[:, :j]
        by_sum = inverse[:, None, j, :, None] * later[:, :, None]
        by_sum -= earlier[..., None] * effects[:, None, None, j]
        return np.tile(by_sum, slopes.shape[2] // slopes.shape[1])
