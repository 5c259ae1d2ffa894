"""The uncertainty of a least-squares VAR's own parameters, before any shock is identified."""

from collections.abc import Iterator

import numpy as np

from irfsim.core.reduced_form import ReducedForm
from irfsim.core.steps import counted
from irfsim.kernels.shrinkage.draws import draw_blocks, draw_normal_inverse_wishart
from irfsim.kernels.var.fit import LaneVar

_BLOCK = 256


def diffuse_draws(
    var: LaneVar,
    item: int,
    fitted: ReducedForm,
    dated: np.ndarray,
    draws: int,
    generator: np.random.Generator,
) -> Iterator[ReducedForm]:
    """One item's posterior: S ~ inverse Wishart(U'U, rows), and the coefficients normal given S.

    `fitted` is its estimate. Each draw has its own residuals in the VAR's rows `dated`.
    """
    freedom = var.rows - (0 if var.span is None else var.span.count)
    mean = np.concatenate([var.intercept[item, :, None], var.slopes[item]], axis=1)
    scatter = var.covariance_root[item] * np.sqrt(var.degrees_of_freedom)
    spread = var.inverse_factor[item].T
    for size in counted(list(draw_blocks(draws)), "draws"):
        drawn = draw_normal_inverse_wishart(mean, spread, scatter, freedom, size, generator)
        slopes, roots = (np.moveaxis(a, 2, 0).copy() for a in (drawn[0][:, 1:], drawn[1]))
        errors = None
        if len(dated):
            change = np.moveaxis(drawn[0], 2, 0) - mean
            errors = var.residuals[item, dated] - var.regressors[item, dated] @ change.mT
            if var.span is not None:  # the terms' own coefficients are uncertain too
                terms = var.span.basis[min(item, len(var.span.basis) - 1)][:, dated].T
                errors -= (
                    terms @ generator.standard_normal((size, terms.shape[1], len(mean))) @ roots.mT
                )
        yield ReducedForm(slopes, roots, fitted.scale, residuals=errors, origin=fitted)


def error_sources(
    var: LaneVar, item: int, width: int, form: str
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """`HasFormErrors.form_errors`, for the first `width` slopes of each equation."""
    root, m = var.covariance_root[item], var.covariance_root.shape[1]
    if form == "lutkepohl":
        spread = var.inverse_factor[item][:, None, 1 : 1 + width]
        for column in root.T:
            yield column[:, None] * spread, np.zeros((len(spread), m, m))
        one, other = np.tril_indices(m)
        products = root.T[one, :, None] * root.T[other, None]
        sizes = np.sqrt(var.rows * (1 + (one == other)))[:, None, None]
        yield np.zeros((len(one), m, width)), (products + products.mT) / sizes
        return
    errors = var.residuals[item, :, :, None]
    weights = (var.regressors[item] @ var.inverse_gram[item])[:, None, 1 : 1 + width]
    squares = errors * errors.mT
    squares = (squares - squares.mean(axis=0)) / var.degrees_of_freedom
    factor = np.sqrt(var.rows / var.degrees_of_freedom) if form == "robust" else 1.0
    for start in range(0, var.rows, _BLOCK):
        rows = slice(start, start + _BLOCK)
        yield factor * errors[rows] * weights[rows], factor * squares[rows]
