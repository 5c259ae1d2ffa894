"""Random subspace local projections."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.errors import OptionError
from irfsim.estimators.many_controls.base import ChosenSubsets
from irfsim.estimators.many_controls.possible import ManyControlsLP
from irfsim.estimators.many_controls.regressions import first_stage_bic, first_stage_coefficients
from irfsim.estimators.many_controls.stages import Stages
from irfsim.kernels.projection.subsets import apportion, random_subsets, some_subsets

_USUAL_DIMENSION = 50
_LARGEST_ON_GRID = 60
_GRID_POINTS = 7


@ESTIMATORS.register
class SubspaceLP(ManyControlsLP):
    """Random subspace LP: the average of projections on random subsets of the possible controls.

    Each of `draws` subsets joins the essential controls in both stages, at every horizon and for
    every response (Dinh, Nibbering and Wong, 2024).
    """

    kind: Literal["subspace_lp"] = "subspace_lp"
    dimension: Annotated[int, Field(ge=0)] | Literal["bic"] | None = None
    """How many possible controls a subset holds; by default 50, or half of them if that is fewer.
    `bic` takes the best, for the averaged first stage, of seven even steps from 0 to 60 or to as
    many as there is room for."""
    draws: int = Field(1000, ge=1, le=20_000)
    """How many subsets. Where no more than this exist and `by_category` is off, each is used
    once."""
    by_category: bool = False
    """Draw from every category of controls in proportion to its size, and at least one."""
    weights: Literal["equal", "bic"] = "equal"
    """`bic` weights a subset by exp(-BIC) of its first stage."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        count, size = self.candidate_count(problem), self.least_controls(problem)
        if size > count:
            raise OptionError(
                "dimension", f"there are {count} possible controls. Choose from 0 to {count}."
            )
        if self.by_category and not problem.categories:
            raise OptionError("by_category", "the controls have no categories. Drop this key.")
        categories = len(set(self.candidate_categories(problem)))
        if self.by_category and 0 < size < categories:
            raise OptionError(
                "dimension",
                f"{size} controls cannot cover {categories} categories. Use at least {categories}.",
            )

    def cautions(self, problem: Problem) -> list[Caution]:
        sandwich = self.interval is not None and self.interval.needs in ("influence", "innovations")
        partial = self.least_controls(problem) < self.candidate_count(problem)
        own = (
            "Each subset leaves out some controls. If the shock is valid only given those, the "
            "average is biased, and these errors do not allow for it."
        )
        return weakness_if(sandwich and partial, "omitted_controls", own)

    def least_controls(self, problem: Problem) -> int:
        if self.dimension is None:
            return min(_USUAL_DIMENSION, (self.candidate_count(problem) + 1) // 2)
        return 0 if self.dimension == "bic" else self.dimension

    def regression_count(self) -> int:
        return self.draws

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        return super().fit_seconds(problem, periods) + self.draws * 1e-5 * (self.dimension == "bic")

    def choose(self, stages: Stages, generator: np.random.Generator) -> ChosenSubsets:
        problem = stages.layout.problem
        groups = []
        if self.by_category:
            labels = np.array(self.candidate_categories(problem))
            groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        if self.dimension == "bic":
            grid = [size for size in _grid(stages) if not 0 < size < len(groups)]
            tried = (self._draw(stages, size, groups, generator) for size in grid)
            subsets = min(tried, key=lambda each: _bic_of_average(stages, each))
        else:
            subsets = self._draw(stages, self.least_controls(problem), groups, generator)
        weights = np.ones(len(subsets))
        if self.weights == "bic":
            coefficients = first_stage_coefficients(stages.first_stage, subsets)
            criteria = first_stage_bic(stages.first_stage, coefficients, subsets.shape[1])
            weights = np.exp(criteria.min() - criteria)
        return ChosenSubsets(subsets, weights / weights.sum())

    def _draw(
        self, stages: Stages, size: int, groups: list[np.ndarray], generator: np.random.Generator
    ) -> np.ndarray:
        if not groups or size in (0, stages.count):
            return some_subsets(stages.count, size, self.draws, generator)
        shares = apportion(np.array([len(group) for group in groups]), size)
        pairs = zip(groups, shares, strict=True)
        return np.hstack([random_subsets(*pair, self.draws, generator) for pair in pairs])


def _grid(stages: Stages) -> list[int]:
    # The criterion falls without bound as the fit becomes exact, so half the rows stay free.
    room = (stages.rows - int(stages.layout.lost[-1]) - stages.layout.regressors) // 2
    largest = min(_LARGEST_ON_GRID, stages.count, room)
    return sorted({round(size) for size in np.linspace(0, largest, _GRID_POINTS)})


def _bic_of_average(stages: Stages, subsets: np.ndarray) -> float:
    average = first_stage_coefficients(stages.first_stage, subsets).mean(axis=0)
    return float(first_stage_bic(stages.first_stage, average, subsets.shape[1]))
