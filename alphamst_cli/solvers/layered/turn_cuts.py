"""Turn cuts: the path from the root to a target either turns into a set T of arcs, or ends outside it."""

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.graphs.max_flow import Network, build_network, gather
from alphamst_cli.solvers.layered.bits import has, put
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.rows import TURN, Cuts

_MOST_EACH = 5
_WIDENING = 0.2  # of what the cut lacks


@kernel
def separate_turn_cuts(
    geometry: Geometry,
    support: Columns,
    values: FloatArray,
    targets: IntArray,
    wanted: float,
) -> Cuts:
    """Minimum cuts for each target that less than `wanted` can reach. Neighbouring targets share work."""
    n, words = len(targets) + 1, support.children.shape[1]
    network, arc_node = _turn_network(geometry, support, values)
    found, arcs, count = np.empty(4 * n, np.int64), np.zeros((4 * n, n, words), np.int64), 0
    for target in targets:
        sinks = np.arange(support.first[target], support.first[target + 1])
        for _ in range(_MOST_EACH):
            if count == len(found) or gather(network, sinks, wanted):
                break
            _mark_arcs(support, network.sink_side, arc_node, arcs[count])
            found[count], count = target, count + 1
            _widen_cut(network, arc_node, _WIDENING * (1 - network.excess[sinks].sum()))
    return Cuts(np.full(count, TURN), found[:count], arcs[:count])


@kernel
def _widen_cut(network: Network, arc_node: IntArray, amount: float) -> None:
    """Add capacity to the columns in the cut, as the LP will, so that the next cut lies elsewhere.

    Otherwise one bottleneck near the root would be the minimum cut of every target.
    """
    for column in range(len(arc_node)):
        if network.sink_side[column] and not network.sink_side[arc_node[column]]:
            for arc in range(network.first[column], network.first[column + 1]):
                if network.tail[arc] == arc_node[column]:
                    network.residual[arc] += amount


@kernel
def _turn_network(geometry: Geometry, support: Columns, values: FloatArray) -> tuple[Network, IntArray]:
    """Arc → each of its columns, up to the column's value → each arc that the column allows next.

    Node c is column c; `arc_node[c]` is the node of its arc.
    """
    first, point, parent, _, children, _ = support
    n, size = len(first) - 1, len(values)
    arc_node, nodes = np.empty(size, np.int64), size
    heads_of, nodes_of, degree = np.empty((n, n), np.int64), np.empty((n, n), np.int64), np.zeros(n, np.int64)
    for column in range(size):
        i, j = point[column], parent[column]
        if column == first[i] or j != parent[column - 1]:
            heads_of[j, degree[j]], nodes_of[j, degree[j]] = i, nodes
            degree[j] += 1
            nodes += 1
        arc_node[column] = nodes - 1
    room = size
    for column in range(size):
        room += degree[point[column]]
    tails, heads, capacities, count = (
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.full(room, 2.0),
        0,
    )
    for column in range(size):
        tails[count], heads[count], capacities[count] = arc_node[column], column, values[column]
        count += 1
        for index in range(degree[point[column]]):
            if has(children, column, heads_of[point[column], index]):
                tails[count], heads[count] = column, nodes_of[point[column], index]
                count += 1
    network = build_network(nodes, tails[:count], heads[:count], capacities[:count])
    network.excess[arc_node[first[geometry.root]]] = np.inf
    return network, arc_node


@kernel
def _mark_arcs(support: Columns, sink_side: BoolArray, arc_node: IntArray, arcs: IntArray) -> None:
    """T: the arcs on the sink side, and each unused arc between two points that have a column there,
    unless it would make one more of the support's columns count."""
    _, point, parent, _, children, _ = support
    n, words = arcs.shape
    inside, barred = np.zeros((1, words), np.int64), np.zeros((n, words), np.int64)
    for column in range(len(point)):
        if sink_side[column]:
            put(inside, 0, point[column])
        elif not sink_side[arc_node[column]]:
            for word in range(words):
                barred[point[column], word] |= children[column, word]
        if not sink_side[arc_node[column]]:
            put(barred, parent[column], point[column])
    for tail in range(n):
        put(barred, tail, tail)
        if has(inside, 0, tail):
            for word in range(words):
                arcs[tail, word] = inside[0, word] & ~barred[tail, word]
    for column in range(len(point)):
        if sink_side[arc_node[column]]:
            put(arcs, parent[column], point[column])
