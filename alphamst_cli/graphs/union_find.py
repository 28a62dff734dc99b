"""Disjoint sets in one array: `leaders` starts as 0, 1, 2, ..."""

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel_inlined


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
