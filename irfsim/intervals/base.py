"""What all confidence intervals share."""

import numpy as np
from pydantic import Field

from irfsim.core.options import Component

Bounds = tuple[np.ndarray, np.ndarray]


class Interval(Component):
    """A pointwise confidence interval."""

    level: float = Field(0.95, gt=0, lt=1)
    """The nominal coverage, such as 0.9."""

    def normal_bounds(self, estimate: np.ndarray, error: np.ndarray) -> Bounds:
        """The estimate, less and plus a normal critical value times its standard error."""
        from scipy.special import ndtri

        reach = -ndtri((1 - self.level) / 2) * error
        return estimate - reach, estimate + reach
