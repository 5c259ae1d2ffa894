"""What a study estimates, as the config states it."""

from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from irfsim.core.options import Options
from irfsim.errors import OptionError

Identification = Literal["observed", "recursive", "instrument", "long_run"]
Scale = Literal["sd", "unit"]
IDENTIFICATIONS: tuple[Identification, ...] = get_args(Identification)


class Target(Options):
    """The responses, or the model parameters, to estimate."""

    identification: Identification = "recursive"
    """How the shock is identified."""
    impulse: str | None = None
    """The variable whose shock is traced. In a data file under `observed`, the shock's column."""
    responses: tuple[str, ...] | None = Field(None, min_length=1)
    """The responding variables; all of them by default."""
    scale: Scale | None = None
    """`sd`: a shock of one standard deviation. `unit`: the impulse variable moves by one. The
    default is `unit` under `instrument` and for a shock observed in a data file, else `sd`."""
    lead: int = Field(0, ge=0)
    """The horizon at which the impulse variable moves by one; above 0 for a news shock."""
    instrument: str | None = None
    """The instrument's column in a data file."""
    cumulate: bool | tuple[str, ...] = False
    """Sum these responses, or all of them, over horizons."""
    parameters: tuple[str, ...] | None = Field(None, min_length=1)
    """Model parameters to estimate in place of responses."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("responses", "parameters"):
            names = getattr(self, key) or ()
            if len(set(names)) < len(names):
                raise OptionError(key, "a name is listed twice. List each once.")
        if self.instrument is not None and self.identification != "instrument":
            raise OptionError("instrument", "this key needs `identification: instrument`.")
        return self
