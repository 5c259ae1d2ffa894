"""The DGPs on which the checks are measured. They share no code with irfsim's own."""

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml

LISTS = {"Held-out": "held_out.yaml", "Tuning": "tuning.yaml"}
_BURN_IN = 100
_LAGS = 4


@dataclass(frozen=True)
class Process:
    """y[t] = A y[t-1] + B e[t], in which the first shock is the one that is traced."""

    name: str
    periods: int
    horizon: int
    roots: list[float]
    """The diagonal of A, which is lower triangular."""
    spillover: float = 0.1
    """The entries just below that diagonal. Those of B are 0.5, under a diagonal of ones."""
    feedback: float = 0.0
    """The impact of the last shock on the first variable, which makes that endogenous."""
    echo: tuple[int, float] | None = None
    """The first shock strikes again after so many periods, with this weight."""
    well_behaved: bool = False
    """Declared before the first run: any caution on it counts as a false alarm."""
    trend: str = "none"
    shock: Literal["recursive", "observed", "instrument"] = "recursive"
    strength: float = 1.0
    """The instrument is this times the shock, plus standard normal noise."""
    tails: int | None = None
    """The degrees of freedom of Student's t, in place of normal shocks."""
    garch: tuple[float, float] | None = None
    stochastic_volatility: tuple[float, float] | None = None
    """The autocorrelation and the standard deviation of the log variance."""
    events: int | None = None
    """The shock is one in so many observations, and zero in the others."""
    regime: tuple[float, int] | None = None
    """The share of periods in the regime `high`, and its number of spells. It changes nothing."""
    units: int | None = None
    common: bool = False
    """Whether a panel's units have the same shock."""
    errors: dict[str, Any] | None = None
    """A panel's interval, in place of the standard set."""

    @property
    def horizons(self) -> list[int]:
        return sorted({0, 1, self.horizon // 4, self.horizon // 2, self.horizon})

    def truth(self) -> np.ndarray:
        """The responses of the last variable at `horizons`."""
        shocks = np.zeros((self.horizon + 1, 1, len(self.roots)))
        shocks[0, 0, 0] = 1
        return self._filter(shocks)[self.horizons, 0, -1]

    def spec(self) -> dict[str, Any]:
        names = [f"y{number}" for number in range(len(self.roots))]
        target: dict[str, Any] = {"identification": self.shock, "responses": names[-1:]}
        target["impulse"] = "x" if self.shock == "observed" else "y0"
        # An observed shock stands in for the first variable, whose lags would span its own.
        data: dict[str, Any] = {"variables": names[1:] if self.shock == "observed" else names}
        spec = {"horizons": self.horizons, "trend": self.trend, "data": data, "target": target}
        lp = {"kind": "lp", "label": "LP", "lags": _LAGS, "interval": "volatility_robust"}
        var = lp | {"kind": "var", "label": "VAR"}
        estimators = [var, var | {"label": "VAR delta", "interval": "delta"}]
        estimators += [lp, lp | {"label": "BC LP", "bias_correction": True}]
        if max(self.roots) >= 0.9:
            drawn = {"kind": "bootstrap", "draws": 39, "quantiles": "weibull"}
            estimators.append(estimators[-1] | {"label": "BC LP bootstrap", "interval": drawn})
        if self.shock == "instrument":
            target["instrument"] = "x"
            estimators = [var | {"instrument": "proxy"}, lp]
        if self.regime:
            target["state"] = {"kind": "threshold", "variable": "s", "threshold": 0.5}
            estimators = [lp | {"interval": "hc1"}]
        if self.units:
            data |= {"unit": "unit", "period": "period"}
            target["scale"] = "unit"
            own = {"kind": "panel_lp", "label": "FE LP", "interval": self.errors}
            estimators = [own] if self.errors else []
        return spec | {"estimators": estimators}

    def sample(self, number: int) -> dict[str, np.ndarray]:
        generator = np.random.default_rng([zlib.crc32(self.name.encode()), number])
        shocks, units = self._shocks(generator), self.units or 1
        values = self._filter(shocks)[_BURN_IN:]
        columns = {f"y{place}": values[..., place] for place in range(len(self.roots))}
        x = columns["x"] = shocks[_BURN_IN:, :, 0]
        if self.shock == "instrument":
            columns["x"] = self.strength * x + generator.standard_normal(x.shape)
        if self.regime:
            share, spells = self.regime
            phase = (np.arange(self.periods) * spells / self.periods + generator.random()) % 1
            columns["s"] = np.repeat(phase[:, None] < share, units, axis=1).astype(float)
        if self.units:
            columns["period"], columns["unit"] = np.indices(x.shape) + 1
        return {name: column.T.ravel() for name, column in columns.items()}

    def _shocks(self, generator: np.random.Generator) -> np.ndarray:
        """(periods, units, shocks), with the burn-in."""
        shape = (_BURN_IN + self.periods, self.units or 1, len(self.roots))
        shocks = generator.standard_normal(shape)
        if self.tails:
            shocks *= np.sqrt((self.tails - 2) / generator.chisquare(self.tails, shape))
        if self.garch:
            (arch, garch), variance = self.garch, 1.0
            for now in shocks:
                now *= np.sqrt(variance)
                variance = 1 - arch - garch + arch * now**2 + garch * variance
        if self.stochastic_volatility:
            (root, size), level = self.stochastic_volatility, generator.standard_normal(shape[1:])
            for now in shocks:
                level = root * level + np.sqrt(1 - root**2) * generator.standard_normal(shape[1:])
                now *= np.exp(size * level / 2 - size**2 / 4)
        if self.events:
            shocks[..., 0] = 0
            usable = shocks[_BURN_IN + 2 * _LAGS : -self.horizon - 1, :, 0]
            usable.flat[generator.choice(usable.size, self.events, replace=False)] = 1
        if self.common:
            shocks[..., 0] = shocks[:, :1, 0]
        return shocks

    def _filter(self, shocks: np.ndarray) -> np.ndarray:
        size = len(self.roots)
        slopes = np.diag(self.roots) + self.spillover * np.eye(size, k=-1)
        impact = np.eye(size) + 0.5 * np.tri(size, k=-1)
        impact[0, -1] += self.feedback
        values = shocks @ impact.T
        if self.echo:
            delay, weight = self.echo
            values[delay:, :, -1] += weight * shocks[:-delay, :, 0]
        for period in range(1, len(values)):
            values[period] += values[period - 1] @ slopes.T
        return values


def processes(file: str) -> list[Process]:
    listed = yaml.safe_load(Path(__file__).with_name(file).read_text(encoding="utf-8"))
    return [Process(**keys) for keys in listed]
