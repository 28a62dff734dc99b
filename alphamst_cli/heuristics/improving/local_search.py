"""Passes of annealing over all points, tile by tile, so that a move's cost does not grow with n."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.random import Generator

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.geometry.neighbours import random_tiles
from alphamst_cli.heuristics.improving.annealing import Heat, anneal
from alphamst_cli.heuristics.improving.patch import Region, with_halo
from alphamst_cli.heuristics.parameters import DEFAULTS, Parameters
from alphamst_cli.heuristics.state.candidates import candidate_lists
from alphamst_cli.heuristics.state.forest import Forest, missing_edges, trees_of


class LocalSearch:
    """An annealing search over the given edges.

    It adds no other, and cuts none that the forest holds as required.
    """

    def __init__(
        self,
        points: FloatArray,
        edges: IntArray,
        rng: Generator,
        should_stop: Callable[[], bool],
        parameters: Parameters = DEFAULTS,
        is_client: BoolArray | None = None,
    ) -> None:
        n = len(points)
        self.points = points
        self.edges = edges
        self.rng = rng
        self.should_stop = should_stop
        self.parameters = parameters

        is_client = np.zeros(n, bool) if is_client is None else is_client
        lists = candidate_lists(points, edges, is_client, parameters.most_scanned)
        ranks = np.arange(parameters.spacing_neighbours)
        near = np.minimum(lists.first[:-1, None] + ranks, lists.first[1:, None] - 1)

        self.candidates = lists
        self._spacing = np.append(lists.length, 0.0)[near].mean(axis=1)
        self._has_edges = np.diff(lists.first) > 0
        self._mark = np.full(n, -1)

    def cool(self, forest: Forest, progress: Iterable[float], hot: float) -> None:
        """One pass for each step of progress from 0 to 1, ever colder, and at last with no heat at all."""
        for share in progress:
            if self.should_stop():
                return

            is_frozen = share >= self.parameters.frozen_from
            level = 0.0 if is_frozen else hot * (self.parameters.cold / hot) ** share
            self._pass(forest, level, self._has_edges, self.should_stop)

    def repair(self, forest: Forest, levels: Iterable[float], must_end: Callable[[], bool]) -> None:
        """Try to join a forest's trees, by a pass at each temperature over the places where they meet."""
        for level in levels:
            if not missing_edges(forest) or must_end():
                return

            trees = trees_of(forest)
            active = np.zeros(len(self.points), bool)
            active[self.edges[trees[self.edges[:, 0]] != trees[self.edges[:, 1]]]] = True
            self._pass(forest, level, active, lambda: not missing_edges(forest) or must_end())

    def move_at(self, forest: Forest, centres: IntArray, level: float, spacing: float | None = None) -> None:
        """One move at each centre, free of tiles. A `spacing` takes the place of the centres' own."""
        spacings = self._spacing if spacing is None else np.full(len(self.points), spacing)
        centres = centres[self._has_edges[centres]]
        heat = Heat(spacings, level)
        anneal(
            forest,
            self.candidates,
            _everything(forest),
            self._mark,
            centres,
            heat,
            self.parameters.ruin,
            self.rng,
        )

    def _pass(self, forest: Forest, level: float, active: BoolArray, is_done: Callable[[], bool]) -> None:
        heat = Heat(self._spacing, level)
        parameters = self.parameters

        def visit(core: IntArray, region: Region) -> None:
            if len(core) <= parameters.tile_size:
                centres = np.tile(core[active[core]], parameters.moves_per_pass)
                anneal(forest, self.candidates, region, self._mark, centres, heat, parameters.ruin, self.rng)
                return

            tiles = random_tiles(self.points[core], parameters.tile_size, self.rng, parameters.most_tiles)
            for places in tiles:
                tile = core[places]
                if active[tile].any() and not is_done():
                    visit(tile, with_halo(forest, self.candidates, tile, region, self._mark))

        everything = _everything(forest)
        visit(everything.members, everything)


def _everything(forest: Forest) -> Region:
    members = np.arange(len(forest.first_half))
    return Region(members, members if forest.masts is None else forest.masts.merged)
