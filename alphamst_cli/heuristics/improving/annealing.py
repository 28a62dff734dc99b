"""Ruin and recreate under simulated annealing, inside one patch."""

import math
from typing import NamedTuple

from numpy.random import Generator

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place
from alphamst_cli.graphs.union_find import unite
from alphamst_cli.heuristics.improving.move import (
    ADDED,
    CUT,
    TOUCHED,
    Move,
    add,
    changes_forest,
    new_move,
    piece_of,
    undo,
)
from alphamst_cli.heuristics.improving.patch import Patch, Region, open_patch, renumber
from alphamst_cli.heuristics.improving.recreate import reconnect
from alphamst_cli.heuristics.improving.ruin import ruin
from alphamst_cli.heuristics.parameters import RuinOdds
from alphamst_cli.heuristics.state.candidates import Candidates
from alphamst_cli.heuristics.state.forest import Forest
from alphamst_cli.heuristics.state.masts import antenna_bill


class Heat(NamedTuple):
    """The temperature of a move is `level` times the spacing at its centre."""

    spacing: FloatArray
    level: float


@kernel
def anneal(
    forest: Forest,
    candidates: Candidates,
    region: Region,
    mark: IntArray,
    centres: IntArray,
    heat: Heat,
    odds: RuinOdds,
    rng: Generator,
) -> None:
    """Try one move at each of the centres. The number of trees never grows."""
    patch = open_patch(region, mark)
    _try_moves(new_move(len(region.members)), forest, patch, candidates, centres, heat, odds, rng)
    for point in region.members:
        mark[point] = -1


@kernel_in_place
def _try_moves(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    centres: IntArray,
    heat: Heat,
    odds: RuinOdds,
    rng: Generator,
) -> None:
    trees = renumber(patch, forest)
    for centre in centres:
        move.counts[CUT] = move.counts[ADDED] = move.counts[TOUCHED] = 0
        bill = antenna_bill(forest.masts)
        forced = ruin(move, forest, patch, candidates, centre, odds, rng)

        budget = -heat.level * heat.spacing[centre] * math.log(1 - rng.random())
        for index in range(move.counts[CUT]):
            budget += move.cut_shape[index, 2]
        for piece in range(move.counts[CUT] + trees):
            move.leaders[piece] = piece

        if forced >= 0:
            other = candidates.other[forced]
            unite(move.leaders, piece_of(move, patch, centre), piece_of(move, patch, other))
            add(move, forest, candidates, centre, forced)
            budget -= candidates.length[forced]
        budget += bill - antenna_bill(forest.masts)

        # Joining two trees is worth any weight.
        allowed = budget if trees == 1 else math.inf
        spent = reconnect(move, forest, patch, candidates, move.counts[CUT] + trees - 1, allowed, rng)
        joined = move.counts[ADDED] - move.counts[CUT]
        if joined < 0 or (joined == 0 and spent > budget):
            undo(move, forest)
        elif changes_forest(move, forest):
            trees = renumber(patch, forest)
