"""What a reader must know before trusting a run's numbers, whichever table shows them."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from irfsim.store.corrections import corrected_since
from irfsim.store.reader import StoredRun

_LISTED = 4
_TOLERATED = 1 / 3


def corrections(run: StoredRun) -> list[str]:
    sentences = corrected_since(run.manifest)
    remedy = "Repeat the `irfsim run` command to compute them again."
    return [" ".join([*sentences, remedy])] if sentences else []


def cautions(run: StoredRun, labels: Collection[str] | None = None) -> list[str]:
    """Those of the estimators with these labels, or of all; and any about a simulated truth."""
    concerned: dict[str, dict[str, None]] = defaultdict(dict)
    cells: dict[str, set[tuple[str, int]]] = defaultdict(set)
    for cell in run.manifest.cells:
        for label, texts in cell.cautions.items():
            for text in texts if labels is None or label in labels else ():
                concerned[text][label] = None
                cells[text].add((cell.dgp, cell.sample_size))
    total, sentences = len(run.manifest.cells), []
    for text, named in concerned.items():
        where = f", in {len(cells[text]):,} of {total:,} cells" * (len(cells[text]) < total)
        sentences.append(f"Caution for {listing(list(named))}{where}: {text}")
    return sentences + _simulated_truth(run)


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
