"""Disjoint sets in one array: `leaders` starts as 0, 1, 2, ..."""

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel, kernel_inlined


@kernel_inlined
def find(leaders: IntArray, item: int) -> int:
    while leaders[item] != item:
        leaders[item] = leaders[leaders[item]]
        item = leaders[item]
    return item


@kernel_inlined
def unite(leaders: IntArray, first: int, second: int) -> bool:
    """Join two sets; false if they were one already."""
    first, second = find(leaders, first), find(leaders, second)
    leaders[max(first, second)] = min(first, second)
    return first != second


@kernel
def components(n: int, edges: IntArray) -> IntArray:
    """Give, for each item, the least item that the edges connect it to."""
    leaders = np.arange(n)
    for edge in range(len(edges)):
        unite(leaders, edges[edge, 0], edges[edge, 1])
    for item in range(n):
        leaders[item] = leaders[leaders[item]]
    return leaders
