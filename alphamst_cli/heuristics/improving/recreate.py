"""Join the pieces again, by Kruskal's algorithm on noisy weights."""

import math

from numpy.random import Generator

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.graphs.union_find import find, unite
from alphamst_cli.heuristics.improving.move import (
    ADDED,
    CUT,
    MOST_ADDED,
    MOST_OFFERS,
    TOUCHED,
    Move,
    add,
    piece_of,
)
from alphamst_cli.heuristics.improving.patch import Patch
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest, fits
from alphamst_cli.heuristics.state.masts import surcharge

_GROWTH = 1.75  # of the length up to which edges are looked at


@kernel_in_place
def reconnect(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    most: int,
    budget: float,
    rng: Generator,
) -> float:
    """Add edges at the touched points while they fit the budget, until the move has added the most.

    Returns their cost, with new antennas. No price is below its edge's length, so longer edges are looked at
    only when they could be the cheapest.
    """
    # Later edges may share a new antenna, so only a random part of its cost counts against the first.
    thrift = 0.0 if forest.masts is None else rng.random()
    offers = move.offers
    for place in range(move.counts[TOUCHED]):
        move.unseen[place] = candidates.first[move.touched[place]]

    mean_cut = 0.0
    for index in range(move.counts[CUT]):
        mean_cut += move.cut_shape[index, 2] / move.counts[CUT]

    count = 0
    spent = 0.0
    unseen = 0.0  # the length of the shortest edge that has not been looked at

    while move.counts[ADDED] < min(most, MOST_ADDED):
        left = budget - spent
        best, price, shortest = _cheapest(move, forest, candidates, count, thrift)
        if min(shortest, unseen) * (most - move.counts[ADDED]) > left:
            break

        if unseen < price and unseen <= left:
            reach = min(price, max(_GROWTH * unseen, mean_cut), left)
            count, unseen = _collect_offers(move, forest, patch, candidates, count, reach, left, rng)
            continue

        if not count:
            break

        point = offers[best, 0]
        entry = offers[best, 1]
        unite(move.leaders, offers[best, 2], offers[best, 3])
        add(move, forest, candidates, point, entry)

        spent += candidates.length[entry]
        if forest.masts is not None:
            spent += move.surcharges[best]
        count = _sift_offers(move, forest, candidates, count, (point, candidates.other[entry]), spent, budget)
    return spent


@kernel_inlined
def _cheapest(
    move: Move, forest: Forest, candidates: Candidates, count: int, thrift: float
) -> tuple[int, float, float]:
    """The offer of least price, that price, and the length of the shortest."""
    best = 0
    least = math.inf
    shortest = math.inf
    for offer in range(count):
        shortest = min(shortest, candidates.length[move.offers[offer, 1]])
        price = move.prices[offer]
        if forest.masts is not None:
            price += thrift * move.surcharges[offer]
        if price < least:
            best = offer
            least = price
    return best, least, shortest


@kernel_inlined
def _collect_offers(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    count: int,
    reach: float,
    budget: float,
    rng: Generator,
) -> tuple[int, float]:
    """Look at the edges up to the reach. Returns the number of offers, and the shortest length beyond."""
    shortest = math.inf
    for place in range(move.counts[TOUCHED]):
        point = move.touched[place]
        piece = find(move.leaders, piece_of(move, patch, point))
        while move.unseen[place] < candidates.scanned_end[point] and count < MOST_OFFERS:
            entry = move.unseen[place]
            other = candidates.other[entry]
            length = candidates.length[entry]
            if length > reach:
                shortest = min(shortest, length)
                break

            move.unseen[place] += 1
            if forest.masts is None:
                is_open = (
                    fits(forest, point, candidates.forward[entry])
                    & fits(forest, other, candidates.backward[entry])
                    & (patch.group_of[other] >= 0)
                )
            else:
                move.surcharges[count] = _surcharges(forest, candidates, point, entry)
                is_open = (patch.group_of[other] >= 0) & (length + move.surcharges[count] < budget)
            if not is_open:
                continue

            other_piece = find(move.leaders, piece_of(move, patch, other))
            if other_piece != piece:
                move.offers[count, 0] = point
                move.offers[count, 1] = entry
                move.offers[count, 2] = piece
                move.offers[count, 3] = other_piece
                move.prices[count] = length * (1 + rng.random())
                count += 1
    return count, shortest


@kernel_inlined
def _sift_offers(
    move: Move,
    forest: Forest,
    candidates: Candidates,
    count: int,
    linked: tuple[int, int],
    spent: float,
    budget: float,
) -> int:
    """Keep the offers that are still open after two points were linked, and return their number."""
    offers = move.offers
    kept = 0
    for offer in range(count):
        i = offers[offer, 0]
        entry = offers[offer, 1]
        j = candidates.other[entry]
        total = spent + candidates.length[entry]
        if total > budget or find(move.leaders, offers[offer, 2]) == find(move.leaders, offers[offer, 3]):
            continue

        has_i_changed = i == linked[0] or i == linked[1]
        has_j_changed = j == linked[0] or j == linked[1]
        if forest.masts is None:
            if has_i_changed and not fits(forest, i, candidates.forward[entry]):
                continue
            if has_j_changed and not fits(forest, j, candidates.backward[entry]):
                continue
        else:
            if has_i_changed or has_j_changed:
                move.surcharges[offer] = _surcharges(forest, candidates, i, entry)
            if total + move.surcharges[offer] >= budget:
                continue
            move.surcharges[kept] = move.surcharges[offer]

        for field in range(4):
            offers[kept, field] = offers[offer, field]
        move.prices[kept] = move.prices[offer]
        kept += 1
    return kept


@kernel_inlined
def _surcharges(forest: Forest, candidates: Candidates, point: int, entry: int) -> float:
    """Price the new antennas that a candidate edge needs at its two ends."""
    near = surcharge(forest.masts, point, candidates.forward[entry])
    if near == math.inf:
        return near
    return near + surcharge(forest.masts, candidates.other[entry], candidates.backward[entry])
