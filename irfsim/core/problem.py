"""A target resolved to columns of the data: all that an estimator is told."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from irfsim.core.calendar import Calendar
from irfsim.core.resolving import (
    Resolved,
    column_of,
    empirical_externals,
    resolve,
    simulated_externals,
)
from irfsim.core.state import State
from irfsim.core.target import Identification, QuantityName, Scale, Target


@dataclass(frozen=True)
class Row:
    """One row of a result. `shock` and `regime` are empty where there is only one."""

    response: str
    shock: str
    regime: str
    cumulated: bool

    @property
    def label(self) -> str:
        shock = f" <- {self.shock}" if self.shock else ""
        return f"{self.response}{shock}" + (f" | {self.regime}" if self.regime else "")


@dataclass(frozen=True)
class Problem:
    """The roles of the data's columns.

    Under `observed` and `instrument`, column 0 is the shock or the instrument. An estimator that
    orders `shock` recursively and finishes with `report` thus serves `observed`, `recursive` and
    the internal-instrument form of `instrument` alike. Further instruments follow the first.

    The rows of a result run over the shocks, within them the responses, and within those the
    regimes. `shock`, `impulse` and `report` speak of one shock: see `each_shock`.
    """

    target: Target
    names: tuple[str, ...]
    """The columns of `Samples.data`."""
    shock: int
    """The column whose innovation is the shock: 0 if it is observed or instrumented."""
    impulse: int
    """The column that moves by one under `unit`: 0 if the shock is observed."""
    responses: tuple[int, ...]
    scale: Scale
    horizons: tuple[int, ...]
    """The horizons that are kept. An estimator may leave the others NaN."""
    cumulate: tuple[bool, ...]
    """For each response, whether it is summed over horizons."""
    controls: tuple[str, ...] = ()
    """The columns of `Samples.controls`."""
    categories: tuple[str, ...] = ()
    """A category for each control, if they have any."""
    extras: tuple[str, ...] = ()
    """The columns of `Samples.extras`: exogenous regressors, a state variable, an exposure."""
    impulses: tuple[int, ...] = ()
    """The columns whose shocks are traced, if the target lists them."""
    triangular: bool = False
    """Under `long_run`: the shock is a column of Blanchard and Quah's triangular system."""
    units: int | None = None
    """How many units a panel has."""
    common: tuple[str, ...] = ()
    """The series of a panel that are the same for every unit."""
    shock_sample: range | None = None
    """The rows outside which column 0 counts as missing, though outcomes and lags do not."""
    calendar: Calendar = field(default_factory=Calendar)

    @property
    def quantity(self) -> QuantityName:
        return self.target.quantity

    @property
    def state(self) -> State | None:
        return self.target.state

    @property
    def externals(self) -> int:
        """How many of the first columns are an observed shock or instruments, and not variables.

        The impulse variable may serve as a further instrument; it then stays in its own place.
        """
        if not self.has_external_series:
            return 0
        further = [name for name in self.target.instruments[1:] if name != self.target.impulse]
        return 1 + len(further)

    @property
    def instruments(self) -> tuple[int, ...]:
        """The columns of the instruments."""
        if self.identification != "instrument":
            return ()
        return (0, *(self.names.index(name) for name in self.target.instruments[1:]))

    @property
    def identification(self) -> Identification:
        return self.target.identification

    @property
    def has_external_series(self) -> bool:
        return self.identification in ("observed", "instrument")

    @property
    def variables(self) -> range:
        """The columns other than the observed shock or the instrument."""
        return range(self.externals, len(self.names))

    @property
    def lead(self) -> int:
        """The horizon at which `impulse` moves by one under `unit`."""
        return 0 if self.identification == "observed" else self.target.lead

    @property
    def horizon(self) -> int:
        return self.horizons[-1]

    @property
    def needed_horizons(self) -> tuple[int, ...]:
        """The horizons that the kept ones depend on, through cumulation or the unit scale."""
        if any(self.cumulate) or self.quantity != "response":
            return tuple(range(self.horizon + 1))
        return tuple(sorted({*self.horizons, self.lead})) if self.scale == "unit" else self.horizons

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.target.parameters or ()

    @property
    def outputs(self) -> tuple[str, ...]:
        """The labels of a result's rows: responses, or parameters."""
        return self.parameters or tuple(row.label for row in self.rows)

    @property
    def rows(self) -> tuple[Row, ...]:
        shocks = [self.names[column] for column in self.impulses] or [""]
        regimes = self.state.rows if self.state else ("",)
        return tuple(
            Row(self.names[column], shock, regime, summed)
            for shock in shocks
            for column, summed in zip(self.responses, self.cumulate, strict=True)
            for regime in regimes
        )

    def each_shock(self) -> list["Problem"]:
        """One problem for each shock. Their rows, end to end, are this problem's."""
        return [
            replace(
                self,
                target=self.target.model_copy(update={"impulse": self.names[column]}),
                shock=column,
                impulse=column,
                impulses=(),
            )
            for column in self.impulses
        ] or [self]

    def without_state(self) -> "Problem":
        return replace(self, target=self.target.model_copy(update={"state": None}))

    def in_every_regime(self, values: np.ndarray) -> np.ndarray:
        """A linear model's (..., rows, horizons) in each regime, with a difference of 0."""
        if self.state is None:
            return values
        spread = np.repeat(values, len(self.state.rows), axis=-2)
        spread[..., 2::3, :] = values * 0
        return spread

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of one estimate: (responses, horizon + 1), or (parameters, 1)."""
        return len(self.outputs), self.horizon + 1

    def at_every_horizon(self, kept: np.ndarray) -> np.ndarray:
        """(..., kept horizons) -> (..., horizon + 1), with NaN at the others."""
        values = np.full((*kept.shape[:-1], self.horizon + 1), np.nan)
        values[..., list(self.horizons)] = kept
        return values

    def accumulate(self, values: np.ndarray) -> np.ndarray:
        """Sum the cumulated responses of a (..., responses, horizon + 1) array over horizons."""
        if not any(self.cumulate):
            return values
        return np.where(np.array(self.cumulate)[:, None], np.cumsum(values, axis=-1), values)

    def report(self, paths: np.ndarray) -> np.ndarray:
        """Pick, scale and cumulate the responses to a shock of one standard deviation.

        (..., horizon + 1, columns) -> (..., responses, horizon + 1)
        """
        values = np.swapaxes(paths[..., list(self.responses)], -1, -2)
        if self.scale == "unit":
            values = values / paths[..., self.lead, self.impulse, None, None]
        return self.accumulate(values)

    def impulse_variable(self) -> int:
        """For a DGP: the place of the target's impulse among its variables."""
        assert not self.impulses, "take one of `each_shock`"
        return column_of(self.target.impulse, self.names[self.variables.start :], ("impulse",))

    def fixed(self) -> np.ndarray:
        """Which entries the identification or the scale fixes, as a mask of `shape`."""
        if self.impulses:
            return np.concatenate([problem.fixed() for problem in self.each_shock()])
        if self.state is not None:
            return np.repeat(self.without_state().fixed(), len(self.state.rows), axis=0)
        mask = np.zeros(self.shape, dtype=bool)
        recursive = self.identification == "recursive"
        for row, column in enumerate(self.responses):
            mask[row, 0] = recursive and column < self.shock
            summed = self.cumulate[row] and self.lead > 0
            if self.quantity == "multiplier":
                mask[row] |= column == self.impulse
            elif self.quantity == "variance_share":
                mask[row, 0] |= recursive and column == self.shock == 0
            elif self.scale == "unit" and column == self.impulse and not summed:
                mask[row, self.lead] = True
        return mask

    def estimand(self) -> list[Any]:
        """What is estimated, with defaults filled in. Stored results are keyed by this."""
        target = self.target
        scale = (target.scale or "sd") if self.identification == "observed" else self.scale
        shock = [self.identification, target.impulse, scale, target.lead]
        # Keys at their defaults are left out, so that adding one changes no stored hash.
        keys = {"quantity", "state", "size", "intervention"}
        further = target.model_dump(mode="json", include=keys, exclude_defaults=True)
        if len(self.instruments) > 1:
            further["instruments"] = self.instruments
        if self.shock_sample is not None:
            further["shock_sample"] = [self.shock_sample.start, self.shock_sample.stop]
        return [*shock, self.outputs, self.cumulate, self.horizons, *([further] if further else [])]

    def shock_size(self) -> str:
        """The size of the shock, in words."""
        if self.parameters:
            return ""
        impulse = "its own variable" if self.impulses else self.target.impulse
        if self.quantity == "multiplier":
            return f"a shock that raises the sum of {impulse} up to each horizon by one"
        if self.quantity == "variance_share":
            return "shares of the forecast error variance, which do not depend on the shock's size"
        unit = (self.target.scale or self.scale) == "unit"
        if self.identification == "observed" and self.target.scale is None:
            column = "" if self.names[0] == "shock" else f" ({self.names[0]})"
            return f"one unit of the observed shock{column}"
        if unit:
            when = f"at horizon {self.target.lead}" if self.target.lead else "on impact"
            return f"a shock that moves {impulse} by one {when}"
        if self.impulses:
            return "shocks of one standard deviation"
        return f"a shock to {self.target.impulse} of one standard deviation"


def simulated_problem(
    target: Target,
    horizons: Sequence[int],
    variables: Sequence[str],
    controls: Sequence[str] = (),
    categories: Sequence[str] = (),
    extras: Sequence[str] = (),
) -> Problem:
    """The problem posed by a DGP, which supplies the shock or instrument as a further column."""
    externals = simulated_externals(target, variables)
    resolved = resolve(target, horizons, externals, variables, (*extras, *controls))
    if target.identification == "observed":
        # The DGP gives its shock column the size that the target asks for.
        resolved = resolved._replace(scale="unit")
    return _problem(target, resolved, controls, categories, extras)


def empirical_problem(
    target: Target,
    horizons: Sequence[int],
    columns: Sequence[str],
    controls: Sequence[str] = (),
    categories: Sequence[str] = (),
    extras: Sequence[str] = (),
) -> Problem:
    """The problem posed by a data file. Order the data as the result's `names`."""
    externals = empirical_externals(target, columns)
    variables = [name for name in columns if name not in externals]
    resolved = resolve(target, horizons, externals, variables, (*extras, *controls))
    if target.identification == "observed":
        resolved = resolved._replace(scale=target.scale or "unit")
    return _problem(target, resolved, controls, categories, extras)


def _problem(target: Target, resolved: Resolved, *others: Sequence[str]) -> Problem:
    controls, categories, extras = map(tuple, others)
    return Problem(
        target, controls=controls, categories=categories, extras=extras, **resolved._asdict()
    )
