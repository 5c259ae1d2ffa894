"""Whether a design may continue the results already in a directory."""

from collections.abc import Callable
from pathlib import Path
from typing import get_args

from irfsim.errors import StoreError
from irfsim.store.chunks import Key, list_chunks
from irfsim.store.manifest import Cell, EstimatorRecord, Keep, Manifest
from irfsim.store.survey import SET_ASIDE

CellDesign = Callable[[str, int], str]
"""The design that the DGP of a label would have at any sample size."""


def require_continuation(
    directory: Path,
    manifest: Manifest,
    previous: Manifest | None,
    cell_design: CellDesign | None = None,
) -> None:
    """Refuse a design under which a label of the stored results would mean something else."""
    stored = {
        chunk.key
        for root in (directory, directory / SET_ASIDE)
        for keep in get_args(Keep)
        for chunk in list_chunks(root / keep)
    }
    if not stored:
        return
    if previous is not None:
        slots = {key.slot for key in stored}
        if change := _changed_setting(manifest, previous):
            raise _refusal(directory, change)
        cells = {cell.dgp: cell for cell in manifest.cells}
        for old, before in previous.pairs():
            if old.dgp in cells and Key.of(old, before).slot in slots:
                _compare(directory, manifest, cells[old.dgp], old, before, cell_design)
    # The names of the chunks still tell, where the last manifest is damaged or lacks the entry.
    wanted = {(key := Key.of(*pair)).slot: (key.design, *pair) for pair in manifest.pairs()}
    for key in stored:
        if key.slot in wanted and key.design != wanted[key.slot][0]:
            _, cell, estimator = wanted[key.slot]
            change = f"the DGP '{cell.dgp}' or the estimator '{estimator.label}' changed"
            raise _refusal(directory, change)


def _refusal(directory: Path, change: str) -> StoreError:
    return StoreError(
        f"{directory} holds results of a different design: {change}. Nothing was changed. "
        "Use --out for a new directory, or --overwrite to delete those results."
    )


def _changed_setting(manifest: Manifest, previous: Manifest) -> str | None:
    for name in ("seed", "keep"):
        before, now = getattr(previous, name), getattr(manifest, name)
        if before != now:
            return f"`{name}` was {before} and is now {now}"
    return None


def _compare(
    directory: Path,
    manifest: Manifest,
    cell: Cell,
    old: Cell,
    before: EstimatorRecord,
    cell_design: CellDesign | None,
) -> None:
    """`cell` has the DGP label of `old`, but perhaps another sample size."""
    if cell_design and cell_design(old.dgp, old.sample_size) != old.design:
        raise _refusal(directory, f"the DGP '{old.dgp}', its target or the horizons changed")
    now = next((e for e in manifest.estimators_of(cell) if e.label == before.label), None)
    if now is None:
        return
    if now.design != before.design:
        keys = {*before.definition, *now.definition}
        changed = sorted(k for k in keys if before.definition.get(k) != now.definition.get(k))
        raise _refusal(
            directory,
            f"the estimator '{now.label}' changed in {', '.join(changed)} "
            "(under a new label it would be added beside the old one)",
        )
    alike = old.sample_size == cell.sample_size and before.code == now.code
    if alike and old.revisions.get(now.label, 0) > cell.revisions.get(now.label, 0):
        raise StoreError(
            f"{directory} holds results of '{now.label}' from a later irfsim, which has corrected "
            "it. Nothing was changed. Upgrade irfsim, or use --out for a new directory."
        )
