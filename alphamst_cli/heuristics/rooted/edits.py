"""The steps that change a plan. Each keeps the cost, the loads and the antennas right."""

import math

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.slots import occupy, slot_for, vacate
from alphamst_cli.heuristics.rooted.state import (
    GATEWAY,
    LEFT_OUT,
    LOOSE,
    NONE,
    State,
    edit_site,
    edit_slot,
)


@kernel_inlined
def climb(state: State, site: int, load: int) -> tuple[int, int]:
    """Find the top of a site's tree or piece, and the hops to it. It is `NONE` if the way has no room."""
    hops = 0
    row = state.sites[site]
    while row.parent >= 0:
        if state.has_capacity and state.slots[row.slot].room < load:
            return NONE, 0
        site = row.parent
        row = state.sites[site]
        hops += 1
    return site, hops


@kernel_inlined
def hops_to_serve(state: State, parent: int, load: int, height: int) -> int:
    """Count the hops of a new child of this parent, or return `NONE` if no gateway can serve its piece."""
    top, hops = climb(state, parent, load)
    if top == NONE or state.sites[top].parent != GATEWAY or hops + 1 + height > state.max_hops:
        return NONE
    return hops + 1


@kernel_in_place
def height_of(state: State, top: int) -> int:
    """Count the most hops from a site down. Without a limit on hops that does not matter, and it is 0."""
    if not state.has_hop_limit:
        return 0
    height = depth = 0
    site = top
    while True:
        if state.sites[site].children:
            site = state.sites[site].first_child
            depth += 1
            height = max(height, depth)
            continue
        while site != top and state.sites[site].next_sibling == NONE:
            site = state.sites[site].parent
            depth -= 1
        if site == top:
            return height
        site = state.sites[site].next_sibling


@kernel_inlined
def takes_child(state: State, site: int) -> bool:
    """Tell whether a site's limit on links allows one more child, beside a link to its parent."""
    row = state.sites[site]
    return row.children + (row.parent != GATEWAY) < state.terms[site].max_links


@kernel_inlined
def relay_price(state: State, site: int) -> float:
    """Return the relay cost that one more child would add."""
    row = state.sites[site]
    return 0.0 if row.children or row.parent == GATEWAY else state.terms[site].relay_cost


@kernel_in_place
def try_link(state: State, child: int, arc: int, slot: int) -> bool:
    """Hang a loose site on a parent that is in a tree or in another piece, if all rules allow it.

    `slot` is an antenna of the parent that reaches the child and has room for it, or `NONE` for any.
    """
    parent = state.heads[arc]
    link = state.arcs[arc]
    load = state.sites[child].load
    if link.cost == math.inf or not takes_child(state, parent):
        return False
    if state.sites[child].children >= state.terms[child].max_links:
        return False

    top, hops = climb(state, parent, load)
    if top == NONE or top == child:  # noqa: SIM109 (numba wants one type in a tuple)
        return False
    if state.sites[top].parent == GATEWAY and hops + 1 + height_of(state, child) > state.max_hops:
        return False

    if slot == NONE:
        slot = slot_for(state, parent, link.back_heading, load)
    own_slot = NONE if state.has_dishes else slot_for(state, child, link.heading, 0)
    if slot == NONE or (own_slot == NONE and not state.has_dishes):
        return False
    make_link(state, child, arc, slot, own_slot)
    return True


@kernel_in_place
def make_link(state: State, child: int, arc: int, slot: int, own_slot: int) -> None:
    """Make a link that is known to break no rule."""
    parent = state.heads[arc]
    link = state.arcs[arc]
    state.tally[0].added_cost += link.cost + relay_price(state, parent)
    state.tally[0].added_faults -= link.is_required
    occupy(state, parent, slot, link.back_heading)
    if own_slot != NONE:
        occupy(state, child, own_slot, link.heading)

    row = edit_site(state, child)
    above = edit_site(state, parent)
    row.parent = parent
    row.arc = arc
    row.slot = slot
    row.own_slot = own_slot
    row.previous_sibling = NONE
    row.next_sibling = above.first_child
    if above.first_child != NONE:
        edit_site(state, above.first_child).previous_sibling = child
    above.first_child = child
    above.children += 1
    _add_load(state, child, row.load)


@kernel_in_place
def loosen(state: State, site: int) -> None:
    """Make a site the top of a piece, whatever it was. It must be no fixed gateway."""
    row = edit_site(state, site)
    terms = state.terms[site]
    if row.parent >= 0:
        _cut(state, site)
    elif row.parent == GATEWAY:
        state.tally[0].added_cost -= terms.gateway_cost - (terms.relay_cost if row.children else 0.0)
    elif row.parent == LEFT_OUT:
        _count_presence(state, site, 1)
    row.parent = LOOSE


@kernel_in_place
def try_gateway(state: State, site: int) -> bool:
    """Make a loose site a gateway, if all rules allow it."""
    terms = state.terms[site]
    if terms.gateway_cost == math.inf or height_of(state, site) > state.max_hops:
        return False
    row = edit_site(state, site)
    row.parent = GATEWAY
    state.tally[0].added_cost += terms.gateway_cost - (terms.relay_cost if row.children else 0.0)
    return True


@kernel_in_place
def leave_out(state: State, site: int) -> None:
    """Take a loose site without children out of the plan."""
    edit_site(state, site).parent = LEFT_OUT
    _count_presence(state, site, -1)


@kernel_inlined
def _count_presence(state: State, site: int, sign: int) -> None:
    terms = state.terms[site]
    tally = state.tally[0]
    tally.added_cost += sign * (terms.site_cost if terms.must_be_served else -terms.gain)
    tally.added_faults -= sign * terms.must_be_served


@kernel_inlined
def _cut(state: State, child: int) -> None:
    row = state.sites[child]
    parent = row.parent
    link = state.arcs[row.arc]
    _add_load(state, child, -row.load)

    above = edit_site(state, parent)
    above.children -= 1
    if row.previous_sibling == NONE:
        above.first_child = row.next_sibling
    else:
        edit_site(state, row.previous_sibling).next_sibling = row.next_sibling
    if row.next_sibling != NONE:
        edit_site(state, row.next_sibling).previous_sibling = row.previous_sibling

    own_slot = row.own_slot
    row.own_slot = NONE
    vacate(state, parent, row.slot, link.back_heading)
    if own_slot != NONE:
        vacate(state, child, own_slot, link.heading)
    state.tally[0].added_cost -= link.cost + relay_price(state, parent)
    state.tally[0].added_faults += link.is_required


@kernel_inlined
def _add_load(state: State, site: int, load: int) -> None:
    """Add a load to all links above a site."""
    row = state.sites[site]
    while state.has_capacity and load != 0 and row.parent >= 0:
        edit_slot(state, row.slot).room -= load
        row = edit_site(state, row.parent)
        row.load += load
