"""An answer in a few plain lines: the diagnosis of the spec, and then the recommendation."""

import textwrap
from typing import Any

from irfsim.advice.files import Answer
from irfsim.advice.risks import NAMES, UNSEEN
from irfsim.core.estimates import SHAPE_NAMES, SetShape

Scores = dict[str, Any]
"""One of an answer's `candidates`."""
Items = dict[str, list[str]]
"""Paragraphs by their heading."""

MOST_LINES = 30
FEWEST_REPLICATIONS = 50
_WIDTH, _INDENT = 100, 14
_MOST_DIAGNOSED = 4
_RECORD = (
    "In a back-test, `advise` was good at finding intervals that undercover badly, though it often "
    "understated by how much. At choosing an estimator, it was at best slightly better than a "
    "simple rule."
)


def as_text(answer: Answer, whole: bool = False) -> str:
    """Unless it is wanted `whole`, diagnoses and then cautions are left out until it is short."""
    cautions, own = len(answer["other_cautions"]), len(answer["candidates"])
    sizes = [(max(own, _MOST_DIAGNOSED), cautions)] if whole else []
    sizes += [(count, cautions) for count in range(_MOST_DIAGNOSED, 0, -1)]
    sizes += [(1, count) for count in reversed(range(cautions))]
    commands = {"Run it": answer["estimate_command"], "Evidence": answer["report_command"]}
    for size in sizes:
        lines = [" ".join(answer["title"].split())]
        for head, paragraphs in _items(answer, *size).items():
            wrapped = [line for text in paragraphs for line in _wrapped(text)]
            lines += [(" " if i else head).ljust(_INDENT) + line for i, line in enumerate(wrapped)]
        lines += [head.ljust(_INDENT) + command for head, command in commands.items()]
        if whole or len(lines) <= MOST_LINES:
            break
    return "\n".join(lines)


def as_prose(answer: Answer) -> str:
    """The whole answer as a list, in the form of a config's notes."""
    items = _items(answer, len(answer["candidates"]), len(answer["other_cautions"]))
    listed = [f"- {head}: {' '.join(texts)}" for head, texts in items.items() if texts]
    return "\n".join([*listed, f"- Run it: `{answer['estimate_command']}`"])


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH - _INDENT, break_on_hyphens=False, break_long_words=False)


def _items(answer: Answer, diagnoses: int, cautions: int) -> Items:
    shown, more = answer["other_cautions"][:cautions], len(answer["other_cautions"]) - cautions
    if more:
        shown = [*shown, f"--details prints {more} more caution{'s' if more > 1 else ''}."]
    return {
        "Your spec": _diagnosis(answer, diagnoses),
        **_recommendation(answer),
        "Lowest error": [_lowest_error(answer)],
        "Your data": [" ".join([*_first_stage(answer), *about_the_band(answer), *_risks(answer)])],
        "Caution": shown,
        "Limits": [" ".join(_limits(answer))],
    }


def _diagnosis(answer: Answer, count: int) -> list[str]:
    """The `count` intervals that fall furthest short of their level. One is the briefest form."""
    own = [scores for scores in answer["candidates"] if scores["own"]]
    measured = [scores for scores in own if scores.get("expected", {}).get("se") is not None]
    judged = [scores for scores in measured if not scores["ignores_state"]]
    judged.sort(key=lambda scores: scores["expected"]["coverage"] - scores["level"])
    found = ["It names no estimators, so these are the standard ones."] * answer["standard_set"]
    shown, more = judged[:count], len(judged) - count
    for scores in shown:
        found.append(
            f"The {percent(scores['level'])} intervals of '{scores['estimator']}' would cover "
            f"{_about(scores['expected'])}."
        )
    if shown:
        rest = f" --details has {more} more." if more > 0 else ""
        found.append(f"Each figure is for the weakest response and group of horizons.{rest}")
    if shown and count > 1:
        worst = min(judged, key=lambda scores: scores["worst_case"]["coverage"] - scores["level"])
        found[-1] += (
            f" The worst simulated coverage is that of '{worst['estimator']}': {_worst(worst)}."
        )
    fragile = [scores for scores in shown if count > 1 and not scores["survives"]]
    lowest = min(fragile, key=lambda scores: scores["least_favourable"], default=None)
    if lowest and lowest["least_favourable"] < lowest["expected"]["coverage"]:
        found.append(
            f"Misspecification too small to detect could take '{lowest['estimator']}' down to "
            f"{lowest['least_favourable']:.2f}."
        )
    if failing := [f"'{scores['estimator']}'" for scores in own if fails_often(scores)]:
        found.append(f"In some DGP, {listed(failing)} failed on more than 5% of the samples.")
    if any(scores["ignores_state"] for scores in own) and not answer["standard_set"]:
        found.append("Estimators without regimes are not judged, since they ignore the state.")
    return found or ["It has no confidence interval whose coverage could be simulated."]


def _recommendation(answer: Answer) -> Items:
    label, level = answer["report"]["label"], percent(answer["level"])
    if answer["interval"] is None:
        return {"Report": [f"Report '{label}'. No candidate has a {level} confidence interval."]}
    scores, floor = chosen(answer, "interval"), f"{answer['least_coverage']:.2f}"
    report = (
        f"Report '{label}', {scores['estimate_in_words']}, with its own {level} confidence "
        f"interval ({scores['interval_in_words']})."
    )
    coverage = (
        f"Where it is weakest, it would cover {_about(scores['expected'])}. Its worst simulated "
        f"coverage is {_worst(scores)}."
    )
    items = {"Report": [report], "Coverage": [coverage]}
    if answer["replications"] < FEWEST_REPLICATIONS:
        items["Warning"] = [
            f"With {answer['replications']} replications, the choice and these figures are largely "
            "noise. Leave out --reps before you rely on them."
        ]
    elif not answer["holds"]:
        items["Warning"] = [
            f"This interval may undercover. No candidate reliably covers {floor} on data like "
            "yours. Say so when you report it."
        ]
    return items


def _lowest_error(answer: Answer) -> str:
    best, loss = chosen(answer, "estimate"), loss_name(answer)
    text = f"'{answer['estimate']['label']}', {best['estimate_in_words']}, has the lowest {loss}"
    if answer["interval"] is None:
        return f"{text}."
    if (ratio := loss_ratio(answer)) == 1:
        return f"{text}, and the recommended estimator does as well."
    return (
        f"{text}: {ratio:.2f} times that of the recommended estimator. Use it if you need only "
        "point estimates, and never inside another estimator's band."
    )


def _first_stage(answer: Answer) -> list[str]:
    own, recommended = answer["first_stage_f"], answer["report_first_stage_f"]
    if own is None:
        return []
    text = f"The robust first-stage F is {own:.2f}"
    if recommended is not None and f"{recommended:.2f}" != f"{own:.2f}":
        text += f" for your spec, and {recommended:.2f} for the recommended estimator"
    return [f"{text}."]


def _risks(answer: Answer) -> list[str]:
    names = [risk["name"] for risk in answer["risks"] if risk != UNSEEN]
    found = [f"The checks on your spec find {listed(names)}."] if names else []
    if simulated := answer["simulated_risks"]:
        found.append(
            f"`estimate` will still caution about {listed(simulated)}, which the coverage above "
            "allows for."
        )
    return found


def about_the_band(answer: Answer) -> list[str]:
    """What is unusual about the recommended intervals on the data, in words fit for a paper."""
    found = []
    points = len(reported(answer))
    if unbounded := unbounded_sets(answer):
        found.append(f"The confidence set is unbounded for {unbounded} of the {points} estimates.")
    if outside := estimates_outside(answer):
        found.append(f"The interval excludes its own estimate in {outside} of {points} cases.")
    return found


def _limits(answer: Answer) -> list[str]:
    found = [f"These figures come from {answer['processes']} linear DGPs fitted to your data."]
    if answer["has_state"]:
        found.append("They show no bias from regimes that differ, or that the shock moves.")
    if any(risk["name"] == NAMES["nickell_bias"] for risk in answer["risks"]):
        found.append("They flatter estimators that do not correct the Nickell bias.")
    return [*found, _RECORD]


def chosen(answer: Answer, role: str) -> Scores:
    """The scores of the `estimate` with the lowest error, or of the recommended `interval`."""
    return next(scores for scores in answer["candidates"] if scores[f"is_{role}"])


def fails_often(scores: Scores) -> bool:
    return bool(scores["failed"] > 0.05)


def loss_name(answer: Answer) -> str:
    return "RMSE" if answer["bias_weight"] == 0.5 else "root loss"


def loss_ratio(answer: Answer) -> float:
    """The lowest loss over the recommended estimator's, to two decimals."""
    losses = [chosen(answer, role)["loss"] for role in ("estimate", "interval")]
    return min(round(float(losses[0] / losses[1]), 2), 1.0)


def reported(answer: Answer) -> list[dict[str, Any]]:
    """The recommended estimator's results on the data."""
    label = (answer["interval"] or answer["estimate"])["label"]
    return [record for record in answer["responses"] if record["estimator"] == label]


def of_an_earlier_release(answer: Answer) -> str:
    """Its answer lacks the diagnosis."""
    text = f"'{answer['estimate']['label']}' has the lowest error."
    if answer["interval"]:
        text += f" The recommended interval is that of '{answer['interval']['label']}'."
        text += "" if answer["holds"] else " It may undercover."
    again = "An earlier release gave this advice. Repeat `irfsim advise` for a diagnosis too."
    return "\n\n".join([f"{text} {again}", *answer["cautions"]])


def unbounded_sets(answer: Answer) -> int:
    shapes = (SHAPE_NAMES[SetShape.TWO_RAYS], SHAPE_NAMES[SetShape.LINE])
    return sum(record.get("shape") in shapes for record in reported(answer))


def estimates_outside(answer: Answer) -> int:
    """A bootstrap's percentiles can both lie on one side of a biased estimate."""
    bounded = (
        [record[key] for key in ("lower", "estimate", "upper")]
        for record in reported(answer)
        if record["shape"] == SHAPE_NAMES[SetShape.INTERVAL]
    )
    return sum(None not in values and values != sorted(values) for values in bounded)


def _worst(scores: Scores) -> str:
    case = scores["worst_case"]
    return (
        f"{case['coverage']:.2f}, with a Monte Carlo standard error of {case['se']:.2f}, in the "
        f"scenario '{case['scenario']}'"
    )


def _about(case: dict[str, Any]) -> str:
    return f"about {case['coverage']:.2f} for {where(case)}"


def where(case: dict[str, Any]) -> str:
    first, last = case["horizons"]
    horizons = f"horizon {first}" if first == last else f"horizons {first}-{last}"
    return f"{case['response']} at {horizons}"


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
