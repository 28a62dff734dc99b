"""Ways to cut a few edges near one point."""

from numpy.random import Generator

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.improving.move import CUT, MOST_CUT, Move, cut, piece_of, touch
from alphamst_cli.heuristics.improving.patch import Patch
from alphamst_cli.heuristics.improving.refit import has_many_links, refit, thin_out
from alphamst_cli.heuristics.parameters import RuinOdds
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest, fits
from alphamst_cli.heuristics.state.masts import refund
from alphamst_cli.problem.sectors import compatible


@kernel_inlined
def ruin(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    centre: int,
    odds: RuinOdds,
    rng: Generator,
) -> int:
    """Cut some edges. Returns a candidate entry of the centre that must be added first, or -1."""
    touch(move, centre)
    entry = _pick_entry(candidates, centre, odds.forced_reach, rng)
    other = candidates.other[entry]
    if patch.group_of[other] < 0:
        return -1

    while rng.random() < odds.one_more:
        near = centre if rng.random() < 0.5 else other
        neighbour = candidates.other[_pick_entry(candidates, near, odds.stripped_reach, rng)]
        if patch.group_of[neighbour] >= 0:
            _strip_point(move, forest, patch, neighbour, odds, rng)

    if rng.random() > odds.forcing or patch.group_of[other] == patch.group_of[centre]:
        _strip_point(move, forest, patch, centre, odds, rng)
        _strip_point(move, forest, patch, other, odds, rng)
        return -1

    for point, heading in ((centre, candidates.forward[entry]), (other, candidates.backward[entry])):
        if forest.masts is None:
            has_room = _make_room(move, forest, patch, point, heading)
        else:
            has_room = refit(move, forest, forest.masts, patch, candidates, point, heading, odds, rng)
        if not has_room:
            return -1

    are_apart = _break_path(move, forest, patch, centre, other, rng)
    return entry if are_apart else -1


@kernel_inlined
def _pick_entry(candidates: Candidates, point: int, reach: float, rng: Generator) -> int:
    """One of the point's candidate edges: about half the time one of the `reach` shortest."""
    count = candidates.first[point + 1] - candidates.first[point]
    draw = rng.random()
    return candidates.first[point] + min(int(reach * draw / (1 - draw + reach / count)), count - 1)


@kernel_inlined
def _strip_point(
    move: Move, forest: Forest, patch: Patch, point: int, odds: RuinOdds, rng: Generator
) -> None:
    if has_many_links(forest.masts, point, odds):
        thin_out(move, forest, forest.masts, patch, point, odds, rng)
    else:
        _cut_all(move, forest, patch, point)


@kernel_in_place
def _cut_all(move: Move, forest: Forest, patch: Patch, point: int) -> None:
    half = forest.first_half[point]
    while half >= 0 and move.counts[CUT] < MOST_CUT:
        following = forest.next_half[half]
        cut(move, forest, patch, half)
        half = following


@kernel_in_place
def _make_room(move: Move, forest: Forest, patch: Patch, point: int, heading: float) -> bool:
    """Cut edges at a point until a new direction fits, first those that conflict with it."""
    for spares_compatible in (True, False):
        half = forest.first_half[point]
        while half >= 0 and move.counts[CUT] < MOST_CUT and not fits(forest, point, heading):
            following = forest.next_half[half]
            if not (spares_compatible and compatible(forest.heading[half], heading, forest.alpha)):
                cut(move, forest, patch, half)
            half = following
    return fits(forest, point, heading)


@kernel_in_place
def _break_path(move: Move, forest: Forest, patch: Patch, i: int, j: int, rng: Generator) -> bool:
    """If a path still joins two points, cut one of its dearer edges. True if they are then apart."""
    if piece_of(move, patch, i) != piece_of(move, patch, j):
        return True

    first, second = patch.group_of[i], patch.group_of[j]
    chosen = -1
    dearest = 0.0
    while first != second:
        if patch.enter[first] < patch.enter[second]:
            first, second = second, first
        half = forest.first_half[patch.joint[first, 0]]
        while forest.far_end[half] != patch.joint[first, 1]:
            half = forest.next_half[half]

        cost = _saving(forest, half) * (1 + rng.random())
        if cost > dearest and half // 2 < forest.first_fixed:
            chosen = half
            dearest = cost
        first = patch.parent[first]

    if chosen < 0 or move.counts[CUT] == MOST_CUT:
        return False
    cut(move, forest, patch, chosen)
    return True


@kernel_inlined
def _saving(forest: Forest, half: int) -> float:
    """What cutting an edge saves: its length, and the antennas that only it needs."""
    near = refund(forest.masts, forest.far_end[half ^ 1], forest.heading[half])
    far = refund(forest.masts, forest.far_end[half], forest.heading[half ^ 1])
    return forest.length[half // 2] + near + far
