"""An answer in words: a few plain lines, a table of the candidates, and a paragraph for a paper."""

import textwrap
from typing import Any

import pyarrow as pa

from irfsim.advice.files import Answer
from irfsim.report.table import Measure, Table

_WIDTH, _INDENT = 100, 11
_FEWEST_REPLICATIONS = 50
_LINES = {"Estimate": 2, "Interval": 2, "Coverage": 2, "Your spec": 3, "Main risk": 3}
"""With a title and two commands, these make 15."""


def chosen(answer: Answer, role: str) -> dict[str, Any]:
    """The scores of the recommended `estimate` or `interval`."""
    return next(scores for scores in answer["candidates"] if scores[f"is_{role}"])


def items(answer: Answer) -> dict[str, str]:
    """The answer's sentences, by heading."""
    best = chosen(answer, "estimate")
    count = answer["processes"]
    loss = "RMSE" if answer["bias_weight"] == 0.5 else "root loss"
    found = {
        "Estimate": f"Report '{answer['estimate']['label']}', {best['estimate_in_words']}. Over "
        f"{count} processes like your data, its {loss} averages {best['loss']:.2f} times the best "
        "in each."
    }
    if answer["interval"] is None:
        found["Interval"] = f"No candidate has a {_percent(answer)} interval for this target."
    else:
        label, floor = answer["interval"]["label"], f"{answer['least_coverage']:.2f}"
        found["Interval"] = (
            f"Report '{label}' at {_percent(answer)}. It is the shortest whose coverage holds (at "
            f"{floor}, up to simulation error) for every process, response and group of horizons."
            if answer["holds"]
            else f"None holds at {_percent(answer)}. '{label}' comes nearest: report it with a "
            f"warning. It is weakest {_where(chosen(answer, 'interval'))}."
        )
        parts = [
            f"{one['low']:.2f} to {one['high']:.2f} at {_horizons(one['horizons'])}"
            for one in answer["coverage"]
            if one["estimator"] == label
        ]
        found["Coverage"] = f"Expect {_listed(parts)}."
        if (reps := answer["replications"]) < _FEWEST_REPLICATIONS:
            found["Coverage"] += f" With {reps} replications, much of this is noise: raise --reps."
    first, *others = answer["risks"]
    further = [f"{risk['name']} ({risk['evidence']})" for risk in others]
    also = f" Also {_listed(further)}." if further else ""
    risk = f"{first['name'].capitalize()}: {first['evidence']}.{_about_sets(answer)}{also}"
    return found | {"Your spec": _own(answer), "Main risk": risk}


def as_text(answer: Answer) -> str:
    """At most 15 lines."""
    lines = [" ".join(answer["title"].split())]
    for head, text in items(answer).items():
        lines += textwrap.wrap(
            text,
            _WIDTH,
            initial_indent=head.ljust(_INDENT),
            subsequent_indent=" " * _INDENT,
            max_lines=_LINES[head],
            placeholder=" ...",
            break_on_hyphens=False,
        )
    commands = {"Run it": answer["estimate_command"], "Why": answer["report_command"]}
    return "\n".join([*lines, *(head.ljust(_INDENT) + text for head, text in commands.items())])


def with_cautions(answer: Answer) -> str:
    """Those of the recommended entries follow the answer."""
    cautions = [textwrap.fill(text, _WIDTH) for text in answer["cautions"]]
    return "\n\n".join([as_text(answer), *cautions])


def as_prose(answer: Answer) -> str:
    """The same as a list, in the form of a config's notes."""
    listed = [f"- {head}: {text}" for head, text in items(answer).items()]
    listed += [f"- {text}" for text in answer["cautions"]]
    return "\n".join([*listed, f"- Run it: `{answer['estimate_command']}`"])


def candidates_table(answer: Answer) -> Table:
    records = []
    for scores in sorted(answer["candidates"], key=lambda s: s["loss"] or float("inf")):
        low, high = coverage_span(answer, scores["estimator"]) or (None, None)
        marks = {
            "estimate": scores["is_estimate"],
            "interval": scores["is_interval"],
            "yours": scores["own"] and not answer["standard_set"],
            f"{100 * scores.get('level', 0):g}% level": low and scores["level"] != answer["level"],
            "fails often": (scores["failed"] or 0) > 0.05,
        }
        records.append(
            {
                "estimator": scores["estimator"],
                "loss": scores["loss"],
                "low": low,
                "high": high,
                "least_favourable": scores.get("least_favourable"),
                "length": scores.get("length"),
                "holds": {True: "yes", False: "no", None: ""}[scores.get("holds")],
                "role": ", ".join(mark for mark, applies in marks.items() if applies),
            }
        )
    measures = (
        Measure("loss", "Loss", 2),
        Measure("low", "Covers from", 2),
        Measure("high", "to", 2),
        Measure("least_favourable", "At worst", 2),
        Measure("length", "Length", 2),
        Measure("holds", "Holds"),
        Measure("role", "Note"),
    )
    notes = [
        "Loss is the root of the loss over the whole path, and length the median length, each over "
        "the least in a process and averaged with the scenarios' weights. Coverage is the range "
        "over processes, responses and groups of horizons. At worst is the coverage, by formula, "
        "under the least favourable misspecification that is too small to detect."
    ]
    if answer["not_simulated"]:
        dropped = "; ".join(answer["not_simulated"])
        notes.append(f"Not simulated, since they had no chance to win: {dropped}.")
    data = pa.Table.from_pylist(records)
    return Table("The candidates", data, ("estimator",), measures, notes=tuple(notes))


def appendix(answer: Answer) -> str:
    best, weight = chosen(answer, "estimate"), answer["bias_weight"]
    loss = "mean squared error" if weight == 0.5 else f"loss, with a weight of {weight:g} on bias"
    scenarios = "; ".join(scenario["description"] for scenario in answer["scenarios"])
    text = (
        f"We chose the estimator by a Monte Carlo study of {answer['processes']} processes fitted "
        f"to our data, each with {answer['replications']:,} replications that resample its "
        f"residuals (irfsim {answer['version']}). The processes are: {scenarios}. Among "
        f"{len(answer['candidates'])} candidates, {best['estimate_in_words']} had the lowest "
        f"average {loss}, and we report its estimates."
    )
    if answer["interval"] is None:
        return text
    band = chosen(answer, "interval")
    low, high = coverage_span(answer, band["estimator"]) or (0, 0)
    floor = f"{answer['least_coverage']:.2f}"
    verdict = (
        f"It was the shortest whose coverage was not significantly below {floor} in any"
        if answer["holds"]
        else f"It came nearest, though no candidate's coverage reached {floor} in every"
    )
    return (
        f"{text} Our {_percent(answer)} confidence band is that of {band['estimate_in_words']} "
        f"({band['interval_in_words']}). {verdict} process, response and group of horizons; it "
        f"ranged from {low:.2f} to {high:.2f}. These figures do not allow for the choice having "
        "been made on the same data."
    )


def coverage_span(answer: Answer, label: str) -> tuple[float, float] | None:
    """Over all the groups of horizons."""
    ranges = [one for one in answer["coverage"] if one["estimator"] == label]
    return (min(r["low"] for r in ranges), max(r["high"] for r in ranges)) if ranges else None


def _about_sets(answer: Answer) -> str:
    if any(record.get("shape") not in (None, "interval") for record in answer["responses"]):
        return " On your data the recommended set is unbounded, which is itself the result."
    kinds = [entry.get("interval", {}).get("kind") for entry in answer["estimators"]]
    ours = answer["interval"] and answer["interval"]["interval"]["kind"]
    if answer["risks"][0]["name"] == "a weak instrument" and ours != "anderson_rubin":
        return " Show an Anderson-Rubin set too." * ("anderson_rubin" in kinds)
    return ""


def _own(answer: Answer) -> str:
    own = [scores for scores in answer["candidates"] if scores["own"]]
    spans = {scores["estimator"]: coverage_span(answer, scores["estimator"]) for scores in own}
    bounded = [scores for scores in own if spans[scores["estimator"]]]
    if not bounded:
        losses = [f"'{s['estimator']}' {s['loss']:.2f}" for s in own if s["loss"] is not None]
        return "It has no interval." + f" Its loss, likewise: {_listed(losses)}." * bool(losses)
    if answer["standard_set"]:
        bounded = [s for s in bounded if not s["estimator"].startswith(("BC ", "AIC "))]
    parts: list[str] = []
    for scores in bounded:
        low, high = spans[scores["estimator"]] or (0, 0)
        percent = f"{100 * scores['level']:g}%"
        told = scores["level"] == answer["level"] or percent in scores["estimator"]
        level = "" if told else f" at {percent}"
        verb = "" if parts else " would cover"
        parts.append(f"'{scores['estimator']}'{level}{verb} {low:.2f} to {high:.2f}")
    text = f"{'In the standard set, ' * answer['standard_set']}{_listed(parts)}."
    worst = min(bounded, key=lambda s: (spans[s["estimator"]] or (0,))[0] - s["level"])
    if worst["holds"] is False and len(bounded) <= 3:
        label, bound = worst["estimator"], worst["least_favourable"]
        if worst["survives"] or bound >= (spans[label] or (0,))[0]:
            return f"{text} '{label}' fails most {_where(worst)}."
        return f"{text} Misspecification too small to detect could take '{label}' to {bound:.2f}."
    return text


def _where(scores: dict[str, Any]) -> str:
    case = scores["worst_case"]
    return f"for {case['response']} at {_horizons(case['horizons'])} ({case['scenario']})"


def _horizons(group: list[int]) -> str:
    first, last = group
    return f"horizon {first}" if first == last else f"horizons {first}-{last}"


def _percent(answer: Answer) -> str:
    return f"{100 * answer['level']:g}%"


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
