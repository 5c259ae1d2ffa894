"""What a user waits for: whole commands, by the clock, so run this on an idle machine."""

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Comparison
from benchmarks.release import HERE, python, release

_SPEC = "horizon: 12\ntarget: {identification: recursive, impulse: x}\n"


def _estimates(code: Path, folder: Path) -> tuple[float, float]:
    """The seconds of the first `estimate` with the standard set, and of a later one."""
    cache = tempfile.mkdtemp(dir=folder)
    empty_cache = {"IRFSIM_CACHE_DIR": cache, "NUMBA_CACHE_DIR": cache}
    python(code, "-m", "compileall", "-q", "irfsim")  # as installing does
    line = ("-m", "irfsim", "estimate", folder / "spec.yaml", "--data", folder / "sample.csv")
    first, *later = (python(code, *line, environment=empty_cache).seconds for _ in range(4))
    return first, min(later)


def _workers(code: Path, folder: Path) -> tuple[float, float]:
    """The seconds of `choi_chudik` on two workers and on one, each the better of two runs."""
    line = ("-m", "irfsim", "run", "choi_chudik", "--overwrite", "--out", folder / "run")
    python(code, *line, "--reps", 8)
    times: dict[int, list[float]] = {2: [], 1: []}
    for jobs in itertools.chain(times, times):
        times[jobs].append(python(code, *line, "--jobs", jobs).seconds)
    return min(times[2]), min(times[1])


def comparisons() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "spec.yaml").write_text(_SPEC, encoding="utf-8")
        python(HERE, "-m", "irfsim", "simulate", "bivariate", "--out", folder / "sample.csv")
        ours, theirs = (_estimates(code, folder) for code in (HERE, release()))
        then = "the first release"
        yield Comparison("The first `estimate`, by the clock", ours[0], theirs[0], then, 2)
        yield Comparison("A later `estimate`, by the clock", ours[1], theirs[1], then, 1 / 0.7)
        work = "`choi_chudik` on two workers, by the clock"
        yield Comparison(work, *_workers(HERE, folder), "one worker", 1.85)
        yield Comparison(f"{work}, in {then}", *_workers(release(), folder), "one worker")


if __name__ == "__main__":
    for each in comparisons():
        print(f"{each.work}: {each.ours:.2f} s against {each.baseline:.2f} s, {each.ratio:.2f}")
