"""Ways to cut a few edges near one point."""

from numpy.random import Generator

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.candidates import Candidates
from alphamst_cli.heuristics.forest import Forest, fits
from alphamst_cli.heuristics.move import CUT, MOST_CUT, Move, cut, piece_of
from alphamst_cli.heuristics.patch import Patch
from alphamst_cli.problem.sectors import compatible


@kernel_inlined
def pick_entry(candidates: Candidates, point: int, reach: float, rng: Generator) -> int:
    """One of the point's candidate edges: mostly among the `reach` shortest, now and then any."""
    count, draw = candidates.first[point + 1] - candidates.first[point], rng.random()
    return candidates.first[point] + min(int(reach * draw / (1 - draw + reach / count)), count - 1)


@kernel_in_place
def strip_point(move: Move, forest: Forest, patch: Patch, point: int) -> None:
    """Cut all edges at a point."""
    half = forest.first_half[point]
    while half >= 0 and move.counts[CUT] < MOST_CUT:
        following = forest.next_half[half]
        cut(move, forest, patch, half)
        half = following


@kernel_in_place
def make_room(move: Move, forest: Forest, patch: Patch, point: int, heading: float) -> bool:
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
def break_path(move: Move, forest: Forest, patch: Patch, i: int, j: int, rng: Generator) -> bool:
    """If a path still joins two points, cut one of its longer edges. True if they are then apart."""
    if piece_of(move, patch, i) != piece_of(move, patch, j):
        return True
    first, second, chosen, longest = patch.group_of[i], patch.group_of[j], -1, 0.0
    while first != second:
        if patch.enter[first] < patch.enter[second]:
            first, second = second, first
        half = forest.first_half[patch.joint[first, 0]]
        while forest.far_end[half] != patch.joint[first, 1]:
            half = forest.next_half[half]
        length = forest.length[half // 2] * (1 + rng.random())
        if length > longest:
            chosen, longest = half, length
        first = patch.parent[first]
    if chosen < 0 or move.counts[CUT] == MOST_CUT:
        return False
    cut(move, forest, patch, chosen)
    return True
