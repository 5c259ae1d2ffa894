"""How the report of a run of `advise` opens."""

from typing import TYPE_CHECKING, Any

import numpy as np

from irfsim.advice import wording
from irfsim.advice.details import appendix
from irfsim.advice.files import Answer, stored_answer
from irfsim.core.estimates import SHAPE_NAMES, SetShape
from irfsim.empirical.bands import draw_band
from irfsim.report import style
from irfsim.report.page import Section
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CHOSEN, _OWN, _OTHER = style.COLORS[0], style.COLORS[1], "#777777"
_SHADE = 0.22
_WHY = (
    "Each dot is one DGP. The left panel shows each estimator's root loss, divided by the lowest "
    "in that DGP, and a diamond marks the weighted average. The right panel shows each confidence "
    "interval's coverage for its worst response and group of horizons, with the shortest interval "
    "at the top. A cross marks the coverage under the least favourable misspecification, where "
    "that is too low. The dashed line is the lowest acceptable coverage. The winner of each panel "
    "is in bold blue, and the spec's own estimators are in orange."
)


def advice_opening(run: StoredRun) -> tuple[Section, ...]:
    """Nothing, for any other run."""
    if (answer := stored_answer(run)) is None:
        return ()
    current = "report" in answer
    words = wording.as_prose(answer) if current else wording.of_an_earlier_release(answer)
    with style.paper_style():
        sections = [
            Section("The answer", words, []),
            Section("Why", _WHY, [("why", _why(answer))]),
        ]
        if records := wording.reported(answer):
            text = f"The estimates of '{records[0]['estimator']}' on your data."
            if wording.unbounded_sets(answer):
                text += " Hatching marks a set that is unbounded."
            sections.append(Section("Your responses", text, [("responses", _responses(answer))]))
    if current:
        sections.append(Section("For a paper's appendix", appendix(answer), []))
    return tuple(sections)


def _why(answer: Answer) -> "Figure":
    from matplotlib.figure import Figure

    scored = [s for s in answer["candidates"] if s["as_estimate"] and s["loss"] is not None]
    distinct: dict[tuple[float, ...], dict[str, Any]] = {}
    for scores in sorted(scored, key=lambda s: (s["loss"], not s["is_estimate"])):
        distinct.setdefault(tuple(scores["loss_by_process"]), scores)
    estimates = list(distinct.values())
    intervals = [s for s in answer["candidates"] if s.get("holds") is not None]
    intervals.sort(key=lambda s: s["length"] or np.inf)
    height = 1.1 + 0.2 * max(len(estimates), len(intervals))
    figure = Figure(figsize=(9.5, height), layout="constrained")
    left, right = figure.subplots(1, 2)
    _dots(left, estimates, "loss_by_process", [s["estimate_label"] for s in estimates], "estimate")
    left.scatter([s["loss"] for s in estimates], range(len(estimates)), 22, "black", marker="D")
    left.set_xlim(0.97, min(left.get_xlim()[1], 1.15 * max(s["loss"] for s in estimates)))
    left.set(
        title="Which estimator has the lowest error",
        xlabel="Root loss, relative to the lowest in the DGP",
    )
    names = [f"{s['estimator']} ({s['length'] or np.inf:.2f})" for s in intervals]
    _dots(right, intervals, "lowest_by_process", names, "interval")
    failing = [(s["least_favourable"], i) for i, s in enumerate(intervals) if not s["survives"]]
    right.plot(*zip(*failing, strict=True), "x", color="black", markersize=4)
    right.axvline(answer["level"], color="black", linewidth=0.6)
    right.axvline(answer["least_coverage"], color="black", linewidth=0.6, linestyle="--")
    right.set(title="Which interval covers (relative length)", xlabel="Lowest coverage")
    right.set_xlim(right=1)
    return figure


def _dots(axes: "Axes", rows: list[dict[str, Any]], key: str, names: list[str], role: str) -> None:
    axes.set_yticks(range(len(rows)), names)
    axes.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    for place, (scores, name) in enumerate(zip(rows, axes.get_yticklabels(), strict=True)):
        color = _CHOSEN if scores[f"is_{role}"] else _OWN if scores["own"] else _OTHER
        values = [value for value in scores[key] if value is not None]
        axes.hlines(place, min(values), max(values), color, linewidth=0.7)
        axes.scatter(values, [place] * len(values), 11, color, linewidths=0)
        name.set_color("black" if color == _OTHER else color)
        name.set_fontweight("bold" if color == _CHOSEN else "normal")


def _responses(answer: Answer) -> "Figure":
    records = wording.reported(answer)
    names = list(dict.fromkeys(record["response"] for record in records))
    figure, panels = style.new_figure(len(names))
    for axes, name in zip(panels, names, strict=True):
        own = [record for record in records if record["response"] == name]
        axes.axhline(0, color="black", linewidth=0.5)
        handles: list[Any] = axes.plot(*_columns(own, "horizon", "estimate"), color=_CHOSEN)
        if answer["interval"]:
            handles.append(_band(axes, own))
        axes.set_title(name)
        style.horizon_axis(axes)
    labels = [records[0]["estimator"], f"{wording.percent(answer['level'])} confidence interval"]
    style.add_legend(figure, handles, labels[: len(handles)])
    return figure


def _columns(records: list[dict[str, Any]], *names: str) -> list[np.ndarray]:
    return [np.array([record.get(name) for record in records], dtype=float) for name in names]


def _band(axes: "Axes", records: list[dict[str, Any]]) -> Any:
    from matplotlib.patches import Patch

    horizons, lower, upper = _columns(records, "horizon", "lower", "upper")
    shapes = np.array([SHAPE_NAMES.index(record.get("shape") or "interval") for record in records])
    lower[shapes == SetShape.LINE], upper[shapes == SetShape.LINE] = -np.inf, np.inf
    draw_band(axes, horizons.tolist(), lower, upper, shapes, _CHOSEN, _SHADE)
    return Patch(color=_CHOSEN, alpha=_SHADE, linewidth=0)
