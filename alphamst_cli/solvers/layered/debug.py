"""A search that is told a feasible tree, and fails as soon as a step loses it without cause."""

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray
from alphamst_cli.graphs.spanning_tree import parents_in
from alphamst_cli.solvers.layered.branching import Brancher
from alphamst_cli.solvers.layered.model import Columns, Geometry, select
from alphamst_cli.solvers.layered.node import Node, PackedNode
from alphamst_cli.solvers.layered.pricing import Prices
from alphamst_cli.solvers.layered.primal import Primal
from alphamst_cli.solvers.layered.rows import fill_coefficients
from alphamst_cli.solvers.layered.search import Search
from alphamst_cli.solvers.run import Run


class LostTree(AssertionError):
    pass


class CheckedSearch(Search):
    """The tree is only watched: the search itself is the same as without it."""

    def __init__(self, run: Run, geometry: Geometry, primal: Primal | None, tree: IntArray) -> None:
        super().__init__(run, geometry, primal)
        self._parents = parents_in(tree, geometry.root)
        self._cost = float(geometry.costs[tree[:, 0], tree[:, 1]].sum())

    def solve(self) -> None:
        super().solve()
        self._require(not self._is_sought, "the search ended without finding")

    def fix(self, node: Node) -> None:
        held = self._holds(node.columns)
        super().fix(node)
        self._require(not (held and self._is_sought) or self._holds(node.columns), "fixing removed")

    def expand(self, arcs: Node) -> Node:
        sectors = super().expand(arcs)
        self._require(not self._is_sought or self._holds(sectors.columns), "stage B lacks")
        return sectors

    def price(self, node: Node, is_exact: bool) -> Prices:
        prices = super().price(node, is_exact)
        if self._holds(node.columns):
            own = select(node.columns, np.flatnonzero(self._fitting(node.columns)))
            for slot in node.slots:
                self._require(self._satisfies(own, slot), "a cut removed")
            self._require(prices.bound <= self._cost * (1 + 1e-10), "a bound pruned")
        return prices

    def children(self, node: Node, brancher: Brancher, table_size: int) -> list[PackedNode]:
        children = super().children(node, brancher, table_size)
        if self._is_sought and self._holds(node.columns):
            masks = (np.unpackbits(child.alive)[node.state["number"]] for child in children)
            kept = any(self._holds(select(node.columns, np.flatnonzero(mask))) for mask in masks)
            self._require(kept, "branching removed")
        return children

    @property
    def _is_sought(self) -> bool:
        return self._cost < self.cutoff

    def _fitting(self, columns: Columns) -> BoolArray:
        """The columns that name the tree's parent and allow all of its children."""
        fitting = columns.parent == self._parents[columns.point]
        for child, parent in enumerate(self._parents.tolist()):
            if child != parent:
                own = slice(columns.first[parent], columns.first[parent + 1])
                fitting[own] &= columns.children[own, child // 64] >> child % 64 & 1 == 1
        return fitting

    def _holds(self, columns: Columns) -> bool:
        return len(np.unique(columns.point[self._fitting(columns)])) == len(self._parents)

    def _satisfies(self, own: Columns, slot: int) -> bool:
        """Whichever of its fitting columns each point takes."""
        kind, target, arcs = (field[slot] for field in self.relaxation.pool.cuts)
        row = np.zeros(len(own.point))
        fill_coefficients(self.geometry, own, kind, target, arcs, row, 1.0)
        return bool(np.minimum.reduceat(row, own.first[:-1]).sum() >= kind)

    @staticmethod
    def _require(condition: bool, step: str) -> None:
        if not condition:
            raise LostTree(f"{step} the watched tree")
