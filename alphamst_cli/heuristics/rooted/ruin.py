"""The first half of a move: cut some of the plan into pieces, and often force one change on it."""

import math
from enum import IntEnum

from alphamst_cli.arrays import IntArray
from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.edits import leave_out, loosen, try_gateway, try_link
from alphamst_cli.heuristics.rooted.move import Move, chance, draw, release, release_children
from alphamst_cli.heuristics.rooted.parameters import Odds
from alphamst_cli.heuristics.rooted.recreate import attract, prune
from alphamst_cli.heuristics.rooted.slots import unused_slot
from alphamst_cli.heuristics.rooted.state import GATEWAY, LEFT_OUT, NONE, State

_DRAWS = 40  # of a site, until one has the role that a move needs


class Ruin(IntEnum):
    CLOSING = 0
    OPENING = 1
    TURNING = 2
    EMPTYING = 3
    INVITING = 4
    GATEWAYS = 5
    REHANGING = 6


@kernel_in_place
def ruin(state: State, move: Move, focus: IntArray, odds: Odds) -> None:
    """Make one ruin, of a kind that is drawn by the odds, near a site of `focus`."""
    site = focus[draw(move, len(focus))]
    kind = _draw_kind(move, odds)
    if kind == Ruin.CLOSING:
        _close_relays(state, move, _draw_parent(state, move, focus), odds)
    elif kind == Ruin.OPENING:
        _open_relay(state, move, site, odds)
    elif kind == Ruin.TURNING:
        _turn_piece(state, move, _draw_parent(state, move, focus), odds)
    elif kind == Ruin.EMPTYING:
        _empty_antenna(state, move, _draw_parent(state, move, focus), odds)
    elif kind == Ruin.INVITING:
        _invite(state, move, _draw_left_out(state, move, focus), odds)
    elif kind == Ruin.GATEWAYS:
        change_gateways(state, move, site, odds)
    else:
        _rehang(state, move, _draw_parent(state, move, focus) if chance(move, odds.of_relays) else site, odds)
    tidy(state, move)


@kernel_in_place
def tidy(state: State, move: Move) -> None:
    """Leave out the sites that a ruin has made useless, and shuffle the pieces."""
    prune(state)
    for place in range(1, move.mood[0].queued):
        other = draw(move, place + 1)
        move.queue[place], move.queue[other] = move.queue[other], move.queue[place]


@kernel_inlined
def _draw_kind(move: Move, odds: Odds) -> int:
    shares = (odds.closing, odds.opening, odds.turning, odds.emptying, odds.inviting, odds.gateways)
    rest = move.rng.random()
    kind = 0
    while kind < len(shares) and rest >= shares[kind]:
        rest -= shares[kind]
        kind += 1
    return kind


@kernel_in_place
def _draw_parent(state: State, move: Move, focus: IntArray) -> int:
    site = NONE
    for _ in range(_DRAWS):
        site = focus[draw(move, len(focus))]
        if state.sites[site].children:
            return site
    return state.sites[site].parent if state.sites[site].parent >= 0 else site


@kernel_in_place
def _draw_left_out(state: State, move: Move, focus: IntArray) -> int:
    site = NONE
    for _ in range(_DRAWS):
        site = focus[draw(move, len(focus))]
        if state.sites[site].parent == LEFT_OUT and state.terms[site].gain > 0:
            break
    return site


@kernel_in_place
def _draw_arc(state: State, move: Move, site: int, odds: Odds) -> int:
    """Draw one of a site's arcs, a short one more often. A site without any gets `NONE`."""
    terms = state.terms[site]
    count = terms.end_arc - terms.first_arc
    if not count:
        return NONE
    arc = terms.first_arc + draw(move, count)
    while chance(move, odds.nearer):
        other = terms.first_arc + draw(move, count)
        if state.arcs[other].cost < state.arcs[arc].cost:
            arc = other
    return arc


@kernel_in_place
def _draw_neighbour(state: State, move: Move, site: int, odds: Odds) -> int:
    """Draw a neighbour that is in the plan or is wanted there, or else return the site itself."""
    for _ in range(8):
        arc = _draw_arc(state, move, site, odds)
        if arc == NONE:
            break
        if state.sites[state.heads[arc]].parent != LEFT_OUT or state.terms[state.heads[arc]].gain > 0:
            return state.heads[arc]
    return site


@kernel_in_place
def _draw_child(state: State, move: Move, site: int) -> int:
    """Draw a child of a site that has one. Those with children of their own are likelier."""
    child = state.sites[site].first_child
    chosen = child
    weights = 0
    while child != NONE:
        weight = 1 + state.sites[child].children
        weights += weight
        if draw(move, weights) < weight:
            chosen = child
        child = state.sites[child].next_sibling
    return chosen


@kernel_inlined
def _server_of(state: State, site: int) -> int:
    """Return a client's parent, and any other site itself."""
    row = state.sites[site]
    return row.parent if row.parent >= 0 and not row.children else site


@kernel_in_place
def _close(state: State, move: Move, site: int, odds: Odds) -> None:
    """Take a relay's links away. A gateway stays, since it is far dearer to replace."""
    if state.sites[site].parent == GATEWAY:
        return
    release(state, move, site)
    release_children(state, move, site, NONE)
    if chance(move, odds.barring):
        move.marks[site].barred_in = state.tally[0].move


@kernel_in_place
def _close_relays(state: State, move: Move, site: int, odds: Odds) -> None:
    """Close a relay, and perhaps others that could serve its children."""
    _close(state, move, site, odds)
    while move.mood[0].queued and chance(move, odds.one_more_relay):
        near = _draw_neighbour(state, move, move.queue[draw(move, move.mood[0].queued)], odds)
        if chance(move, odds.sparing):
            release(state, move, near if state.sites[near].parent != GATEWAY else move.queue[0])
        else:
            _close(state, move, _server_of(state, near), odds)


@kernel_in_place
def _open_relay(state: State, move: Move, site: int, odds: Odds) -> None:
    """Give a site a new parent, and close some relays that this could replace."""
    arc = _draw_arc(state, move, site, odds)
    if arc == NONE or state.sites[site].parent == GATEWAY:
        return
    relay = state.heads[arc]
    if state.sites[site].parent >= 0 and state.sites[site].parent != relay:
        _close(state, move, state.sites[site].parent, odds)
    while chance(move, odds.one_more_relay):
        other = _server_of(state, _draw_neighbour(state, move, relay, odds))
        if other != relay:
            _close(state, move, other, odds)
    if _force_link(state, move, site, arc, odds):
        attract(state, move, relay)


@kernel_in_place
def _force_link(state: State, move: Move, site: int, arc: int, odds: Odds) -> bool:
    """Hang a site on the arc's head, and cut what stands in the way."""
    parent = state.heads[arc]
    if state.terms[site].is_fixed:
        return False
    release(state, move, site)
    if state.sites[parent].parent == LEFT_OUT:
        release(state, move, parent)

    slot = unused_slot(state, parent, state.sites[site].load) if chance(move, odds.buying) else NONE
    for attempt in range(4):
        if try_link(state, site, arc, slot):
            return True
        slot = NONE
        if attempt == 0 and state.sites[parent].children:
            release_children(state, move, parent, state.sites[_draw_child(state, move, parent)].slot)
        elif attempt == 1 and state.sites[parent].parent >= 0:
            release(state, move, parent)
        elif attempt == 2:
            release_children(state, move, site, NONE)
    return False


@kernel_in_place
def _rehang(state: State, move: Move, site: int, odds: Odds) -> None:
    """Cut a site and some neighbours from their parents, and perhaps force a new parent on it."""
    near = site
    while True:
        if state.sites[near].parent != GATEWAY:
            release(state, move, near)
        if not chance(move, odds.one_more_site):
            break
        near = _draw_neighbour(state, move, near if chance(move, 0.5) else site, odds)

    if state.sites[site].parent != GATEWAY and chance(move, odds.forcing):
        arc = _draw_arc(state, move, site, odds)
        if arc != NONE:
            _force_link(state, move, site, arc, odds)


@kernel_in_place
def _turn_piece(state: State, move: Move, site: int, odds: Odds) -> None:
    """Cut off a subtree, and make one of its other sites the top. A gateway's role moves to that site."""
    if state.terms[site].is_fixed or not state.sites[site].children:
        return
    was_gateway = state.sites[site].parent == GATEWAY
    release(state, move, site)
    while True:
        child = _draw_child(state, move, site)
        arc = state.arcs[state.sites[child].arc].reverse
        release(state, move, child)
        try_link(state, site, arc, NONE)
        site = child
        if state.sites[site].children < 2 or not chance(move, odds.one_more_site):
            break
    if was_gateway:
        _force_gateway(state, move, site)


@kernel_in_place
def _empty_antenna(state: State, move: Move, site: int, odds: Odds) -> None:
    """Cut the children on one of a site's antennas, or sort all of them into its antennas anew."""
    if not state.sites[site].children:
        return
    if chance(move, odds.repacking):
        release_children(state, move, site, NONE)
        attract(state, move, site)
    else:
        release_children(state, move, site, state.sites[_draw_child(state, move, site)].slot)
        if chance(move, odds.barring):
            move.marks[site].barred_in = state.tally[0].move


@kernel_in_place
def _invite(state: State, move: Move, site: int, odds: Odds) -> None:
    """Let a site that is left out wait with those near it, or give up a subtree that may not pay."""
    if state.sites[site].parent != LEFT_OUT:
        _give_up(state, move, _server_of(state, site))
        return

    release(state, move, site)
    place = 0
    while place < move.mood[0].queued < odds.most_invited:
        terms = state.terms[move.queue[place]]
        place += 1
        for arc in range(terms.first_arc, terms.end_arc):
            other = state.heads[arc]
            if state.sites[other].parent == LEFT_OUT and state.terms[other].gain > 0:
                release(state, move, other)
    if chance(move, 0.5):
        _rehang(state, move, site, odds)
    elif chance(move, 0.5):
        _close(state, move, _server_of(state, _draw_neighbour(state, move, site, odds)), odds)


@kernel_in_place
def _give_up(state: State, move: Move, top: int) -> None:
    """Leave out a subtree. Its sites that must be served wait instead, each with what hangs on it."""
    move.stack[0] = top
    size = 1
    while size:
        size -= 1
        site = move.stack[size]
        if state.terms[site].must_be_served:
            release(state, move, site)
            continue
        loosen(state, site)
        while state.sites[site].children:
            move.stack[size] = state.sites[site].first_child
            loosen(state, move.stack[size])
            size += 1
        leave_out(state, site)


@kernel_in_place
def change_gateways(state: State, move: Move, site: int, odds: Odds) -> None:
    """Close the gateway of a site's tree, or make the site a gateway, or both."""
    is_closing = chance(move, odds.gateway_closing)
    gateway = site
    while state.sites[gateway].parent >= 0:
        gateway = state.sites[gateway].parent

    if is_closing and state.sites[gateway].parent == GATEWAY and not state.terms[gateway].is_fixed:
        release(state, move, gateway)
        _close(state, move, gateway, odds)
        if not chance(move, odds.gateway_moving):
            return
        if chance(move, 0.5):
            site = _draw_neighbour(state, move, gateway, odds)

    if chance(move, 0.5):
        site = _server_of(state, site)
    if state.sites[site].parent == GATEWAY or state.terms[site].gateway_cost == math.inf:
        return
    above = state.sites[site].parent
    _force_gateway(state, move, site)
    while above >= 0 and state.sites[above].parent >= 0:
        relay = above
        above = state.sites[relay].parent
        release(state, move, relay)
    attract(state, move, site)


@kernel_in_place
def _force_gateway(state: State, move: Move, site: int) -> None:
    """Make a site a gateway. If its subtree is too deep for that, its children have to wait."""
    release(state, move, site)
    if not try_gateway(state, site) and state.terms[site].gateway_cost < math.inf:
        release_children(state, move, site, NONE)
        try_gateway(state, site)
        attract(state, move, site)
