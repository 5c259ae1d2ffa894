"""Small data sets from known processes."""

import pandas as pd

from tests.support import simulate

PROCESS = {
    "kind": "var",
    "variables": ["z", "x", "y"],
    "coefficients": [[[0, 0, 0], [0.3, 0.7, 0], [0, 0.5, 0.5]]],
    "impact": [[2, 0, 0], [1, 1, 0], [0, 0.3, 1]],
}
TARGETS = {
    "recursive": {"impulse": "x"},
    "long_run": {"identification": "long_run", "impulse": "x", "cumulate": True},
    "observed": {"identification": "observed", "impulse": "z"},
    "instrument": {"identification": "instrument", "impulse": "x", "instrument": "z"},
}


def sample(periods=120, seed=0, **changes):
    data = simulate(PROCESS | changes, {"impulse": "z"}, 0, periods, seed=seed)[0].data[0]
    return pd.DataFrame(data, columns=PROCESS["variables"])


DATA = sample()
