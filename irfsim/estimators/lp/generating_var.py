"""The VAR that generates a projection's bootstrap draws, and the truth in that VAR."""

import numpy as np

from irfsim.core.problem import Problem
from irfsim.estimators.lp.specification import Specification
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.batch import Batch
from irfsim.kernels.var.dynamics import response_paths
from irfsim.kernels.var.pope import pope_correction


def generating_var(
    options: Specification, batch: Batch, problem: Problem, lags: int
) -> tuple[np.ndarray, np.ndarray]:
    """The bias-corrected slopes, and the (batch, responses, kept horizons) true values."""
    var = batch.var(max(lags, 1))
    slopes = var.slopes + pope_correction(var)
    if options.assumes_surprise(lags):
        # Were the shock predictable, by chance, the draws would not centre on the response.
        slopes[:, : problem.externals] = 0.0
    current, shocks = options.current(problem), problem.instruments or (problem.shock,)
    order = [*current, *shocks]
    root = var.covariance_root
    if order != list(range(len(order))):
        order += [column for column in range(root.shape[1]) if column not in order]
        root = cholesky(var.covariance[:, order][:, :, order])[:, np.argsort(order)]
    impacts = [root[:, :, len(current) + place] for place in range(len(shocks))]
    paths = np.array([response_paths(slopes, impact, problem.horizon) for impact in impacts])
    kept = list(problem.horizons)
    if not options.two_stage(problem):
        return slopes, problem.report(paths[0])[:, :, kept]
    # The instruments' innovations are now orthonormal, so two-stage least squares weighs each
    # by its effect on the impulse variable.
    effects = paths[:, :, problem.lead, problem.impulse, None, None]
    if problem.quantity == "multiplier":
        paths = np.cumsum(paths, axis=2)
        effects = paths[:, :, :, problem.impulse, None]
    ratios = (effects * paths[..., problem.responses]).sum(axis=0) / np.square(effects).sum(axis=0)
    return slopes, problem.accumulate(ratios.mT)[:, :, kept]
