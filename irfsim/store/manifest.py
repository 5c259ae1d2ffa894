"""`manifest.json`: all that is needed to make sense of a run's chunks."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, PlainSerializer, ValidationError

from irfsim.core.dgp import Invertibility, Tags
from irfsim.errors import StoreError
from irfsim.store.files import anchored

FORMAT_VERSION = 2
"""Raise it with each new column or status, so that no earlier release adds chunks without it."""
MANIFEST = "manifest.json"

Keep = Literal["draws", "summaries"]
_MaybeInfinite = Annotated[float, PlainSerializer(lambda x: x if math.isfinite(x) else "inf")]


class EstimatorRecord(BaseModel):
    label: str
    design: str
    """A hash of the options."""
    code: str = ""
    """A hash of a plug-in's source."""
    options: dict[str, Any]
    definition: dict[str, Any] = {}
    """The options that differ from their defaults."""
    level: float | None = None
    tags: Tags = {}


class Cell(BaseModel):
    """One DGP at one sample size."""

    dgp: str
    sample_size: int
    design: str
    """A hash of the seed, the DGP, the sample size and the target."""
    code: str = ""
    kind: str = ""
    """The DGP's. The first release did not record it: ask `Manifest.dgp_kinds`."""
    identification: str
    shock: str
    """The size of the shock, in words."""
    responses: list[str]
    horizons: list[int | None]
    """[None] where the target is a model's parameters."""
    truth: list[list[float]]
    """One row for each response, one entry for each of `horizons`."""
    truth_se: list[list[float]] | None = None
    """Its Monte Carlo standard error, where the truth is simulated."""
    identified_set: list[list[list[float]]] | None = None
    """Under sign restrictions, the population's lower and upper bounds, laid out as `truth`."""
    fixed: list[tuple[int, int]] = []
    """The positions in `truth` that hold by construction."""
    estimators: list[int]
    """Positions in `Manifest.estimators`."""
    infeasible: dict[str, str] = {}
    """Reasons, by estimator label."""
    cautions: dict[str, list[str]] = {}
    caution_topics: dict[str, list[str]] = {}
    """The topic of each of those cautions. Earlier releases stored none."""
    """What to know before trusting an estimator here, by its label."""
    revisions: dict[str, int] = {}
    """How many corrections the results have had, by estimator label; none by default."""
    tags: Tags = {}
    truth_kind: str = ""
    """The DGP's key `truth`, if it has one."""
    dgp_cautions: tuple[str, ...] = ()
    """What to know about the truth, whichever estimator is scored against it."""
    invertibility: Invertibility | None = None
    need_invertibility: tuple[str, ...] = ()
    """The labels of the estimators that need an invertible shock, if this one is not."""
    replications: int | None = None
    """Under `precision`, the count at which the cell has stopped. Ask `Manifest.count`."""
    largest_errors: dict[str, _MaybeInfinite] = {}
    """The Monte Carlo errors at that count, of the statistics that `precision` names."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.responses), len(self.horizons)

    def fixed_mask(self) -> np.ndarray:
        mask = np.zeros(self.shape, dtype=bool)
        for position in self.fixed:
            mask[position] = True
        return mask

    def truths(self) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """What `Replications` takes after the draws."""
        population = None if self.identified_set is None else np.array(self.identified_set)
        return np.array(self.truth), self.fixed_mask(), population

    @property
    def is_set_identified(self) -> bool:
        return self.identification == "signs"


class Published(BaseModel):
    source: str
    replications: int | None = None
    figures: list[dict[str, str]]


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    name: str
    title: str = ""
    notes: str = ""
    seed: int
    replications: int
    """Of each cell; under `precision`, the upper limit."""
    precision: dict[str, float] = {}
    keep: Keep
    faults_stop: bool = False
    """Whether a fault of the machine stops the run. The first release stored it as `error`."""
    command: str
    """A command that repeats the run, free of the machine's paths."""
    config: dict[str, Any]
    """The config with its includes and overrides applied; it runs as it stands."""
    versions: dict[str, str]
    hardware: str
    stream_draws: list[float] | None = None
    """A few random numbers, which show whether NumPy still draws the same. Earlier releases stored
    none."""
    estimators: list[EstimatorRecord]
    cells: list[Cell]
    tables: list[dict[str, Any]] = []
    figures: list[dict[str, Any]] = []
    published: Published | None = None

    def estimators_of(self, cell: Cell) -> list[EstimatorRecord]:
        return [self.estimators[position] for position in cell.estimators]

    def pairs(self) -> Iterator[tuple[Cell, EstimatorRecord]]:
        return ((cell, estimator) for cell in self.cells for estimator in self.estimators_of(cell))

    def count(self, cell: Cell) -> int:
        """A cell's replications. Until `precision` has stopped the cell, the upper limit."""
        return cell.replications or self.replications

    def shortfalls(self, cell: Cell) -> dict[str, float]:
        """The Monte Carlo errors that were still above their `precision` at the upper limit."""
        return {n: error for n, error in cell.largest_errors.items() if error > self.precision[n]}

    def dgp_kinds(self, cell: Cell) -> set[str]:
        """The kind of a cell's DGP or, where that was not recorded, each that it may be."""
        return {cell.kind} if cell.kind else {entry["kind"] for entry in self.config["dgps"]}

    def layout(self) -> tuple[Any, ...]:
        """Equal for two manifests that ask for the same chunks."""
        cells = [(c.dgp, c.design, c.code, c.estimators, c.revisions) for c in self.cells]
        estimators = [(e.label, e.design, e.code) for e in self.estimators]
        return self.replications, self.keep, cells, estimators


class DamagedManifest(StoreError):
    """The manifest is unreadable, or is some other program's."""


def read_manifest(directory: Path) -> Manifest:
    path = directory / MANIFEST
    remedy = "Repeat the `irfsim run` command to rebuild it; finished work is kept."
    try:
        content = json.loads(anchored(path).read_bytes())
        version = int(content["format_version"])
    except FileNotFoundError:
        raise StoreError(
            f"{directory} is not a run: it has no {MANIFEST}. Give the directory that "
            "`irfsim run` wrote."
        ) from None
    except (ValueError, KeyError, TypeError):
        raise DamagedManifest(f"{path} is damaged. {remedy}") from None
    if version > FORMAT_VERSION:
        raise StoreError(
            f"{path} has format version {version}, and this irfsim reads up to version "
            f"{FORMAT_VERSION}. Upgrade irfsim."
        )
    try:
        return Manifest.model_validate(content)
    except ValidationError:
        raise DamagedManifest(f"{path} is damaged. {remedy}") from None
