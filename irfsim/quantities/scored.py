"""Estimates by horizon that carry their per-period scores through sums and ratios."""

from dataclasses import dataclass

import numpy as np

from irfsim.core.problem import Problem


@dataclass(frozen=True)
class Scored:
    """Values of shape (batch, horizons, responses), perhaps with scores on a further axis."""

    value: np.ndarray
    scores: np.ndarray | None = None

    def __truediv__(self, other: "Scored") -> "Scored":
        """The ratio, whose scores are those of the delta method."""
        ratio = self.value / other.value
        if self.scores is None or other.scores is None:
            return Scored(ratio)
        scores = ratio[..., None] * other.scores
        np.subtract(self.scores, scores, out=scores)
        scores /= other.value[..., None]
        return Scored(ratio, scores)

    def part(self, horizons: slice, responses: slice) -> "Scored":
        scores = None if self.scores is None else self.scores[:, horizons, responses]
        return Scored(self.value[:, horizons, responses], scores)

    def mixed(self, matrices: np.ndarray) -> "Scored":
        """Combined across horizons by (batch, horizons, horizons) matrices."""
        if self.scores is None:
            return Scored(matrices @ self.value)
        flat = self.scores.reshape(*self.scores.shape[:2], -1)
        return Scored(matrices @ self.value, (matrices @ flat).reshape(self.scores.shape))

    def reported(self, problem: Problem, horizons: list[int]) -> "Scored":
        """Cumulated as `problem` asks, and cut from `horizons` to the kept ones."""

        def finish(array: np.ndarray) -> np.ndarray:
            if any(problem.cumulate):
                summed = np.array(problem.cumulate).reshape(-1, *[1] * (array.ndim - 3))
                array = np.where(summed, np.cumsum(array, axis=1), array)
            if len(horizons) > len(problem.horizons):
                array = array[:, np.searchsorted(horizons, problem.horizons)]
            return array

        return Scored(finish(self.value), None if self.scores is None else finish(self.scores))
