"""Eight problems at a time, one in each lane of a vector register.

An array "in lanes" has a last, contiguous axis of length `LANES` that holds replications,
bootstrap draws or candidate models. Inside a compiled kernel, `load(a, (i, j))` is the vector
a[i, j, :]. Vectors take + - * / with each other and with numbers, so a kernel reads as scalar
code. Lanes never mix, so a result does not depend on its neighbours in the batch.

A kernel computes with about 32 digits if it loads from an array of dtype `DOUBLE_DOUBLE`: an
operation has the precision of its more precise operand, and `store` rounds to that of the array.
"""

import math
from importlib import import_module

import numpy as np

from irfsim.kernels.jit import Deferred

LANES = 8
DOUBLE = np.dtype(float)
DOUBLE_DOUBLE = np.dtype([("first", float), ("second", float)])
"""For a kernel's scratch arrays, which only `load` and `store` can read and write."""


def _intrinsic(name: str) -> Deferred:
    return Deferred(lambda: getattr(import_module("irfsim.kernels.intrinsics"), name))


load = _intrinsic("load")
"""load(array, index): the vector at an integer or tuple index, which is not checked."""
store = _intrinsic("store")
"""store(array, index, vector)"""
splat = _intrinsic("splat")
"""splat(number): a vector with the number in every lane."""
splat_like = _intrinsic("splat_like")
"""splat_like(array, number): `splat`, in the precision of the array."""
sqrt = _intrinsic("sqrt")
"""sqrt(vector), for doubles only."""
where_greater = _intrinsic("where_greater")
"""where_greater(a, b, yes, no): `yes` in the lanes where a > b, else `no`."""


def pack(batch: np.ndarray) -> np.ndarray:
    """(count, ...) -> (groups, ..., LANES), padded with copies of the last item."""
    groups = -(-len(batch) // LANES)
    if len(batch) % LANES:
        batch = batch[np.minimum(np.arange(groups * LANES), len(batch) - 1)]
    grouped = batch.reshape(groups, LANES, *batch.shape[1:])
    packed = empty_lanes(groups, *batch.shape[1:])
    packed[...] = grouped.transpose(0, *range(2, grouped.ndim), 1)
    return packed


def unpack(packed: np.ndarray, count: int) -> np.ndarray:
    """(groups, ..., LANES) -> (count, ...)"""
    moved = np.ascontiguousarray(packed.transpose(0, -1, *range(1, packed.ndim - 1)))
    return moved.reshape(len(packed) * LANES, *packed.shape[1:-1])[:count]


def empty_lanes(*shape: int) -> np.ndarray:
    """An uninitialised (*shape, LANES) array in which no vector straddles two cache lines."""
    size = math.prod(shape) * LANES
    memory = np.empty(size + LANES)
    start = -memory.ctypes.data // memory.itemsize % LANES
    return memory[start : start + size].reshape(*shape, LANES)


def zero_lanes(*shape: int) -> np.ndarray:
    """`empty_lanes`, filled with zeros."""
    array = empty_lanes(*shape)
    array.fill(0.0)
    return array
