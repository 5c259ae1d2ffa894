"""A batch of VARs, as far as an identification scheme needs them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from irfsim.kernels.algebra.solving import solve_each

Shared = TypeVar("Shared")
_BY_ITEM = ("slopes", "covariance_root", "comovement", "residuals", "later_covariance")


@dataclass(frozen=True)
class ReducedForm:
    """VARs in m series, each of which may have been divided by a number."""

    slopes: np.ndarray
    """(batch, m, lags * m): the lag matrices side by side. A row is an equation."""
    covariance_root: np.ndarray
    """(batch, m, m): the lower Cholesky factor of the residual covariance."""
    scale: np.ndarray | None
    """(batch or 1, m): what the series were divided by, or None in the units of the data."""
    comovement: np.ndarray | None = None
    """(batch, m): proportional to the residuals' covariance with a proxy."""
    residuals: np.ndarray | None = None
    """(batch, dates, m): the residuals in the periods of `Scheme.dated_rows`."""
    later_covariance: np.ndarray | None = None
    """(batch, m, m): after a change in volatility. `covariance_root` is then that before it."""
    origin: "ReducedForm | None" = None
    """If these are bootstrap or posterior draws, the one estimate that they vary around."""
    _shared: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.slopes)

    @property
    def covariance(self) -> np.ndarray:
        return self.covariance_root @ self.covariance_root.mT

    def shared(self, key: Hashable, compute: Callable[[], Shared]) -> Shared:
        """Compute something once for all shocks and diagnostics. The key must determine it."""
        if key not in self._shared:
            self._shared[key] = compute()
        return self._shared[key]

    def turned_towards(self, impact: np.ndarray, estimate: np.ndarray) -> np.ndarray:
        """The draws' (batch, m) `impact`, each with the sign that is nearer to the (1, m) impact of
        `origin`. A rule for the sign that is applied afresh can split the draws in two."""
        assert self.origin is not None
        own = solve_each(self.covariance_root, impact[..., None])
        other = solve_each(self.origin.covariance_root, estimate[..., None])
        return impact * np.sign((own * other).sum(axis=1))

    def item(self, position: int) -> "ReducedForm":
        """One VAR, as a batch of one."""

        def taken() -> ReducedForm:
            own = slice(position, position + 1)
            arrays: dict = {n: a[own] for n in _BY_ITEM if (a := getattr(self, n)) is not None}
            scale = self.scale if self.scale is None or len(self.scale) == 1 else self.scale[own]
            return replace(self, scale=scale, **arrays)

        return self.shared(position, taken)
