"""Which columns a cut counts, by unions and differences of sets of bits."""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray
from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.solvers.layered.model.arcs import Arcs
from alphamst_cli.solvers.layered.model.bends import SLOTS, UNNAMED
from alphamst_cli.solvers.layered.model.columns import EXTRA, Columns
from alphamst_cli.solvers.layered.model.cuts import CutKind, Cuts
from alphamst_cli.solvers.layered.model.propagation import run_arc

# For an arc, the columns of its tail that allow it, or those of its head that use it: a bit for each.
_SET_FIELDS = [
    ("bits", np.int64),  # the first word
    ("word", np.uint32),  # its place among the words of all choices
    ("choice", np.uint32),
    ("rest", np.int64),  # where the further words are kept, less 1
    ("begin", np.uint32),  # all further words are empty but those from `begin` to `end`
    ("end", np.uint32),
]
SET = np.dtype((np.record, np.dtype(_SET_FIELDS, align=True)))


class Sets(NamedTuple):
    """Sets of one choice's columns, as bits."""

    first_arc: IntArray  # for each point
    first_lane: IntArray  # for each choice
    first_word: IntArray
    allows: np.ndarray  # SET, for each arc
    extras_allow: np.ndarray  # empty without extra columns
    uses: np.ndarray
    rests: IntArray
    every: IntArray  # all columns
    counted: IntArray  # scratch: those that one cut counts
    touched: IntArray  # scratch: their choices
    is_touched: BoolArray


@kernel_in_place
def mark_sets(arcs: Arcs, columns: Columns, living: BoolArray, sets: Sets) -> None:
    """Put each column in the `uses` of its own arc, and in the `allows` of each living arc to a child."""
    n = len(arcs.first) - 1
    used = 0

    for arc in range(len(living)):
        used = _reserve(sets.allows[arc], sets.first_word, arcs.tail[arc], used)
        used = _reserve(sets.uses[arcs.twin[arc]], sets.first_word, arcs.tail[arc], used)

    for arc in range(len(sets.extras_allow)):
        used = _reserve(sets.extras_allow[arc], sets.first_word, n + arcs.tail[arc], used)

    for choice in range(len(columns.first) - 1):
        for place in range(columns.first[choice + 1] - columns.first[choice]):
            column = columns.table[columns.first[choice] + place]
            sets.every[sets.first_word[choice] + (place >> 6)] |= 1 << (place & 63)

            if column.arc >= 0:
                _put(sets.uses[column.arc], sets.rests, place)

            for step in range(column.length):
                arc = run_arc(arcs, column, step)
                if living[arc] and column.arc == EXTRA:
                    _put(sets.extras_allow[arc], sets.rests, place)
                elif living[arc] and arcs.twin[arc] != column.arc:
                    _put(sets.allows[arc], sets.rests, place)


@kernel_inlined
def _reserve(members: np.record, first_word: IntArray, choice: int, used: int) -> int:
    """Give an empty set of a choice's columns its place among the `rests`. Returns how many are used then."""
    members.word = first_word[choice]
    members.choice = choice
    members.rest = used - 1
    return used + first_word[choice + 1] - first_word[choice] - 1


@kernel_inlined
def _put(members: np.record, rests: IntArray, place: int) -> None:
    """Add the column at some place among its choice's to a set. They come in ascending order."""
    if place < 64:
        members.bits |= 1 << place
    else:
        rests[members.rest + (place >> 6)] |= 1 << (place & 63)
        if members.end == 0:
            members.begin = place >> 6
        members.end = (place >> 6) + 1


@kernel_inlined
def _word(members: np.record, rests: IntArray, word: int) -> int:
    return members.bits if word == 0 else rests[members.rest + word]


@kernel_in_place
def find_bends(sets: Sets, names: np.ndarray, living: np.ndarray) -> None:
    """A bend lives if some column uses its first arc and allows its second."""
    for arc in range(len(living)):
        living[arc] = 0
        for slot in range(SLOTS):
            if names[arc, slot] == UNNAMED:
                break

            users = sets.uses[names[arc, slot]]
            shared = users.bits & sets.allows[arc].bits
            for word in range(users.begin, users.end):
                shared |= sets.rests[users.rest + word] & sets.rests[sets.allows[arc].rest + word]

            living[arc] |= (shared != 0) << slot


@kernel_inlined
def count_columns(sets: Sets, columns: Columns, cuts: Cuts, names: np.ndarray, cut: int) -> int:
    """Set the bits of the columns that a cut counts, in an empty `counted`. Returns the choices touched.

    A cluster cut counts the main columns of its points whose parent lies outside it, a required link's cut
    or a share those of its arcs, and a limit those of all arcs out of its target.
    """
    kind = cuts.kind[cut]
    target = cuts.target[cut]
    size = cuts.size[cut]
    arcs = cuts.arcs[cuts.starts[cut] : cuts.starts[cut + 1]]
    touched = 0

    if kind == CutKind.TURN:
        touched = _count_turns(sets, target, arcs, cuts.bends[cuts.starts[cut] :], names)
    elif kind == CutKind.REQUIRED or kind == CutKind.SHARE:
        for arc in arcs:
            touched = _count_set(sets, sets.uses[arc], touched)
    elif kind == CutKind.LIMIT:
        for out in range(sets.first_arc[target], sets.first_arc[target + 1]):
            touched = _count_set(sets, sets.uses[out], touched)
    else:
        for point in range(target, target + size):
            sets.touched[touched] = point
            touched += 1

            for place in range(columns.first[point + 1] - columns.first[point]):
                counts = columns.table[columns.first[point] + place].span > size
                sets.counted[sets.first_word[point] + (place >> 6)] |= np.int64(counts) << (place & 63)

    return touched


@kernel_inlined
def _count_turns(sets: Sets, target: int, members: np.ndarray, bends: np.ndarray, names: np.ndarray) -> int:
    """A main column counts if its arc is outside T, and it is a whole point's or allows an arc of T.

    For that, the cut must not count the bend between the two arcs. An extra column counts if it allows an
    arc of T, and is not a whole point's. The target is whole.
    """
    counted = sets.counted
    touched = _count_whole(sets, target, 0)
    wholes = 0

    while wholes < len(members) and members[wholes] < 0:
        touched = _count_whole(sets, ~members[wholes], touched)
        wholes += 1

    for place in range(wholes, len(members)):
        arc = members[np.uint32(place)]
        if bends[np.uint32(place)]:
            touched = _count_beside_bends(sets, arc, bends[place], names, touched)
        else:
            touched = _count_set(sets, sets.allows[np.uint32(arc)], touched)

    for place in range(wholes, len(members)):
        users = sets.uses[np.uint32(members[np.uint32(place)])]
        counted[users.word] &= ~users.bits

        for word in range(users.begin, users.end):
            counted[np.uint64(users.word + word)] &= ~sets.rests[np.uint64(users.rest + word)]

    if len(sets.extras_allow):
        for place in range(wholes, len(members)):
            touched = _count_set(sets, sets.extras_allow[np.uint32(members[np.uint32(place)])], touched)

        for place in range(-1, wholes):
            choice = len(sets.first_arc) - 1 + (target if place < 0 else ~np.int64(members[place]))
            for word in range(sets.first_word[choice], sets.first_word[choice + 1]):
                counted[word] = 0

    return touched


@kernel_inlined
def _touch(sets: Sets, choice: int, touched: int) -> int:
    """Note a choice, unless it is noted already. Returns the choices touched."""
    sets.touched[np.uint32(touched)] = choice
    is_new = not sets.is_touched[choice]
    sets.is_touched[choice] = True
    return touched + is_new


@kernel_inlined
def _count_whole(sets: Sets, point: int, touched: int) -> int:
    """Count all main columns of a point. Returns the choices touched."""
    for word in range(sets.first_word[point], sets.first_word[point + 1]):
        sets.counted[word] = sets.every[word]

    return _touch(sets, point, touched)


@kernel_inlined
def _count_set(sets: Sets, members: np.record, touched: int) -> int:
    """Count the columns of a set. Returns the choices touched."""
    sets.counted[members.word] |= members.bits
    for word in range(members.begin, members.end):
        sets.counted[np.uint64(members.word + word)] |= sets.rests[np.uint64(members.rest + word)]

    return _touch(sets, members.choice, touched)


@kernel_inlined
def _count_beside_bends(sets: Sets, arc: int, slots: int, names: np.ndarray, touched: int) -> int:
    """Count the columns that allow an arc, but for those that make its bends in these slots."""
    members = sets.allows[arc]
    for word in range(max(members.end, 1)):
        bits = _word(members, sets.rests, word)
        for slot in range(SLOTS if bits else 0):
            if slots >> slot & 1:
                bits &= ~_word(sets.uses[names[arc, slot]], sets.rests, word)

        sets.counted[members.word + word] |= bits

    return _touch(sets, members.choice, touched)
