"""The top-level keys of a study's config."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from irfsim.core.options import Choices, Options
from irfsim.core.terms import Terms
from irfsim.errors import OptionError
from irfsim.statistics.summary import STATISTICS
from irfsim.store.manifest import Keep

MAX_HORIZON = 1000
Horizon = Annotated[int, Field(ge=0, le=MAX_HORIZON)]
Period = Annotated[int, Field(ge=1)]
StatisticName = Annotated[str, Choices(lambda: STATISTICS)]


class PublishedFile(Options):
    """A paper's printed figures, for `tabulate --published`."""

    source: str
    """The paper and its table."""
    file: str
    """A CSV file beside the config, with the columns `measure` and `printed` and any of a
    table's key columns."""
    replications: int | None = Field(None, ge=1)
    """The paper's replication count, which gives its figures a Monte Carlo error."""


class CommonSettings(Terms):
    """The keys that a study shares with an estimation spec."""

    name: str = Field("", max_length=200)
    """Names the run directory; by default the config's file name."""
    extends: str | None = None
    """A config, beside this one or shipped, that supplies the top-level keys missing here."""
    title: str = ""
    """One line that heads reports."""
    notes: str = ""
    """Paragraphs for reports, and lists whose lines start with a hyphen."""
    seed: int = Field(1, ge=0, lt=2**63)
    """The root of every random stream."""
    horizon: Horizon | None = None
    """The last horizon; 0 is impact. A target of parameters needs none."""
    horizons: tuple[Horizon, ...] | None = Field(None, min_length=1)
    """Keep only these horizons."""

    @model_validator(mode="after")
    def _check_horizons(self) -> Self:
        if self.horizons and self.horizon is not None and max(self.horizons) > self.horizon:
            raise OptionError("horizons", f"keep these at or below `horizon`, {self.horizon}.")
        return self

    def kept_horizons(self) -> tuple[int, ...]:
        """Empty if the config gives none."""
        if self.horizons:
            return tuple(sorted(set(self.horizons)))
        return () if self.horizon is None else tuple(range(self.horizon + 1))


class Settings(CommonSettings):
    """A Monte Carlo study."""

    replications: int = Field(1000, ge=1, le=100_000_000)
    """Data sets for each DGP and sample size; under `precision`, the upper limit."""
    precision: dict[StatisticName, Annotated[float, Field(gt=0, strict=True)]] | None = None
    """The largest Monte Carlo standard error wanted for each named statistic, such as
    `{coverage: 0.005}`. Each DGP and sample size then gets as many replications as it needs."""
    sample_sizes: tuple[Annotated[int, Field(ge=2, le=1_000_000)], ...] = Field(min_length=1)
    """Periods in a data set."""
    keep: Keep = "draws"
    """Store every estimate, or only each cell's moments and quantiles."""
    first_dgps: int | None = Field(None, ge=1)
    """Run only the first so many DGPs. A later run can extend them."""
    shock_sample: tuple[Period, Period] | None = None
    """The first and last period, from 1, in which the shock or instrument is observed."""
    dgps: tuple[Any, ...] = Field(min_length=1)
    """The data-generating processes."""
    target: dict[str, Any] = Field(default_factory=dict)
    """What to estimate. A DGP's own `target` overrides keys of this one."""
    estimators: tuple[Any, ...] = Field(min_length=1)
    """The estimators to compare."""
    tables: tuple[Any, ...] = ()
    """What `tabulate` prints: kinds of table, each perhaps with options."""
    figures: tuple[Any, ...] = ()
    """What `plot` draws."""
    typeset: dict[str, str] = Field(default_factory=dict)
    """LaTeX for a name or a label, in LaTeX tables and in figures. No other text goes unescaped."""
    published: PublishedFile | None = None
    """A paper's printed figures."""

    @field_validator("sample_sizes", mode="before")
    @classmethod
    def _one_or_many(cls, given: Any) -> Any:
        return [given] if isinstance(given, int | float | str) else given

    @model_validator(mode="after")
    def _check_precision(self) -> Self:
        for name, error in (self.precision or {}).items():
            if STATISTICS[name].trials and error >= 0.5:
                raise OptionError(
                    ("precision", name),
                    f"{error:g} is too large for the standard error of a share. For half a "
                    "percentage point, write 0.005.",
                )
        return self

    @model_validator(mode="after")
    def _check_sample_sizes(self) -> Self:
        if len(set(self.sample_sizes)) < len(self.sample_sizes):
            raise OptionError("sample_sizes", "a size is listed twice. List each once.")
        if self.shock_sample and not self.shock_sample[0] < min(
            self.shock_sample[1], *self.sample_sizes
        ):
            raise OptionError(
                "shock_sample", "the first period must come before the last, within every sample."
            )
        return self
