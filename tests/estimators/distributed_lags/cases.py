"""The estimators and DGPs that these tests share."""

import yaml

from irfsim.config.sources import CALIBRATIONS

PAPER = [
    {"kind": "parsimonious"},
    {"kind": "dl"},
    *({"kind": k, "variables": s} for k in ("adl", "shock_lp", "alp") for s in (1, 2, "all")),
    {"kind": "ardl"},
    *({"kind": "vardl", "variables": s} for s in (2, 3, "all")),
    {"kind": "jlp"},
    {"kind": "varx"},
]
EACH_KIND = [PAPER[i] for i in (0, 1, 3, 6, 10, 11, 12, 15, 16)]
TRIVARIATE = {
    "kind": "var",
    "variables": ["a", "b", "c"],
    "coefficients": [[[0.5, 0.2, 0.0], [0.2, 0.5, 0.1], [0.1, 0.3, 0.4]]],
    "covariance": [[1.0, 0.6, 0.2], [0.6, 2.0, 0.7], [0.2, 0.7, 1.0]],
    "intercept": [1.0, -2.0, 0.5],
}
OBSERVED = {"identification": "observed", "responses": ["x"]}


def name(options):
    return " ".join(map(str, options.values()))


def calibration(stem):
    options = yaml.safe_load((CALIBRATIONS / f"{stem}.yaml").read_text(encoding="utf-8"))
    return {key: value for key, value in options.items() if key != "provenance"}


def with_interval(options, draws=200):
    iterated = options["kind"] in ("ardl", "vardl", "varx")
    interval = {"kind": "bootstrap", "draws": draws} if iterated else {"kind": "newey_west"}
    return options | {"interval": interval}
