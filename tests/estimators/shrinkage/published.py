"""The data sets and estimates of Li, Plagborg-Møller and Wolf's replication programs."""

import json
from dataclasses import dataclass

import numpy as np

from tests.support import fit_data

SCHEMES = {"observed": "observed", "iv": "instrument", "recursive": "recursive"}
STATIONARY = [f"stationary_{scheme}" for scheme in SCHEMES]
LEVELS = [f"levels_{scheme}" for scheme in SCHEMES]


@dataclass
class Case:
    data: np.ndarray
    names: list
    target: dict
    values: dict

    def fit(self, estimator, seed=0):
        return fit_data(estimator, self.data, self.names, self.target, 20, seed)

    def response(self, estimator, seed=0):
        return self.fit(estimator, seed).estimate[0, 0]


def load(shared, name):
    folder = shared / "methods" / "reference"
    header, *rows = (folder / f"{name}_data.csv").read_text().splitlines()
    names = header.split(",")
    values = json.loads((folder / f"{name}_estimates.json").read_text())
    target = {
        "identification": SCHEMES[values["scheme"]],
        "impulse": names[values["normalising_column"] - 1],
        "responses": [names[values["response_column"] - 1]],
        "scale": "unit",
    }
    if values["scheme"] == "iv":
        target["instrument"] = names[0]
    return Case(np.loadtxt(rows, delimiter=","), names, target, values)


def gap(ours, theirs):
    """The largest error, over the largest entry."""
    return np.abs(np.asarray(ours) - theirs).max() / np.abs(theirs).max()
