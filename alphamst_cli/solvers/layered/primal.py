"""Trees for the search: from the annealing heuristic, alone or led by the LP."""

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.heuristics.candidates import unique_edges
from alphamst_cli.heuristics.crossover import crossover
from alphamst_cli.heuristics.forest import Forest, edges_of, missing_edges
from alphamst_cli.heuristics.kruskal import kruskal_forest
from alphamst_cli.heuristics.local_search import MOVES_PER_SWEEP, LocalSearch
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
        self.forest = self.search.first_forest()
        self._offer(self.forest)
        if not self.run.is_solved:
            self._cool(self.search.local, self.forest, T.first, 0.2)

    def _cool(self, local: LocalSearch, forest: Forest, sweeps: int, hot: float) -> None:
        local.cool(forest, np.linspace(0, 1, sweeps), hot)
        self.moves += sweeps * MOVES_PER_SWEEP * len(self.run.points)
        self._offer(forest)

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
        self._offer(forest)
        if moves:
            self.calls = getattr(self, "calls", 0) + 1
            if T.free and self.calls % T.free == 0:
                self._cool(search.local, self.forest, moves, search.heat())
            else:
                local = LocalSearch(search.points, edges, search.rng, search.should_stop)
                self._cool(local, forest, moves, T.ghot)

    def _offer(self, forest: Forest) -> None:
        if missing_edges(forest):
            return
        tree = edges_of(forest)
        if (
            self.run.offer_tree(
                tree if self.run.tree is None else crossover(self.run.points, self.run.tree, tree)
            )
            and T.log
        ):
            print(
                f"   tree {self.run.upper_bound:.3f} at {self.run.clock.now():.2f} call {getattr(self, 'calls', 0)}"
            )
