"""`sweep`: one entry that stands for a grid of them."""

import math
import re
from collections.abc import Callable
from typing import Any

from irfsim.config.document import Block, Items
from irfsim.core.dgp import Tags
from irfsim.report.sweeps import fill, grid_points, placeholders, point_label

MAX_GRID = 10_000


def expand(entry: Block, is_option: Callable[[Block, str], bool]) -> list[tuple[Block, Tags]]:
    """Each point of the grid, with its swept values.

    `$name` stands for a swept value anywhere in the entry. A name that only the label mentions
    sets the key of that name or, if `is_option`, that entry of a plug-in's `options`.
    """
    if "sweep" not in entry:
        return [(entry, {})]
    grid, template = entry["sweep"], entry.without("sweep")
    if not isinstance(grid, Block) or not grid:
        raise entry.places["sweep"].error("sweep: expected lists by name, such as {lags: [2, 4]}.")
    for name, values in grid.items():
        if not isinstance(values, Items) or not values:
            raise grid.places[name].error(f"sweep.{name}: expected a list, such as [1, 2].")
    if math.prod(map(len, grid.values())) > MAX_GRID:
        raise entry.places["sweep"].error(f"sweep: over the limit of {MAX_GRID:,} points. Thin it.")
    pattern = placeholders(grid)
    mentioned = set(pattern.findall(repr(template.without("label"))))
    points = []
    for values in grid_points(grid):
        point = _substitute(template, pattern, values)
        for name in (name for name in grid if name not in mentioned):
            holder = point
            if is_option(point, name):
                holder = point.get("options") or Block(grid.place)
                point.put("options", holder, holder.place)
            holder.put(name, values[name], grid.places[name])
        label = point_label(str(template.get("label", "")), values)
        point.put("label", label, entry.places.get("label", entry.place))
        tags = {n: v for n, v in values.items() if isinstance(v, str | int | float)}
        points.append((point, tags))
    return points


def _substitute(node: Any, pattern: re.Pattern[str], values: dict[str, Any]) -> Any:
    if isinstance(node, Block):
        block = Block(node.place)
        for key, item in node.items():
            block.put(key, _substitute(item, pattern, values), node.places[key])
        return block
    if isinstance(node, Items):
        items = Items(node.place)
        for item, place in zip(node, node.places, strict=True):
            items.put(_substitute(item, pattern, values), place)
        return items
    if isinstance(node, str) and "$" in node:
        whole = pattern.fullmatch(node)
        return values[whole[1]] if whole else fill(node, values)
    return node
