"""A small study, and ways to vary it, for the tests of the runner and the reports."""

import copy

import pyarrow.parquet as pq
import yaml

DGP = {
    "kind": "var",
    "label": "persistent",
    "variables": ["x", "y"],
    "coefficients": [[[0.9, 0.0], [0.5, 0.5]]],
    "covariance": [[1.0, 0.3], [0.3, 1.0]],
}
SHORT = {"kind": "var", "label": "short", "lags": 1}
LONG = {"kind": "var", "label": "long", "lags": 4}
STUDY = {
    "name": "small",
    "seed": 3,
    "replications": 60,
    "sample_sizes": [50, 80],
    "horizon": 4,
    "dgps": [DGP],
    "target": {"identification": "recursive", "impulse": "x", "responses": ["y"]},
    "estimators": [SHORT, LONG],
}
KEYS = ["dgp", "sample_size", "estimator", "response", "replication", "horizon"]


def study(**changes):
    return copy.deepcopy(STUDY | changes)


def write_study(folder, **changes):
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study(**changes), sort_keys=False), encoding="utf-8")
    return path


def plugin(folder, source, label="mine", **options):
    """The entry of an estimator `estimate`, whose source is written into `folder`."""
    (folder / "mine.py").write_text(source)
    return {"kind": "plugin", "label": label, "function": f"{folder}/mine.py:estimate", **options}


def draws(run):
    """As a user reads them, in a fixed order."""
    frame = pq.read_table(run / "draws").to_pandas()
    return frame.sort_values(KEYS).reset_index(drop=True)


def files(run):
    return {path.name: path.stat().st_mtime_ns for path in (run / "draws").glob("*.parquet")}
