"""The state on which a response depends, as the target states it."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.options import Options
from irfsim.errors import OptionError

_REGIMES = {
    "threshold": ("low", "high"),
    "logistic": ("low", "high"),
    "weight": ("low", "high"),
    "sign": ("negative", "positive"),
    "size": ("small", "large"),
}
_KEYS = {
    "threshold": {"variable", "threshold", "delay", "window"},
    "logistic": {"variable", "threshold", "delay", "window", "slope", "standardize"},
    "weight": {"variable", "delay", "window"},
    "sign": set(),
    "size": {"threshold"},
}


class State(Options):
    """Two regimes, told apart by a past value of a series or by the shock itself."""

    kind: Literal["threshold", "logistic", "weight", "sign", "size"]
    """`threshold`: `high` when the variable exceeds the threshold. `logistic`: a smooth transition
    between `low` and `high`. `weight`: the variable is itself the weight of `high`, from 0 to 1.
    `sign` and `size`: of the shock."""
    variable: str | None = None
    """The series that sets the regime. If it is not among the variables, it is not modelled."""
    threshold: float = 0.0
    """Where the regimes meet. Under `size`, the absolute value above which a shock is large."""
    delay: int = Field(1, le=1000)
    """The regime of a shock at t is set by the variable at t - delay. A delay of 0 biases the
    responses if the shock moves the variable on impact."""
    window: int = Field(1, ge=1, le=1000)
    """Use the variable's trailing average over so many periods."""
    slope: float = Field(1.5, gt=0)
    """How sharp the logistic transition is."""
    standardize: bool = True
    """Measure the logistic transition in sample standard deviations of the variable."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in self.model_dump(exclude_defaults=True).keys() - _KEYS[self.kind] - {"kind"}:
            raise OptionError(key, f"a '{self.kind}' state does not use this key. Delete it.")
        if self.from_history and self.variable is None:
            raise OptionError((), "the key 'variable' is missing. Name the state's series.")
        if self.delay < 0:
            raise OptionError(
                "delay",
                "a state dated after the shock depends on the shock, which biases every "
                "response. Use a delay of 1 or more.",
            )
        if self.kind == "size" and self.threshold <= 0:
            raise OptionError("threshold", "give the size, above 0, at which a shock is large.")
        return self

    @property
    def from_history(self) -> bool:
        """Whether a series sets the regime, and not the shock's own sign or size."""
        return self.kind in ("threshold", "logistic", "weight")

    @property
    def rows(self) -> tuple[str, str, str]:
        """The difference is the second regime's response less the first's."""
        return (*_REGIMES[self.kind], "difference")

    @property
    def reach(self) -> int:
        """How many periods at the start of a sample have no regime."""
        return self.delay + self.window - 1 if self.from_history else 0

    def weight(self, series: np.ndarray) -> np.ndarray:
        """The weight on `high` of a shock in each period, NaN where it is unknown.

        `series` is the state variable: (replications, periods), or with units between them.
        """
        periods = series.shape[-1]
        level = np.full(series.shape, np.nan)
        if periods >= self.window:
            windows = np.lib.stride_tricks.sliding_window_view(series, self.window, axis=-1)
            level[..., self.window - 1 :] = windows.mean(axis=-1)
        excess = level - self.threshold
        if self.kind == "threshold":
            current = np.where(np.isnan(excess), np.nan, excess > 0)
        elif self.kind == "weight":
            self.check_series(series)
            current = level
        else:
            if self.standardize:
                within = tuple(range(1, series.ndim))
                excess /= np.nanstd(level, axis=within, ddof=1, keepdims=True)
            current = (1 + np.tanh(self.slope * excess / 2)) / 2
        weight = np.full(series.shape, np.nan)
        weight[..., self.delay :] = current[..., : max(periods - self.delay, 0)]
        return weight

    def check_series(self, series: np.ndarray) -> None:
        if self.kind == "weight" and ((series < 0) | (series > 1)).any():
            raise OptionError(
                ("target", "state", "variable"),
                f"a weight lies between 0 and 1, but '{self.variable}' runs from "
                f"{np.nanmin(series):.6g} to {np.nanmax(series):.6g}. Rescale it, or use "
                "`kind: logistic` or `kind: threshold`.",
            )

    def split(self, shock: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Under `sign` or `size`: the shock's part in each regime. The two sum to the shock."""
        if self.kind == "sign":
            second = np.maximum(shock, 0)
        else:
            second = np.sign(shock) * np.maximum(np.abs(shock) - self.threshold, 0)
        return shock - second, second

    def spread(self, values: np.ndarray) -> np.ndarray:
        """A linear model's (..., responses, horizons) in each regime, with a difference of 0."""
        spread = np.repeat(values, len(self.rows), axis=-2)
        spread[..., 2::3, :] = values * 0
        return spread

    def describe(self) -> str:
        if self.kind == "sign":
            return "the sign of the shock"
        if self.kind == "size":
            return f"the part of the shock beyond ±{self.threshold:g} is large"
        series = self.variable
        if self.window > 1:
            series = f"the {self.window}-period average of {series}"
        series = f"{series} at t − {self.delay}" if self.delay else f"{series} at t"
        if self.kind == "threshold":
            return f"high when {series} exceeds {self.threshold:g}"
        if self.kind == "weight":
            return f"the weight of high is {series}"
        unit = " per standard deviation" if self.standardize else ""
        return (
            f"logistic in {series}, centred on {self.threshold:g}, with slope {self.slope:g}{unit}"
        )

    def cautions(self) -> list[Caution]:
        return weakness_if(
            self.delay == 0,
            "current_state",
            f"With `delay: 0` the regime is set by '{self.variable}' in the period of the shock. "
            "If the shock moves that series on impact, the responses in both regimes are biased.",
        )
