"""Whether a design may continue the results already in a directory."""

from collections.abc import Iterable
from pathlib import Path

from irfsim.errors import StoreError
from irfsim.store.chunks import Chunk, Key
from irfsim.store.manifest import Cell, EstimatorRecord, Manifest


def stale_chunks(
    directory: Path, manifest: Manifest, previous: Manifest | None, chunks: Iterable[Chunk]
) -> list[Chunk]:
    """The chunks made by an earlier version of a plug-in. Any other change of design is refused."""
    wanted = {}
    for cell in manifest.cells:
        for estimator in manifest.estimators_of(cell):
            key = Key.of(cell, estimator)
            wanted[key.slot] = key, cell, estimator
    stale = []
    for chunk in chunks:
        if previous is not None and (setting := _changed_setting(manifest, previous)):
            raise _refusal(directory, setting)
        if chunk.key.slot not in wanted:
            continue
        key, cell, estimator = wanted[chunk.key.slot]
        if chunk.key.design != key.design:
            raise _refusal(directory, _changed_entry(cell, estimator, previous))
        if chunk.key.code != key.code:
            stale.append(chunk)
    return stale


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


def _changed_entry(cell: Cell, estimator: EstimatorRecord, previous: Manifest | None) -> str:
    for old in previous.cells if previous else ():
        if previous is None or (old.dgp, old.sample_size) != (cell.dgp, cell.sample_size):
            continue
        if old.design != cell.design:
            return f"the DGP '{cell.dgp}', its target or the horizons changed"
        for before in previous.estimators_of(old):
            if before.label == estimator.label and before.design != estimator.design:
                keys = sorted(
                    key
                    for key in {*before.options, *estimator.options}
                    if before.options.get(key) != estimator.options.get(key)
                )
                return (
                    f"the estimator '{estimator.label}' changed in {', '.join(keys)} "
                    "(under a new label it would be added beside the old one)"
                )
    return f"the DGP '{cell.dgp}' or the estimator '{estimator.label}' changed"
