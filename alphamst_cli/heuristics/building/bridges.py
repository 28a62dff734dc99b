"""Long edges, which the candidates near each point do not provide."""

from collections.abc import Callable

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.geometry.cones import partner_lists
from alphamst_cli.geometry.edges import lengths_of, unique_edges
from alphamst_cli.geometry.neighbours import nearest_points
from alphamst_cli.heuristics.building.kruskal import extend_forest
from alphamst_cli.heuristics.parameters import Parameters
from alphamst_cli.heuristics.state.forest import Forest, fits, missing_edges, trees_of
from alphamst_cli.problem.rules import RowRules, no_links
from alphamst_cli.problem.sectors import direction

_PAIRS_AT_ONCE = 20_000_000  # between two looks at the clock


def with_gap_edges(
    points: FloatArray, edges: IntArray, spanning_tree: IntArray, parameters: Parameters
) -> IntArray:
    """Add all edges between the two shores of each gap that the minimum spanning tree crosses.

    The shortest edge between two clusters is useless at a small angle: its ends face away from their own
    clusters. The bridge has to start further back.
    """
    widths, shores = nearest_points(points, parameters.shore)
    is_gap = lengths_of(points, spanning_tree) > parameters.gap_ratio * widths[spanning_tree, -1].min(axis=1)
    near = shores[spanning_tree[is_gap, 0], :, None]
    far = shores[spanning_tree[is_gap, 1], None, :]
    near, far = (ends[near != far] for ends in np.broadcast_arrays(near, far))
    return unique_edges(len(points), np.append(edges[:, 0], near), np.append(edges[:, 1], far))


def bridge_trees(
    forest: Forest,
    points: FloatArray,
    rules: RowRules,
    is_client: BoolArray,
    parameters: Parameters,
    must_end: Callable[[], bool],
) -> None:
    """Join trees by permitted edges of any length that fit as the sectors stand, but never two clients."""
    if rules.allowed is not None:
        edges = rules.permitted(points, rules.allowed[~is_client[rules.allowed].all(axis=1)])
        extend_forest(forest, points, edges, lengths_of(points, edges))
        return

    first, barred = partner_lists(len(points), rules.forbidden)
    while missing := missing_edges(forest):
        trees = trees_of(forest)
        ends = _with_links_to_spare(forest)
        starts = ends[_samples_of(trees[ends], parameters)] if len(ends) else ends
        bridges = [no_links()]
        for some in np.array_split(starts, len(starts) * len(ends) // _PAIRS_AT_ONCE + 1):
            if must_end():
                break
            bridges.append(_shortest_bridges(forest, points, trees, is_client, some, ends, first, barred))

        edges = rules.permitted(points, np.vstack(bridges))
        extend_forest(forest, points, edges, lengths_of(points, edges))
        if missing_edges(forest) == missing:
            return


def _with_links_to_spare(forest: Forest) -> IntArray:
    if forest.masts is None:
        return np.arange(len(forest.first_half))
    return np.flatnonzero(forest.masts.sites["links"] < forest.masts.sites["most_links"])


def _samples_of(trees: IntArray, parameters: Parameters) -> IntArray:
    """Pick some places of each tree in the array."""
    order = np.argsort(trees, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(trees[order])) + 1)
    most = parameters.bridge_pairs // len(trees)
    each = int(np.clip(most // len(members), 1, parameters.bridge_samples))
    return np.concatenate([tree[:: -(-len(tree) // each)] for tree in members])[:most]


@kernel
def _shortest_bridges(
    forest: Forest,
    points: FloatArray,
    trees: IntArray,
    is_client: BoolArray,
    starts: IntArray,
    ends: IntArray,
    first: IntArray,
    barred: IntArray,
) -> IntArray:
    barred_from = np.full(len(points), -1)
    edges = np.empty((len(starts), 2), np.int64)
    count = 0

    for i in starts:
        for index in range(first[i], first[i + 1]):
            barred_from[barred[index]] = i

        shortest = np.inf
        for j in ends:
            squared = (points[j, 0] - points[i, 0]) ** 2 + (points[j, 1] - points[i, 1]) ** 2
            if (
                squared < shortest
                and trees[j] != trees[i]
                and barred_from[j] != i
                and not (is_client[i] and is_client[j])
                and fits(forest, i, direction(points, i, j))
                and fits(forest, j, direction(points, j, i))
            ):
                shortest = squared
                edges[count, 0] = i
                edges[count, 1] = j
        count += shortest < np.inf
    return edges[:count]
