"""Minimum cuts for many sinks in one network.

The flow is a preflow that is pulled towards the sinks. What one sink has gathered stays there as
excess, so the next sink, if it is near, needs only short paths. A source is a node with infinite excess.
"""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place

_EMPTY = 1e-9


class Network(NamedTuple):
    first: IntArray  # the residual arcs *into* node v are first[v] to first[v + 1]
    tail: IntArray
    reverse: IntArray
    residual: FloatArray
    excess: FloatArray
    sink_side: BoolArray
    visited: IntArray  # the nodes of the sink side, then -1
    way_on: IntArray  # the arc by which a visited node leads to a sink


@kernel
def build_network(nodes: int, tails: IntArray, heads: IntArray, capacities: FloatArray) -> Network:
    first = np.zeros(nodes + 1, np.int64)
    for arc in range(len(tails)):
        first[tails[arc] + 1] += 1
        first[heads[arc] + 1] += 1
    for node in range(nodes):
        first[node + 1] += first[node]
    free = first.copy()
    tail, reverse = np.empty(first[nodes], np.int64), np.empty(first[nodes], np.int64)
    residual = np.zeros(first[nodes])
    for arc in range(len(tails)):
        forward, backward = free[heads[arc]], free[tails[arc]]
        free[heads[arc]] += 1
        free[tails[arc]] += 1
        tail[forward], tail[backward] = tails[arc], heads[arc]
        reverse[forward], reverse[backward] = backward, forward
        residual[forward] = capacities[arc]
    visited, way_on = np.full(nodes + 1, -1), np.full(nodes, -1)
    return Network(
        first, tail, reverse, residual, np.zeros(nodes), np.zeros(nodes, np.bool_), visited, way_on
    )


@kernel_in_place
def gather(network: Network, sinks: IntArray, wanted: float) -> bool:
    """Try to bring the sinks' excess up to `wanted`.

    On failure, `sink_side` marks the smallest minimum cut around the sinks.
    """
    missing = wanted
    for sink in sinks:
        missing -= network.excess[sink]
    while missing > 0:
        pulled = _pull_along_shortest_paths(network, sinks, missing)
        if pulled == 0:
            return False
        missing -= pulled
    return True


@kernel_in_place
def _pull_along_shortest_paths(network: Network, sinks: IntArray, missing: float) -> float:
    """One backward breadth-first search, which pulls from each node with excess that it meets."""
    first, tail, _, residual, excess, sink_side, visited, way_on = network
    for node in visited:
        if node < 0:
            break
        sink_side[node] = False
    count = 0
    for sink in sinks:
        sink_side[sink], way_on[sink], visited[count] = True, -1, sink
        count += 1
    pulled, done, horizon = 0.0, 0, len(excess)
    while done < min(count, horizon) and pulled < missing:
        node = visited[done]
        done += 1
        for arc in range(first[node], first[node + 1]):
            other = tail[arc]
            if residual[arc] <= _EMPTY or sink_side[other]:
                continue
            way_on[other] = arc
            if excess[other] > _EMPTY:
                pulled += _pull(network, other)
                # Paths found much later would mostly run through arcs that are full by now.
                horizon = min(horizon, 2 * count + 8)
            if excess[other] <= _EMPTY:
                sink_side[other], visited[count] = True, other
                count += 1
    visited[count] = -1
    return pulled


@kernel_in_place
def _pull(network: Network, start: int) -> float:
    _, tail, reverse, residual, excess, _, _, way_on = network
    amount, node = excess[start], start
    while way_on[node] >= 0 and amount > 0:
        amount = min(amount, residual[way_on[node]])
        node = tail[reverse[way_on[node]]]
    if amount <= 0:
        return 0.0
    excess[start] -= amount
    excess[node] += amount
    node = start
    while way_on[node] >= 0:
        arc = way_on[node]
        residual[arc] -= amount
        residual[reverse[arc]] += amount
        node = tail[reverse[arc]]
    return amount
