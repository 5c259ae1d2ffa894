"""A VAR fitted for identification by a change in volatility."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irfsim.core.cautions import Caution
from irfsim.core.estimates import Status
from irfsim.core.reduced_form import ReducedForm
from irfsim.estimators.var.fit import VarFit
from irfsim.identification.volatility import ChangeInVolatility
from irfsim.intervals.recursive import VarBootstrap
from irfsim.intervals.var_model import VarModel
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.var.regimes import TwoRegimes


@dataclass
class RegimeVarFit(VarFit):
    """The slopes are common to the regimes. Each regime's covariance is its mean of u u'."""

    @property
    def change(self) -> ChangeInVolatility:
        assert isinstance(self.problem.scheme, ChangeInVolatility)
        return self.problem.scheme

    @cached_property
    def later(self) -> np.ndarray:
        """Whether each of the VAR's observations is in the second regime."""
        return self.change.later(self.problem, self.batch.periods)[self.lags :]

    @cached_property
    def counted(self) -> np.ndarray:
        """The observations without a dummy variable, which would make their residuals zero."""
        return ~np.isin(
            np.arange(self.lags, self.batch.periods), self.estimator.pulses(self.problem)
        )

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.later[self.counted], minlength=2)

    @cached_property
    def regressors(self) -> np.ndarray:
        """With the terms last, since weighted least squares cannot leave them out."""
        lagged, span = self.var.regressors, self.var.span
        if span is None:
            return lagged
        terms = np.broadcast_to(span.basis, (len(lagged), *span.basis.shape[1:]))
        return np.concatenate([lagged, terms.mT], axis=2)

    @cached_property
    def regimes(self) -> TwoRegimes:
        return TwoRegimes.of(self.regressors, self.var.residuals, self.later, self.counts)

    @cached_property
    def correction(self) -> np.ndarray | None:
        """(batch, regressors, m): what GLS adds to the least-squares coefficients."""
        if self.estimator.weighting == "none":
            return None
        return self.regimes.basis @ self.regimes.generalised()

    @cached_property
    def all_slopes(self) -> np.ndarray:
        return self.var.slopes + (0.0 if self.correction is None else self._slopes(self.correction))

    @cached_property
    def errors(self) -> np.ndarray:
        """(batch, observations, m): the residuals of these slopes."""
        if self.correction is None:
            return self.var.residuals
        return self.var.residuals - self.regressors @ self.correction

    @cached_property
    def form(self) -> ReducedForm:  # type: ignore[override]
        first, second = (
            self.errors.mT * rows @ self.errors / count
            for rows, count in zip((~self.later, self.later), self.counts, strict=True)
        )
        return ReducedForm(self.slopes, cholesky(first), self.scale, later_covariance=second)

    def status(self) -> np.ndarray:
        status = super().status()
        if self.correction is not None:
            unsettled = np.isnan(self.correction).any(axis=(1, 2)) & ~self.var.collinear
            status[unsettled] = Status.NOT_CONVERGED
        return status

    def cautions(self) -> list[Caution]:
        return super().cautions() + self.change.weakness(self.form, self.counts)

    def form_draws(
        self, item: int, draws: int, generator: np.random.Generator
    ) -> Iterator[ReducedForm]:
        shifts, covariances = self.regimes.posterior(item, draws, generator)
        slopes = self.var.slopes[item] + self._slopes(self.regimes.basis[item] @ shifts)
        root, scale = cholesky(covariances[:, 0]), self.form.item(item).scale
        yield ReducedForm(slopes, root, scale, later_covariance=covariances[:, 1])

    def model(self, item: int, bootstrap: VarBootstrap) -> VarModel:
        errors = self.errors[item] * np.sqrt(self.var.rows / self.var.degrees_of_freedom)
        regimes = tuple(np.flatnonzero(self.counted & rows) for rows in (~self.later, self.later))
        return replace(super().model(item, bootstrap), residuals=errors, regimes=regimes)

    def description(self) -> dict[str, str]:
        found = super().description()
        found["Rows"] += ", of which {} are in the first regime and {} in the second".format(
            *self.counts
        )
        if self.correction is not None:
            found["Weighting"] = "generalised least squares, by each regime's covariance"
        return found

    def _slopes(self, coefficients: np.ndarray) -> np.ndarray:
        return coefficients[:, 1 : 1 + self.var.slopes.shape[2]].mT
