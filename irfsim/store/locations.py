"""Where runs go, and which one a command means."""

import re
from contextlib import suppress
from pathlib import Path

from irfsim.core.options import digest
from irfsim.errors import StoreError, suggest
from irfsim.store.manifest import MANIFEST

RUNS = Path("results", "runs")
_LATEST = RUNS / ".latest"
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³])(\..*)?", re.IGNORECASE)
"""Names that Windows keeps for its devices, with any suffix."""


def file_stem(text: str) -> str:
    """A user's text as one safe path component. Different texts stay different."""
    stem = re.sub(r"[^\w=+.-]+", "_", text).strip("._-")[:60]
    if _DEVICE.fullmatch(stem):
        return f"{stem.replace('.', '_')}_{digest(text)[:6]}"
    return stem if stem == text and stem else f"{stem}_{digest(text)[:6]}".lstrip("_")


def default_directory(name: str) -> Path:
    if _DEVICE.fullmatch(name) and Path(name).name == name and (RUNS / name / MANIFEST).is_file():
        return RUNS / name  # as the first release named it
    return RUNS / file_stem(name)


def remember(path: Path) -> None:
    """Note the latest run, wherever it went, if this folder has a `results/runs`."""
    with suppress(OSError):
        _LATEST.write_text(str(path), encoding="utf-8")


def find_run(run: str | Path | None) -> Path:
    """A directory, the name of a run under `results/runs`, or by default the latest run."""
    manifests = list(RUNS.glob(f"*/{MANIFEST}"))
    if run is not None:
        for path in (Path(run), default_directory(str(run))):
            if (path / MANIFEST).is_file():
                return path
        if Path(run).is_dir():
            return Path(run)
        hint = (
            suggest(Path(run).stem, [path.parent.name for path in manifests]) if manifests else ""
        )
        raise StoreError(f"no run at {run}. {hint or 'Make one with `irfsim run CONFIG`.'}")
    with suppress(OSError):
        noted = Path(_LATEST.read_text(encoding="utf-8"))
        if (noted / MANIFEST).is_file():
            return noted
    if not manifests:
        raise StoreError(
            f"no run under {RUNS}. Name a run's directory, or make one with `irfsim run CONFIG`."
        )
    return max(manifests, key=lambda path: path.stat().st_mtime_ns).parent
