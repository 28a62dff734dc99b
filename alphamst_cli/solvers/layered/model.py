"""The columns: each gives one point a parent, and the set of points that it may take as children."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.problem.sectors import compatible, covers, pairwise
from alphamst_cli.solvers.layered.bits import drop, is_subset, put, words_for

_MEAN_EDGE_COST = 100.0  # in the minimum spanning tree; step sizes and LP tolerances assume this scale


class Geometry(NamedTuple):
    alpha: float
    root: int
    scale: float  # from weights to costs
    heaviest: float  # more than any tree costs
    costs: FloatArray  # (n, n)
    directions: FloatArray  # (n, n), from row to column
    around: IntArray  # (n, n): all points, anticlockwise


class Columns(NamedTuple):
    """Sorted by point, and with the columns of one arc side by side."""

    first: IntArray  # point i has the columns first[i] to first[i + 1]
    point: IntArray
    parent: IntArray  # the root's columns name the root itself, a loop that no cut's set of arcs holds
    cost: FloatArray
    children: IntArray  # a set of points for each column
    ray: FloatArray  # the first direction of the sector; in stage A the direction of the parent


def geometry_of(points: FloatArray, alpha: float, minimum_spanning_weight: float) -> Geometry:
    distances, directions = pairwise(points)
    scale = _MEAN_EDGE_COST * len(points) / minimum_spanning_weight
    costs = distances * scale
    root = int(np.argmin(costs.sum(axis=1)))
    around = np.argsort(directions, axis=1, kind="stable")
    return Geometry(alpha, root, scale, float(costs.max(axis=0).sum()), costs, directions, around)


def select(columns: Columns, chosen: IntArray) -> Columns:
    """The columns at some ascending positions."""
    fields: list[np.ndarray] = [field.take(chosen, axis=0) for field in columns[1:]]
    return Columns(np.searchsorted(chosen, columns.first), *fields)


def arc_columns(geometry: Geometry) -> Columns:
    """Stage A: one column for each arc, which allows every child that fits in a sector with the parent."""
    n = len(geometry.costs)
    point, parent = np.nonzero(_all_arcs(geometry).T)
    point, parent = point.copy(), parent.copy()
    children = np.zeros((len(point), words_for(n)), np.int64)
    _allow_compatible(geometry, point, parent, children)
    return _assemble(geometry, point, parent, children, geometry.directions[point, parent])


def sector_columns(geometry: Geometry, living: Columns, most: float) -> Columns | None:
    """Stage B: a column for each living arc and maximal sector that holds it; None if more than `most`."""
    n = len(geometry.costs)
    arcs = np.zeros((n, n), bool)
    arcs[living.parent, living.point] = True
    parts, count = [], 0
    for point in range(n):
        parts.append(_sectors_at(geometry, arcs, point, words_for(n)))
        count += len(parts[-1][0])
        if count > most:
            return None
    parent, children, ray = map(np.concatenate, zip(*parts, strict=True))
    return _assemble(
        geometry, np.repeat(np.arange(n), [len(part[0]) for part in parts]), parent, children, ray
    )


def _all_arcs(geometry: Geometry) -> BoolArray:
    arcs = ~np.eye(len(geometry.costs), dtype=bool)
    arcs[:, geometry.root] = ~arcs[:, geometry.root]
    return arcs


def _assemble(
    geometry: Geometry, point: IntArray, parent: IntArray, children: IntArray, ray: FloatArray
) -> Columns:
    first = np.searchsorted(point, np.arange(len(geometry.costs) + 1))
    return Columns(first, point, parent, geometry.costs[parent, point], children, ray)


@kernel
def _allow_compatible(geometry: Geometry, point: IntArray, parent: IntArray, children: IntArray) -> None:
    for column in range(len(point)):
        i, j = point[column], parent[column]
        directions = geometry.directions[i]
        for k in range(len(directions)):
            may_be_child = k != i and k != j and k != geometry.root
            if may_be_child and (i == j or compatible(directions[j], directions[k], geometry.alpha)):
                put(children, column, k)


@kernel
def _sectors_at(
    geometry: Geometry, arcs: BoolArray, i: int, words: int
) -> tuple[IntArray, IntArray, FloatArray]:
    n, directions, around = len(arcs), geometry.directions[i], geometry.around[i]
    sectors = np.zeros((n, words), np.int64)
    for start in range(n):
        for k in range(n):
            if k != i and arcs[i, k] and covers(directions[start], directions[k], geometry.alpha):
                put(sectors, start, k)
    parent, children, ray = np.empty(n * n, np.int64), np.empty((n * n, words), np.int64), np.empty(n * n)
    count = 0
    for place, j in enumerate(around):
        if not arcs[j, i]:
            continue
        begin = count
        # The sector turns anticlockwise until it starts at j, so only neighbours can hold one another.
        for step in range(1, n + 1):
            start = around[(place + step) % n]
            if start != j and not arcs[i, start]:
                continue
            if i != j and not covers(directions[start], directions[j], geometry.alpha):
                continue
            for word in range(words):
                children[count, word] = sectors[start, word]
            drop(children, count, j)
            if count > begin and is_subset(children, count, count - 1):
                continue
            while count > begin and is_subset(children, count - 1, count):
                for word in range(words):
                    children[count - 1, word] = children[count, word]
                count -= 1
            parent[count], ray[count] = j, directions[start]
            count += 1
    return parent[:count].copy(), children[:count].copy(), ray[:count].copy()
