"""What one move keeps while it works: the pieces that wait, marks on sites, and its random leanings."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.edits import loosen
from alphamst_cli.heuristics.rooted.state import LOOSE, NONE, State, Table, row_type

# A mark holds only during the move, or the search, whose number it has.
MARKS = row_type(
    barred_in=np.int64,  # it takes no new child
    queued_in=np.int64,
    counted_in=np.int64,  # it is among the `seen` of its neighbours
    seen_in=np.int64,
    settled_in=np.int64,
    seen=np.int32,  # the pieces that wait, and could hang on it
    settled_height=np.int32,
)

# A way from a piece up to `site`, which still needs a parent.
LABEL = row_type(
    key=np.float64,  # the piece's share of the cost
    cost=np.float64,
    sharers=np.float64,
    load=np.int64,
    site=np.int32,
    arc=np.int32,  # that leads to `site`
    previous=np.int32,
    height=np.int32,
)

MOOD = row_type(
    jitter=np.float64,  # at most so much is added to a link's cost at random
    noise=np.float64,  # at most this share is added to a step's cost at random
    hop_price=np.float64,  # added for each hop from the gateway
    sharing=np.float64,  # how far a piece counts on each other one to share a price
    boldness=np.float64,  # so many times more are expected to share a gateway's price
    is_quick=np.bool_,  # pieces take an open parent, if there is one, without a search
    most_settled=np.int64,  # labels in one search
    queued=np.int64,
    search=np.int64,
)


class Move(NamedTuple):
    marks: Table
    queue: IntArray  # sites that were loose when they came into it
    stack: IntArray
    labels: Table
    keys: FloatArray  # of the labels that are not settled, in the order of `open_labels`
    open_labels: IntArray
    mood: Table  # one row
    rng: Generator


def new_move(n: int, most_labels: int, rng: Generator) -> Move:
    return Move(
        marks=np.zeros(n, MARKS),
        queue=np.zeros(n, np.int64),
        stack=np.zeros(n + 1, np.int64),
        labels=np.zeros(most_labels, LABEL),
        keys=np.zeros(most_labels),
        open_labels=np.zeros(most_labels, np.int64),
        mood=np.zeros(1, MOOD),
        rng=rng,
    )


@kernel_inlined
def draw(move: Move, count: int) -> int:
    """Draw a whole number below `count`."""
    return int(move.rng.random() * count)


@kernel_inlined
def chance(move: Move, odds: float) -> bool:
    return move.rng.random() < odds


@kernel_in_place
def release(state: State, move: Move, site: int) -> None:
    """Make a site the top of a piece that waits, unless it is a fixed gateway."""
    if state.terms[site].is_fixed:
        return
    if state.sites[site].parent != LOOSE:
        loosen(state, site)
    if move.marks[site].queued_in != state.tally[0].move:
        move.marks[site].queued_in = state.tally[0].move
        move.queue[move.mood[0].queued] = site
        move.mood[0].queued += 1


@kernel_in_place
def release_children(state: State, move: Move, site: int, slot: int) -> None:
    """Release the children on one of a site's antennas, or all of them if that is `NONE`."""
    child = state.sites[site].first_child
    while child != NONE:
        following = state.sites[child].next_sibling
        if slot == NONE or state.sites[child].slot == slot:
            release(state, move, child)
        child = following


@kernel_inlined
def is_barred(state: State, move: Move, site: int) -> bool:
    return move.marks[site].barred_in == state.tally[0].move


@kernel_inlined
def seen_from(state: State, move: Move, site: int) -> int:
    """Count the pieces that wait, and could hang on this site."""
    marks = move.marks[site]
    return marks.seen if marks.seen_in == state.tally[0].move else 0


@kernel_in_place
def count_as_waiting(state: State, move: Move, site: int, is_waiting: bool) -> None:
    """Add a piece to the counts of its neighbours, or take it off them."""
    now = state.tally[0].move
    if (move.marks[site].counted_in == now) == is_waiting:
        return
    move.marks[site].counted_in = now if is_waiting else 0
    for arc in range(state.terms[site].first_arc, state.terms[site].end_arc):
        marks = move.marks[state.heads[arc]]
        marks.seen = (marks.seen if marks.seen_in == now else 0) + (1 if is_waiting else -1)
        marks.seen_in = now
