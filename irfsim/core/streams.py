"""Random streams that depend on what is simulated, never on how the work is divided."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from irfsim.core.options import digest
from irfsim.core.seeding import seed_sequences


@lru_cache(maxsize=256)
def _words(name: str) -> tuple[int, ...]:
    hashed = digest(name)
    return tuple(int(hashed[start : start + 8], 16) for start in range(0, 32, 8))


@dataclass(frozen=True)
class Streams:
    """One generator for each replication of a batch.

    Indexing or iterating restarts a replication's generator, so take it once, or name a second
    use with `child`.
    """

    seed: int
    replications: Sequence[int]
    name: str = ""

    def __len__(self) -> int:
        return len(self.replications)

    def __getitem__(self, position: int) -> np.random.Generator:
        return next(self._generators([self.replications[position]]))

    def __iter__(self) -> Iterator[np.random.Generator]:
        return self._generators(self.replications)

    def child(self, name: str) -> "Streams":
        """Independent streams for the same replications."""
        return replace(self, name=f"{self.name}/{name}")

    def take(self, positions: Sequence[int] | np.ndarray) -> "Streams":
        """The streams of part of the batch."""
        return replace(self, replications=[self.replications[int(i)] for i in positions])

    def standard_normal(self, *shape: int) -> np.ndarray:
        """Normal draws of shape (replications, *shape)."""
        draws = np.empty((len(self), *shape))
        for row, generator in zip(draws, self, strict=True):
            generator.standard_normal(out=row)
        return draws

    def _generators(self, replications: Sequence[int]) -> Iterator[np.random.Generator]:
        sequences = seed_sequences(self.seed, _words(self.name), replications)
        return map(np.random.Generator, map(np.random.PCG64, sequences))
