"""A plan while it is being changed, as tables that kernels share, and the log that undoes a move.

A *piece* is a subtree that has been cut off, or a single site that waits for a parent. Its top site is
*loose*. A piece is priced as if it were in the plan. Between two moves there is no piece, and all rules hold
but for the *faults*: sites that must be served and are left out, and required links that are missing.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from alphamst_cli.compiled import kernel_in_place, kernel_inlined

Table: TypeAlias = NDArray[Any]  # of rows with named fields
Row: TypeAlias = Any

NONE = -1
# In place of a site's parent:
GATEWAY = -2
LOOSE = -3
LEFT_OUT = -4


def row_type(**fields: type) -> np.dtype:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)), align=True)


# What never changes about a site. Demands and capacities are whole numbers, so that sums do not drift.
TERMS = row_type(
    angle=np.float64,
    site_cost=np.float64,
    relay_cost=np.float64,
    gateway_cost=np.float64,  # infinite if it may not be one
    antenna_cost=np.float64,
    gain=np.float64,  # what it saves to have it in the plan, before its link is paid
    first_arc=np.int32,
    end_arc=np.int32,
    first_slot=np.int32,
    end_slot=np.int32,
    max_links=np.int32,
    least_hops=np.int32,
    must_be_served=np.bool_,
    is_fixed=np.bool_,  # as a gateway
    is_tied=np.bool_,  # it has required links, and their direction is open
)

# A possible link, from a child to its parent. A site's arcs are in the order of their headings.
ARC = row_type(
    cost=np.float64,  # infinite if the link is only possible the other way
    heading=np.float64,
    back_heading=np.float64,  # from the parent
    reverse=np.int32,
    is_required=np.bool_,
)

SITE = row_type(
    parent=np.int32,
    children=np.int32,
    slot=np.int32,  # the parent's antenna that serves it
    antennas=np.int32,  # in use
    arc=np.int32,
    own_slot=np.int32,  # its own antenna for the link to the parent, unless that has a dish
    first_child=np.int32,
    next_sibling=np.int32,
    previous_sibling=np.int32,
    number=np.int32,
    load=np.int64,
    logged_in=np.int64,  # the last move that changed it
)

# The place for one antenna. Its links lie between the headings `first` and `last`, anticlockwise.
SLOT = row_type(
    first=np.float64,
    last=np.float64,
    room=np.int64,  # the capacity that is left
    links=np.int32,
    number=np.int32,
    logged_in=np.int64,
)

TALLY = row_type(
    cost=np.float64,  # up to a constant, before this move
    added_cost=np.float64,  # by this move
    faults=np.int64,
    added_faults=np.int64,
    move=np.int64,
    logged_sites=np.int64,
    logged_slots=np.int64,
)


class State(NamedTuple):
    terms: Table
    arcs: Table
    heads: NDArray[np.int32]  # each arc's parent; apart from `arcs`, since most scans need no more
    sites: Table
    slots: Table
    site_log: Table  # the rows as they were before this move
    slot_log: Table
    tally: Table  # one row
    max_hops: int
    has_hop_limit: bool
    has_dishes: bool
    has_capacity: bool
    fault_cost: float  # more than any plan costs


@kernel_inlined
def edit_site(state: State, site: int) -> Row:
    """Return a site's row, which may then be changed."""
    row = state.sites[site]
    tally = state.tally[0]
    if row.logged_in != tally.move:
        state.site_log[tally.logged_sites] = row
        tally.logged_sites += 1
        row.logged_in = tally.move
    return row


@kernel_inlined
def edit_slot(state: State, slot: int) -> Row:
    """Return a slot's row, which may then be changed."""
    row = state.slots[slot]
    tally = state.tally[0]
    if row.logged_in != tally.move:
        state.slot_log[tally.logged_slots] = row
        tally.logged_slots += 1
        row.logged_in = tally.move
    return row


@kernel_inlined
def rise(state: State) -> float:
    """Return what this move has added to the cost so far, faults included."""
    tally = state.tally[0]
    return tally.added_cost + tally.added_faults * state.fault_cost


@kernel_in_place
def end_move(state: State, is_kept: bool) -> None:
    """Keep or undo all changes since the last move ended."""
    tally = state.tally[0]
    if is_kept:
        tally.cost += tally.added_cost
        tally.faults += tally.added_faults
    else:
        for entry in range(tally.logged_sites):
            state.sites[state.site_log[entry].number] = state.site_log[entry]
        for entry in range(tally.logged_slots):
            state.slots[state.slot_log[entry].number] = state.slot_log[entry]
    tally.added_cost = 0.0
    tally.added_faults = 0
    tally.logged_sites = 0
    tally.logged_slots = 0
    tally.move += 1
