"""The statistics of a study with sign restrictions, whose population has an identified set."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from irfsim.core.estimates import Status
from irfsim.statistics.sample import Sample
from irfsim.statistics.statistic import Replications, Statistic, WithError, replications_last

Terms = Callable[[Replications], np.ndarray]


def _bound_errors(side: int, found: Replications) -> np.ndarray:
    """The interval's lower (0) or upper (1) end less the population's; NaN if it is empty."""
    if found.population is None:
        return np.full((*found.truth.shape, 1), np.nan)
    end = found.sets.upper if side else found.sets.lower
    return replications_last(end - found.population[side])


def _squared_errors(side: int, found: Replications) -> np.ndarray:
    return np.square(_bound_errors(side, found))


def _covers_set(found: Replications) -> np.ndarray:
    lower, upper = _bound_errors(0, found), _bound_errors(1, found)
    return lower if found.population is None else found.where_bounded((lower <= 0) & (upper >= 0))


def _excess_length(found: Replications) -> np.ndarray:
    return _bound_errors(1, found) - _bound_errors(0, found)


def _wrong_sign(found: Replications) -> np.ndarray:
    """A true response of zero has no wrong sign."""
    lower, upper, sign = found.sets.lower, found.sets.upper, np.sign(found.truth)
    wrong = replications_last((sign * lower < 0) & (sign * upper < 0)) & ~found.covers
    return np.where(sign[..., None] == 0, np.nan, found.where_bounded(wrong))


def _is_empty(found: Replications) -> np.ndarray:
    empty = replications_last(np.asarray(found.draws.status)) == Status.EMPTY
    return np.where(np.isnan(found.error.values) & ~empty, np.nan, empty)


def _mean(name: str, heading: str, terms: Terms, **options: Any) -> Statistic:
    def compute(found: Replications) -> WithError:
        sample = Sample(terms(found))
        return sample.mean, sample.se

    options = {"of_intervals": True, "of_sets": True} | options
    return Statistic(name, heading, compute, terms, **options)


def _share(name: str, heading: str, terms: Terms, **options: Any) -> Statistic:
    return _mean(
        name, heading, terms, trials=lambda found: Sample(terms(found)).count, digits=2, **options
    )


def _of_bound(side: int, name: str) -> list[Statistic]:
    heading, squares = f"{name.capitalize()} bound", partial(_squared_errors, side)

    def root(found: Replications) -> WithError:
        sample = Sample(squares(found))
        return sample.root(np.sqrt(sample.mean))

    own: dict[str, Any] = {"of_intervals": True, "of_sets": True, "root_of": f"{name}_mse"}
    return [
        _mean(f"{name}_bias", f"{heading}, bias", partial(_bound_errors, side)),
        _mean(f"{name}_mse", f"{heading}, MSE", squares, digits=4),
        Statistic(f"{name}_rmse", f"{heading}, RMSE", root, **own),
    ]


SET_STATISTICS = [
    _share("set_coverage", "Set coverage", _covers_set),
    *_of_bound(0, "lower"),
    *_of_bound(1, "upper"),
    _mean("excess_length", "Excess length", _excess_length, digits=2),
    _share("wrong_sign", "Wrong sign", _wrong_sign),
    _share("share_empty", "Empty sets", _is_empty, of_intervals=False),
]
