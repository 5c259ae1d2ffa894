"""A model for `matching` under `long_run`. No built-in one is a VAR of finite order."""

import numpy as np


def matrices(values: dict[str, float]) -> dict[str, np.ndarray]:
    """A VAR(1) whose cumulative effects are lower triangular."""
    lag = np.array([[values["rho"], 0.2], [0.3, 0.4]])
    return {"lag": lag, "shock": (np.eye(2) - lag) @ [[2.6, 0], [values["effect"], 1.5]]}
