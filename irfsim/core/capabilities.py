"""What each estimator and DGP supports. Whatever it does not declare is refused at validation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from irfsim.core.problem import Problem
from irfsim.core.target import SCHEMES
from irfsim.errors import OptionError

Ability = Literal[
    "influence", "delta", "innovations", "ratio", "model", "posterior", "set", "regressions", "own"
]
"""What an interval can need of a fit; `core/fit.py` has a class for each. `regressions` belongs to
the averaged projections, and `own` is for a formula that only one estimator has."""


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """The targets that a DGP has a true value for. No field has a default."""

    schemes: tuple[str, ...]
    """The identification schemes that its own code knows, by their `kind`."""
    quantities: tuple[str, ...]
    """The quantities that its own code knows, by their `kind`."""
    reduced_form: bool
    """Whether it leaves identification and the quantity to shared code, giving that only a linear
    reduced form. It then also supports every `Scheme` that is `from_reduced_form`, and every
    `Quantity` that is `from_own_responses`."""
    parameters: bool
    """Whether the target can be a model's parameters."""
    state: bool
    """Whether it has a response for each regime of `target.state`."""
    panel: bool
    several_shocks: bool
    several_instruments: bool

    def identifications(self) -> list[str]:
        """The values of `target.identification` that it supports."""
        kinds = SCHEMES.kinds()
        shared = [k for k, each in kinds.items() if self.reduced_form and each.from_reduced_form]
        return [kind for kind in dict.fromkeys([*self.schemes, *shared]) if kind in kinds]

    def lacks(self, problem: Problem) -> str | None:
        """The first thing that the problem asks for and that is not supported, in words."""
        scheme, quantity = problem.scheme, problem.quantity
        identifies = scheme.kind in self.schemes or (self.reduced_form and scheme.from_reduced_form)
        computes = quantity.kind in self.quantities
        computes |= self.reduced_form and quantity.from_own_responses
        several = bool(problem.impulses)
        unsupported = {
            "a panel": problem.units is not None and not self.panel,
            "several shocks at once": several and not (self.several_shocks and identifies),
            f"`identification: {problem.identification}`": not identifies,
            "several instruments": len(problem.instruments) > 1 and not self.several_instruments,
            "`target.parameters`": bool(problem.parameters) and not self.parameters,
            f"`quantity: {quantity.kind}`": not (problem.parameters or computes),
            "`target.state`": problem.state is not None and not self.state,
        }
        return next((words for words, lacking in unsupported.items() if lacking), None)


@dataclass(frozen=True, kw_only=True)
class EstimatorCapabilities(Capabilities):
    """What an estimator's `fit` handles itself, and what intervals need to know of it.

    An estimator without `several_shocks` is given the shocks one at a time, and the linear response
    of one without `state` stands for both regimes.
    """

    terms: bool
    """Whether it inherits `Terms`, and so takes trends, dummies and exogenous series."""
    intervals_can_use: tuple[Ability, ...]
    """The abilities of its fit."""
    iterated: bool
    """Whether its later responses are products of estimates, as a VAR's are."""
    serially_correlated_scores: bool
    """Whether its regressor of interest need not be an innovation, given its controls."""


def unsupported(
    kind: str, lacking: str, problem: Problem, others: Mapping[str, Capabilities]
) -> OptionError:
    """The error for what `Capabilities.lacks` found. It names those of `others` that would do."""
    able = [other for other, has in others.items() if has.lacks(problem) is None]
    remedy = f"Use {' or '.join(able)}." if able else "Change the target."
    return OptionError("kind", f"'{kind}' does not support {lacking}. {remedy}")
