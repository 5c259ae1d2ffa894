"""Finding configs: by path or by a shipped name, with `extends` and `from` followed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from irfsim.config.document import Block, Place, as_document, read_document
from irfsim.core.calendar import date_text
from irfsim.errors import ConfigError, suggest
from irfsim.plugins.user_code import read_afresh

ConfigSource = str | Path | Mapping[str, Any]

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the studies inside the package; a checkout has them beside it.
STUDIES = _PACKAGE / "studies" if (_PACKAGE / "studies").is_dir() else _PACKAGE.parent / "configs"
CALIBRATIONS = _PACKAGE / "dgp" / "calibrations"
_DATE_KEYS = ("start", "end", "omit", "shock_sample", "dummies", "date")
_HOLD_DATES = (None, "data", "estimators", "target", "restrictions", "volatility")


def shipped(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def open_config(source: ConfigSource) -> Block:
    """A config's top-level keys, over those of any config that it `extends`."""
    read_afresh()
    if isinstance(source, Mapping):
        document = as_document(_with_text_dates(source), Place(Path("config")))
    else:
        path = _find(str(source), Path(), STUDIES)
        if path is None:
            hint = suggest(Path(source).stem, shipped(STUDIES))
            raise ConfigError(f"no file or shipped study '{source}'. {hint}")
        document = read_document(path)
    name = document.get("name") or document.place.file.stem
    merged = include(document, "extends", STUDIES)
    merged.put("name", name, document.places.get("name", document.place))
    return merged


def _with_text_dates(value: Any, key: object = None) -> Any:
    """A config given in Python, with its dates as a file would have them."""
    if key in _DATE_KEYS:
        return date_text(value)
    if isinstance(value, Mapping) and key in _HOLD_DATES:
        return {name: _with_text_dates(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple) and key in ("estimators", "restrictions"):
        return [_with_text_dates(item, key) for item in value]
    return value


def refuse_swapped(spec: Any, data: Any, order: str) -> None:
    """For a function that takes a spec and data in this `order`, such as `spec, data`."""
    if _is_spec(data) and not _is_spec(spec):
        raise ConfigError(f"the spec is where the data belong. Give the arguments as ({order}).")
    if not isinstance(spec, str | Path | Mapping | None):
        raise ConfigError(
            f"a spec is a YAML file or a dict, and not a {type(spec).__name__}. Give the arguments "
            f"as ({order})."
        )


def _is_spec(source: Any) -> bool:
    if isinstance(source, Mapping):
        blocks = (source.get(key) for key in ("target", "data"))
        return any(isinstance(b, Mapping) for b in blocks) or isinstance(source.get("horizon"), int)
    return isinstance(source, str | Path) and Path(source).suffix in (".yaml", ".yml")


def include(block: Block, key: str, library: Path, seen: tuple[Path, ...] = ()) -> Block:
    """`block` over the file that `key` names: one beside it, or a shipped one."""
    if key not in block:
        return block
    place, name = block.places[key], str(block[key])
    path = _find(name, place.file.parent, library, not_this=place.file)
    if path is None:
        raise place.error(
            f"{key}: no file '{name}' beside this one, and nothing shipped has that name. "
            f"{suggest(Path(name).stem, shipped(library))}"
        )
    if path.resolve() in seen:
        raise place.error(f"{key}: '{name}' leads back to this file. Break the circle.")
    base = include(read_document(path), key, library, (*seen, path.resolve()))
    return block.without(key).over(base)


def _find(name: str, directory: Path, library: Path, not_this: Path | None = None) -> Path | None:
    for path in (directory / name, directory / f"{name}.yaml"):
        if path != not_this and path.exists() and not path.is_dir():
            return path
    return shipped(library).get(name.removesuffix(".yaml"))
