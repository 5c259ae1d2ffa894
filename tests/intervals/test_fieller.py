import numpy as np
import pytest

from irfsim.core.estimates import Estimates, SetShape
from irfsim.intervals.fieller import fieller_set


def test_the_set_is_what_the_test_accepts():
    generator = np.random.default_rng(0)
    n, d = 2 * generator.standard_normal((2, 500, 1))
    top, bottom = generator.standard_normal((2, 500, 1, 3)) / 2
    ratio = n / d
    scores, relative = (top - ratio[..., None] * bottom) / d[..., None], bottom / d[..., None]
    se, spread = np.linalg.norm(scores, axis=-1), np.linalg.norm(relative, axis=-1)
    correlation = np.vecdot(scores, relative) / (se * spread)
    lower, upper, shape = fieller_set(ratio, se, spread, correlation, 1.96)

    grid = np.tan(np.linspace(-1.57, 1.57, 301))
    accepted = np.abs(n - grid * d) <= 1.96 * np.linalg.norm(top - grid[:, None] * bottom, axis=-1)
    found = Estimates(ratio, lower, upper, set_shape=shape)
    assert set(shape.flat) == set(SetShape)
    np.testing.assert_array_equal(found.covers(grid), accepted)
    assert found.covers(ratio).all()


@pytest.mark.parametrize(
    ("se", "spread", "correlation", "expected"),
    [
        (1, 0, 0, (-1, 3, SetShape.INTERVAL)),
        (1, 0.5, 0.5, (-np.inf, 3, SetShape.INTERVAL)),
        (1, 0.5, 0, (-np.inf, np.inf, SetShape.LINE)),
        (0, 0.1, 0, (1, 1, SetShape.INTERVAL)),
        (0, 0.6, 0, (-np.inf, np.inf, SetShape.LINE)),
    ],
)
def test_the_borderline_cases(se, spread, correlation, expected):
    assert fieller_set(*np.array([1.0, se, spread, correlation]), 2.0) == expected
