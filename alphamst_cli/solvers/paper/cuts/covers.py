"""Covers: x(s) <= |s| - 1 for edges s at one point that fit in no sector."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.problem.sectors import covers, most_covered
from alphamst_cli.solvers.paper.cuts.graph import MIN_VIOLATION, CompleteGraph, Cut, Star, support_at

_PER_EDGE = 1e-9  # prefers the smaller of two equally violated covers


@kernel
def separate_covers(graph: CompleteGraph, values: FloatArray) -> list[Cut]:
    """Find, for each edge at each point, the most violated minimal cover that starts with it.

    Exact at any angle. Below π a minimal cover has two or three edges; from π up it may have more.
    """
    cuts = []
    for point in range(len(graph.around)):
        star = support_at(graph, values, point)
        for start in range(len(star.edges)):
            cover = _cheapest_cover(star, start, graph.alpha)
            rest = star.directions[cover[:-1]]
            if len(cover) and most_covered(rest, graph.alpha) == len(rest):
                cuts.append((star.edges[cover], len(cover) - 1))
    return cuts


@kernel
def _cheapest_cover(star: Star, start: int, alpha: float) -> IntArray:
    """A shortest path once round the point, on lengths 1 - x, in which no edge covers the one before."""
    size = len(star.edges)
    slack, previous = np.full(size, np.inf), np.full(size, -1)
    slack[start] = 1 - star.values[start]
    best, last = 1 - MIN_VIOLATION, -1
    for edge in range(start + 1, size):
        for before in range(start, edge):
            total = slack[before] + max(1 - star.values[edge], 0.0) + _PER_EDGE
            if total < slack[edge] and not covers(star.directions[edge], star.directions[before], alpha):
                slack[edge], previous[edge] = total, before
        if slack[edge] < best and not covers(star.directions[start], star.directions[edge], alpha):
            best, last = slack[edge], edge
    cover, count = np.empty(size, np.int64), 0
    while last >= 0:
        cover[count], count, last = last, count + 1, previous[last]
    return cover[:count]
