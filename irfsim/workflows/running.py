"""Running, checking and forecasting a study."""

import sys
import time
from collections.abc import Sequence
from pathlib import Path

from irfsim.config.sources import STUDIES, ConfigSource, shipped
from irfsim.config.study import load_study
from irfsim.errors import IrfsimError
from irfsim.kernels import preparing
from irfsim.plugins.interpreter import interpreters_stopped
from irfsim.runner import ahead, machine
from irfsim.runner.execution import Execution
from irfsim.runner.forecast import forecast
from irfsim.runner.memory import in_words
from irfsim.runner.notices import study_notices
from irfsim.runner.plan import Plan, Shard
from irfsim.runner.progress import duration
from irfsim.runner.review import Review
from irfsim.runner.stopping import keep_counts
from irfsim.runner.task import execute
from irfsim.runner.wanted_diagnostics import check_diagnostics
from irfsim.statistics.precision import FIRST_CHECK
from irfsim.store.changes import require_continuation
from irfsim.store.corrections import corrected_since
from irfsim.store.locations import default_directory, remember
from irfsim.store.survey import survey
from irfsim.store.writer import previous_manifest, retry_rule

_UPPER_LIMITS = (
    "These figures are upper limits. Under `precision` a cell stops as soon as its Monte Carlo "
    f"errors are small enough, which may be after {FIRST_CHECK} replications."
)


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
    retry_errors: bool = False,
    recompute: str | Sequence[str] = (),
) -> Path:
    """Run what is missing of a study, and return its directory.

    `config` is a path, the name of a shipped study, or a dict with a config's keys, in which a
    plug-in's `function` may be the function itself. `shard` is (I, N), with I from 1 to N. The
    other arguments are the flags of `irfsim run`.
    """
    flags = (reps, seed, jobs, out, overwrite, first_dgps, shard, scheduler, quiet, retry_errors)
    path, failure = run_and_judge(config, *flags, recompute)
    if failure and not quiet:
        print(f"Notice: {failure}", file=sys.stderr)
    return path


@interpreters_stopped()
def run_and_judge(
    config: ConfigSource,
    reps: int | None,
    seed: int | None,
    jobs: int | None,
    out: str | Path | None,
    overwrite: bool,
    first_dgps: int | None,
    shard: Shard | None,
    scheduler: str | None,
    quiet: bool,
    retry_errors: bool,
    recompute: str | Sequence[str] = (),
    brief: bool = False,
) -> tuple[Path, str]:
    """`run`, with a sentence if every estimate failed, which the command treats as an error."""
    _check_flags(jobs, shard, overwrite, retry_errors)
    plan = Plan(load_study(config, replications=reps, seed=seed, first_dgps=first_dgps))
    _require_no_shards(plan, shard)
    if scheduler is None:
        plan.memory.require_room()
    path, execution = _directory(plan, out), Execution(plan, jobs, shard, scheduler, quiet, brief)
    review = _review(plan, path, recompute, shard)
    try:
        execution.run(review, overwrite, retry_errors)
    finally:
        remember(path)
    failure = f"every estimate in {path} failed. `irfsim tabulate --table failures` says why."
    return path, failure if execution.all_failed else ""


@interpreters_stopped()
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
    retry_errors: bool = False,
    recompute: str | Sequence[str] = (),
) -> str:
    """Describe the work, time and disk that `run` would need. Nothing is written."""
    _check_flags(jobs, shard, overwrite, retry_errors)
    plan = Plan(load_study(config, replications=reps, seed=seed, first_dgps=first_dgps))
    _require_no_shards(plan, shard)
    path, manifest = _directory(plan, out), plan.manifest
    plan.memory.require_room()
    previous, done, corrected = previous_manifest(path), {}, []
    review = _review(plan, path, recompute, shard)
    if not overwrite:
        require_continuation(path, manifest, previous, plan.cell_design)
        stale = review.before_run(previous, lambda tasks: map(execute, tasks)).stale
        retry = retry_rule(manifest, previous, retry_errors)
        keep_counts(path, manifest, previous, stale, retry)
        stored = survey(path, manifest, retry).done
        done = {key: chunks for key, chunks in stored.items() if key not in stale}
        corrected = corrected_since(previous) if previous else []
    expected = forecast(plan, done, shard)
    workers = max(
        min(jobs or machine.usable_cores(), expected.tasks, plan.memory.workers_that_fit()), 1
    )
    return "\n".join(
        [
            f"{manifest.name}: {plan.describe()}.",
            *_notices(plan),
            *corrected,
            *review.notices,
            *([_UPPER_LIMITS] if plan.precision and expected.tasks else []),
            f"Work: {expected.fits:,} estimations in {expected.tasks:,} tasks.",
            f"Time: about {duration(expected.cpu_seconds / workers)} on {workers} worker(s), "
            f"or {duration(expected.cpu_seconds)} of one core, extrapolated from a short probe.",
            f"Disk: about {in_words(expected.disk_bytes)} of {manifest.keep} in {path}.",
        ]
    )


@interpreters_stopped()
def validate(config: ConfigSource) -> str:
    """Check a config without running it, and describe it. Raises `IrfsimError` if it is bad."""
    plan = Plan(load_study(config))
    plan.memory.require_room()
    return "\n".join([f"{plan.manifest.name} is valid: {plan.describe()}.", *_notices(plan)])


def compile_kernels(configs: Sequence[ConfigSource], jobs: int | None) -> str:
    """Compile what these configs need or, given none, what the shipped studies do."""
    from irfsim.kernels.cache import writable_folder

    _check_flags(jobs, None, False, False)
    if (folder := writable_folder()) is None:
        raise IrfsimError("no folder for kernels can be written. Name one in IRFSIM_CACHE_DIR.")
    started = time.monotonic()
    first = None if configs else 100  # the thousands of DGPs of a family need the same kernels
    studies = (load_study(each, first_dgps=first) for each in configs or shipped(STUDIES).values())
    announce = preparing.preparation.announce or (lambda: None)
    ahead.compile_for(map(Plan, studies), jobs or machine.usable_cores(), announce)
    return f"The kernels are ready in {folder}, after {duration(time.monotonic() - started)}."


def _notices(plan: Plan) -> list[str]:
    return study_notices(plan) + check_diagnostics(plan, lambda tasks: map(execute, tasks))


def _directory(plan: Plan, out: str | Path | None) -> Path:
    return default_directory(plan.manifest.name) if out is None else Path(out)


def _review(plan: Plan, path: Path, labels: str | Sequence[str], shard: Shard | None) -> Review:
    if shard is not None and shard[1] > 1 and labels:
        raise IrfsimError(
            "--recompute with --shard would undo the other shards' work. Leave out --shard."
        )
    return Review(plan, path, [labels] if isinstance(labels, str) else labels)


def _require_no_shards(plan: Plan, shard: Shard | None) -> None:
    if plan.precision and shard is not None and shard[1] > 1:
        raise IrfsimError(
            "--shard does not go with `precision`, because no shard sees all the replications that "
            "decide where a cell stops. Leave out --shard, perhaps for --scheduler, or delete "
            "`precision` from the config."
        )


def _check_flags(jobs: int | None, shard: Shard | None, overwrite: bool, retry: bool) -> None:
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
    if shard is not None and shard[1] > 1 and retry:
        raise IrfsimError(
            "--retry-errors with --shard would undo the other shards' retries. Leave out --shard."
        )
