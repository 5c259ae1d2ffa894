"""A target resolved to columns of the data, and the contracts of its scheme and its quantity.

The three classes refer to each other, and are all that an estimator is told.
"""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from irfsim.core.calendar import Calendar
from irfsim.core.cautions import Caution
from irfsim.core.options import Component
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.state import State
from irfsim.core.target import Scale, Target, quantity_of, scheme_of
from irfsim.errors import OptionError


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
    orders `shock` recursively thus supports `observed`, `recursive` and the internal-instrument
    form of `instrument` alike. Further instruments follow the first.

    The rows of a result run over the shocks, within them the responses, and within those the
    regimes. `shock` and `impulse` speak of one shock: see `each_shock`.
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
    jointly: bool = False
    """Whether the target lists its shocks. This stays true in the problems of `each_shock`."""
    units: int | None = None
    """How many units a panel has."""
    common: tuple[str, ...] = ()
    """The series of a panel that are the same for every unit."""
    shock_sample: range | None = None
    """The rows outside which column 0 counts as missing, though outcomes and lags do not."""
    calendar: Calendar = field(default_factory=Calendar)
    omitted: tuple[str, ...] = ()
    """The dates of `data.omit`. The samples are NaN wherever a value would use those periods."""

    @cached_property
    def scheme(self) -> "Scheme":
        named: Scheme = scheme_of(self.target)
        return named.for_several_shocks() if self.jointly else named

    @cached_property
    def quantity(self) -> "Quantity":
        return quantity_of(self.target)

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
        if not self.instrumented:
            return ()
        return (0, *(self.names.index(name) for name in self.target.instruments[1:]))

    @property
    def identification(self) -> str:
        """The name of the scheme, for labels and messages."""
        return self.target.identification

    @property
    def observed(self) -> bool:
        """Whether column 0 is the shock itself."""
        return self.scheme.external == "shock"

    @property
    def instrumented(self) -> bool:
        """Whether column 0 is an instrument for the shock."""
        return self.scheme.external == "instrument"

    @property
    def has_external_series(self) -> bool:
        return self.scheme.external is not None

    @property
    def variables(self) -> range:
        """The columns other than the observed shock or the instrument."""
        return range(self.externals, len(self.names))

    @property
    def lead(self) -> int:
        """The horizon at which `impulse` moves by one under `unit`."""
        return 0 if self.observed else self.target.lead

    @property
    def horizon(self) -> int:
        return self.horizons[-1]

    @property
    def needed_horizons(self) -> tuple[int, ...]:
        """The horizons that the kept ones depend on, through cumulation or the unit scale."""
        if any(self.cumulate) or not self.quantity.has_scale:
            return tuple(range(self.horizon + 1))
        return tuple(sorted({*self.horizons, self.lead})) if self.scale == "unit" else self.horizons

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.target.parameters or ()

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        """The labels of a result's rows: responses, or parameters."""
        return self.parameters or tuple(row.label for row in self.rows)

    @cached_property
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

    def is_cumulated(self, name: str) -> bool:
        """Whether a variable's responses are summed, for a scheme that restricts them."""
        if name in (responses := [self.names[column] for column in self.responses]):
            return self.cumulate[responses.index(name)]
        if self.target.cumulate is True:
            raise OptionError(
                ("target", "cumulate"),
                f"the identification depends on whether '{name}' is cumulated. Add it to "
                "`responses`, or list the cumulated variables by name.",
            )
        return False

    def fixed(self) -> np.ndarray:
        """Which entries the identification or the scale sets to 0 or 1, as a mask of `shape`."""
        if self.parameters:
            return np.zeros(self.shape, dtype=bool)
        if self.impulses:
            return np.concatenate([problem.fixed() for problem in self.each_shock()])
        if self.state is not None:
            return np.repeat(self.without_state().fixed(), len(self.state.rows), axis=0)
        return self.quantity.fixed(self, self.scheme.fixed(self))


class ImpactRestrictions(NamedTuple):
    """What a scheme imposes at horizon 0, as columns of the data."""

    unmoved: tuple[int, ...] = ()
    """The series that the shock does not move."""
    moved_alone: tuple[int, ...] = ()
    """The series that no other shock moves."""


class Scheme(Component):
    """A way to identify a shock. Its fields are further keys of the config's `target`.

    Each subclass has a file in `identification/`, and its true shock in `dgp/shocks.py`.
    """

    from_reduced_form: ClassVar[bool] = False
    """Whether a VAR's slopes and residual covariance are all that `impact` needs. Every estimator
    and DGP with the capability `reduced_form` then supports the scheme."""
    external: ClassVar[Literal["shock", "instrument"] | None] = None
    """What the data hold in column 0, ahead of the variables, if anything."""
    several_shocks: ClassVar[bool] = False
    """Whether `target.impulse` can be a list, or `all`."""
    lists_variables: ClassVar[bool] = False
    """Whether its options have an entry for every series, so that a VAR can add no controls."""
    named_by_impulse: ClassVar[bool] = True
    """Whether "a shock to" the impulse variable says which shock it is, without `describe`."""
    gives_set: ClassVar[bool] = False
    """Whether it leaves a set of shocks, and so has no `impact`."""

    @abstractmethod
    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        """The (batch, m) impact of a shock of one standard deviation, and NaN where the shock is
        not identified. A change in `form.scale` must not change the shock."""

    @abstractmethod
    def describe(self, problem: Problem) -> str:
        """Which shock this is, in a phrase."""

    def check(self, problem: Problem) -> None:
        """Raise `OptionError`, with a path from `target`, if the options do not suit the data."""

    def fixed(self, problem: Problem) -> ImpactRestrictions:
        return ImpactRestrictions()

    def forecast_root(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        """A (batch, m, m) square root of the residual covariance that the scheme implies."""
        return form.covariance_root

    def dates(self) -> dict[tuple[str | int, ...], str]:
        """The periods that its options name, by their paths from `target`."""
        return {}

    def marker(self) -> str | None:
        """A column of the data whose ones mark periods for it, as `Calendar.marked`."""
        return None

    def dated_rows(self, problem: Problem) -> list[int]:
        """The rows of the data whose residuals it needs in `ReducedForm.residuals`."""
        return []

    def diagnostics(self, form: ReducedForm, problem: Problem, rows: int) -> dict[str, np.ndarray]:
        """(batch,) by-products, such as a test, for VARs fitted to so many observations."""
        return {}

    def doubts(self, form: ReducedForm, problem: Problem, rows: int) -> list[Caution]:
        """Why the first of these VARs may not identify the shock well."""
        return []

    def seconds(self, problem: Problem, draws: int) -> float:
        """A guess at the time that it adds to a fit with so many draws, if that is noticeable."""
        return 0.0

    def for_several_shocks(self) -> "Scheme":
        """The scheme that identifies each of a list of shocks."""
        return self

    def notes(self, problem: Problem) -> dict[str, str]:
        """By heading, what is assumed, for estimates whose fit does not describe the shock."""
        return {}

    def cautions(self, problem: Problem) -> list[Caution]:
        """How the shock differs from what its name may suggest."""
        return []


class Quantity(Component):
    """What is reported of a shock: a function of its impulse responses.

    Each subclass has a file in `quantities/`, and its true value in `dgp/truths.py`.
    """

    from_own_responses: ClassVar[bool] = False
    """Whether the responses to the target's shock are all that `value` needs. Every estimator and
    DGP with the capability `reduced_form` then supports the quantity."""
    needs_every_shock: ClassVar[bool] = False
    """Whether `value` needs the responses to all shocks too."""
    has_scale: ClassVar[bool] = False
    """Whether it is proportional to the shock, so that `scale`, `lead` and `shock_size` apply."""
    is_ratio: ClassVar[bool] = False
    """Whether it is divided by a response of the impulse variable, and so is the same for a shock
    of any size. A quantity with neither this nor `has_scale` is for one standard deviation."""

    @abstractmethod
    def value(
        self, paths: np.ndarray, problem: Problem, every: np.ndarray | None = None
    ) -> np.ndarray:
        """(..., responses, horizon + 1), from the (..., horizon + 1, m) responses to a shock of
        one standard deviation. If it `needs_every_shock`, `every` is (..., shocks, horizon + 1, m):
        the responses to uncorrelated shocks of unit variance that make up the forecast errors."""

    @abstractmethod
    def units(self, scale: np.ndarray, problem: Problem) -> np.ndarray:
        """The (batch, responses, 1) factors that restore `value` to the data's units, after the
        series were divided by the (batch, m) `scale`."""

    @abstractmethod
    def describe(self, problem: Problem) -> str:
        """The size of the shock, in a phrase."""

    @property
    def noun(self) -> str:
        return self.kind.replace("_", " ")

    @property
    def axis(self) -> str:
        """The label of a figure's vertical axis, unless it `has_scale` and so the data's units."""
        return self.noun.capitalize()

    def title(self, impulse: str | None) -> str:
        """The heading of the estimates. `impulse` is None if there are several shocks."""
        shock = "each shock" if impulse is None else f"a shock to {impulse}"
        return f"{self.noun.capitalize()}s to {shock}"

    def check(self, target: Target) -> None:
        """Raise `OptionError` for a key of the target that has no meaning for this quantity."""
        for key in () if self.has_scale else ("scale", "lead"):
            if getattr(target, key):
                raise OptionError(key, f"a {self.noun} has no scale. Delete the key.")

    def columns(self, problem: Problem) -> list[int]:
        """The series whose responses after impact `value` reads."""
        return list(range(len(problem.names)))

    def fixed(self, problem: Problem, imposed: ImpactRestrictions) -> np.ndarray:
        """The entries of `value` that are 0 or 1 by construction, as a mask of `problem.shape`."""
        return np.zeros(problem.shape, dtype=bool)

    def limits(self) -> tuple[float, float] | None:
        """The least and the greatest possible value, to which bounds are cut."""
        return None
