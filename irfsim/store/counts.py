"""What each cell of a run needed to reach its `precision`, in words."""

import math

from irfsim.store.manifest import Cell, Manifest

_LISTED = 20


def describe_counts(manifest: Manifest) -> list[str]:
    """A sentence on the whole run, and a line for each cell that has stopped."""
    if not manifest.precision:
        return []
    stopped = [cell for cell in manifest.cells if cell.replications]
    short = sum(bool(manifest.shortfalls(cell)) for cell in stopped)
    empty = sum(not cell.largest_errors for cell in stopped)
    kinds = {
        "reached it": len(stopped) - short - empty,
        f"fell short at the limit of {manifest.replications:,} replications": short,
        "had no such statistic": empty,
        "did not finish": len(manifest.cells) - len(stopped),
    }
    wanted = ", ".join(f"{name} {target:g}" for name, target in manifest.precision.items())
    tally = ", ".join(f"{n:,} cell{'s' * (n > 1)} {words}" for words, n in kinds.items() if n)
    stopped.sort(key=lambda cell: bool(cell.largest_errors) and not manifest.shortfalls(cell))
    lines = [f"Precision ({wanted}): {tally}.", *(_line(manifest, c) for c in stopped[:_LISTED])]
    if len(stopped) > _LISTED:
        lines.append(f"  ... and {len(stopped) - _LISTED:,} more, which `irfsim.status` lists.")
    return lines


def _line(manifest: Manifest, cell: Cell) -> str:
    parts, short = [f"{manifest.count(cell):,} replications"], manifest.shortfalls(cell)
    for name, target in manifest.precision.items():
        if (error := cell.largest_errors.get(name)) is None:
            parts.append(f"no estimator has a finite {name}")
        elif math.isinf(error):
            parts.append(f"{name} falls short, with too few estimates to give its error")
        elif name in short:
            needed = float(f"{manifest.count(cell) * (error / target) * (error / target):.2g}")
            parts.append(f"{name} falls short at {error:.3g} and would need about {needed:,.0f}")
        else:
            parts.append(f"{name} {error:.3g}")
    return f"  {cell.dgp}, T = {cell.sample_size}: {'; '.join(parts)}"
