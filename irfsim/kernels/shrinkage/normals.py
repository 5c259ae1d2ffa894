"""Standard normal variates in bulk, which are otherwise the main cost of a posterior draw.

Marsaglia and Tsang's (2000) ziggurat on a SplitMix64 sequence, with the generator inlined and
the sign taken without a branch.
"""

import math
from functools import cache

import numpy as np

from irfsim.kernels.jit import compiled

_LAYERS = 256
_TAIL = 3.6541528853610088
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_MULTIPLIERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def standard_normal(generator: np.random.Generator, *shape: int) -> np.ndarray:
    """Independent draws, determined by one word taken from `generator`."""
    out = np.empty(math.prod(shape))
    _fill(np.uint64(generator.bit_generator.random_raw()), *_ziggurat(), out)
    return out.reshape(shape)


@cache
def _ziggurat() -> tuple[np.ndarray, np.ndarray]:
    """The widths of layers of equal area under exp(-x^2 / 2), and the curve's height at each."""
    height = math.exp(-(_TAIL**2) / 2)
    area = _TAIL * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    widths = [area / height, _TAIL]
    while len(widths) < _LAYERS:
        height += area / widths[-1]
        widths.append(math.sqrt(-2 * math.log(height)))
    edges = np.array([*widths, 0.0])
    return edges, np.exp(-np.square(edges) / 2)


@compiled
def _next(state: np.uint64) -> tuple[np.uint64, np.uint64, float]:
    """The new state, a layer, and an independent uniform variate on (-1, 1)."""
    state += _INCREMENT
    bits = (state ^ (state >> np.uint64(30))) * _MULTIPLIERS[0]
    bits = (bits ^ (bits >> np.uint64(27))) * _MULTIPLIERS[1]
    bits ^= bits >> np.uint64(31)
    return state, bits & np.uint64(_LAYERS - 1), float((np.int64(bits) >> 10) | 1) * 2.0**-53


@compiled
def _fill(state: np.uint64, widths: np.ndarray, heights: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(out)):
        while True:
            state, layer, uniform = _next(state)
            above = layer + np.uint64(1)
            x = uniform * widths[layer]
            if abs(x) < widths[above]:
                break
            state, _, uniform = _next(state)
            if layer == 0:
                while True:
                    excess = -math.log(abs(uniform)) / _TAIL
                    state, _, uniform = _next(state)
                    if -2 * math.log(abs(uniform)) > excess * excess:
                        break
                    state, _, uniform = _next(state)
                x = math.copysign(_TAIL + excess, x)
                break
            height = heights[layer] + abs(uniform) * (heights[above] - heights[layer])
            if height < math.exp(-x * x / 2):
                break
        out[i] = x
