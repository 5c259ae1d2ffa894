"""The study `interval_validity`: that it leaves nothing out, and a quick part of it."""

import contextlib
import itertools
from typing import get_args

import pytest
import yaml

import irfsim
from irfsim.config.sources import STUDIES
from irfsim.config.study import load_study
from irfsim.core.estimator import ESTIMATORS, all_cautions, interval_kinds
from irfsim.core.interval import BANDS
from irfsim.core.target import QUANTITIES, SCHEMES, Scale
from irfsim.core.text import matches
from irfsim.report.verdicts import Reason, verdicts
from irfsim.store.reader import StoredRun
from tests.support import script
from validation.interval_validity.design import settings
from validation.interval_validity.pairings import pairings
from validation.interval_validity.writing import MARK

TEXT = (STUDIES / "interval_validity.yaml").read_text(encoding="utf-8")


def first_round():
    config = yaml.load(TEXT, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return config | {"dgps": [dgp | {"sweep": {"burn_in": [100]}} for dgp in config["dgps"]]}


@pytest.fixture(scope="module")
def study():
    with contextlib.chdir(STUDIES):
        return load_study(first_round())


def test_the_config_is_what_the_registries_give(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text(TEXT.partition(MARK)[0] + MARK + "stale", encoding="utf-8")
    script("validation/interval_validity/__main__.py", config)
    assert config.read_text("utf-8") == TEXT, "run `make docs`, and then `make interval_validity`"


def is_accepted(kind, interval, identification):
    if identification == "signs":
        return interval in ("credible", "delta")
    if identification in ("max_share", "short_run", "volatility"):
        return interval in ("bootstrap", "credible")
    return interval != "identified_set" and (interval, identification) != (
        "anderson_rubin",
        "observed",
    )


def test_every_kind_has_every_interval_under_every_identification(study):
    tried = {
        (each.kind, each.interval.kind, case.problem.identification)
        for case in study.cases
        for each in (study.estimators[position].estimator for position in case.estimators)
    }
    assert tried == {
        combination
        for kind, model in ESTIMATORS.kinds().items()
        if kind != "plugin"
        for combination in itertools.product(
            [kind], interval_kinds(model), model.capabilities.identifications()
        )
        if is_accepted(*combination)
    }


def test_every_scale_quantity_and_band_is_there(study):
    problems = [case.problem for case in study.cases]
    assert {(p.identification, p.target.scale) for p in problems} >= set(
        itertools.product(("recursive", "observed", "instrument", "long_run"), get_args(Scale))
    )
    assert {p.identification for p in problems} == set(SCHEMES.names())
    assert {p.quantity.kind for p in problems} == set(QUANTITIES.names())
    assert {entry.estimator.interval.band for entry in study.estimators} == set(BANDS.kinds())


def test_no_subject_is_lost_to_a_refusal():
    subjects = {setting.subject for setting in settings()}
    assert {each.subject for each in settings() if next(pairings(each), None)} == subjects


def test_every_reason_is_a_caution_that_is_printed(study):
    printed = {
        caution.topic
        for case in study.cases
        if case.entry.label.endswith("GARCH burn_in=100")
        for position in case.estimators
        for caution in all_cautions(study.estimators[position].estimator, case.problem)
    }
    for reason in study.tables[0]["reasons"]:
        assert reason["topic"] in printed, reason["name"]


# By DGP: the bootstraps to run beside all its formulas.
QUICK = {
    "VARs: recursive sd, GARCH": (),
    "VARs: instrument unit, normal": ("var proxy bootstrap block efron",),
    "VARs: long_run sd, normal": ("var bootstrap iid efron", "var credible"),
    "Projections: observed sd, GARCH": (),
    "Projections: recursive unit, normal": ("lp bootstrap block hall",),
    "Distributed lags: recursive sd, normal": ("shock_lp bootstrap iid hall",),
    "Distributed lags: observed unit, normal": ("jlp bootstrap iid hall",),
    "Many controls: long_run sd, normal": (),
    "Matching: recursive sd, normal": (),
    "Multipliers: instrument, GARCH": (),
    "Variance shares: recursive, normal": (),
    "Trends and dummies: instrument, normal": (),
    "States: threshold observed, GARCH": (),
    "Weak instrument: response, normal": (),
    "Bands: recursive, normal": (),
}


def quick_config():
    """The first round of some DGPs, at twice the replications."""
    config = first_round()
    config["dgps"] = [dgp for dgp in config["dgps"] if dgp["label"] in QUICK]
    entries = []
    for entry, dgp in itertools.product(config["estimators"], QUICK):
        label = f"{dgp} burn_in=100"
        intervals = [
            each
            for each in entry["intervals"]
            if f"{entry['label']} {each['label']}" in QUICK[dgp]
            or not ("draws" in each or each["kind"] == "block_bootstrap")
        ]
        slow = dgp.startswith("Many controls") and entry["kind"] != "base_lp"
        if intervals and not slow and any(matches(label, p) for p in entry["dgps"]):
            entries.append(entry | {"dgps": [label], "intervals": intervals})
    return config | {"estimators": entries, "replications": 200, "figures": []}


def test_a_quick_part_holds_or_is_cautioned(tmp_path):
    config = quick_config()
    irfsim.run(config, out=tmp_path / "run", jobs=1, quiet=True)
    run = StoredRun(tmp_path / "run")
    reasons = [Reason(**reason) for reason in config["tables"][0]["reasons"]]
    cells = [(cell, run.manifest.estimators_of(cell)) for cell in run.manifest.cells]
    found = {(v.dgp, v.estimator[:-4]): v for v in verdicts(run, cells, reasons, "burn_in")}
    assert {(dgp, label) for dgp, labels in QUICK.items() for label in labels} <= found.keys()
    assert [v for v in found.values() if None in v.failures] == []
    for dgp, label, reason in [
        ("VARs: recursive sd, GARCH", "var delta robust", "Clustered volatility"),
        ("VARs: recursive sd, GARCH", "var volatility_robust", None),
        ("Projections: observed sd, GARCH", "lp hc1", "Clustered volatility"),
        ("Projections: observed sd, GARCH", "lp volatility_robust", None),
        ("Weak instrument: response, normal", "var proxy anderson_rubin", None),
    ]:
        verdict = found[dgp, label]
        assert list(verdict.failures) == ([reason] if reason else []), verdict
