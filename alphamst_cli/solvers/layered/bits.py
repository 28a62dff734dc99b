"""Sets of points as rows of 64-bit words."""

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel_inlined


def words_for(n: int) -> int:
    return (n + 63) // 64


@kernel_inlined
def has(sets: IntArray, row: int, point: int) -> bool:
    return (sets[row, point >> 6] >> (point & 63)) & 1 != 0


@kernel_inlined
def put(sets: IntArray, row: int, point: int) -> None:
    sets[row, point >> 6] |= 1 << (point & 63)


@kernel_inlined
def drop(sets: IntArray, row: int, point: int) -> None:
    sets[row, point >> 6] &= ~(1 << (point & 63))


@kernel_inlined
def meet(sets: IntArray, row: int, other_sets: IntArray, other_row: int) -> bool:
    common = 0
    for word in range(sets.shape[1]):
        common |= sets[row, word] & other_sets[other_row, word]
    return common != 0


@kernel_inlined
def is_subset(sets: IntArray, row: int, other_row: int) -> bool:
    extra = 0
    for word in range(sets.shape[1]):
        extra |= sets[row, word] & ~sets[other_row, word]
    return extra == 0
