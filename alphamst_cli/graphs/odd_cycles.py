"""Short odd cycles, by shortest paths in the bipartite double cover."""

import heapq
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel


class Graph(NamedTuple):
    first: IntArray  # the neighbours of v are first[v] to first[v + 1]
    neighbours: IntArray
    lengths: FloatArray


@kernel
def shortest_odd_walk(graph: Graph, start: int, limit: float) -> IntArray:
    """The nodes of a shortest closed odd walk through `start`; empty if none is shorter than `limit`."""
    distances = np.full(2 * (len(graph.first) - 1), limit)
    previous = np.full(len(distances), -1)
    distances[2 * start] = 0.0
    heap = [(0.0, 2 * start)]  # node v reached after an even or odd number of steps is 2v or 2v + 1
    while heap:
        distance, state = heapq.heappop(heap)
        if state == 2 * start + 1:
            break
        if distance > distances[state]:
            continue
        for arc in range(graph.first[state // 2], graph.first[state // 2 + 1]):
            other = 2 * graph.neighbours[arc] + 1 - state % 2
            if distance + graph.lengths[arc] < distances[other]:
                distances[other], previous[other] = distance + graph.lengths[arc], state
                heapq.heappush(heap, (distances[other], other))
    walk, size, state = np.empty(len(distances), np.int64), 0, 2 * start + 1
    while previous[state] >= 0:
        walk[size], size, state = state // 2, size + 1, previous[state]
    return walk[:size]


@kernel
def odd_hole_in(graph: Graph, walk: IntArray) -> IntArray:
    """A chordless odd cycle on some of a closed odd walk's nodes.

    A chord splits the walk into an odd and an even one, and so does a repeated node's edge.
    """
    while True:
        shorter = _odd_side_of_a_chord(graph, walk)
        if len(shorter) == len(walk):
            return walk
        walk = shorter


@kernel
def _odd_side_of_a_chord(graph: Graph, walk: IntArray) -> IntArray:
    size = len(walk)
    for steps in range(2, size - 1, 2):
        for begin in range(size):
            node, last = walk[begin], walk[(begin + steps) % size]
            for arc in range(graph.first[node], graph.first[node + 1]):
                if graph.neighbours[arc] == last:
                    side = np.empty(steps + 1, np.int64)
                    for step in range(steps + 1):
                        side[step] = walk[(begin + step) % size]
                    return side
    return walk
