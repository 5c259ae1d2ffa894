"""From the names in a target to the places of columns, with an error for each that is amiss."""

from collections.abc import Sequence
from typing import NamedTuple

from irfsim.core.target import Scale, Target
from irfsim.errors import OptionError, suggest


class Resolved(NamedTuple):
    """The fields of a `Problem` that its target decides."""

    names: tuple[str, ...]
    shock: int = 0
    impulse: int = 0
    responses: tuple[int, ...] = ()
    scale: Scale = "sd"
    horizons: tuple[int, ...] = (0,)
    cumulate: tuple[bool, ...] = ()
    impulses: tuple[int, ...] = ()
    triangular: bool = False


def column_of(name: object, names: Sequence[str], path: tuple[str | int, ...]) -> int:
    """The place of the name that the target has under `path`."""
    if name is None:
        raise OptionError(("target",), f"the key '{path[0]}' is missing. {suggest('', names)}")
    if name not in names:
        raise OptionError(("target", *path), f"no variable '{name}'. {suggest(str(name), names)}")
    return names.index(name)


def simulated_externals(target: Target, variables: Sequence[str]) -> list[str]:
    """The names of the columns that a DGP adds for its shock or its instruments."""
    if target.identification not in ("observed", "instrument"):
        return []
    observed = target.identification == "observed"
    first = "shock" if observed else (*target.instruments, "instrument")[0]
    while first in variables:
        first = f"{first}_"
    further = _further_instruments(target)
    for name in further:
        if name in variables:
            raise OptionError(
                ("target", "instrument"),
                f"'{name}' is a variable of the DGP. Of those only the impulse can be a further "
                "instrument: give a simulated one a name of its own.",
            )
    return [first, *further]


def empirical_externals(target: Target, columns: Sequence[str]) -> list[str]:
    """Those of a data file's columns that are the shock or the instruments."""
    if target.identification == "observed":
        return [columns[column_of(target.impulse, columns, ("impulse",))]]
    if target.identification != "instrument":
        return []
    named = [(*target.instruments, None)[0], *_further_instruments(target)]
    return [columns[column_of(name, columns, ("instrument",))] for name in named]


def resolve(
    target: Target,
    horizons: Sequence[int],
    externals: Sequence[str],
    variables: Sequence[str],
    others: Sequence[str],
) -> Resolved:
    """`others` are the series outside the system, one of which may set a state."""
    names = (*externals, *variables)
    if target.parameters:
        return Resolved(names)
    if target.lead > horizons[-1]:
        raise OptionError(("target", "lead"), "the lead is past the last horizon. Raise `horizon`.")
    impulse, impulses = 0, _impulses(target, variables)
    if impulses:
        impulse = impulses[0]
    elif target.identification != "observed":
        impulse = names.index(variables[column_of(target.impulse, variables, ("impulse",))])
    if target.state is not None and target.state.variable is not None:
        column_of(target.state.variable, (*names, *others), ("state", "variable"))

    wanted = target.responses or tuple(variables)
    if target.quantity == "multiplier" and not target.responses and not impulses:
        wanted = tuple(name for name in wanted if name != target.impulse) or wanted
    responses = tuple(column_of(name, names, ("responses", i)) for i, name in enumerate(wanted))
    summed = target.cumulate
    if isinstance(summed, bool):
        summed = wanted if summed else ()
    for position, name in enumerate(summed):
        column_of(name, wanted, ("cumulate", position))

    unit = target.quantity == "multiplier" or (
        target.identification == "instrument" and target.quantity == "response"
    )
    return Resolved(
        names,
        shock=0 if externals else impulse,
        impulse=impulse,
        responses=responses,
        scale=target.scale or ("unit" if unit else "sd"),
        horizons=tuple(horizons),
        cumulate=tuple(name in summed for name in wanted),
        impulses=impulses,
        triangular=bool(impulses) and target.identification == "long_run",
    )


def _further_instruments(target: Target) -> list[str]:
    """Those after the first that need a column of their own."""
    if len(target.instruments) > 1 and target.instruments[0] == target.impulse:
        raise OptionError(
            ("target", "instrument"), "list the outside instrument first, and the impulse after it."
        )
    return [name for name in target.instruments[1:] if name != target.impulse]


def _impulses(target: Target, variables: Sequence[str]) -> tuple[int, ...]:
    """The places of several shocks' variables. A variable that is called `all` keeps its name."""
    if isinstance(target.impulse, tuple):
        return tuple(
            column_of(name, variables, ("impulse", i)) for i, name in enumerate(target.impulse)
        )
    if target.impulse == "all" and "all" not in variables and target.can_trace_several:
        return tuple(range(len(variables)))
    return ()
