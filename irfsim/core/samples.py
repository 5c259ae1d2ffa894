"""A batch of data sets."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

Shared = TypeVar("Shared")


@dataclass(frozen=True)
class Samples:
    """Data sets of equal shape, read-only because every estimator sees the same ones."""

    data: np.ndarray
    """(replications, periods, columns), with the columns of `Problem.names`."""
    controls: np.ndarray | None = None
    """(replications, periods, controls): a wide panel that only some estimators use."""
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("data", "controls"):
            if getattr(self, name) is not None:
                array = np.ascontiguousarray(getattr(self, name), dtype=float).view()
                array.flags.writeable = False
                object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return self.data.shape[0]

    @property
    def periods(self) -> int:
        return self.data.shape[1]

    def shared(self, key: Hashable, compute: Callable[[], Shared]) -> Shared:
        """Compute something once for all estimators. The key must determine the value."""
        if key not in self._shared:
            self._shared[key] = compute()
        return self._shared[key]

    def take(
        self, positions: slice | Sequence[int] | np.ndarray, periods: slice = slice(None)
    ) -> "Samples":
        """Part of the batch, perhaps over part of the sample."""
        controls = None if self.controls is None else self.controls[positions][:, periods]
        return Samples(self.data[positions][:, periods], controls)

    def external_span(self) -> slice:
        """The periods that column 0 covers: in real data an instrument may be NaN at the ends."""
        present = np.flatnonzero(~np.isnan(self.data[:, :, 0]).all(axis=0))
        return slice(int(present[0]), int(present[-1]) + 1) if len(present) else slice(0, 0)
