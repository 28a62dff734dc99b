"""The nearest point in each of several cones round every point: the Yao graph.

With cones of at most 60° it holds a minimum spanning tree. Unlike a Delaunay triangulation it needs no
general position, so that tree is exact on grids, lines and circles too.
"""

import math
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.geometry.neighbours import spatial_order

_LEAF_SIZE = 8
FIRST_RAY = 0.0731  # off the axes and diagonals, along which real points line up


class _BoxTree(NamedTuple):
    """The halves of node k are the nodes 2k and 2k + 1."""

    points: FloatArray  # in k-d tree order
    numbers: IntArray  # ... and their rows in the caller's array
    ranges: IntArray  # node k holds the points ranges[k, 0] to ranges[k, 1]
    boxes: FloatArray  # the least x, y and number, and then the greatest
    stack: IntArray
    is_barred: BoolArray


class ConeSearch:
    """The cones lie anticlockwise from FIRST_RAY. It finds only the points `among`, or else all."""

    def __init__(self, points: FloatArray, cones: int, among: IntArray | None = None) -> None:
        self._points = points
        angles = FIRST_RAY + math.tau * (np.arange(cones + 1) % cones) / cones
        self._rays = np.column_stack((np.cos(angles), np.sin(angles)))
        self._tree = _box_tree(points, np.arange(len(points)) if among is None else among)

    def nearest(self, apexes: IntArray, skipped: IntArray, first: IntArray, barred: IntArray) -> IntArray:
        """A row for each apex, with -1 for an empty cone.

        It passes over the range of points in its row of `skipped`, and barred[first[apex] : first[apex + 1]].
        """
        nearest = np.empty((len(apexes), len(self._rays) - 1), np.int64)
        _search_all(self._tree, self._points, self._rays, apexes, skipped, first, barred, nearest)
        return nearest


def nearest_in_cones(points: FloatArray, cones: int, barred: IntArray, groups: IntArray) -> IntArray:
    """Give, for each point, the nearest ones in other groups, but for the `barred` pairs.

    `groups` is sorted.
    """
    own = np.column_stack((np.searchsorted(groups, groups), np.searchsorted(groups, groups, "right")))
    apexes = np.arange(len(points))
    return ConeSearch(points, cones).nearest(apexes, own, *partner_lists(len(points), barred))


def partner_lists(n: int, pairs: IntArray) -> tuple[IntArray, IntArray]:
    """`first` and `partners`, such that point i is paired with partners[first[i] : first[i + 1]]."""
    first = np.append(0, np.cumsum(np.bincount(pairs.ravel(), minlength=n)))
    return first, pairs[:, ::-1].ravel()[np.argsort(pairs.ravel(), kind="stable")]


def _box_tree(points: FloatArray, among: IntArray) -> _BoxTree:
    n = len(among)
    numbers = among[spatial_order(points[among])]
    values = np.column_stack((points[numbers], numbers))
    levels = [np.array([[0, n]])]
    while len(levels[-1]) * _LEAF_SIZE < n:
        begin, end = levels[-1].T
        levels.append(np.column_stack((begin, (begin + end) // 2, (begin + end) // 2, end)).reshape(-1, 2))
    levels.insert(0, levels[0])  # there is no node 0
    boxes = [
        np.hstack((np.minimum.reduceat(values, level[:, 0]), np.maximum.reduceat(values, level[:, 0])))
        for level in levels
    ]
    stack = np.zeros(128, np.int64)
    is_barred = np.zeros(len(points), bool)
    return _BoxTree(points[numbers], numbers, np.vstack(levels), np.vstack(boxes), stack, is_barred)


@kernel_in_place
def _search_all(
    tree: _BoxTree,
    points: FloatArray,
    rays: FloatArray,
    apexes: IntArray,
    skipped: IntArray,
    first: IntArray,
    barred: IntArray,
    nearest: IntArray,
) -> None:
    for row in range(len(apexes)):
        apex = apexes[row]
        for index in range(first[apex], first[apex + 1]):
            tree.is_barred[barred[index]] = True
        for cone in range(len(rays) - 1):
            sides = rays[cone, 0], rays[cone, 1], rays[cone + 1, 0], rays[cone + 1, 1]
            nearest[row, cone] = _search(
                tree, points[apex, 0], points[apex, 1], sides, skipped[row, 0], skipped[row, 1]
            )
        for index in range(first[apex], first[apex + 1]):
            tree.is_barred[barred[index]] = False


@kernel_inlined
def _search(
    tree: _BoxTree, x: float, y: float, sides: tuple[float, float, float, float], begin: int, end: int
) -> int:
    points, numbers, ranges, boxes, stack, is_barred = tree
    right_x, right_y, left_x, left_y = sides
    best, best_distance, stack[0], height = -1, np.inf, 1, 1
    while height:
        height -= 1
        node = stack[height]
        x0, y0, x1, y1 = boxes[node, 0] - x, boxes[node, 1] - y, boxes[node, 3] - x, boxes[node, 4] - y
        if (
            _squared_distance(boxes, node, x, y) >= best_distance
            or max(right_x * y0, right_x * y1) < min(right_y * x0, right_y * x1)
            or min(left_x * y0, left_x * y1) >= max(left_y * x0, left_y * x1)
            or (begin <= boxes[node, 2] and boxes[node, 5] < end)
        ):
            continue
        if 2 * node < len(ranges):
            is_second_nearer = _squared_distance(boxes, 2 * node + 1, x, y) < _squared_distance(
                boxes, 2 * node, x, y
            )
            stack[height], stack[height + 1] = 2 * node + 1 - is_second_nearer, 2 * node + is_second_nearer
            height += 2
            continue
        for place in range(ranges[node, 0], ranges[node, 1]):
            dx, dy, other = points[place, 0] - x, points[place, 1] - y, numbers[place]
            is_inside = right_x * dy >= right_y * dx and left_x * dy < left_y * dx
            is_nearer = is_inside and dx * dx + dy * dy < best_distance
            if is_nearer and not (begin <= other < end or is_barred[other]):
                best, best_distance = other, dx * dx + dy * dy
    return best


@kernel_inlined
def _squared_distance(boxes: FloatArray, node: int, x: float, y: float) -> float:
    dx = max(boxes[node, 0] - x, 0.0, x - boxes[node, 3])
    dy = max(boxes[node, 1] - y, 0.0, y - boxes[node, 4])
    return dx * dx + dy * dy
