"""Standard normal variates in bulk, which are otherwise the main cost of a posterior draw.

Marsaglia and Tsang's (2000) ziggurat on a SplitMix64 sequence, with the generator inlined and
the sign taken without a branch.
"""

import math
from functools import cache

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes

_LAYERS = 256
_RUN = 256
_TAIL = 3.6541528853610088
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_MULTIPLIERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def standard_normal(generator: np.random.Generator, *shape: int) -> np.ndarray:
    """Independent draws, determined by one word taken from `generator`."""
    size = math.prod(shape)
    out = empty_lanes(-(-size // LANES)).reshape(-1)[:size]
    fill_normal(generator, out)
    return out.reshape(shape)


def fill_normal(generator: np.random.Generator, out: np.ndarray) -> None:
    """`standard_normal` into a flat array."""
    _fill(np.uint64(generator.bit_generator.random_raw()), *_ziggurat(), out)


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
    """A word depends only on its place in the sequence, so a run of them is made together."""
    layers, uniforms = np.empty(_RUN, np.uint64), np.empty(_RUN)
    done, size, one = np.uint64(0), np.uint64(len(out)), np.uint64(1)
    while done < size:
        for i in range(_RUN):
            _, layers[i], uniforms[i] = _next(state + np.uint64(i) * _INCREMENT)
        used, last = np.uint64(0), min(np.uint64(_RUN), size - done)
        while used < last:
            x = uniforms[used] * widths[layers[used]]
            if abs(x) < widths[layers[used] + one]:
                used += one
            else:
                x, words = _settle(state + used * _INCREMENT, widths, heights)
                used += np.uint64(words)
                if math.isnan(x):
                    continue
            out[done] = x
            done += one
        state += used * _INCREMENT


@compiled
def _settle(state: np.uint64, widths: np.ndarray, heights: np.ndarray) -> tuple[float, int]:
    """A try outside its layer's core: its value or NaN, and how many words it took."""
    state, layer, uniform = _next(state)
    x = uniform * widths[layer]
    state, _, uniform = _next(state)
    if layer > 0:
        height = heights[layer] + abs(uniform) * (heights[layer + np.uint64(1)] - heights[layer])
        return x if height < math.exp(-x * x / 2) else np.nan, 2
    words = 3
    while True:
        excess = -math.log(abs(uniform)) / _TAIL
        state, _, uniform = _next(state)
        if -2 * math.log(abs(uniform)) > excess * excess:
            return math.copysign(_TAIL + excess, x), words
        state, _, uniform = _next(state)
        words += 2
