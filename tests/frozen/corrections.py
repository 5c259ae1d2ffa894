"""Where today's numbers may differ from the release's. `docs/upgrading.md` explains each."""

from typing import NamedTuple

BOUNDS = ("lower", "upper")
NUMBERS = ("estimate", *BOUNDS)


class Correction(NamedTuple):
    kinds: tuple[str, ...]
    revision: int
    """The revision of these kinds that brought it; 0 if no study can have stored such a case."""
    cases: str
    """A regular expression that is searched for in a case's name."""
    fields: tuple[str, ...]
    """What may differ in those cases. All else stays frozen."""
    reason: str


CORRECTIONS: list[Correction] = [
    # No revision: a study's observed shock has a known size, so no stored result changes.
    Correction(
        ("parsimonious", "dl", "adl", "shock_lp", "alp", "jlp", "ardl", "vardl", "varx"),
        0,
        "@ observed,sd",
        BOUNDS,
        "the bounds left out the error of an observed shock's standard deviation",
    ),
    Correction(
        ("lp",), 1, "resampling=block", BOUNDS, "blocks kept the residuals' sample autocorrelation"
    ),
    Correction(
        ("minnesota_bvar", "glp_bvar", "bayesian_lp", "var_average"),
        1,
        "proxy.* @ instrument,constant",
        ("status", "estimate"),
        "a constant proxy identifies nothing",
    ),
]
