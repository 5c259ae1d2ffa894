import numpy as np


def ridge_lp(data, horizon, shock, responses, penalty):
    """Local projections on an observed shock, with a ridge penalty on the lagged controls."""
    data = data - data.mean(axis=0)
    estimates = np.empty((len(responses), horizon + 1))
    for h in range(horizon + 1):
        end = len(data) - h
        x = np.column_stack([data[1:end, shock], data[: end - 1]])
        ridge = penalty * np.diag([0.0] + [1.0] * data.shape[1])
        estimates[:, h] = np.linalg.solve(x.T @ x + ridge, x.T @ data[1 + h :, responses])[0]
    return estimates
