"""Advice on data sets from each known process, and every candidate's true performance there.

Raw scores are stored, so a decision rule can be judged again without simulating.
"""

import tempfile
import time
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from irfsim.advice.candidates import Candidate
from irfsim.advice.evidence import Evidence, Scoring
from irfsim.advice.lags import LagOrders
from irfsim.advice.wording import reported
from irfsim.config.document import read_document
from irfsim.config.entries import dgp_blocks, dgp_entries
from irfsim.core.dgp import DGP
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.options import digest
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Target
from irfsim.runner.task import one_thread
from irfsim.workflows.advice import run_advice
from validation.backtest.simple_rule import simple_rule

_VAR = {"label": "own VAR", "kind": "var", "lags": 4, "interval": {"kind": "delta"}}
_LP = {"label": "own LP", "kind": "lp", "lags": 4, "interval": {"kind": "newey_west"}}
_PANEL_LP = _LP | {"kind": "panel_lp", "lags": 2, "interval": {"kind": "driscoll_kraay"}}
REPLICATIONS, BOOTSTRAPPED, DRAWS = 600, 300, 79
"""Behind a true figure; fewer for an interval made of draws; and its draws."""
MOST_DATA_SETS = 100
MASKS = ("as_estimate", "as_interval", "stretch", "projections", "defaults")


@dataclass(frozen=True)
class Process:
    name: str
    half: str
    periods: int
    dgp: DGP
    problem: Problem

    def samples(self, replications: range) -> Samples:
        """The data sets are the first of the replications that give the truth."""
        streams = Streams(1, replications, f"backtest/{self.name}")
        return self.dgp.simulate(self.problem, self.periods, streams)

    def spec(self) -> dict[str, Any]:
        problem = self.problem
        target = problem.target.model_dump(mode="json", exclude_defaults=True)
        if problem.identification == "observed":
            target |= {"identification": "observed", "impulse": problem.names[0]}
        elif problem.identification == "instrument":
            target["instrument"] = problem.names[0]
        target["responses"] = [problem.names[column] for column in problem.responses]
        spec = {"name": "own", "horizon": problem.horizon, "target": target}
        if problem.units:
            return spec | {"data": {"unit": "unit", "period": "period"}, "estimators": [_PANEL_LP]}
        return spec | {"estimators": [_LP] if problem.state else [_VAR, _LP]}

    def data_set(self, number: int) -> dict[str, np.ndarray]:
        problem, samples = self.problem, self.samples(range(number, number + 1))
        names = (*problem.names, *problem.extras) if problem.state else problem.names
        columns = {name: samples.series(problem, name).ravel() for name in names}
        if problem.units:
            columns["unit"], columns["period"] = np.indices(samples.data.shape[1:3]).reshape(2, -1)
        return columns


def known_processes() -> list[Process]:
    found = []
    for block in dgp_blocks(read_document(Path(__file__).parent / "processes.yaml")):
        (entry,), design = dgp_entries([block]), block["provenance"]
        target = Target(**(entry.dgp.default_target() | block["target"]))
        problem = entry.dgp.pose(target, range(design["horizon"] + 1))
        entry.dgp.check(problem)
        found.append(Process(block["label"], design["half"], design["periods"], entry.dgp, problem))
    return found


def advise_on(process: Process, number: int) -> dict[str, Any]:
    """`advise` as it ships, with its default flags."""
    data, started = process.data_set(number), time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        files = {"config": Path(folder, "study.yaml"), "out": Path(folder, "run")}
        advice = run_advice(process.spec(), data, jobs=1, quiet=True, **files)  # type: ignore
    decision, adviser = advice.decision, advice.adviser
    candidates = {c.label: _described(c, adviser.ladder) for c in adviser.candidates}
    averaged, interval = simple_rule(adviser)
    means = [candidates[label]["entries"][0] for label in averaged]
    return {
        "seconds": time.process_time() - started,
        "evidence": {f.name: _plain(getattr(decision.evidence, f.name)) for f in fields(Evidence)},
        "masks": {key: _plain(getattr(decision, key)) for key in MASKS},
        "cautioned": bool(advice.answer["other_cautions"]),
        "candidates": candidates,
        "simple_interval": interval,
        "simple_estimate": {"entries": means, "key": digest(means)} if means else None,
        "outside": [
            not record["lower"] <= record["estimate"] <= record["upper"]
            for record in reported(advice.answer)
            if record["shape"] == "interval"
        ],
    }


def _described(candidate: Candidate, ladder: LagOrders) -> dict[str, Any]:
    """Its rule names its lags by their place on the ladder, which is the same in every process."""
    rule = candidate.label
    for name in ("short", "usual", "long"):
        lags = getattr(ladder, name)
        rule = rule.replace(f"({lags})", f"({name})").replace(f"up to {lags}", f"up to {name}")
    entry = {key: value for key, value in candidate.simulated(DRAWS).items() if key != "label"}
    stretch = replace(candidate, draws=candidate.draws and DRAWS).stretch
    return {"rule": rule, "entries": [entry], "stretch": stretch, "key": digest([entry])}


def true_scores(process: Process, entries: list[dict[str, Any]]) -> dict[str, Any]:
    """The scores of the entries' mean in the process itself, and its results on each data set."""
    drawn = "draws" in entries[0].get("interval", {})
    replications = range(BOOTSTRAPPED if drawn else REPLICATIONS)
    problem, scoring = process.problem, Scoring.of(process.problem)
    truth, samples = process.dgp.truth(problem, process.periods), _samples(process, replications)
    with one_thread():
        results = [
            ESTIMATORS.build(entry).apply(samples, problem, Streams(1, replications, "truth"))
            for entry in entries
        ]
    draws = replace(results[0], estimate=np.mean([each.estimate for each in results], axis=0))
    scores = scoring.score(draws, truth)
    if draws.lower is not None:
        with np.errstate(invalid="ignore"):
            scores["covered"] = scoring.pooled(draws.covers(truth)[:MOST_DATA_SETS])
    return {name: _plain(values) for name, values in scores.items()}


_SIMULATED: dict[tuple[str, range], Samples] = {}


def _samples(process: Process, replications: range) -> Samples:
    if any(name != process.name for name, _ in _SIMULATED):
        _SIMULATED.clear()
    if (key := (process.name, replications)) not in _SIMULATED:
        _SIMULATED[key] = process.samples(replications)
    return _SIMULATED[key].take(slice(None))


def _plain(values: Any) -> Any:
    return values.tolist() if isinstance(values, np.ndarray | np.generic) else values
