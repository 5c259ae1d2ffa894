"""The unit vectors q that meet zero restrictions Z q = 0 and sign restrictions S q >= 0."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from irfsim.kernels.sets.bounds import ROUNDING, TOO_MANY_EDGES, fill_bounds


class Extremes(NamedTuple):
    bounds: np.ndarray
    """(batch, 2, n): the least and the greatest value of each target; NaN if there is none."""
    points: np.ndarray
    """(batch, 2, n, m): the q that attain them, if asked for. A bound of zero may have q = 0."""
    empty: np.ndarray
    """(batch,): whether no q meets the restrictions."""
    too_large: np.ndarray
    """(batch,): whether the cone has too many edges to list."""


@dataclass(frozen=True)
class Cones:
    """For each item, q = basis x, where x has `dimensions` entries and walls x >= 0."""

    basis: np.ndarray
    """(batch, m, m): orthonormal columns that meet the zeros, and then columns of zeros."""
    dimensions: np.ndarray
    """(batch,): 0 where the restrictions are not finite."""
    walls: np.ndarray
    """(batch, signs, m): rows of length one, or of zeros where the zeros imply the sign."""

    @classmethod
    def of(cls, zeros: np.ndarray, signs: np.ndarray) -> Self:
        """From the (batch, restrictions, m) rows Z and S."""
        count, _, m = signs.shape
        finite = np.isfinite(np.concatenate([zeros, signs], axis=1)).all(axis=(1, 2))
        basis, dimensions = np.tile(np.eye(m), (count, 1, 1)), m * finite
        if zeros.shape[1]:
            _, values, right = np.linalg.svd(_unit_rows(zeros))
            dimensions = (m - (values > ROUNDING).sum(axis=1)) * finite
            basis = np.ascontiguousarray(right[:, ::-1].mT)
        basis *= np.arange(m) < dimensions[:, None, None]
        return cls(basis, dimensions, _unit_rows(_unit_rows(signs) @ basis, ROUNDING))

    def extremes(self, targets: np.ndarray, with_points: bool = False) -> Extremes:
        """The exact range of g'q for each of the (batch, n, m) targets g."""
        count, n, m = targets.shape
        within = targets @ self.basis
        lengths = np.linalg.norm([within, targets], axis=3, keepdims=True)
        within = np.where(lengths[0] > ROUNDING * lengths[1], within, 0.0)
        usable = (self.dimensions > 0) & np.isfinite(targets).all(axis=(1, 2))
        bounds, points = np.full((count, 2, n), np.nan), np.zeros((count * with_points, 2, n, m))
        edges = np.zeros(count, np.int64)
        fill_bounds(self.walls, self.dimensions * usable, within, bounds, points, edges)
        if with_points:
            points = points @ self.basis.mT[:, None]
        return Extremes(bounds, points, usable & (edges == 0), edges == TOO_MANY_EDGES)

    def member(self) -> np.ndarray:
        """(batch, m): some q near the middle of each set."""
        total = self.extremes(self.basis.mT, with_points=True).points.sum(axis=(1, 2))
        return total / np.linalg.norm(total, axis=1, keepdims=True)

    def rotations(
        self, generator: np.random.Generator, tries: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Uniform draws of x, as (batch, tries, m) vectors q, and whether each meets the signs.

        A draw that meets their opposites is turned over.
        """
        draws = generator.standard_normal((len(self.basis), self.basis.shape[1], tries))
        slack = self.walls @ draws
        signs = 1.0 * (slack.min(axis=1) >= 0) - (slack.max(axis=1) <= 0) * (slack.min(axis=1) < 0)
        vectors = self.basis @ draws
        vectors *= (signs / np.sqrt(np.square(vectors).sum(axis=1)))[:, None]
        return vectors.mT, (signs != 0) & (self.dimensions[:, None] > 0)


def _unit_rows(rows: np.ndarray, least: float = 0.0) -> np.ndarray:
    """Rows that are no longer than `least`, or not finite, become zeros."""
    lengths = np.linalg.norm(rows, axis=2, keepdims=True)
    usable = np.isfinite(lengths) & (lengths > least)
    return np.where(usable, rows, 0.0) / np.where(usable, lengths, 1.0)
