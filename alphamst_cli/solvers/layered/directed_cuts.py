"""Directed cuts: an arc enters each set S of points without the root.

Each is kept as the turn cut whose T is the arcs inside S, which counts only some of the entering arcs.
"""

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.graphs.max_flow import build_network, gather
from alphamst_cli.solvers.layered.bits import put
from alphamst_cli.solvers.layered.model import Columns, Geometry
from alphamst_cli.solvers.layered.rows import TURN, Cuts


@kernel
def separate_directed_cuts(
    geometry: Geometry, support: Columns, values: FloatArray, targets: IntArray, wanted: float
) -> Cuts:
    n, words, begin = len(targets) + 1, support.children.shape[1], support.first[geometry.root]
    end = support.first[geometry.root + 1]
    network = build_network(
        n,
        np.concatenate((support.parent[:begin], support.parent[end:])),
        np.concatenate((support.point[:begin], support.point[end:])),
        np.concatenate((values[:begin], values[end:])),
    )
    network.excess[geometry.root] = np.inf
    found, arcs, count = np.empty(n, np.int64), np.zeros((n, n, words), np.int64), 0
    for index, target in enumerate(targets):
        if gather(network, targets[index : index + 1], wanted):
            continue
        for tail in range(n):
            for head in range(n if network.sink_side[tail] else 0):
                if network.sink_side[head]:
                    put(arcs[count], tail, head)
        found[count], count = target, count + 1
        network.excess[target] = np.inf  # the other points of S would give the same set
    return Cuts(np.full(count, TURN), found[:count], arcs[:count])
