"""What a run's report says, whatever its format."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import yaml

from irfsim.report import contents, remarks
from irfsim.report.table import Measure, Table
from irfsim.store import arrays
from irfsim.store.manifest import Manifest
from irfsim.store.reader import StoredRun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LISTED_DGPS = 8


@dataclass(frozen=True)
class Section:
    title: str
    prose: str
    """Paragraphs, `- ` items and `code`, as in a config's notes."""
    figures: list[tuple[str, "Figure"]]


@dataclass(frozen=True)
class Page:
    title: str
    notes: str
    design: list[tuple[str, str]]
    estimators: Table | None
    """None if the tables sum them up, and so come first."""
    tables: list[Table]
    figures: list[tuple[str, "Figure"]]
    failures: Table
    commands: str
    provenance: list[tuple[str, str]]
    config: str
    cautions: list[str]
    opening: tuple[Section, ...] = ()
    """What comes right under the title."""


def build_page(run: StoredRun, report_command: str) -> Page:
    manifest = run.manifest
    tables = contents.tables(run, published=manifest.published is not None)
    listed = any(table["kind"] == "invertibility" for table in manifest.tables)
    led = contents.led_by_tables(run)
    # A page of advice must not seem to say that the shock in the user's data is invertible.
    relevant = (cell for cell in manifest.cells if not led or cell.truth_kind)
    if not listed and any(cell.invertibility for cell in relevant):
        tables += contents.tables(run, "invertibility")
    failures = contents.tables(run, "failures")[0]
    label = contents.partial_label(run)
    plotted = manifest.figures or (not led and manifest.cells[0].horizons != [None])
    return Page(
        (manifest.title or manifest.name) + (f" ({label})" if label else ""),
        manifest.notes,
        _design(manifest, remarks.replication_counts(run, manifest.cells)),
        None if led else _estimators(manifest),
        [table for table in tables if table != failures],
        contents.figures(run) if plotted else [],
        failures,
        f"{manifest.command}\n{report_command}",
        _provenance(run),
        _yaml(manifest.config),
        [*remarks.corrections(run), *remarks.cautions(run, () if led else None)],
    )


def _yaml(value: Any, inline: bool | None = None) -> str:
    width = 10**6 if inline else 100
    text = yaml.safe_dump(
        value, sort_keys=False, default_flow_style=inline, allow_unicode=True, width=width
    )
    return text.strip()


def _listing(values: Any, limit: int = _LISTED_DGPS) -> str:
    distinct = list(dict.fromkeys(map(str, values)))
    more = f"; and {len(distinct) - limit:,} more" if len(distinct) > limit else ""
    return "; ".join(distinct[:limit]) + more


def _design(manifest: Manifest, replications: str) -> list[tuple[str, str]]:
    cells = manifest.cells
    horizons = cells[0].horizons
    parameters = horizons == [None]
    consecutive = len(horizons) > 2 and horizons == list(range(len(horizons)))
    design = {
        "Replications": f"{replications} of each cell, from seed {manifest.seed}",
        f"DGPs ({len({cell.dgp for cell in cells}):,})": _listing(cell.dgp for cell in cells),
        "Sample sizes": _listing(cell.sample_size for cell in cells),
        "Identification": _listing(cell.identification for cell in cells),
        "Shock": _listing(cell.shock for cell in cells),
        "Parameters" if parameters else "Responses": _listing(
            r for c in cells for r in c.responses
        ),
        "Horizons": ""
        if parameters
        else f"0 to {horizons[-1]}"
        if consecutive
        else _listing(horizons, 30),
        "Printed figures": manifest.published.source if manifest.published else "",
    }
    return [(name, value) for name, value in design.items() if value]


def _estimators(manifest: Manifest) -> Table:
    rows: dict[str, list[str]] = {}
    for record in manifest.estimators:
        rows.setdefault(record.label, []).append(_yaml(record.definition, inline=True))
    data = arrays.table(
        {"estimator": list(rows), "options": [" or ".join(v) for v in rows.values()]}
    )
    return Table("Estimators", data, ("estimator",), (Measure("options", "Options"),))


def _provenance(run: StoredRun) -> list[tuple[str, str]]:
    manifest, history = run.manifest, run.history()
    records = history or [{"hardware": manifest.hardware, "versions": manifest.versions}]
    software = (", ".join(f"{k} {v}" for k, v in record["versions"].items()) for record in records)
    facts = [
        ("Hardware", _listing(r["hardware"] for r in records)),
        ("Software", _listing(software)),
    ]
    if history:
        facts.append(("CPU time", f"{sum(record['cpu_seconds'] for record in history):,.0f} s"))
    return facts
