"""The root's node for each stage."""

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.graphs.spanning_tree import parents_in
from alphamst_cli.solvers.layered.model import Geometry, arc_columns, sector_columns
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.pricing import entering

_FIRST_ARCS = 10  # into each point
_RECENTLY_USED = 1e-2


def stage_a(geometry: Geometry, bound: float, tree: IntArray | None) -> Node:
    """All arcs, the shortest in the LP. A tree, if given, is where stabilised separation starts."""
    columns = arc_columns(geometry)
    node = Node.fresh(columns, bound)
    node.state["in_lp"] = entering(columns, columns.cost, np.zeros(len(columns.cost), bool), _FIRST_ARCS)
    if tree is not None:
        in_tree = parents_in(tree, geometry.root)[columns.point] == columns.parent
        node.state["average"] = in_tree
        node.state["in_lp"] |= in_tree
    return node


def stage_b(geometry: Geometry, arcs: Node, most_columns: float) -> Node | None:
    """Split each living arc into its sectors, with its cuts and values; None if they are too many."""
    columns = sector_columns(geometry, arcs.columns, most_columns)
    if columns is None:
        return None
    arc_of = np.empty(geometry.costs.shape, np.int64)
    arc_of[arcs.columns.parent, arcs.columns.point] = np.arange(len(arcs.state))
    arc = arc_of[columns.parent, columns.point]
    shared = arcs.state.copy()
    shared["in_lp"], shared["is_basic"] = (shared["average"] > _RECENTLY_USED) | (shared["value"] > 0), False
    for field in ("value", "average"):
        shared[field] *= shared["in_lp"] / np.bincount(arc)
    return Node(columns, shared.take(arc), arcs.rows, arcs.bound)
