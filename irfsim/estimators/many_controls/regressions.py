"""Both stages of the local projection, for many subsets of the possible controls at once.

Only the regressor of interest is regressed on a subset. Its residual's products with the outcomes
follow from cross-products, so a further response costs next to nothing.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from irfsim.core.estimates import Status
from irfsim.core.steps import counted
from irfsim.estimators.many_controls.stages import FirstStage, NoEstimateError, Stages
from irfsim.kernels.lanes import LANES

_CHUNK_VALUES = 70_000


def _chunks(draws: int, values_per_draw: int) -> Iterable[slice]:
    """Pieces small enough to stay in the processor's cache."""
    size = LANES * max(_CHUNK_VALUES // (LANES * max(values_per_draw, 1)), 4)
    return counted([slice(start, start + size) for start in range(0, draws, size)], "subsets")


def _row_products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("...j,...j->...", left, right)


def first_stage_coefficients(stage: FirstStage, subsets: np.ndarray) -> np.ndarray:
    """(draws, candidates), with zeros for those left out."""
    return stage.regressions.coefficients(stage.gram[-1:, :-1], subsets)[0, 0]


def _first_stage_squares(stage: FirstStage, coefficients: np.ndarray) -> np.ndarray:
    combination = np.append(-coefficients, np.ones((*coefficients.shape[:-1], 1)), axis=-1)
    return _row_products(combination @ stage.gram, combination)


def first_stage_bic(stage: FirstStage, coefficients: np.ndarray, size: int) -> np.ndarray:
    """Schwarz's criterion for (..., candidates) coefficients that count as `size` parameters."""
    rows = len(stage.outcome)
    variance = np.maximum(_first_stage_squares(stage, coefficients) / rows, np.finfo(float).tiny)
    return rows * np.log(variance) + np.log(rows) * (stage.fixed.shape[1] + size)


def first_stage_f(stages: Stages, subsets: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """The instrument's classical F statistics, from the impulse's responses to one residual
    standard deviation of it."""
    stage = stages.first_stage
    degrees_of_freedom = stages.rows - stages.essential_rank - subsets.shape[1]
    squares = _first_stage_squares(stage, first_stage_coefficients(stage, subsets))
    return effects**2 * degrees_of_freedom * (degrees_of_freedom - 1) / squares


def _loadings(stages: Stages, subsets: np.ndarray) -> np.ndarray:
    """Each subset's regressor of interest, as a combination of the second stage's basis."""
    ones = np.ones((len(subsets), 1))
    if not stages.long_run:
        return ones
    return np.hstack([first_stage_coefficients(stages.first_stage, subsets), ones])


def _with_dummies(stages: Stages, subsets: np.ndarray, dummies: int) -> np.ndarray:
    columns = np.broadcast_to(stages.count + np.arange(dummies), (len(subsets), dummies))
    return np.hstack([subsets, columns])


@dataclass(frozen=True)
class Slopes:
    """Coefficients on the shock, the instrument or the long-run first stage's fitted value."""

    values: np.ndarray
    """(draws, horizons, responses + 1), laid out as `SecondStage.outcomes`."""
    shock_sd: np.ndarray
    """(draws,): the residual standard deviation of that regressor."""


def project(stages: Stages, subsets: np.ndarray) -> Slopes:
    stage = stages.second_stage
    lost, sample_of = np.unique(stages.layout.lost, return_inverse=True)
    on_controls, on_itself = stage.basis.T @ stage.controls, stage.basis.T @ stage.basis
    on_outcomes, controls_on_outcomes = (
        each.T @ stage.outcomes for each in (stage.basis, stage.controls)
    )
    values = np.empty((len(subsets), len(sample_of), stage.outcomes.shape[2]))
    squares = np.empty((len(lost), len(subsets)))
    for chunk in _chunks(len(subsets), len(lost) * stage.controls.shape[1]):
        loadings = _loadings(stages, subsets[chunk])
        cross = loadings @ on_controls
        columns = _with_dummies(stages, subsets[chunk], lost[-1])
        sizes = subsets.shape[1] + lost
        fitted = stage.regressions.coefficients(cross[:, None], columns, sizes)[:, 0]
        total = _row_products(loadings @ on_itself, loadings)
        squares[:, chunk] = total - _row_products(fitted, cross)
        for h, sample in enumerate(sample_of):
            products = loadings @ on_outcomes[h] - fitted[sample] @ controls_on_outcomes[h]
            values[chunk, h] = products / squares[sample, chunk, None]
    if not (squares > stage.negligible).all():
        raise NoEstimateError(Status.SINGULAR)
    degrees_of_freedom = stages.rows - stages.essential_rank - subsets.shape[1]
    return Slopes(values, np.sqrt(squares[0] / degrees_of_freedom))


def influences(
    stages: Stages, subsets: np.ndarray
) -> Iterator[tuple[np.ndarray, Iterator[np.ndarray]]]:
    """For each horizon, the weights that turn an outcome into its slope, and each outcome's
    second-stage residuals. All are (draws, the horizon's rows)."""
    stage = stages.second_stage
    regressors = _loadings(stages, subsets) @ stage.basis.T
    cross = np.empty((len(subsets), 1 + stage.outcomes.shape[2], stage.controls.shape[1]))
    cross[:, 0] = regressors @ stage.controls
    for lost, outcomes in zip(stages.layout.lost, stage.outcomes, strict=True):
        cross[:, 1:] = outcomes.T @ stage.controls
        fitted = stage.regressions.coefficients(cross, _with_dummies(stages, subsets, lost))[0]
        kept = slice(stages.rows - lost)
        controls = stage.controls[kept].T
        net = regressors[:, kept] - fitted[0] @ controls
        weights = net / _row_products(net, net)[:, None]
        yield weights, _residuals(outcomes[kept].T, fitted[1:], controls, net, weights)


def _residuals(
    outcomes: np.ndarray,
    fitted: np.ndarray,
    controls: np.ndarray,
    net: np.ndarray,
    weights: np.ndarray,
) -> Iterator[np.ndarray]:
    for outcome, coefficients in zip(outcomes, fitted, strict=True):
        yield outcome - coefficients @ controls - (weights @ outcome)[:, None] * net


def through_first_stage(stages: Stages, subsets: np.ndarray, derivatives: np.ndarray) -> np.ndarray:
    """The scores that the long-run first stage adds to a statistic, as (draws, rows).

    `derivatives` are the statistic's in each row's fitted value. The error of the fitted values is
    the projection of the first stage's residuals on its regressors.
    """
    stage = stages.first_stage
    candidates = stage.residuals[:, :-1]
    residuals = stage.residuals[:, -1] - first_stage_coefficients(stage, subsets) @ candidates.T
    loadings = stage.regressions.coefficients((derivatives @ candidates)[:, None], subsets)[0, 0]
    return (derivatives @ stage.fixed @ stage.fixed.T + loadings @ candidates.T) * residuals
