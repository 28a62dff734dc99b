"""Stage A, stage B and best-first branching."""

import heapq
import itertools
import math

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.heuristics.forest import edges_of, missing_edges
from alphamst_cli.heuristics.kruskal import kruskal_forest
from alphamst_cli.solvers.layered.branching import Brancher
from alphamst_cli.solvers.layered.fans import arc_values
from alphamst_cli.solvers.layered.model import Geometry, select
from alphamst_cli.solvers.layered.node import Node, PackedNode
from alphamst_cli.solvers.layered.pricing import Prices
from alphamst_cli.solvers.layered.primal import Primal
from alphamst_cli.solvers.layered.progress import Patience, Progress
from alphamst_cli.solvers.layered.relaxation import Relaxation
from alphamst_cli.solvers.layered.stages import stage_a, stage_b
from alphamst_cli.solvers.run import Run

_PRUNING_GAP = 2e-8  # well inside the 1e-7 that `optimal` allows, and far above rounding
_MOST_COLUMNS = 4_000_000
_CLOSE_GAP = 3e-3  # below which rough solutions are made finer
_SIMPLEX_GAP = 2e-4
_EARLY_WORK = 100_000  # for each point: until then the LP is too poor a guide, and may close the gap alone

_STAGE_A = Patience(rounds=3, share_of_gap=0.05, share_of_bound=5e-4)
_STAGE_B = Patience(rounds=3, share_of_gap=0.03, share_of_bound=5e-4)
_NODE = Patience(rounds=2, share_of_gap=0.15, share_of_bound=1.5e-3)


class Search:
    def __init__(self, run: Run, geometry: Geometry, primal: Primal | None) -> None:
        self.run, self.geometry, self.primal = run, geometry, primal
        self.relaxation = Relaxation(run, geometry)
        self._at_root = True

    @property
    def cutoff(self) -> float:
        """Only trees lighter than this are still looked for."""
        return min(self.run.upper_bound * self.geometry.scale * (1 - _PRUNING_GAP), self.geometry.heaviest)

    def solve(self) -> None:
        run = self.run
        run.nodes = 1
        root = stage_a(self.geometry, run.lower_bound * self.geometry.scale, run.tree)
        self._tighten(root, _STAGE_A, is_stage_a=True)
        if root.bound < self.cutoff:
            root = self.expand(root)
            self._tighten(root, _STAGE_B)
        self._report(root)
        self._at_root = False
        if root.bound < self.cutoff:
            self._branch(root)
        run.raise_bound(math.inf if run.tree is None else self.cutoff / self.geometry.scale)

    def fix(self, node: Node) -> None:
        """Drop the columns that no tree below the cutoff can use."""
        node.keep(node.state["floor"] < self.cutoff)
        if node.is_empty:
            node.bound = math.inf

    def price(self, node: Node, is_exact: bool) -> Prices:
        if is_exact:
            return self.relaxation.solve_exactly(node, self.cutoff)
        return self.relaxation.solve_roughly(node, self.cutoff, 6 if self._gap(node) < _CLOSE_GAP else 4)

    def expand(self, arcs: Node) -> Node:
        """Stage B's root. While it would not fit in memory, only a better tree can help."""
        while arcs.bound < self.cutoff:
            if (sectors := stage_b(self.geometry, arcs, _MOST_COLUMNS)) is not None:
                return sectors
            cutoff = self.cutoff
            while self.primal is not None and self.cutoff == cutoff:
                self.primal.cool_freely(100)
                self.relaxation.checkpoint()
            self.fix(arcs)
        return arcs

    def children(self, node: Node, brancher: Brancher, table_size: int) -> list[PackedNode]:
        split = brancher.choose(node, self.cutoff)
        if split is not None:
            return [node.packed(side, table_size) for side in split.sides(node)]
        self._round(node, np.ones(len(node.state)))  # one column for each point: one tree at most
        return []

    def _tighten(self, node: Node, patience: Patience, is_stage_a: bool = False) -> None:
        """Rounds of solving, fixing, pricing and cutting, until the node closes or its bound stalls.

        Rough solutions do the bulk. The simplex method closes a gap that is too small for them to see.
        """
        progress, is_exact = Progress(patience), False
        self.fix(node)
        while node.bound < self.cutoff:
            prices = self.price(node, is_exact)
            self._report(node)
            if node.bound >= self.cutoff:
                return
            is_stalled = progress.has_stalled(node, self.cutoff)
            self._look_for_trees(node, prices, is_stalled or is_exact)
            gap = self._gap(node)
            violation = 1e-4 if is_exact else 0.01 if gap < _CLOSE_GAP else 0.02
            if not is_stalled:
                is_stalled = not self.relaxation.extend(node, prices, violation, is_stage_a) and is_exact
            if not is_exact and (
                gap < _SIMPLEX_GAP / 10 or (is_stalled and (gap < _SIMPLEX_GAP or self.run.tree is None))
            ):
                progress, is_exact, is_stalled = Progress(patience), True, False
            if is_stalled or (node.state["floor"] >= self.cutoff).mean() > 0.03:
                self.fix(node)
            if is_stalled:
                return

    def _gap(self, node: Node) -> float:
        return 1 - node.bound / self.cutoff

    def _look_for_trees(self, node: Node, prices: Prices, is_settled: bool) -> None:
        work = self.relaxation.first_order.work
        self._round(node, node.state["value"])
        if (
            self.primal is not None
            and (is_settled or work > _EARLY_WORK * len(self.run.points))
            and self.primal.is_due(work)
        ):
            self.primal.follow(node, prices.extra, work)

    def _round(self, node: Node, values: FloatArray) -> None:
        """Offer the tree that the most used edges make, if they make one.

        A rough solution is an average of all tied optima, so it may never be integral.
        """
        flows = arc_values(*node.support(values))
        flows = np.triu(flows + flows.T, 1)
        forest = kruskal_forest(self.run.points, self.run.alpha, np.argwhere(flows).copy(), -flows[flows > 0])
        if not missing_edges(forest):
            self.run.offer_tree(edges_of(forest))

    def _report(self, node: Node) -> None:
        if self._at_root:
            self.run.root_bound = min(node.bound, self.cutoff) / self.geometry.scale
            self.run.raise_bound(self.run.root_bound)

    def _branch(self, node: Node) -> None:
        table, floors = select(node.columns, np.arange(len(node.state))), node.state["floor"].copy()
        node.state["number"] = np.arange(len(floors))
        brancher, order = Brancher(self.relaxation), itertools.count()
        waiting: list[tuple[float, int, PackedNode]] = []
        while True:
            if node.bound < self.cutoff:
                for child in self.children(node, brancher, len(floors)):
                    heapq.heappush(waiting, (node.bound, next(order), child))
            if not waiting or waiting[0][0] >= self.cutoff:
                return
            bound, _, packed = heapq.heappop(waiting)
            self.run.raise_bound(bound / self.geometry.scale)
            self.run.nodes += 1
            node = packed.unpacked(table, bound)
            node.state["floor"] = floors[node.state["number"]]
            self._tighten(node, _NODE)
