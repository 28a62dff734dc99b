"""A forest that knows, in constant time, whether one more edge fits at a point."""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place, kernel_inlined
from alphamst_cli.graphs.union_find import components
from alphamst_cli.heuristics.state.masts import Masts, mount, surcharge, unmount
from alphamst_cli.problem.sectors import covers, direction, distance, turn

ANYWHERE = 9.0  # in place of a direction: any one more edge fits
_UNIQUE_SECTOR_BELOW = 3.0  # safely below π, where one narrowest sector holds a feasible set


class Forest(NamedTuple):
    """Edge e has the halves 2e and 2e + 1, one in the linked list of each of its ends."""

    alpha: float
    first_half: IntArray  # for each point; -1 ends a list
    next_half: IntArray
    far_end: IntArray  # for each half; -1 while the edge is unused
    heading: FloatArray  # for each half
    length: FloatArray  # for each edge
    rays: FloatArray  # (n, 2): the first and last direction of each point's sector
    unused: IntArray  # a stack of edge numbers, whose height is in `unused[0]`
    first_fixed: int  # edges from this number on are required, and never cut
    masts: Masts | None  # with equipment, they take the place of `alpha` and `rays`


def required_forest(
    points: FloatArray, alpha: float, required: IntArray, masts: Masts | None = None
) -> Forest:
    """A forest of the required links alone. They must hold no cycle, and fit their antennas."""
    n = len(points)
    size = (
        n if masts is None else np.count_nonzero(masts.merged == np.arange(n))
    )  # a network's edges, and one
    forest = Forest(
        alpha=alpha,
        first_half=np.full(n, -1),
        next_half=np.full(2 * size, -1),
        far_end=np.full(2 * size, -1),
        heading=np.zeros(2 * size),
        length=np.zeros(size),
        rays=np.full((n, 2), ANYWHERE),
        unused=np.append(size, np.arange(size)),
        first_fixed=int(size) - len(required),
        masts=masts,
    )
    if len(required):  # else a run without rules would compile this for nothing
        plant(forest, points, required)
    return forest


def edges_of(forest: Forest) -> IntArray:
    ends = forest.far_end.reshape(-1, 2)
    return ends[ends[:, 0] >= 0]


def weight_of(forest: Forest) -> float:
    """Return the forest's length plus the cost of its extra antennas."""
    length = float(forest.length[forest.far_end[::2] >= 0].sum())
    masts = forest.masts
    return length if masts is None else length + masts.antenna_cost * int(masts.extra_antennas[0])


def trees_of(forest: Forest) -> IntArray:
    """Give, for each point, a leader of its tree. The trees that have a root count as one."""
    n = len(forest.first_half)
    if forest.masts is None:
        return components(n, edges_of(forest))

    merged = forest.masts.merged
    return components(n, merged[edges_of(forest)])[merged]


@kernel_inlined
def missing_edges(forest: Forest) -> int:
    return forest.unused[0] - 1


@kernel_inlined
def fits(forest: Forest, point: int, heading: float) -> bool:
    """Tell whether a point can take one more edge, if need be with one more antenna."""
    if forest.masts is not None:
        return surcharge(forest.masts, point, heading) < math.inf

    first, last = forest.rays[point, 0], forest.rays[point, 1]
    return (first == ANYWHERE) | covers(first, heading, forest.alpha) | covers(heading, last, forest.alpha)


@kernel_in_place
def link(forest: Forest, i: int, j: int, forward: float, backward: float, length: float) -> int:
    """Add an edge that fits at both ends, and return its number."""
    edge = forest.unused[forest.unused[0]]
    forest.unused[0] -= 1
    forest.length[edge] = length
    _attach(forest, 2 * edge, i, j, forward)
    _attach(forest, 2 * edge + 1, j, i, backward)
    return edge


@kernel_in_place
def unlink(forest: Forest, edge: int) -> None:
    for half in range(2 * edge, 2 * edge + 2):
        point = forest.far_end[half ^ 1]
        before = forest.first_half[point]
        if before == half:
            forest.first_half[point] = forest.next_half[half]
        else:
            while forest.next_half[before] != half:
                before = forest.next_half[before]
            forest.next_half[before] = forest.next_half[half]

        if forest.masts is None:
            _aim(forest, point)
        else:
            unmount(forest.masts, point, half)

    forest.far_end[2 * edge] = forest.far_end[2 * edge + 1] = -1
    forest.unused[0] += 1
    forest.unused[forest.unused[0]] = edge


@kernel
def plant(forest: Forest, points: FloatArray, edges: IntArray) -> None:
    """Add the edges of a feasible forest."""
    for edge in range(len(edges)):
        i, j = edges[edge, 0], edges[edge, 1]
        link(forest, i, j, direction(points, i, j), direction(points, j, i), distance(points, i, j))


@kernel_inlined
def _attach(forest: Forest, half: int, point: int, other: int, heading: float) -> None:
    forest.far_end[half] = other
    forest.heading[half] = heading
    forest.next_half[half] = forest.first_half[point]
    forest.first_half[point] = half

    if forest.masts is not None:
        mount(forest.masts, point, half, heading)
    elif forest.alpha < _UNIQUE_SECTOR_BELOW:
        _widen(forest, point, heading)
    else:
        _aim_wide(forest, point)


@kernel_inlined
def _widen(forest: Forest, point: int, heading: float) -> None:
    first, last = forest.rays[point, 0], forest.rays[point, 1]
    if first == ANYWHERE:
        forest.rays[point, 0] = forest.rays[point, 1] = heading
    elif not covers(first, heading, forest.alpha):
        forest.rays[point, 0] = heading
    elif turn(first, heading) > turn(first, last):
        forest.rays[point, 1] = heading


@kernel_inlined
def _aim(forest: Forest, point: int) -> None:
    if forest.alpha >= _UNIQUE_SECTOR_BELOW:
        _aim_wide(forest, point)
        return

    forest.rays[point, 0] = ANYWHERE
    half = forest.first_half[point]
    while half >= 0:
        _widen(forest, point, forest.heading[half])
        half = forest.next_half[half]


@kernel_in_place
def _aim_wide(forest: Forest, point: int) -> None:
    """Try each edge as the first ray. If two will do, a new edge can spoil only one of them."""
    forest.rays[point, 0] = ANYWHERE
    start = forest.first_half[point]
    while start >= 0:
        first = last = forest.heading[start]
        half = forest.first_half[point]
        while half >= 0:
            if turn(first, forest.heading[half]) > turn(first, last):
                last = forest.heading[half]
            half = forest.next_half[half]
        if covers(first, last, forest.alpha):
            if forest.rays[point, 0] != ANYWHERE and forest.rays[point, 0] != first:
                forest.rays[point, 0] = ANYWHERE
                return
            forest.rays[point, 0], forest.rays[point, 1] = first, last
        start = forest.next_half[start]
