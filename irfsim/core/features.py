"""What a problem asks for beyond one linear response, which each kind supports or refuses."""

from collections.abc import Iterable
from typing import Literal

from irfsim.core.problem import Problem
from irfsim.errors import OptionError

Feature = Literal["shocks", "instruments", "multiplier", "variance_share", "state", "panel"]

_WORDS: dict[Feature, str] = {
    "panel": "a panel",
    "shocks": "several shocks at once",
    "instruments": "several instruments",
    "multiplier": "`quantity: multiplier`",
    "variance_share": "`quantity: variance_share`",
    "state": "`target.state`",
}


def features(problem: Problem) -> list[Feature]:
    asked: dict[Feature, bool] = {
        "panel": problem.units is not None,
        "shocks": bool(problem.impulses),
        "instruments": len(problem.instruments) > 1,
        "multiplier": problem.quantity == "multiplier",
        "variance_share": problem.quantity == "variance_share",
        "state": problem.state is not None,
    }
    return [feature for feature, wanted in asked.items() if wanted]


def require_features(problem: Problem, kind: str, kinds: dict[str, Iterable[Feature]]) -> None:
    """`kinds` gives the features of each kind in a registry, so that the error can offer others."""
    asked = features(problem)
    for feature in asked:
        if feature not in kinds[kind]:
            able = [other for other, has in kinds.items() if set(asked) <= set(has)]
            remedy = f"Use {' or '.join(able)}." if able else "Change the target."
            raise OptionError("kind", f"'{kind}' does not support {_WORDS[feature]}. {remedy}")
