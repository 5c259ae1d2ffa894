"""Double-double arithmetic in lanes, against exact fractions."""

import operator
from fractions import Fraction

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import DOUBLE_DOUBLE, LANES, load, store, where_greater


@compiled
def calculate(given, work, out):
    for group in range(len(given)):
        for k in range(2):
            store(work, k, load(given, (group, k, 0)))
            store(work, k, load(work, k) + load(given, (group, k, 1)))
        a, b = load(work, 0), load(work, 1)
        for k, result in enumerate((a + b, a - b, a * b, a / b, where_greater(a, b, a, b))):
            store(out, (group, k, 0), result)
            store(out, (group, k, 1), result - load(out, (group, k, 0)))


def test_each_operation_keeps_thirty_digits():
    given = np.random.default_rng(0).standard_normal((20, 2, 2, LANES)) * [[1], [1e-17]]
    out = np.empty((20, 5, 2, LANES))
    calculate(given, np.empty((2, LANES), DOUBLE_DOUBLE), out)
    (a, b), found = (np.vectorize(Fraction)(x).sum(axis=2).swapaxes(0, 1) for x in (given, out))
    operations = operator.add, operator.sub, operator.mul, operator.truediv, np.maximum
    for operation, result in zip(operations, found, strict=True):
        exact = operation(a, b)
        assert (abs(result - exact) < 1e-30 * (abs(exact) + abs(a) + abs(b))).all()
