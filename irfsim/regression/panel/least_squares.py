"""One regression within a panel's effects: two-stage least squares, and its jackknife."""

from dataclasses import dataclass

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky, invert_lower, lost_columns
from irfsim.regression.panel.effects import Rows, Within


@dataclass(frozen=True)
class PanelLayout:
    """The columns are the controls, the instruments, the instrumented regressors, the outcome."""

    columns: np.ndarray
    """(columns, 2): a series, and its lag."""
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
class PanelSolution:
    within: Within
    residual: np.ndarray
    """(batch, columns): the weights that give the residual."""
    influence: np.ndarray
    """(batch, interest, exogenous): the weights that give each row's part in a coefficient."""
    lost: np.ndarray
    """(batch, controls): those left out, because the effects or other controls absorb them."""
    singular: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, layout: PanelLayout, rows: Rows) -> "PanelSolution":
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
    """Sums of each row's part in the error of some estimates: (batch, estimates, ...)."""

    by_unit: np.ndarray
    by_period: np.ndarray
    squares: np.ndarray
    regression: "PanelRegression"
    contrasts: np.ndarray
    exposure: np.ndarray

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
        return maker, self.contrasts @ (inverse / norms.mT)[:, -self.contrasts.shape[1] :]


class PanelRegression:
    """Fixed effects, or the split-panel jackknife 2 b - (b_first + b_second) / 2."""

    def __init__(
        self, values: np.ndarray, layout: PanelLayout, rows: Rows, jackknife: bool
    ) -> None:
        self.layout, self.rows = layout, rows
        self.whole = PanelSolution.of(values, layout, rows)
        self.halves = (
            [PanelSolution.of(values, layout, half) for half in rows.halves] if jackknife else []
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
        return self._scores(contrasts, self.whole.influence, exposure)

    def every_score(self, exposure: np.ndarray) -> PanelScores:
        """For the coefficients of the controls, and then those of interest."""
        controls, influence = self.layout.controls, self.whole.influence
        products = self.whole.within.cross_products()[:, :controls]
        root = invert_lower(cholesky(products[:, :, :controls])) if controls else products[..., :0]
        own = -root.mT @ root @ products[:, :, self.layout.interest] @ influence
        own[:, :, :controls] += root.mT @ root
        every = np.concatenate([own, influence], axis=1)
        return self._scores(np.eye(every.shape[1]), every, exposure)

    def _scores(
        self, contrasts: np.ndarray, influence: np.ndarray, exposure: np.ndarray
    ) -> PanelScores:
        halves, sums = [half.within for half in self.halves], []
        weights = np.zeros((len(self.residual), 2, self.residual.shape[1]))
        weights[:, 0] = self.residual
        for contrast in contrasts:
            weights[:, 1, : self.layout.exogenous] = contrast @ influence
            sums.append(self.whole.within.product_sums(weights, halves))
        by_unit, by_period, squares = (np.stack(each, axis=1) for each in zip(*sums, strict=True))
        return PanelScores(by_unit, by_period, squares, self, contrasts, exposure)
