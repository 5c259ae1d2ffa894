"""What an estimator returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np


class Status(IntEnum):
    """Why an estimate is missing. The lower-case names are stored."""

    OK = 0
    SINGULAR = 1
    INFEASIBLE = 2
    NOT_CONVERGED = 3
    UNIDENTIFIED = 4
    NOT_FINITE = 5
    ERROR = 6
    EMPTY = 7
    """No shock meets the sign restrictions. That is an outcome, and not a failure."""


STATUS_NAMES = tuple(status.name.lower() for status in Status)


class SetShape(IntEnum):
    """The form of a confidence set. The lower-case names are stored."""

    INTERVAL = 0
    TWO_RAYS = 1
    """Everything outside the bounds."""
    LINE = 2
    """Every number; the bounds are -inf and inf."""


SHAPE_NAMES = tuple(shape.name.lower() for shape in SetShape)
_ENTRYWISE = ("estimate", "lower", "upper", "status", "se", "set_shape")


@dataclass(frozen=True)
class Estimates:
    """Estimates for a batch, of shape (replications, *problem.shape)."""

    estimate: np.ndarray
    lower: np.ndarray | None = None
    """NaN bounds mean that the interval failed; the point estimate still counts."""
    upper: np.ndarray | None = None
    status: np.ndarray | None = None
    """`Status` codes: (replications,), or any 3-D shape that broadcasts to the estimates'."""
    diagnostics: dict[str, np.ndarray] = field(default_factory=dict)
    """By-products such as `lags` or `first_stage_f`: (replications,) or
    (replications, horizon + 1). NaN entries are not stored."""
    error: str | None = None
    """The traceback of the first exception, if the status of any replication is `ERROR`."""
    se: np.ndarray | None = None
    """Standard errors, where the interval has them."""
    set_shape: np.ndarray | None = None
    """`SetShape` codes, if a confidence set can be anything but an interval."""

    def map(self, change: Callable[[np.ndarray], np.ndarray]) -> "Estimates":
        """Apply `change` to each array that has a value for every entry."""
        arrays = {name: getattr(self, name) for name in _ENTRYWISE}
        changed: dict = {n: change(a) for n, a in arrays.items() if a is not None and a.ndim == 3}
        return replace(self, **changed)

    def within(self, limits: tuple[float, float] | None) -> "Estimates":
        """With its bounds cut to the least and the greatest possible value."""
        if limits is None or self.lower is None or self.upper is None:
            return self
        return replace(self, lower=np.clip(self.lower, *limits), upper=np.clip(self.upper, *limits))

    def covers(self, truth: np.ndarray) -> np.ndarray:
        """Whether each confidence set holds `truth`; false where there is none."""
        assert self.lower is not None and self.upper is not None
        inside = (self.lower <= truth) & (truth <= self.upper)
        if self.set_shape is None:
            return inside
        outside = (truth <= self.lower) | (self.upper <= truth)
        return np.where(self.set_shape == SetShape.TWO_RAYS, outside, inside)

    @classmethod
    def failed(
        cls, shape: tuple[int, ...], reason: Status, error: str | None = None
    ) -> "Estimates":
        return cls(np.full(shape, np.nan), status=np.full(shape, reason, np.int8), error=error)

    @classmethod
    def concatenate(cls, parts: Sequence["Estimates"]) -> "Estimates":
        """Join batches whose `status` arrays have equal trailing shapes."""
        if len(parts) == 1:
            return parts[0]

        def join(arrays: list[np.ndarray | None], fill: float) -> np.ndarray | None:
            model = next((array for array in arrays if array is not None), None)
            if model is None:
                return None
            return np.concatenate(
                [
                    np.full((len(part.estimate), *model.shape[1:]), fill) if a is None else a
                    for part, a in zip(parts, arrays, strict=True)
                ]
            )

        names = dict.fromkeys(name for part in parts for name in part.diagnostics)
        joined = {name: join([p.diagnostics.get(name) for p in parts], np.nan) for name in names}
        return cls(
            np.concatenate([part.estimate for part in parts]),
            join([part.lower for part in parts], np.nan),
            join([part.upper for part in parts], np.nan),
            join([part.status for part in parts], Status.OK),
            {name: values for name, values in joined.items() if values is not None},
            next((part.error for part in parts if part.error), None),
            join([part.se for part in parts], np.nan),
            join([part.set_shape for part in parts], SetShape.INTERVAL),
        )


def status_where(failed: np.ndarray, reason: Status) -> np.ndarray:
    """Status codes from a mask."""
    # NumPy probes an enum for its array protocols, which takes longer than the work.
    return np.where(failed, np.int8(reason.value), np.int8(Status.OK.value))
