"""The series of a projection's design: the system's, the terms and those of a state."""

from dataclasses import dataclass, replace

import numpy as np

from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.estimators.lp.specification import Specification
from irfsim.estimators.projection_options import CONSTANT
from irfsim.estimators.terms import unmodelled
from irfsim.kernels.batch import Batch, with_columns
from irfsim.kernels.lanes import pack
from irfsim.kernels.var.lagged import standardize_known
from irfsim.kernels.var.unmodelled import Unmodelled


@dataclass(frozen=True)
class WholeSample:
    """What a projection uses beyond the VAR's batch: periods without a shock, series that are
    only lagged, and a state."""

    data: np.ndarray
    """(batch, periods, m) in their own units, with column 0 missing outside `window`."""
    terms: Unmodelled | None
    window: range
    weight: np.ndarray | None
    """(batch, periods): that of the second regime, for a state that a series sets."""
    lagged_only: np.ndarray | None
    """(batch, periods, k): the series of `lags_of` that are not modelled."""
    centred: bool
    """Whether the series may be centred. Their products with a regime's weight may not, unless
    each regime has a constant to absorb the mean."""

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
        system = options.system(samples, problem)
        further = [samples.series(problem, n) for n in options.lagged_only(system.problem.names)]
        lagged_only = np.stack(further, axis=2) if further else None
        centred = options.intercept and (weight is None or CONSTANT not in options.common)
        terms = unmodelled(options, samples, problem)
        return cls(system.data, terms, window, weight, lagged_only, centred)

    def take(self, items: np.ndarray) -> "WholeSample":
        terms = self.terms and self.terms.take(items)
        weight, further = (a if a is None else a[items] for a in (self.weight, self.lagged_only))
        return replace(self, data=self.data[items], terms=terms, weight=weight, lagged_only=further)

    def series(self, batch: Batch, scale: np.ndarray) -> np.ndarray:
        """In lanes, scaled as `batch` is, and followed by the terms and the series only lagged."""
        series = self._with_terms(batch, scale)
        if self.lagged_only is None:
            return series
        return with_columns(series, standardize_known(self.lagged_only, self.centred)[0])

    def _with_terms(self, batch: Batch, scale: np.ndarray) -> np.ndarray:
        if len(self.window) == self.data.shape[1] and self.centred == batch.intercept:
            return batch.with_terms
        assert batch.origin is not None
        data = self.data / scale[:, None] + self.centred * batch.origin[:, None]
        if not batch.gaps:
            data[:, : self.window.start, 0] = data[:, self.window.stop :, 0] = 0.0
            # Further instruments may be missing there too.
            outside = np.r_[: self.window.start, self.window.stop : data.shape[1]]
            absent = np.isnan(self.data[:, outside]).all(axis=1, keepdims=True)
            data[:, outside] = np.where(absent, 0.0, data[:, outside])
        if self.terms is None:
            return pack(data)
        return with_columns(pack(data), self.terms.scaled(self.centred))
