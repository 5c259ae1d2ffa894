"""An estimator's trend, dummies and exogenous series, in the form that a VAR takes."""

from collections.abc import Hashable

from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.terms import Terms
from irfsim.kernels.var.unmodelled import Unmodelled


def unmodelled(estimator: Estimator, samples: Samples, problem: Problem) -> Unmodelled | None:
    if not isinstance(estimator, Terms) or not estimator.given_terms():
        return None
    powers = Terms(trend=estimator.trend).term_count(problem)
    seasons = 1 + Terms(seasonal=estimator.seasonal).term_count(problem)
    values = estimator.term_values(samples, problem)
    return Unmodelled(values, powers, seasons, len(estimator.exogenous))


def term_count(estimator: Estimator, problem: Problem) -> int:
    return estimator.term_count(problem) if isinstance(estimator, Terms) else 0


def term_key(estimator: Estimator) -> Hashable:
    """Equal for estimators with the same terms."""
    if not isinstance(estimator, Terms):
        return ()
    return tuple((key, getattr(estimator, key)) for key in estimator.given_terms())
