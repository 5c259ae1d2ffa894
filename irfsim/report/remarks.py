"""What a reader must know before trusting a run's numbers, whichever table shows them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from irfsim.report.outline import Outline
from irfsim.store.corrections import corrected_since
from irfsim.store.manifest import Cell
from irfsim.store.reader import StoredRun

_LISTED = 4
_MOST_NOTES = 12
_TOLERATED = 1 / 3


def replication_counts(run: StoredRun, cells: Sequence[Cell]) -> str:
    """As in `1,000`, or `400 to 2,000` where `precision` gave the cells different numbers."""
    counts = [run.replications(cell) for cell in cells] or [run.manifest.replications]
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def precision_note(run: StoredRun, cells: Sequence[Cell]) -> str:
    """What `precision` aimed at, and which of these cells fell short."""
    manifest, mark = run.manifest, Outline.of(run).typeset.mark
    if not (manifest.precision and cells):
        return ""
    aims = (f"{error:g} for {name.replace('_', ' ')}" for name, error in manifest.precision.items())
    note = f"Each count aims at a Monte Carlo standard error of {' and '.join(aims)}."
    if short := [f"{mark(c.dgp)} at T = {c.sample_size}" for c in cells if manifest.shortfalls(c)]:
        note += f" The limit of {manifest.replications:,} was too few for {listing(short)}."
    return note


def corrections(run: StoredRun) -> list[str]:
    sentences = corrected_since(run.manifest)
    remedy = "Repeat the `irfsim run` command to compute them again."
    return [" ".join([*sentences, remedy])] if sentences else []


def facts(run: StoredRun, labels: Collection[str] | None = None) -> list[str]:
    """What a paper must still say of `cautions` and `corrections`, without their advice."""
    lacking = _invertibility(run.manifest.cells, labels, Outline.of(run).typeset.mark)
    return [*lacking[:_MOST_NOTES], *_simulated_truth(run), *corrected_since(run.manifest)]


def cautions(run: StoredRun, labels: Collection[str] | None = None) -> list[str]:
    """Those about the truth, for the estimators with these labels or for all. An interval's known
    weaknesses are not among them, since the study measures its coverage."""
    return dgp_cautions(run.manifest.cells, labels) + _simulated_truth(run)


def dgp_cautions(cells: Sequence[Cell], labels: Collection[str] | None = None) -> list[str]:
    """Those of the DGPs, and of any of these estimators that does not estimate the true response:
    it lacks the invertibility that it needs, or ignores the state."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    for cell in cells:
        for text in cell.dgp_cautions:
            concerned[text][f"'{cell.dgp}'"] = None
    kinds = {cell.kind for cell in cells if cell.need_invertibility}
    partial = any(cell.kind in kinds and cell.invertibility is None for cell in cells)
    more = " A run records it for a family's first members only." if partial else ""
    sentences = [sentence + more for sentence in _invertibility(cells, labels, str)]
    linear = {
        f"Caution for {label}: {cell.cautions[label][topics.index('ignores_state')]}": None
        for cell in cells
        for label, topics in cell.caution_topics.items()
        if "ignores_state" in topics and (labels is None or label in labels)
    }
    sentences += linear
    sentences += [f"DGP {listing(list(dgps))}: {text}" for text, dgps in concerned.items()]
    return _cut(sentences, "; `irfsim describe` gives each DGP's")


def _invertibility(
    cells: Sequence[Cell], labels: Collection[str] | None, mark: Callable[[str], str]
) -> list[str]:
    lacking: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for cell in cells:
        needing = tuple(mark(n) for n in cell.need_invertibility if labels is None or n in labels)
        if needing and cell.invertibility and cell.invertibility.scored is not None:
            lacking[needing][mark(cell.dgp)] = cell.invertibility.scored
    return [
        f"Caution for {listing(list(needing))}: the identification needs an invertible shock, and "
        "without one has a bias that no sample size removes. The degree of invertibility is only "
        + listing([f"{degree:.4f} in '{dgp}'" for dgp, degree in degrees.items()])
        + "."
        for needing, degrees in lacking.items()
    ]


def shock_notes(traced: Iterable[tuple[str, str]]) -> list[str]:
    """Which shock is traced and which truth is used, from each DGP's label and its `Cell.shock`."""
    dgps: dict[str, dict[str, None]] = defaultdict(dict)
    for dgp, shock in traced:
        if shock:
            dgps[shock if shock.startswith("shares of") else f"responses to {shock}"][dgp] = None
    if len(dgps) == 1:
        return [f"{subject[0].upper()}{subject[1:]}." for subject in dgps]
    notes = [f"In {listing(list(named))}: {subject}." for subject, named in dgps.items()]
    return _cut(notes)


def _cut(notes: list[str], where: str = "") -> list[str]:
    if (more := len(notes) - _MOST_NOTES) <= 1:
        return notes
    return [*notes[:_MOST_NOTES], f"There are {more:,} more such notes{where}."]


def listing(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED + 1 else ""
    return ", ".join(names[:_LISTED] if more else names) + more


def _simulated_truth(run: StoredRun) -> list[str]:
    largest, rough = 0.0, dict[str, None]()
    for cell, estimator in run.pairs():
        if cell.truth_se is not None:
            error = np.array(cell.truth_se)
            largest = max(largest, error.max())
            noise = run.summary(cell, estimator, ["bias_se"])["bias_se"]
            if ((error > _TOLERATED * noise) & (noise > 0)).any():
                rough[cell.dgp] = None
    if not largest:
        return []
    sentence = f"The truth is simulated, with a standard error of at most {largest:.2g}."
    if rough:
        sentence += (
            f" In {listing(list(rough))}, that exceeds a third of some bias's standard error, "
            "which leaves it out."
        )
    return [sentence]
