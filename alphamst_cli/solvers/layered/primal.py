"""Trees for the search: from the annealing heuristic, alone or led by the LP."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.heuristics.candidates import unique_edges
from alphamst_cli.heuristics.forest import edges_of, missing_edges
from alphamst_cli.heuristics.kruskal import kruskal_forest
from alphamst_cli.heuristics.local_search import LocalSearch
from alphamst_cli.heuristics.tree_search import TreeSearch
from alphamst_cli.solvers.layered.fans import arc_values
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.tune import T
from alphamst_cli.solvers.run import Run

_SWEEPS = 10


class Primal:
    def __init__(self, run: Run, search: TreeSearch) -> None:
        self.run, self.search = run, search
        self.moves = 0

    def start(self) -> None:
        forest = self.search.first_forest()
        self._offer(None if missing_edges(forest) else edges_of(forest))
        if not self.run.is_solved:
            self._offer(self.search.cool(forest, np.linspace(0, 1, _SWEEPS), T.first // _SWEEPS))

    def follow(self, node: Node, extra: FloatArray, moves: int) -> None:
        """Round the LP solution by Kruskal on w(1 - z), and anneal on the edges of least reduced cost."""
        search, columns, n = self.search, node.columns, len(self.run.points)
        flows = arc_values(*node.support(node.state["value"]))
        regret = np.full((n, n), np.inf)
        starts = np.flatnonzero(np.diff(columns.point * n + columns.parent, prepend=-1))
        regret[columns.parent[starts], columns.point[starts]] = np.minimum.reduceat(extra, starts)
        regret = np.minimum(regret, regret.T)
        np.fill_diagonal(regret, np.inf)
        best = np.argsort(regret, axis=1, kind="stable")[:, : 2 * T.gedges]
        rows, places = np.nonzero(np.isfinite(np.take_along_axis(regret, best, axis=1)))
        used = np.argwhere(flows - np.diag(np.diag(flows)) > 0)
        edges = unique_edges(n, np.append(rows, used[:, 0]), np.append(best[rows, places], used[:, 1]))
        i, j = edges.T
        lengths = np.hypot(*(search.points[i] - search.points[j]).T)
        forest = kruskal_forest(
            search.points, search.alpha, edges, lengths * (1.001 - flows[i, j] - flows[j, i])
        )
        self._offer(None if missing_edges(forest) else edges_of(forest))
        if moves:
            local = LocalSearch(search.points, edges, search.rng, search.should_stop)
            self.moves += moves * n
            self._offer(search.cool(forest, np.linspace(0, 1, _SWEEPS), moves // _SWEEPS, T.ghot, local))

    def _offer(self, tree: IntArray | None) -> None:
        if tree is not None and self.run.offer_tree(tree) and T.log:
            print(f"   tree {self.run.upper_bound:.3f} at {self.run.clock.now():.2f}")
