"""The category of each control, from the spec or from a list such as FRED-MD's appendix."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from irfsim.core.text import matches
from irfsim.data.formats.opening import read_grid
from irfsim.errors import DataError, OptionError

_PATH = ("controls", "categories")


def categories_of(
    names: Sequence[str],
    source: str | Mapping[str, Sequence[str]] | None,
    folders: Sequence[Path],
    originals: Mapping[str, str],
) -> tuple[str, ...]:
    """A file is looked for in `folders`, and knows a renamed series by its name in `originals`."""
    if source is None:
        return ()
    if isinstance(source, str):
        path = next((folder / source for folder in folders if (folder / source).is_file()), None)
        if path is None:
            raise OptionError(_PATH, f"no file '{source}' beside the spec or the data. Add it.")
        known = _read(path, {name: originals.get(name, name).lower() for name in names})
    else:
        known = {
            name: category
            for category, patterns in reversed(list(source.items()))
            for name in names
            if any(matches(name, pattern) for pattern in patterns)
        }
    unknown = [name for name in names if name not in known]
    if unknown:
        raise OptionError(
            _PATH,
            f"no category for {', '.join(unknown[:10])}{', ...' * (len(unknown) > 10)}. Give them "
            "one, or list them under `exclude`.",
        )
    return tuple(known[name] for name in names)


def _read(path: Path, keys: Mapping[str, str]) -> dict[str, str]:
    """The names are in whichever column holds most of them."""
    rows = [
        [f"{cell:g}" if isinstance(cell, float) else cell for cell in row]
        for row in read_grid(path).rows
        if any(row)
    ]
    heads = [head.lower() for head in rows[0]] if rows else []
    group = next((c for c, head in enumerate(heads) if head in ("group", "category")), None)
    if group is None:
        raise DataError(f"{path}: no column is called `group` or `category`. Add one.")
    lookups = [
        {row[c].lower(): row[group] for row in rows[1:] if len(row) > max(c, group) and row[group]}
        for c in range(len(heads))
    ]
    best = max(lookups, key=lambda lookup: len(lookup.keys() & keys.values()))
    return {name: best[key] for name, key in keys.items() if key in best}
