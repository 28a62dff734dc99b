"""Fans and links: a point has no more children in S than its column leaves room for."""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.problem.sectors import covers
from alphamst_cli.solvers.layered.bits import has, put
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.rows import FAN, MOST_FAN_ARCS, Cuts

_MEMBERS = np.array([subset.bit_count() for subset in range(1 << MOST_FAN_ARCS)])


@kernel
def separate_links(support: Columns, values: FloatArray, violation: float) -> Cuts:
    """z(i→k) <= the sum of i's columns that allow k."""
    n, flows = len(support.first) - 1, arc_values(support, values)
    ends, count = np.empty((len(values), 2), np.int64), 0
    for tail in range(n):
        for head in range(n):
            if flows[tail, head] <= violation or tail == head:
                continue
            room = 0.0
            for column in range(support.first[tail], support.first[tail + 1]):
                room += values[column] * has(support.children, column, head)
            if flows[tail, head] > room + violation:
                ends[count, 0], ends[count, 1], count = tail, head, count + 1
    arcs = np.zeros((count, n, support.children.shape[1]), np.int64)
    for cut in range(count):
        put(arcs[cut], ends[cut, 0], ends[cut, 1])
    return Cuts(np.full(count, FAN), ends[:count, 0].copy(), arcs)


@kernel
def separate_fans(geometry: Geometry, support: Columns, values: FloatArray, violation: float) -> Cuts:
    """For each point, the most violated fan among the subsets of its largest out-arcs."""
    n, flows = len(support.first) - 1, arc_values(support, values)
    found, arcs, count = np.empty(n, np.int64), np.zeros((n, n, support.children.shape[1]), np.int64), 0
    for point in range(n):
        flows[point, point] = 0.0
        heads, excess = _largest_arcs(flows[point])
        for column in range(support.first[point], support.first[point + 1]):
            sectors = _sectors(geometry, support, column, heads)
            for subset in range(len(excess)):
                most = 0
                for sector in sectors:
                    most = max(most, _MEMBERS[subset & sector])
                excess[subset] -= values[column] * most
        worst = np.argmax(excess)
        if excess[worst] > violation and _MEMBERS[worst] > 1:
            for index, head in enumerate(heads):
                if worst >> index & 1:
                    put(arcs[count], point, head)
            found[count], count = point, count + 1
    return Cuts(np.full(count, FAN), found[:count], arcs[:count])


@kernel
def arc_values(columns: Columns, values: FloatArray) -> FloatArray:
    """z, from row to column."""
    flows = np.zeros((len(columns.first) - 1, len(columns.first) - 1))
    for column in range(len(values)):
        flows[columns.parent[column], columns.point[column]] += values[column]
    return flows


@kernel
def _largest_arcs(flows: FloatArray) -> tuple[IntArray, FloatArray]:
    """The heads, and z of each subset of them. Clears their entries of `flows`."""
    heads, totals, size = np.empty(MOST_FAN_ARCS, np.int64), np.zeros(1 << MOST_FAN_ARCS), 0
    for _ in range(MOST_FAN_ARCS):
        head = np.argmax(flows)
        if flows[head] <= 0:
            break
        for subset in range(1 << size):
            totals[subset | 1 << size] = totals[subset] + flows[head]
        heads[size], flows[head], size = head, 0.0, size + 1
    return heads[:size], totals[: 1 << size]


@kernel
def _sectors(geometry: Geometry, support: Columns, column: int, heads: IntArray) -> IntArray:
    """The subsets of `heads` in each sector that holds the column's parent."""
    i, j = support.point[column], support.parent[column]
    directions, sectors = geometry.directions[i], np.zeros(len(heads) + 1, np.int64)
    for index in range(len(sectors)):
        start = directions[heads[index] if index < len(heads) else j]
        if i == j or covers(start, directions[j], geometry.alpha):
            for bit, head in enumerate(heads):
                if has(support.children, column, head) and covers(start, directions[head], geometry.alpha):
                    sectors[index] |= 1 << bit
    return sectors
