"""A target resolved to columns of the data: all that an estimator is told."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irfsim.core.target import Identification, Scale, Target
from irfsim.errors import OptionError, suggest


@dataclass(frozen=True)
class Problem:
    """The roles of the data's columns.

    Under `observed` and `instrument`, column 0 is the shock or the instrument. An estimator that
    orders `shock` recursively and finishes with `report` thus serves `observed`, `recursive` and
    the internal-instrument form of `instrument` alike.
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

    @property
    def identification(self) -> Identification:
        return self.target.identification

    @property
    def has_external_series(self) -> bool:
        return self.identification in ("observed", "instrument")

    @property
    def variables(self) -> range:
        """The columns other than the observed shock or the instrument."""
        return range(int(self.has_external_series), len(self.names))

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
        if any(self.cumulate):
            return tuple(range(self.horizon + 1))
        return tuple(sorted({*self.horizons, self.lead})) if self.scale == "unit" else self.horizons

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.target.parameters or ()

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the responses, or of the parameters."""
        return self.parameters or tuple(self.names[column] for column in self.responses)

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of one estimate: (responses, horizon + 1), or (parameters, 1)."""
        return len(self.outputs), self.horizon + 1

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
        return _column(self.target.impulse, self.names[self.variables.start :], ("impulse",))

    def true_responses(self, paths: np.ndarray) -> np.ndarray:
        """For a DGP: `report`, from the (horizon + 1, variables) paths of its own variables."""
        columns = [column - self.variables.start for column in self.responses]
        if min(columns) < 0:
            raise OptionError(("target", "responses"), "list only the DGP's own variables.")
        return self.accumulate(paths[:, columns].T / self.true_divisor(paths))

    def true_divisor(self, paths: np.ndarray) -> float:
        """For a DGP: how far its shock moves the impulse variable, if the scale is `unit`."""
        if (self.target.scale if self.identification == "observed" else self.scale) != "unit":
            return 1.0
        moves = paths[self.target.lead]
        if not abs(moves[self.impulse_variable()]) > 1e-12 * np.abs(moves).max():
            raise OptionError(
                ("target", "scale"),
                f"the shock does not move '{self.target.impulse}' at horizon {self.target.lead}. "
                "Use `scale: sd`, or set `lead`.",
            )
        return float(moves[self.impulse_variable()])

    def fixed(self) -> np.ndarray:
        """Which entries the identification or the scale fixes, as a mask of `shape`."""
        mask = np.zeros(self.shape, dtype=bool)
        for row, column in enumerate(self.responses):
            mask[row, 0] = self.identification == "recursive" and column < self.shock
            summed = self.cumulate[row] and self.lead > 0
            if self.scale == "unit" and column == self.impulse and not summed:
                mask[row, self.lead] = True
        return mask

    def estimand(self) -> list[Any]:
        """What is estimated, with defaults filled in. Stored results are keyed by this."""
        target = self.target
        scale = (target.scale or "sd") if self.identification == "observed" else self.scale
        shock = [self.identification, target.impulse, scale, target.lead]
        return [*shock, self.outputs, self.cumulate, self.horizons]

    def shock_size(self) -> str:
        """The size of the shock, in words."""
        if self.parameters:
            return ""
        unit = (self.target.scale or self.scale) == "unit"
        if self.identification == "observed" and self.target.scale is None:
            column = "" if self.names[0] == "shock" else f" ({self.names[0]})"
            return f"one unit of the observed shock{column}"
        if unit:
            when = f"at horizon {self.target.lead}" if self.target.lead else "on impact"
            return f"a shock that moves {self.target.impulse} by one {when}"
        return f"a shock to {self.target.impulse} of one standard deviation"


def simulated_problem(
    target: Target,
    horizons: Sequence[int],
    variables: Sequence[str],
    controls: Sequence[str] = (),
    categories: Sequence[str] = (),
) -> Problem:
    """The problem posed by a DGP, which supplies the shock or instrument as a further column."""
    external = {"observed": "shock", "instrument": target.instrument or "instrument"}.get(
        target.identification
    )
    while external in variables:
        external = f"{external}_"
    problem = _resolve(target, horizons, external, variables, controls, categories)
    if target.identification == "observed":
        # The DGP gives its shock column the size that the target asks for.
        return replace(problem, scale="unit")
    return problem


def empirical_problem(
    target: Target,
    horizons: Sequence[int],
    columns: Sequence[str],
    controls: Sequence[str] = (),
    categories: Sequence[str] = (),
) -> Problem:
    """The problem posed by a data file. Order the data as the result's `names`."""
    key = {"observed": "impulse", "instrument": "instrument"}.get(target.identification)
    external = None
    if key is not None:
        external = columns[_column(getattr(target, key), columns, (key,))]
    variables = [name for name in columns if name != external]
    problem = _resolve(target, horizons, external, variables, controls, categories)
    if target.identification == "observed":
        return replace(problem, scale=target.scale or "unit")
    return problem


def _column(name: str | None, names: Sequence[str], path: tuple[str | int, ...]) -> int:
    if name is None:
        raise OptionError(("target",), f"the key '{path[0]}' is missing. {suggest('', names)}")
    if name not in names:
        raise OptionError(("target", *path), f"no variable '{name}'. {suggest(name, names)}")
    return names.index(name)


def _resolve(
    target: Target,
    horizons: Sequence[int],
    external: str | None,
    variables: Sequence[str],
    controls: Sequence[str],
    categories: Sequence[str],
) -> Problem:
    names = tuple(variables) if external is None else (external, *variables)
    extras = (tuple(controls), tuple(categories))
    if target.parameters:
        return Problem(target, names, 0, 0, (), "sd", (0,), (), *extras)
    if target.lead > horizons[-1]:
        raise OptionError(("target", "lead"), "the lead is past the last horizon. Raise `horizon`.")
    impulse = 0
    if target.identification != "observed":
        impulse = names.index(variables[_column(target.impulse, variables, ("impulse",))])
    wanted = target.responses or tuple(variables)
    responses = tuple(_column(name, names, ("responses", i)) for i, name in enumerate(wanted))
    summed = target.cumulate
    if isinstance(summed, bool):
        summed = wanted if summed else ()
    for position, name in enumerate(summed):
        _column(name, wanted, ("cumulate", position))
    return Problem(
        target,
        names,
        impulse if external is None else 0,
        impulse,
        responses,
        target.scale or ("unit" if target.identification == "instrument" else "sd"),
        tuple(horizons),
        tuple(name in summed for name in wanted),
        *extras,
    )
