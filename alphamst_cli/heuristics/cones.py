"""The nearest point in each of several cones round every point: the Yao graph.

With cones of at most 60° it holds a minimum spanning tree. Unlike a Delaunay triangulation it needs no
general position, so that tree is exact on grids, lines and circles too.
"""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place, kernel_inlined

_LEAF_SIZE = 8
_FIRST_RAY = 0.0731  # off the axes and diagonals, along which real points line up


class _BoxTree(NamedTuple):
    """Node k holds the points ranges[k, 0] to ranges[k, 1]; its halves are the nodes 2k and 2k + 1."""

    ranges: IntArray
    boxes: FloatArray  # least x, least y, greatest x, greatest y
    stack: IntArray


def nearest_in_cones(points: FloatArray, cones: int) -> IntArray:
    """An (n, cones) array, with -1 for an empty cone. Quick when the points are in k-d tree order."""
    angles = _FIRST_RAY + math.tau * (np.arange(cones + 1) % cones) / cones
    nearest = np.full((len(points), cones), -1)
    _search_all(_box_tree(points), points, np.column_stack((np.cos(angles), np.sin(angles))), nearest)
    return nearest


@kernel
def _box_tree(points: FloatArray) -> _BoxTree:
    leaves = 1
    while leaves * _LEAF_SIZE < len(points):
        leaves *= 2
    ranges, boxes = np.zeros((2 * leaves, 2), np.int64), np.zeros((2 * leaves, 4))
    ranges[1, 1] = len(points)
    for node in range(1, 2 * leaves):
        begin, end = ranges[node, 0], ranges[node, 1]
        for axis in range(2):
            boxes[node, axis], boxes[node, axis + 2] = np.inf, -np.inf
            for point in range(begin, end):
                boxes[node, axis] = min(boxes[node, axis], points[point, axis])
                boxes[node, axis + 2] = max(boxes[node, axis + 2], points[point, axis])
        if node < leaves:
            ranges[2 * node, 0], ranges[2 * node + 1, 1] = begin, end
            ranges[2 * node, 1] = ranges[2 * node + 1, 0] = (begin + end) // 2
    return _BoxTree(ranges, boxes, np.zeros(128, np.int64))


@kernel_in_place
def _search_all(tree: _BoxTree, points: FloatArray, rays: FloatArray, nearest: IntArray) -> None:
    for point in range(len(points)):
        for cone in range(len(rays) - 1):
            right, left = (rays[cone, 0], rays[cone, 1]), (rays[cone + 1, 0], rays[cone + 1, 1])
            nearest[point, cone] = _search(tree, points, point, right, left)


@kernel_inlined
def _search(
    tree: _BoxTree, points: FloatArray, apex: int, right: tuple[float, float], left: tuple[float, float]
) -> int:
    ranges, boxes, stack = tree
    x, y = points[apex, 0], points[apex, 1]
    best, best_distance, stack[0], height = -1, np.inf, 1, 1
    while height:
        height -= 1
        node = stack[height]
        x0, y0, x1, y1 = boxes[node, 0] - x, boxes[node, 1] - y, boxes[node, 2] - x, boxes[node, 3] - y
        if (
            _squared_distance(boxes, node, x, y) >= best_distance
            or max(right[0] * y0, right[0] * y1) < min(right[1] * x0, right[1] * x1)
            or min(left[0] * y0, left[0] * y1) >= max(left[1] * x0, left[1] * x1)
        ):
            continue
        if 2 * node < len(ranges):
            is_second_nearer = _squared_distance(boxes, 2 * node + 1, x, y) < _squared_distance(
                boxes, 2 * node, x, y
            )
            stack[height], stack[height + 1] = 2 * node + 1 - is_second_nearer, 2 * node + is_second_nearer
            height += 2
            continue
        for other in range(ranges[node, 0], ranges[node, 1]):
            dx, dy = points[other, 0] - x, points[other, 1] - y
            is_inside = right[0] * dy >= right[1] * dx and left[0] * dy < left[1] * dx
            if is_inside and dx * dx + dy * dy < best_distance:
                best, best_distance = other, dx * dx + dy * dy
    return best


@kernel_inlined
def _squared_distance(boxes: FloatArray, node: int, x: float, y: float) -> float:
    dx = max(boxes[node, 0] - x, 0.0, x - boxes[node, 2])
    dy = max(boxes[node, 1] - y, 0.0, y - boxes[node, 3])
    return dx * dx + dy * dy
