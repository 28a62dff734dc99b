"""The independent check of a tree.

It shares no code with the solvers. They ask whether one edge covers all others; this measures the
largest gap between sorted directions.
"""

import math
from collections.abc import Sequence

from alphamst_cli.problem.instance import Instance

Edges = Sequence[tuple[int, int]]  # pairs of row numbers in `Instance.points`

# The problem's tolerance of 1e-9, and room for the two methods to round differently.
ANGLE_TOLERANCE = 1e-9 + 1e-14
OPTIMALITY_GAP = 1e-7


def tree_weight(instance: Instance, edges: Edges) -> float:
    points = instance.points.tolist()
    return math.fsum(math.dist(points[i], points[j]) for i, j in edges)


def neighbour_lists(n: int, edges: Edges) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for i, j in edges:
        neighbours[i].append(j)
        neighbours[j].append(i)
    return neighbours


def narrowest_sector(centre: Sequence[float], others: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The first ray and the width of the narrowest sector at `centre` that holds `others`."""
    directions = sorted(math.atan2(y - centre[1], x - centre[0]) for x, y in others)
    if not directions:
        return 0.0, 0.0
    start, width = directions[0], directions[-1] - directions[0]
    for index in range(1, len(directions)):
        without_gap = math.tau - (directions[index] - directions[index - 1])
        if without_gap < width:
            start, width = directions[index], without_gap
    return start, width


def tree_faults(instance: Instance, alpha: float, edges: Edges) -> list[str]:
    """Why the edges are not an α-spanning tree; empty when they are one."""
    n = instance.n
    if any(not 0 <= end < n for edge in edges for end in edge):
        return ["an edge ends at a point that does not exist"]
    faults = []
    if len(edges) != n - 1:
        faults.append(f"{len(edges)} edges, but a tree on {n} points has {n - 1}")
    neighbours = neighbour_lists(n, edges)
    unreached = _first_unreached(neighbours)
    if unreached is not None:
        cause = "the edges hold a cycle, and " if len(edges) >= n - 1 else ""
        faults.append(f"{cause}point {instance.ids[unreached]!r} is not connected to {instance.ids[0]!r}")
    points = instance.points.tolist()
    for i, around in enumerate(neighbours):
        _, width = narrowest_sector(points[i], [points[j] for j in around])
        if width > alpha + ANGLE_TOLERANCE:
            faults.append(
                f"point {instance.ids[i]!r} is too wide: it needs {math.degrees(width):.9g}°, "
                f"and α is {math.degrees(alpha):.9g}°"
            )
    return faults


def closes_gap(lower_bound: float, upper_bound: float) -> bool:
    """Whether the bounds are near enough for the status `optimal`."""
    return lower_bound >= upper_bound * (1 - OPTIMALITY_GAP)


def _first_unreached(neighbours: list[list[int]]) -> int | None:
    reached, stack = {0}, [0]
    while stack:
        fresh = set(neighbours[stack.pop()]) - reached
        reached |= fresh
        stack.extend(fresh)
    return next((i for i in range(len(neighbours)) if i not in reached), None)
