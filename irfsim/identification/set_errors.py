"""Delta-method errors of an identified set's bounds (Gafarov, Meier and Montiel Olea 2018).

Where the restrictions A q = 0 bind, a response g'q is at most v = |g - A'w|, with w the
least-squares coefficients. By the envelope theorem dv = (dg - dA'w)'q, where q = (g - A'w) / v.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import comb
from typing import Self

import numpy as np

from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.identification.signs import Signs, response_rows
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.sets.cones import Cones

_STEP = 1e-4
"""Of the central differences, in standard errors."""
_ZERO = 1e-8
_CHUNK_NUMBERS = 2**19


def subset_count(signs: int, dimensions: int) -> int:
    """How many sets of sign restrictions can bind at once."""
    return sum(comb(signs, size) for size in range(dimensions))


@dataclass(frozen=True)
class NoisyRows:
    """One VAR's rows of restrictions and responses, with the covariances of their estimates."""

    zeros: int
    restrictions: np.ndarray
    """(r, m), the zero restrictions first."""
    responses: np.ndarray
    """(n, m)"""
    among: np.ndarray
    """(r m, r m): the covariance of the restrictions' entries."""
    between: np.ndarray
    """(r m, n, m): their covariance with those of the responses."""
    own: np.ndarray
    """(n, m, m): the covariance of each response's entries."""

    @classmethod
    def of(
        cls,
        scheme: Signs,
        form: ReducedForm,
        problem: Problem,
        errors: Iterable[tuple[np.ndarray, np.ndarray]],
    ) -> Self:
        """For a batch of one, whose estimation error is as `HasFormErrors.form_errors` gives it."""

        def rows(slopes: np.ndarray, covariance: np.ndarray) -> np.ndarray:
            root = cholesky(form.covariance + covariance)
            moved = replace(form, slopes=form.slopes + slopes, covariance_root=root)
            return np.concatenate([*scheme.rows(moved, problem), response_rows(moved, problem)], 1)

        (zeros, signs), responses = scheme.rows(form, problem), response_rows(form, problem)[0]
        restrictions = np.concatenate([zeros[0], signs[0]])
        (r, m), n = restrictions.shape, len(responses)
        products, own = np.zeros((r * m, (r + n) * m)), np.zeros((n, m, m))
        for slopes, covariance in errors:
            step = _STEP * slopes, _STEP * covariance
            change = (rows(*step) - rows(-step[0], -step[1])) / (2 * _STEP)
            flat, by_response = change.reshape(len(change), -1), change[:, r:].swapaxes(0, 1)
            products += flat[:, : r * m].T @ flat
            own += by_response.mT @ by_response
        among, between = products[:, : r * m], products[:, r * m :].reshape(r * m, n, m)
        return cls(zeros.shape[1], restrictions, responses, among, between, own)

    def largest(self) -> np.ndarray:
        """(n,): the largest standard error over all sets of restrictions that could bind."""
        most = np.zeros(len(self.responses))
        for subsets in self._subsets():
            binding = self.restrictions[subsets]
            weights = self.responses @ np.linalg.pinv(binding, rtol=1e-12)
            left = self.responses - weights @ binding
            size = np.linalg.norm(left, axis=2, keepdims=True)
            positive = size > _ZERO * np.linalg.norm(self.responses, axis=1, keepdims=True)
            points = np.where(positive, left / np.where(positive, size, 1.0), 0.0)
            most = np.maximum(most, self._variances(subsets, weights, points).max(axis=0))
        return np.sqrt(most)

    def active(self) -> np.ndarray:
        """(2, n): each bound's standard error under the restrictions that bind at it."""
        rows, r = self.restrictions[None], len(self.restrictions)
        cones = Cones.of(rows[:, : self.zeros], rows[:, self.zeros :])
        found = cones.extremes(self.responses[None], with_points=True)
        bounds, points = (
            found.bounds[0, ..., None],
            found.points[0] * (found.bounds[0, ..., None] != 0),
        )
        binds = np.abs(points @ self.restrictions.T) <= _ZERO * np.linalg.norm(rows, axis=2)
        inverses = np.linalg.pinv(self.restrictions * binds[..., None], rtol=1e-12)
        weights = ((self.responses - bounds * points)[:, :, None] @ inverses)[:, :, 0]
        variances = self._variances(np.tile(np.arange(r), (2, 1)), weights, points)
        return np.sqrt(np.maximum(variances, 0))

    def _subsets(self) -> Iterator[np.ndarray]:
        """(subsets, size) arrays of rows: every zero restriction, and some of the signs."""
        (r, m), zeros = self.restrictions.shape, tuple(range(self.zeros))
        step = max(_CHUNK_NUMBERS // (len(self.responses) * m**3), 1)
        for size in range(m - self.zeros):
            chosen = itertools.combinations(range(self.zeros, r), size)
            while chunk := [zeros + each for each in itertools.islice(chosen, step)]:
                yield np.array(chunk, int)

    def _variances(
        self, subsets: np.ndarray, weights: np.ndarray, points: np.ndarray
    ) -> np.ndarray:
        """Of dv, from (c, size) rows, (c, n, size) weights w and (c, n, m) vectors q: (c, n)."""
        count, n, m = points.shape
        entries = (subsets[:, :, None] * m + np.arange(m)).reshape(count, -1)
        loadings = (weights[..., None] * points[:, :, None]).reshape(count, n, -1)
        among = self.among[entries[:, :, None], entries[:, None]]
        between = np.einsum("cenm,cnm->cne", self.between[entries], points)
        own = np.einsum("cnm,nmk,cnk->cn", points, self.own, points)
        return own + np.vecdot(loadings, loadings @ among - 2 * between)
