"""The complete graph that the paper's cuts speak of, and the form of a cut."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.problem.sectors import pairwise

Cut = tuple[IntArray, int]  # x(edges) <= right-hand side

MIN_VIOLATION = 1e-5  # ten times SCIP's feasibility tolerance, so that each cut moves the LP
ZERO = 1e-9


class WeightedCut(NamedTuple):
    """The sum of each edge's x times its coefficient is at most `limit`."""

    edges: list[int]
    coefficients: list[float]
    limit: float


class CompleteGraph(NamedTuple):
    alpha: float
    ends: IntArray  # (m, 2)
    weights: FloatArray  # (m,)
    edge_between: IntArray  # (n, n)
    directions: FloatArray  # (n, n), from row to column
    around: IntArray  # (n, n - 1): the other points, anticlockwise
    nearest: IntArray  # (n, n - 1): the other points, nearest first


def complete_graph(points: FloatArray, alpha: float) -> CompleteGraph:
    n = len(points)
    distances, directions = pairwise(points)
    lower, higher = np.triu_indices(n, 1)
    edge_between = np.full((n, n), -1)
    edge_between[lower, higher] = edge_between[higher, lower] = np.arange(len(lower))
    around, nearest = (
        np.argsort(np.where(edge_between < 0, np.inf, key), axis=1, kind="stable")[:, :-1].copy()
        for key in (directions, distances)
    )
    ends = np.column_stack((lower, higher))
    return CompleteGraph(alpha, ends, distances[lower, higher], edge_between, directions, around, nearest)


def value_matrix(graph: CompleteGraph, values: FloatArray) -> FloatArray:
    """Return the edges' values as a symmetric n × n matrix."""
    return np.append(values, 0.0)[graph.edge_between]  # the diagonal's -1 picks the 0


class Star(NamedTuple):
    """The edges with a positive value at one point, anticlockwise."""

    edges: IntArray
    directions: FloatArray
    values: FloatArray


@kernel
def support_at(graph: CompleteGraph, values: FloatArray, point: int) -> Star:
    n = len(graph.around)
    edges, directions, amounts, size = np.empty(n, np.int64), np.empty(n), np.empty(n), 0
    for other in graph.around[point]:
        edge = graph.edge_between[point, other]
        if values[edge] > ZERO:
            edges[size], directions[size], amounts[size] = edge, graph.directions[point, other], values[edge]
            size += 1
    return Star(edges[:size], directions[:size], amounts[:size])
