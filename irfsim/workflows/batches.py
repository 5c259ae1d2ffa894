"""Watching and joining the parts of a batch job."""

import sys
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from irfsim.errors import IrfsimError
from irfsim.store.corrections import corrected_since
from irfsim.store.counts import describe_counts
from irfsim.store.locations import find_run, remember
from irfsim.store.manifest import Manifest, read_manifest
from irfsim.store.merge import merge_runs
from irfsim.store.reader import StoredRun
from irfsim.store.survey import Removal, survey

_LISTED = 20


def status(run: str | Path | None = None) -> pa.Table:
    """The replications done and missing, for each DGP, sample size and estimator.

    Under `precision`, `fell_short` names the statistics whose Monte Carlo error was still too large
    at the upper limit. A cell that has not stopped counts as missing all up to that limit.
    """
    stored = StoredRun(find_run(run))
    records = []
    for cell, estimator in stored.pairs():
        gaps = stored.missing(cell, estimator)
        missing = sum(map(len, gaps))
        records.append(
            {
                "dgp": cell.dgp,
                "sample_size": cell.sample_size,
                "estimator": estimator.label,
                "n_done": stored.replications(cell) - missing,
                "n_missing": missing,
                "missing": ", ".join(f"{gap.start}-{gap.stop - 1}" for gap in gaps),
            }
        )
        if stored.manifest.precision:
            records[-1]["fell_short"] = ", ".join(stored.manifest.shortfalls(cell))
    return pa.Table.from_pylist(records)


def format_status(run: str | Path | None = None) -> str:
    path = find_run(run)
    manifest = read_manifest(path)
    notices = corrected_since(manifest)
    found = survey(path, manifest)
    misplaced = [why for why in found.leaving.values() if why is not Removal.OLD_COLUMNS]
    if extra := len(misplaced) + len(found.strays):
        notices.append(
            f"{extra:,} file(s) among the results are damaged, repeated or no part of the design, "
            "and would mislead other programs."
        )
    if notices:
        notices.append("Repeat the `irfsim run` command to put that right.")
    if found.with_errors:
        labels = ", ".join(map(repr, found.with_errors))
        notices.append(
            f"Some replications of {labels} are errors: see `irfsim run --retry-errors`."
        )
    return "\n".join([_progress(path, manifest), *describe_counts(manifest), *notices])


def _progress(path: Path, manifest: Manifest) -> str:
    records = status(path).to_pylist()
    done, missing = (sum(record[key] for record in records) for key in ("n_done", "n_missing"))
    up_to = "up to " if manifest.precision else ""
    size = f"{len(manifest.cells):,} cell(s) of {up_to}{manifest.replications:,} replications"
    undecided = manifest.precision and not all(cell.replications for cell in manifest.cells)
    if not (missing or undecided):
        return f"{path} is complete: {size}, {done:,} estimations done."
    lacking: dict[tuple[str, int, int, str], list[str]] = {}
    for record in (record for record in records if record["n_missing"]):
        key = (record["dgp"], record["sample_size"], record["n_missing"], record["missing"])
        lacking.setdefault(key, []).append(record["estimator"])
    share = min(done / (done + missing), 0.999)
    lines = [
        f"{path} is partial: {size}, {done:,} estimations done ({share:.1%}), "
        f"{up_to}{missing:,} missing."
    ]
    for (dgp, periods, count, spans), labels in list(lacking.items())[:_LISTED]:
        who = ", ".join(labels) if len(labels) <= 3 else f"{len(labels)} estimators"
        shown = spans if len(spans) <= 40 else f"{spans[:40].rpartition(',')[0]}, ..."
        lines.append(f"  {dgp}, T = {periods}, {who}: {up_to}{count:,} missing ({shown})")
    lines += [f"  ... and {len(lacking) - _LISTED:,} more"] * (len(lacking) > _LISTED)
    shards = "" if manifest.precision else ", or its shards,"
    return "\n".join([*lines, f"Repeat the `irfsim run` command{shards} to finish."])


def merge(runs: Sequence[str | Path], out: str | Path) -> Path:
    """Join runs of one config, such as its shards, into the directory `out`."""
    if not runs or isinstance(runs, str):
        raise IrfsimError("give a list of the runs to merge.")
    for notice in merge_runs([find_run(run) for run in runs], Path(out)):
        print(notice, file=sys.stderr)
    remember(Path(out))
    return Path(out)
