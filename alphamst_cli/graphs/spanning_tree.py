"""Minimum spanning trees."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.graphs.union_find import unite


def minimum_spanning_tree(n: int, edges: IntArray, weights: FloatArray) -> IntArray:
    """Row numbers in `edges`."""
    order = np.argsort(weights, kind="stable")
    return order[_joins_two_trees(n, edges[order])]


@kernel
def _joins_two_trees(n: int, edges: IntArray) -> BoolArray:
    leaders = np.arange(n)
    joins = np.empty(len(edges), np.bool_)
    for edge in range(len(edges)):
        joins[edge] = unite(leaders, edges[edge, 0], edges[edge, 1])
    return joins


def parents_in(tree: IntArray, root: int) -> IntArray:
    """Each node's neighbour towards the root; the root's is itself."""
    n = len(tree) + 1
    parents = breadth_first_order(csr_array((np.ones(n - 1), tree.T), (n, n)), root, directed=False)[1]
    parents[root] = root
    return parents.astype(np.int64)
