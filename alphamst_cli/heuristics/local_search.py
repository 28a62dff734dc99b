"""Sweeps of annealing over all points, tile by tile, so that a move's cost does not grow with n."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.graphs.union_find import components
from alphamst_cli.heuristics.annealing import Heat, P, anneal
from alphamst_cli.heuristics.candidates import candidate_lists, spatial_order
from alphamst_cli.heuristics.forest import Forest, edges_of, missing_edges
from alphamst_cli.heuristics.patch import Region, with_halo

TILE_SIZE = 160
_MOST_TILES = 32  # in one region; more points are tiled in several levels
_SPACING_NEIGHBOURS = 6
_REPAIR_LEVELS = (0.1, 10.0)
_REPAIR_MOVES = 3


class LocalSearch:
    def __init__(
        self, points: FloatArray, edges: IntArray, rng: Generator, should_stop: Callable[[], bool]
    ) -> None:
        n = len(points)
        self.points, self.edges, self.rng, self.should_stop = points, edges, rng, should_stop
        self.candidates = lists = candidate_lists(points, edges)
        near = np.minimum(lists.first[:-1, None] + np.arange(_SPACING_NEIGHBOURS), lists.first[1:, None] - 1)
        self._spacing = lists.length[near].mean(axis=1)
        self._everything = Region(np.arange(n), np.arange(n))
        self._mark = np.full(n, -1)

    def sweep(self, forest: Forest, level: float, moves: int, active: BoolArray | None = None) -> None:
        """Try so many moves at each point, or at each active one."""
        heat = Heat(self._spacing, level, P)

        def visit(core: IntArray, region: Region) -> None:
            if len(core) <= TILE_SIZE:
                centres = np.tile(core if active is None else core[active[core]], moves)
                anneal(forest, self.candidates, region, self._mark, centres, heat, self.rng)
                return
            for tile in self._tiles(core):
                if (active is None or active[tile].any()) and not self.should_stop():
                    visit(tile, with_halo(forest, self.candidates, tile, region, self._mark))

        visit(self._everything.members, self._everything)

    def repair(self, forest: Forest, rounds: int) -> bool:
        """Make a tree of a forest by moves where its trees meet, hotter from round to round."""
        for level in np.geomspace(*_REPAIR_LEVELS, rounds):
            if not missing_edges(forest) or self.should_stop():
                break
            trees = components(len(self.points), edges_of(forest))
            active = np.zeros(len(self.points), bool)
            active[self.edges[trees[self.edges[:, 0]] != trees[self.edges[:, 1]]]] = True
            self.sweep(forest, level, _REPAIR_MOVES, active)
        return not missing_edges(forest)

    def _tiles(self, core: IntArray) -> list[IntArray]:
        """Turned at random, so that their borders move from sweep to sweep."""
        angle = self.rng.uniform(0, math.pi)
        rotation = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        count = 2 ** math.ceil(math.log2(len(core) / TILE_SIZE))
        if count > _MOST_TILES:
            count = min(count // _MOST_TILES, _MOST_TILES)
        return np.array_split(core[spatial_order(self.points[core] @ rotation)], count)
