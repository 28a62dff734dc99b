"""A simple lower bound on the cost of a plan. It ignores angles, hops and capacity."""

import math

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.geometry.edges import lengths_of, unit_scale
from alphamst_cli.geometry.neighbours import nearest_points
from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.problem.problem import Problem


def simple_plan_bound(problem: Problem) -> float:
    """Let each site take its cheapest role, or price the lightest forest if roles leave no choice."""
    equipment = problem.equipment
    values = equipment.values
    as_gateway = np.where(equipment.may_be_gateway, values["site_cost"] + values["gateway_cost"], math.inf)
    left_out = equipment.left_out_costs

    if np.isinf(left_out).all() and not values["candidate"].any():
        length = math.fsum(lengths_of(problem.points, spanning_forest(problem)))
        sites = math.fsum(np.where(equipment.is_gateway, as_gateway, values["site_cost"]))
        return sites + values["length_cost"] * length

    as_child = np.where(equipment.is_gateway, math.inf, values["site_cost"] + _cheapest_links(problem))
    cheapest = np.minimum(np.minimum(as_gateway, as_child), left_out)
    one_gateway = math.fsum(cheapest) + float((as_gateway - cheapest).min())
    return min(one_gateway, math.fsum(left_out))


def _cheapest_links(problem: Problem) -> FloatArray:
    """Give each site a price that none of its links is below. It is infinite if the site has none."""
    shortest = np.full(problem.n, math.inf)
    if problem.rules.allowed is not None:
        links = np.vstack((problem.rules.allowed, problem.rules.required))
        np.minimum.at(shortest, links.ravel(), np.repeat(lengths_of(problem.points, links), 2))
    elif problem.n > 1:
        nearest = nearest_points(problem.points * unit_scale(problem.points), 2)[1]
        shortest = lengths_of(problem.points, nearest)
    has_link = np.isfinite(shortest)
    shortest[has_link] *= problem.equipment.values["length_cost"]
    return shortest
