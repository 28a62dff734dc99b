"""The search for a piece's way to a gateway, which may open relays and a gateway on its course.

It is Dijkstra's algorithm on *shares*: the price of opening a site is split among the waiting pieces that see
it. A way passes through sites that can move, which are those that are left out, loose or without children.
"""

import math

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.rooted.edits import height_of, hops_to_serve, relay_price, takes_child
from alphamst_cli.heuristics.rooted.move import Move, is_barred, seen_from
from alphamst_cli.heuristics.rooted.slots import slot_for, slot_price
from alphamst_cli.heuristics.rooted.state import GATEWAY, LEFT_OUT, LOOSE, NONE, Row, State
from alphamst_cli.problem.sectors import compatible

_END = 0  # the label that holds the best whole way


@kernel_in_place
def find_way(state: State, move: Move, top: int, most_share: float, most_cost: float) -> tuple[int, bool]:
    """Return the last label of a piece's best way, or `NONE`, and whether its site becomes a gateway."""
    mood = move.mood[0]
    mood.search += 1
    start = move.labels[1]
    start.key = start.cost = 0.0
    start.sharers = 1.0
    start.load = state.sites[top].load
    start.site = top
    start.arc = start.previous = NONE
    start.height = height_of(state, top)

    best = move.labels[_END]
    best.key = most_share
    best.site = NONE
    ends_at_new_gateway = False
    price = state.terms[top].gateway_cost
    if price <= most_cost and price < math.inf and not is_barred(state, move, top):
        sharers = 1 + mood.sharing * seen_from(state, move, top) * mood.boldness
        if price / sharers < best.key and start.height <= state.max_hops:
            move.labels[_END] = start
            best.key = price / sharers
            ends_at_new_gateway = True

    labels, waiting, settled = 2, 0, 0
    current = 1
    while current != NONE and settled < mood.most_settled:
        label = move.labels[current]
        settled += 1
        move.marks[label.site].settled_in = mood.search
        move.marks[label.site].settled_height = label.height

        for arc in range(state.terms[label.site].first_arc, state.terms[label.site].end_arc):
            parent = state.heads[arc]
            link = state.arcs[arc]
            row = state.sites[parent]
            terms = state.terms[parent]
            entry = -terms.gain if row.parent == LEFT_OUT else 0.0
            relay = relay_price(state, parent)
            least = link.cost + min(relay, terms.gateway_cost)
            if label.cost + entry + least > most_cost or link.cost == math.inf:
                continue

            sharers = label.sharers
            if row.children == 0 and row.parent != GATEWAY:
                sharers = max(sharers, 1 + mood.sharing * seen_from(state, move, parent))
            opening = max(entry, 0.0)
            if label.key + link.cost / label.sharers + (opening + least - link.cost) / sharers >= best.key:
                continue
            if label.height + 1 + terms.least_hops > state.max_hops or _is_settled(
                move, parent, label.height
            ):
                continue

            antennas = _antenna_price(state, label, arc)
            if antennas == math.inf or is_barred(state, move, parent):
                continue
            cost = label.cost + entry + link.cost + antennas
            noise = 1 + mood.noise * move.rng.random()
            key = label.key + noise * (link.cost / label.sharers + (opening + antennas) / sharers)
            key += mood.jitter * move.rng.random() / sharers
            relayed_key = key + noise * relay / sharers
            is_relayed = relayed_key < best.key and cost + relay <= most_cost and takes_child(state, parent)

            if is_relayed and row.parent != LEFT_OUT and row.parent != LOOSE:
                hops = hops_to_serve(state, parent, label.load, label.height)
                if hops != NONE:
                    if relayed_key + mood.hop_price * hops / sharers < best.key:
                        _extend(best, label, current, parent, arc)
                        best.key = relayed_key + mood.hop_price * hops / sharers
                        ends_at_new_gateway = False
                    continue
            if row.parent == GATEWAY or (row.parent >= 0 and row.children):
                continue

            height = max(label.height + state.has_hop_limit, height_of(state, parent) if row.children else 0)
            gateway_key = key + noise * terms.gateway_cost / (1 + (sharers - 1) * mood.boldness)
            if gateway_key < best.key and cost + terms.gateway_cost <= most_cost and height <= state.max_hops:
                _extend(best, label, current, parent, arc)
                best.key = gateway_key
                ends_at_new_gateway = True

            if is_relayed and height < state.max_hops and labels < len(move.labels):
                longer = move.labels[labels]
                _extend(longer, label, current, parent, arc)
                longer.key = relayed_key + mood.hop_price / sharers
                longer.cost = cost + relay
                longer.sharers = sharers
                longer.load = label.load + row.load
                longer.height = height
                _push(move, waiting, labels)
                labels += 1
                waiting += 1

        current = NONE
        while current == NONE and waiting and move.keys[0] < best.key:
            current = _pop(move, waiting)
            waiting -= 1
            if _is_settled(move, move.labels[current].site, move.labels[current].height):
                current = NONE
    return NONE if best.site == NONE else _END, ends_at_new_gateway


@kernel_inlined
def _is_settled(move: Move, site: int, height: int) -> bool:
    """Tell whether the search has had a cheaper way to this site, which needs no more hops."""
    marks = move.marks[site]
    return marks.settled_in == move.mood[0].search and marks.settled_height <= height


@kernel_inlined
def _extend(longer: Row, label: Row, number: int, parent: int, arc: int) -> None:
    longer.site = parent
    longer.arc = arc
    longer.previous = number
    longer.load = label.load


@kernel_inlined
def _antenna_price(state: State, label: Row, arc: int) -> float:
    """Estimate what the antennas at both ends of a way's next link cost. It is infinite if they lack room."""
    link = state.arcs[arc]
    parent = state.heads[arc]
    slot = slot_for(state, parent, link.back_heading, label.load)
    if slot == NONE:
        return math.inf
    price = slot_price(state, parent, slot)
    if state.has_dishes:
        return price

    site = label.site
    terms = state.terms[site]
    own_slot = slot_for(state, site, link.heading, 0)
    if own_slot == NONE:
        return math.inf
    if label.arc == NONE or compatible(state.arcs[label.arc].back_heading, link.heading, terms.angle):
        return price + slot_price(state, site, own_slot)
    return price + (terms.antenna_cost if terms.end_slot - terms.first_slot > 1 else math.inf)


@kernel_inlined
def _push(move: Move, size: int, label: int) -> None:
    """Add a label to the binary heap of open ones, which has this size."""
    key = move.labels[label].key
    place = size
    while place and move.keys[(place - 1) // 2] > key:
        move.keys[place] = move.keys[(place - 1) // 2]
        move.open_labels[place] = move.open_labels[(place - 1) // 2]
        place = (place - 1) // 2
    move.keys[place] = key
    move.open_labels[place] = label


@kernel_inlined
def _pop(move: Move, size: int) -> int:
    """Take the label with the least key off the heap, which has this size."""
    least = move.open_labels[0]
    size -= 1
    place = 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and move.keys[below + 1] < move.keys[below]:
            below += 1
        if move.keys[below] >= move.keys[size]:
            break
        move.keys[place] = move.keys[below]
        move.open_labels[place] = move.open_labels[below]
        place = below
    move.keys[place] = move.keys[size]
    move.open_labels[place] = move.open_labels[size]
    return least
