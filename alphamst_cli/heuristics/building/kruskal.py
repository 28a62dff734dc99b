"""The paper's Kruskal-like heuristic."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_inlined
from alphamst_cli.graphs.union_find import find, unite
from alphamst_cli.heuristics.state.forest import Forest, fits, link, missing_edges, required_forest, trees_of
from alphamst_cli.heuristics.state.masts import surcharge
from alphamst_cli.problem.sectors import direction, distance


def kruskal_forest(
    points: FloatArray, alpha: float, edges: IntArray, costs: FloatArray, required: IntArray
) -> Forest:
    """After the required links, take edges cheapest first, unless they close a cycle or break a sector.

    At small angles this often ends short of a tree.
    """
    forest = required_forest(points, alpha, required)
    extend_forest(forest, points, edges, costs)
    return forest


def extend_forest(
    forest: Forest, points: FloatArray, edges: IntArray, costs: FloatArray, delay: float = 0.0
) -> None:
    """Go on in the same way from a forest. An edge that needs a new antenna counts as `delay` dearer."""
    order = np.argsort(costs, kind="stable")
    _take_in_order(forest, points, edges, costs.astype(float, copy=False), order, trees_of(forest), delay)


@kernel
def _take_in_order(
    forest: Forest,
    points: FloatArray,
    edges: IntArray,
    costs: FloatArray,
    order: IntArray,
    leaders: IntArray,
    delay: float,
) -> None:
    """The edges that wait for an antenna form a queue, in the part of `order` that has been read."""
    head = tail = 0
    for edge in order:
        while head < tail and costs[order[head]] + delay <= costs[edge]:
            _take(forest, points, edges[order[head], 0], edges[order[head], 1], leaders)
            head += 1

        i, j = edges[edge, 0], edges[edge, 1]
        if find(leaders, i) == find(leaders, j):
            continue

        if delay > 0 and _is_surcharged(forest, points, i, j):
            order[tail] = edge
            tail += 1
        else:
            _take(forest, points, i, j, leaders)

        if missing_edges(forest) == 0:
            return

    for edge in order[head:tail]:
        _take(forest, points, edges[edge, 0], edges[edge, 1], leaders)


@kernel_inlined
def _is_surcharged(forest: Forest, points: FloatArray, i: int, j: int) -> bool:
    masts = forest.masts
    return surcharge(masts, i, direction(points, i, j)) + surcharge(masts, j, direction(points, j, i)) > 0


@kernel_inlined
def _take(forest: Forest, points: FloatArray, i: int, j: int, leaders: IntArray) -> None:
    """Add the edge, if it joins two trees and fits at both ends."""
    if find(leaders, i) == find(leaders, j):
        return

    forward = direction(points, i, j)
    backward = direction(points, j, i)
    if fits(forest, i, forward) and fits(forest, j, backward):
        unite(leaders, i, j)
        link(forest, i, j, forward, backward, distance(points, i, j))
