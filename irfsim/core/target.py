"""What a study estimates, as the config states it."""

from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from irfsim.core.options import Options
from irfsim.core.state import State
from irfsim.errors import OptionError

Identification = Literal["observed", "recursive", "instrument", "long_run"]
Scale = Literal["sd", "unit"]
QuantityName = Literal["response", "multiplier", "variance_share"]
IDENTIFICATIONS: tuple[Identification, ...] = get_args(Identification)


class Target(Options):
    """The responses, or the model parameters, to estimate."""

    identification: Identification = "recursive"
    """How the shock is identified."""
    impulse: str | tuple[str, ...] | None = None
    """The variable whose shock is traced. In a data file under `observed`, the shock's column.
    Under `recursive` or `long_run`, a list or `all` traces several, in rows such as `y <- g`;
    their long-run effects are then triangular."""
    responses: tuple[str, ...] | None = Field(None, min_length=1)
    """The responding variables; all of them by default."""
    scale: Scale | None = None
    """`sd`: a shock of one standard deviation. `unit`: the impulse variable moves by one. The
    default is `unit` under `instrument` and for a shock observed in a data file, else `sd`."""
    lead: int = Field(0, ge=0)
    """The horizon at which the impulse variable moves by one; above 0 for a news shock."""
    instrument: str | tuple[str, ...] | None = None
    """The instrument's column in a data file, or a list of several for a projection."""
    cumulate: bool | tuple[str, ...] = False
    """Sum these responses, or all of them, over horizons."""
    parameters: tuple[str, ...] | None = Field(None, min_length=1)
    """Model parameters to estimate in place of responses."""
    quantity: QuantityName = "response"
    """`multiplier`: the response summed over horizons 0 to h, over the impulse variable's sum.
    `variance_share`: the shock's share, from 0 to 1, of the forecast error variance."""
    state: State | None = None
    """Estimate a response for each of two regimes, and their difference."""
    size: float | None = None
    """For a nonlinear DGP: the size of the shock, in standard deviations, whose response is the
    truth. It is 1 by default, and 0 gives the marginal response."""
    intervention: Literal["add", "set"] = "add"
    """For a nonlinear DGP: whether `size` is added to a random shock, or the shock is set to it
    and compared with a shock of 0."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("responses", "parameters", "impulse", "instrument"):
            if getattr(self, key) == ():
                raise OptionError(key, "the list is empty. Add a name.")
            names = getattr(self, key) if isinstance(getattr(self, key), tuple) else ()
            if len(set(names)) < len(names):
                raise OptionError(key, "a name is listed twice. List each once.")
        if self.instrument is not None and self.identification != "instrument":
            raise OptionError("instrument", "this key needs `identification: instrument`.")
        if isinstance(self.impulse, tuple) and not self.can_trace_several:
            raise OptionError(
                "impulse", "only `recursive` and `long_run` identify several shocks. Name one."
            )
        if self.parameters and (self.quantity != "response" or self.state is not None):
            raise OptionError("parameters", "these have no `quantity` or `state`. Delete that key.")
        if self.quantity != "response":
            self._check_ratio()
        return self

    def _check_ratio(self) -> None:
        for key in ("scale", "lead"):
            if getattr(self, key):
                raise OptionError(
                    key, f"a {self.quantity.replace('_', ' ')} has no scale. Delete the key."
                )
        if self.quantity == "multiplier" and self.cumulate:
            raise OptionError(
                "cumulate", "a multiplier already sums over horizons. Delete the key."
            )
        if self.quantity == "multiplier" and self.identification == "observed":
            raise OptionError(
                "quantity",
                "a multiplier divides by the response of `impulse`. Use `identification: "
                "instrument`, with the observed shock as the `instrument`.",
            )
        if self.quantity == "variance_share" and self.state is not None:
            raise OptionError(
                "state", "variance shares are those of a linear model. Delete the key."
            )

    @property
    def can_trace_several(self) -> bool:
        return self.identification in ("recursive", "long_run")

    @property
    def instruments(self) -> tuple[str, ...]:
        return (self.instrument,) if isinstance(self.instrument, str) else self.instrument or ()
