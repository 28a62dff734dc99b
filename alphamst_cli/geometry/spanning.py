"""The lightest spanning forest that obeys the rules, with angles, antennas and limits on links ignored."""

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.geometry.edges import candidate_edges, lengths_of, unit_scale
from alphamst_cli.graphs.spanning_tree import minimum_spanning_tree
from alphamst_cli.graphs.union_find import components
from alphamst_cli.problem.problem import Problem

_MOST_FOR_ALL_PAIRS = 300  # as many as the paper's variants take, which thus need no further kernel


def spanning_forest(problem: Problem, edges: IntArray | None = None) -> IntArray:
    """The required links, then the others by length, with no path between two gateways.

    Each group without a gateway is one tree. `edges` are permitted ones that are known to hold the forest.
    """
    points = problem.points
    rules = problem.rules
    if edges is None and problem.n <= _MOST_FOR_ALL_PAIRS:
        edges = rules.permitted(points, np.column_stack(np.triu_indices(problem.n, 1)))
    elif edges is None:
        scale = unit_scale(points)
        edges = candidate_edges(points * scale, 1, rules.scaled(scale))

    edges = np.vstack((rules.required, edges))
    costs = lengths_of(points, edges)
    costs[: len(rules.required)] = -1
    return edges[minimum_spanning_tree(problem.n, merged_gateways(problem)[edges], costs)]


def merged_gateways(problem: Problem) -> IntArray:
    """Give, for each site its own number, but the first gateway's for all gateways.

    That makes a network a tree.
    """
    is_gateway = problem.equipment.is_gateway
    return np.where(is_gateway, is_gateway.argmax(), np.arange(problem.n))


def merged_roots(problem: Problem, forest: IntArray) -> IntArray:
    """Give, for each site its own number, but the first root's for all roots.

    That too makes a network a tree.

    `forest` has the trees of a network. No permitted link leaves a group, so any site can be the root of a
    group without a gateway. It is the one that may have most links.
    """
    equipment = problem.equipment
    is_root = equipment.is_gateway.copy()

    if equipment.per_group or not is_root.any():
        trees = components(problem.n, forest) if equipment.per_group else np.zeros(problem.n, np.int64)
        order = np.lexsort((-equipment.max_links, ~is_root))
        is_root[order[np.unique(trees[order], return_index=True)[1]]] = True
    return np.where(is_root, is_root.argmax(), np.arange(problem.n))
