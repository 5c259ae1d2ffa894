"""Running, checking and forecasting a study."""

from pathlib import Path

from irfsim.config.sources import ConfigSource
from irfsim.config.study import load_study
from irfsim.errors import IrfsimError
from irfsim.runner import machine
from irfsim.runner.execution import Execution
from irfsim.runner.forecast import forecast
from irfsim.runner.plan import Plan, Shard
from irfsim.runner.progress import duration
from irfsim.store.changes import stale_chunks
from irfsim.store.chunks import by_key, list_chunks
from irfsim.store.locations import default_directory, remember
from irfsim.store.writer import previous_manifest


def run(
    config: ConfigSource,
    *,
    reps: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    first_dgps: int | None = None,
    shard: Shard | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> Path:
    """Run what is missing of a study, and return its directory.

    `config` is a path, the name of a shipped study, or a dict with a config's keys. `shard` is
    (I, N), with I from 1 to N. The other arguments are the flags of `irfsim run`.
    """
    _check_flags(jobs, shard, overwrite)
    plan = Plan(load_study(config, replications=reps, seed=seed, first_dgps=first_dgps))
    path = _directory(plan, out)
    try:
        Execution(plan, jobs, shard, scheduler, quiet).run(path, overwrite)
    finally:
        remember(path)
    return path


def dry_run(
    config: ConfigSource,
    *,
    reps: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    first_dgps: int | None = None,
    shard: Shard | None = None,
) -> str:
    """Describe the work, time and disk that `run` would need. Nothing is written."""
    _check_flags(jobs, shard, overwrite)
    plan = Plan(load_study(config, replications=reps, seed=seed, first_dgps=first_dgps))
    path, manifest = _directory(plan, out), plan.manifest
    stored = [] if overwrite else list_chunks(path / manifest.keep)
    stale_chunks(path, manifest, previous_manifest(path), stored)
    expected = forecast(plan, by_key(stored), shard)
    workers = max(min(jobs or machine.usable_cores(), expected.tasks), 1)
    return "\n".join(
        [
            f"{manifest.name}: {plan.describe()}.",
            *plan.notices(),
            f"Work: {expected.fits:,} estimations in {expected.tasks:,} tasks.",
            f"Time: about {duration(expected.cpu_seconds / workers)} on {workers} worker(s), "
            f"or {duration(expected.cpu_seconds)} of one core, extrapolated from a short probe.",
            f"Disk: about {_bytes(expected.disk_bytes)} of {manifest.keep} in {path}.",
        ]
    )


def validate(config: ConfigSource) -> str:
    """Check a config without running it, and describe it. Raises `IrfsimError` if it is bad."""
    plan = Plan(load_study(config))
    return "\n".join([f"{plan.manifest.name} is valid: {plan.describe()}.", *plan.notices()])


def _directory(plan: Plan, out: str | Path | None) -> Path:
    return default_directory(plan.manifest.name) if out is None else Path(out)


def _check_flags(jobs: int | None, shard: Shard | None, overwrite: bool) -> None:
    if jobs is not None and jobs < 1:
        raise IrfsimError("--jobs must be at least 1. Leave it out to use every core.")
    if shard is not None and not 1 <= shard[0] <= shard[1]:
        raise IrfsimError(
            f"--shard {shard[0]}/{shard[1]} does not exist. Shards run from 1/N to N/N."
        )
    if shard is not None and shard[1] > 1 and overwrite:
        raise IrfsimError(
            "--overwrite with --shard would delete the other shards' work. Use a new directory."
        )


def _bytes(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size / 1e3:.0f} kB"
