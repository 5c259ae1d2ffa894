"""What irfsim offers, and a first config to start from."""

import inspect
import textwrap
from pathlib import Path

from pydantic import BaseModel

from irfsim.config import reference
from irfsim.config.document import read_document
from irfsim.config.schema import REGISTRIES
from irfsim.config.sources import CALIBRATIONS, STUDIES, shipped
from irfsim.config.spec import SPECS
from irfsim.errors import IrfsimError, suggest

_WIDTH = 100
_STARTER = "bivariate"


def _sections() -> dict[str, dict[str, list[type[BaseModel]]]]:
    sections = {
        key: {kind: [model] for kind, model in registry.kinds().items()}
        for key, registry in REGISTRIES.items()
    }
    intervals: dict[str, list[type[BaseModel]]] = {}
    for estimator in REGISTRIES["estimators"].kinds().values():
        for model in reference.field_models(estimator, "interval"):
            same_name = intervals.setdefault(reference.block_name(model), [])
            same_name += [model] * (model not in same_name)
    reports = {key: sections.pop(key) for key in ("tables", "figures")}
    return sections | {"intervals": dict(sorted(intervals.items()))} | reports


def _columns(rows: list[tuple[str, str]]) -> list[str]:
    indent = max((len(name) for name, _ in rows), default=0) + 4
    return [
        textwrap.fill(
            text or " ",
            _WIDTH,
            initial_indent=f"  {name}".ljust(indent),
            subsequent_indent=" " * indent,
        )
        or f"  {name}"
        for name, text in rows
    ]


def _titles(folder: Path) -> list[tuple[str, str]]:
    return [(name, read_document(path).get("title", "")) for name, path in shipped(folder).items()]


def listing(topic: str | None = None) -> str:
    """Everything by name; or one section; or the options of one kind."""
    sections = _sections()
    rows = {"studies": _titles(STUDIES)}
    for key, kinds in sections.items():
        rows[key] = [(kind, reference.summary(m)) for kind, models in kinds.items() for m in models]
    rows["specs"] = _titles(SPECS)
    rows["calibrations"] = [(name, "") for name in shipped(CALIBRATIONS)]
    if topic is None or topic in rows:
        shown = [key for key in rows if topic in (None, key) and rows[key]]
        parts = [
            "\n".join([key.capitalize().replace("Dgps", "DGPs"), *_columns(rows[key])])
            for key in shown
        ]
        return "\n\n".join([*parts, "`irfsim list KIND` shows the options of a kind."])
    found = [(key, model) for key, kinds in sections.items() for model in kinds.get(topic, ())]
    if not found:
        names = [*rows, *(kind for kinds in sections.values() for kind in kinds)]
        raise IrfsimError(f"no kind or section '{topic}'. {suggest(topic, names)}")
    return "\n\n".join(_options(f"{topic} (in {key})", model) for key, model in found)


def _options(heading: str, model: type[BaseModel]) -> str:
    rows = []
    for key in reference.keys(model):
        default = (
            key.default if key.default == "required" else key.default and f"default {key.default}"
        )
        facts = "; ".join(filter(None, [key.values, default])).replace("`", "")
        rows.append((key.name, f"{key.meaning} [{facts}]"))
    return "\n".join([heading, "", inspect.cleandoc(model.__doc__ or ""), "", *_columns(rows)])


def write_starter(path: Path, study: str | None, overwrite: bool) -> None:
    """Write a commented example, or a copy of a shipped study."""
    studies = shipped(STUDIES)
    if study is not None and study not in studies:
        raise IrfsimError(f"no shipped study '{study}'. {suggest(study, studies)}")
    if path.exists() and not overwrite:
        raise IrfsimError(f"{path} exists. Name another file, or replace it with --overwrite.")
    lines = studies[study or _STARTER].read_text(encoding="utf-8").splitlines(keepends=True)
    # The copy gets its own name, and an edited design has no printed figures.
    kept, dropping = [], False
    for line in lines:
        dropping = line.startswith(("name:", "published:")) or (dropping and line[0] == " ")
        kept += [] if dropping else [line]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(kept), encoding="utf-8")
