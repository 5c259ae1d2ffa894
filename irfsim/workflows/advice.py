"""Which estimator and interval suit these data: a Monte Carlo study of processes fitted to them."""

import json
import math
import textwrap
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from irfsim import __version__
from irfsim.advice import files, wording
from irfsim.advice.adviser import Adviser
from irfsim.advice.answer import build_answer
from irfsim.advice.decision import Decision, Rule
from irfsim.advice.details import appendix, candidates_table
from irfsim.advice.limits import require_supported
from irfsim.advice.risks import split_cautions
from irfsim.config.sources import ConfigSource
from irfsim.config.spec import Application, load_application
from irfsim.config.writing import to_yaml
from irfsim.core import shell
from irfsim.core.notices import show_notices
from irfsim.empirical.first_stage import first_stage
from irfsim.empirical.fitting import require_feasible
from irfsim.empirical.notebook import displayed_table
from irfsim.empirical.pages import in_html
from irfsim.errors import IrfsimError
from irfsim.plugins.interpreter import interpreters_stopped
from irfsim.report import page_formats
from irfsim.report.formats import markdown
from irfsim.report.kinds import TABLES
from irfsim.report.render import render
from irfsim.report.table import Table
from irfsim.runner.task import one_thread
from irfsim.store.locations import default_directory, file_stem
from irfsim.store.reader import StoredRun
from irfsim.store.writer import previous_manifest
from irfsim.workflows import running
from irfsim.workflows.estimation import fit, shell_command


@dataclass(frozen=True)
class Advice:
    answer: files.Answer
    run: StoredRun
    adviser: Adviser
    decision: Decision

    def scores(self) -> Table:
        """Every criterion in every scenario: of the estimators that the spec names, or of all."""
        named = None if self.answer["standard_set"] else self._labels("own")
        return self._table(self.run.manifest.tables[1] | {"by_scenario": "rmse"}, named)

    def format(self, format: str, details: bool = False) -> str:
        """The answer. With `details`, or as a document, the tables and the appendix follow."""
        if format == "json":
            return json.dumps(self.answer, indent=2, ensure_ascii=False)
        if format == "csv":
            return render(self.scores(), format)
        if format == "text" and not details:
            return wording.as_text(self.answer)
        shown = self._labels("own", "is_estimate", "is_interval")
        tables = [self._table(definition, shown) for definition in self.run.manifest.tables]
        paragraph = f"For a paper's appendix: {appendix(self.answer)}"
        opening = f"{wording.as_text(self.answer, whole=True)}\n\n{textwrap.fill(paragraph, 100)}"
        if format == "latex":
            opening = "\n".join(f"% {line}" for line in opening.splitlines())
        elif format == "markdown":
            prose = page_formats.markdown_prose(f"{wording.as_prose(self.answer)}\n\n{paragraph}")
            opening = "\n\n".join([f"# {markdown.escape(self.answer['title'])}", *prose])
        rendered = [render(t, format) for t in (candidates_table(self.answer), *tables)]
        return "\n".join([f"{opening}\n", *rendered])

    def _labels(self, *roles: str) -> list[str]:
        scores = self.answer["candidates"]
        return [each["estimator"] for each in scores if any(each[role] for role in roles)]

    def _table(self, definition: dict[str, Any], labels: list[str] | None) -> Table:
        return TABLES.build(definition | {"estimators": labels}).build(self.run)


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
    level: float | None = None,
    bias_weight: float = 0.5,
) -> pa.Table:
    """Diagnose a spec's intervals and recommend an estimator, by simulating DGPs fitted to data.

    `spec` and `data` are as for `estimate`; the rest are the flags of `irfsim advise`. The table
    has a row for each scenario ("overall" first), group of horizons and estimator, with rmse,
    median_error, bias, coverage and length, each with its `_se` and its `_rank`. Its estimators are
    those that the spec names, or else all the candidates. Its `schema.metadata` has the answer, in
    words under `answer` and as JSON under `json`, whose `report` is the recommended entry for
    `estimators`. A notebook shows the answer and the candidates.
    """
    advice = run_advice(
        spec,
        data,
        reps=reps,
        jobs=jobs,
        config=config,
        out=out,
        overwrite=overwrite,
        quiet=quiet,
        level=level,
        bias_weight=bias_weight,
    )
    metadata = {"answer": wording.as_text(advice.answer), "json": advice.format("json")}
    opening, candidates = (
        wording.as_text(advice.answer, whole=True),
        candidates_table(advice.answer),
    )
    table = advice.scores().data.replace_schema_metadata(metadata)
    return displayed_table(table, lambda: in_html(candidates, opening=opening))


@interpreters_stopped()
def run_advice(
    spec: ConfigSource,
    data: Any,
    *,
    reps: int = 100,
    jobs: int | None = None,
    config: str | Path | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    quiet: bool = False,
    level: float | None = None,
    bias_weight: float = 0.5,
) -> Advice:
    """Write the study's config, run it, decide, and write the recommended spec."""
    _check_flags(reps, level, bias_weight)
    application = load_application(spec, data)
    require_supported(application)
    require_feasible(application)
    name = application.spec.settings.name
    study_file = Path(f"{file_stem(f'{name}_advice')}.yaml" if config is None else config)
    folder = default_directory(f"{name}_advice") if out is None else Path(out)
    workspace = files.Workspace(study_file, config is not None, folder, overwrite)
    show_notices(application.dataset.notices, quiet)
    rule = Rule(level or _own_level(application), bias_weight)
    with one_thread():
        adviser = Adviser.prepare(application, rule, study_file.parent)
    runs: list[StoredRun] = []

    def simulate(study: dict[str, Any]) -> StoredRun:
        afresh, path = workspace.save_study(study), workspace.study
        if not runs:
            replaced = " It replaces the earlier advice." if afresh and folder.exists() else ""
            show_notices([f"the study is in {path}, to edit and to cite.{replaced}"], quiet)
        running.run_and_judge(
            path, None, None, jobs, folder, afresh, None, None, None, quiet, False, brief=True
        )
        runs.append(StoredRun(folder))
        return runs[-1]

    previous = None if overwrite else previous_manifest(folder)
    stored = [record.label for record in previous.estimators] if previous else []
    command = ""
    if isinstance(spec, str | Path) and application.dataset.files:
        command = f"{shell_command('advise', spec, application.dataset.files)} --reps {reps}"
        command += f" --level {level}" * (level is not None)
        command += f" --bias-weight {bias_weight}" * (bias_weight != Rule.bias_weight)
    decision = adviser.decide(simulate, reps, command, stored)
    answer, run = build_answer(adviser, decision), runs[-1]
    recommended = _write_spec(application, answer, workspace, spec, quiet)
    where = run.manifest.name if out is None else str(out)
    answer |= {
        "title": run.manifest.title,
        "replications": reps,
        "version": __version__,
        "spec": str(recommended),
        "run": str(run.path),
        "estimate_command": _estimate_command(recommended, data),
        "report_command": shell.join(["irfsim", "report", where]),
        **_on_the_data(recommended, data, answer),
    }
    files.store_answer(run, answer)
    return Advice(answer, run, adviser, decision)


def _check_flags(reps: int, level: float | None, bias_weight: float) -> None:
    if reps < 2:
        raise IrfsimError("--reps must be at least 2. Leave it out for 100.")
    if level is not None and not 0 < level < 1:
        raise IrfsimError(f"--level {level:g} is not between 0 and 1. Write 90% as 0.9.")
    if not 0 <= bias_weight <= 1:
        raise IrfsimError("--bias-weight must be from 0 to 1. Leave it out for 0.5, the MSE.")


def _own_level(application: Application) -> float:
    levels = [entry.estimator.interval_level() for entry in application.spec.estimators]
    return max(filter(None, levels), default=Rule.level)


def _write_spec(
    application: Application,
    answer: files.Answer,
    workspace: files.Workspace,
    source: ConfigSource,
    quiet: bool,
) -> Path:
    name = f"{application.spec.settings.name}_recommended"
    keys = dict(application.spec.document.without("estimators"))
    wanted = workspace.study.with_name(f"{file_stem(name)}.yaml")
    path = workspace.save_spec(
        keys | {"name": name, "estimators": [answer["report"]]},
        wanted,
        Path(source) if isinstance(source, str | Path) else None,
    )
    if path != wanted:
        notice = f"{wanted} is yours or another run's, so the recommended spec is in {path}."
        show_notices([notice], quiet)
    return path


def _estimate_command(spec: Path, data: Any) -> str:
    given = data if isinstance(data, list | tuple) else [data]
    paths = [str(each) if isinstance(each, str | Path) else "FILE" for each in given]
    return shell.join(["irfsim", "estimate", str(spec), *(w for p in paths for w in ("--data", p))])


def _on_the_data(spec: Path, data: Any, answer: files.Answer) -> dict[str, Any]:
    """What `estimate` gives for the recommended spec, and for the estimator with the lowest error.
    JSON has no infinity, so that is null."""
    try:
        fitted = fit(spec, data, quiet=True)
    except IrfsimError as error:
        failure = [f"The recommended spec fails on the data: {error}"]
        return {
            "responses": [],
            "cautions": failure,
            "report_first_stage_f": None,
            "simulated_risks": [],
            "other_cautions": failure,
        }
    records = fitted.to_arrow().to_pylist()
    if answer["estimate"]["label"] != answer["report"]["label"]:
        other = to_yaml({"extends": spec.name, "estimators": [answer["estimate"]]}, "")
        # The file lies beside the spec, from which a plug-in's path starts.
        with suppress(IrfsimError), files.staged(other, spec) as path:
            records = fit(path, data, quiet=True).to_arrow().to_pylist() + records
    strength = first_stage(fitted._application, fitted._results)
    responses = [
        {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in record.items()}
        for record in records
    ]
    return {
        "responses": responses,
        "cautions": fitted.cautions,
        "report_first_stage_f": strength and strength.value,
        **split_cautions(fitted._findings),
    }
