"""The links that the heuristic for plans may use."""

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.geometry.edges import candidate_edges, unique_edges, unit_scale
from alphamst_cli.geometry.neighbours import nearest_among, spatial_order
from alphamst_cli.heuristics.rooted.parameters import Parameters
from alphamst_cli.problem.problem import Problem


def candidate_links(
    problem: Problem, is_root: BoolArray, wanted: IntArray, parameters: Parameters
) -> IntArray:
    """List permitted links: all that are allowed, or else a choice. The required and `wanted` are among them.

    Near neighbours are not enough where hops are few or relays are dear. So each site also gets links to the
    nearest of ever thinner samples of the sites that can have children.
    """
    rules = problem.rules
    if rules.allowed is not None:
        return rules.permitted(problem.points, rules.allowed)
    if problem.n <= parameters.most_for_all_pairs:
        return rules.permitted(problem.points, np.column_stack(np.triu_indices(problem.n, 1)))

    scale = unit_scale(problem.points)
    points = problem.points * scale
    equipment = problem.equipment
    links = [rules.required, wanted, candidate_edges(points, parameters.neighbours, rules.scaled(scale))]
    for is_hub in (is_root, equipment.may_be_gateway, equipment.values["demand"] > 0):
        links.append(_links_to(np.flatnonzero(is_hub), points, parameters.hubs))

    order = spatial_order(points)
    hubs = order[equipment.can_relay[order]]
    while len(hubs) > 1:
        links.append(_links_to(hubs, points, parameters.hubs))
        hubs = hubs[parameters.thinning // 2 :: parameters.thinning]

    tails, heads = np.vstack(links).T
    is_link = tails != heads
    return rules.permitted(problem.points, unique_edges(problem.n, tails[is_link], heads[is_link]))


def _links_to(hubs: IntArray, points: FloatArray, count: int) -> IntArray:
    if not len(hubs):
        return np.zeros((0, 2), np.int64)
    nearest = hubs[nearest_among(points[hubs], points, count)]
    return np.column_stack((np.repeat(np.arange(len(points)), nearest.shape[1]), nearest.ravel()))
