"""The corrections that changed what a built-in kind computes, and whose results they touch.

An entry's revision is the number of corrections that touch it. It is part of its chunks' names
and of no random stream. The table reads only a manifest, so an old run is judged without
building its estimators or running its plug-ins.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from irfsim.store.manifest import Cell, EstimatorRecord, Manifest


@dataclass(frozen=True)
class Correction:
    kinds: tuple[str, ...]
    """If empty, all kinds."""
    reason: str
    """What was wrong, as a clause."""
    touches: Callable[[dict[str, Any], Cell], bool] = lambda options, cell: True
    """Whether it changes the results, given the estimator's options, defaults included. A run
    lacks the options that were added after it was made, so read those with `get`."""
    of: Literal["estimator", "dgp"] = "estimator"
    """Whose `kinds` these are."""
    configs: Callable[[dict[str, Any], Cell], bool] = lambda config, cell: True
    """The same as `touches`, for what only the config tells."""


def _stops_short(config: dict[str, Any], cell: Cell) -> bool:
    return bool(config.get("horizons")) and max(config["horizons"]) < (config.get("horizon") or 0)


def _corrects_a_var(options: dict[str, Any], cell: Cell) -> bool:
    """Whether Pope's correction enters the estimate, or the VAR that generates its draws."""
    if options["kind"] == "var":
        return bool(options.get("bias_correction"))
    return (options.get("interval") or {}).get("kind") == "bootstrap"


def _has_ten_series(config: dict[str, Any], cell: Cell) -> bool:
    """Whether a DGP's variables and an estimator's controls and factors can add up to so many.
    An observed shock or an instrument may be the eleventh."""

    def most(section: str, key: str) -> int:
        given = [entry.get(key) for entry in config.get(section, ()) if isinstance(entry, dict)]
        counts = [len(each) if isinstance(each, list) else each for each in given]
        return max((count for count in counts if isinstance(count, int)), default=0)

    added = most("estimators", "controls") + most("estimators", "factors")
    sizes = [most("dgps", key) for key in ("variables", "observables", "size")]
    return max(*sizes, len(cell.responses)) + added >= 10


# Append only: stored runs count these. Each has a line in docs/upgrading.md.
CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        ("lp",),
        "the block bootstrap's interval was drawn towards the VAR's estimate",
        lambda options, cell: (options["interval"] or {}).get("resampling") == "block",
    ),
    Correction(
        ("minnesota_bvar", "glp_bvar", "bayesian_lp", "var_average"),
        "a proxy that never varied gave noise, and not the status `unidentified`",
        lambda options, cell: (
            options["instrument"] == "proxy" and cell.identification == "instrument"
        ),
    ),
    Correction(
        ("penalized_lp",),
        "the responses were smoothed up to the last of `horizons`, and not up to `horizon`",
        configs=_stops_short,
    ),
    Correction(
        ("dl", "adl"),
        "the shock's lags ended at the last of `horizons`, and not at `horizon`",
        configs=_stops_short,
    ),
    Correction(
        (),
        "a VAR with more than ten persistent series could pass for explosive, and so go without "
        "its bias correction",
        _corrects_a_var,
        configs=_has_ten_series,
    ),
)


def reasons(manifest: Manifest, cell: Cell, estimator: EstimatorRecord) -> list[str]:
    """The corrections that touch one estimator's results in one cell, oldest first."""

    def concerns(correction: Correction) -> bool:
        options = estimator.options
        kinds = manifest.dgp_kinds(cell) if correction.of == "dgp" else {options["kind"]}
        if correction.kinds and kinds.isdisjoint(correction.kinds):
            return False
        return correction.touches(options, cell) and correction.configs(manifest.config, cell)

    return [correction.reason for correction in filter(concerns, CORRECTIONS)]


def corrected_since(manifest: Manifest) -> list[str]:
    """A sentence for each correction that the run's results predate, naming the entries."""
    touched: dict[str, dict[str, None]] = {}
    for cell in manifest.cells:
        for estimator in manifest.estimators_of(cell):
            made_at = cell.revisions.get(estimator.label, 0)
            for reason in reasons(manifest, cell, estimator)[made_at:]:
                touched.setdefault(reason, {})[f"'{estimator.label}'"] = None
    return [
        f"The results of {', '.join(labels)} have been corrected since this run was made: {reason}."
        for reason, labels in touched.items()
    ]
