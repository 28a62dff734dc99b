"""Which antenna of a site takes a link. With a capacity two may point the same way, so links name theirs."""

import math

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.state import NONE, State, edit_site, edit_slot
from alphamst_cli.problem.sectors import TOLERANCE, covers, turn


@kernel_inlined
def slot_for(state: State, site: int, heading: float, load: int) -> int:
    """Find an antenna for a link: one that need not turn, else one that can, else a new one, else `NONE`."""
    terms = state.terms[site]
    turning = unused = NONE
    unseen = state.sites[site].antennas
    for slot in range(terms.first_slot, terms.end_slot):
        row = state.slots[slot]
        if row.links == 0:
            if unused == NONE and row.room >= load:
                unused = slot
            if unseen == 0:
                break
            continue
        unseen -= 1
        if row.room >= load and reaches(state, site, slot, heading):
            if turn(row.first, heading) <= turn(row.first, row.last):
                return slot
            turning = slot
    return unused if turning == NONE else turning


@kernel_inlined
def unused_slot(state: State, site: int, load: int) -> int:
    terms = state.terms[site]
    for slot in range(terms.first_slot, terms.end_slot):
        if state.slots[slot].links == 0 and state.slots[slot].room >= load:
            return slot
    return NONE


@kernel_inlined
def reaches(state: State, site: int, slot: int, heading: float) -> bool:
    """Tell whether an antenna that is in use can hold one more heading."""
    row = state.slots[slot]
    angle = state.terms[site].angle
    if covers(row.first, heading, angle) or covers(heading, row.last, angle):
        return True
    return angle + 2 * TOLERANCE >= math.pi and not math.isnan(_other_start(state, site, slot, heading))


@kernel_inlined
def slot_price(state: State, site: int, slot: int) -> float:
    """Return what it costs to put one more link on this antenna."""
    is_free = state.slots[slot].links > 0 or (not state.has_dishes and state.sites[site].antennas == 0)
    return 0.0 if is_free else state.terms[site].antenna_cost


@kernel_in_place
def occupy(state: State, site: int, slot: int, heading: float) -> None:
    """Put a link on an antenna that reaches it, before the link itself is made."""
    state.tally[0].added_cost += slot_price(state, site, slot)
    row = edit_slot(state, slot)
    angle = state.terms[site].angle
    if row.links == 0:
        edit_site(state, site).antennas += 1
        row.first = row.last = heading
    elif turn(row.first, heading) > turn(row.first, row.last):
        if covers(row.first, heading, angle):
            row.last = heading
        elif covers(heading, row.last, angle):
            row.first = heading
        else:
            row.first = _other_start(state, site, slot, heading)
            last = _ends(state, site, slot, row.first)[1]
            row.last = last if turn(row.first, last) > turn(row.first, heading) else heading
    row.links += 1


@kernel_in_place
def vacate(state: State, site: int, slot: int, heading: float) -> None:
    """Take a link off its antenna, after the link itself is gone."""
    row = edit_slot(state, slot)
    row.links -= 1
    if row.links == 0:
        edit_site(state, site).antennas -= 1
        state.tally[0].added_cost -= slot_price(state, site, slot)
    elif heading == row.first or heading == row.last:
        row.first, row.last = _ends(state, site, slot, row.first)


@kernel_in_place
def _ends(state: State, site: int, slot: int, start: float) -> tuple[float, float]:
    """Find the first and the last heading of an antenna's links, anticlockwise from `start`."""
    first = last = start
    least, most = math.inf, -math.inf
    if state.sites[site].own_slot == slot:
        first = last = state.arcs[state.sites[site].arc].heading
        least = most = turn(start, first)

    child = state.sites[site].first_child
    while child != NONE:
        row = state.sites[child]
        if row.slot == slot:
            heading = state.arcs[row.arc].back_heading
            angle = turn(start, heading)
            if angle < least:
                least, first = angle, heading
            if angle > most:
                most, last = angle, heading
        child = row.next_sibling
    return first, last


@kernel_in_place
def _other_start(state: State, site: int, slot: int, heading: float) -> float:
    """Find a link from which the antenna holds all its links and the heading, or return NaN.

    From half a turn up, an antenna may have to leave open another gap than it does now.
    """
    angle = state.terms[site].angle
    child = state.sites[site].first_child
    has_own = state.sites[site].own_slot == slot
    while has_own or child != NONE:
        if has_own:
            start = state.arcs[state.sites[site].arc].heading
            is_its_link = True
            has_own = False
        else:
            start = state.arcs[state.sites[child].arc].back_heading
            is_its_link = state.sites[child].slot == slot
            child = state.sites[child].next_sibling
        if is_its_link and covers(start, heading, angle):
            last = _ends(state, site, slot, start)[1]
            if covers(start, last, angle):
                return start
    return math.nan
