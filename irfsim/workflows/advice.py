"""Which estimator suits these data: a Monte Carlo study of processes fitted to them."""

import hashlib
import os
import shlex
from pathlib import Path
from typing import Any

import pyarrow as pa

from irfsim.config import entries
from irfsim.config.document import Block
from irfsim.config.rivals import usual_lags
from irfsim.config.sources import ConfigSource
from irfsim.config.spec import Application, load_application
from irfsim.config.writing import to_yaml
from irfsim.core.streams import Streams
from irfsim.data.var_spread import MOVING_AVERAGE_SIZE, longest_order, var_spread
from irfsim.errors import DataError, IrfsimError, OptionError
from irfsim.report.table import Table
from irfsim.report.tables.ranking import PooledScores
from irfsim.runner.task import one_thread
from irfsim.store.locations import file_stem
from irfsim.store.reader import StoredRun
from irfsim.workflows import running
from irfsim.workflows.estimation import require_feasible, shell_command, show_notices

_LONG_RUN_ROOT = 0.99
_SCENARIOS = {
    "short lags": "the VAR whose lags the BIC chooses",
    "long lags": "a VAR with more lags than is usual",
    "uncertain": "draws from the flat-prior posterior of the short VAR and of one of middle length",
    "moving average": "those two VARs with a random moving-average part, whose coefficients have "
    f"a standard deviation of {MOVING_AVERAGE_SIZE} standard errors",
    "invertible": "those two VARs with the instrument as white noise whose lags predict nothing, "
    "as the proxy SVAR assumes",
}


def advise(
    spec: ConfigSource,
    data: Any,
    *,
    reps: int = 100,
    jobs: int | None = None,
    config: str | Path | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    quiet: bool = False,
) -> pa.Table:
    """Rank a spec's estimators, or a standard set, on processes fitted to data.

    `spec` and `data` are as for `estimate`; the rest are the flags of `irfsim advise`. The table
    has a row for each scenario ("overall" first), group of horizons and estimator, with rmse,
    median_error, bias, coverage and length, each with its `_se` and its `_rank`.
    """
    path = run_advice(
        spec, data, reps=reps, jobs=jobs, config=config, out=out, overwrite=overwrite, quiet=quiet
    )
    return all_scores(path).data


def all_scores(path: Path) -> Table:
    """Every criterion in every scenario."""
    run = StoredRun(path)
    return PooledScores(groups=run.manifest.tables[0]["groups"], by_scenario="rmse").build(run)


def run_advice(
    spec: ConfigSource,
    data: Any,
    *,
    reps: int,
    jobs: int | None,
    config: str | Path | None,
    out: str | Path | None,
    overwrite: bool,
    quiet: bool = False,
) -> Path:
    """Write the study's config, run it, and return the run's directory."""
    if reps < 2:
        raise IrfsimError("--reps must be at least 2. Leave it out for 100.")
    application = load_application(spec, data)
    _require_supported(application)
    show_notices(application.dataset.notices, quiet)
    name = f"{application.spec.settings.name}_advice"
    path = Path(f"{file_stem(name)}.yaml" if config is None else config)
    with one_thread():
        study = {"name": name} | _study(application, spec, reps, path.parent)
    _write(study, path, overwrite)
    show_notices([f"the study is in {path}, to edit and to cite."], quiet)
    return running.run(path, jobs=jobs, out=out, overwrite=overwrite, quiet=quiet)


def _require_supported(application: Application) -> None:
    spec, problem = application.spec, application.problem
    with spec.about_data():
        if problem.parameters:
            raise OptionError(
                ("target", "parameters"),
                "a fitted VAR has no true value for a model's parameters. Study the model's own "
                "DGP with `irfsim run`.",
            )
        if problem.controls:
            raise OptionError(
                "controls",
                "`advise` simulates no wide panel. Make a DGP with `irfsim calibrate --kind "
                "factor_model`, and study it with `irfsim run`.",
            )
        if problem.identification == "instrument" and problem.scale == "sd":
            raise OptionError(
                ("target", "scale"),
                "where the shock is not invertible, its standard deviation has no true value to "
                "compare with. Use `scale: unit`.",
            )
        if problem.has_external_series and 0 in problem.responses:
            raise OptionError(
                ("target", "responses"), f"for advice, leave out '{problem.names[0]}'."
            )


def _study(
    application: Application, source: ConfigSource, reps: int, directory: Path
) -> dict[str, Any]:
    settings, problem, dataset = application.spec.settings, application.problem, application.dataset
    samples = application.samples
    span = samples.external_span()
    values = samples.data[0, span]
    most = longest_order(*values.shape)
    if most < 2:
        raise DataError(
            f"the sample, {dataset.span(span)}, is too short for advice on {values.shape[1]} "
            f"series: that needs {4 * values.shape[1] + 4} periods. Use fewer variables or more "
            "periods."
        )
    estimators = application.spec.estimators
    require_feasible(application)
    lags = max(usual_lags(dataset), *(_lags(entry) for entry in estimators))
    scenarios = var_spread(
        values,
        problem.names,
        min(lags + max(4, lags // 2), most),
        instrumented=problem.identification == "instrument",
        radius=_LONG_RUN_ROOT if problem.identification == "long_run" else 1.0,
        generator=Streams(settings.seed, range(1), "advice")[0],
    )
    dgps = {label: dgp for members in scenarios.values() for label, dgp in members.items()}
    target = problem.target.model_dump(mode="json", exclude_defaults=True)
    if problem.has_external_series:
        missed = {"unobserved": [span.start, samples.periods - span.stop]}
        wrapper = {"kind": "augmented_var", **(missed if len(values) < samples.periods else {})}
        dgps = {label: wrapper | {"process": dgp} for label, dgp in dgps.items()}
        target["scale"] = problem.scale
    groups = _horizon_groups(problem.horizons)
    shown = ["rmse", *["coverage"] * any(e.estimator.interval_level() for e in estimators)]
    horizons = {"horizons": list(problem.horizons)} if settings.horizons else {}
    origin = ""
    if isinstance(source, str | Path) and dataset.files:
        command = shell_command("advise", source, dataset.files)
        origin = f"\n`{command} --reps {reps}` wrote this study's config and ran it.\n"
    return {
        "title": f"Advice: {settings.title or ' and '.join(dataset.files) or settings.name}",
        "notes": _notes(application, span, list(scenarios)) + origin,
        "seed": settings.seed,
        "replications": reps,
        "sample_sizes": [samples.periods],
        "horizon": problem.horizon,
        **horizons,
        "target": {"identification": problem.identification} | target,
        "estimators": [_portable(entry, directory) for entry in estimators],
        "tables": [
            {"kind": "ranking", "groups": groups},
            {"kind": "scores", "groups": groups},
            *(
                {"kind": "scores", "by_scenario": criterion, "groups": groups}
                for criterion in shown
            ),
        ],
        "figures": [{"kind": kind, "dgps": ["short lags: *", "long lags: *"]} for kind in shown],
        "dgps": [{"label": label, **dgp} for label, dgp in dgps.items()],
    }


def _lags(entry: entries.EstimatorEntry) -> int:
    lags = getattr(entry.estimator, "lags", 0)
    return lags if isinstance(lags, int) else getattr(entry.estimator, "max_lags", 0)


def _horizon_groups(horizons: tuple[int, ...]) -> dict[str, list[int]]:
    """The first sixth, up to the half, and the rest."""
    cuts = [-1, max(horizons[-1] // 6, 1), horizons[-1] // 2, horizons[-1]]
    parts = [[h for h in horizons if max(cuts[: i + 1]) < h <= cuts[i + 1]] for i in range(3)]
    return {
        "-".join(map(str, sorted({part[0], part[-1]}))): [part[0], part[-1]]
        for part in parts
        if part
    }


def _portable(entry: entries.EstimatorEntry, directory: Path) -> dict[str, Any]:
    """An estimator's entry, with the paths of users' functions as seen from `directory`."""

    def moved(value: Any, origin: Path) -> Any:
        if isinstance(value, Block):
            return {key: moved(item, value.places[key].file.parent) for key, item in value.items()}
        if isinstance(value, str) and (file := value.rpartition(":")[0]).endswith(".py"):
            return Path(os.path.relpath(origin / file, directory)).as_posix() + value[len(file) :]
        return value

    return {"label": entry.label} | moved(entry.block.without("dgps", "label"), Path())


def _notes(application: Application, span: slice, names: list[str]) -> str:
    dataset, settings = application.dataset, application.spec.settings
    files = ", ".join(f"{name} (SHA-256 {sha[:12]})" for name, sha in dataset.files.items())
    paragraphs = [
        settings.notes.strip(),
        f"The DGPs are fitted to {', '.join(application.problem.names)} of {files or 'the data'}, "
        f"over {dataset.span(span)}. They are linear, with normal shocks of constant variance, and "
        "any explosive root is shrunk away. The scenarios are:",
        "\n".join(f"- {name}: {_SCENARIOS[name]}." for name in names),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _write(study: dict[str, Any], path: Path, overwrite: bool) -> None:
    """A config that this wrote is replaced, unless it has been edited since."""

    def stamp(body: str) -> str:
        return f"# Written by `irfsim advise` ({hashlib.sha256(body.encode()).hexdigest()[:12]})."

    if path.exists() and not overwrite:
        first, _, rest = path.read_text(encoding="utf-8", errors="replace").partition("\n")
        if first != stamp(rest):
            raise IrfsimError(
                f"{path} has been edited. Run it with `irfsim run {shlex.quote(str(path))}`, or "
                "replace it with --overwrite, or choose another file with --config."
            )
    body = to_yaml(study, "Edit it and give it to `irfsim run`.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{stamp(body)}\n{body}", encoding="utf-8")
