"""The heuristic as a whole: a first tree, and cooling runs that improve it."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.graphs.spanning_tree import minimum_spanning_tree
from alphamst_cli.heuristics.candidates import candidate_edges, lengths_of, unit_scale
from alphamst_cli.heuristics.forest import Forest, edges_of, empty_forest, missing_edges, plant
from alphamst_cli.heuristics.hubs import hub_tree
from alphamst_cli.heuristics.kruskal import kruskal_forest
from alphamst_cli.heuristics.local_search import LocalSearch

HOT, COLD = 0.25, 0.03
_REPAIR_ROUNDS = 200
NEAR = [1.0]


class TreeSearch:
    def __init__(self, points: FloatArray, alpha: float, seed: int, should_stop: Callable[[], bool]) -> None:
        self.scale = unit_scale(points)
        self.points, self.alpha, self.should_stop = points * self.scale, alpha, should_stop
        self.rng = np.random.default_rng(seed)
        # A narrow sector holds few of the nearest points, so its edges reach further.
        self.edges = candidate_edges(self.points, nearest=min(int(NEAR[0] * (26 / alpha**1.5)) + 2, 48))
        self.local = LocalSearch(self.points, self.edges, self.rng, should_stop)

    def minimum_spanning_weight(self) -> float:
        lengths = lengths_of(self.points, self.edges)
        return math.fsum(lengths[minimum_spanning_tree(len(self.points), self.edges, lengths)]) / self.scale

    def first_forest(self) -> Forest:
        """A tree, for α ≥ π/3. It is the minimum spanning tree if that is feasible."""
        forest = kruskal_forest(self.points, self.alpha, self.edges, lengths_of(self.points, self.edges))
        if self.local.repair(forest, _REPAIR_ROUNDS):
            return forest
        last_resort = hub_tree(self.points, self.alpha)
        return forest if last_resort is None else self.forest_of(last_resort)

    def forest_of(self, tree: IntArray) -> Forest:
        forest = empty_forest(len(self.points), self.alpha)
        plant(forest, self.points, tree)
        return forest

    def cool(
        self,
        forest: Forest,
        progress: Iterable[float],
        moves: int,
        hot: float = HOT,
        local: LocalSearch | None = None,
    ) -> IntArray | None:
        """One sweep for each step of progress from 0 to 1, ever colder. Returns the tree, if it is one."""
        local = local or self.local
        for share in progress:
            if self.should_stop():
                break
            local.sweep(forest, hot * (COLD / hot) ** share if share < 0.97 else 0.0, moves)
        return None if missing_edges(forest) else edges_of(forest)
