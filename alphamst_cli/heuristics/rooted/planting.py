"""Putting given links into a state: the required ones, and those of a plan to start from."""

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray
from alphamst_cli.compiled import kernel_in_place
from alphamst_cli.graphs.hops import hops_from
from alphamst_cli.graphs.union_find import components
from alphamst_cli.heuristics.rooted.edits import loosen, try_gateway, try_link
from alphamst_cli.heuristics.rooted.move import Move, release
from alphamst_cli.heuristics.rooted.slots import reaches
from alphamst_cli.heuristics.rooted.state import LEFT_OUT, LOOSE, NONE, State
from alphamst_cli.problem.check import sectors_of
from alphamst_cli.problem.plan import Network
from alphamst_cli.problem.problem import Problem


def plant(state: State, move: Move, problem: Problem, start: Network | None) -> None:
    """Open the gateways, and make as many of the links as the rules allow. The rest is left as pieces."""
    start = start or Network(())
    is_root = state.terms["is_fixed"].copy()
    is_root[list(start.roots)] = True
    is_root &= np.isfinite(state.terms["gateway_cost"])
    _open_gateways(state, np.flatnonzero(is_root))

    required = problem.rules.required
    links = np.vstack((required, start.links))
    hops = hops_from(_tops(is_root, links), links, np.ones(problem.n, bool))
    links = np.where((hops[links[:, 0]] > hops[links[:, 1]])[:, None], links[:, ::-1], links)

    named = dict(zip(start.edges, start.edge_antennas or (), strict=False))
    sectors = _sectors(problem, links, named)
    order = np.lexsort((hops[links[:, 0]], np.arange(len(links)) >= len(required)))
    _make_links(state, move, np.column_stack((links, sectors))[order])


def _tops(is_root: BoolArray, links: IntArray) -> BoolArray:
    """Mark the roots, and in each tree without one the site that has the most links."""
    n = len(is_root)
    trees = components(n, links)
    busiest_first = np.argsort(-np.bincount(links.ravel(), minlength=n), kind="stable")
    busiest = busiest_first[np.unique(trees[busiest_first], return_index=True)[1]]
    is_top = is_root.copy()
    is_top[busiest] |= ~np.isin(trees[busiest], trees[is_root])
    return is_top


def _sectors(problem: Problem, links: IntArray, named: dict[tuple[int, int], int]) -> IntArray:
    """Number each link's antenna at its parent from 0: as it is named, or else so that they are fewest."""
    children: dict[int, list[int]] = {}
    for parent, child in links.tolist():
        children.setdefault(parent, []).append(child)
    parents = {} if problem.equipment.has_sectors else {child: parent for parent, child in links.tolist()}
    points = problem.points.tolist() if len(links) else []

    numbers: dict[tuple[int, int], int] = {}
    for site, below in children.items():
        if all((site, child) in named for child in below):
            names = sorted({named[site, child] for child in below})
            numbers |= {(site, child): names.index(named[site, child]) for child in below}
            continue
        around = [*below, parents[site]] if site in parents else below
        sectors = sectors_of(points, site, around, problem.equipment.angles[site])
        sectors.sort(key=lambda sector: parents.get(site) not in sector)  # that link comes first
        numbers |= {(site, child): number for number, sector in enumerate(sectors) for child in sector}
    return np.array([numbers[parent, child] for parent, child in links.tolist()], np.int64)


@kernel_in_place
def _open_gateways(state: State, roots: IntArray) -> None:
    for root in roots:
        loosen(state, root)
        try_gateway(state, root)


@kernel_in_place
def _make_links(state: State, move: Move, links: IntArray) -> None:
    """Each row of `links` has a parent, a child, and the number of the parent's antenna to try first."""
    for row in range(len(links)):
        parent, child = links[row, 0], links[row, 1]
        for site in (parent, child):
            if state.sites[site].parent == LEFT_OUT:
                release(state, move, site)

        for arc in range(state.terms[child].first_arc, state.terms[child].end_arc):
            if state.heads[arc] != parent or state.sites[child].parent != LOOSE:
                continue
            slot = state.terms[parent].first_slot + links[row, 2]
            fits = slot < state.terms[parent].end_slot and state.slots[slot].room >= state.sites[child].load
            if fits and state.slots[slot].links:
                fits = reaches(state, parent, slot, state.arcs[arc].back_heading)
            try_link(state, child, arc, slot if fits else NONE)
