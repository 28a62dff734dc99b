"""From a problem to the heuristic's tables, and from those back to a plan."""

import math

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.compiled import kernel
from alphamst_cli.geometry.edges import lengths_of
from alphamst_cli.graphs.hops import hops_from
from alphamst_cli.heuristics.rooted.state import (
    ARC,
    GATEWAY,
    LEFT_OUT,
    NONE,
    SITE,
    SLOT,
    TALLY,
    TERMS,
    State,
    Table,
)
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.kinds import NO_LIMIT
from alphamst_cli.problem.plan import Network
from alphamst_cli.problem.problem import Problem
from alphamst_cli.problem.sectors import direction

_ENDLESS = 2**62  # the room of an antenna without a capacity
_LOAD_SLACK = 5e-10  # half of what the check allows


def empty_state(problem: Problem, is_root: BoolArray, links: IntArray) -> State:
    """Make the state in which all sites are left out. `is_root` marks those that must become gateways."""
    equipment = problem.equipment
    n = problem.n
    tails, heads, arcs = _arcs(problem, links)
    terms = np.zeros(n, TERMS)
    terms["first_arc"] = np.searchsorted(tails, np.arange(n))
    terms["end_arc"] = np.searchsorted(tails, np.arange(n), "right")
    terms["angle"] = equipment.angles
    terms["max_links"] = equipment.max_links
    terms["is_fixed"] = is_root
    terms["least_hops"] = hops_from(is_root | equipment.may_be_gateway, links, equipment.can_relay)
    fault_cost = _set_prices(terms, problem, arcs["cost"].max(initial=0.0))
    _direct_required(terms, arcs, tails, heads, problem.rules.required)

    counts = _slot_counts(equipment, terms["end_arc"] - terms["first_arc"])
    terms["end_slot"] = np.cumsum(counts)
    terms["first_slot"] = terms["end_slot"] - counts
    demands, capacities = _whole_loads(equipment)
    slots = np.zeros(counts.sum(), SLOT)
    slots["number"] = np.arange(len(slots))
    slots["room"] = np.repeat(capacities, counts)

    sites = np.zeros(n, SITE)
    sites["number"] = np.arange(n)
    sites["load"] = demands
    sites["parent"] = LEFT_OUT
    sites["first_child"] = sites["own_slot"] = NONE

    tally = np.zeros(1, TALLY)
    tally["move"] = 1
    tally["faults"] = terms["must_be_served"].sum() + len(problem.rules.required)
    max_hops = int(equipment.values["max_hops"])
    return State(
        terms=terms,
        arcs=arcs,
        heads=heads.astype(np.int32),
        sites=sites,
        slots=slots,
        site_log=sites.copy(),
        slot_log=slots.copy(),
        tally=tally,
        max_hops=max_hops if max_hops < n - 1 else NO_LIMIT - 1,
        has_hop_limit=max_hops < n - 1,
        has_dishes=equipment.has_sectors,
        has_capacity=equipment.has_capacity,
        fault_cost=fault_cost,
    )


def network_of(state: State, problem: Problem) -> Network:
    """Read the plan off a state between two moves. Each site's sectors are numbered from 1."""
    parents = state.sites["parent"]
    children = np.flatnonzero(parents >= 0)
    edges = tuple(zip(parents[children].tolist(), children.tolist(), strict=True))
    roots = np.flatnonzero((parents == GATEWAY) & problem.equipment.may_be_gateway)
    if not state.has_capacity:
        return Network(edges, tuple(roots.tolist()))

    used_before = np.append(0, np.cumsum(state.slots["links"] > 0))
    first_slots = state.terms["first_slot"][parents[children]]
    numbers = 1 + used_before[state.sites["slot"][children]] - used_before[first_slots]
    return Network(edges, tuple(roots.tolist()), tuple(numbers.tolist()))


def _arcs(problem: Problem, links: IntArray) -> tuple[IntArray, IntArray, Table]:
    """Give each link an arc in both directions. Return their tails, their heads and their table."""
    tails, heads = np.vstack((links, links[:, ::-1])).T.copy()
    headings = _headings(problem.points, tails, heads)
    order = np.lexsort((headings, tails))
    reverse = np.roll(np.argsort(order), len(links))[order]

    arcs = np.zeros(len(order), ARC)
    costs = lengths_of(problem.points, links) * problem.equipment.values["length_cost"]
    arcs["cost"] = np.tile(costs, 2)[order]
    arcs["heading"] = headings[order]
    arcs["back_heading"] = headings[order][reverse]
    arcs["reverse"] = reverse
    arcs["is_required"] = np.tile(problem.rules.requires(*links.T), 2)[order]
    return tails[order], heads[order], arcs


@kernel
def _headings(points: FloatArray, tails: IntArray, heads: IntArray) -> FloatArray:
    headings = np.empty(len(tails))
    for arc in range(len(tails)):
        heading = direction(points, tails[arc], heads[arc])
        headings[arc] = math.pi if heading == -math.pi else heading  # one direction has one heading
    return headings


def _set_prices(terms: Table, problem: Problem, dearest_link: float) -> float:
    """Fill in the prices and who must be served, and return the cost of a fault."""
    equipment = problem.equipment
    values = equipment.values
    for name in ("site_cost", "relay_cost", "antenna_cost"):
        terms[name] = values[name]
    otherwise = np.where(terms["is_fixed"], 0.0, math.inf)
    terms["gateway_cost"] = np.where(equipment.may_be_gateway, values["gateway_cost"], otherwise)

    left_out_costs = equipment.left_out_costs
    left_out_costs[problem.rules.required.ravel()] = math.inf
    terms["must_be_served"] = np.isinf(left_out_costs)
    finite = np.where(terms["must_be_served"], 0.0, left_out_costs)
    roles = values["site_cost"] + values["relay_cost"] + values["gateway_cost"] + finite
    fault_cost = 2 * float(roles.sum() + problem.n * (dearest_link + 2 * values["antenna_cost"].max())) or 1.0
    terms["gain"] = np.where(terms["must_be_served"], fault_cost, finite) - values["site_cost"]
    return fault_cost


def _direct_required(terms: Table, arcs: Table, tails: IntArray, heads: IntArray, required: IntArray) -> None:
    """Leave a site just one parent, if required links lead to it from a fixed gateway."""
    hops = hops_from(terms["is_fixed"], required, np.ones(len(terms), bool))
    is_directed = hops < NO_LIMIT
    is_open = ~is_directed[tails] | (arcs["is_required"] & (hops[heads] < hops[tails]))
    arcs["cost"][~is_open] = math.inf
    terms["gateway_cost"][is_directed & (hops > 0)] = math.inf
    terms["is_tied"][required.ravel()] = ~is_directed[required.ravel()]


def _slot_counts(equipment: RowEquipment, arcs: IntArray) -> IntArray:
    """Give each site its antennas, but no more than it can have links."""
    limits = equipment.values["sectors"] if equipment.has_sectors else equipment.antennas
    return np.minimum(limits, np.minimum(arcs, equipment.max_links))


def _whole_loads(equipment: RowEquipment) -> tuple[IntArray, IntArray]:
    """Round demands up and capacities down, in a unit so small that the check's tolerance covers it."""
    capacities = equipment.values["capacity"]
    is_finite = np.isfinite(capacities)
    if not is_finite.any():
        return np.zeros(len(capacities), np.int64), np.full(len(capacities), _ENDLESS)

    demands = np.minimum(equipment.values["demand"], 2 * capacities[is_finite].max())
    exponent = 60 - math.frexp(demands.sum())[1]
    with np.errstate(over="ignore"):
        rooms = np.minimum(np.ldexp(capacities * (1 + _LOAD_SLACK), exponent), _ENDLESS)
    return np.ceil(np.ldexp(demands, exponent)).astype(np.int64), np.floor(rooms).astype(np.int64)
