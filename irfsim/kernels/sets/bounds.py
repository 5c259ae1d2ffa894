"""The largest g'x over the unit vectors x with W x >= 0, exactly.

If the projection of g on the cone is not zero, its length is the answer. Otherwise the answer is
zero if the cone holds a line, and else it is attained on one of the cone's edges.
"""

import numpy as np

from irfsim.kernels.jit import compiled

ROUNDING = 1e-10
"""For products of unit vectors."""
MOST_EDGES = 20_000
HAS_LINE, TOO_MANY_EDGES = -1, -2
_BITS = 62


@compiled
def fill_bounds(
    walls: np.ndarray,
    dimensions: np.ndarray,
    targets: np.ndarray,
    bounds: np.ndarray,
    points: np.ndarray,
    edge_counts: np.ndarray,
) -> None:
    """For each item, the (2, n) least and greatest products with its (n, m) `targets`.

    Only the first `dimensions` coordinates count, and a row of the (s, m) `walls` has length one or
    zero. `points`, (2, n, m), gets the vectors that attain the bounds, unless it has no items.
    `edge_counts` is 0 for an empty set, whose bounds are left as they are, or `TOO_MANY_EDGES`.
    """
    m = walls.shape[2]
    edges = np.empty((MOST_EDGES, m))
    touches = np.empty((MOST_EDGES, walls.shape[1] // _BITS + 1), np.int64)
    for item in range(len(walls)):
        d = dimensions[item]
        own = np.ascontiguousarray(walls[item, :, :d])
        count = edge_counts[item] = _find_edges(own, edges, touches)
        if count == 0 or count == TOO_MANY_EDGES:
            continue
        g, x, work, rows = np.empty(d), np.empty(d), np.empty((d + 2, d)), np.empty(d, np.int64)
        for n in range(targets.shape[1]):
            size = np.sqrt(_dot(targets[item, n, :d], targets[item, n]))
            for side in range(2):
                sign = 2.0 * side - 1.0
                for j in range(d):
                    g[j] = sign * targets[item, n, j] / size if size > 0 else 0.0
                value = _project(own, g, x, rows, work)
                if value <= ROUNDING:
                    value = _best_edge(edges, count, g, x)
                bounds[item, side, n] = sign * size * value if abs(value) > ROUNDING else 0.0
                if len(points):
                    for j in range(d):
                        points[item, side, n, j] = x[j]


@compiled
def _dot(left: np.ndarray, right: np.ndarray) -> float:
    """Over the length of `left`."""
    total = 0.0
    for j in range(len(left)):
        total += left[j] * right[j]
    return total


@compiled
def _normalize(x: np.ndarray) -> float:
    size = np.sqrt(_dot(x, x))
    for j in range(len(x)):
        x[j] /= size
    return size


@compiled
def _remove(basis: np.ndarray, count: int, vector: np.ndarray, x: np.ndarray) -> None:
    """x = the vector less its parts along the first orthonormal rows. A second pass is for rows
    that are almost collinear, as those of neighbouring horizons are."""
    for j in range(len(x)):
        x[j] = vector[j]
    for i in range(2 * count):
        row = basis[i % count]
        part = _dot(x, row)
        for j in range(len(x)):
            x[j] -= part * row[j]


@compiled
def _project(
    walls: np.ndarray, g: np.ndarray, x: np.ndarray, rows: np.ndarray, work: np.ndarray
) -> float:
    """The length of g's projection on the cone, with its direction in x.

    The projection is g + W'w for the w >= 0 that makes it shortest (Lawson and Hanson's
    non-negative least squares). `rows` lists the walls with a positive weight.
    """
    d, count = len(g), 0
    basis, weights, trial = work[:d], work[d], work[d + 1]
    _remove(basis, 0, g, x)
    for _ in range(20 * len(walls)):
        worst, least = -1, -1e-3 * ROUNDING
        for i in range(len(walls)):
            slack = _dot(x, walls[i])
            if slack < least:
                worst, least = i, slack
        if worst < 0 or count == d:
            break
        rows[count], weights[count] = worst, 0.0
        known, count = count, count + 1
        while True:
            for i in range(known, count):
                _remove(basis, i, walls[rows[i]], basis[i])
                _normalize(basis[i])
            step, blocking = 1.0, -1
            for i in range(count - 1, -1, -1):
                total = -_dot(basis[i], g)
                for j in range(i + 1, count):
                    total -= _dot(basis[i], walls[rows[j]]) * trial[j]
                trial[i] = total / _dot(basis[i], walls[rows[i]])
                reach = weights[i] / (weights[i] - trial[i])
                if trial[i] < 0 and reach < step:
                    step, blocking = reach, i
            for i in range(count):
                weights[i] += step * (trial[i] - weights[i])
            if blocking < 0:
                break
            known, count = blocking, count - 1
            for i in range(blocking, count):
                rows[i], weights[i] = rows[i + 1], weights[i + 1]
        _remove(basis, count, g, x)
    return _normalize(x)


@compiled
def _best_edge(edges: np.ndarray, count: int, g: np.ndarray, x: np.ndarray) -> float:
    """The largest product of g with an edge, which goes in x. Both are zero if there is a line."""
    best, value = -1, 0.0
    for i in range(count):
        product = _dot(g, edges[i])
        if product > value or best < 0:
            best, value = i, product
    for j in range(len(x)):
        x[j] = edges[best, j] if best >= 0 else 0.0
    return value


@compiled
def _find_edges(walls: np.ndarray, edges: np.ndarray, touches: np.ndarray) -> int:
    """The cone's edges, by the double description method, and their count or `HAS_LINE`.

    It starts from the cone of d independent walls, and cuts that with each other wall in turn.
    Bit i of an edge's `touches` says that the edge lies in wall i.
    """
    d = walls.shape[1]
    basis, x, first = np.empty((d, d)), np.empty(d), np.empty(d, np.int64)
    used = np.zeros(len(walls), np.bool_)
    for k in range(d):
        longest = 0.0
        for i in range(len(walls)):
            _remove(basis, k, walls[i], x)
            if _dot(x, x) > longest:
                first[k], longest = i, _dot(x, x)
        if longest <= ROUNDING**2:
            return HAS_LINE
        _remove(basis, k, walls[first[k]], basis[k])
        _normalize(basis[k])
        used[first[k]] = True
    for k in range(d):
        touches[k] = 0
        for i in range(d):
            wall = first[(k + 1 + i) % d]
            _remove(basis, i, walls[wall], basis[i])
            _normalize(basis[i])
            if i < d - 1:
                touches[k, wall // _BITS] |= 1 << wall % _BITS
        _remove(basis, 0, basis[d - 1], edges[k, :d])
    count = d
    for wall in range(len(walls)):
        if count > 0 and not used[wall] and _dot(walls[wall], walls[wall]) > 0:
            count = _cut(walls[wall], wall, edges, touches, count)
    return count


@compiled
def _cut(normal: np.ndarray, wall: int, edges: np.ndarray, touches: np.ndarray, count: int) -> int:
    """Drop the edges behind a wall, and add one where it crosses between two neighbours."""
    d, total, slack = len(normal), count, np.empty(count)
    for i in range(count):
        slack[i] = _dot(normal, edges[i])
    for behind in range(count):
        for ahead in range(count if slack[behind] < -ROUNDING else 0):
            if slack[ahead] > ROUNDING and _are_neighbours(touches, count, ahead, behind, d):
                if total == len(edges):
                    return TOO_MANY_EDGES
                for j in range(d):
                    edges[total, j] = (
                        slack[ahead] * edges[behind, j] - slack[behind] * edges[ahead, j]
                    )
                _normalize(edges[total, :d])
                for word in range(touches.shape[1]):
                    touches[total, word] = touches[ahead, word] & touches[behind, word]
                total += 1
    kept = 0
    for i in range(total):
        if i >= count or slack[i] >= -ROUNDING:
            for j in range(d):
                edges[kept, j] = edges[i, j]
            for word in range(touches.shape[1]):
                touches[kept, word] = touches[i, word]
            if i >= count or slack[i] <= ROUNDING:
                touches[kept, wall // _BITS] |= 1 << wall % _BITS
            kept += 1
    return kept


@compiled
def _are_neighbours(touches: np.ndarray, count: int, one: int, other: int, d: int) -> bool:
    """Whether two edges share at least d - 2 walls, and no third edge lies in all of those."""
    shared = 0
    for word in range(touches.shape[1]):
        bits = touches[one, word] & touches[other, word]
        while bits:
            bits, shared = bits & (bits - 1), shared + 1
    if shared < d - 2:
        return False
    for third in range(count):
        missing = 0
        for word in range(touches.shape[1]):
            missing |= touches[one, word] & touches[other, word] & ~touches[third, word]
        if missing == 0 and third != one and third != other:
            return False
    return True
