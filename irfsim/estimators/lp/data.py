"""The series of a projection's design: the system's, the terms and those of a state."""

from dataclasses import dataclass, replace

import numpy as np

from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.estimators.lp.specification import Specification, TermKinds
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import empty_lanes, pack
from irfsim.kernels.var.lagged import standardize


@dataclass(frozen=True)
class WholeSample:
    """What a projection uses beyond the VAR's batch: periods without a shock, and a state."""

    data: np.ndarray
    """(batch, periods, m) in their own units, with column 0 missing outside `window`."""
    terms: np.ndarray
    """(batch or 1, periods, terms)"""
    window: range
    weight: np.ndarray | None
    """(batch, periods): that of the second regime, for a state that the past sets."""

    @classmethod
    def of(
        cls, options: Specification, samples: Samples, problem: Problem, window: range
    ) -> "WholeSample":
        state, weight = problem.state, None
        if state is not None and state.variable is not None:
            weight = state.weight(samples.series(problem, state.variable))
            known = window.start if state.variable == problem.names[0] else 0
            weight[:, : known + state.reach] = 0.0
            weight[:, window.stop :] = 0.0
        data = options.system(samples, problem).data
        return cls(data, options.term_values(samples, problem), window, weight)

    def take(self, items: np.ndarray) -> "WholeSample":
        terms = self.terms if len(self.terms) == 1 else self.terms[items]
        weight = None if self.weight is None else self.weight[items]
        return replace(self, data=self.data[items], terms=terms, weight=weight)

    def series(self, batch: Batch, scale: np.ndarray) -> np.ndarray:
        """In lanes, and standardised as `batch` is."""
        if len(self.window) == self.data.shape[1]:
            return batch.series
        assert batch.origin is not None
        data = self.data / scale[:, None] + batch.origin[:, None]
        data[:, : self.window.start, 0] = data[:, self.window.stop :, 0] = 0.0
        # Further instruments may be missing there too.
        outside = np.r_[: self.window.start, self.window.stop : data.shape[1]]
        absent = np.isnan(self.data[:, outside]).all(axis=1, keepdims=True)
        data[:, outside] = np.where(absent, 0.0, data[:, outside])
        return pack(data)


def scaled_terms(values: np.ndarray, kinds: TermKinds, intercept: bool) -> np.ndarray:
    """Dummies keep their zeros, so that one without a row is exactly collinear."""
    dense = np.r_[: kinds.powers, sum(kinds) - kinds.exogenous : sum(kinds)]
    scaled = values.copy()
    scaled[:, :, dense] = standardize(values[:, :, dense], centre=intercept)[0]
    return scaled


def entries(values: np.ndarray, kinds: TermKinds, first: int) -> tuple[int, ...]:
    """The first row in which each pulse is one; past the sample if there is none."""
    start, periods = kinds.powers + kinds.seasons, values.shape[1]
    pulses = values[0, first:, start : start + kinds.pulses]
    return tuple(np.where(pulses.any(axis=0), first + pulses.argmax(axis=0), periods).tolist())


def side_by_side(series: np.ndarray, *further: np.ndarray) -> np.ndarray:
    """Series in lanes, followed by the columns of (batch or 1, periods, k) arrays."""
    groups, periods, m, _ = series.shape
    out = empty_lanes(groups, periods, m + sum(each.shape[2] for each in further))
    out[:, :, :m] = series
    for each in further:
        out[:, :, m : m + each.shape[2]] = pack(each)
        m += each.shape[2]
    return out


def first_series(batch: Batch, scale: np.ndarray) -> np.ndarray:
    """Column 0 of the first data set, back in its own units."""
    assert batch.origin is not None
    return (batch.data[0, :, 0] - batch.origin[0, 0]) * scale[0, 0]
