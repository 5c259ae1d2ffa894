"""Blanchard and Quah's triangular system of long-run effects."""

from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.identification.scheme import SCHEMES, Impact, ReducedForm, Scheme
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.identification import long_run_multiplier, triangular_rotation


@SCHEMES.register
class Triangular(Scheme):
    """Each shock raises the sum of its own variable in the long run, and no earlier one's.

    The impacts are B = L Q, with Q orthogonal, such that the long-run effects P = inv(I - A) B are
    lower triangular, A being the sum of the slopes. With X = inv(B) dB, the covariance gives
    X + X' = inv(B) dS inv(B)', and the zeros of P give X = -inv(B) dA P above the diagonal.
    """

    kind: Literal["triangular"] = "triangular"

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        impacts = form.covariance_root @ triangular_rotation(form.slopes, form.covariance_root)
        return impacts[:, :, problem.impulse].copy()

    def description(self, problem: Problem) -> str:
        return "long-run effects are triangular, in the order of the series (Blanchard and Quah)"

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
