"""The DGP contract."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from irfsim.core.capabilities import Capabilities, unsupported
from irfsim.core.estimator import Estimator
from irfsim.core.options import Component
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.core.resolving import simulated_problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.errors import OptionError

Tags = dict[str, str | int | float | bool]


@dataclass(frozen=True)
class Invertibility:
    """How far the variables reveal a shock (Plagborg-Møller and Wolf 2022)."""

    degree: float | None
    """The R² of the shock on the current and past variables, if the target has a shock."""
    recoverability: float | None
    """The R² of the shock on the future variables too."""
    root: float | None
    """The poor man's root, which needs as many shocks as variables. Below one, every shock is
    invertible (Fernández-Villaverde, Rubio-Ramírez, Sargent and Watson 2007)."""
    scored: float | None
    """The degree of invertibility of the shock whose response is the truth. That shock may be
    another one, and is none of the DGP's own if the truth is the limit of a VAR."""

    def statistics(self) -> dict[str, float]:
        names = ("invertibility", "recoverability", "poor man's root")
        values = zip(names, (self.degree, self.recoverability, self.root), strict=True)
        return {name: value for name, value in values if value is not None}


class DGP(Component):
    """Simulates a batch of samples and knows its true response.

    A replication's data must not depend on the rest of its batch, to the last bit.
    """

    capabilities: ClassVar[Capabilities]

    @abstractmethod
    def variable_names(self) -> tuple[str, ...]:
        """The simulated variables, without the observed shock or the instrument."""

    @abstractmethod
    def simulate(self, problem: Problem, periods: int, streams: Streams) -> Samples:
        """One sample for each stream, with the columns of `problem.names`.

        Under `observed`, one unit of column 0 is the shock that `truth` describes.
        """

    @abstractmethod
    def truth(self, problem: Problem, periods: int) -> np.ndarray:
        """The target's true value: `problem.shape`. It may be NaN at horizons that are not kept."""

    def truth_se(self, problem: Problem, periods: int) -> np.ndarray | None:
        """The standard errors of a truth that is simulated."""
        return None

    def identified_set(self, problem: Problem) -> np.ndarray | None:
        """Under a scheme that leaves a set of responses, the population's lower and upper bounds,
        (2, *problem.shape), if they exist. They are NaN if the set is empty."""
        return None

    def shock_size(self, problem: Problem) -> str:
        """The shock that `truth` describes, in words."""
        if problem.parameters:
            return ""
        size, scheme = problem.quantity.describe(problem), problem.scheme
        return (
            size if scheme.named_by_impulse else f"{size}, identified as {scheme.describe(problem)}"
        )

    def truth_kind(self, problem: Problem) -> str:
        """The value of the key `truth`, for a DGP that offers a choice."""
        return ""

    def fixed(self, problem: Problem) -> np.ndarray:
        """The entries in which the estimates equal the truth by construction."""
        return problem.fixed()

    def for_estimators(self, problem: Problem, estimators: Sequence[Estimator]) -> Self:
        """This DGP, with any option filled in that depends on the estimators that run on it."""
        return self

    def data_definition(self) -> dict[str, Any]:
        """The part of `definition` that names the random streams."""
        return self.definition()

    def file_copies(self) -> dict[str, Any]:
        """What it read from files, by their names, in the form of its key `copies`."""
        return {}

    def check(self, problem: Problem) -> None:
        """Raise `OptionError` if the target makes no sense here. A path that starts with
        "target" points into the target block."""
        if problem.parameters and not self.capabilities.parameters:
            raise OptionError(
                ("target", "parameters"), f"a '{self.kind}' DGP has no named parameters."
            )
        if problem.identification not in (supported := self.capabilities.identifications()):
            raise OptionError(
                ("target", "identification"),
                f"a '{self.kind}' DGP does not support '{problem.identification}'. "
                f"Use {' or '.join(supported)}.",
            )
        if lacking := self.capabilities.lacks(problem):
            kinds = DGPS.kinds().items()
            others = {kind: each.capabilities for kind, each in kinds if issubclass(each, DGP)}
            raise unsupported(self.kind, lacking, problem, others)

    def pose(self, target: Target, horizons: Sequence[int]) -> Problem:
        """The problem that this DGP's samples pose for a target."""
        problem = simulated_problem(
            target,
            horizons,
            self.variable_names(),
            self.control_names(),
            self.control_categories(),
            self.extra_names(),
        )
        units = self.unit_count()
        if units is None:
            return problem
        return replace(problem, units=units, common=self.common_names(problem))

    def extra_names(self) -> tuple[str, ...]:
        """The columns of `Samples.extras`."""
        return ()

    def unit_count(self) -> int | None:
        """How many units a panel has."""
        return None

    def common_names(self, problem: Problem) -> tuple[str, ...]:
        """The series of a panel that are the same for every unit."""
        return ()

    def seconds(self, periods: int) -> float:
        """A guess at the time to simulate one sample. Shards rely on it to agree on tasks."""
        return 1e-4

    def control_names(self) -> tuple[str, ...]:
        """The columns of `Samples.controls`."""
        return ()

    def control_categories(self) -> tuple[str, ...]:
        """A category for each control, if they have any."""
        return ()

    def default_target(self) -> dict[str, Any]:
        """Keys of the target that this DGP supplies where the config leaves them out."""
        return {}

    def tags(self) -> Tags:
        """Cheap facts that tables can group by, such as the type of shock."""
        return {}

    def notices(self) -> list[str]:
        """Warnings to show before a run, such as an explosive root."""
        return []

    def cautions(self, problem: Problem) -> list[str]:
        """Warnings about the truth. They are shown before a run, and under its tables too."""
        return []

    def statistics(self, problem: Problem, periods: int) -> dict[str, float]:
        """Population statistics for `irfsim describe`."""
        return {}

    def invertibility(self, problem: Problem, periods: int) -> Invertibility | None:
        """How far the variables reveal the shock, for a linear DGP."""
        return None


class DGPFamily(Component):
    """One config entry that stands for many DGPs."""

    @abstractmethod
    def members(self) -> dict[str, DGP]:
        """The DGPs by label, in an order whose every prefix is a fair sample of the family."""


DGPS: Registry[DGP | DGPFamily] = Registry("DGP", "irfsim.dgp")
