"""The cuts that a move makes at a site with equipment: to turn an antenna, add one, or give one up."""

import math

from numpy.random import Generator

from alphamst_cli.compiled import kernel_in_place, kernel_inlined
from alphamst_cli.heuristics.improving.move import CUT, MOST_CUT, Move, cut
from alphamst_cli.heuristics.improving.patch import Patch
from alphamst_cli.heuristics.parameters import RuinOdds
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest
from alphamst_cli.heuristics.state.masts import Masts, is_served, loose_run, surcharge
from alphamst_cli.problem.sectors import compatible, turn


@kernel_inlined
def has_many_links(masts: Masts | None, point: int, odds: RuinOdds) -> bool:
    if masts is None:
        return False
    return masts.sites[point]["links"] > odds.most_stripped


@kernel_in_place
def thin_out(
    move: Move, forest: Forest, masts: Masts | None, patch: Patch, point: int, odds: RuinOdds, rng: Generator
) -> None:
    """Cut the links of one of a site's antennas, or a few at random."""
    if masts is None:
        return

    site = masts.sites[point]
    if site["antennas"] > 1 and rng.random() < odds.closing:
        first, last = loose_run(masts, point, int(rng.random() * site["loose_runs"]))
        half = forest.first_half[point]
        while half >= 0:
            following = forest.next_half[half]
            if turn(first, forest.heading[half]) <= turn(first, last):
                cut(move, forest, patch, half)
            half = following
    else:
        for _ in range(1 + int(rng.random() * odds.most_stripped)):
            _cut_any(move, forest, patch, point, rng)


@kernel_in_place
def refit(
    move: Move,
    forest: Forest,
    masts: Masts | None,
    patch: Patch,
    candidates: Candidates,
    point: int,
    heading: float,
    odds: RuinOdds,
    rng: Generator,
) -> bool:
    """Cut links at a site until it can take one in a new direction. True if it then can."""
    if masts is None:
        return False

    site = masts.sites[point]
    if site["most_links"] > 1 and not is_served(masts, point, heading):
        is_buying = masts.antenna_cost == 0 or rng.random() < odds.buying
        if site["antennas"] == site["most_antennas"] or not is_buying:
            _turn_antenna(move, forest, masts, patch, point, heading, rng)
        if rng.random() < odds.attracting:
            _attract_clients(move, forest, masts, patch, candidates, point, heading)

    if site["links"] == site["most_links"]:
        _cut_any(move, forest, patch, point, rng)
    return surcharge(masts, point, heading) < math.inf


@kernel_inlined
def _turn_antenna(
    move: Move, forest: Forest, masts: Masts, patch: Patch, point: int, heading: float, rng: Generator
) -> None:
    """Cut the links that one antenna loses as it turns to the heading. Near antennas turn more often."""
    site = masts.sites[point]
    antennas = site["antennas"]

    first, last = loose_run(masts, point, int(rng.random() * site["loose_runs"]))
    if antennas > 1:
        other_first, other_last = loose_run(masts, point, int(rng.random() * site["loose_runs"]))
        if _width_with(other_first, other_last, heading) < _width_with(first, last, heading):
            first, last = other_first, other_last

    for spares_compatible in (True, False):
        half = forest.first_half[point]
        while half >= 0 and move.counts[CUT] < MOST_CUT:
            following = forest.next_half[half]
            is_in_run = turn(first, forest.heading[half]) <= turn(first, last)
            is_spared = spares_compatible and compatible(forest.heading[half], heading, site["angle"])
            if is_in_run and not is_spared:
                cut(move, forest, patch, half)
                if site["antennas"] < antennas or is_served(masts, point, heading):
                    return
            half = following


@kernel_inlined
def _width_with(first: float, last: float, heading: float) -> float:
    """The angle of a run together with a direction outside it."""
    return min(turn(first, heading), turn(heading, last))


@kernel_inlined
def _attract_clients(
    move: Move, forest: Forest, masts: Masts, patch: Patch, candidates: Candidates, point: int, heading: float
) -> None:
    """Cut loose the clients near the heading that are nearer to this site than to their parents."""
    for entry in range(candidates.first_client[point], candidates.first[point + 1]):
        if move.counts[CUT] >= MOST_CUT // 2:
            return

        client = candidates.other[entry]
        half = forest.first_half[client]
        if (
            half >= 0
            and patch.group_of[client] >= 0
            and candidates.length[entry] < forest.length[half // 2]
            and compatible(candidates.forward[entry], heading, masts.sites[point]["angle"])
        ):
            cut(move, forest, patch, half)


@kernel_inlined
def _cut_any(move: Move, forest: Forest, patch: Patch, point: int, rng: Generator) -> None:
    """Cut one of a site's links, more likely a long one."""
    chosen = -1
    longest = -1.0
    half = forest.first_half[point]
    while half >= 0:
        length = forest.length[half // 2] * rng.random()
        if length > longest and half // 2 < forest.first_fixed:
            chosen = half
            longest = length
        half = forest.next_half[half]

    if chosen >= 0:
        cut(move, forest, patch, chosen)
