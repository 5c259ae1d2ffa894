"""Sign restrictions, beside the same VAR's bootstrap and beside plain code."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import yaml

import irfsim
from benchmarks.measure import in_turn
from benchmarks.page import duration, ratio, table
from benchmarks.plain import signs
from benchmarks.workloads import real_or_random_walks
from irfsim.config.spec import SPECS

TITLE = "Sign restrictions"
_PERIODS = 468
_SPEC = yaml.safe_load((SPECS / "uhlig.yaml").read_text("utf-8"))
_NAMES = _SPEC["data"]["variables"]


def _fit(data: np.ndarray, intervals: list[Any], **keys: Any) -> Callable[[], object]:
    spec = _SPEC | {"estimators": [_SPEC["estimators"][0] | {"intervals": intervals}]} | keys
    return partial(irfsim.fit, spec, dict(zip(_NAMES, data.T, strict=True)), quiet=True)


def text(quick: bool) -> list[str]:
    data, real = real_or_random_walks("uhlig_2005.csv", _NAMES, _PERIODS)
    source = "Uhlig's data" if real else "six random walks, which stand in for Uhlig's data"
    draws, looped = (50, 2) if quick else (1000, 50)
    credible = {"kind": "credible", "level": 0.68, "draws": draws}
    resampled = {"kind": "bootstrap", "draws": 2 * draws}
    bootstrap, uniform, plain_uniform, robust, plain_robust = in_turn(
        _fit(data, [resampled], target={"impulse": "funds_rate"}),
        _fit(data, [credible, "identified_set"]),
        partial(signs.band_and_set, data, draws, 200),
        _fit(data, [credible | {"prior": "robust"}]),
        partial(signs.posterior_sets, data, looped),
        rounds=1 if quick else 5,
    )
    rows = (
        (
            work,
            duration(ours),
            ratio(ours / bootstrap),
            duration(plain),
            ratio(plain / ours),
        )
        for work, ours, plain in (
            ("Uniform rotations and the exact bounds", uniform, plain_uniform),
            ("The robust interval", robust, plain_robust * draws / looped),
        )
    )
    return [
        f"CPU time of `irfsim.fit` for the shipped spec `uhlig` on {source}: a VAR(12) in six "
        f"variables with 24 sign restrictions, 61 horizons and {draws:,} posterior draws. Several "
        "rotations are accepted for the average draw. The same VAR's recursive bootstrap, with "
        f"{2 * draws:,} draws and no bias correction, takes {duration(bootstrap)}.",
        table(("Work", "irfsim", "Times the bootstrap", "NumPy loop", "Speed-up"), rows),
        "The loop tries all rotations of a draw at once, and finds each bound with SciPy's "
        "non-negative least squares. It skips the harder bounds, those of responses that the "
        f"restrictions sign strictly. Its robust interval is timed on {looped} draws and scaled.",
    ]
