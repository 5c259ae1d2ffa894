"""The kernels of identified sets, against enumeration."""

import itertools

import numpy as np
import pytest
from scipy.linalg import null_space

from irfsim.kernels.sets.cones import Cones
from irfsim.kernels.sets.shortest import shortest_cover
from tests.identification.common import reference


def enumerated(zeros, signs, targets):
    """Gafarov, Meier and Montiel Olea's Theorem 1: project on every face, in both directions."""
    m, candidates = targets.shape[1], []
    for size in range(m - len(zeros)):
        for subset in itertools.combinations(signs, size):
            face = null_space(np.vstack([np.zeros(m), *zeros, *subset]))
            inside = np.vstack([targets @ face @ face.T, face.T])
            lengths = np.linalg.norm(inside, axis=1, keepdims=True)
            candidates += list((inside / np.maximum(lengths, 1e-300))[lengths[:, 0] > 1e-9])
    points = np.vstack([candidates, np.negative(candidates)])
    values = points[(points @ signs.T).min(axis=1) >= -1e-9] @ targets.T
    return (
        np.array([values.min(0), values.max(0)])
        if len(values)
        else np.full((2, len(targets)), np.nan)
    )


@pytest.mark.parametrize("family", ["normal", "collinear", "degenerate"])
def test_the_bounds_are_those_of_enumeration(family):
    generator, outcomes = np.random.default_rng(3), set()
    for _ in range(60):
        m = generator.integers(1, 6)
        z, s = generator.integers(min(m, 3)), generator.integers(1, 8)
        rows = generator.normal(size=(z + s + 6, m))
        if family == "collinear":
            rows[z + 2 : z + s] = rows[z] + 1e-3 * rows[z + 2 : z + s]
        elif family == "degenerate":
            rows = np.round(rows)
        zeros, signs, targets = rows[:z], rows[z : z + s], rows[z:]
        if z and np.linalg.matrix_rank(zeros) < z:
            continue
        cones = Cones.of(zeros[None], signs[None])
        found, expected = cones.extremes(targets[None], True), enumerated(zeros, signs, targets)
        np.testing.assert_allclose(found.bounds[0], expected, atol=1e-7)
        assert found.empty[0] == np.isnan(expected).all()
        if not found.empty[0]:
            np.testing.assert_allclose(np.vecdot(found.points[0], targets), expected, atol=1e-7)
        outcomes |= {"empty" if found.empty[0] else "signed" if (expected[1] < 0).any() else "open"}
    assert outcomes == {"empty", "signed", "open"}


def test_more_walls_than_one_word_of_bits():
    angles = np.linspace(0, 2 * np.pi, 130, endpoint=False)
    signs = np.column_stack([np.cos(angles), np.sin(angles), np.ones(130)])
    found = Cones.of(np.zeros((1, 0, 3)), signs[None]).extremes(np.eye(3)[None, 2:])
    np.testing.assert_allclose(found.bounds.ravel(), [(1 + np.cos(np.pi / 130) ** -2) ** -0.5, 1])


def test_rotations_are_uniform_within_the_zeros():
    """On a circle, the signs leave an arc of 45 degrees, in which the angle is uniform."""
    cones = Cones.of(np.array([[[0.0, 0, 3]]]), np.array([[[0.0, 1, 5], [1, -1, 0]]]))
    vectors, accepted = cones.rotations(np.random.default_rng(0), 40_000)
    x, y, z = vectors[accepted].T
    assert abs(accepted.mean() - 0.25) < 0.01
    np.testing.assert_allclose([np.hypot(x, y), z + 1], 1)
    shares = np.quantile(np.arctan2(y, x) / (np.pi / 4), [0, 0.25, 0.5, 1])
    np.testing.assert_allclose(shares, [0, 0.25, 0.5, 1], atol=0.02)
    member = cones.member()[0]
    assert 0 < member[1] < member[0]


def test_the_shortest_cover_is_that_of_a_search_over_all_ends():
    generator = np.random.default_rng(1)
    lower = np.minimum(generator.normal(size=(20, 30)), 0)
    upper = lower + generator.exponential(size=(20, 30))
    for needed in (1, 21, 30):
        ends = shortest_cover(lower, upper, needed)
        for low, high, (left, right) in zip(lower, upper, ends.T, strict=True):
            held = ((low >= low[:, None, None]) & (high <= high[None, :, None])).sum(axis=2)
            assert right - left == (high[None] - low[:, None])[held >= needed].min()
            assert ((low >= left) & (high <= right)).sum() >= needed


def test_the_shortest_cover_of_the_reference_draws(shared):
    draws = np.loadtxt(reference(shared, "set_draws.csv"), delimiter=",", skiprows=1).T
    found = [shortest_cover(draws[:1], draws[1:], needed)[:, 0] for needed in (136, 180)]
    np.testing.assert_allclose(found, [[-0.573135, 0.668181], [-0.618032, 0.787419]], atol=1e-9)
