"""Candidate edges where some sites are clients. A client's nearest sites are often of no use to it."""

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.geometry.edges import candidate_edges, lengths_of, unique_edges
from alphamst_cli.geometry.neighbours import nearest_among
from alphamst_cli.graphs.spanning_tree import minimum_spanning_tree
from alphamst_cli.graphs.union_find import components
from alphamst_cli.heuristics.building.bridges import with_gap_edges
from alphamst_cli.heuristics.parameters import Parameters
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.rules import RowRules, no_links


def clients_of(problem: Problem, forest: IntArray) -> BoolArray:
    """The sites with one link that cannot have a child. A gateway can, and so can either site of a pair.

    `forest` has the trees of a network.
    """
    equipment = problem.equipment
    is_client = (equipment.max_links == 1) & ~equipment.is_gateway
    if is_client.any() and equipment.per_group:
        trees = components(problem.n, forest)
        is_client &= np.bincount(trees)[trees] > 2
    return is_client


class ClientEdges:
    """Permitted edges among the relays, which are all other sites, and from each client to near relays."""

    def __init__(self, problem: Problem, is_client: BoolArray, nearest: int, parameters: Parameters) -> None:
        self._points = problem.points
        self._rules = problem.rules
        self._is_client = is_client
        self._relays = np.flatnonzero(~is_client)
        self._most_edges = parameters.most_client_edges
        self._parents = np.where(is_client, parameters.parents, 0)

        allowed = self._rules.allowed
        if allowed is None:
            self._fixed = _among_relays(self._points, self._rules, self._relays, nearest, parameters)
        else:
            self._fixed = allowed[~is_client[allowed].all(axis=1)]

    def edges(self) -> IntArray:
        edges = self._fixed
        if self._rules.allowed is None and len(self._relays):
            edges = np.vstack((edges, _to_relays(self._points, self._rules, self._relays, self._parents)))
        return self._rules.permitted(self._points, unique_edges(len(self._points), edges[:, 0], edges[:, 1]))

    def widen(self, is_left_out: BoolArray) -> bool:
        """Double the relays of these clients, and of all with the same nearest one. False if it cannot."""
        is_left_out = is_left_out & self._is_client & (self._parents < len(self._relays))
        if self._rules.allowed is not None or not is_left_out.any():
            return False

        nearest = nearest_among(self._points[self._relays], self._points, 1)[:, 0]
        parents = np.where(np.isin(nearest, nearest[is_left_out]), 2, 1) * self._parents
        if parents.sum() > self._most_edges:
            return False
        self._parents = parents
        return True


def _among_relays(
    points: FloatArray, rules: RowRules, relays: IntArray, nearest: int, parameters: Parameters
) -> IntArray:
    if len(relays) < 2:
        return no_links()

    numbers = np.full(len(points), -1)
    numbers[relays] = np.arange(len(relays))
    forbidden = numbers[rules.forbidden]
    own_rules = RowRules(rules.max_range, forbidden[(forbidden >= 0).all(axis=1)])
    own_points = points[relays]

    edges = candidate_edges(own_points, nearest, own_rules, parameters.cones)
    lightest = edges[minimum_spanning_tree(len(relays), edges, lengths_of(own_points, edges))]
    return relays[with_gap_edges(own_points, edges, lightest, parameters)]


def _to_relays(points: FloatArray, rules: RowRules, relays: IntArray, counts: IntArray) -> IntArray:
    """List the edges from each site to so many of its nearest relays.

    A forbidden one makes way for the next.
    """
    blocked = np.bincount(rules.forbidden.ravel(), minlength=len(points))
    spare = np.where(blocked, 2 ** np.frexp(blocked)[1], 0)  # few sizes make few searches
    sought = np.where(counts, counts + spare, 0)

    edges = []
    for size in np.unique(sought[sought > 0]):
        clients = np.flatnonzero(sought == size)
        near = relays[nearest_among(points[relays], points[clients], size)]
        is_open = rules.permits(points, clients[:, None], near)
        rows, columns = np.nonzero(is_open & (is_open.cumsum(axis=1) <= counts[clients, None]))
        edges.append(np.column_stack((clients[rows], near[rows, columns])))
    return np.vstack(edges)
