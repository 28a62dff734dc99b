"""Join the pieces again, by Kruskal's algorithm on noisy weights."""

from numpy.random import Generator

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.graphs.union_find import find, unite
from alphamst_cli.heuristics.candidates import Candidates, end_of_shortest
from alphamst_cli.heuristics.forest import Forest, fits
from alphamst_cli.heuristics.move import ADDED, MOST_ADDED, MOST_OFFERS, TOUCHED, Move, add, piece_of
from alphamst_cli.heuristics.patch import Patch


@kernel_in_place
def reconnect(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    budget: float,
    rng: Generator,
) -> float:
    """Add edges at the touched points while they fit the budget, and return their weight."""
    count = _collect_offers(move, forest, patch, candidates, budget, rng)
    offers, prices, spent = move.offers, move.prices, 0.0
    while count and move.counts[ADDED] < MOST_ADDED:
        best = _cheapest(move, count)
        point, entry = offers[best, 0], offers[best, 1]
        other = candidates.other[entry]
        unite(move.leaders, offers[best, 2], offers[best, 3])
        add(move, forest, candidates, point, entry)
        spent += candidates.length[entry]
        kept = 0
        for offer in range(count):
            i, entry = offers[offer, 0], offers[offer, 1]
            j = candidates.other[entry]
            if (
                spent + candidates.length[entry] <= budget
                and find(move.leaders, offers[offer, 2]) != find(move.leaders, offers[offer, 3])
                and ((i != point and i != other) or fits(forest, i, candidates.forward[entry]))
                and ((j != point and j != other) or fits(forest, j, candidates.backward[entry]))
            ):
                for field in range(4):
                    offers[kept, field] = offers[offer, field]
                prices[kept] = prices[offer]
                kept += 1
        count = kept
    return spent


@kernel_inlined
def _cheapest(move: Move, count: int) -> int:
    best = 0
    for offer in range(1, count):
        if move.prices[offer] < move.prices[best]:
            best = offer
    return best


@kernel_inlined
def _collect_offers(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    budget: float,
    rng: Generator,
) -> int:
    count = 0
    for point in move.touched[: move.counts[TOUCHED]]:
        piece = find(move.leaders, piece_of(move, patch, point))
        for entry in range(candidates.first[point], end_of_shortest(candidates, point)):
            other, length = candidates.other[entry], candidates.length[entry]
            if length > budget or count == MOST_OFFERS:
                break
            if not (
                fits(forest, point, candidates.forward[entry])
                & fits(forest, other, candidates.backward[entry])
                & (patch.group_of[other] >= 0)
            ):
                continue
            other_piece = find(move.leaders, piece_of(move, patch, other))
            if other_piece != piece:
                move.offers[count, 0], move.offers[count, 1] = point, entry
                move.offers[count, 2], move.offers[count, 3] = piece, other_piece
                move.prices[count] = length * (1 + rng.random())
                count += 1
    return count
