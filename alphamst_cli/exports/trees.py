"""A network's trees, each seen from its root: parents, hops, and the sites behind each site."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from alphamst_cli.problem.check import neighbour_lists, tree_labels
from alphamst_cli.problem.outcome import Outcome

NO_TREE = -1


class Tree(NamedTuple):
    root: int  # its gateway, a plan's root, or else its centre: the site with the fewest hops to the farthest
    has_gateway: bool
    sites: int
    hops: int  # the most
    length: float


@dataclass(frozen=True)
class Forest:
    """Trees with a gateway come first, and larger ones before smaller. The other lists are by site."""

    trees: list[Tree]
    tree_of: list[int]  # `NO_TREE` for a site that a plan leaves out
    parents: list[int | None]
    hops: list[int]
    sites_behind: list[int]  # those whose path to the root leads through it

    def gateway_of(self, site: int) -> int | None:
        tree = None if self.tree_of[site] == NO_TREE else self.trees[self.tree_of[site]]
        return tree.root if tree and tree.has_gateway else None


def forest_of(outcome: Outcome) -> Forest:
    """Root the trees of an outcome, whose network must have passed the check."""
    n = outcome.instance.n
    points = outcome.instance.points.tolist()
    neighbours = neighbour_lists(n, outcome.tree)
    labels = tree_labels(n, outcome.tree).tolist()
    is_gateway = outcome.is_gateway.tolist()
    if plan := outcome.plan:
        roots = {labels[site]: site for site, hops in plan.hops.items() if hops == 0}
    else:
        roots = {labels[site]: site for site in range(n) if is_gateway[site]}
        roots |= {label: _centre(neighbours, label) for label in set(labels) - set(roots)}

    parents: list[int | None] = [None] * n
    hops = [0] * n
    sites_behind = [0] * n
    trees = []
    for _, root in sorted(roots.items()):
        arcs = _arcs_from(neighbours, root)

        for parent, child in arcs:
            parents[child] = parent
            hops[child] = hops[parent] + 1
        for parent, child in reversed(arcs):
            sites_behind[parent] += sites_behind[child] + 1

        length = math.fsum(math.dist(points[parent], points[child]) for parent, child in arcs)
        most_hops = max((hops[child] for _, child in arcs), default=0)
        trees.append(Tree(root, is_gateway[root], len(arcs) + 1, most_hops, length))

    trees.sort(key=lambda tree: (not tree.has_gateway, -tree.sites))
    number_by_label = {labels[tree.root]: number for number, tree in enumerate(trees)}
    return Forest(
        trees, [number_by_label.get(label, NO_TREE) for label in labels], parents, hops, sites_behind
    )


def _arcs_from(neighbours: list[list[int]], root: int) -> list[tuple[int, int]]:
    """A tree's links as (parent, child), breadth first."""
    arcs = [(root, child) for child in neighbours[root]]
    for parent, site in arcs:  # the list grows while it is read
        arcs.extend((site, child) for child in neighbours[site] if child != parent)
    return arcs


def _centre(neighbours: list[list[int]], site: int) -> int:
    """The middle of a longest path in this site's tree. The site farthest from any other ends such a path."""
    if not neighbours[site]:
        return site
    _, first_end = _arcs_from(neighbours, site)[-1]
    arcs = _arcs_from(neighbours, first_end)
    parent_of = {child: parent for parent, child in arcs}

    path = [arcs[-1][1]]
    while path[-1] != first_end:
        path.append(parent_of[path[-1]])
    return min(path[len(path) // 2], path[(len(path) - 1) // 2])
