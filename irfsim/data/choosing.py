"""Which of a file's series a spec takes, and in what role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from irfsim.data.columns import Column, transformed
from irfsim.data.options import Controls, DataOptions, matches
from irfsim.data.reading import Frame, read_frame
from irfsim.data.spans import omitted_periods
from irfsim.data.wording import quoted
from irfsim.errors import DataError, OptionError

UNMODELLED = "unmodelled"
"""Starts the path of an error about an exogenous series, a state variable or an exposure."""


@dataclass(frozen=True)
class Roles:
    """The series that a spec names outside its `data` block."""

    shock: str | None = None
    instruments: tuple[str, ...] = ()
    """Those that are not variables too."""
    unmodelled: tuple[str, ...] = ()
    """Read as they are, unless they are among the variables."""
    modelled: tuple[str, ...] = ()
    """The impulses and responses, which stay among the default variables."""

    @property
    def externals(self) -> tuple[str, ...]:
        return (self.shock,) if self.shock else self.instruments


@dataclass(frozen=True)
class Choice:
    frame: Frame
    columns: list[Column]
    """The variables, with any shock or instruments."""
    extras: list[Column]
    controls: list[Column]
    notices: list[str]


def choose(data: Any, options: DataOptions, roles: Roles) -> Choice:
    named = (*(options.variables or ()), *roles.externals, *roles.unmodelled, *roles.modelled)
    frame = read_frame(data, options, named, not options.variables or bool(options.controls))
    notices = list(frame.notices)
    for position, name in enumerate(options.variables or ()):
        _require(frame, name, ("variables", position))
    for name in roles.externals:
        _require(frame, name, ("target", "impulse" if roles.shock else "instrument"))
    for name in roles.unmodelled:
        _require(frame, name, (UNMODELLED, name))
    if options.variables:
        names = [name for name in roles.externals if name not in options.variables]
        names += options.variables
    else:
        names = _default_variables(frame, roles, notices)
    extras = [name for name in roles.unmodelled if name not in names]
    exempt = (*roles.externals, *extras)
    columns = transformed(frame, [*names, *extras], options.transform, (), exempt)
    notices += _spared(extras, options.transform)
    controls = _controls(frame, options.controls, [*names, *extras]) if options.controls else []
    notices += [f"'{c.name}' {text}" for c in (*columns, *controls) for text in c.series.notices]
    omitted = omitted_periods(frame, options)
    for column in (*columns, *controls) if options.omit else ():
        column.omit(omitted)
    return Choice(frame, columns[: len(names)], columns[len(names) :], controls, notices)


def _default_variables(frame: Frame, roles: Roles, notices: list[str]) -> list[str]:
    unusable = {name: series for name, series in frame.series.items() if series.unusable}
    for name, series in unusable.items():
        if series.unusable == "is there twice":
            raise DataError(f"{series.grid.name}: two columns are called '{name}'. Rename one.")
        if len(unusable) <= 5:
            notices.append(f"{series.grid.name}: left out '{name}', which {series.unusable}.")
    if len(unusable) > 5:
        notices.append(f"left out series that are empty or hold text: {quoted(unusable)}.")
    names = [name for name, series in frame.series.items() if not series.unusable]
    if not names:
        raise DataError(f"{frame.grids[0].name}: no column holds numbers, dates aside. Check it.")
    apart = [n for n in roles.unmodelled if n not in (*roles.modelled, *roles.externals)]
    rest = [name for name in names if name not in apart]
    if not apart or set(rest) <= set(roles.externals):
        return names
    notices.append(f"read but not modelled: {', '.join(apart)}. `variables` says what is modelled.")
    return rest


def _spared(extras: Sequence[str], rules: str | Mapping[str, str]) -> list[str]:
    rules = {"*": rules} if isinstance(rules, str) else rules
    return [
        f"'{name}' is not modelled, so `transform` changes it only by its exact name."
        for name in extras
        if name not in rules and any(matches(name, p) and rules[p] != "level" for p in rules)
    ]


def _require(frame: Frame, name: str, path: tuple[str | int, ...]) -> None:
    if name not in frame.series:
        raise OptionError(path, frame.unknown(name))
    if reason := frame.series[name].unusable:
        source = frame.series[name].grid.name
        raise OptionError(path, f"the column '{name}' of {source} {reason}. Choose another.")


def _controls(frame: Frame, options: Controls, used: Sequence[str]) -> list[Column]:
    usable = [name for name, series in frame.series.items() if not series.unusable]
    for key, patterns in (("columns", options.columns), ("exclude", options.exclude)):
        for position, pattern in enumerate(patterns):
            if not any(matches(name, pattern) for name in usable):
                _require(frame, pattern, ("controls", key, position))
    names = dict.fromkeys(
        name
        for pattern in options.columns
        for name in usable
        if (name == pattern or (matches(name, pattern) and name not in used))
        and not any(matches(name, excluded) for excluded in options.exclude)
    )
    return transformed(frame, list(names), options.transform, ("controls",))
