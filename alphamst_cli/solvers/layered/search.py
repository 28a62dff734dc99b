"""Stage A, stage B and best-first branching."""

import heapq
import itertools
import math

import numpy as np

from alphamst_cli.solvers.layered.bounding import Bounder
from alphamst_cli.solvers.layered.branching import Brancher
from alphamst_cli.solvers.layered.model import arc_columns, geometry_of, sector_columns
from alphamst_cli.solvers.layered.node import Node, PackedNode
from alphamst_cli.solvers.layered.pricing import entering
from alphamst_cli.solvers.layered.primal import Primal
from alphamst_cli.solvers.layered.tune import T
from alphamst_cli.solvers.run import Run

SCALED_WEIGHT = 1e4
PRUNING_GAP = 2e-8
MOST_COLUMNS = 6_000_000


class Search:
    def __init__(self, run: Run, primal: Primal) -> None:
        self.run, self.primal = run, primal
        self.scale = SCALED_WEIGHT / run.lower_bound
        self.geometry = geometry_of(run.points, run.alpha, self.scale)
        self.bounder = Bounder(run, self.geometry, T.viol)
        self._heaviest = float(self.geometry.costs.max(axis=0).sum()) + 1
        self._open: list[tuple[float, int, PackedNode]] = []

    @property
    def cutoff(self) -> float:
        return min(self.run.upper_bound * self.scale * (1 - PRUNING_GAP), self._heaviest)

    def solve(self) -> None:
        self.run.nodes = 1
        self.note = ""
        root = self.stage_a()
        self.note = f"A {self.run.clock.now():.1f}s {self.bounder.rounds}r {root.bound / self.scale:.0f}"
        if T.only == "A":
            return
        if root.bound < self.cutoff:
            root = self.stage_b(root)
        self.run.root_bound = min(root.bound, self.cutoff) / self.scale
        self.note += f" B {self.run.clock.now():.1f}s {self.bounder.rounds}r {root.bound / self.scale:.0f}"
        if T.only == "B":
            return
        if root.bound < self.cutoff:
            self._branch(root)
        self.run.raise_bound(math.inf if self.run.tree is None else self.cutoff / self.scale)

    def stage_a(self) -> Node:
        columns = arc_columns(self.geometry)
        node = Node.fresh(columns, np.zeros(0, np.int64), SCALED_WEIGHT)
        node.state["in_lp"] = entering(columns, columns.cost, np.zeros(len(columns.cost), bool), T.keep)
        self._seed_average(node)
        self._tighten(node, T.tailA, T.win, True, True)
        return node

    def _seed_average(self, node: Node) -> None:
        if self.run.tree is None or not T.seedtree:
            return
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import breadth_first_order

        n = len(self.run.points)
        _, parents = breadth_first_order(
            coo_array((np.ones(n - 1), self.run.tree.T), (n, n)).tocsr(), self.geometry.root, directed=False
        )
        parents[self.geometry.root] = self.geometry.root
        used = parents[node.columns.point] == node.columns.parent
        node.state["average"] = used
        node.state["in_lp"] |= used

    def stage_b(self, arcs: Node) -> Node:
        columns = sector_columns(self.geometry, arcs.columns, MOST_COLUMNS)
        node = Node.fresh(columns, arcs.slots, arcs.bound)
        n = len(self.run.points)
        arc_of = np.full((n, n), -1)
        arc_of[arcs.columns.parent, arcs.columns.point] = np.arange(len(arcs.state))
        source = arc_of[columns.parent, columns.point]
        node.state["floor"] = arcs.state["floor"][source]
        node.state["in_lp"] = (arcs.state["average"] > 1e-2)[source] | arcs.state["is_basic"][source]
        node.state["average"] = (arcs.state["average"] / np.bincount(source))[source] * node.state["in_lp"]
        node.rows["dual"] = arcs.rows["dual"]
        node.state["value"] = (arcs.state["value"] / np.bincount(source))[source]
        self._tighten(node, T.tailB, T.win, False, True)
        return node

    def _tighten(self, node: Node, tail: float, window: int, is_stage_a: bool, is_root: bool) -> None:
        bounder, history = self.bounder, []
        bounder.exact = False
        while True:
            alive = node.state["floor"] < self.cutoff
            if not history or (~alive).mean() > 0.03:
                node.keep(alive)
            if node.is_empty:
                node.bound = self.cutoff
                return
            prices = bounder.solve(node, self.cutoff)
            if is_root:
                self.run.raise_bound(min(node.bound, self.cutoff) / self.scale)
                if T.log:
                    print(
                        f"{'A' if is_stage_a else 'B'}{'x' * bounder.exact} {self.run.clock.now():.2f} lp {bounder.objective / self.scale:.2f} L {prices.bound / self.scale:.2f} ub {self.run.upper_bound:.2f} cols {len(node.state)}/{node.state['in_lp'].sum()}/{(node.state['value'] > 0).sum()} rows {len(node.rows)} nnz {bounder.nnz} piv {bounder.lp.pivots}"
                    )
            if node.bound >= self.cutoff:
                return
            gap = self.cutoff - node.bound
            is_priced = bounder.objective - node.bound < T.priced * gap
            history.append(bounder.objective)
            is_stalled = (
                is_priced
                and len(history) > window
                and abs(history[-1] - history[-1 - window])
                < min(tail * gap, T.stall * node.bound * (1 if is_root else 3))
            )
            is_stalled |= len(history) > 300
            due = self.primal.moves < T.hshare * bounder.rough.work / 30000
            if is_stalled or len(history) > 2:
                self.primal.follow(node, prices.extra, T.guide if due else 0)
            if node.bound >= self.cutoff:
                return
            if not is_stalled and (bounder.extend(node, prices, True, is_stage_a) or not bounder.exact):
                if gap > T.exact * self.cutoff / 10 or bounder.exact:
                    continue
            if not bounder.exact and self.cutoff - node.bound < T.exact * self.cutoff:
                bounder.exact, history = True, []
                continue
            break
        if bounder.exact and not is_stage_a:
            bounder.exact = False
            bounder.solve(node, self.cutoff)
        if is_root:
            node.keep(node.state["floor"] < self.cutoff)
            if node.is_empty:
                node.bound = self.cutoff
            elif not is_stage_a:
                bounder.solve(node, self.cutoff)

    def _branch(self, root: Node) -> None:
        table, floors = root.columns, root.state["floor"].copy()
        root.state["number"] = np.arange(len(floors))
        brancher, order, node = Brancher(self.geometry, self.bounder), itertools.count(), root
        while True:
            if node.bound < self.cutoff:
                split = brancher.choose(node, self.bounder.objective, self.cutoff)
                for side in split.sides(node) if split else ():
                    child = node.packed(side & (node.state["floor"] < self.cutoff), len(floors))
                    heapq.heappush(self._open, (node.bound, next(order), child))
            if not self._open or self._open[0][0] >= self.cutoff:
                return
            bound, _, packed = heapq.heappop(self._open)
            self.run.raise_bound(bound / self.scale)
            self.run.nodes += 1
            node = packed.unpacked(table, bound)
            node.state["floor"] = floors[node.state["number"]]
            rounds = self.bounder.rounds
            self._tighten(node, T.tailN, T.winN, False, False)
            if T.log:
                print(
                    f"N{self.run.nodes} {self.run.clock.now():.2f} {bound / self.scale:.2f} -> {node.bound / self.scale:.2f} ub {self.run.upper_bound:.2f} open {len(self._open)} rounds {self.bounder.rounds - rounds} cols {len(node.state)}/{node.state['in_lp'].sum()} rows {len(node.rows)} nnz {self.bounder.nnz} piv {self.bounder.lp.pivots}"
                )
