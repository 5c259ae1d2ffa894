"""Every exception that irfsim raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class IrfsimError(Exception):
    """A problem that the user can mend. The message names the place and the remedy."""


class ConfigError(IrfsimError):
    """A config or spec is unreadable, invalid or inconsistent."""


class DataError(IrfsimError):
    """A data file is unreadable, ambiguous or unfit for the request."""


class StoreError(IrfsimError):
    """A run directory cannot be read or written as asked."""


class EmptySelection(IrfsimError):
    """A table or figure names DGPs that the run does not have."""


class RunError(IrfsimError):
    """A run stopped before its end. Finished work is kept."""


class MachineFault(RunError):
    """The compiler, the memory or the system failed. That says nothing of an estimator."""


class OptionError(ValueError):
    """A bad option. The config loader turns `path` into a file and line."""

    def __init__(self, path: str | tuple[str | int, ...], message: str) -> None:
        super().__init__(path, message)
        self.path = (path,) if isinstance(path, str) else path
        self.message = message

    def __str__(self) -> str:
        return self.message


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them."""
    known = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), known, n=1)
    if nearest:
        return f"Did you mean '{known[nearest[0]]}'?"
    if not known:
        return "There are none to choose from."
    listed = list(known.values())
    return f"Choose from: {', '.join(listed[:30])}{', ...' if len(listed) > 30 else ''}."
