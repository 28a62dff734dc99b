"""Lifted angular constraints: x(s) <= v(s), the most edges of s that fit in one sector."""

import math

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.problem.sectors import TOLERANCE, covers, most_covered
from alphamst_cli.solvers.paper.cuts.graph import MIN_VIOLATION, CompleteGraph, Cut, Star, support_at

MOST_ENUMERATED = 14  # edges at one point; the paper's enumeration doubles its work with each


@kernel
def separate_lacs(
    graph: CompleteGraph, values: FloatArray, most_enumerated: int = MOST_ENUMERATED
) -> list[Cut]:
    """Find at most one violated LAC for each point, and lift it. No violated one is missed."""
    cuts = []
    for point in range(len(graph.around)):
        star = support_at(graph, values, point)
        if len(star.edges) <= most_enumerated:
            chosen = _most_violated_subset(star, graph.alpha)
        else:
            chosen = _negative_cycle(star, graph.alpha)
        limit = most_covered(star.directions[chosen], graph.alpha)
        if star.values[chosen].sum() > limit + MIN_VIOLATION:
            cuts.append((lift(graph, point, star.edges[chosen], limit), limit))
    return cuts


@kernel
def lift(graph: CompleteGraph, point: int, edges: IntArray, limit: int) -> IntArray:
    """Sequential lifting: add each edge at the point, shortest first, that leaves v(s) at `limit`."""
    n, directions = len(graph.around), graph.directions[point]
    taken, covered = np.zeros(n, np.bool_), np.zeros(n, np.int64)
    lifted, count = np.empty(n, np.int64), 0
    for turn in range(len(edges) + n - 1):
        if turn < len(edges):
            other = graph.ends[edges[turn], 0] + graph.ends[edges[turn], 1] - point
        else:
            other = graph.nearest[point, turn - len(edges)]
        fits = not taken[other]
        for start in graph.around[point]:
            if covered[start] == limit and covers(directions[start], directions[other], graph.alpha):
                fits = False
                break
        if fits:
            taken[other], lifted[count], count = True, graph.edge_between[point, other], count + 1
            for start in graph.around[point]:
                covered[start] += covers(directions[start], directions[other], graph.alpha)
    return lifted[:count]


@kernel
def _most_violated_subset(star: Star, alpha: float) -> BoolArray:
    size = len(star.edges)
    sectors = np.zeros(size, np.int64)
    members, totals = np.zeros(1 << size, np.int64), np.zeros(1 << size)
    for edge in range(size):
        for start in range(size):
            sectors[start] |= covers(star.directions[start], star.directions[edge], alpha) << edge
        for subset in range(1 << edge):
            members[subset | 1 << edge] = members[subset] + 1
            totals[subset | 1 << edge] = totals[subset] + star.values[edge]
    best, worst_violation = 0, 0.0
    for subset in range(1 << size):
        limit = 0
        for sector in sectors:
            limit = max(limit, members[subset & sector])
        if totals[subset] - limit > worst_violation + 1e-12:
            best, worst_violation = subset, totals[subset] - limit
    chosen = np.empty(size, np.bool_)
    for edge in range(size):
        chosen[edge] = best >> edge & 1
    return chosen


@kernel
def _negative_cycle(star: Star, alpha: float) -> BoolArray:
    """Bellman-Ford: a cycle of edges, each more than α past the last, with x(s) above its winding number."""
    size = len(star.edges)
    distances, previous, changed = np.zeros(size), np.full(size, -1), -1
    for _ in range(size + 1):
        changed = -1
        for tail in range(size):
            for head in range(size):
                step = star.directions[head] - star.directions[tail]
                laps = math.floor((alpha + TOLERANCE - step) / (2 * math.pi)) + 1
                distance = distances[tail] + laps - star.values[head] + MIN_VIOLATION
                if distance < distances[head] - 1e-12:
                    distances[head], previous[head], changed = distance, tail, head
    chosen = np.zeros(size, np.bool_)
    for _ in range(size):
        changed = previous[changed] if changed >= 0 else -1
    while changed >= 0 and not chosen[changed]:
        chosen[changed], changed = True, previous[changed]
    return chosen
