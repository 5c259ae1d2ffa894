"""A VAR whose innovations have one covariance in each of two known regimes.

Two changes of basis make generalised least squares cheap. The shocks' basis makes both covariances
diagonal, and the regressors' basis does the same for both regimes' cross-products. Each coefficient
is then a weighted mean of two numbers.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky, invert_lower, lost_columns
from irfsim.kernels.algebra.solving import eigh_each, solve_each

_MOST_STEPS = 500
_SETTLED = 1e-10
_BURN_IN, _THINNING, _PER_CHAIN = 20, 2, 8


def variance_ratios(root: np.ndarray, later: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The falling diagonal of L, and B, such that B B' = root root' and B L B' = later.

    The arguments are (batch, m, m). Both results are NaN where a covariance is singular.
    """
    inverse = invert_lower(root)
    lost = lost_columns(root) | lost_columns(cholesky(later))
    values, vectors = eigh_each(np.where(lost[:, None], np.nan, inverse @ later @ inverse.mT))
    return values[:, ::-1], root @ vectors[:, :, ::-1]


@dataclass(frozen=True)
class TwoRegimes:
    """The regression of least-squares residuals on their own regressors, by regime.

    A `shift` is a (batch, k, m) change in the coefficients of the orthonormal regressors, which are
    the original ones times `basis`.
    """

    counts: np.ndarray
    """(2,): the observations in each regime, without those that a dummy variable fits."""
    sizes: np.ndarray
    """(2,): with those."""
    squares: np.ndarray
    """(batch, 2, m, m): the residuals' cross-products."""
    products: np.ndarray
    """(batch, 2, k, m): those of the orthonormal regressors with the residuals."""
    shares: np.ndarray
    """(batch, 2, k, 1): each regime's part in the square of each such regressor."""
    basis: np.ndarray
    """(batch, k, k)"""

    @classmethod
    def of(
        cls, regressors: np.ndarray, residuals: np.ndarray, later: np.ndarray, counts: np.ndarray
    ) -> Self:
        """From (batch, rows, k) regressors, (batch, rows, m) residuals and a mask of the rows."""
        whitener = invert_lower(cholesky(regressors.mT @ regressors)).mT
        second = np.ascontiguousarray(regressors[:, later]) @ whitener
        share, rotation = eigh_each(second.mT @ second)
        basis = whitener @ rotation
        columns = np.concatenate([regressors @ basis, residuals], axis=2).mT
        moments = np.stack([columns * rows @ residuals for rows in (~later, later)], axis=1)
        shares = np.stack([1 - share, share], axis=1)[..., None]
        k = basis.shape[1]
        return cls(
            counts,
            np.bincount(later, minlength=2),
            moments[:, :, k:],
            moments[:, :, :k],
            shares,
            basis,
        )

    def scatters(self, shift: np.ndarray, items: np.ndarray) -> np.ndarray:
        """(batch, 2, m, m): each regime's cross-products of the residuals after a shift."""
        shift, products = shift[:, None], self.products[items]
        mixed = shift.mT @ (products - self.shares[items] * shift / 2)
        return self.squares[items] - mixed - mixed.mT

    def generalised(self) -> np.ndarray:
        """The maximum-likelihood shift, by iterated GLS; NaN where that does not settle."""
        shift = np.zeros(self.products[:, 0].shape)
        searching = np.arange(len(shift))
        for _ in range(_MOST_STEPS):
            if not len(searching):
                break
            covariances = self.scatters(shift[searching], searching) / self.counts[:, None, None]
            step = self._weighted(covariances, searching, 0.0)
            moved = np.abs(step - shift[searching]).max(axis=(1, 2))
            shift[searching], searching = step, searching[moved > _SETTLED]
        shift[searching] = np.nan
        return shift

    def posterior(
        self, item: int, draws: int, generator: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """One item's shifts and (draws, 2, m, m) covariances under a diffuse prior, by Gibbs
        sampling: the shift is normal given the covariances, and they are inverse Wishart given it.
        """
        items, m = np.full(-(-draws // _PER_CHAIN), item), self.squares.shape[2]
        shift, kept = np.zeros(self.products[items, 0].shape), []
        freedom = self.sizes[:, None] - np.arange(m)
        for sweep in range(-_BURN_IN, _THINNING * _PER_CHAIN):
            bartlett = np.tril(generator.standard_normal((len(items), 2, m, m)), -1)
            bartlett[..., range(m), range(m)] = np.sqrt(
                generator.chisquare(freedom, (len(items), 2, m))
            )
            roots = cholesky(self.scatters(shift, items).reshape(-1, m, m))
            roots = roots @ invert_lower(bartlett.reshape(-1, m, m)).mT
            covariances = (roots @ roots.mT).reshape(-1, 2, m, m)
            shift = self._weighted(covariances, items, generator.standard_normal(shift.shape))
            if sweep >= 0 and sweep % _THINNING:
                kept.append((shift, covariances))
        shifts, drawn = (np.concatenate(each)[:draws] for each in zip(*kept, strict=True))
        return shifts, drawn

    def _weighted(
        self, covariances: np.ndarray, items: np.ndarray, noise: np.ndarray | float
    ) -> np.ndarray:
        """The GLS shift for these covariances, plus `noise` times its standard errors."""
        ratios, impact = variance_ratios(cholesky(covariances[:, 0]), covariances[:, 1])
        weights = np.stack([np.ones(ratios.shape), 1 / ratios], axis=1)[:, :, None]
        by_shock = solve_each(impact[:, None], self.products[items].mT).mT
        precision = (self.shares[items] * weights).sum(axis=1)
        mean = (by_shock * weights).sum(axis=1) / precision
        return (mean + noise / np.sqrt(precision)) @ impact.mT
