"""Lists of series, drawn as Li, Plagborg-Møller and Wolf drew theirs.

Every choice comes from the Mersenne Twister's 53-bit uniforms, whose sequence NumPy has frozen.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

BATCH = 100


class Draw(NamedTuple):
    others: list[str]
    """The series other than the policy series."""
    persistence: float
    noise: float
    """Uniforms that choose the instrument's persistence and noise."""


def _uniforms(seed: int) -> Iterator[float]:
    generator = np.random.RandomState(seed)
    while True:
        yield from generator.random_sample(1024).tolist()


def _shuffled(items: Sequence, uniforms: Iterator[float]) -> list:
    keys = list(itertools.islice(uniforms, len(items)))
    return [items[i] for i in sorted(range(len(items)), key=keys.__getitem__)]


def _with_instruments(lists: list[list[str]], uniforms: Iterator[float]) -> Iterator[Draw]:
    persistence = list(itertools.islice(uniforms, len(lists)))
    return map(Draw, lists, persistence, uniforms)


def random_draws(policy: str, pools: Sequence[Sequence[str]], seed: int) -> Iterator[Draw]:
    """One series from each pool, without repeats, in random order; endlessly.

    Raises `IndexError` if a pool runs out.
    """
    for batch in itertools.count(seed):
        uniforms, lists = _uniforms(batch), []
        for _ in range(BATCH):
            chosen = [policy]
            for pool in pools:
                left = list(pool)
                while (name := left.pop(int(next(uniforms) * len(left)))) in chosen:
                    pass
                chosen.append(name)
            lists.append(_shuffled(chosen[1:], uniforms))
        yield from _with_instruments(lists, uniforms)


def all_draws(
    pool: Sequence[str], size: int, required: Sequence[Sequence[str]], seed: int
) -> Iterator[Draw]:
    """Every set of `size` series with a member of each required list, all in random order."""
    needs = [set(names) for names in required]
    sets = [
        names
        for names in itertools.combinations(pool, size)
        if not any(need.isdisjoint(names) for need in needs)
    ]
    uniforms = _uniforms(seed)
    lists = [_shuffled(names, uniforms) for names in _shuffled(sets, uniforms)]
    return _with_instruments(lists, uniforms)
