"""The listed arcs: both directions of the edges that the model names one by one."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.geometry.edges import unique_edges
from alphamst_cli.solvers.layered.model.geometry import Geometry


class Arcs(NamedTuple):
    first: IntArray  # the arcs out of point i are first[i] to first[i + 1], anticlockwise
    tail: IntArray
    head: IntArray
    twin: IntArray  # the opposite arc
    direction: FloatArray

    def edges(self) -> IntArray:
        return np.column_stack((self.tail, self.head))[self.tail < self.head]

    def lists(self, edges: IntArray) -> BoolArray:
        return np.isin(edges @ (len(self.first), 1), self.tail * len(self.first) + self.head)

    def find(self, tails: IntArray, heads: IntArray) -> IntArray:
        """The numbers of arcs that are listed."""
        keys = self.tail * len(self.first) + self.head
        order = np.argsort(keys)
        return order[np.searchsorted(keys[order], tails * len(self.first) + heads)]


def arcs_of(geometry: Geometry, edges: IntArray) -> Arcs:
    """`edges` may repeat."""
    n = len(geometry.points)
    edges = unique_edges(n, edges[:, 0], edges[:, 1])
    tail = edges.ravel()
    head = edges[:, ::-1].ravel()
    steps = geometry.points[head] - geometry.points[tail]
    direction = np.arctan2(steps[:, 1], steps[:, 0])
    order = np.lexsort((direction, tail))
    numbers = np.empty_like(order)
    numbers[order] = np.arange(len(order))
    first = np.searchsorted(tail[order], np.arange(n + 1))
    return Arcs(
        first=first, tail=tail[order], head=head[order], twin=numbers[order ^ 1], direction=direction[order]
    )
