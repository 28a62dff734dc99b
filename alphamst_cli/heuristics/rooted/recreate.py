"""The second half of a move: each piece that waits gets a parent, becomes a tree, or is left out."""

import math

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.edits import (
    height_of,
    hops_to_serve,
    leave_out,
    loosen,
    relay_price,
    takes_child,
    try_gateway,
    try_link,
)
from alphamst_cli.heuristics.rooted.move import (
    Move,
    count_as_waiting,
    draw,
    is_barred,
    release,
    release_children,
)
from alphamst_cli.heuristics.rooted.slots import slot_for, slot_price
from alphamst_cli.heuristics.rooted.state import GATEWAY, LEFT_OUT, LOOSE, NONE, State, rise
from alphamst_cli.heuristics.rooted.ways import find_way


@kernel_in_place
def recreate(state: State, move: Move, allowed: float) -> bool:
    """Place all pieces, from the end of the queue. Return False once the cost rises beyond `allowed`."""
    mood = move.mood[0]
    for place in range(mood.queued):
        if state.terms[move.queue[place]].is_tied and state.sites[move.queue[place]].parent == LOOSE:
            _gather_required(state, move, move.queue[place])

    searches_left = 10 * len(move.queue)  # a way that fails can free sites, so this makes sure of an end
    tried = 0  # the pieces before this place in the queue have looked for an open parent
    while mood.queued:
        if tried < mood.queued:
            _hang_on_open_parents(state, move, tried, allowed)
            tried = mood.queued
            continue
        if rise(state) > allowed:
            mood.queued = 0
            return False

        tried = mood.queued = mood.queued - 1
        top = move.queue[tried]
        move.marks[top].queued_in = 0
        count_as_waiting(state, move, top, False)
        if state.sites[top].parent == LOOSE:
            searches_left -= 1
            if searches_left < 0 or not _find_place(state, move, top, allowed):
                _break_up(state, move, top)
    prune(state)
    return rise(state) <= allowed


@kernel_in_place
def prune(state: State) -> None:
    """Leave out each changed site that has no child, and costs more than it saves."""
    entry = 0
    while entry < state.tally[0].logged_sites:
        site = state.site_log[entry].number
        entry += 1
        while site >= 0 and _is_idle(state, site):
            parent = state.sites[site].parent
            loosen(state, site)
            leave_out(state, site)
            site = parent


@kernel_inlined
def _is_idle(state: State, site: int) -> bool:
    row = state.sites[site]
    terms = state.terms[site]
    if row.children or row.parent == LEFT_OUT or terms.must_be_served:
        return False
    if row.parent == LOOSE:
        return terms.gain <= 0
    return terms.gain <= (terms.gateway_cost if row.parent == GATEWAY else state.arcs[row.arc].cost)


@kernel_in_place
def _hang_on_open_parents(state: State, move: Move, first: int, allowed: float) -> None:
    """Place the queue's pieces, from `first` on, that need no new relay. Count the others as waiting.

    Those with children go first, since they may be parents for the rest.
    """
    mood = move.mood[0]
    for has_children in (True, False):
        for place in range(mood.queued - 1, first - 1, -1):
            row = state.sites[move.queue[place]]
            if mood.is_quick and row.parent == LOOSE and (row.children > 0) == has_children:
                _hang_on_open_parent(state, move, move.queue[place])
                if rise(state) > allowed:
                    return
    for place in range(first, mood.queued):
        if state.sites[move.queue[place]].parent == LOOSE:
            count_as_waiting(state, move, move.queue[place], True)


@kernel_in_place
def _hang_on_open_parent(state: State, move: Move, top: int) -> None:
    mood = move.mood[0]
    terms = state.terms[top]
    load = state.sites[top].load
    height = height_of(state, top) if state.sites[top].children else 0
    least = terms.gateway_cost if state.sites[top].children else min(terms.gateway_cost, terms.gain)
    best = NONE

    for arc in range(terms.first_arc, terms.end_arc):
        parent = state.heads[arc]
        above = state.sites[parent].parent
        if above in (LEFT_OUT, LOOSE) or relay_price(state, parent) > 0:
            continue
        link = state.arcs[arc]
        key = link.cost - link.is_required * state.fault_cost
        if key >= least or is_barred(state, move, parent) or not takes_child(state, parent):
            continue
        key += (mood.jitter + mood.noise * link.cost) * move.rng.random()
        slot = slot_for(state, parent, link.back_heading, load) if key < least else NONE
        if slot == NONE:
            continue
        key += slot_price(state, parent, slot)
        if not state.has_dishes:
            own_slot = slot_for(state, top, link.heading, 0)
            key += math.inf if own_slot == NONE else slot_price(state, top, own_slot)
        hops = hops_to_serve(state, parent, load, height) if key < least else NONE
        if hops != NONE and key + mood.hop_price * hops < least:
            least = key + mood.hop_price * hops
            best = arc

    if best != NONE:
        try_link(state, top, best, NONE)


@kernel_in_place
def _find_place(state: State, move: Move, top: int, allowed: float) -> bool:
    """Build a piece's best way from its upper end down. The search only estimates, so this may fail."""
    worth = math.inf if state.sites[top].children else state.terms[top].gain
    last, is_new_gateway = find_way(state, move, top, worth, allowed - rise(state))
    if last == NONE:
        return False

    number = last if is_new_gateway else move.labels[last].previous
    while number != NONE:
        release(state, move, move.labels[number].site)
        number = move.labels[number].previous
    if is_new_gateway and not try_gateway(state, move.labels[last].site):
        return False

    opened = 0
    label = move.labels[last]
    while label.previous != NONE:
        below = move.labels[label.previous]
        if state.sites[below.site].parent != LOOSE:
            return False
        if state.sites[label.site].children == 0:
            move.stack[opened] = label.site
            opened += 1
        slot = slot_for(state, label.site, state.arcs[label.arc].back_heading, below.load)
        if slot == NONE or not try_link(state, below.site, label.arc, slot):
            return False
        count_as_waiting(state, move, below.site, False)
        label = below

    if label.site == move.labels[last].site:
        attract(state, move, top)
    for place in range(opened - 1, -1, -1):
        attract(state, move, move.stack[place])
    return True


@kernel_in_place
def attract(state: State, move: Move, site: int) -> None:
    """Hang on a new relay or gateway the pieces and the sites left out that it sees, where that is cheap.

    They come in the order of their headings, which fills the antennas well.
    """
    terms = state.terms[site]
    paid = terms.gateway_cost if state.sites[site].parent == GATEWAY else terms.relay_cost
    most = paid + terms.antenna_cost * state.has_dishes
    count = terms.end_arc - terms.first_arc
    turned = draw(move, count)
    for step in range(count):
        arc = terms.first_arc + (turned + step) % count
        child = state.heads[arc]
        was = state.sites[child].parent
        if was != LOOSE and (was != LEFT_OUT or state.terms[child].gain <= 0):
            continue
        slot = slot_for(state, site, state.arcs[arc].heading, state.sites[child].load)
        if slot == NONE or state.terms[child].is_tied:
            continue
        price = state.arcs[arc].cost + slot_price(state, site, slot)
        if price > most or (price >= state.terms[child].gain and not state.sites[child].children):
            continue

        loosen(state, child)
        if try_link(state, child, state.arcs[arc].reverse, slot):
            count_as_waiting(state, move, child, False)
        elif was == LEFT_OUT:
            leave_out(state, child)


@kernel_in_place
def _break_up(state: State, move: Move, top: int) -> None:
    """Shrink a piece that found no place: it loses its relays, then its clients, and is then left out."""
    if not state.sites[top].children:
        leave_out(state, top)
        return

    release(state, move, top)
    children = state.sites[top].children
    child = state.sites[top].first_child
    while child != NONE:
        following = state.sites[child].next_sibling
        if state.sites[child].children:
            release(state, move, child)
        child = following
    if state.sites[top].children == children:
        release_children(state, move, top, NONE)
    if _is_idle(state, top):
        leave_out(state, top)


@kernel_in_place
def _gather_required(state: State, move: Move, top: int) -> None:
    """Hang below a loose site all sites that required links tie to it."""
    move.stack[0] = top
    size = 1
    while size:
        size -= 1
        site = move.stack[size]
        for arc in range(state.terms[site].first_arc, state.terms[site].end_arc):
            other = state.heads[arc]
            if not state.arcs[arc].is_required or state.sites[site].parent == other:
                continue
            if state.sites[other].parent != site:
                release(state, move, other)
                if not try_link(state, other, state.arcs[arc].reverse, NONE):
                    continue
            move.stack[size] = other
            size += 1
