"""The few edges at each point that the search may use."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_inlined
from alphamst_cli.geometry.edges import lengths_of
from alphamst_cli.problem.sectors import direction


class Candidates(NamedTuple):
    """Point i has the entries first[i] to first[i + 1]: shortest first, but those to clients at the end."""

    first: IntArray
    scanned_end: IntArray  # for each point, where a move stops looking for an edge to add
    first_client: IntArray
    other: IntArray
    length: FloatArray
    forward: FloatArray  # the direction from i to the other point
    backward: FloatArray


def candidate_lists(
    points: FloatArray, edges: IntArray, is_client: BoolArray, most_scanned: int
) -> Candidates:
    """A move never scans the edges to clients: a client that can take one has been cut, and scans its own."""
    n = len(points)
    first = np.append(0, np.cumsum(np.bincount(edges.ravel(), minlength=n)))
    first_client = first[1:] - np.bincount(edges[is_client[edges[:, ::-1]]], minlength=n)
    size = 2 * len(edges)
    lists = Candidates(
        first=first,
        scanned_end=np.minimum(first_client, first[:-1] + most_scanned),
        first_client=first_client,
        other=np.empty(size, np.int64),
        length=np.empty(size),
        forward=np.empty(size),
        backward=np.empty(size),
    )

    lengths = lengths_of(points, edges)
    order = np.argsort(lengths, kind="stable")
    _fill(lists, points, edges[order], lengths[order], is_client)
    return lists


@kernel
def _fill(
    lists: Candidates, points: FloatArray, edges: IntArray, lengths: FloatArray, is_client: BoolArray
) -> None:
    free = lists.first.copy()
    free_for_clients = lists.first_client.copy()

    for edge in range(len(edges)):
        i, j = edges[edge, 0], edges[edge, 1]
        at_i = _next_entry(free_for_clients if is_client[j] else free, i)
        at_j = _next_entry(free_for_clients if is_client[i] else free, j)

        lists.other[at_i] = j
        lists.other[at_j] = i
        lists.length[at_i] = lists.length[at_j] = lengths[edge]
        lists.forward[at_i] = lists.backward[at_j] = direction(points, i, j)
        lists.forward[at_j] = lists.backward[at_i] = direction(points, j, i)


@kernel_inlined
def _next_entry(free: IntArray, point: int) -> int:
    free[point] += 1
    return free[point] - 1
