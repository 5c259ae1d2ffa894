"""Small data sets, and what the checks find in them."""

import numpy as np
from scipy.signal import lfilter

import irfsim


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def autoregression(root, shocks):
    return lfilter([1], [1, -root], shocks)


def garch(shocks, arch, persistence):
    shocks, variance = shocks.copy(), 1.0
    for period, shock in enumerate(shocks):
        shocks[period] = shock * variance**0.5
        variance = 1 - persistence + arch * shocks[period] ** 2 + (persistence - arch) * variance
    return shocks


def panel(**series):
    """From (units, periods) arrays, or (periods,) for a common series."""
    arrays = np.broadcast_arrays(*series.values())
    unit, period = np.indices(arrays[0].shape) + 1
    columns = dict(zip(series, arrays, strict=True)) | {"unit": unit, "period": period}
    return {name: values.ravel() for name, values in columns.items()}


def checked(spec, data):
    return irfsim.fit(spec, data, quiet=True)._findings


def found(spec, data):
    """By topic, the findings that are printed."""
    return {each.topic: each for each in checked(spec, data) if each.outcome != "clear"}


def labels(finding):
    return [entry.label for entry in finding.entries]
