"""A plan: a forest that is directed away from its gateways, in which some sites may be left out.

A site's *hops* are the links between it and its gateway. The *load* of a link is the demand of its child, and
of all sites behind that. With sectors, the link to a site's parent has a dish of its own, and the antennas
hold only the links to its children. With a capacity, the plan says which sector serves each link.

A plan that only has prices needs no gateway. All sites are then in it, and its trees have any site as a root.
"""

import math
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import IntArray
from alphamst_cli.problem.check import Edges, neighbour_lists, sectors_of
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.kinds import NO_LIMIT
from alphamst_cli.problem.problem import Problem
from alphamst_cli.text import listed


class Network(NamedTuple):
    """A network in row numbers. Unless it is a plan, it has only edges, and their direction means nothing."""

    edges: Edges  # each from a parent to its child
    roots: tuple[int, ...] = ()  # the gateways
    edge_antennas: tuple[int, ...] | None = None  # with a capacity: for each edge, its sector at the parent

    @property
    def links(self) -> IntArray:
        """The edges as an array with two columns."""
        return np.array(self.edges, np.int64).reshape(-1, 2)

    def renumbered(self, numbers: IntArray) -> "Network":
        """Give each site its entry in `numbers`."""
        edges = tuple((parent, child) for parent, child in numbers[self.links].tolist())
        return Network(edges, tuple(sorted(numbers[list(self.roots)].tolist())), self.edge_antennas)


class Role(StrEnum):
    GATEWAY = "gateway"
    RELAY = "relay"  # it has a parent and a child
    CLIENT = "client"
    LEFT_OUT = "left out"


def check_features(equipment: RowEquipment) -> None:
    """Refuse attributes that do not go together."""
    has_sectors = equipment.values["sectors"] != NO_LIMIT
    if has_sectors.any() and not has_sectors.all():
        raise InputError("either all sites have sectors, or none has")
    if has_sectors.any() and (equipment.antennas > 1).any():
        raise InputError(
            "sectors take the place of antennas, so give only one of the two; "
            "--equipment-columns antennas= or sectors= sets a table's column aside"
        )
    if equipment.has_capacity and not has_sectors.any():
        raise InputError("a capacity is that of a sector: add --sectors K")
    if (equipment.is_gateway & equipment.values["candidate"]).any():
        raise InputError("a site is both a fixed gateway and a candidate")

    reasons = listed(equipment.reasons_for_roots or [""])
    if reasons and equipment.per_group:
        raise InputError(
            f"--per-group does not go with {reasons}; --choose-gateways lets groups have their own"
        )
    if reasons and not equipment.may_be_gateway.any():
        raise InputError(f"a run with {reasons} needs a gateway: add --gateway ID, or --choose-gateways")


def directed(problem: Problem, links: Edges) -> Network:
    """Direct a forest's links away from the fixed gateways, or else from each tree's first site."""
    neighbours = neighbour_lists(problem.n, links)
    gateways = problem.equipment.gateways.tolist()
    is_reached = [False] * problem.n
    edges = []
    for root in (*gateways, *range(problem.n)):
        waiting = [] if is_reached[root] else [root]
        is_reached[root] = True
        while waiting:
            parent = waiting.pop()
            for child in (other for other in neighbours[parent] if not is_reached[other]):
                is_reached[child] = True
                edges.append((parent, child))
                waiting.append(child)
    return Network(tuple(edges), tuple(gateways))


class Plan:
    """What follows from a plan's network, site by site. No site may have two parents."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem = problem
        self.network = network
        self.parents: list[int | None] = [None] * problem.n
        self.children: list[list[int]] = [[] for _ in range(problem.n)]
        for parent, child in network.edges:
            self.parents[child] = parent
            self.children[parent].append(child)

        self.needs_gateways = bool(problem.equipment.reasons_for_roots)
        tops = (site for site, parent in enumerate(self.parents) if parent is None)
        self.order = list(network.roots if self.needs_gateways else tops)  # parents before their children
        self.hops: dict[int, int] = dict.fromkeys(self.order, 0)  # of just the sites in the plan
        for site in self.order:  # the list grows while it is read
            self.order += self.children[site]
            self.hops.update(dict.fromkeys(self.children[site], self.hops[site] + 1))

    @cached_property
    def roles(self) -> list[Role]:
        roles = [Role.LEFT_OUT] * self.problem.n
        for site in self.order:
            links = len(self.children[site]) + (self.parents[site] is not None)
            roles[site] = Role.RELAY if links > 1 else Role.CLIENT
        for site in self.network.roots:
            roles[site] = Role.GATEWAY
        return roles

    def is_on_backbone(self, child: int) -> bool:
        """Tell whether the link to this child is one of the *backbone*, which feeds the relays."""
        return bool(self.children[child])

    def sites_with(self, *roles: Role) -> list[int]:
        return [site for site, role in enumerate(self.roles) if role in roles]

    @cached_property
    def loads(self) -> list[float]:
        """For each site in the plan, the demand of itself and of all sites behind it."""
        loads = self.problem.equipment.values["demand"].tolist()
        for site in reversed(self.order):
            loads[site] = math.fsum([loads[site], *(loads[child] for child in self.children[site])])
        return loads

    def load_of(self, site: int, neighbours: list[int]) -> float:
        """Add up the loads of a site's links to these neighbours."""
        return math.fsum(self.loads[site if other == self.parents[site] else other] for other in neighbours)

    @cached_property
    def antennas(self) -> list[list[list[int]]]:
        """For each site, the neighbours that each of its antennas serves. A dish is not among them."""
        equipment = self.problem.equipment
        antennas: list[list[list[int]]] = [[] for _ in range(self.problem.n)]
        if self.network.edge_antennas is not None:
            named: dict[tuple[int, int], list[int]] = {}
            for (site, child), number in zip(self.network.edges, self.network.edge_antennas, strict=True):
                named.setdefault((site, number), []).append(child)
            for (site, _), served in sorted(named.items()):
                antennas[site].append(served)
            return antennas

        points = self.problem.instance.points.tolist()
        angles = equipment.angles.tolist()
        has_sectors = equipment.has_sectors
        for site in self.order:
            parent = self.parents[site]
            around = self.children[site] + ([] if has_sectors or parent is None else [parent])
            if around or not has_sectors:
                antennas[site] = sectors_of(points, site, around, angles[site])
        return antennas

    @property
    def served(self) -> tuple[int, int]:
        """Count the sites with a demand that are in the plan, and all that have one."""
        has_demand = self.problem.equipment.values["demand"] > 0
        return int(has_demand[np.array(self.order, np.int64)].sum()), int(has_demand.sum())
