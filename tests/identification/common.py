"""Small processes and data sets for the schemes' tests."""

import numpy as np

import irfsim
from tests.support import simulate

NAMES = ["x", "pi", "i"]
SLOPES = [[0.6, 0.1, -0.2], [0.2, 0.5, 0.0], [0.3, 0.4, 0.5]]
IMPACT = [[1.0, 0.4, -0.3], [0.5, -0.8, -0.4], [0.6, -0.5, 0.7]]
PROCESS = {"kind": "var", "variables": NAMES, "coefficients": [SLOPES], "impact": IMPACT}
BREAK = {"innovations": {"break_at": 0.4, "variance_ratios": [1, 0.2, 5]}}
TIGHTENING = [{"variable": "i", "sign": "positive"}, {"variable": "pi", "sign": "negative"}]


def us_data(shared):
    return shared / "methods" / "identification" / "data" / "us_gap_inflation_rate.csv"


def reference(shared, name):
    return shared / "methods" / "identification" / "reference" / name


def sample(periods=200, process=PROCESS, units=(1, 1, 1)):
    """One data set as columns, with periods numbered from 1."""
    target = {"identification": "observed", "impulse": "x"}
    data = simulate(process, target, 0, periods)[0].data[0, :, 1:] * units
    return dict(zip(NAMES, data.T, strict=True))


def fitted(data, target, horizon=8, *, keys=None, **estimator):
    spec = {"horizon": horizon, "target": target, "estimators": [{"kind": "var"} | estimator]}
    return irfsim.fit(spec | (keys or {}), data, quiet=True)


def column(result, name="estimate", rows=3):
    """(intervals and responses, horizons), or with several intervals (intervals, rows, ...)."""
    table = result.to_arrow()
    values = np.array(table[name].to_pylist(), float)
    shaped = values.reshape(-1, rows, len(set(table["horizon"].to_pylist())))
    return shaped[0] if len(shaped) == 1 else shaped


def least_squares(data, lags, extra=None):
    """The slopes, the residuals and the regressors of a VAR with an intercept."""
    values = np.column_stack([data[name] for name in NAMES])
    past = [values[lags - j : -j] for j in range(1, lags + 1)]
    others = [] if extra is None else [extra[lags:]]
    design = np.column_stack([np.ones(len(values) - lags), *past, *others])
    coefficients = np.linalg.lstsq(design, values[lags:])[0]
    return coefficients[1 : 1 + 3 * lags].T, values[lags:] - design @ coefficients, design


def moving_average(slopes, horizon):
    m, matrices = len(slopes), [np.eye(len(slopes))]
    for h in range(1, horizon + 1):
        lags = range(min(h, slopes.shape[1] // m))
        matrices.append(sum(slopes[:, j * m : j * m + m] @ matrices[h - 1 - j] for j in lags))
    return np.array(matrices)
