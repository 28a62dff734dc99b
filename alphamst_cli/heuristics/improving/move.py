"""The edges that one move has cut and added, and the pieces that the cuts leave."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.improving.patch import Patch
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest, link, unlink

MOST_CUT = 24
MOST_ADDED = 2 * MOST_CUT
MOST_OFFERS = 1024
CUT, ADDED, TOUCHED = range(3)


class Move(NamedTuple):
    counts: IntArray  # at CUT, ADDED and TOUCHED
    cut_ends: IntArray
    cut_shape: FloatArray  # both directions and the length
    cut_span: IntArray  # the preorder numbers of the subtree that the cut frees
    added: IntArray  # edge numbers
    touched: IntArray  # the ends of the cut edges
    unseen: IntArray  # for each of those, its first candidate entry that has not been looked at
    leaders: IntArray  # disjoint sets of pieces
    offers: IntArray  # edges that could be added: point, candidate entry, and the two pieces
    prices: FloatArray  # their lengths, with noise
    surcharges: FloatArray  # the cost of the antennas that they need


@kernel
def new_move(most_trees: int) -> Move:
    return Move(
        counts=np.zeros(3, np.int64),
        cut_ends=np.zeros((MOST_CUT, 2), np.int64),
        cut_shape=np.zeros((MOST_CUT, 3)),
        cut_span=np.zeros((MOST_CUT, 2), np.int64),
        added=np.zeros(MOST_ADDED, np.int64),
        touched=np.zeros(2 * MOST_CUT + 2, np.int64),
        unseen=np.zeros(2 * MOST_CUT + 2, np.int64),
        leaders=np.zeros(MOST_CUT + most_trees, np.int64),
        offers=np.zeros((MOST_OFFERS, 4), np.int64),
        prices=np.zeros(MOST_OFFERS),
        surcharges=np.zeros(MOST_OFFERS),
    )


@kernel_inlined
def touch(move: Move, point: int) -> None:
    for index in range(move.counts[TOUCHED]):
        if move.touched[index] == point:
            return
    if move.counts[TOUCHED] < len(move.touched):
        move.touched[move.counts[TOUCHED]] = point
        move.counts[TOUCHED] += 1


@kernel_inlined
def cut(move: Move, forest: Forest, patch: Patch, half: int) -> None:
    """Cut the edge, unless it is required, it leaves the patch or the move is full."""
    index = move.counts[CUT]
    i, j = forest.far_end[half ^ 1], forest.far_end[half]
    first, second = patch.group_of[i], patch.group_of[j]
    if second < 0 or index == MOST_CUT or half // 2 >= forest.first_fixed:
        return

    child = first if patch.enter[first] > patch.enter[second] else second
    move.cut_ends[index, 0], move.cut_ends[index, 1] = i, j
    move.cut_shape[index, 0], move.cut_shape[index, 1] = forest.heading[half], forest.heading[half ^ 1]
    move.cut_shape[index, 2] = forest.length[half // 2]
    move.cut_span[index, 0], move.cut_span[index, 1] = patch.enter[child], patch.leave[child]
    move.counts[CUT] += 1
    touch(move, i)
    touch(move, j)
    unlink(forest, half // 2)


@kernel_inlined
def add(move: Move, forest: Forest, candidates: Candidates, point: int, entry: int) -> None:
    other = candidates.other[entry]
    length = candidates.length[entry]
    edge = link(forest, point, other, candidates.forward[entry], candidates.backward[entry], length)
    move.added[move.counts[ADDED]] = edge
    move.counts[ADDED] += 1


@kernel_inlined
def piece_of(move: Move, patch: Patch, point: int) -> int:
    """The innermost cut above the point, or else a number for its tree."""
    group = patch.group_of[point]
    number = patch.enter[group]
    piece = move.counts[CUT] + patch.tree[group]
    innermost = -1

    for index in range(move.counts[CUT]):
        enter = move.cut_span[index, 0]
        if (innermost < enter) & (enter <= number) & (number < move.cut_span[index, 1]):
            piece = index
            innermost = enter
    return piece


@kernel_in_place
def undo(move: Move, forest: Forest) -> None:
    for index in range(move.counts[ADDED]):
        unlink(forest, move.added[index])

    ends = move.cut_ends
    shape = move.cut_shape
    for index in range(move.counts[CUT]):
        link(forest, ends[index, 0], ends[index, 1], shape[index, 0], shape[index, 1], shape[index, 2])


@kernel_inlined
def changes_forest(move: Move, forest: Forest) -> bool:
    for edge in move.added[: move.counts[ADDED]]:
        i, j = forest.far_end[2 * edge], forest.far_end[2 * edge + 1]
        is_new = True
        for index in range(move.counts[CUT]):
            a, b = move.cut_ends[index, 0], move.cut_ends[index, 1]
            is_new &= not ((a == i and b == j) or (a == j and b == i))
        if is_new:
            return True
    return False
