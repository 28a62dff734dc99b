"""The fewest links between each site and a set of sites."""

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray, distinct, ranges
from alphamst_cli.problem.kinds import NO_LIMIT


def hops_from(is_source: BoolArray, links: IntArray, can_pass: BoolArray) -> IntArray:
    """Count each site's hops from the nearest source, or give it `NO_LIMIT` if no way leads to it.

    Between its ends, a way has only sites that it can pass.
    """
    n = len(is_source)
    tails, heads = np.vstack((links, links[:, ::-1])).T
    order = np.argsort(tails, kind="stable")
    heads = heads[order]
    starts = np.searchsorted(tails[order], np.arange(n + 1))

    hops = np.where(is_source, 0, NO_LIMIT)
    front = np.flatnonzero(is_source)
    level = 0
    while len(front):
        level += 1
        counts = starts[front + 1] - starts[front]
        neighbours = heads[ranges(starts[front], counts)]
        reached = distinct(neighbours[hops[neighbours] == NO_LIMIT])
        hops[reached] = level
        front = reached[can_pass[reached]]
    return hops
