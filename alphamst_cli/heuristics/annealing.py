"""Ruin and recreate under simulated annealing, inside one patch."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.compiled import kernel, kernel_in_place, kernel_inlined
from alphamst_cli.graphs.union_find import unite
from alphamst_cli.heuristics.candidates import Candidates
from alphamst_cli.heuristics.forest import Forest
from alphamst_cli.heuristics.move import (
    ADDED,
    CUT,
    TOUCHED,
    Move,
    add,
    changes_forest,
    new_move,
    piece_of,
    touch,
    undo,
)
from alphamst_cli.heuristics.patch import Patch, Region, open_patch, renumber
from alphamst_cli.heuristics.recreate import reconnect
from alphamst_cli.heuristics.ruin import break_path, make_room, pick_entry, strip_point

P = np.array([0.9, 4.0, 1.0, 4.0, 4.0, 0.5, 0, 0])


class Heat(NamedTuple):
    """The temperature of a move is `level` times the spacing at its centre."""

    spacing: FloatArray
    level: float
    p: FloatArray


@kernel
def anneal(
    forest: Forest,
    candidates: Candidates,
    region: Region,
    mark: IntArray,
    centres: IntArray,
    heat: Heat,
    rng: Generator,
) -> None:
    """Try one move at each of the centres. The number of trees never grows."""
    patch = open_patch(region, mark)
    _try_moves(new_move(len(region.members)), forest, patch, candidates, centres, heat, rng)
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
    rng: Generator,
) -> None:
    trees = renumber(patch, forest)
    for centre in centres:
        move.counts[CUT] = move.counts[ADDED] = move.counts[TOUCHED] = 0
        forced = _ruin(move, forest, patch, candidates, centre, rng, heat.p)
        budget = -heat.level * heat.spacing[centre] * math.log(1 - rng.random())
        for index in range(move.counts[CUT]):
            budget += move.cut_shape[index, 2]
        for piece in range(move.counts[CUT] + trees):
            move.leaders[piece] = piece
        if forced >= 0:
            unite(
                move.leaders, piece_of(move, patch, centre), piece_of(move, patch, candidates.other[forced])
            )
            add(move, forest, candidates, centre, forced)
            budget -= candidates.length[forced]
        # Joining two trees is worth any weight.
        spent = reconnect(move, forest, patch, candidates, budget if trees == 1 else math.inf, heat.p[2], rng)
        joined = move.counts[ADDED] - move.counts[CUT]
        heat.p[6] += 1
        if joined < 0 or (joined == 0 and spent > budget):
            undo(move, forest)
        elif changes_forest(move, forest):
            heat.p[7] += 1
            trees = renumber(patch, forest)


@kernel_inlined
def _ruin(
    move: Move,
    forest: Forest,
    patch: Patch,
    candidates: Candidates,
    centre: int,
    rng: Generator,
    p: FloatArray,
) -> int:
    """Cut some edges. Returns a candidate entry of the centre that must be added first, or -1."""
    touch(move, centre)
    if rng.random() < p[0]:
        entry = pick_entry(candidates, centre, p[3], rng)
        other = candidates.other[entry]
        if patch.group_of[other] >= 0 and patch.group_of[other] != patch.group_of[centre]:
            while rng.random() < p[5]:
                extra = candidates.other[
                    pick_entry(candidates, centre if rng.random() < 0.5 else other, p[4], rng)
                ]
                if patch.group_of[extra] >= 0:
                    strip_point(move, forest, patch, extra)
            is_possible = (
                make_room(move, forest, patch, centre, candidates.forward[entry])
                and make_room(move, forest, patch, other, candidates.backward[entry])
                and break_path(move, forest, patch, centre, other, rng)
            )
            return entry if is_possible else -1
    strip_point(move, forest, patch, centre)
    for _ in range(1 + int(p[1] * rng.random())):
        other = candidates.other[pick_entry(candidates, centre, p[4], rng)]
        if patch.group_of[other] >= 0:
            strip_point(move, forest, patch, other)
    return -1
