"""A formulation's variables, starting rows and cut families, apart from any LP solver.

Variable e < m is x_e. With rays, m + 2e and m + 2e + 1 are the y of edge e at its two ends.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.geometry.edges import lengths_of
from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.problem.sectors import covers
from alphamst_cli.solvers.paper.cuts.covers import separate_covers
from alphamst_cli.solvers.paper.cuts.graph import CompleteGraph, Cut, WeightedCut
from alphamst_cli.solvers.paper.cuts.lacs import separate_lacs
from alphamst_cli.solvers.paper.cuts.odd_cycles import separate_odd_cycles
from alphamst_cli.solvers.paper.cuts.subtours import separate_subtours
from alphamst_cli.solvers.run import RunState

# Costs are scaled so that the minimum spanning tree weighs this: SCIP's tolerances are absolute.
SCALED_WEIGHT = 1e4


class Family(NamedTuple):
    name: str
    separate: Callable[[CompleteGraph, FloatArray], list[Cut]]
    max_depth: float = math.inf  # the root is at depth 0


SUBTOURS = Family("subtours", separate_subtours)
COVERS = Family("covers", separate_covers)
LACS = Family("lacs", separate_lacs)
ODD_CYCLES = Family("odd_cycles", separate_odd_cycles, max_depth=2)


class Row(NamedTuple):
    """The sum of `plus` less the sum of `minus` is at most, or exactly, `limit`."""

    plus: list[int]
    minus: list[int]
    limit: int
    is_equation: bool = False


@dataclass(frozen=True)
class Formulation:
    families: tuple[Family, ...]
    has_rays: bool = False  # the y variables
    rays_follow_edges: bool = False  # y is binary, and y_ij <= x_ij

    def rows(self, graph: CompleteGraph) -> Iterator[Row]:
        n, m = len(graph.around), len(graph.ends)
        yield Row(list(range(m)), [], n - 1, is_equation=True)
        for point in range(n if self.has_rays else 0):
            others = graph.around[point]
            edges, rays = graph.edge_between[point, others], _rays(graph, point, others)
            yield Row(rays.tolist(), [], 1, is_equation=True)
            covering = _cover_matrix(graph.directions[point, others], graph.alpha)
            for index, edge in enumerate(edges.tolist()):
                yield Row([edge], rays[covering[:, index]].tolist(), 0)
                if self.rays_follow_edges:
                    yield Row([int(rays[index])], [edge], 0)

    def ones_of(self, graph: CompleteGraph, tree: IntArray) -> list[int]:
        """The variables that are 1 in a feasible tree."""
        ones = graph.edge_between[tree[:, 0], tree[:, 1]].tolist()
        for point in range(len(graph.around) if self.has_rays else 0):
            others = tree[:, ::-1][tree == point]
            first = _cover_matrix(graph.directions[point, others], graph.alpha).all(axis=1).argmax()
            ones.append(int(_rays(graph, point, others)[first]))
        return ones

    def separate(
        self, run: RunState, graph: CompleteGraph, values: FloatArray, depth: int = 0
    ) -> list[WeightedCut]:
        """The cuts of the first family that has any."""
        for family in self.families:
            if depth <= family.max_depth:
                with run.separating(family.name):
                    cuts = family.separate(graph, values)
                if cuts:
                    run.count_cuts(family.name, len(cuts))
                    return [WeightedCut(edges.tolist(), [1.0] * len(edges), limit) for edges, limit in cuts]
        return []


def spanning_weight(run: RunState) -> float:
    """The weight of the lightest spanning tree under the rules, which every formulation's bound reaches."""
    return float(lengths_of(run.points, spanning_forest(run.problem)).sum())


def edge_bounds(run: RunState, graph: CompleteGraph) -> tuple[FloatArray, FloatArray]:
    """The least and the greatest value of each x. This is all that rules change in a formulation."""
    tails, heads = graph.ends.T
    return run.rules.requires(tails, heads).astype(float), run.rules.permits(run.points, tails, heads).astype(
        float
    )


def _rays(graph: CompleteGraph, point: int, others: IntArray) -> IntArray:
    return len(graph.ends) + 2 * graph.edge_between[point, others] + (others < point)


@kernel
def _cover_matrix(directions: FloatArray, alpha: float) -> BoolArray:
    """Column j is the paper's L_ij: the first rays whose sector holds direction j."""
    matrix = np.empty((len(directions), len(directions)), np.bool_)
    for start in range(len(directions)):
        for other in range(len(directions)):
            matrix[start, other] = covers(directions[start], directions[other], alpha)
    return matrix
