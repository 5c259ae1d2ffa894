"""The estimators and intervals that advice compares: the spec's, and rivals that deserve to win."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from irfsim.advice.files import relative_path
from irfsim.advice.lags import LagOrders
from irfsim.advice.source import spec_terms
from irfsim.config import rivals
from irfsim.config.document import Block
from irfsim.config.entries import EstimatorEntry
from irfsim.config.rivals import ANDERSON_RUBIN, ROBUST, Entry
from irfsim.config.spec import Application
from irfsim.core.estimator import Estimator
from irfsim.plugins.python import GivenFunction
from irfsim.plugins.user_code import file_of

_FEWEST_DRAWS = 40
_BOOTSTRAP = {"kind": "bootstrap"}
_BLOCKS = _BOOTSTRAP | {"resampling": "block"}
_STUDENTIZED = _BOOTSTRAP | {"method": "percentile_t", "errors": "volatility_robust"}
_NEWEY_WEST = {"kind": "newey_west", "lags": "h+1"}


@dataclass(frozen=True)
class Candidate:
    entry: Entry
    """For a spec's `estimators`, with its label."""
    estimator: Estimator
    point_label: str
    """The name of its estimate alone."""
    is_own: bool = False
    """Whether `estimate` runs it on the spec as it stands."""
    twin: str | None = None
    """For an interval that is dear to simulate: the cheap candidate with the same estimate. It is
    simulated only if that one's errors leave it a chance."""
    draws: int | None = None
    """The few draws with which its interval is simulated."""

    @property
    def label(self) -> str:
        return str(self.entry["label"])

    @property
    def level(self) -> float | None:
        return self.estimator.interval_level()

    @property
    def allows_for_volatility(self) -> bool:
        return ROBUST["kind"] in self.entry.get("interval", {}).values()

    @property
    def stretch(self) -> float:
        """The length of a normal interval from `draws` over the true one, by Blom's formula."""
        from scipy.special import ndtri

        if self.draws is None or self.level is None:
            return 1.0
        tail = (1 - self.level) / 2
        return float(ndtri((tail * (self.draws + 1) - 0.375) / (self.draws + 0.25)) / ndtri(tail))

    def simulated(self, draws: int | None = None) -> Entry:
        """At Weibull's quantiles a pivot's coverage is exact with any number of draws."""
        if self.draws is None:
            return self.entry
        few = {"draws": draws or self.draws, "quantiles": "weibull"}
        return self.entry | {"interval": self.entry["interval"] | few}

    def as_estimate(self) -> Entry:
        entry = {key: value for key, value in self.entry.items() if key != "interval"}
        return entry | {"label": self.point_label}


def build_candidates(
    application: Application, ladder: LagOrders, level: float, directory: Path
) -> list[Candidate]:
    """The spec's first. `directory` is where the entries will be written."""
    spec, problem = application.spec, application.problem
    named = bool(spec.settings.estimators)
    found = [_own(entry, directory, named) for entry in spec.estimators]
    listed = (_panel if problem.units else _time_series)(application, ladder)
    offered = {
        f"{name}, {method}" if method else name: (name, options | _at(interval, level))
        for name, options, method, interval in listed
    }
    served = rivals.serving(
        {label: options for label, (_, options) in offered.items()},
        application.dataset,
        problem,
        spec.document.place,
        spec_terms(application),
    )
    for entry in served:
        if any(entry.estimator == other.estimator or entry.label == other.label for other in found):
            continue
        few, alone = _few_draws(entry.estimator), entry.estimator.without_interval()
        twins = (
            c.label for c in found if c.twin is None and c.estimator.without_interval() == alone
        )
        twin = next(twins, None) if few else None
        options = _portable(entry, directory)
        found.append(Candidate(options, entry.estimator, offered[entry.label][0], False, twin, few))
    return found


Listed = list[tuple[str, Entry, str, Entry | None]]
"""The name and options of an estimate, and those of its interval, if any."""


def _time_series(application: Application, ladder: LagOrders) -> Listed:
    dataset, problem = application.dataset, application.problem
    short, usual, long = ladder.short, ladder.usual, ladder.long

    def named(name: str, lags: int, **options: Any) -> tuple[str, Entry]:
        kind = "lp" if "LP" in name else "var"
        corrected = {"bias_correction": True} if "BC" in name else {}
        proxy = {"instrument": "proxy"} if "Proxy" in name else {}
        base = rivals.bvar(dataset, problem, lags) | {"draws": 0} if "BVAR" in name else {}
        return f"{name}({lags})", {"kind": kind, "lags": lags} | base | corrected | proxy | options

    by_bic = {"kind": "var", "lags": "bic", "max_lags": usual}
    listed: Listed = [
        *((*named("VAR", lags), "", None) for lags in (short, usual)),
        (*named("BC VAR", short), "", None),
        (*named("LP", usual), "", None),
        ("BIC VAR", by_bic, "", None),
        (f"AIC VAR up to {long}", {"kind": "var", "lags": "aic", "max_lags": long}, "", None),
        *((*named("BVAR", lags), "", None) for lags in ladder.candidates),
        (*named("VAR", long), "robust", ROBUST),
        (*named("BC VAR", usual), "robust", ROBUST),
        (*named("LP", short), "robust", ROBUST),
        (*named("BC LP", usual), "robust", ROBUST),
        (*named("BVAR", long), "credible", {"kind": "credible"}),
        (*named("BC VAR", usual), "bootstrap", _BOOTSTRAP),
    ]
    if problem.instrumented:
        listed += [
            *((*named("Proxy SVAR", lags), "", None) for lags in (short, usual)),
            (*named("BC Proxy SVAR", short), "", None),
            ("BIC Proxy SVAR", by_bic | {"instrument": "proxy"}, "", None),
            *((*named("Proxy BVAR", lags), "", None) for lags in ladder.candidates),
            (*named("Proxy SVAR", long), "Anderson-Rubin", ANDERSON_RUBIN),
            (*named("VAR", long), "Anderson-Rubin", ANDERSON_RUBIN),
            (*named("LP", short), "Anderson-Rubin", ANDERSON_RUBIN),
            (*named("BC LP", usual), "Anderson-Rubin", ANDERSON_RUBIN),
            (*named("Proxy SVAR", long), "block bootstrap", _BLOCKS),
        ]
    else:
        # These are dear, and with an instrument the sets above are the safer use of the time.
        listed += [
            (*named("BC VAR", long), "robust", ROBUST),
            (*named("BC LP", long), "robust", ROBUST),
            (*named("BC VAR", long), "bootstrap", _BOOTSTRAP),
            (*named("BC LP", usual), "bootstrap", _BOOTSTRAP),
            (*named("BC LP", usual), "robust bootstrap", _STUDENTIZED),
        ]
    if problem.quantity.kind == "multiplier" or problem.state is not None:
        listed += [(*named("LP", lags), "Newey-West", _NEWEY_WEST) for lags in (short, usual)]
    if problem.state is None:
        return listed
    listed.append((*named("LP", usual), "robust", ROBUST))
    # An Anderson-Rubin set for the difference between regimes is too conservative to compete.
    return [one for one in listed if one[1]["kind"] == "lp" and one[3] != ANDERSON_RUBIN]


def _panel(application: Application, ladder: LagOrders) -> Listed:
    """The effects, exposure and form are those of the spec's first estimator."""
    first = application.spec.estimators[0].estimator.definition()
    kept = {key: first[key] for key in ("effects", "exposure", "form", "interact") if key in first}
    return [
        (name, options | kept, method, interval)
        for lags in sorted({ladder.short, ladder.usual})
        for name, options, method, interval in rivals.panel_forms(application.problem, lags)
    ]


def _at(interval: Entry | None, level: float) -> Entry:
    return {} if interval is None else {"interval": interval | {"level": level}}


def _few_draws(estimator: Estimator) -> int | None:
    """For an interval made of draws: the fewest that reach its tails."""
    interval = estimator.interval
    if interval is None or "quantiles" not in type(interval).model_fields:
        return None
    return max(8 * math.ceil((2 / (1 - interval.level) - 1.001) / 8), _FEWEST_DRAWS)


def _own(entry: EstimatorEntry, directory: Path, named: bool) -> Candidate:
    """What the spec names is simulated as it stands."""
    few = None if named else _few_draws(entry.estimator)
    options = _portable(entry, directory)
    return Candidate(options, entry.estimator, entry.point_label, True, None, few and 2 * few)


def _portable(entry: EstimatorEntry, directory: Path) -> Entry:
    """An entry that stands alone: with its terms, its one interval, and the paths of users'
    functions as seen from `directory`."""
    estimator = entry.estimator
    options = _plain(entry.block.without("dgps", "label", "interval", "intervals"), entry)
    if "function" in options:
        options |= _paths_from(directory, entry.block)
    options |= estimator.model_dump(mode="json", include=set(estimator.terms.given_terms()))
    if estimator.interval is not None:
        options["interval"] = estimator.interval.definition()
    return {"label": entry.label, **options}


def _plain(value: Any, entry: EstimatorEntry) -> Any:
    if isinstance(value, GivenFunction):
        raise entry.block.place.error(
            f"`advise` writes its study to a file, which cannot hold the function of "
            f"'{entry.label}'. Save the function, and name it as `file.py:function`."
        )
    if isinstance(value, Block):
        return {key: _plain(item, entry) for key, item in value.items()}
    return list(value) if isinstance(value, list) else value


def _paths_from(directory: Path, plug_in: Block) -> Entry:
    origin, reference = plug_in.places["function"].file.parent, plug_in["function"]

    def moved(path: str) -> str:
        return relative_path(origin / path, directory)

    paths: Entry = {}
    if file := file_of(reference):
        paths["function"] = moved(file) + reference.removeprefix(file)
    if plug_in.get("files"):
        paths["files"] = [moved(str(name)) for name in plug_in["files"]]
    if (folder := moved(plug_in.get("folder") or "")) != "." or "folder" in plug_in:
        paths["folder"] = folder
    return paths
