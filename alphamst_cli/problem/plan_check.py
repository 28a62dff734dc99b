"""The independent check of a plan. Like that of other networks, it shares no code with the solvers."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from alphamst_cli.problem import check
from alphamst_cli.problem.bill import bill_of
from alphamst_cli.problem.plan import Network, Plan, Role
from alphamst_cli.problem.problem import Problem
from alphamst_cli.text import counted

LOAD_TOLERANCE = 1e-9  # relative, so that three demands of 0.1 fit a capacity of 0.3

# Written by hand: an attribute belongs here only once this module enforces it, or the bill charges for it.
CHECKED_IN_PLANS = (
    *check.CHECKED_ATTRIBUTES,
    *("sectors", "capacity", "max_hops", "candidate", "demand", "unserved_cost"),
    *("site_cost", "relay_cost", "gateway_cost", "length_cost", "antenna_cost_by_site"),
)


def faults_of(problem: Problem, network: Network) -> list[str]:
    """Say why this is no network of the problem, be that a plan or not. The list is empty if it is one."""
    if not problem.is_plan:
        return check.network_faults(problem, network.edges)

    unchecked = [name for name in problem.equipment.in_use if name not in CHECKED_IN_PLANS]
    if unchecked:
        return [f"this check does not know the attribute {name}" for name in unchecked]
    if faults := list(_faults_of_form(problem, network)):
        return faults

    plan = Plan(problem, network)
    return [
        *_faults_of_sites(plan),
        *_faults_of_antennas(plan),
        *check.faults_of_links(problem, network.edges),
    ]


def cost_of(problem: Problem, network: Network) -> float:
    """Price a network, be it a plan or not. A plan must have passed the check."""
    if not problem.is_plan:
        return check.network_cost(problem, network.edges)
    return math.fsum(item.cost for item in bill_of(Plan(problem, network)))


def _faults_of_form(problem: Problem, network: Network) -> Iterator[str]:
    """Check what a `Plan` takes for granted."""
    ids = problem.instance.ids
    equipment = problem.equipment
    if any(not 0 <= site < problem.n for sites in (*network.edges, network.roots) for site in sites):
        yield "it names a point that does not exist"
        return

    feeds = Counter([*network.roots, *(child for _, child in network.edges)])
    for site in (site for site, count in feeds.items() if count > 1):
        is_root = site in network.roots
        yield f"point {ids[site]!r} {'is a gateway, and named again' if is_root else 'has two parents'}"

    may_be_gateway = equipment.may_be_gateway
    for site in (site for site in network.roots if not may_be_gateway[site]):
        yield f"point {ids[site]!r} is a gateway, but no candidate"
    for site in sorted(set(equipment.gateways.tolist()) - set(network.roots)):
        yield f"the fixed gateway {ids[site]!r} is not among the roots"

    numbers = network.edge_antennas
    if (numbers is not None) != equipment.has_capacity:
        yield "a plan names the sector of each link if it has a capacity, and only then"
    elif numbers is not None and (len(numbers) != len(network.edges) or min(numbers, default=0) < 0):
        yield "edge_antennas must have one number, from 0 up, for each edge"


def _faults_of_sites(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    ids = problem.instance.ids
    if not plan.needs_gateways:
        yield from check.faults_of_trees(problem, plan.network.edges)
        return

    must_be_served = np.isinf(problem.equipment.left_out_costs)
    for site in plan.sites_with(Role.LEFT_OUT):
        if plan.children[site] or plan.parents[site] is not None:
            yield f"point {ids[site]!r} has a link, but no gateway's links lead to it"
        elif must_be_served[site]:
            yield f"point {ids[site]!r} is left out, but must be served"

    most_hops = problem.equipment.values["max_hops"]
    for site in (site for site, hops in plan.hops.items() if hops > most_hops):
        yield f"point {ids[site]!r} is {plan.hops[site]} hops from its gateway, and may be {most_hops}"


def _faults_of_antennas(plan: Plan) -> Iterator[str]:
    ids = plan.problem.instance.ids
    points = plan.problem.instance.points.tolist()
    equipment = plan.problem.equipment
    noun = "sector" if equipment.has_sectors else "antenna"
    limits = equipment.values[f"{noun}s"].tolist()
    angles = equipment.angles.tolist()
    capacities = equipment.values["capacity"].tolist()

    for site, antennas in enumerate(plan.antennas):
        if len(antennas) > limits[site]:
            needed = f"{counted(len(antennas), noun)} of {math.degrees(angles[site]):.9g}°"
            yield f"point {ids[site]!r} needs {needed}, and may have {limits[site]}"

        for served in antennas if plan.network.edge_antennas is not None else ():
            _, width = check.narrowest_sector(points[site], [points[child] for child in served])
            if width > angles[site] + check.ANGLE_TOLERANCE:
                needed = f"{math.degrees(width):.9g}°, and has {math.degrees(angles[site]):.9g}°"
                yield f"a sector of point {ids[site]!r} is too wide: it needs {needed}"
            if (load := plan.load_of(site, served)) > capacities[site] * (1 + LOAD_TOLERANCE):
                limit = f"its capacity is {capacities[site]:.12g}"
                yield f"a sector of point {ids[site]!r} carries a load of {load:.12g}, and {limit}"
