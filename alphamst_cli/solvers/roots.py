"""The roots from which the trees of a network are directed."""

from dataclasses import replace

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.geometry.edges import unit_scale
from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.graphs.union_find import components
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import no_links

_ROOT_CANDIDATES = 256


def roots_of(problem: Problem, forest: IntArray | None = None) -> IntArray:
    """The gateways, and a central site in each tree without one; in ascending order.

    `forest` is the lightest spanning one, where that is at hand.
    """
    equipment = problem.equipment
    trees = (
        components(problem.n, forest) if equipment.per_group and forest is not None else groups_of(problem)
    )

    points = problem.points * unit_scale(problem.points)
    is_root = equipment.is_gateway.copy()
    by_tree = np.argsort(trees, kind="stable")
    for sites in np.split(by_tree, np.flatnonzero(np.diff(trees[by_tree])) + 1):
        if not is_root[sites].any():
            relays = sites[equipment.max_links[sites] > 1]
            candidates = relays if len(relays) else sites
            is_root[candidates[_central_point(points[candidates])]] = True
    return np.flatnonzero(is_root)


def groups_of(problem: Problem) -> IntArray:
    """Give each site a leader of its group. Without `per_group`, all sites are one group."""
    if not problem.equipment.per_group:
        return np.zeros(problem.n, np.int64)
    rules = replace(problem.rules, required=no_links())  # they need not be permitted
    return components(problem.n, spanning_forest(Problem(problem.instance, problem.alpha, rules)))


def _central_point(points: FloatArray) -> int:
    """The least sum of distances to all others, among the points nearest the median."""
    if len(points) <= 2:
        return 0
    off_centre = np.hypot(*(points - np.median(points, axis=0)).T)
    candidates = np.sort(np.argsort(off_centre, kind="stable")[:_ROOT_CANDIDATES])
    sample = points[:: len(points) // 5000 + 1]
    return int(candidates[np.argmin(np.hypot(*(sample - points[candidates, None]).T).sum(axis=0))])
