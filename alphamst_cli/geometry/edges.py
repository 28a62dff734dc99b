"""Edges as pairs of row numbers: their lengths, and the few that hold a minimum spanning forest."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.geometry.cones import nearest_in_cones
from alphamst_cli.geometry.neighbours import nearest_points, spatial_order
from alphamst_cli.graphs.union_find import components
from alphamst_cli.problem.rules import RowRules, no_links

CONES = 12  # round each point; with fewer than 6, their edges need not hold a minimum spanning tree


def unit_scale(points: FloatArray) -> float:
    """A power of two that brings the points' extent near 1. Scaling by it rounds nothing."""
    return float(np.ldexp(1.0, min(-np.frexp(np.ptp(points, axis=0).max())[1], 600)))


def candidate_edges(points: FloatArray, nearest: int, rules: RowRules, cones: int = CONES) -> IntArray:
    """Permitted edges to the nearest points, and to the nearest in each cone; or all the allowed ones.

    They hold a minimum spanning forest of the permitted links.
    """
    if rules.allowed is not None:
        return rules.permitted(points, rules.allowed)

    n = len(points)
    rows = np.arange(n)
    order = spatial_order(points)
    ordered = points[order]
    blocking = rules.reordered(order)

    spare = min(np.bincount(rules.forbidden.ravel()).max(initial=0), nearest)
    near = nearest_points(ordered, nearest + 1 + spare)[1]
    if spare:  # each forbidden neighbour makes way for the next one
        is_open = blocking.permits(ordered, rows[:, None], near)
        near = np.where(is_open & (is_open.cumsum(axis=1) <= nearest + 1), near, -1)

    others = np.hstack((near, nearest_in_cones(ordered, cones, blocking.forbidden, rows)))
    places, columns = np.nonzero((others >= 0) & (others != rows[:, None]))
    missed = _forest_among_blocked(points, rules.forbidden)
    tails = np.append(order[places], missed[:, 0])
    heads = np.append(order[others[places, columns]], missed[:, 1])
    return rules.permitted(points, unique_edges(n, tails, heads))


def _forest_among_blocked(points: FloatArray, forbidden: IntArray) -> IntArray:
    """Edges that hold a minimum spanning forest of the ends of forbidden links, by Borůvka's algorithm.

    A nearer point in the same cone makes an edge needless only if it may link to the edge's far end. That
    is sure where one end has no forbidden link, so the cones miss edges among these points only.
    """
    blocked, barred = np.unique(forbidden.ravel(), return_inverse=True)
    barred = barred.reshape(-1, 2)
    edges = no_links()

    while (groups := components(len(blocked), edges)).any():
        order = np.argsort(groups, kind="stable")
        nearest = nearest_in_cones(points[blocked[order]], 4, np.argsort(order)[barred], groups[order])
        tails, cones = np.nonzero(nearest >= 0)
        if not len(tails):
            break

        found = order[np.column_stack((tails, nearest[tails, cones]))]
        found = found[np.argsort(lengths_of(points, blocked[found]), kind="stable")]
        edges = np.vstack((edges, found[np.unique(groups[found[:, 0]], return_index=True)[1]]))
    return blocked[edges]


def unique_edges(n: int, ends: IntArray, other_ends: IntArray) -> IntArray:
    keys = np.sort(np.minimum(ends, other_ends) * n + np.maximum(ends, other_ends))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], n))


def lengths_of(points: FloatArray, edges: IntArray) -> FloatArray:
    return np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T)
