"""Chained local search: upset a network at one dear edge, let it settle, and keep it if it is cheaper.

An antenna or a link between valleys can cost a hundred short links. No temperature suits both: cold moves
cannot shift the dear parts, and hot ones scramble the rest.
"""

from copy import deepcopy

import numpy as np

from alphamst_cli.arrays import FloatArray, sums_by
from alphamst_cli.geometry.edges import lengths_of
from alphamst_cli.heuristics.building.kruskal import extend_forest
from alphamst_cli.heuristics.improving.local_search import LocalSearch
from alphamst_cli.heuristics.state.forest import Forest, edges_of, missing_edges, trees_of, unlink, weight_of
from alphamst_cli.heuristics.state.masts import Masts

_SITES_PER_MOVE = 10  # apart from its moves, a kick takes as long as one move for so many sites


class Kicks:
    """The chained local search for networks with equipment."""

    def __init__(self, local: LocalSearch) -> None:
        self._local = local
        self._parameters = local.parameters
        self._lengths = lengths_of(local.points, local.edges)
        self._moves = 0

    def improved(self, network: Forest, passes: int) -> Forest:
        """A network that costs no more, for about the work of so many passes of annealing."""
        local = self._local
        n = len(local.points)
        self._moves = 0

        while self._moves < passes * n * self._parameters.moves_per_pass and not local.should_stop():
            self._moves += 1 + n // _SITES_PER_MOVE
            kicked = deepcopy(network)
            if kicked.masts is None or not self._kick(kicked, kicked.masts):
                continue

            self._settle(kicked, network)
            if weight_of(kicked) < weight_of(network):
                network = kicked
        return network

    def _kick(self, forest: Forest, masts: Masts) -> bool:
        """An edge is chosen by its stake: its length and half the extra antennas at its ends.

        True if the forest is still a network.
        """
        rng = self._local.rng
        ends = forest.far_end.reshape(-1, 2)
        extras = (masts.sites["antennas"][ends] - 1).sum(axis=1)
        is_free = (ends[:, 0] >= 0) & (np.arange(len(ends)) < forest.first_fixed)
        stakes = np.where(is_free, forest.length + masts.antenna_cost * extras / 2, 0.0)
        if not stakes.any():
            return False

        edge = int(rng.choice(len(stakes), p=stakes / stakes.sum()))
        if rng.random() < self._parameters.replacing:
            self._replace(forest, masts, edge, 2 * stakes[edge] + masts.antenna_cost)
        else:
            centres = np.repeat(ends[edge], self._parameters.hot_moves)
            self._local.move_at(forest, centres, self._parameters.kick_heat, stakes[edge])
        return not missing_edges(forest)

    def _replace(self, forest: Forest, masts: Masts, edge: int, longest: float) -> None:
        """Cut the edge, and join the two sides by a cheap other one, however far away that is."""
        local = self._local
        ends = forest.far_end[2 * edge : 2 * edge + 2].copy()
        unlink(forest, edge)

        trees = trees_of(forest)
        rows = np.flatnonzero(trees[local.edges[:, 0]] != trees[local.edges[:, 1]])
        rows = rows[(self._lengths[rows] < longest) & ~np.isin(local.edges[rows], ends).all(axis=1)]
        costs = self._lengths[rows] * (1 + self._parameters.kick_noise * local.rng.random(len(rows)))
        extend_forest(forest, local.points, local.edges[rows], costs, masts.antenna_cost * local.rng.random())

    def _settle(self, forest: Forest, original: Forest) -> None:
        """Ever colder moves, at the sites whose links are not the original ones."""
        local = self._local
        parameters = self._parameters
        before = _fingerprints(original)

        for level in (*parameters.settling_heat[::-1], 0.0):
            changed = np.flatnonzero(_fingerprints(forest) != before)
            if not len(changed):
                return

            count = parameters.settling_moves * min(len(changed), parameters.most_settled)
            local.move_at(forest, local.rng.choice(changed, count), level)
            self._moves += count


def _fingerprints(forest: Forest) -> FloatArray:
    """Give, for each site, a number that nearly always changes with its neighbours."""
    ends = edges_of(forest)
    return sums_by(ends.ravel(), (ends[:, ::-1].ravel() + 1.0) ** 2, len(forest.first_half))
