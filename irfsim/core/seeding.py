"""NumPy's `SeedSequence`, hashed for many replications at once. The states are the same.

The sequences of a batch differ only in the last word of their spawn keys. NumPy hashes the words
before it once, and the remaining steps of O'Neill's `seed_seq_fe` are taken here on whole arrays.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import SeedSequence
from numpy.random.bit_generator import ISpawnableSeedSequence

_POOL = 4
"""The 32-bit words in a sequence's pool of entropy."""
_FEWEST = 4
"""Fewer sequences than this are quicker to hash one by one."""


def _multipliers(first: int, factor: int, start: int, count: int) -> np.ndarray:
    """first * factor^i modulo 2^32, for `count` values of i from `start`."""
    powers = (pow(factor, i, 2**32) for i in range(start, start + count))
    return np.array([first * power % 2**32 for power in powers], np.uint32)


_OUTPUT = _multipliers(0x8B51F9DD, 0x58F38DED, 0, 2 * _POOL + 1)


def _hashed(words: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
    return _folded((words ^ multipliers[:-1]) * multipliers[1:])


def _folded(words: np.ndarray) -> np.ndarray:
    return words ^ (words >> np.uint32(16))


class _HashedSequence(ISpawnableSeedSequence):
    """Gives PCG64 its state at once. For any other use, it builds the `SeedSequence` itself."""

    def __init__(self, seed: int, key: tuple[int, ...], state: np.ndarray) -> None:
        self._seed, self._key, self._state = seed, key, state

    @cached_property
    def _whole(self) -> SeedSequence:
        return SeedSequence(self._seed, spawn_key=self._key)

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> np.ndarray:
        if n_words == _POOL and dtype is np.uint64:
            return self._state.copy()
        return self._whole.generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        return self._whole.spawn(n_children)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._whole, name)

    def __reduce__(self) -> Any:
        return self._whole.__reduce__()


def seed_sequences(seed: int, key: tuple[int, ...], last: Sequence[int]) -> Iterator[Any]:
    """`SeedSequence(seed, spawn_key=(*key, word))` for each word of `last`.

    `key` is not empty, and its words are below 2^32.
    """
    if len(last) < _FEWEST or max(last) >= 2**32 or seed >= 2 ** (32 * _POOL):
        return (SeedSequence(seed, spawn_key=(*key, word)) for word in last)
    pool = SeedSequence(seed, spawn_key=key).pool
    hashes_so_far = _POOL * (_POOL + len(key))
    multipliers = _multipliers(0x43B0D7E5, 0x931E8875, hashes_so_far, _POOL + 1)
    words = _hashed(np.array(last, np.uint32)[:, None], multipliers)
    pools = _folded(np.uint32(0xCA01F9DD) * pool - np.uint32(0x4973F715) * words)
    halves = _hashed(np.hstack([pools, pools]), _OUTPUT)
    states = halves.astype("<u4").view("<u8").astype(np.uint64)
    pairs = zip(last, states, strict=True)
    return (_HashedSequence(seed, (*key, word), state) for word, state in pairs)
