"""A batch of data sets."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from irfsim.core.problem import Problem

Shared = TypeVar("Shared")


@dataclass(frozen=True)
class Samples:
    """Data sets of equal shape, read-only because every estimator sees the same ones."""

    data: np.ndarray
    """(replications, periods, columns), with the columns of `Problem.names`. A panel is
    (replications, units, periods, columns), over one calendar, with NaN where a value is absent."""
    controls: np.ndarray | None = None
    """(replications, periods, controls): a wide panel that only some estimators use."""
    extras: np.ndarray | None = None
    """The unmodelled series of `Problem.extras`, laid out as `data`."""
    start: int = 0
    """The row of the whole sample that is the first here, which dates trends and dummies."""
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("data", "controls", "extras"):
            if getattr(self, name) is not None:
                array = np.ascontiguousarray(getattr(self, name), dtype=float).view()
                array.flags.writeable = False
                object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return self.data.shape[0]

    @property
    def periods(self) -> int:
        return self.data.shape[-2]

    def series(self, problem: Problem, name: str) -> np.ndarray:
        """A variable, unmodelled series or control by name: `data` without its last axis."""
        for names, values in (
            (problem.names, self.data),
            (problem.extras, self.extras),
            (problem.controls, self.controls),
        ):
            if name in names and values is not None:
                return values[..., names.index(name)]
        raise KeyError(name)

    def shared(self, key: Hashable, compute: Callable[[], Shared]) -> Shared:
        """Compute something once for all estimators. The key must determine the value."""
        if key not in self._shared:
            self._shared[key] = compute()
        return self._shared[key]

    def take(
        self, positions: slice | Sequence[int] | np.ndarray, periods: slice = slice(None)
    ) -> "Samples":
        """Part of the batch, perhaps over part of the sample."""
        controls, extras = (
            None if values is None else values[positions][..., periods, :]
            for values in (self.controls, self.extras)
        )
        start = self.start + periods.indices(self.periods)[0]
        return Samples(self.data[positions][..., periods, :], controls, extras, start)

    def within_shock_sample(self, problem: Problem) -> "Samples":
        """With the shock, or the first instrument, missing outside `Problem.shock_sample`."""
        span = problem.shock_sample
        if span is None:
            return self

        def masked() -> Samples:
            rows, data = self.start + np.arange(self.periods), self.data.copy()
            data[..., (rows < span.start) | (rows >= span.stop), 0] = np.nan
            return replace(self, data=data)

        return self.shared(("shock sample", span), masked)

    def external_span(self) -> slice:
        """The periods that column 0 covers: in real data an instrument may be NaN at the ends."""
        missing = np.isnan(self.data[..., 0]).reshape(-1, self.periods)
        present = np.flatnonzero(~missing.all(axis=0))
        return slice(int(present[0]), int(present[-1]) + 1) if len(present) else slice(0, 0)
