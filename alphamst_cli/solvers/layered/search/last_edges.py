"""The unlisted edges that a tree below the cutoff might use. Once they are listed, far columns can go."""

import math

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray, sums_by
from alphamst_cli.geometry.edges import unique_edges
from alphamst_cli.problem.rules import no_links
from alphamst_cli.proofs.columns import MOST_PAIRS
from alphamst_cli.solvers.layered.lp.node import Node
from alphamst_cli.solvers.layered.lp.pricing import DualSolution, Prices
from alphamst_cli.solvers.layered.lp.relaxation import Relaxation
from alphamst_cli.solvers.layered.model.arcs import Arcs
from alphamst_cli.solvers.layered.model.clusters import Clusters
from alphamst_cli.solvers.layered.model.columns import FAR
from alphamst_cli.solvers.layered.model.far import CONES, cones_in_sectors, cones_of

_PAIRS_AT_ONCE = 500_000
_CONE_EDGE = 1e-9  # radians; a point so near to two cones counts in both


def last_edges(
    relaxation: Relaxation, node: Node, prices: Prices, *, best: DualSolution, cutoff: float, is_stalled: bool
) -> IntArray | None:
    """List the far edges that could still pay, by the floors of the best dual solution.

    None if they are too many for now.
    """
    n = relaxation.n
    parameters = relaxation.parameters

    if (node.columns.table["arc"] > FAR).all():
        return no_links()

    # A point of degree d has about d² α / 2π columns.
    degree = math.sqrt(parameters.most_columns / n * math.tau / relaxation.geometry.usual_angle)
    room = (n * degree - len(node.living.arcs.tail)) / 2
    most = room if is_stalled else min(room, parameters.early_edges * n)

    # The edges that could pay reach further by the gap, and their number grows with its square.
    expected = min((n * (1 - best.bound / cutoff)) ** 2, n / 2) * n / 8
    is_early = best is not prices.dual_solution or expected > most

    if most < 0 or (is_early and not is_stalled):
        return None

    if best is not prices.dual_solution:
        prices = relaxation.price(node, best.cuts, best.multipliers)

    edges = _below_cutoff(relaxation, node, prices, cutoff, most)
    return edges if edges is not None and _is_checkable(node.living.arcs, edges) else None


def _is_checkable(arcs: Arcs, edges: IntArray) -> bool:
    """Tell whether a proof may list these edges too.

    A few hubs can pass its limit while most lists are short.
    """
    n = len(arcs.first) - 1
    added = unique_edges(n, edges[:, 0], edges[:, 1])
    degrees = np.diff(arcs.first) + np.bincount(added.ravel(), minlength=n) + 1
    return bool(degrees @ degrees <= MOST_PAIRS)


def _below_cutoff(
    relaxation: Relaxation, node: Node, prices: Prices, cutoff: float, most: float
) -> IntArray | None:
    """An unlisted parent has the floor of a far column that stands for it, with its own cost and clusters."""
    geometry = relaxation.geometry
    n = relaxation.n
    points = geometry.points
    clusters = geometry.clusters
    cuts, multipliers, bound = prices.dual_solution
    slack = cutoff - bound - prices.relative_reduced_costs  # from each column's floor to the cutoff
    is_cluster = cuts < len(clusters.size) - 1  # their cuts are the pool's first
    paid = sums_by(cuts[is_cluster], multipliers[is_cluster], len(clusters.size))

    # For each point and cone: what a parent there may cost, less its discount from clusters.
    is_living = (node.columns.table["arc"] <= FAR) & (slack > 0)
    far = node.columns.table[is_living]
    limits = np.full((n, CONES), -np.inf)
    allowance = slack[is_living] + far["cost"] - _discount(clusters, paid, far["point"], far["span"])
    np.maximum.at(limits, (far["point"], FAR - far["arc"]), allowance)
    cones_met = cones_in_sectors(geometry.angles)[:, None]
    shifts = range(cones_met.max())
    limits = np.max([np.where(shift < cones_met, np.roll(limits, shift, 1), -np.inf) for shift in shifts], 0)
    reach = limits.max(axis=1) + _discount(clusters, paid, np.arange(n), np.full(n, n))

    owners = np.flatnonzero(reach > 0)
    found = []
    count = 0

    for part in np.array_split(owners, len(owners) * n // _PAIRS_AT_ONCE + 1):
        relaxation.work.checkpoint()
        steps = points - points[part, None]
        costs = geometry.costs(np.hypot(steps[..., 0], steps[..., 1]))
        is_near = (costs < reach[part, None]) & (geometry.most_children > 0)
        pairs = np.argwhere(is_near)
        steps = steps[is_near]
        pairs[:, 0] = part[pairs[:, 0]]

        own, parents = pairs.T
        directions = np.arctan2(steps[:, 1], steps[:, 0])
        limit = np.maximum(*(limits[own, cones_of(directions + side)] for side in (-_CONE_EDGE, _CONE_EDGE)))
        pays = costs[is_near] - _discount(clusters, paid, own, clusters.spans(own, parents)) < limit
        pairs = geometry.rules.permitted(points, pairs[pays & (own != parents)])
        found.append(pairs[~node.living.arcs.lists(pairs)])
        count += len(found[-1])

        if count > most:
            return None

    return np.vstack(found)


def _discount(clusters: Clusters, paid: FloatArray, points: IntArray, spans: IntArray) -> FloatArray:
    """The multipliers of each point's clusters that are smaller than its span."""
    cluster = clusters.home[points]
    discount = np.zeros(len(points))
    climbing = np.flatnonzero(clusters.size[cluster] < spans)

    while len(climbing):
        discount[climbing] += paid[cluster[climbing]]
        cluster[climbing] = clusters.parent[cluster[climbing]]
        climbing = climbing[clusters.size[cluster[climbing]] < spans[climbing]]

    return discount
