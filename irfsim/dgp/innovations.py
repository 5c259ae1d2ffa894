"""The distribution of a linear process's structural shocks, and instruments for them."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.options import Options, Vector
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.kernels.var.dynamics import filter_var


class Innovations(Options):
    """Independent shocks of unit variance: normal or Student-t, perhaps with GARCH(1, 1).

    The conditional variance is v[t] = (1 - arch - garch) + arch e[t-1]^2 + garch v[t-1],
    started at its mean of one.
    """

    degrees_of_freedom: float | None = Field(None, gt=2)
    """Draw from Student's t, scaled to unit variance, in place of the normal."""
    arch: float = Field(0.0, ge=0)
    """The weight of the last squared shock in the conditional variance."""
    garch: float = Field(0.0, ge=0)
    """The weight of the last conditional variance."""
    break_at: float | None = Field(None, gt=0, lt=1)
    """The share of the sample after which the shocks' variances change, in a linear DGP."""
    variance_ratios: tuple[Annotated[float, Field(gt=0)], ...] | None = None
    """Each shock's variance after `break_at`. Before it, and in the burn-in, the variance is 1."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.arch + self.garch >= 1:
            raise OptionError("arch", "the variance is infinite. Keep arch + garch below 1.")
        if (self.break_at is None) != (self.variance_ratios is None):
            raise OptionError((), "`break_at` and `variance_ratios` go together. Give both.")
        return self

    def ranked(self, rank: int) -> int:
        """The shock whose variance ratio has this rank, from 1 for the largest."""
        ratios = self.variance_ratios or ()
        ratio = sorted(ratios, reverse=True)[rank - 1]
        if ratios.count(ratio) > 1:
            raise OptionError(
                ("innovations", "variance_ratios"),
                f"the shock of rank {rank} shares its ratio, {ratio:g}, with another, so nothing "
                "tells the two apart. Give it a ratio of its own.",
            )
        return ratios.index(ratio)

    def draw(
        self, streams: Streams, periods: int, count: int, own_arch: np.ndarray | None = None
    ) -> np.ndarray:
        """(replications, periods, count). `own_arch` gives each shock its own `arch`."""
        freedom, arch = self.degrees_of_freedom, self.arch if own_arch is None else own_arch
        if freedom is None:
            shocks = streams.standard_normal(periods, count)
        else:
            shocks = np.stack([stream.standard_t(freedom, (periods, count)) for stream in streams])
            shocks *= np.sqrt((freedom - 2) / freedom)
        if np.any(arch):
            add_volatility(shocks, arch, self.garch)
        return shocks


class Instrument(Options):
    """z[t] = persistence z[t-1] + shock[t] + noise v[t], with v standard normal."""

    noise: float = Field(1.0, ge=0)
    """The standard deviation of the measurement error; the shock's is one."""
    persistence: float = Field(0.0, gt=-1, lt=1)
    """The instrument's autocorrelation."""
    contamination: Vector = ()
    """Weights on the previous period's shocks, the first so many. With them the instrument is
    valid only given controls."""
    censoring: float = Field(0.0, ge=0, lt=1)
    """The chance that a period has no event, so that the instrument is recorded as zero."""

    def check(self, shocks: int) -> None:
        if len(self.contamination) > shocks:
            raise OptionError(
                ("instrument", "contamination"),
                f"give at most {shocks} weights, one for each shock.",
            )

    def measure(
        self, shock: np.ndarray, shocks: np.ndarray, streams: Streams, count: int
    ) -> np.ndarray:
        """`count` instruments, along a last axis, for a (replications, ..., periods) shock that
        is a combination of the (replications, ..., periods, all) `shocks`."""
        names = ["instrument", *(f"instrument {number + 1}" for number in range(1, count))]
        return np.stack([self._one(shock, shocks, streams.child(n)) for n in names], axis=-1)

    def _one(self, shock: np.ndarray, shocks: np.ndarray, streams: Streams) -> np.ndarray:
        noisy = shock + self.noise * streams.standard_normal(*shock.shape[1:])
        for position, weight in enumerate(self.contamination):
            noisy[..., 1:] += weight * shocks[..., :-1, position]
        measured = autoregression(self.persistence, noisy)
        if self.censoring:
            for series, generator in zip(measured, streams.child("censoring"), strict=True):
                series[generator.random(series.shape) < self.censoring] = 0.0
        return measured


class Exogenous(Options):
    """x[t] = persistence x[t-1] + sd v[t], with v standard normal and independent of all else."""

    effects: Vector
    """The coefficient of the current value in each variable's equation."""
    persistence: float = Field(0.0, ge=-1, le=1)
    """The series' autocorrelation."""
    sd: float = Field(1.0, gt=0)
    """The standard deviation of its innovation."""

    def draw(self, streams: Streams, *shape: int) -> np.ndarray:
        """(replications, *shape), with the periods last."""
        return autoregression(self.persistence, self.sd * streams.standard_normal(*shape))


def add_volatility(shocks: np.ndarray, arch: np.ndarray | float, garch: np.ndarray | float) -> None:
    """In place: make independent (replications, periods, count) shocks GARCH(1, 1)."""
    variance = np.ones(shocks[:, 0].shape)
    for t in range(shocks.shape[1]):
        shocks[:, t] *= np.sqrt(variance)
        variance = 1 + arch * (shocks[:, t] ** 2 - 1) + garch * (variance - 1)


def autoregression(persistence: float, innovations: np.ndarray) -> np.ndarray:
    """An AR(1) from zero along the last axis."""
    columns = innovations.reshape(-1, innovations.shape[-1], 1)
    return filter_var(np.array([[persistence]]), columns).reshape(innovations.shape)
