"""Which sites no plan can serve from given gateways, and why. Angles and the others' loads are ignored."""

from enum import StrEnum

import numpy as np

from alphamst_cli.arrays import BoolArray
from alphamst_cli.geometry.cones import ConeSearch, partner_lists
from alphamst_cli.geometry.edges import unit_scale
from alphamst_cli.geometry.spanning import spanning_forest
from alphamst_cli.graphs.hops import hops_from
from alphamst_cli.graphs.union_find import components
from alphamst_cli.problem.plan_check import LOAD_TOLERANCE
from alphamst_cli.problem.problem import Problem


class Obstacle(StrEnum):
    NO_LINK = "no link at all"
    NO_WAY = "no way to a gateway"
    HOPS = "too many hops"
    CAPACITY = "a demand above the capacity"


def obstacles(problem: Problem, is_gateway: BoolArray) -> dict[int, Obstacle]:
    """Give each site that is out of these gateways' reach the first obstacle that it meets."""
    equipment = problem.equipment
    has_antenna = equipment.values["sectors"] > 0
    is_source = is_gateway & has_antenna
    capacity = equipment.values["capacity"][has_antenna].max(initial=0.0)
    is_open = {
        Obstacle.NO_LINK: has_link_to(problem, np.ones(problem.n, bool)),
        Obstacle.NO_WAY: _has_way(problem, is_source),
        Obstacle.HOPS: _is_within_hops(problem, is_source),
        Obstacle.CAPACITY: equipment.values["demand"] <= capacity * (1 + LOAD_TOLERANCE),
    }
    found: dict[int, Obstacle] = {}
    for obstacle, passes in is_open.items():
        for site in np.flatnonzero(~passes & ~is_gateway).tolist():
            found.setdefault(site, obstacle)
    return found


def has_link_to(problem: Problem, is_wanted: BoolArray) -> BoolArray:
    """Tell for each site whether it has a permitted link to a wanted one."""
    rules = problem.rules
    if problem.n == 1 or not is_wanted.any():
        return np.zeros(problem.n, bool)
    if rules.allowed is None:
        sites = np.arange(problem.n)
        search = ConeSearch(problem.points * unit_scale(problem.points), 4, np.flatnonzero(is_wanted))
        skipped = np.column_stack((sites, sites + 1))
        nearest = search.nearest(sites, skipped, *partner_lists(problem.n, rules.forbidden))
        links = np.column_stack((np.nonzero(nearest >= 0)[0], nearest[nearest >= 0]))
    else:
        links = np.vstack((rules.allowed, rules.allowed[:, ::-1]))

    links = rules.permitted(problem.points, links[is_wanted[links[:, 1]]])
    return np.bincount(links[:, 0], minlength=problem.n) > 0


def _has_way(problem: Problem, is_source: BoolArray) -> BoolArray:
    inner = np.flatnonzero(is_source | problem.equipment.can_relay)
    if len(inner) < 2:
        return has_link_to(problem, is_source)
    groups = components(problem.n, inner[spanning_forest(problem.among(inner))])
    return has_link_to(problem, np.isin(groups, groups[is_source]))


def _is_within_hops(problem: Problem, is_source: BoolArray) -> BoolArray:
    max_hops = problem.equipment.values["max_hops"]
    can_relay = problem.equipment.can_relay
    rules = problem.rules
    if max_hops >= problem.n - 1:
        return np.ones(problem.n, bool)
    if rules.allowed is not None:
        return hops_from(is_source, rules.permitted(problem.points, rules.allowed), can_relay) <= max_hops

    is_reached = is_source.copy()
    is_front = is_source
    for _ in range(max_hops):
        if is_reached.all() or not is_front.any():
            break
        is_new = has_link_to(problem, is_front) & ~is_reached
        is_reached |= is_new
        is_front = is_new & can_relay
    return is_reached
