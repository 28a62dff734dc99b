"""Bends. The bend (g, i, k) says that g is the parent of i, and that i's main column takes k as a child.

The bends into an arc i → k share its value. A turn cut may count a bend into one of its arcs, in place of the
columns that make that bend. Only bends that some cut may count have a name: one of the eight slots of
their arc. So a cut's bends into one arc are a byte, and in the LP they are one block of lanes.
"""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.solvers.layered.model.arcs import Arcs
from alphamst_cli.solvers.layered.model.columns import Columns
from alphamst_cli.solvers.layered.model.cuts import Cuts

SLOTS = 8
UNNAMED = -1


class Shares(NamedTuple):
    """The values of the bends, by arc and slot. All are empty until bend cuts are sought."""

    names: np.ndarray
    values: FloatArray
    is_limited: BoolArray  # the bend's columns and its arc could both carry more


def no_names(arcs: int) -> np.ndarray:
    """Make an empty table of bends. For each arc i → k and slot, it will hold the arc g → i of that bend."""
    return np.full((arcs, SLOTS), UNNAMED, np.int32)


def slots_in(bits: np.ndarray) -> BoolArray:
    """Give, for each byte, a row of its slots."""
    return np.unpackbits(bits[:, None], axis=1, bitorder="little").view(bool)


def counted_slots(cuts: Cuts, chosen: IntArray, arcs: int) -> np.ndarray:
    """Give, for each arc, a bit for each slot that any of the chosen cuts counts."""
    counted = np.zeros(arcs, np.uint8)
    _note_slots(cuts, chosen, counted)
    return counted


@kernel_in_place
def _note_slots(cuts: Cuts, chosen: IntArray, counted: np.ndarray) -> None:
    for cut in chosen:
        for member in range(cuts.starts[cut], cuts.starts[cut + 1]):
            if cuts.bends[member]:
                counted[cuts.arcs[member]] |= cuts.bends[member]


def bend_shares(
    arcs: Arcs, support: Columns, values: FloatArray, names: np.ndarray, taken: np.ndarray, least: float
) -> Shares:
    """Share out each arc's value, beyond what its bends have `taken`, by what more each could carry.

    A bend that its share limits gets a name, if it could carry `least`.
    """
    shares = np.array(taken, np.float64)
    is_limited = np.zeros(names.shape, bool)

    if len(names):
        offers = np.empty(int(np.diff(support.first).max()))
        flows = support.arc_sums(arcs, values)
        _share_out(arcs, support, values, flows, names, least, offers, shares, is_limited)

    return Shares(names, shares, is_limited)


@kernel_in_place
def _share_out(
    arcs: Arcs,
    support: Columns,
    values: FloatArray,
    flows: FloatArray,
    names: np.ndarray,
    least: float,
    offers: FloatArray,
    shares: np.ndarray,
    is_limited: np.ndarray,
) -> None:
    """A bend could carry the value of its columns, or of its arc if that is less. No share falls."""
    first, table = support
    for arc in range(len(flows)):
        if flows[arc] == 0:
            continue

        begin = first[arcs.tail[arc]]
        end = first[arcs.tail[arc] + 1]
        _note_offers(arcs, support, values, arc, offers)
        spare = flows[arc]
        wanted = 0.0

        for index in range(begin, end):
            offer = min(offers[index - begin], flows[arc])
            slot = slot_of(names, arc, table[index].arc)
            used = min(shares[arc, slot], offer) if slot >= 0 else 0.0
            spare -= used
            wanted += offer - used

        granted = min(max(spare, 0.0) / wanted, 1.0) if wanted > 0 else 1.0
        for index in range(begin, end):
            offer = min(offers[index - begin], flows[arc])
            if offer == 0 or table[index].arc < 0:
                continue

            slot = slot_of(names, arc, table[index].arc)
            if slot < 0 and offer >= least and (1 - granted) * offer >= least / 4:
                slot = _name(names, arc, table[index].arc)

            if slot >= 0:
                shares[arc, slot] += granted * max(offer - shares[arc, slot], 0.0)
                is_limited[arc, slot] = shares[arc, slot] < offer - 1e-6


@kernel_inlined
def _note_offers(arcs: Arcs, support: Columns, values: FloatArray, arc: int, offers: FloatArray) -> None:
    """Sum, for each parent of the arc's tail, the values of its columns that allow the arc.

    The sum goes to that parent's first column.
    """
    first, table = support
    point = arcs.tail[arc]
    degree = arcs.first[point + 1] - arcs.first[point]
    leader = first[point]

    for index in range(first[point], first[point + 1]):
        column = table[index]
        offers[index - first[point]] = 0.0
        if column.arc != table[leader].arc:
            leader = index

        step = arc - arcs.first[point] - column.start
        if step + degree * (step < 0) < column.length and arcs.twin[arc] != column.arc:
            offers[leader - first[point]] += values[index]


@kernel_inlined
def slot_of(names: np.ndarray, arc: int, before: int) -> int:
    """The slot of the bend from one arc into another, or -1 if it has no name."""
    slot = 0
    while slot < SLOTS and names[arc, slot] != UNNAMED:
        if names[arc, slot] == before:
            return slot

        slot += 1

    return -1


@kernel_inlined
def _name(names: np.ndarray, arc: int, before: int) -> int:
    """Give a bend the first free slot of its arc. Returns that slot, or -1 if all are taken."""
    for slot in range(SLOTS):
        if names[arc, slot] == UNNAMED:
            names[arc, slot] = before
            return slot

    return -1
