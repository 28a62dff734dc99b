"""Results with equipment whose links are given, so that no solver is needed."""

import math
from dataclasses import replace

from alphamst_cli import Equipment, Instance, Result, Rules, Status
from alphamst_cli.problem.check import network_cost
from alphamst_cli.problem.problem import Problem
from alphamst_cli.readers.equipment import read_equipment
from alphamst_cli.readers.links import read_rules

_PLACES = {
    "hub": (0, 0),
    "east": (4, 0),
    "north": (0, 3),
    "southwest": (-3, -4),
    "far": (4, -12),
    "lone": (30, 30),
}
CROSS = Instance(list(_PLACES.values()), name="cross", ids=list(_PLACES))


def plan_of(instance, alpha, equipment, links, rules=None):
    """`links` are pairs of ids, or None for a run without a network."""
    row_rules = read_rules(rules or Rules(), instance)
    problem = Problem(instance, alpha, row_rules, read_equipment(equipment, instance, alpha))
    request = Result.before_run(problem, algorithm="heuristic")
    if links is None:
        return request
    tree = tuple(sorted(tuple(sorted(map(instance.ids.index, link))) for link in links))
    return replace(request, status=Status.FEASIBLE, tree=tree, upper_bound=network_cost(problem, tree))


def cross_plan(instance=CROSS):
    """24 of links and one extra antenna at 10: the hub serves east and north with one of its two."""
    equipment = Equipment(
        antenna_cost=10,
        gateways=["hub", "lone"],
        sites={"hub": {"antennas": 3, "max_links": 4}, "east": {"angle": 180}},
    )
    links = [("hub", "east"), ("hub", "north"), ("hub", "southwest"), ("east", "far")]
    return plan_of(instance, math.pi / 2, equipment, links)


_HAMLET = {
    "hall": (0, 0),
    "a": (300, 0),
    "b": (400, 300),
    "west": (-200, 0),
    "mast": (0, 500),
    "c": (0, 900),
    "d": (300, 900),
    "beyond": (0, 1350),
    "remote": (5000, 5000),
    "shed": (-100, -100),
}
HAMLET = Instance(list(_HAMLET.values()), name="hamlet", ids=list(_HAMLET))
HAMLET_EQUIPMENT = Equipment(
    sectors=3,
    capacity=3,
    max_hops=2,
    site_cost=100,
    relay_cost=50,
    gateway_cost=1000,
    antenna_cost=20,
    length_cost=0.5,
    unserved_cost=700,
    currency="EUR",
    sites={
        "hall": {"gateway": "candidate"},
        "mast": {"demand": 0},
        "shed": {"demand": 0},
        "c": {"demand": 2},
    },
)


def hamlet_plan(instance=HAMLET, **changes):
    """Costs 7 × 100 + 50 + 1,000 + 4 × 20 + 2,400 × 0.5 = 3,030, and 2 × 700 for 'beyond' and 'remote'."""
    equipment = replace(HAMLET_EQUIPMENT, **changes)
    return replace(
        plan_of(instance, math.pi / 3, equipment, None, Rules(max_range=520)),
        status=Status.FEASIBLE,
        tree=((0, 1), (0, 2), (0, 3), (0, 4), (4, 5), (4, 6)),
        row_roots=(0,),
        edge_antennas=(0, 0, 1, 2, 0, 0),
        upper_bound=4430.0,
    )
