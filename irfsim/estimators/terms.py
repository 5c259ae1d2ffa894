"""An estimator's trend, dummies and exogenous series, if it can have any."""

from collections.abc import Hashable

from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.terms import Terms
from irfsim.kernels.var.unmodelled import Unmodelled


def unmodelled(estimator: Estimator, samples: Samples, problem: Problem) -> Unmodelled | None:
    if not isinstance(estimator, Terms) or not estimator.given_terms():
        return None
    counts, values = estimator.term_counts(problem), estimator.term_values(samples, problem)
    return Unmodelled(values, counts.powers, 1 + counts.seasons, counts.exogenous)


def term_count(estimator: Estimator, problem: Problem) -> int:
    return estimator.term_count(problem) if isinstance(estimator, Terms) else 0


def term_key(estimator: Estimator) -> Hashable:
    """Equal for estimators with the same terms."""
    if not isinstance(estimator, Terms):
        return ()
    return tuple((key, getattr(estimator, key)) for key in estimator.given_terms())


def terms_in_words(
    estimator: Estimator, problem: Problem, intercept: bool = True
) -> dict[str, str]:
    """Their heading in `Fit.description`."""
    words = ["a constant"] * intercept
    if isinstance(estimator, Terms):
        words += estimator.describe_terms(problem)
    return {"Deterministic terms": "; ".join(words) or "none"}
