"""The one predicate on directions that every solver uses."""

import math

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.compiled import kernel, kernel_inlined

TOLERANCE = 1e-9  # grids have exact ties, and a tie is feasible


@kernel_inlined
def direction(points: FloatArray, i: int, j: int) -> float:
    """The direction from point i to point j, in [-π, π]."""
    return math.atan2(points[j, 1] - points[i, 1], points[j, 0] - points[i, 0])


@kernel_inlined
def distance(points: FloatArray, i: int, j: int) -> float:
    return math.hypot(points[j, 0] - points[i, 0], points[j, 1] - points[i, 1])


@kernel_inlined
def turn(start: float, end: float) -> float:
    """The anticlockwise angle from one direction to another."""
    return end - start if end >= start else end - start + 2 * math.pi


@kernel_inlined
def covers(start: float, other: float, alpha: float) -> bool:
    """Tell whether the sector of angle α whose first ray is `start` holds the direction `other`."""
    return turn(start, other) <= alpha + TOLERANCE


@kernel_inlined
def compatible(first: float, second: float, alpha: float) -> bool:
    """Tell whether two directions fit in one sector."""
    return covers(first, second, alpha) or covers(second, first, alpha)


@kernel
def most_covered(directions: FloatArray, alpha: float) -> int:
    """The most of these directions that fit in one sector: the paper's v(s, α)."""
    most = 0
    for start in directions:
        count = 0
        for other in directions:
            count += covers(start, other, alpha)
        most = max(most, count)
    return most


@kernel
def pairwise(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The n × n matrices of distances and of directions from row to column."""
    n = len(points)
    distances, directions = np.empty((n, n)), np.empty((n, n))
    for i in range(n):
        for j in range(n):
            distances[i, j] = distance(points, i, j)
            directions[i, j] = direction(points, i, j)
    return distances, directions
