"""The `data` block of a spec: which series to take, over which dates, and in what form."""

from collections.abc import Collection
from fnmatch import fnmatchcase
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from irfsim.core.options import Options
from irfsim.core.transforms import Transform
from irfsim.data.numbers import DecimalMark
from irfsim.errors import OptionError

Aggregate = Literal["sum", "mean", "last"]


class _Transformed(Options):
    transform: str | dict[str, str] = "level"
    """One transform for all the series, or one for each name, with `*` for any text in a name.
    The words are `level`, `log`, `growth`, `diff` (`diff12` over 12 periods), `cumsum` and `fred`
    (the file's own code), after any factor: `100 log diff`. A number alone is a FRED code."""

    @model_validator(mode="after")
    def _check_transforms(self) -> Self:
        rules = {"": self.transform} if isinstance(self.transform, str) else self.transform
        for name, text in rules.items():
            try:
                Transform.parse(text)
            except ValueError as error:
                raise OptionError(("transform", name), str(error)) from None
        return self


class Controls(_Transformed):
    """A wide panel of further series, for the estimators that use one."""

    columns: tuple[str, ...] = Field(("*",), min_length=1)
    """The series, with `*` for any text in a name. A pattern skips those already in use. By
    default, those that `categories` lists by name, or else all."""
    exclude: tuple[str, ...] = ()
    """Series to leave out, likewise."""
    categories: str | dict[str, tuple[str, ...]] | None = None
    """Each category's series, or a file beside the spec or the data with a column of names and a
    column `group` or `category`, such as the appendix of FRED-MD or FRED-QD."""
    incomplete: Literal["drop", "error"] = "drop"
    """What to do with a series that is constant or misses a value within the sample."""

    @model_validator(mode="before")
    @classmethod
    def _columns_from_categories(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("categories"), dict):
            members = [names for names in given["categories"].values() if isinstance(names, list)]
            return {"columns": [name for names in members for name in names] or ["*"], **given}
        return given


def matches(name: str, pattern: str) -> bool:
    return name == pattern or ("*" in pattern and fnmatchcase(name, pattern))


def rule_for(name: str, patterns: Collection[str]) -> str:
    """The name itself, or else the longest pattern that it matches; empty if there is none."""
    matching = (pattern for pattern in patterns if matches(name, pattern))
    return name if name in patterns else max(matching, key=len, default="")


def as_tuple(names: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names or ()


class DataOptions(_Transformed):
    """What to take from the data."""

    variables: tuple[str, ...] | None = Field(None, min_length=1)
    """The columns to use, in the order of a recursive identification; by default every numeric
    one, dates aside. A shock or instrument that the target names is added."""
    start: str | None = None
    """The first period, lags included: a date such as 1990, 1990Q1 or 1990-01, or a period's
    number if there are no dates. A difference may use the period before it."""
    end: str | None = None
    """The last period."""
    omit: tuple[str, ...] = ()
    """Periods to leave out, such as `1939..1947` or `2020Q2`. Every observation that uses a value
    from them is dropped, whether as an outcome, a shock or a lag, or in a difference or a sum."""
    shock_sample: tuple[str | None, str | None] | None = None
    """The first and last period in which the shock or instrument counts; `null` leaves an end
    open. A projection's outcomes and lags, and a proxy SVAR's VAR, may lie outside."""
    unit: str | None = None
    """In a panel, the column that names each row's country, firm or other unit."""
    period: str | None = None
    """The column that tells the time, if several could or its head does not show it."""
    where: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    """Keep the rows with these labels, such as `{LOCATION: [AUS, USA], MEASURE: IDX}`."""
    series: str | tuple[str, ...] | None = None
    """The columns whose labels name the series, in a long file or one with periods across it. By
    default, the first ones that tell the series apart."""
    frequency: Literal["monthly", "quarterly", "semiannual", "annual"] | None = None
    """The frequency to take from a file that has several, and to `aggregate` to. By default
    `aggregate` goes to the lowest among the files."""
    aggregate: Aggregate | dict[str, Aggregate] | None = None
    """How series come to a lower frequency, before any transform: one rule, or rules by name with
    `*` for any text. A sum of events is zero in a period without one."""
    zero_gaps: tuple[str, ...] = ()
    """Series, such as an instrument, that are zero wherever they are missing between their first
    and last values."""
    rename: dict[str, str] = Field(default_factory=dict)
    """New names for columns, which every other key then uses."""
    controls: Controls | None = None
    """A wide panel of further series."""
    decimal: DecimalMark | None = None
    """The decimal mark, for a file that does not show it."""
    missing: tuple[float | str, ...] = ()
    """Further codes for a missing value, such as -999."""
    genuine: tuple[float, ...] = ()
    """Values that look like codes for a missing value, and are data."""

    @field_validator("controls", mode="before")
    @classmethod
    def _columns_alone(cls, given: Any) -> Any:
        return {"columns": given} if isinstance(given, list | tuple) else given

    @field_validator("missing", "genuine", "zero_gaps", "omit", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | int | float) else given

    def label_heads(self) -> tuple[str, ...]:
        """The columns that the keys name as holding labels."""
        return (*as_tuple(self.unit), *self.where, *as_tuple(self.series))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.variables or ())) < len(self.variables or ()):
            raise OptionError("variables", "a name is listed twice. List each once.")
        if self.controls is not None and self.variables is None:
            raise OptionError("controls", "add `variables`, to tell them from the controls.")
        if self.controls is not None and self.unit is not None:
            raise OptionError("controls", "a panel has none. List them under `variables`.")
        if self.unit is not None and self.unit == self.period:
            raise OptionError("period", "this is the column of the units. Name that of the dates.")
        return self
