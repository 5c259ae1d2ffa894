"""One regression within a panel's effects: two-stage least squares, and its jackknife."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky, invert_lower, lost_columns
from irfsim.regression.panel.effects import Rows, Within


@dataclass(frozen=True)
class Layout:
    """The columns are the controls, the instruments, the instrumented regressors, the outcome."""

    columns: np.ndarray
    controls: int
    instruments: int
    instrumented: int
    """0 if the instruments are themselves the regressors."""

    @property
    def exogenous(self) -> int:
        return self.controls + self.instruments

    @property
    def interest(self) -> slice:
        if self.instrumented:
            return slice(self.exogenous, self.exogenous + self.instrumented)
        return slice(self.controls, self.exogenous)


@dataclass(frozen=True)
class Solution:
    within: Within
    residual: np.ndarray
    """(batch, columns): the weights that give the residual."""
    influence: np.ndarray
    """(batch, interest, exogenous): the weights that give each row's part in a coefficient."""
    lost: np.ndarray
    """(batch, controls): those left out, because the effects or other controls absorb them."""
    singular: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, layout: Layout, rows: Rows) -> "Solution":
        within = Within.of(values, layout.columns, rows)
        lower, k, controls = cholesky(within.cross_products()), layout.exogenous, layout.controls
        inverse = invert_lower(lower[:, :k, :k])
        # What the instruments explain of the regressors, once the controls are removed.
        explained = lower[:, layout.interest, controls:k]
        root = cholesky(explained @ explained.mT)
        inverse_root = invert_lower(root)
        projection = inverse_root.mT @ inverse_root @ explained
        residual = np.zeros((len(values), len(layout.columns)))
        residual[:, -1] = 1
        residual[:, layout.interest] = -(projection @ lower[:, -1, controls:k, None])[..., 0]
        unexplained = residual[:, None] @ lower[:, :, :controls]
        residual[:, :controls] = -(unexplained @ inverse[:, :controls, :controls])[:, 0]
        lost = lost_columns(lower[:, :k, :k])
        total = np.square(lower[:, layout.interest]).sum(axis=-1)
        unmoved = ~(np.square(explained).sum(axis=-1) > 1e-20 * total)
        singular = (lost_columns(root) | unmoved).any(axis=1) | lost[:, controls:].any(axis=1)
        influence = projection @ inverse[:, controls:]
        return cls(within, residual, influence, lost[:, :controls], singular)


@dataclass(frozen=True)
class PanelScores:
    """Each row's part in the error of some estimates, and the sizes that clustered errors need."""

    scores: np.ndarray
    """(batch, estimates, periods, units), zero outside `rows`."""
    regression: "PanelRegression"
    contrasts: np.ndarray
    exposure: np.ndarray

    @cached_property
    def by_unit(self) -> np.ndarray:
        return np.ones(self.scores.shape[-2]) @ self.scores

    @cached_property
    def by_period(self) -> np.ndarray:
        return self.scores @ np.ones(self.scores.shape[-1])

    @property
    def squares(self) -> np.ndarray:
        flat = self.scores.reshape(*self.scores.shape[:2], -1)
        return np.vecdot(flat, flat)

    def collapsed(self) -> tuple[np.ndarray, np.ndarray]:
        """For the regression collapsed to one row a period, Z[t] = Σ s X[i, t] / Σ s²: the
        residual maker I - Z Z⁺, and the estimates' rows of Z⁺."""
        within, layout = self.regression.whole.within, self.regression.layout
        mass = (np.square(self.exposure) * within.rows.used).sum(axis=-1)[..., None]
        totals = within.period_totals(layout.exogenous, self.exposure)
        design = totals / np.where(mass > 0, mass, 1)
        design[..., : layout.controls] *= ~self.regression.whole.lost[:, None]
        norms = np.linalg.norm(design, axis=1, keepdims=True)
        norms[~(norms > 0)] = 1
        design = np.nan_to_num(design / norms, posinf=0, neginf=0)
        inverse = np.linalg.pinv(design, rcond=1e-10)
        maker = np.eye(design.shape[1]) - design @ inverse
        return maker, self.contrasts @ (inverse / norms.mT)[:, layout.interest]


class PanelRegression:
    """Fixed effects, or the split-panel jackknife 2 b - (b_first + b_second) / 2."""

    def __init__(self, values: np.ndarray, layout: Layout, rows: Rows, jackknife: bool) -> None:
        self.layout, self.rows = layout, rows
        self.whole = Solution.of(values, layout, rows)
        self.halves = (
            [Solution.of(values, layout, half) for half in rows.halves] if jackknife else []
        )
        self.residual, self.singular = self.whole.residual.copy(), self.whole.singular.copy()
        for half in self.halves:
            change = self.whole.residual - half.residual
            change[:, : layout.controls] *= ~half.lost
            self.residual += change / 2
            self.singular |= half.singular

    @property
    def coefficients(self) -> np.ndarray:
        """(batch, interest)"""
        return -self.residual[:, self.layout.interest]

    @property
    def slopes(self) -> np.ndarray:
        """(batch,): how many coefficients are estimated, besides the effects."""
        return self.coefficients.shape[1] + np.count_nonzero(~self.whole.lost, axis=1)

    def scores(self, contrasts: np.ndarray, exposure: np.ndarray) -> PanelScores:
        """For (estimates, interest) combinations of the coefficients."""
        within = self.whole.within
        errors = within.combined(self.residual)
        scores = np.empty((len(errors), len(contrasts), *errors.shape[1:]))
        for place, contrast in enumerate(contrasts):
            weights = contrast @ self.whole.influence
            regressor = within.combined(2 * weights if self.halves else weights)
            for half in self.halves:
                regressor -= half.within.combined(weights)
            np.multiply(regressor, errors, out=scores[:, place])
        return PanelScores(scores, self, contrasts, exposure)
