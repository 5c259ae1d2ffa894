"""What follows the answer: a paragraph for a paper, and a table of the candidates."""

import pyarrow as pa

from irfsim.advice import wording
from irfsim.advice.files import Answer
from irfsim.advice.scenarios import SCENARIOS
from irfsim.regression.cautions import WEAK_F
from irfsim.report.table import Measure, Table

_MEASURES = (
    Measure("loss", "Loss", 2),
    Measure("low", "Covers from", 2),
    Measure("high", "to", 2),
    Measure("least_favourable", "At worst", 2),
    Measure("length", "Length", 2),
    Measure("holds", "Holds"),
    Measure("role", "Note"),
)


def appendix(answer: Answer) -> str:
    features = [SCENARIOS[each["name"]].feature for each in answer["scenarios"]]
    best, loss = wording.chosen(answer, "estimate"), wording.loss_name(answer)
    sentences = [
        f"We chose the estimator by a Monte Carlo study, using irfsim {answer['version']}.",
        f"We fitted {answer['processes']} linear data-generating processes (DGPs) to our data.",
        f"They allow for {wording.listed(features)}.",
        f"From each DGP we drew {answer['replications']:,} samples by resampling its residuals.",
        f"We compared {len(answer['candidates'])} combinations of an estimator and an interval.",
    ]
    if answer["replications"] < wording.FEWEST_REPLICATIONS:
        sentences.append("With so few samples, the figures that follow are largely noise.")
    if answer["bias_weight"] != 0.5:
        sentences.append(f"The loss puts a weight of {answer['bias_weight']:g} on squared bias.")
    lowest = f"{best['estimate_in_words']} had the lowest {loss}"
    if answer["interval"] is None:
        sentences += [f"Among them, {lowest}.", "We report its estimates."]
    else:
        sentences += _about_the_interval(answer)
        if (ratio := wording.loss_ratio(answer)) < 1:
            sentences.append(f"For point estimates, {lowest}, {ratio:.2f} times that of ours.")
    if (strength := answer["report_first_stage_f"]) is not None:
        weak = ", so the instrument is weak" if strength < WEAK_F else ""
        sentences.append(f"Our estimator's robust first-stage F statistic is {strength:.2f}{weak}.")
    sentences += wording.about_the_band(answer)
    if answer["has_state"]:
        sentences.append("In these DGPs the responses do not depend on the state.")
    sentences.append("The simulation does not allow for our having chosen on the same data.")
    return " ".join(sentences)


def _about_the_interval(answer: Answer) -> list[str]:
    band, floor = wording.chosen(answer, "interval"), f"{answer['least_coverage']:.2f}"
    expected, worst = band["expected"], band["worst_case"]
    verdict = (
        f"It was the shortest interval that covered at least {floor} in every DGP, up to "
        "simulation error."
        if answer["holds"]
        else f"No interval reliably covered {floor} in every DGP, so ours may undercover."
    )
    return [
        f"We report the estimates of {band['estimate_in_words']}.",
        f"The {wording.percent(answer['level'])} confidence interval is that estimator's own "
        f"({band['interval_in_words']}).",
        verdict,
        f"Averaged over the DGPs, its coverage was lowest for {wording.where(expected)}, at "
        f"{expected['coverage']:.2f}.",
        f"Its lowest coverage in any DGP was {worst['coverage']:.2f}, with a Monte Carlo standard "
        f"error of {worst['se']:.2f}.",
    ]


def candidates_table(answer: Answer) -> Table:
    records = []
    for scores in sorted(answer["candidates"], key=lambda s: s["loss"] or float("inf")):
        ranges = [one for one in answer["coverage"] if one["estimator"] == scores["estimator"]]
        level = scores.get("level", answer["level"])
        marks = {
            "recommended": scores["is_interval"],
            "lowest error": scores["is_estimate"],
            "yours": scores["own"] and not answer["standard_set"],
            f"{wording.percent(level)} level": level != answer["level"],
            "ignores the state": scores["ignores_state"],
            "fails often": wording.fails_often(scores),
        }
        records.append(
            {
                "estimator": scores["estimator"],
                "loss": scores["loss"],
                "low": min((one["low"] for one in ranges), default=None),
                "high": max((one["high"] for one in ranges), default=None),
                "least_favourable": scores.get("least_favourable"),
                "length": scores.get("length"),
                "holds": {True: "yes", False: "no", None: ""}[scores.get("holds")],
                "role": ", ".join(mark for mark, applies in marks.items() if applies),
            }
        )
    notes = [
        "Loss is the root of the loss over all horizons, and Length is the interval's median "
        "length. Each is divided by the lowest in a DGP, and then averaged with the scenarios' "
        "weights. The range of coverage is over the DGPs, responses and groups of horizons. At "
        "worst is the coverage, by formula, under the least favourable misspecification that is "
        "too small to detect. Holds says that neither is clearly below "
        f"{answer['least_coverage']:.2f}."
    ]
    if answer["not_simulated"]:
        dropped = "; ".join(answer["not_simulated"])
        notes.append(f"These slow intervals were unlikely to win, and not simulated: {dropped}.")
    data = pa.Table.from_pylist(records)
    return Table("The candidates", data, ("estimator",), _MEASURES, notes=tuple(notes))
